//! The board's end of the host link.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;
use sar406_link::wire::{REPLY_MARK, VERSION};

use super::command_decoder::CommandDecoder;
use super::constant::Byte;
use super::frame_receiver::FrameReceiver;
use super::frame_sender::FrameSender;
use super::record_writer::RecordWriter;

/// Takes requests from the UART, obeys them, and answers each with the status.
///
/// A request that ends while the last is still being answered counts as damaged.
#[derive(LogicBlock, Default)]
pub struct HostLink {
    pub clock: Signal<In, Clock>,
    /// No request is taken in reset.
    pub reset: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    pub receive_line: Signal<In, Bit>,
    pub send_line: Signal<Out, Bit>,

    /// The commands to the sequencer and the transmitter, each high for one clock.
    pub start: Signal<Out, Bit>,
    pub first_step: Signal<Out, Bits<8>>,
    pub finish: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,

    /// The program memory's write port: see [`RecordWriter`].
    pub memory_in_use: Signal<In, Bit>,
    pub storing: Signal<Out, Bit>,
    pub write_address: Signal<Out, Bits<11>>,
    pub write_data: Signal<Out, Bits<8>>,
    pub write_enable: Signal<Out, Bit>,

    /// The fields of the [`Status`](sar406_link::Status) that the link does not know itself.
    pub flags: Signal<In, Bits<8>>,
    pub step: Signal<In, Bits<8>>,
    pub bursts_sent: Signal<In, Bits<16>>,
    pub bursts_withheld: Signal<In, Bits<8>>,
    pub last_withheld: Signal<In, Bits<3>>,

    reply_version: Byte<{ (REPLY_MARK | VERSION) as u64 }>,
    receiver: FrameReceiver,
    decoder: CommandDecoder,
    writer: RecordWriter,
    sender: FrameSender,
    damaged_frames: DFF<Bits<8>>,
}

impl HostLink {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            receiver: FrameReceiver::new(clocking),
            sender: FrameSender::new(clocking),
            ..Self::default()
        }
    }
}

impl Logic for HostLink {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, damaged_frames);
        clock!(self, clock, receiver, decoder, writer, sender);
        self.receiver.reset.next = self.reset.val();
        self.receiver.millisecond.next = self.millisecond.val();
        self.receiver.line.next = self.receive_line.val();
        if self.receiver.damaged.val() || (self.receiver.sound.val() && self.sender.busy.val()) {
            self.damaged_frames.d.next = self.damaged_frames.q.val() + 1;
        }

        self.decoder.data.next = self.receiver.data.val();
        self.decoder.valid.next = self.receiver.valid.val();
        self.decoder.position.next = self.receiver.position.val();
        self.decoder.sound.next = self.receiver.sound.val() && !self.sender.busy.val();
        self.decoder.storing.next = self.writer.busy.val();
        self.start.next = self.decoder.start.val();
        self.first_step.next = self.decoder.index.val();
        self.finish.next = self.decoder.finish.val();
        self.stop.next = self.decoder.stop.val();

        self.writer.data.next = self.receiver.data.val();
        self.writer.valid.next = self.receiver.valid.val();
        self.writer.position.next = self.receiver.position.val();
        self.writer.write_slot.next = self.decoder.write_slot.val();
        self.writer.write_step.next = self.decoder.write_step.val();
        self.writer.index.next = self.decoder.index.val();
        self.writer.memory_in_use.next = self.memory_in_use.val();
        self.storing.next = self.writer.busy.val();
        self.write_address.next = self.writer.write_address.val();
        self.write_data.next = self.writer.write_data.val();
        self.write_enable.next = self.writer.write_enable.val();

        self.sender.send.next = self.decoder.reply.val();
        self.sender.body.next = (bit_cast::<88, 8>(self.reply_version.val()) << 80)
            | (bit_cast::<88, 8>(self.decoder.number.val()) << 72)
            | (bit_cast::<88, 2>(self.decoder.answer.val()) << 64)
            | (bit_cast::<88, 8>(self.flags.val()) << 56)
            | (bit_cast::<88, 8>(self.decoder.last_obeyed.val()) << 48)
            | (bit_cast::<88, 8>(self.step.val()) << 40)
            | (bit_cast::<88, 16>(self.bursts_sent.val()) << 24)
            | (bit_cast::<88, 8>(self.bursts_withheld.val()) << 16)
            | (bit_cast::<88, 3>(self.last_withheld.val()) << 8)
            | bit_cast::<88, 8>(self.damaged_frames.q.val());
        self.send_line.next = self.sender.line.val();
    }
}

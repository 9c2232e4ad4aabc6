//! The board's end of the host link.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;
use sar406_link::wire::{REPLY_BYTES, REPLY_MARK, VERSION, answer};

use super::command_decoder::CommandDecoder;
use super::frame_receiver::FrameReceiver;
use super::frame_sender::FrameSender;
use super::record_writer::RecordWriter;
use crate::constant::Byte;

/// Takes requests from the UART, obeys them, and answers each with the status or a page.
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

    /// What the link itself adds to the status.
    pub last_obeyed: Signal<Out, Bits<8>>,
    pub damaged_frames: Signal<Out, Bits<8>>,
    /// What to reply with: the status, or while `reporting` this page.
    pub reporting: Signal<Out, Bit>,
    pub page: Signal<Out, Bits<8>>,
    pub reply: Signal<In, Bits<{ 8 * REPLY_BYTES }>>,

    page_answer: Byte<{ answer::PAGE as u64 }>,
    reply_version: Byte<{ (REPLY_MARK | VERSION) as u64 }>,
    receiver: FrameReceiver,
    decoder: CommandDecoder,
    writer: RecordWriter,
    sender: FrameSender,
    damaged: DFF<Bits<8>>,
    answer: Signal<Local, Bits<8>>,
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
        dff_setup!(self, clock, damaged);
        clock!(self, clock, receiver, decoder, writer, sender);
        self.receiver.reset.next = self.reset.val();
        self.receiver.millisecond.next = self.millisecond.val();
        self.receiver.line.next = self.receive_line.val();
        if self.receiver.damaged.val() || (self.receiver.sound.val() && self.sender.busy.val()) {
            self.damaged.d.next = self.damaged.q.val() + 1;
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
        self.writer.write_output.next = self.decoder.write_output.val();
        self.writer.index.next = self.decoder.index.val();
        self.writer.memory_in_use.next = self.memory_in_use.val();
        self.storing.next = self.writer.busy.val();
        self.write_address.next = self.writer.write_address.val();
        self.write_data.next = self.writer.write_data.val();
        self.write_enable.next = self.writer.write_enable.val();

        self.sender.send.next = self.decoder.reply.val();
        self.last_obeyed.next = self.decoder.last_obeyed.val();
        self.damaged_frames.next = self.damaged.q.val();
        self.reporting.next = self.decoder.reporting.val();
        self.page.next = self.decoder.index.val() & 7;
        self.answer.next = bit_cast::<8, 2>(self.decoder.answer.val());
        if self.reporting.val() {
            self.answer.next = self.page_answer.val() | self.page.val();
        }
        self.sender.body.next = (bit_cast::<88, 8>(self.reply_version.val()) << 80)
            | (bit_cast::<88, 8>(self.decoder.number.val()) << 72)
            | (bit_cast::<88, 8>(self.answer.val()) << 64)
            | bit_cast::<88, 64>(self.reply.val());
        self.send_line.next = self.sender.line.val();
    }
}

//! From characters to checked frames.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;
use sar406_link::wire::{BEGIN, CRC_BYTES, END, ESCAPE, ESCAPE_MASK, HEADER_BYTES};

use super::crc::Crc;
use super::uart_receiver::UartReceiver;
use crate::constant::{Byte, Const};

/// Unescapes the bytes of a frame, passes them on, and says at its end whether they can be trusted.
///
/// An opening mark always starts afresh. A frame is dropped at a missing stop bit, in reset, at
/// its 63rd byte, or after 63 ms without a character.
#[derive(LogicBlock, Default)]
pub struct FrameReceiver {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    /// Asynchronous.
    pub line: Signal<In, Bit>,
    /// A byte of the body or of its CRC, not yet checked.
    pub data: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    /// The number of bytes before `data`; at `sound`, the length of the body and CRC.
    pub position: Signal<Out, Bits<6>>,
    /// One clock at the end of a frame that has a header and the right CRC.
    pub sound: Signal<Out, Bit>,
    /// One clock at the end of any other frame.
    pub damaged: Signal<Out, Bit>,
    begin_mark: Byte<{ BEGIN as u64 }>,
    end_mark: Byte<{ END as u64 }>,
    escape_mark: Byte<{ ESCAPE as u64 }>,
    escape_mask: Byte<{ ESCAPE_MASK as u64 }>,
    shortest: Const<6, { (HEADER_BYTES + CRC_BYTES) as u64 }>,
    uart: UartReceiver,
    crc: Crc,
    open: DFF<Bit>,
    escaped: DFF<Bit>,
    length: DFF<Bits<6>>,
    quiet_ms: DFF<Bits<6>>,
    unescaped: DFF<Bits<8>>,
    delivered: DFF<Bit>,
    /// The frame would be sound if it ended now.
    whole: DFF<Bit>,
    ended_sound: DFF<Bit>,
    ended_damaged: DFF<Bit>,
}

impl FrameReceiver {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            uart: UartReceiver::new(clocking),
            ..Self::default()
        }
    }
}

impl Logic for FrameReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, open, escaped, length, quiet_ms, unescaped, delivered, whole
        );
        dff_setup!(self, clock, ended_sound, ended_damaged);
        clock!(self, clock, uart, crc);
        self.uart.line.next = self.line.val();
        self.data.next = self.unescaped.q.val();
        self.valid.next = self.delivered.q.val();
        self.position.next = self.length.q.val();
        self.sound.next = self.ended_sound.q.val();
        self.damaged.next = self.ended_damaged.q.val();
        self.delivered.d.next = false;
        self.ended_sound.d.next = false;
        self.ended_damaged.d.next = false;

        self.crc.data.next = self.unescaped.q.val();
        self.crc.valid.next = self.delivered.q.val();
        self.crc.clear.next = self.length.q.val() == 0 && !self.delivered.q.val();
        self.whole.d.next = self.crc.remainder.val() == 0
            && self.length.q.val() >= self.shortest.val()
            && !self.escaped.q.val();

        self.unescaped.d.next = self.uart.data.val();
        if self.escaped.q.val() {
            self.unescaped.d.next = self.uart.data.val() ^ self.escape_mask.val();
        }
        if self.delivered.q.val() {
            self.length.d.next = self.length.q.val() + 1;
        }
        if self.millisecond.val() {
            self.quiet_ms.d.next = self.quiet_ms.q.val() + 1;
        }

        if self.uart.valid.val() && !self.reset.val() {
            self.quiet_ms.d.next = 0.into();
            self.escaped.d.next = self.uart.data.val() == self.escape_mark.val();
            if self.uart.data.val() == self.begin_mark.val() {
                self.open.d.next = true;
                self.length.d.next = 0.into();
                self.ended_damaged.d.next = self.open.q.val();
            } else if self.uart.data.val() == self.end_mark.val() {
                self.open.d.next = false;
                self.ended_sound.d.next = self.open.q.val() && self.whole.q.val();
                self.ended_damaged.d.next = self.open.q.val() && !self.whole.q.val();
            } else if self.uart.data.val() != self.escape_mark.val() {
                self.delivered.d.next = self.open.q.val();
            }
        } else if self.reset.val()
            || self.uart.broken.val()
            || self.length.q.val().all()
            || self.quiet_ms.q.val().all()
        {
            self.open.d.next = false;
            self.ended_damaged.d.next = self.open.q.val();
        }
    }
}

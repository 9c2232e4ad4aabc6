//! The host link's CRC.

use rust_hdl::prelude::*;
use sar406_link::wire::CRC;

use crate::constant::Const;

/// CRC-32/MPEG-2, a bit a clock. `remainder` is good nine clocks after `valid`, and the next byte
/// must not come sooner. `clear` wins over a byte in hand.
#[derive(LogicBlock, Default)]
pub struct Crc {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub remainder: Signal<Out, Bits<32>>,
    polynomial: Const<32, { CRC.algorithm.poly as u64 }>,
    seed: Const<32, { CRC.algorithm.init as u64 }>,
    register: DFF<Bits<32>>,
    pending: DFF<Bits<8>>,
    bits_left: DFF<Bits<4>>,
    shifted: Signal<Local, Bits<32>>,
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, register, pending, bits_left);
        self.remainder.next = self.register.q.val();
        self.shifted.next = self.register.q.val() << 1;
        self.pending.d.next = self.pending.q.val() << 1;

        if self.bits_left.q.val() != 0 {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.register.d.next = self.shifted.val();
            if self.register.q.val().get_bit(31) != self.pending.q.val().get_bit(7) {
                self.register.d.next = self.shifted.val() ^ self.polynomial.val();
            }
        }
        if self.valid.val() {
            self.pending.d.next = self.data.val();
            self.bits_left.d.next = 8.into();
        }
        if self.clear.val() {
            self.register.d.next = self.seed.val();
            self.bits_left.d.next = 0.into();
        }
    }
}

//! The check at power-up that the built-in program is the one that was built in.

use rust_hdl::prelude::*;
use sar406_link::layout::BUILT_IN_BASE;

use super::crc::Crc;
use crate::constant::Const;

/// Reads the built-in half of the memory, which ends in its own CRC. With no host to compare
/// signatures, a wrong bit there would go out under the board's own sound parity.
///
/// It runs once, for 16 clocks a byte, and takes the read port only when no one else has it.
#[derive(LogicBlock, Default)]
pub struct ProgramCheck {
    pub clock: Signal<In, Clock>,
    /// The memory will answer `read_address` in the next clock.
    pub port_free: Signal<In, Bit>,
    pub read_address: Signal<Out, Bits<12>>,
    pub read_data: Signal<In, Bits<8>>,
    pub running: Signal<Out, Bit>,
    /// Good once `running` has fallen.
    pub passed: Signal<Out, Bit>,
    built_in_base: Const<12, { BUILT_IN_BASE as u64 }>,
    crc: Crc,
    /// Bytes read, and clocks since the last.
    progress: DFF<Bits<16>>,
    asked: DFF<Bit>,
    begun: DFF<Bit>,
    sound: DFF<Bit>,
    between_bytes: Signal<Local, Bit>,
}

impl Logic for ProgramCheck {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, progress, asked, begun, sound);
        clock!(self, clock, crc);
        self.running.next = !self.progress.q.val().get_bit(15);
        self.passed.next = self.sound.q.val();
        self.read_address.next =
            self.built_in_base.val() | bit_cast::<12, 11>(self.progress.q.val().get_bits::<11>(4));

        self.between_bytes.next = self.progress.q.val().get_bits::<4>(0) == 0;
        self.asked.d.next = self.running.val() && self.between_bytes.val() && self.port_free.val();
        if self.asked.d.val() || !self.between_bytes.val() {
            self.progress.d.next = self.progress.q.val() + 1;
        }
        self.begun.d.next = true;
        self.crc.clear.next = !self.begun.q.val();
        self.crc.data.next = self.read_data.val();
        self.crc.valid.next = self.asked.q.val();
        self.sound.d.next = self.crc.remainder.val() == 0;
    }
}

//! The parallel port of a dual 14-bit DAC such as the AD9767.

use rust_hdl::prelude::*;

/// Rounds each sample to 14 bits, halves upward, and clocks it into the DAC.
///
/// The data changes after phase 0 of the sample. `write` rises 8 clocks later and `update` 4 after
/// that; each stays high for 12. So setup is 160 ns, hold 340 ns, and no skew between the pins can
/// put CLK in the 2 ns after WRT that the AD9767 forbids. Every pin comes from one flip-flop.
#[derive(LogicBlock, Default)]
pub struct DacPort {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<5>>,
    /// While low, each sample taken is zero.
    pub enable: Signal<In, Bit>,
    /// Two's complement, and below 32,766, so that rounding cannot overflow.
    pub i: Signal<In, Bits<16>>,
    pub q: Signal<In, Bits<16>>,
    /// Offset binary: 0x2000, which is zero, from power-up.
    pub i_code: Signal<Out, Bits<14>>,
    pub q_code: Signal<Out, Bits<14>>,
    /// WRT: its rise loads the input latches.
    pub write: Signal<Out, Bit>,
    /// CLK: its rise moves the outputs.
    pub update: Signal<Out, Bit>,
    i_held: DFF<Bits<14>>,
    q_held: DFF<Bits<14>>,
    writing: DFF<Bit>,
    updating: DFF<Bit>,
    i_rounded: Signal<Local, Bits<16>>,
    q_rounded: Signal<Local, Bits<16>>,
}

impl Logic for DacPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, i_held, q_held, writing, updating);
        self.i_code.next = self.i_held.q.val() ^ 0x2000;
        self.q_code.next = self.q_held.q.val() ^ 0x2000;
        self.write.next = self.writing.q.val();
        self.update.next = self.updating.q.val();

        self.i_rounded.next = self.i.val() + 2;
        self.q_rounded.next = self.q.val() + 2;
        if self.phase.val() == 0 {
            self.i_held.d.next = 0.into();
            self.q_held.d.next = 0.into();
            if self.enable.val() {
                self.i_held.d.next = self.i_rounded.val().get_bits::<14>(2);
                self.q_held.d.next = self.q_rounded.val().get_bits::<14>(2);
            }
        }
        self.writing.d.next = self.phase.val() >= 8 && self.phase.val() < 20;
        self.updating.d.next = self.phase.val() >= 12 && self.phase.val() < 24;
    }
}

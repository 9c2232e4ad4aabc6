//! The phase accumulator behind the chip clock and the carrier offset.

use rust_hdl::prelude::*;
use sar406_golden::timebase::NCO_BITS;

use crate::words::Phase;

/// A numerically controlled oscillator. It starts at zero, and `clear` wins over `enable`.
#[derive(LogicBlock, Default)]
pub struct Nco {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Return to phase zero.
    pub clear: Signal<In, bool>,
    /// Advance by `step`.
    pub enable: Signal<In, bool>,
    /// Turns a step, times 2^32.
    pub step: Signal<In, Phase>,
    /// The phase, which changes one clock after `enable`.
    pub phase: Signal<Out, Phase>,
    /// High for the first clock of a phase that has passed a whole turn.
    pub wrapped: Signal<Out, bool>,
    sum: Signal<Local, Bits<{ NCO_BITS + 1 }>>,
    turn: DFF<Phase>,
    carry: DFF<bool>,
}

impl Logic for Nco {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, carry);
        self.sum.next = bit_cast::<33, 32>(self.turn.q.val()) + bit_cast::<33, 32>(self.step.val());
        self.carry.d.next = false;
        if self.clear.val() {
            self.turn.d.next = 0.into();
        } else if self.enable.val() {
            self.turn.d.next = self.sum.val().get_bits::<32>(0);
            self.carry.d.next = self.sum.val().get_bit(32);
        }
        self.phase.next = self.turn.q.val();
        self.wrapped.next = self.carry.q.val();
    }
}

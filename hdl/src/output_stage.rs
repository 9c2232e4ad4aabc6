//! Rounding, the Q switch, and the registers that drive the core's outputs.

use rust_hdl::prelude::*;

use crate::words::{GuardedSample, Sample};

/// Rounds away the guard bits, half up, and holds the sample. Everything takes one clock.
#[derive(LogicBlock, Default)]
pub struct OutputStage {
    pub clock: Signal<In, Clock>,
    /// Go to zero. Wins over `load`.
    pub silence: Signal<In, bool>,
    /// Negate Q after rounding it.
    pub invert_q: Signal<In, bool>,
    /// Take `turned_i` and `turned_q`.
    pub load: Signal<In, bool>,
    pub turned_i: Signal<In, GuardedSample>,
    pub turned_q: Signal<In, GuardedSample>,
    /// High for the first clock of each sample.
    pub valid: Signal<Out, bool>,
    pub i: Signal<Out, Sample>,
    pub q: Signal<Out, Sample>,
    switched_q: Signal<Local, GuardedSample>,
    fresh: DFF<bool>,
    held_i: DFF<Sample>,
    held_q: DFF<Sample>,
}

impl Logic for OutputStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fresh, held_i, held_q);
        // -(whole + half) = !whole + !half, so inverting before the rounding adder negates exactly.
        self.switched_q.next = self.turned_q.val();
        if self.invert_q.val() {
            self.switched_q.next = !self.turned_q.val();
        }
        self.fresh.d.next = self.load.val() && !self.silence.val();
        if self.silence.val() {
            self.held_i.d.next = 0.into();
            self.held_q.d.next = 0.into();
        } else if self.load.val() {
            self.held_i.d.next = self.turned_i.val().get_bits::<16>(3)
                + bit_cast::<16, 1>(self.turned_i.val().get_bits::<1>(2));
            self.held_q.d.next = self.switched_q.val().get_bits::<16>(3)
                + bit_cast::<16, 1>(self.switched_q.val().get_bits::<1>(2));
        }
        self.valid.next = self.fresh.q.val();
        self.i.next = self.held_i.q.val();
        self.q.next = self.held_q.q.val();
    }
}

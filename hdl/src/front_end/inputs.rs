//! The button, the jumper and the trigger, brought into the clock's domain.

use rust_hdl::prelude::*;

use super::debouncer::Debouncer;

/// Synchronises the three control pins. Each errs towards silence: reset is quick to come and slow
/// to go, and arming is the reverse.
#[derive(LogicBlock, Default)]
pub struct Inputs {
    pub clock: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub arm_n: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    /// Also high for 2^16 clocks from power-up, which outlasts the start-up of the block RAMs.
    pub reset: Signal<Out, Bit>,
    pub armed: Signal<Out, Bit>,
    /// One clock for each rising edge. A pin that is high from power-up has not risen.
    pub triggered: Signal<Out, Bit>,
    button: Debouncer,
    jumper: Debouncer,
    trigger_low: BitSynchronizer,
    trigger_was_low: DFF<Bit>,
}

impl Logic for Inputs {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, trigger_was_low);
        clock!(self, clock, button, jumper, trigger_low);

        self.button.pin.next = self.reset_n.val();
        self.reset.next = !self.button.settled.val();

        self.jumper.pin.next = !self.arm_n.val();
        self.armed.next = self.jumper.settled.val();

        self.trigger_low.sig_in.next = !self.trigger.val();
        self.trigger_was_low.d.next = self.trigger_low.sig_out.val();
        self.triggered.next = self.trigger_was_low.q.val() && !self.trigger_low.sig_out.val();
    }
}

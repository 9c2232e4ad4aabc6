//! A register with an adder-subtractor.

use rust_hdl::prelude::*;

/// Adds or subtracts on one carry chain, wrapping at `N` bits. `load` wins over `enable`.
#[derive(LogicBlock, Default)]
pub struct Accumulator<const N: usize> {
    pub clock: Signal<In, Clock>,
    /// Take `initial_value`.
    pub load: Signal<In, bool>,
    pub initial_value: Signal<In, Bits<N>>,
    /// Add `operand`, or subtract it if `subtract` is high.
    pub enable: Signal<In, bool>,
    pub subtract: Signal<In, bool>,
    pub operand: Signal<In, Bits<N>>,
    /// The result, one clock later.
    pub value: Signal<Out, Bits<N>>,
    addend: Signal<Local, Bits<N>>,
    carry: Signal<Local, Bits<N>>,
    total: DFF<Bits<N>>,
}

impl<const N: usize> Logic for Accumulator<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.addend.next = self.operand.val();
        self.carry.next = 0.into();
        if self.subtract.val() {
            self.addend.next = !self.operand.val();
            self.carry.next = 1.into();
        }
        if self.load.val() {
            self.total.d.next = self.initial_value.val();
        } else if self.enable.val() {
            self.total.d.next = self.total.q.val() + self.addend.val() + self.carry.val();
        }
        self.value.next = self.total.q.val();
    }
}

//! The gateware's clock, from the oscillator.

use rust_hdl::prelude::*;

/// Halves a clock with one flip-flop, which adds less jitter than the PLL and needs no lock.
///
/// rust-hdl cannot turn a bit into a clock, so this block's Verilog is written out.
#[derive(LogicBlock, Default)]
pub struct ClockDivider {
    pub clock: Signal<In, Clock>,
    /// Low at power-up; changes at each rising edge of `clock`.
    pub half: Signal<Out, Clock>,
}

impl Logic for ClockDivider {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.half.next = !self.half.val();
        }
    }

    fn connect(&mut self) {
        self.half.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("initial half = 0;\nalways @(posedge clock) half <= ~half;".into())
    }
}

//! The timebase of both generations.

use rust_hdl::prelude::*;

use crate::Nco;
use crate::words::{ChipCount, Phase};

/// Counts time in chips. `clear` wins over `advance`.
#[derive(LogicBlock, Default)]
pub struct ChipClock {
    pub clock: Signal<In, Clock>,
    /// Return to time zero.
    pub clear: Signal<In, bool>,
    /// Move on by one sample.
    pub advance: Signal<In, bool>,
    /// Chips a sample, times 2^32.
    pub step: Signal<In, Phase>,
    /// The time within the chip, one clock after `advance`.
    pub fraction: Signal<Out, Phase>,
    /// High one clock after an `advance` that entered a new chip.
    pub tick: Signal<Out, bool>,
    /// Whole chips, two clocks after `advance`.
    pub chip: Signal<Out, ChipCount>,
    nco: Nco,
    count: DFF<ChipCount>,
}

impl Logic for ChipClock {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, nco);
        dff_setup!(self, clock, count);
        self.nco.clear.next = self.clear.val();
        self.nco.enable.next = self.advance.val();
        self.nco.step.next = self.step.val();
        if self.clear.val() {
            self.count.d.next = 0.into();
        } else if self.nco.wrapped.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.fraction.next = self.nco.phase.val();
        self.tick.next = self.nco.wrapped.val();
        self.chip.next = self.count.q.val();
    }
}

//! The sample and millisecond ticks.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;

use crate::constant::Const;

/// Divides the clock. It has no reset, because the DAC needs its clock to take a zero.
#[derive(LogicBlock, Default)]
pub struct Timebase {
    pub clock: Signal<In, Clock>,
    /// Begins a sample and a millisecond at the next edge, with no tick for either, so that what
    /// follows a trigger does not depend on when it came.
    pub restart: Signal<In, Bit>,
    /// The clock within the sample, from 0.
    pub phase: Signal<Out, Bits<5>>,
    /// One clock in each sample, at phase 0.
    pub sample: Signal<Out, Bit>,
    /// One clock in each millisecond, together with `sample`.
    pub millisecond: Signal<Out, Bit>,
    /// Likewise, two samples before `millisecond`.
    pub eve: Signal<Out, Bit>,
    eve_sample: Const<11, 0>,
    last_phase: Const<5, 0>,
    last_sample: Const<11, 0>,
    clocks: DFF<Bits<5>>,
    samples: DFF<Bits<11>>,
    sample_tick: DFF<Bit>,
    millisecond_tick: DFF<Bit>,
    eve_tick: DFF<Bit>,
}

impl Timebase {
    pub fn new(clocking: Clocking) -> Self {
        let samples_per_ms = u64::from(clocking.sample_rate_hz()) / 1000;
        Self {
            eve_sample: Const::replaced_by(samples_per_ms - 3),
            last_phase: Const::replaced_by(clocking.clocks_per_sample() - 1),
            last_sample: Const::replaced_by(samples_per_ms - 1),
            ..Self::default()
        }
    }
}

impl Logic for Timebase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            clocks,
            samples,
            sample_tick,
            millisecond_tick,
            eve_tick
        );
        self.phase.next = self.clocks.q.val();
        self.sample.next = self.sample_tick.q.val();
        self.millisecond.next = self.millisecond_tick.q.val();
        self.eve.next = self.eve_tick.q.val();
        self.eve_tick.d.next = false;
        self.sample_tick.d.next = false;
        self.millisecond_tick.d.next = false;
        self.clocks.d.next = self.clocks.q.val() + 1;

        if self.restart.val() {
            self.clocks.d.next = 0.into();
            self.samples.d.next = 0.into();
        } else if self.clocks.q.val() >= self.last_phase.val() {
            self.clocks.d.next = 0.into();
            self.sample_tick.d.next = true;
            self.eve_tick.d.next = self.samples.q.val() == self.eve_sample.val();
            self.samples.d.next = self.samples.q.val() + 1;
            if self.samples.q.val() == self.last_sample.val() {
                self.samples.d.next = 0.into();
                self.millisecond_tick.d.next = true;
            }
        }
    }
}

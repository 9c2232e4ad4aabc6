//! Watching the recording itself, apart from its bursts.

use std::collections::VecDeque;

use num_complex::Complex32;
use sar406_beacon::Generation;

use crate::burst::Burst;
use crate::clipping::{is_clipped, is_cornered};
use crate::dsp::{Span, Spectrogram, decibels};
use crate::fault::Fault;
use crate::overview::Overview;
use crate::rounding::undithered_dbfs;

/// About this many samples a second are kept as they came...
const KEPT_RATE_HZ: f64 = 24e3;
/// ...for this long, which is more than it takes to find a burst.
const KEPT_S: f64 = 4.0;

pub struct Watch {
    rate_hz: f64,
    /// One sample in this many is kept. It is odd, so as not to keep step with a round offset.
    stride: usize,
    kept: VecDeque<Complex32>,
    /// How many samples of this capture have come.
    count: usize,
    overview: Overview,
}

impl Watch {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            stride: (rate_hz / KEPT_RATE_HZ) as usize | 1,
            kept: VecDeque::new(),
            count: 0,
            overview: Overview::new(rate_hz),
        }
    }

    pub fn begin_capture(&mut self, start_s: f64) {
        self.kept.clear();
        self.count = 0;
        self.overview.restart(start_s);
    }

    pub fn push(&mut self, samples: &[Complex32]) {
        let skipped = self.count.next_multiple_of(self.stride) - self.count;
        self.kept
            .extend(samples.iter().skip(skipped).step_by(self.stride));
        self.count += samples.len();
        let excess = self.kept.len().saturating_sub(self.kept_before(KEPT_S));
        self.kept.drain(..excess);
    }

    pub fn look(&mut self, spectrogram: &Spectrogram, span: Span) {
        self.overview.look(spectrogram, span);
    }

    /// Marks a burst whose samples are clipped, or too coarse. Its times run from the start of the capture.
    pub fn examine(&self, burst: &mut Burst) {
        let forgotten = self.count.div_ceil(self.stride) - self.kept.len();
        let [first, end] = [burst.start_s, burst.end_s].map(|time_s| {
            let index = self.kept_before(time_s).saturating_sub(forgotten);
            index.min(self.kept.len())
        });
        let samples: Vec<_> = self.kept.range(first..end.max(first)).copied().collect();
        // Bytes of the wrong signedness crowd the ends of their range too.
        let may_be_clipped = !burst.faults.contains(&Fault::WrongSignedness);
        // Rectangular SGB chips sit in the corners by right.
        let is_fgb = burst.generation == Generation::Fgb;
        if may_be_clipped && (is_clipped(&samples) || (is_fgb && is_cornered(&samples))) {
            burst.mark_distorted(Fault::Clipped);
        }
        let noise_dbfs = burst.level_dbfs - burst.cn0_dbhz + decibels(self.rate_hz);
        burst.mark_coarse(|| undithered_dbfs(&samples, noise_dbfs));
    }

    pub fn finish(self) -> Overview {
        self.overview
    }

    fn kept_before(&self, time_s: f64) -> usize {
        (time_s * self.rate_hz) as usize / self.stride
    }
}

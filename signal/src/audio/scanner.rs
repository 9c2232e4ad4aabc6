//! The receiver's tuning, which follows the FGB bursts from channel to channel.

use std::collections::VecDeque;

use num_complex::Complex;

use crate::Truth;
use crate::channel::phasor::{angle_of, phasor};

/// Which of a recording's bursts went into a file of audio.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AudioSummary {
    /// How many FGB bursts the receiver tuned to.
    pub bursts: u64,
    /// How many more started while it was busy with another.
    pub overlapping_bursts: u64,
    /// How many SGB bursts there were, which FM turns into noise.
    pub sgb_bursts: u64,
}

/// An oscillator that moves to each burst's carrier as the burst starts, and stays until the next.
#[derive(Default)]
pub struct Scanner {
    rate_hz: f64,
    /// The next sample.
    position: u64,
    angle: u32,
    step: u32,
    /// The sample at which each coming change of `step` is due.
    changes: VecDeque<(u64, u32)>,
    busy_until: u64,
    summary: AudioSummary,
}

impl Scanner {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz: rate_hz.into(),
            ..Self::default()
        }
    }

    /// Takes note of a burst, before its samples come.
    pub fn notice(&mut self, burst: &Truth) {
        if burst.generation != "fgb" {
            self.summary.sgb_bursts += 1;
        } else if burst.sample_start < self.busy_until {
            self.summary.overlapping_bursts += 1;
        } else {
            self.summary.bursts += 1;
            self.busy_until = burst.sample_start + burst.sample_count;
            let step = angle_of(-burst.offset_hz / self.rate_hz);
            self.changes.push_back((burst.sample_start, step));
        }
    }

    /// Passes over samples that are all zero.
    pub fn skip(&mut self, count: usize) {
        self.position += count as u64;
    }

    /// Moves the frequency that the receiver is tuned to down to 0 Hz.
    pub fn tune(&mut self, mut samples: &mut [Complex<f32>]) {
        while !samples.is_empty() {
            if let Some((_, step)) = self.changes.pop_front_if(|(due, _)| *due <= self.position) {
                self.step = step;
            }
            let steady = self.changes.front().map_or(u64::MAX, |(due, _)| *due) - self.position;
            let run;
            (run, samples) = samples.split_at_mut(steady.min(samples.len() as u64) as usize);
            self.position += run.len() as u64;
            let (mut angle, step) = (self.angle, self.step);
            for sample in run {
                *sample *= phasor(angle);
                angle = angle.wrapping_add(step);
            }
            self.angle = angle;
        }
    }

    pub fn summary(&self) -> AudioSummary {
        self.summary
    }
}

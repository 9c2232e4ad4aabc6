//! A carrier whose amplitude follows a swept tone: a homer.

use std::f64::consts::FRAC_2_PI;

use num_complex::Complex;
use serde::Serialize;

use super::emission::Rotation;
use crate::channel::phasor::{angle_of, phasor};
use crate::{Error, limits};

/// Which way a homer's tone moves, before it jumps back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum SweepDirection {
    /// From high to low.
    #[default]
    Down,
    /// From low to high, which only an EPIRB may do.
    Up,
}

/// A homer's tone and its modulation. The default is well inside every limit that `analyze` knows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The highest tone. The default is 1400.
    pub high_hz: f64,
    /// The lowest tone. The default is 400.
    pub low_hz: f64,
    /// Sweeps a second. The default is 3.
    pub sweep_rate_hz: f64,
    /// Which way the tone moves, at a steady pace.
    pub direction: SweepDirection,
    /// The envelope's crest less its trough, over their sum. The default is 95.
    pub depth_percent: f64,
    /// The share of each cycle in which the envelope is above its middle. The default, 50, makes
    /// the tone a sine; any other makes it two half sines of different lengths.
    pub duty_percent: f64,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            high_hz: 1400.0,
            low_hz: 400.0,
            sweep_rate_hz: 3.0,
            direction: SweepDirection::Down,
            depth_percent: 95.0,
            duty_percent: 50.0,
        }
    }
}

impl Sweep {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self {
            high_hz, low_hz, ..
        } = *self;
        limits::TONE.check(high_hz)?;
        limits::TONE.check(low_hz)?;
        limits::SWEEP_RATE.check(self.sweep_rate_hz)?;
        limits::DEPTH.check(self.depth_percent)?;
        limits::DUTY.check(self.duty_percent)?;
        if low_hz >= high_hz {
            return Err(Error::Setting(format!(
                "the lowest tone, {low_hz} Hz, is not below the highest, {high_hz} Hz: change one"
            )));
        }
        Ok(())
    }

    pub(crate) fn rms_over_peak(&self) -> f64 {
        let (depth, duty) = (self.depth_percent / 100.0, self.duty_percent / 100.0);
        let tone_mean = FRAC_2_PI * (2.0 * duty - 1.0);
        (1.0 + 2.0 * depth * tone_mean + depth * depth / 2.0).sqrt() / (1.0 + depth)
    }

    /// The envelope, whose crest is 1. The tone's phase runs on unbroken from sweep to sweep.
    fn envelope(&self, time_s: f64) -> f32 {
        let (from_hz, to_hz) = match self.direction {
            SweepDirection::Down => (self.high_hz, self.low_hz),
            SweepDirection::Up => (self.low_hz, self.high_hz),
        };
        let sweeps = time_s * self.sweep_rate_hz;
        let (whole, part) = (sweeps.floor(), sweeps.fract());
        let cycles = (from_hz * sweeps + (to_hz - from_hz) / 2.0 * (whole + part * part))
            / self.sweep_rate_hz;
        let (cycle, duty) = (cycles.fract(), self.duty_percent / 100.0);
        let turns = if cycle < duty {
            cycle / duty / 2.0
        } else {
            (cycle - 1.0) / (1.0 - duty) / 2.0
        };
        let depth = (self.depth_percent / 100.0) as f32;
        (1.0 + depth * phasor(angle_of(turns)).im) / (1.0 + depth)
    }
}

/// A homer as it arrives.
pub struct SweptCarrier {
    pub sweep: Sweep,
    /// The envelope's crest.
    pub peak: f32,
    /// What each sample adds to the carrier's angle, before `rotation`.
    pub step: u32,
    pub rotation: Rotation,
}

impl SweptCarrier {
    /// Adds it to `sum`, which starts at sample `first` of the timeline.
    pub fn add_to(&self, first: u64, sum: &mut [Complex<f32>], buffer: &mut Vec<u32>) {
        let samples = first..first + sum.len() as u64;
        let angles = self.rotation.angles(samples.clone(), buffer);
        let sample_s = 1.0 / f64::from(self.rotation.sample_rate_hz);
        for ((sum, index), angle) in sum.iter_mut().zip(samples).zip(angles) {
            let carrier = phasor(angle.wrapping_add(self.step.wrapping_mul(index as u32)));
            *sum += carrier * (self.peak * self.sweep.envelope(index as f64 * sample_s));
        }
    }
}

//! The faults of a receiver: an unbalanced mixer, DC offset and lost samples.

use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex;
use serde::Serialize;

use crate::Error;
use crate::limits;

/// What the receiver does to signal and noise alike. The default is a perfect one.
///
/// With gain g and phase error p, it records I + `dc_i` and g (Q cos p + I sin p) + `dc_q`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Receiver {
    /// The gain of Q over that of I.
    pub iq_gain_db: f64,
    /// How far Q's axis leans toward I's.
    pub iq_phase_deg: f64,
    /// The constant added to I, as a fraction of full scale.
    pub dc_i: f64,
    /// The constant added to Q.
    pub dc_q: f64,
    /// Samples that never reach the file, as in a buffer overrun.
    pub drops: Vec<DroppedSamples>,
}

/// A run of lost samples. The file is shorter by that many, and what follows comes early.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct DroppedSamples {
    /// When the run starts, counted from the start of the recording as if none were lost.
    pub at_s: f64,
    /// How many are lost.
    pub samples: u64,
}

impl Receiver {
    pub(crate) fn front_end(&self) -> Result<FrontEnd, Error> {
        limits::IQ_GAIN.check(self.iq_gain_db)?;
        limits::IQ_PHASE.check(self.iq_phase_deg)?;
        limits::DC.check(self.dc_i)?;
        limits::DC.check(self.dc_q)?;
        let q = Complex::from_polar(
            10_f64.powf(self.iq_gain_db / 20.0),
            self.iq_phase_deg.to_radians(),
        );
        Ok(FrontEnd {
            q_from_q: q.re as f32,
            q_from_i: q.im as f32,
            dc: Complex::new(self.dc_i as f32, self.dc_q as f32),
        })
    }

    /// The lost samples of a recording of `sample_count`, in order and apart.
    pub(crate) fn gaps(&self, rate_hz: u32, sample_count: u64) -> Result<Vec<Range<u64>>, Error> {
        let mut drops = self.drops.clone();
        drops.sort_by(|a, b| a.at_s.total_cmp(&b.at_s));
        let mut gaps: Vec<Range<u64>> = Vec::new();
        for DroppedSamples { at_s, samples } in drops {
            let start = (at_s * f64::from(rate_hz)).round() as u64;
            let gap = start..start.saturating_add(samples);
            let problem = if samples == 0 {
                "drop at least one".into()
            } else if start == 0 || gap.end >= sample_count {
                let length_s = sample_count as f64 / f64::from(rate_hz);
                format!("keep them after the start, and before the end at {length_s} s")
            } else if gaps.last().is_some_and(|last| last.end >= start) {
                "they run into the drop before, so join the two".into()
            } else {
                gaps.push(gap);
                continue;
            };
            return Err(Error::Setting(format!(
                "cannot drop {samples} samples at {at_s} s: {problem}"
            )));
        }
        Ok(gaps)
    }
}

/// The mixer's errors, ready to apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrontEnd {
    q_from_q: f32,
    q_from_i: f32,
    dc: Complex<f32>,
}

impl FrontEnd {
    const PERFECT: Self = Self {
        q_from_q: 1.0,
        q_from_i: 0.0,
        dc: Complex::ZERO,
    };

    pub fn keeps_silence(&self) -> bool {
        self.dc == Complex::ZERO
    }

    /// The largest envelope that comes out within the top level of the coarsest format.
    pub fn headroom(&self) -> f64 {
        let room = |dc: f32| 127.0 / 128.0 - f64::from(dc.abs());
        room(self.dc.re).min(room(self.dc.im) / f64::from(self.q_from_q.hypot(self.q_from_i)))
    }

    pub fn apply(&self, samples: &mut [Complex<f32>]) {
        if *self != Self::PERFECT {
            distort(*self, samples);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn distort(front_end: FrontEnd, samples: &mut [Complex<f32>]) {
    for sample in samples {
        sample.im = sample.im * front_end.q_from_q + sample.re * front_end.q_from_i;
        *sample += front_end.dc;
    }
}

//! Phase noise: a stationary Gaussian wander of the carrier's phase.

use std::f64::consts::{FRAC_PI_2, SQRT_2};
use std::ops::Range;

use num_complex::Complex;
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use super::noise;
use crate::Error;
use crate::limits;

/// How far and how fast the phase wanders. Beyond the bandwidth, its spectrum falls 40 dB a decade.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PhaseNoise {
    /// The standard deviation of the phase. The default, 0, is no phase noise.
    pub rms_deg: f64,
    /// The distance from the carrier at which the spectrum is 3 dB down. The default is 100.
    pub bandwidth_hz: f64,
}

impl Default for PhaseNoise {
    fn default() -> Self {
        Self {
            rms_deg: 0.0,
            bandwidth_hz: 100.0,
        }
    }
}

impl PhaseNoise {
    pub(crate) fn check(&self) -> Result<(), Error> {
        limits::PHASE_NOISE.check(self.rms_deg)?;
        limits::PHASE_NOISE_BANDWIDTH.check(self.bandwidth_hz)
    }
}

/// One stretch of the wander. It passes through independent values at even intervals, and between
/// two of them weighs them by cosine and sine, which keeps the variance the same at every instant.
pub struct PhaseWander {
    knots_per_s: f64,
    first_knot: u64,
    /// In turns. Only the real parts are used.
    knots: Vec<Complex<f32>>,
}

impl PhaseWander {
    pub fn new(settings: PhaseNoise, stream: &ChaCha8Rng, span_s: Range<f64>) -> Self {
        /// Where the spectrum of a half-cosine pulse is 3 dB down, against the knot rate.
        const HALF_POWER: f64 = 0.297;
        let knots_per_s = settings.bandwidth_hz / HALF_POWER;
        let [first_knot, last_knot] = [span_s.start, span_s.end].map(|t| (t * knots_per_s) as u64);
        let mut knots = vec![Complex::ZERO; (last_knot - first_knot) as usize + 2];
        noise::fill(
            stream,
            first_knot,
            (settings.rms_deg / 360.0 * SQRT_2) as f32,
            &mut knots,
        );
        Self {
            knots_per_s,
            first_knot,
            knots,
        }
    }

    /// The phase at a time within the span, its end included.
    pub fn turns(&self, time_s: f64) -> f64 {
        let place = time_s * self.knots_per_s;
        let knot = (place as u64 - self.first_knot) as usize;
        let (sin, cos) = (place.fract() * FRAC_PI_2).sin_cos();
        f64::from(self.knots[knot].re) * cos + f64::from(self.knots[knot + 1].re) * sin
    }
}

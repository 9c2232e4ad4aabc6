//! How a carrier's frequency moves with time.

use crate::Error;
use crate::error::check_range;

/// A frequency shift as a function of time.
#[derive(Clone, Copy, Debug)]
pub struct Doppler {
    /// The shift at `origin_s`.
    shift_hz: f64,
    drift_hz_per_s: f64,
    origin_s: f64,
}

impl Doppler {
    pub fn drifting(shift_hz: f64, drift_hz_per_s: f64, origin_s: f64) -> Self {
        Self {
            shift_hz,
            drift_hz_per_s,
            origin_s,
        }
    }

    pub fn check_drift(drift_hz_per_s: f64) -> Result<(), Error> {
        check_range("a drift", drift_hz_per_s, -10_000.0..=10_000.0, "Hz/s")
    }

    pub fn is_steady(&self) -> bool {
        self.drift_hz_per_s == 0.0
    }

    pub fn hz(&self, time_s: f64) -> f64 {
        self.shift_hz + self.drift_hz_per_s * (time_s - self.origin_s)
    }

    /// The phase that the shift adds, apart from a constant: the integral of [`hz`](Self::hz).
    pub fn turns(&self, time_s: f64) -> f64 {
        let elapsed_s = time_s - self.origin_s;
        (self.shift_hz + self.drift_hz_per_s * elapsed_s / 2.0) * elapsed_s
    }
}

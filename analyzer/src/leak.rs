//! The power that a transmitter gives outside its burst (T.001 2.3.2, T.018 2.4.1).

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::dsp::{Baseband, Span, mean, widen};
use crate::envelope::EDGE_OF_RECORDING;
use crate::estimate::{COVERAGE, Estimate, Reading};

/// A line is on the burst's own frequency if it is this near: the main lobe of a 100 Hz window.
pub const OWN_LINE_HZ: f64 = 200.0;

/// What else is in the silence beside a burst.
pub struct Surroundings {
    /// The density of the noise.
    pub noise: f64,
    /// The amplitude of steady signals that are not on the burst's frequency.
    pub foreign: f64,
    /// The amplitude of one that is too near to be told from it in a spectrum, and yet is not on it.
    pub neighbour: f64,
    /// The amplitude of a DC offset that was taken off, if the carrier is there and may be it.
    pub hidden: f64,
}

/// The amplitude of a line in a silence that is near 0 Hz, but further than a leak would be.
///
/// A leak comes from the burst's own oscillator, and so is off only by what that drifts.
pub fn neighbour(centred: &Baseband, silence: &Span, drift_hz_per_s: f64) -> f64 {
    /// Means this long tell frequencies up to 250 Hz...
    const PIECE_S: f64 = 0.002;
    /// ...and keep this share of a line at [`OWN_LINE_HZ`].
    const KEPT: f64 = 0.75;
    /// The short-term stability that T.018 allows: 7.4 ppb.
    const STEADY_HZ: f64 = 3.0;
    /// No silence is further than this from the middle of its burst.
    const DRIFTING_S: f64 = 0.65;
    let piece = |n: usize| silence.start + n as f64 * PIECE_S;
    let count = ((silence.end - silence.start) / PIECE_S) as usize;
    let means: Vec<_> = (0..count)
        .map(|n| centred.mean(piece(n)..piece(n + 1)))
        .collect();
    let turn: Complex64 = means.windows(2).map(|pair| pair[1] * pair[0].conj()).sum();
    let is_own = turn.arg().abs() / (TAU * PIECE_S) < STEADY_HZ + DRIFTING_S * drift_hz_per_s.abs();
    if is_own {
        0.0
    } else {
        (turn.norm() / (count - 1) as f64).sqrt() / KEPT
    }
}

/// The greatest power in any of the windows, in a band `band_hz` wide about the carrier.
///
/// No silence is known to be free of the leak, so the upper bound takes no noise off. The lower
/// bound counts only what is on the burst's own frequency, which is at 0 Hz in `centred`.
pub fn greatest_power(
    centred: &Baseband,
    windows: impl Iterator<Item = Span>,
    band_hz: f64,
    surroundings: &Surroundings,
) -> Reading {
    // The means of runs this long keep the band, and little else.
    let run = ((centred.rate_hz / band_hz) as usize).max(1);
    let amplitude = |window: Span| {
        let doubt = COVERAGE * (surroundings.noise / (2.0 * (window.end - window.start))).sqrt();
        let runs = centred.samples[centred.indices(window.clone())].chunks_exact(run);
        let all = mean(runs.map(|run| (widen(run.iter().sum()) / run.len() as f64).norm_sqr()));
        // A mean over T passes at most 1/(pi f T) of what is f away.
        let passed = (PI * OWN_LINE_HZ * (window.end - window.start))
            .recip()
            .min(1.0);
        let steady = centred.mean(window).norm();
        Estimate {
            value: steady,
            low: (steady - doubt - passed * surroundings.foreign - surroundings.neighbour).max(0.0),
            high: all.sqrt().max(steady) + doubt + surroundings.hidden,
        }
    };
    let greatest = windows.map(amplitude).reduce(Estimate::max);
    let greatest = greatest.ok_or(EDGE_OF_RECORDING)?;
    Ok(greatest.map(|amplitude| amplitude * amplitude))
}

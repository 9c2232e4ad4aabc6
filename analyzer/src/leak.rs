//! The power that a transmitter gives outside its burst (T.001 2.3.2, T.018 2.4.1).

use crate::dsp::{Baseband, Span, mean, widen};
use crate::envelope::EDGE_OF_RECORDING;
use crate::estimate::{COVERAGE, Estimate, Reading};

/// What else is in the silence beside a burst.
pub struct Surroundings {
    /// The density of the noise.
    pub noise: f64,
    /// The amplitude of steady signals that are not on the burst's frequency.
    pub foreign: f64,
    /// The amplitude of a DC offset that was taken off, if the carrier is there and may be it.
    pub hidden: f64,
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
        let steady = centred.mean(window).norm();
        Estimate {
            value: steady,
            low: (steady - doubt - surroundings.foreign).max(0.0),
            high: all.sqrt().max(steady) + doubt + surroundings.hidden,
        }
    };
    let greatest = windows.map(amplitude).reduce(Estimate::max);
    let greatest = greatest.ok_or(EDGE_OF_RECORDING)?;
    Ok(greatest.map(|amplitude| amplitude * amplitude))
}

//! Choosing levels: decibels, and how much fits under full scale.

use std::sync::OnceLock;

use sar406_beacon::{Frame, Generation};
use sar406_golden::{Burst, Config, PEAK, Pulse};

use super::noise::CREST_FACTOR;
use crate::files::format::MODEL_UNIT;

/// The ratio of amplitudes that is `db` decibels.
pub fn amplitude(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}

pub fn decibels(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

/// A signal's RMS over that of the noise in the whole sampled band, whose width is the rate.
pub fn rms_over_noise(cn0_dbhz: f64, rate_hz: u32) -> f64 {
    amplitude(cn0_dbhz) / f64::from(rate_hz).sqrt()
}

/// The RMS of the model's bursts while they are on, where full scale is 1.
pub fn model_rms(frame: &Frame, pulse: Pulse) -> f64 {
    // Nothing else changes it, and a burst takes too long to set up for every beacon of thousands.
    static BY_WAVEFORM: [[OnceLock<f64>; 2]; 2] = [const { [const { OnceLock::new() }; 2] }; 2];
    let is_sgb = frame.generation() == Generation::Sgb;
    *BY_WAVEFORM[usize::from(is_sgb)][usize::from(pulse == Pulse::Rrc)].get_or_init(|| {
        let burst = Burst::new(
            frame,
            &Config {
                pulse,
                ..Config::default()
            },
        );
        let power = burst.expect("the defaults suit any message").mean_power();
        power.sqrt() * f64::from(MODEL_UNIT)
    })
}

/// The burst's largest envelope as the model makes it, with room for the model's rounding.
pub const MODEL_PEAK: f64 = (PEAK + 16) as f64 * MODEL_UNIT as f64;

/// What I or Q can reach when signals with these peak envelopes all meet, in noise of this RMS.
///
/// For a few signals it is their plain sum, which is never passed. Many have independent phases and
/// add as noise does; by Hoeffding's inequality they pass the second bound once in 10^9 values at most.
pub fn worst_peak(envelopes: impl Iterator<Item = f64>, noise_rms: f64) -> f64 {
    let (sum, squares) = envelopes.fold((0.0, 0.0), |(sum, squares), a| (sum + a, squares + a * a));
    f64::min(
        sum + CREST_FACTOR * noise_rms,
        CREST_FACTOR * noise_rms.hypot(f64::sqrt(squares)),
    )
}

//! What a user asks for, in hertz, and the register values that it becomes.

use sar406_beacon::Generation;

use crate::timebase::{CHIP_RATE_HZ, NCO_BITS};

/// The highest sample rate.
pub const MAX_SAMPLE_RATE_HZ: u32 = 61_440_000;

/// The largest trim, either way: twice the FGB bit rate's tolerance, to test receivers beyond it.
pub const MAX_TRIM_PPM: f64 = 20_000.0;

/// The lowest sample rate: two samples a chip for SGB.
pub const fn min_sample_rate_hz(generation: Generation) -> u32 {
    match generation {
        Generation::Sgb => 2 * CHIP_RATE_HZ,
        Generation::Fgb => 40_000,
    }
}

/// How far the signal reaches on each side of its carrier. This much must stay within half the
/// sample rate.
pub const fn half_bandwidth_hz(generation: Generation) -> f64 {
    match generation {
        Generation::Sgb => CHIP_RATE_HZ as f64,
        // Where the mask of C/S T.001 2.3.4 falls to -35 dBc.
        Generation::Fgb => 12_000.0,
    }
}

/// The shape of an SGB chip (C/S T.018 2.3.3). FGB bursts ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pulse {
    /// One lobe a chip, which keeps the envelope constant.
    #[default]
    HalfSine,
    /// Root-raised cosine with a roll-off of 0.8.
    Rrc,
}

/// How to modulate, in physical units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Config {
    /// Complex samples a second.
    pub sample_rate_hz: u32,
    /// The SGB chip shape.
    pub pulse: Pulse,
    /// The carrier's distance above the centre frequency.
    pub offset_hz: f64,
    /// How much faster than nominal the chips, or FGB bits, run.
    pub trim_ppm: f64,
    /// Send I - jQ instead of I + jQ. The carrier stays at `offset_hz`.
    pub invert_q: bool,
}

impl Default for Config {
    /// Half-sine at the board's 2 MS/s, with no offset or trim.
    fn default() -> Self {
        Self {
            sample_rate_hz: 2_000_000,
            pulse: Pulse::HalfSine,
            offset_hz: 0.0,
            trim_ppm: 0.0,
            invert_q: false,
        }
    }
}

/// A [`Config`] that cannot be met.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// The sample rate is too low for this generation, or too high.
    #[error(
        "a sample rate of {rate_hz} Hz is out of range for this message: \
         choose one from {min_hz} to {MAX_SAMPLE_RATE_HZ} Hz"
    )]
    SampleRate {
        /// What was asked for.
        rate_hz: u32,
        /// The generation's lowest rate.
        min_hz: u32,
    },
    /// The signal would alias.
    #[error(
        "an offset of {offset_hz} Hz pushes the signal past half the sample rate of {rate_hz} Hz: \
         keep it within {limit_hz} Hz of the centre, or raise the rate"
    )]
    Offset {
        /// What was asked for.
        offset_hz: f64,
        /// The sample rate.
        rate_hz: u32,
        /// The largest offset at this rate, either way.
        limit_hz: f64,
    },
    /// The trim is too large.
    #[error(
        "a trim of {trim_ppm} ppm is out of range: \
         choose one from -{MAX_TRIM_PPM} to {MAX_TRIM_PPM} ppm"
    )]
    Trim {
        /// What was asked for.
        trim_ppm: f64,
    },
}

/// The values on the core's setting ports, which it latches when a burst starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The SGB chip shape.
    pub pulse: Pulse,
    /// Chips a sample, times 2^32.
    pub chip_step: u32,
    /// Turns of the carrier a sample, times 2^32, in two's complement.
    pub carrier_step: u32,
    /// Negate Q at the output, after the carrier offset.
    pub invert_q: bool,
}

impl Settings {
    /// Checks `config` and rounds it to the nearest steps. Each rate comes out within
    /// `sample_rate_hz` / 2^33 of what was asked: 0.0072 Hz at the highest sample rate.
    pub fn new(config: &Config, generation: Generation) -> Result<Self, ConfigError> {
        let Config {
            sample_rate_hz: rate_hz,
            pulse,
            offset_hz,
            trim_ppm,
            invert_q,
        } = *config;
        let min_hz = min_sample_rate_hz(generation);
        if !(min_hz..=MAX_SAMPLE_RATE_HZ).contains(&rate_hz) {
            return Err(ConfigError::SampleRate { rate_hz, min_hz });
        }
        let limit_hz = f64::from(rate_hz) / 2.0 - half_bandwidth_hz(generation);
        if !(-limit_hz..=limit_hz).contains(&offset_hz) {
            return Err(ConfigError::Offset {
                offset_hz,
                rate_hz,
                limit_hz,
            });
        }
        if !(-MAX_TRIM_PPM..=MAX_TRIM_PPM).contains(&trim_ppm) {
            return Err(ConfigError::Trim { trim_ppm });
        }
        // The cast through i64 keeps a negative step's two's complement.
        let step =
            |hz: f64| (hz / f64::from(rate_hz) * (1_u64 << NCO_BITS) as f64).round() as i64 as u32;
        Ok(Self {
            pulse,
            chip_step: step(f64::from(CHIP_RATE_HZ) * (1.0 + trim_ppm / 1e6)),
            // Negating Q mirrors the spectrum, so the carrier is put on the other side first.
            carrier_step: step(if invert_q { -offset_hz } else { offset_hz }),
            invert_q,
        })
    }
}

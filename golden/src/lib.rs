//! The bit-exact integer model of the sar406 modulator: the specification of every sample that the
//! gateware makes, for both generations of Cospas-Sarsat 406 MHz beacon.
//!
//! ```
//! use sar406_beacon::Frame;
//! use sar406_golden::{Burst, Config, PEAK};
//!
//! let frame: Frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let config = Config { sample_rate_hz: 48_000, ..Config::default() };
//! let samples: Vec<_> = Burst::new(&frame, &config)?.samples().collect();
//!
//! // A tenth of a second in, a first-generation burst is still plain carrier.
//! assert!(samples[4_800].re.abs_diff(PEAK) <= 1 && samples[4_800].im.abs() <= 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Burst::sample`] is the definition: plain arithmetic on the sample's index, built from the
//! modules below. [`Burst::fill`] and [`Burst::samples`] give the same bits faster. Floats appear
//! only where hertz become register values and, at compile time, in the tables.

mod burst;
pub mod calibration;
mod const_math;
mod fast;
pub mod fgb;
pub mod rotator;
mod settings;
pub mod sgb;
pub mod signature;
pub mod tables;
pub mod timebase;

pub use burst::{Burst, Samples};
pub use calibration::{Calibration, TrimError, Trims};
pub use settings::{
    Config, ConfigError, MAX_SAMPLE_RATE_HZ, MAX_TRIM_PPM, Pulse, Settings, half_bandwidth_hz,
    min_sample_rate_hz,
};
pub use signature::Signature;

/// Width of I and of Q, in two's complement.
pub const SAMPLE_BITS: usize = 16;

/// The largest envelope, give or take a few units of rounding: 1 dB below full scale.
pub const PEAK: i16 = 29_204;

//! Calibration files, and the trims that cancel what was measured of a transmitter.
//!
//! ```
//! use num_complex::Complex;
//! use sar406_golden::{Calibration, Config};
//! use sar406_signal::calibration::{Faults, to_toml};
//!
//! // A leak of -20 dBc along I, beside a burst at -1 dBFS.
//! let frame = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49".parse()?;
//! let faults = Faults { leak: Complex::new(0.1, 0.0), image: Complex::ZERO };
//! let trims = faults.trims(&frame, &Config::default(), &Calibration::default());
//! assert!(to_toml(&trims).contains("dc_i = -0.0891"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file;
mod solve;

pub use file::{read, to_toml};
pub use solve::Faults;

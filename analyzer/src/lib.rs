//! A floating-point receiver that finds Cospas-Sarsat 406 MHz bursts in a recording, decodes them,
//! and measures them against C/S T.018 Issue 1 Rev. 12 and C/S T.001 Issue 4 Rev. 12.
//!
//! It is written from the standards, and shares no signal code with the modulator that it checks.
//! Every measurement has an uncertainty, and passes or fails only if all of that does.
//!
//! ```
//! use num_complex::Complex;
//! use sar406_analyzer::{Analyzer, Options, Verdict};
//! use sar406_beacon::Frame;
//!
//! // A first-generation burst at 48 kS/s, with too much deviation.
//! let frame: Frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let mut samples = vec![Complex::ZERO; 4800];
//! samples.extend([Complex::ONE; 7680]);
//! for bit in frame.bits() {
//!     let phase: f32 = if bit { 1.25 } else { -1.25 };
//!     samples.extend([Complex::cis(phase); 60]);
//!     samples.extend([Complex::cis(-phase); 60]);
//! }
//! samples.extend([Complex::ZERO; 4800]);
//!
//! let mut analyzer = Analyzer::new(Options::new(48_000.0))?;
//! analyzer.push(&samples)?;
//! let analysis = analyzer.finish();
//!
//! let burst = &analysis.bursts[0];
//! assert_eq!(burst.frame, Some(frame));
//! let deviation = burst.measurement("phase_positive_rad").unwrap();
//! assert!((deviation.value.unwrap() - 1.25).abs() < 0.005);
//! assert_eq!(deviation.verdict, Verdict::Fail);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// What is gathered for the charts has no reader without them.
#![cfg_attr(not(feature = "plot"), allow(dead_code))]

mod analysis;
mod analyzer;
pub mod audio;
mod burst;
pub mod calibration;
mod capture;
mod channel;
mod chart;
mod clipping;
mod content;
mod decoding;
mod dsp;
mod emissions;
mod envelope;
mod estimate;
mod fault;
mod fgb;
mod finds;
mod found;
mod hearing;
pub mod homer;
mod image;
mod leak;
mod measurement;
mod options;
mod overview;
mod plan;
mod receiver;
#[cfg(feature = "plot")]
mod render;
mod rounding;
mod run;
mod schedule;
mod sgb;
mod trigger;
mod watch;

pub use analysis::Analysis;
pub use analyzer::Analyzer;
pub use burst::{Burst, Mode};
pub use capture::Capture;
pub use channel::{Channel, ChannelError};
pub use fault::Fault;
pub use measurement::{Limit, Measurement, Verdict};
pub use options::{Error, Options};
#[cfg(feature = "plot")]
pub use render::DrawError;
pub use run::{Figure, Run};
pub use schedule::{Schedule, Stage};
pub use sgb::Pulse;

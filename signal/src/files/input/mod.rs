//! Opening recordings as other programs save them: IQ or audio, from a file or a pipe.
//!
//! ```
//! use sar406_signal::input::{Input, Overrides};
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("g001_406.025M_250k.cu8");
//! std::fs::write(&path, [128, 192, 0, 128])?;
//! let mut input = Input::open(&path, &Overrides::default())?;
//! assert_eq!((input.sample_rate_hz(), input.centre_hz()), (250e3, Some(406.025e6)));
//! while let Some(block) = input.next_block()? {
//!     assert_eq!((block.samples[0].im, block.samples[1].re), (0.5, -1.0));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod capture;
mod claims;
mod containers;
mod error;
mod facts;
mod guess;
mod name;
mod opened;
mod overrides;
mod plain;
mod recording;
mod samples;
mod source;
mod time;

pub use self::capture::Capture;
pub use self::claims::{Origin, Place};
pub use self::containers::hide_decoder_panics;
pub use self::error::OpenError;
pub use self::overrides::{InputFormat, Overrides};
pub use self::recording::{Block, Content, Input};
pub use self::samples::Stored;
pub use self::time::StartTime;

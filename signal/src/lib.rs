//! Sample files, channel impairments and scenarios for testing Cospas-Sarsat 406 MHz receivers.
//!
//! ```
//! use sar406_golden::Config;
//! use sar406_signal::{Format, SampleWriter, SingleBurst};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("burst.sigmf-data");
//! let frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
//! let mut burst = SingleBurst::new(frame, Config { sample_rate_hz: 48_000, ..Config::default() });
//! burst.channel.cn0_dbhz = Some(45.0);
//!
//! let recording = burst.recording()?;
//! let writer = SampleWriter::create(&path, &recording.header(Format::Ci16.into()))?;
//! let summary = recording.write(writer, |_samples_done| ())?;
//! assert_eq!((summary.bursts, summary.clipped_values), (1, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Floating-point samples have a full scale of 1, which is 32768 in the model's integers. Without
//! impairments they are those integers exactly.

mod audio;
mod band;
pub mod bd406;
pub mod calibration;
mod channel;
mod error;
mod files;
mod homer;
mod limits;
mod radio;
mod recording;
mod scenario;
pub mod score;

pub use audio::{Audio, AudioSummary, FmReceiver};
pub use band::{CENTRE_HZ, FgbChannel};
pub use channel::{BitErrors, Channel, DroppedSamples, PhaseNoise, Receiver};
pub use error::Error;
pub use files::format::{Encoding, Format};
pub use files::input;
pub use files::output::OutputFile;
pub use files::reader::SampleReader;
pub use files::truth::Truth;
pub use files::writer::{Header, SampleWriter};
pub use homer::Homer;
pub use radio::Radio;
pub use recording::swept::{Sweep, SweepDirection};
pub use recording::{Recording, SingleBurst, Summary};
pub use scenario::Scenario;

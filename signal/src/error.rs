//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use sar406_beacon::Hazard;
use sar406_golden::ConfigError;

/// A failure to make, write or read a signal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to write a file.
    #[error("cannot write {}", named(path, "standard output"))]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The system refused to read a file.
    #[error("cannot read {}", named(path, "standard input"))]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A file does not hold what it should.
    #[error("{}: {problem}", named(path, "standard input"))]
    Contents {
        /// The file.
        path: PathBuf,
        /// What is wrong, and the remedy.
        problem: String,
    },
    /// The modulator cannot do what was asked.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A setting is out of range, or contradicts another. The text gives the remedy.
    #[error("{0}")]
    Setting(String),
    /// A message is not harmless, and operational ones were not allowed.
    #[error("{subject} could start a real rescue: {hazard}")]
    Operational {
        /// Which message.
        subject: String,
        /// Why it is not harmless.
        hazard: Hazard,
    },
    /// Dropped samples could turn a harmless message into one that is not, and operational ones
    /// were not allowed. The text says which samples.
    #[error("{0}")]
    Slip(String),
    /// A homer would be heard on a distress frequency, and that was not allowed.
    #[error(
        "a homer whose carrier, image or centre is within {} kHz of {} MHz could start a real \
         rescue: it has no test form",
        guard_hz / 1e3,
        frequency_hz / 1e6
    )]
    DistressFrequency {
        /// The distress frequency.
        frequency_hz: f64,
        /// How far from it the signal must stay.
        guard_hz: f64,
    },
}

impl Error {
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Write {
            path: path.into(),
            source,
        }
    }

    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Read {
            path: path.into(),
            source,
        }
    }

    pub(crate) fn contents(path: &Path, problem: impl Into<String>) -> Self {
        Self::Contents {
            path: path.into(),
            problem: problem.into(),
        }
    }
}

fn named(path: &Path, dash: &str) -> String {
    if path == Path::new("-") {
        dash.into()
    } else {
        path.display().to_string()
    }
}

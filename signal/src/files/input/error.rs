//! Why a recording could not be opened.

use std::path::PathBuf;

use crate::Error;
use crate::files::format::Format;

/// A failure to open a recording.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The sample rate is unknown or impossible, and giving it would help.
    #[error("{}", Error::contents(path, problem))]
    #[non_exhaustive]
    Rate {
        /// The recording.
        path: PathBuf,
        /// What is wrong, without the remedy.
        problem: String,
        /// The format that would have been assumed, if nothing tells that either.
        guess: Option<Format>,
    },
    /// Anything else.
    #[error(transparent)]
    Other(#[from] Error),
}

impl From<OpenError> for Error {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Rate { path, problem, .. } => {
                Self::contents(&path, format!("{problem}: give the true sample rate"))
            }
            OpenError::Other(error) => error,
        }
    }
}

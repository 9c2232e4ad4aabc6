//! Why text is not a position.

use alloc::string::String;

use crate::text::quoted;

/// Text that is not a position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text} is not a position: {problem}")]
pub struct PositionError {
    text: String,
    pub(crate) problem: &'static str,
}

impl PositionError {
    pub(super) fn new(text: &str, problem: &'static str) -> Self {
        Self {
            text: quoted(text),
            problem,
        }
    }
}

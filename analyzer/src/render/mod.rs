//! The report and the overview picture.

mod draw;
mod encode;
mod html;
mod picture;
mod report;
mod timeline;

/// A chart could not be drawn.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw a chart: {0}")]
pub struct DrawError(String);

impl DrawError {
    fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

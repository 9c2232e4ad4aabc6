//! The parts of a recording that was stopped and started, or retuned.

/// A stretch of samples with no break in it, at one centre frequency.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// When its first sample was taken, from the first sample of the recording.
    pub start_s: f64,
    /// How far that time may be off: zero if it was counted in samples, and infinite if the length
    /// of the break before it is not known.
    pub time_error_s: f64,
    /// The radio frequency at its centre, if that is known.
    pub frequency_hz: Option<f64>,
}

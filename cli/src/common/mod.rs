//! What every command shares: claims on files, printing, numbers and the exit status.

pub mod files;
mod numbers;
mod print;

pub use numbers::{hertz, sample_rate, size};
pub use print::{Stdout, escape, reader_left, stdout, take_print_failure, tell, warn};

/// How a command that ran to its end came out. Bad input and refusals are errors instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit status 0.
    Done,
    /// Exit status 1: a mismatch, an uncorrectable message, a signal that does not conform.
    CheckFailed,
}

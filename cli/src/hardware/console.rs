//! Printing beside a simulation's progress bar.

use std::fmt::Display;
use std::io::Write;

use indicatif::ProgressBar;

use crate::common::{stdout, tell};

/// Clears its bar away before each line.
pub struct Console(pub ProgressBar);

impl Console {
    /// A line of data, on standard output.
    pub fn print(&self, line: impl Display) -> anyhow::Result<()> {
        self.0.suspend(|| {
            let mut out = stdout();
            writeln!(out, "{line}")?;
            Ok(out.flush()?)
        })
    }

    /// A line for the user, on standard error.
    pub fn tell(&self, line: impl Display) {
        self.0.suspend(|| tell(line));
    }
}

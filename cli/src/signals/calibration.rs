//! The option that applies a calibration file.

use std::path::{Path, PathBuf};

use sar406_golden::Calibration;
use sar406_signal::calibration;

use crate::common::files;

/// The option of every command that makes a signal.
#[derive(clap::Args, Clone, Debug)]
pub struct CalibrationArgs {
    /// Cancel the transmitter's carrier leak and image with these trims, from `sar406 calibrate`
    #[arg(long, value_name = "FILE.toml")]
    calibration: Option<PathBuf>,
}

impl CalibrationArgs {
    pub fn path(&self) -> Option<&Path> {
        self.calibration.as_deref()
    }

    /// The file's calibration, or else the one that changes nothing.
    pub fn read(&self) -> anyhow::Result<Calibration> {
        let Some(path) = self.path() else {
            return Ok(Calibration::default());
        };
        files::reads(path, "the calibration")?;
        Ok(calibration::read(path)?)
    }
}

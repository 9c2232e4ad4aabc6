//! Commands that make and check test signals.

mod audio;
mod bd406;
mod calibrate;
mod calibration;
mod generate;
mod homer;
mod impairments;
mod modulation;
mod numbers;
mod output;
mod progress;
mod scenario;
mod waveform;

pub use calibration::CalibrationArgs;
pub use modulation::ModulationArgs;
#[cfg(feature = "rtl")]
pub use output::names_no_format;
pub use progress::progress_bar;
#[allow(unused_imports, reason = "`simulate` is optional")]
pub use waveform::{BurstFile, WaveformArgs};

use crate::common::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Generate(Box<generate::Args>),
    Scenario(scenario::Args),
    Homer(Box<homer::Args>),
    Calibrate(calibrate::Args),
    Bd406(bd406::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Generate(args) => args.run(),
            Self::Scenario(args) => args.run(),
            Self::Homer(args) => args.run(),
            Self::Calibrate(args) => args.run(),
            Self::Bd406(args) => args.run(),
        }
    }
}

#[allow(
    dead_code,
    reason = "for commands that do not yet print through `common`"
)]
pub fn tell(line: &str) {
    crate::common::tell(line);
}

//! Commands that make and check test signals.

mod bd406;
mod generate;
mod modulation;
mod numbers;
mod output;
mod progress;
mod scenario;
mod waveform;

pub use modulation::ModulationArgs;
pub use progress::{progress_bar, tell};
#[allow(unused_imports, reason = "`simulate` is optional")]
pub use waveform::{BurstFile, WaveformArgs};

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Generate(Box<generate::Args>),
    Scenario(scenario::Args),
    Bd406(bd406::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Generate(args) => args.run(),
            Self::Scenario(args) => args.run(),
            Self::Bd406(args) => args.run(),
        }
    }
}

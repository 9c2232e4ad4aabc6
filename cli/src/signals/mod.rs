//! Commands that make and check test signals.

mod generate;
mod modulation;
mod numbers;
mod output;
mod progress;
mod waveform;

pub use modulation::ModulationArgs;
pub use progress::{progress_bar, tell};
#[allow(unused_imports, reason = "`simulate` is optional")]
pub use waveform::{BurstFile, WaveformArgs};

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Generate(Box<generate::Args>),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Generate(args) => args.run(),
        }
    }
}

//! The command that measures recordings.

mod analyze;
#[allow(dead_code, reason = "analyze is about to use it")]
pub mod input;
mod table;

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Analyze(args) => args.run(),
        }
    }
}

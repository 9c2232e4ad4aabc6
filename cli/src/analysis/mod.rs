//! The commands that measure recordings and score receivers.

mod analyze;
pub mod input;
mod judging;
mod score;
mod table;

use crate::common::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
    Score(score::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Analyze(args) => args.run(),
            Self::Score(args) => args.run(),
        }
    }
}

//! Commands for the Alchitry Cu.

mod bitstream;
mod board;
mod flash;
mod play;
#[cfg(feature = "rtl")]
mod simulation;
mod status;

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Bitstream(bitstream::Args),
    Board(board::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Bitstream(args) => args.run()?,
            Self::Board(args) => args.run()?,
        }
        Ok(Outcome::Done)
    }
}

//! Commands for the boards.

mod bitstream;
mod board;
mod check;
mod console;
mod design;
mod flash;
mod job;
mod play;
mod simulation;
mod status;

use crate::common::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Bitstream(Box<bitstream::Args>),
    Board(Box<board::Args>),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Bitstream(args) => args.run().map(|()| Outcome::Done),
            Self::Board(args) => args.run(),
        }
    }
}

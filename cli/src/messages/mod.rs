//! Commands on messages: encode, decode and schedule.

mod argument;

pub use argument::MessageArgs;

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {}
    }
}

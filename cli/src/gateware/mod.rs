//! Commands on the board-free core.

mod settings;
mod simulate;
mod verilog;
#[cfg(not(feature = "rtl"))]
mod without_rtl;

#[cfg(not(feature = "rtl"))]
pub use without_rtl::without_rtl;

use crate::common::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Simulate(Box<simulate::Args>),
    Verilog(verilog::Args),
    Settings(Box<settings::Args>),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Simulate(args) => args.run(),
            Self::Verilog(args) => args.run(),
            Self::Settings(args) => args.run(),
        }
    }
}

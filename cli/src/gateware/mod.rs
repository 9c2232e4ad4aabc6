//! Commands on the board-free core.

mod simulate;
mod verilog;

use crate::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Simulate(Box<simulate::Args>),
    Verilog(verilog::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Simulate(args) => args.run(),
            Self::Verilog(args) => args.run(),
        }
    }
}

/// The refusal of a build that has no Verilator models in it.
#[cfg(not(feature = "rtl"))]
pub fn without_rtl(what: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "{what} needs Verilator, and this sar406 was built without the `rtl` feature: in a clone \
         of the repository, run `scripts/setup` and then \
         `cargo install --locked --path cli --features rtl`"
    )
}

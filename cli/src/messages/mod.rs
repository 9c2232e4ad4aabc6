//! Commands on messages: encode, decode and schedule.

mod argument;
mod decode;
mod decoded;
mod encode;
mod input;
mod json;
mod position;
mod schedule;
mod table;

pub use argument::MessageArgs;
pub use position::PositionArgs;
pub use schedule::LifeArgs;

use crate::common::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn a beacon file into its message, in hex
    #[command(after_help = "Examples:
  sar406 encode examples/plb.toml
  sar406 encode examples/epirb.toml --position \"48.8N 5.2W\"
  sar406 encode examples/elt-dt.toml --nmea receiver.log")]
    Encode(encode::Args),

    /// Correct a message and show its fields, or show those of a hex ID
    #[command(after_help = "Examples:
  sar406 decode FFFE2F8E390000000AE018A81700EDA84498
  sar406 decode FFFE2F8E390000000AE018A81700EDA84498 --toml > beacon.toml
  sar406 decode - --json < messages.log")]
    Decode(decode::Args),

    /// List when a beacon transmits, and what
    #[command(after_help = "Examples:
  sar406 schedule examples/plb.toml --duration 10min
  sar406 schedule examples/elt-dt.toml --duration 1h --cancel-at 5min --json
  sar406 schedule examples/elt-dt.toml --duration 1h --crash-at 10min --plot crash.svg
  sar406 schedule examples/rls.toml --duration 6h --utc 03:17 --windows")]
    Schedule(Box<schedule::Args>),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        match self {
            Self::Encode(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Schedule(args) => args.run(),
        }
    }
}

//! `sar406 encode`.

use std::io::Write;
use std::path::PathBuf;

use sar406_beacon::SecondField;

use super::input::read_beacon_file;
use super::position::PositionArgs;
use crate::common::{Outcome, stdout, warn};

#[derive(clap::Args)]
pub struct Args {
    /// The beacon file, or - for standard input
    #[arg(value_name = "BEACON.toml")]
    file: PathBuf,

    #[command(flatten)]
    position: PositionArgs,

    /// Give the beacon's self-test message, which has no position
    #[arg(long)]
    self_test: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let mut beacon = self.position.apply(read_beacon_file(&self.file)?)?;
        if self.self_test {
            beacon = self.position.in_self_test(beacon);
        }
        self.position.warn_if_dropped(&beacon);
        let frame = beacon.frame();
        let message = frame.decode()?;
        // A cut self-test is as the file asked, and has no other fields to find fault with.
        if message.second_field() != Some(SecondField::Missing) {
            for note in message.notes() {
                warn(format_args!("{}: {note}", self.file.display()));
            }
        }
        writeln!(stdout(), "{frame}")?;
        Ok(Outcome::Done)
    }
}

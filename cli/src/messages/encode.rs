//! `sar406 encode`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use sar406_beacon::{BeaconClass, Generation, Position, SecondField};

use super::input::{read_beacon_file, read_nmea};
use crate::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// The beacon file, or - for standard input
    #[arg(value_name = "BEACON.toml")]
    file: PathBuf,

    /// Replace the latitude and longitude, and nothing else: 48.8,-5.2 or 48°48'N 5°12'W
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    position: Option<Position>,

    /// Take the last valid fix of a GNSS receiver's log, with its altitude, DOP and fix type
    #[arg(long, value_name = "FILE")]
    nmea: Option<PathBuf>,

    /// Give the beacon's self-test message, which has no position
    #[arg(long)]
    self_test: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let is_piped = |path: &PathBuf| path.as_os_str() == "-";
        ensure!(
            !(is_piped(&self.file) && self.nmea.as_ref().is_some_and(is_piped)),
            "the beacon file and --nmea cannot both be standard input"
        );
        let mut beacon = read_beacon_file(&self.file)?;
        let name = || self.file.display().to_string();
        if let Some(path) = &self.nmea {
            let mut last = None;
            read_nmea(path, |fix| last = Some(fix))?;
            let fix = last.with_context(|| {
                format!(
                    "{} has no valid fix in a GGA, GNS or RMC sentence",
                    path.display()
                )
            })?;
            beacon = beacon.with_fix(&fix).with_context(name)?;
        }
        let had_position = beacon.position().is_some();
        if let Some(position) = self.position {
            beacon = beacon.with_position(position).with_context(name)?;
        }
        let frame = if self.self_test {
            beacon.self_test_frame()
        } else {
            beacon.frame()
        };

        let message = frame.decode()?;
        let has_status =
            frame.generation() == Generation::Sgb || message.class() == BeaconClass::EltDt;
        if self.position.is_some() || self.nmea.is_some() {
            if message.position().is_none() {
                writeln!(
                    io::stderr(),
                    "warning: the position is not in this message: neither --self-test nor an \
                     FGB cancellation carries one"
                )?;
            } else if self.position.is_some() && !had_position && has_status {
                writeln!(
                    io::stderr(),
                    "warning: {} has no position of its own, so its other fields still say that \
                     there is no fix; give it one, or use --nmea",
                    name()
                )?;
            }
        }
        // A cut self-test is as the file asked, and has no other fields to find fault with.
        if message.second_field() != Some(SecondField::Missing) {
            for note in message.notes() {
                writeln!(io::stderr(), "warning: {}: {note}", name())?;
            }
        }
        writeln!(io::stdout(), "{frame}")?;
        Ok(Outcome::Done)
    }
}

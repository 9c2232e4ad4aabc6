//! `--position` and `--nmea`, which go wherever a message does.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sar406_beacon::{Beacon, BeaconClass, Generation, Position};

use super::input::{is_serial_port, read_nmea};
use crate::common::warn;

const GNSS_SELF_TEST: &str =
    "A beacon file with `mode = \"gnss-self-test\"` sends a self-test that has one";

/// Where the beacon is, if not where its message or file says.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct PositionArgs {
    /// Replace the latitude and longitude, and nothing else: 48.8,-5.2 or 48°48'N 5°12'W
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub position: Option<Position>,

    /// A GNSS receiver's log. One message takes its last valid fix; a schedule follows them all. `board run` also takes a live receiver's serial port
    #[arg(long, value_name = "FILE")]
    pub nmea: Option<PathBuf>,
}

impl PositionArgs {
    pub fn is_given(&self) -> bool {
        self.position.is_some() || self.nmea.is_some()
    }

    /// `--nmea`, if it names a serial port and not a log.
    pub fn serial_port(&self) -> Option<&Path> {
        self.nmea.as_deref().filter(|path| is_serial_port(path))
    }

    /// The beacon at the log's last fix, and then at `--position`.
    pub fn apply(&self, mut beacon: Beacon) -> anyhow::Result<Beacon> {
        if let Some(path) = &self.nmea {
            let mut last = None;
            read_nmea(path, |fix| last = Some(fix))?;
            let fix = last.with_context(|| {
                format!(
                    "{} has no valid fix in a GGA, GLL, GNS or RMC sentence",
                    path.display()
                )
            })?;
            beacon = beacon.with_fix(&fix).context("--nmea")?;
        }
        self.place(beacon)
    }

    /// The beacon at `--position`. A schedule reads `--nmea` itself.
    pub fn for_schedule(&self, beacon: Beacon) -> anyhow::Result<Beacon> {
        ensure!(
            self.position.is_none() || self.nmea.is_none(),
            "a schedule either stays at --position or follows --nmea: give one of them"
        );
        self.place(beacon)
    }

    fn place(&self, beacon: Beacon) -> anyhow::Result<Beacon> {
        let Some(position) = self.position else {
            return Ok(beacon);
        };
        let moved = beacon.with_position(position).context("--position")?;
        let has_status =
            beacon.generation() == Generation::Sgb || beacon.class() == BeaconClass::EltDt;
        if has_status && beacon.position().is_none() {
            warn(
                "the beacon has no position of its own, so its other fields still say that there \
                 is no fix; give it one, or use --nmea",
            );
        }
        Ok(moved)
    }

    /// The beacon of a file under `--self-test`, with a warning if that drops the file's position.
    pub fn in_self_test(&self, beacon: Beacon) -> Beacon {
        // One that was given here has its warning below.
        if !self.is_given() && sends_position(&beacon) {
            warn(format_args!(
                "--self-test leaves out the file's position. {GNSS_SELF_TEST}"
            ));
        }
        beacon.in_self_test()
    }

    /// Warns if the beacon, as it will be sent, leaves out the position that was given.
    pub fn warn_if_dropped(&self, beacon: &Beacon) {
        // A track is not in the beacon yet, and the schedule refuses one that it cannot carry.
        let is_placed = self.is_given() && beacon.position().is_some();
        if is_placed && !sends_position(beacon) {
            warn(format_args!(
                "the position is not in this message: neither --self-test nor an FGB \
                 cancellation carries one. {GNSS_SELF_TEST}"
            ));
        }
    }
}

fn sends_position(beacon: &Beacon) -> bool {
    let message = beacon.frame().decode();
    message.is_ok_and(|message| message.position().is_some())
}

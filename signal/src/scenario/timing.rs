//! When one of a scenario's beacons sends, and what.

use std::ops::Range;

use sar406_beacon::file::{FileError, Table};
use sar406_beacon::{Beacon, Frame, Generation};

use super::keys::{Keys, signed_seconds};
use super::life::Life;
use super::sources::Sources;
use crate::limits;
use crate::recording::link::LONGEST_BURST_S;

/// How long before the recording a beacon can have been activated. Those bursts are stepped through.
const LONGEST_LEAD_S: f64 = 3600.0;

/// Start times in seconds of the recording, in order, each with its message.
pub type Bursts = Box<dyn Iterator<Item = (f64, Frame)>>;

#[derive(Clone, Debug)]
pub struct Timing {
    /// When the beacon is activated.
    pub start_s: f64,
    /// Replaces the standard's schedule.
    period_s: Option<f64>,
    most_bursts: usize,
    life: Life,
}

impl Timing {
    pub fn read(
        table: &mut Table,
        beacon: &Beacon,
        sources: &mut Sources,
    ) -> Result<Self, FileError> {
        let longest_s = *limits::DURATION.range.end();
        // Longer than the burst at the slowest trim.
        let shortest_period_s = if beacon.generation() == Generation::Sgb {
            LONGEST_BURST_S
        } else {
            0.55
        };
        let start_s = table.read("start_s", |entry| {
            signed_seconds(entry, -LONGEST_LEAD_S..=longest_s)
        })?;
        let start_s = start_s.unwrap_or(0.0);
        let most_bursts = table.read("bursts", |entry| entry.integer(1..=u32::MAX.into()))?;
        let period_s = table.read("period_s", |entry| {
            signed_seconds(entry, shortest_period_s..=longest_s)
        })?;
        Ok(Self {
            start_s,
            period_s,
            most_bursts: most_bursts.map_or(usize::MAX, |most| most as usize),
            life: Life::read(table, beacon, start_s, period_s.is_some(), sources)?,
        })
    }

    /// `beacon` is the one that this was read for.
    pub fn bursts(&self, beacon: &Beacon, seed: u64) -> Bursts {
        let (start_s, off_s) = (self.start_s, self.life.off_s);
        let all: Bursts = match self.period_s {
            Some(period_s) => {
                let frame = beacon.frame();
                let times = (0_u32..).map(move |number| start_s + period_s * f64::from(number));
                Box::new(
                    times
                        .take_while(move |time_s| *time_s < off_s)
                        .map(move |time_s| (time_s, frame)),
                )
            }
            None => Box::new(self.life.bursts(beacon, seed)),
        };
        Box::new(
            all.skip_while(|(time_s, _)| *time_s < 0.0)
                .take(self.most_bursts),
        )
    }

    /// The part of a recording of `duration_s` within which all its bursts lie.
    pub fn span_s(&self, duration_s: f64) -> Range<f64> {
        let times_s = self.life.self_tests_s();
        let first_s = times_s.clone().fold(self.start_s, f64::min).max(0.0);
        let last_s = times_s.fold(self.life.off_s, f64::max);
        first_s..(last_s + LONGEST_BURST_S).min(duration_s).max(first_s)
    }

    /// The warning for a beacon that is never heard.
    pub fn why_silent(&self, beacon: &Beacon) -> String {
        let waits = self.period_s.is_none() && *beacon.timing().first_burst_ms.start() > 0;
        let advice =
            "; a first-generation beacon waits about 50 s after `start_s`, which may be negative";
        format!(
            "this beacon has no whole burst within the recording{}",
            if waits { advice } else { "" }
        )
    }
}

//! When one of a scenario's beacons sends, and what.

use std::ops::Range;
use std::time::Duration;

use sar406_beacon::file::{Entry, FileError, Table};
use sar406_beacon::schedule::{Event, Schedule};
use sar406_beacon::{Beacon, BeaconClass, BeaconError, Frame, Generation, Track};

use super::keys::{Keys, signed_seconds};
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
    /// When it is switched off, which may be never.
    off_s: f64,
    /// Replaces the standard's schedule.
    period_s: Option<f64>,
    most_bursts: usize,
    track: Option<Track>,
    events: Vec<(Duration, Event)>,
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
        let most_bursts = table.read("bursts", |entry| entry.integer(1..=u32::MAX.into()))?;
        let mut timing = Self {
            start_s: start_s.unwrap_or(0.0),
            off_s: f64::INFINITY,
            period_s: table.read("period_s", |entry| {
                signed_seconds(entry, shortest_period_s..=longest_s)
            })?,
            most_bursts: most_bursts.map_or(usize::MAX, |most| most as usize),
            track: None,
            events: Vec::new(),
        };

        // Each addition is tried as it is made, so that a refusal has its line.
        if let Some(entry) = table.get("track") {
            timing.track = Some(sources.track(&entry)?);
            timing.refuse_with_period(&entry)?;
            timing
                .schedule(beacon, 0)
                .map_err(|error| entry.error(error))?;
        }
        let events = [
            ("off_s", Event::Off),
            ("cancel_s", Event::Cancel),
            ("acknowledge_s", Event::Acknowledge),
        ];
        for (key, event) in events {
            let Some(entry) = table.get(key) else {
                continue;
            };
            let time_s = signed_seconds(&entry, 0.0..=longest_s)?;
            if event == Event::Off {
                timing.off_s = time_s;
            } else {
                timing.refuse_with_period(&entry)?;
            }
            timing
                .events
                .push((timing.on_schedules_clock(time_s), event));
            timing
                .schedule(beacon, 0)
                .map_err(|error| entry.error(error))?;
        }
        if let Some(entry) = table.get("self_test_s") {
            timing.refuse_with_period(&entry)?;
            for time in entry.clone().into_list() {
                let time_s = signed_seconds(&time, 0.0..=longest_s)?;
                timing
                    .events
                    .push((timing.on_schedules_clock(time_s), Event::SelfTest));
            }
            timing
                .schedule(beacon, 0)
                .map_err(|error| entry.error(error))?;
        }
        Ok(timing)
    }

    fn refuse_with_period(&self, entry: &Entry) -> Result<(), FileError> {
        match self.period_s {
            Some(_) => Err(entry.error("with `period_s` a beacon only repeats one message")),
            None => Ok(()),
        }
    }

    /// A schedule's clock cannot be negative, so it starts at an activation before the recording.
    fn lead_s(&self) -> f64 {
        (-self.start_s).max(0.0)
    }

    fn on_schedules_clock(&self, time_s: f64) -> Duration {
        Duration::from_secs_f64(time_s + self.lead_s())
    }

    fn schedule(&self, beacon: &Beacon, seed: u64) -> Result<Schedule, BeaconError> {
        let schedule = Schedule::activated_at(beacon, seed, self.on_schedules_clock(self.start_s));
        let schedule = self
            .track
            .clone()
            .into_iter()
            .try_fold(schedule, Schedule::with_track)?;
        schedule.with_events(self.events.iter().copied())
    }

    /// `beacon` is the one that this was read for.
    pub fn bursts(&self, beacon: &Beacon, seed: u64) -> Bursts {
        let Self { start_s, off_s, .. } = *self;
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
            None => {
                let schedule = self
                    .schedule(beacon, seed)
                    .expect("it was tried when it was read");
                let lead_s = self.lead_s();
                Box::new(
                    schedule.map(move |burst| (burst.start.as_secs_f64() - lead_s, burst.frame)),
                )
            }
        };
        Box::new(
            all.skip_while(|(time_s, _)| *time_s < 0.0)
                .take(self.most_bursts),
        )
    }

    /// The part of a recording of `duration_s` within which all its bursts lie.
    pub fn span_s(&self, duration_s: f64) -> Range<f64> {
        let self_tests = self
            .events
            .iter()
            .filter(|(_, event)| *event == Event::SelfTest);
        let times_s = self_tests.map(|(time, _)| time.as_secs_f64() - self.lead_s());
        let first_s = times_s.clone().fold(self.start_s, f64::min).max(0.0);
        let last_s = times_s.fold(self.off_s, f64::max);
        first_s..(last_s + LONGEST_BURST_S).min(duration_s).max(first_s)
    }

    /// The warning for a beacon that is never heard.
    pub fn why_silent(&self, beacon: &Beacon) -> String {
        let waits = self.period_s.is_none()
            && beacon.generation() == Generation::Fgb
            && beacon.class() != BeaconClass::EltDt;
        let advice =
            "; a first-generation beacon waits about 50 s after `start_s`, which may be negative";
        format!(
            "this beacon has no whole burst within the recording{}",
            if waits { advice } else { "" }
        )
    }
}

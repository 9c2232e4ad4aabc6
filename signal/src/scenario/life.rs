//! What happens to one of a scenario's beacons: its track, its events and its setup.

use std::time::Duration;

use sar406_beacon::file::{Entry, FileError, Table};
use sar406_beacon::schedule::{Input, Script, Timeline, parse_event, parse_time_of_day};
use sar406_beacon::{Beacon, Frame};

use super::keys::{Keys, signed_seconds};
use super::sources::Sources;
use crate::limits;

const DAY_S: f64 = 86_400.0;

/// Each takes one time or a list. Those of one time happen in this order.
const EVENT_KEYS: [(&str, Input); 7] = [
    ("acknowledge_s", Input::Acknowledge),
    ("crash_s", Input::Crash),
    ("switch_off_s", Input::SwitchOff),
    ("cancel_s", Input::Cancel),
    ("reactivate_s", Input::Activate),
    ("self_test_s", Input::SelfTest),
    ("off_s", Input::CutPower),
];

#[derive(Clone, Debug)]
pub struct Life {
    /// When its power is cut, which may be never.
    pub off_s: f64,
    /// The script's clock cannot be negative, so it starts at an activation before the recording.
    lead_s: f64,
    script: Script,
}

impl Life {
    /// With `has_period` the beacon follows no schedule, and can only lose its power.
    pub fn read(
        table: &mut Table,
        beacon: &Beacon,
        start_s: f64,
        has_period: bool,
        sources: &mut Sources,
    ) -> Result<Self, FileError> {
        let mut life = Self {
            off_s: f64::INFINITY,
            lead_s: (-start_s).max(0.0),
            script: Script::default(),
        };
        life.script.activation = life.on_scripts_clock(start_s);
        let refuse_with_period = |entry: &Entry| match has_period {
            true => Err(entry.error("with `period_s` a beacon only repeats one message")),
            false => Ok(()),
        };

        // Each is tried as it is added, so that a refusal has its line.
        for key in [
            "cold_start",
            "combined",
            "utc",
            "initial_questions",
            "track",
        ] {
            if let Some(entry) = table.get(key) {
                life.read_setup(key, &entry, sources)?;
                refuse_with_period(&entry)?;
                Timeline::new(beacon, &life.script, 0).map_err(|error| entry.error(error))?;
            }
        }
        if life.script.setup.cold_start
            && let Some(entry) = table.get("position")
        {
            sources.warn(
                &entry,
                "`position` is not used, since `cold_start` begins with none",
            );
        }

        let entries = life.read_events(table)?;
        let mut events = life.script.events.iter().zip(&entries);
        events.try_for_each(|((_, input), entry)| match input {
            Input::CutPower => Ok(()),
            _ => refuse_with_period(entry),
        })?;
        let timeline =
            Timeline::new(beacon, &life.script, 0).map_err(|error| match error.event {
                Some(index) => entries[index].error(error),
                None => FileError::new(table.line(), error),
            })?;
        for &(time, input, reason) in timeline.unheard() {
            let index = life
                .script
                .events
                .iter()
                .position(|&event| event == (time, input));
            let time_s = life.on_recordings_clock(time);
            if let Some(entry) = index
                .map(|index| entries[index].clone())
                .or_else(|| table.get("track"))
            {
                sources.warn(
                    &entry,
                    &format!("`{input}` at {time_s} s is not heard: {reason}"),
                );
            }
        }
        Ok(life)
    }

    fn read_setup(
        &mut self,
        key: &str,
        entry: &Entry,
        sources: &mut Sources,
    ) -> Result<(), FileError> {
        let Script {
            setup, activation, ..
        } = &mut self.script;
        match key {
            "cold_start" => setup.cold_start = entry.boolean()?,
            "combined" => setup.is_combined = entry.boolean()?,
            "utc" => {
                let at_activation = parse_time_of_day(entry.text()?)
                    .map_err(|error| FileError::new(Some(entry.line()), error))?;
                let at_zero_s = at_activation.as_secs_f64() - activation.as_secs_f64();
                setup.utc = Some(Duration::from_secs_f64(at_zero_s.rem_euclid(DAY_S)));
            }
            "initial_questions" => {
                let number = |entry: &Entry| entry.integer(1..=127).map(|number| number as u8);
                let list = entry.clone().into_list();
                setup.initial_questions = list.iter().map(number).collect::<Result<_, _>>()?;
            }
            _ => sources.follow(entry, &mut self.script)?,
        }
        Ok(())
    }

    /// Adds the events to the script, and gives the entry of each.
    fn read_events(&mut self, table: &mut Table) -> Result<Vec<Entry>, FileError> {
        let longest_s = *limits::DURATION.range.end();
        let mut events = Vec::new();
        for (key, input) in EVENT_KEYS {
            for entry in table.list(key) {
                events.push((
                    signed_seconds(&entry, 0.0 - self.lead_s..=longest_s)?,
                    input,
                    entry,
                ));
            }
        }
        for entry in table.list("events") {
            let (time, input) = parse_event(entry.text()?)
                .map_err(|error| FileError::new(Some(entry.line()), error))?;
            if time.as_secs_f64() > longest_s {
                return Err(entry.error(format_args!("its time must be at most {longest_s} s")));
            }
            events.push((time.as_secs_f64(), input, entry));
        }
        let add = |(time_s, input, entry)| {
            if input == Input::CutPower {
                self.off_s = self.off_s.min(time_s);
            }
            self.script
                .events
                .push((self.on_scripts_clock(time_s), input));
            entry
        };
        Ok(events.into_iter().map(add).collect())
    }

    fn on_scripts_clock(&self, time_s: f64) -> Duration {
        Duration::from_secs_f64(time_s + self.lead_s)
    }

    fn on_recordings_clock(&self, time: Duration) -> f64 {
        time.as_secs_f64() - self.lead_s
    }

    /// `beacon` is the one that this was read for.
    pub fn bursts(&self, beacon: &Beacon, seed: u64) -> impl Iterator<Item = (f64, Frame)> + use<> {
        let timeline = Timeline::new(beacon, &self.script, seed);
        let bursts = timeline.expect("it was tried when it was read").bursts();
        let lead_s = self.lead_s;
        bursts.map(move |burst| (burst.start.as_secs_f64() - lead_s, burst.frame))
    }

    pub fn self_tests_s(&self) -> impl Iterator<Item = f64> + Clone {
        let tests = self
            .script
            .events
            .iter()
            .filter(|(_, input)| *input == Input::SelfTest);
        tests.map(|(time, _)| self.on_recordings_clock(*time))
    }
}

//! The results of a whole recording.

use std::collections::HashMap;

use serde::Serialize;

use crate::burst::Burst;
use crate::dsp::Span;
use crate::hearing::Hearing;
pub(crate) use crate::hearing::Listened;
use crate::homer::Homer;
use crate::measurement::{Measurement, Tally, Verdict};
use crate::options::Options;
use crate::overview::Overview;
use crate::run::Run;
use crate::schedule::Schedule;

/// All that was found in a recording.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The rate at which the recording was read.
    pub sample_rate_hz: f64,
    /// Its length.
    pub duration_s: f64,
    /// Its whole bursts, in order of time.
    pub bursts: Vec<Burst>,
    /// For each beacon, in the order first heard, the results over all of its bursts.
    pub beacons: Vec<Run>,
    /// The intervals of each beacon that was heard more than once.
    pub schedules: Vec<Schedule>,
    /// The swept tones of its 121.5 MHz homers.
    pub homers: Vec<Homer>,
    /// Sentences about what could not be analysed, such as a burst that the recording cuts, and
    /// about the recording's own faults.
    pub warnings: Vec<String>,
    #[serde(skip)]
    forgotten: Forgotten,
    #[serde(skip)]
    pub(crate) options: Options,
    #[serde(skip)]
    pub(crate) overview: Overview,
}

/// What the receivers hand over at the end of a recording.
pub(crate) struct Heard {
    pub options: Options,
    pub duration_s: f64,
    pub bursts: Vec<Burst>,
    pub homers: Vec<Homer>,
    pub warnings: Vec<String>,
    /// The stretches of time that were recorded, in order.
    pub listened: Vec<Listened>,
    /// Where something was found that is not among the bursts.
    pub unread: Vec<Span>,
    pub forgotten: Forgotten,
    pub overview: Overview,
}

/// The early bursts of a long stream, which were dropped to keep memory constant.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forgotten {
    pub bursts: u64,
    pub failed: u64,
}

impl Analysis {
    pub(crate) fn new(mut heard: Heard) -> Self {
        let (bursts, options) = (&heard.bursts, &heard.options);
        let first_kept = bursts.first().filter(|_| heard.forgotten.bursts > 0);
        let hearing = Hearing {
            bursts,
            complete_from_s: first_kept.map_or(0.0, |burst| burst.start_s),
            listened: &heard.listened,
            unread: &heard.unread,
            overview: &heard.overview,
        };
        let alerts_heard = bursts
            .iter()
            .any(|burst| burst.hex_id.is_some() && !burst.self_test);
        let (mut beacons, mut schedules) = (Vec::new(), Vec::new());
        for bursts in by_beacon(bursts) {
            let schedule = Schedule::of(&bursts, &hearing, options);
            beacons.extend(Run::new(
                &bursts,
                schedule.as_ref(),
                alerts_heard,
                (&hearing, options),
            ));
            schedules.extend(schedule);
        }
        for fault in bursts.iter().flat_map(|burst| &burst.faults) {
            let sentence = fault.to_string();
            if !heard.warnings.contains(&sentence) {
                heard.warnings.push(sentence);
            }
        }
        Self {
            sample_rate_hz: heard.options.sample_rate_hz,
            duration_s: heard.duration_s,
            bursts: heard.bursts,
            beacons,
            schedules,
            homers: heard.homers,
            warnings: heard.warnings,
            forgotten: heard.forgotten,
            options: heard.options,
            overview: heard.overview,
        }
    }

    /// Whether there is a burst or a homer, every burst was decoded, and no measurement fails.
    pub fn passes(&self) -> bool {
        self.verdict() != Verdict::Fail
    }

    /// A fail unless it [passes](Self::passes), and a pass only if most rows were measured.
    pub fn verdict(&self) -> Verdict {
        let are_decoded = self.bursts.iter().all(|burst| burst.frame.is_some());
        match !self.is_empty() && are_decoded && self.forgotten.failed == 0 {
            true => Tally::of(self.rows()).verdict(),
            false => Verdict::Fail,
        }
    }

    /// Whether neither a burst nor a homer was found.
    pub fn is_empty(&self) -> bool {
        self.bursts.is_empty() && self.homers.is_empty()
    }

    /// The names of the measurements that fail, each once.
    pub fn failures(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for row in self.rows().filter(|row| row.verdict == Verdict::Fail) {
            if !names.contains(&row.name) {
                names.push(row.name);
            }
        }
        names
    }

    /// The schedule of one of the [`beacons`](Self::beacons), if its bursts showed any.
    pub fn schedule_of(&self, run: &Run) -> Option<&Schedule> {
        self.schedules
            .iter()
            .find(|schedule| schedule.hex_id == run.hex_id)
    }

    fn rows(&self) -> impl Iterator<Item = &Measurement> {
        (self.bursts.iter().flat_map(|burst| &burst.measurements))
            .chain(self.beacons.iter().flat_map(|run| &run.measurements))
            .chain(self.schedules.iter().flat_map(Schedule::rows))
            .chain(self.homers.iter().flat_map(|homer| &homer.measurements))
    }

    /// One sentence that counts the bursts and the verdicts.
    pub fn summary(&self) -> String {
        if self.is_empty() {
            return "No burst found.".into();
        }
        let Tally {
            pass,
            fail,
            unmeasurable,
        } = Tally::of(self.rows());
        let bursts = match self.bursts.len() {
            1 => "1 burst".into(),
            count => format!("{count} bursts"),
        };
        let undecoded = match self
            .bursts
            .iter()
            .filter(|burst| burst.frame.is_none())
            .count()
        {
            0 => String::new(),
            count => format!(", {count} not decoded"),
        };
        let homers = match self.homers.len() {
            0 => String::new(),
            1 => ", 1 homer".into(),
            count => format!(", {count} homers"),
        };
        let earlier = match self.forgotten {
            Forgotten { bursts: 0, .. } => String::new(),
            Forgotten { bursts, failed } => {
                format!(" Before these came {bursts} more, of which {failed} did not pass.")
            }
        };
        format!(
            "{bursts}{undecoded}{homers}. Measurements: {pass} pass, {fail} fail, {unmeasurable} unmeasurable.{earlier}"
        )
    }
}

/// The bursts of each beacon, in the order in which the beacons were first heard.
fn by_beacon(bursts: &[Burst]) -> Vec<Vec<&Burst>> {
    let (mut beacons, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for burst in bursts.iter().filter(|burst| burst.hex_id.is_some()) {
        let place = *places.entry(burst.hex_id).or_insert(beacons.len());
        beacons.resize(beacons.len().max(place + 1), Vec::new());
        beacons[place].push(burst);
    }
    beacons
}

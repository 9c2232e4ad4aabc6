//! The results of a whole recording.

use serde::Serialize;

use crate::burst::Burst;
use crate::dsp::Span;
use crate::options::Options;
use crate::schedule::Schedule;
use crate::watch::Overview;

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
    /// The intervals of each beacon that was heard more than once.
    pub schedules: Vec<Schedule>,
    /// Sentences about what could not be analysed, such as a burst that the recording cuts.
    pub warnings: Vec<String>,
    #[serde(skip)]
    forgotten: Forgotten,
}

/// What the receivers hand over at the end of a recording.
#[allow(dead_code)]
pub(crate) struct Heard {
    pub options: Options,
    pub duration_s: f64,
    pub bursts: Vec<Burst>,
    pub warnings: Vec<String>,
    /// The stretches of time that were recorded, in order.
    pub listened: Vec<Listened>,
    /// Where something was found that is not among the bursts.
    pub unread: Vec<Span>,
    pub forgotten: Forgotten,
    pub overview: Overview,
}

/// One capture, on the recording's axis of time.
#[allow(dead_code)]
pub(crate) struct Listened {
    pub span: Span,
    /// How far its start may be off. Infinite after a break of unknown length.
    pub time_error_s: f64,
}

/// The early bursts of a long stream, which were dropped to keep memory constant.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forgotten {
    pub bursts: u64,
    pub failed: u64,
}

impl Analysis {
    pub(crate) fn new(heard: Heard) -> Self {
        Self {
            sample_rate_hz: heard.options.sample_rate_hz,
            duration_s: heard.duration_s,
            schedules: Schedule::of_each_beacon(&heard.bursts),
            bursts: heard.bursts,
            warnings: heard.warnings,
            forgotten: heard.forgotten,
        }
    }

    /// Whether there is a burst, every burst was decoded, and no measurement fails.
    pub fn passes(&self) -> bool {
        !self.bursts.is_empty()
            && self.forgotten.failed == 0
            && self.bursts.iter().all(Burst::passes)
            && self.schedules.iter().all(Schedule::passes)
    }

    /// One sentence that counts the bursts and the verdicts.
    pub fn summary(&self) -> String {
        use crate::Verdict::{Fail, Pass, Unmeasurable};

        if self.bursts.is_empty() {
            return "No burst found.".into();
        }
        let stages = self.schedules.iter().flat_map(|schedule| &schedule.stages);
        let rows = (self.bursts.iter().flat_map(|burst| &burst.measurements))
            .chain(stages.flat_map(|stage| &stage.measurements));
        let [pass, fail, unmeasurable] = [Pass, Fail, Unmeasurable]
            .map(|verdict| rows.clone().filter(|row| row.verdict == verdict).count());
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
        let earlier = match self.forgotten {
            Forgotten { bursts: 0, .. } => String::new(),
            Forgotten { bursts, failed } => {
                format!(" Before these came {bursts} more, of which {failed} did not pass.")
            }
        };
        format!(
            "{bursts}{undecoded}. Measurements: {pass} pass, {fail} fail, {unmeasurable} unmeasurable.{earlier}"
        )
    }
}

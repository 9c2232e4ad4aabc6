//! The score itself.

use std::collections::BTreeSet;

use sar406_beacon::Generation;
use serde::Serialize;

use super::heard::{Heard, Report};
use super::key::Key;
use super::labels::{Labels, Sent};
use super::matching::{Fate, Times, pair};
use crate::files::truth::generation_key;

/// The share of bursts that a receiver hears at its threshold, and at every level above.
const THRESHOLD_SHARE: f64 = 0.9;

/// How a receiver did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Whether there is no wrong decode, and no miss that fails.
    pub passed: bool,
    /// How many bursts the recording holds.
    pub sent: usize,
    /// How many of them were reported rightly.
    pub heard: usize,
    /// How many reports were of a message that was never sent.
    pub wrong: usize,
    /// How many were of a burst that had been reported already. They fail nothing.
    pub repeats: usize,
    /// How many had a message that was sent, but not near their time. They are not heard.
    pub mistimed: usize,
    /// What was made of the reports' times.
    pub times: Times,
    /// One for each generation that was sent.
    pub generations: Vec<Curve>,
    /// The bursts that were not heard, in order of time.
    pub missed: Vec<Missed>,
    /// The wrong reports, in the receiver's order.
    pub wrong_decodes: Vec<WrongDecode>,
}

/// The share heard of one generation, against C/N0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// `sgb` or `fgb`.
    pub generation: &'static str,
    /// The lowest C/N0 at which, and at every level above which, 90 % or more were heard.
    pub threshold_dbhz: Option<f64>,
    /// From the strongest to the weakest.
    pub levels: Vec<Level>,
}

/// The bursts of one generation at one C/N0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// To a tenth of a decibel, or `None` without noise.
    pub cn0_dbhz: Option<f64>,
    /// How many were sent, less the damaged ones that were not heard.
    pub sent: usize,
    /// How many were heard.
    pub heard: usize,
    /// The one divided by the other.
    pub share: f64,
}

/// A burst that was not heard.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Missed {
    /// `sgb` or `fgb`.
    pub generation: &'static str,
    /// From the recording's first sample.
    pub start_s: f64,
    /// Its C/N0, if there is noise.
    pub cn0_dbhz: Option<f64>,
    /// Its message.
    pub hex: String,
    /// It was sent with dropped samples, a flipped sync bit, or more flips than BCH corrects.
    pub damaged: bool,
    /// Whether it fails the receiver, being neither damaged nor too weak to count.
    pub fails: bool,
}

/// A report of a message that was never sent.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WrongDecode {
    /// The line that holds it, or on which its JSON value starts.
    pub line: usize,
    /// The message, in its full form.
    pub hex: String,
    /// A phrase on how it is wrong.
    pub reason: &'static str,
}

impl Score {
    /// With `above_dbhz`, only a miss at a higher C/N0 than that fails.
    pub fn new(labels: &Labels, heard: &Heard, above_dbhz: Option<f64>) -> Self {
        let (bursts, reports) = (&labels.bursts, &heard.reports);
        let (fates, times) = pair(bursts, reports);
        let mut outcomes: Vec<_> = bursts.iter().map(|burst| (burst, false)).collect();
        for fate in &fates {
            if let Fate::Heard(burst) = fate {
                outcomes[*burst].1 = true;
            }
        }
        let unheard = outcomes.iter().filter(|(_, is_heard)| !is_heard);
        let missed: Vec<_> = unheard
            .map(|(burst, _)| Missed::new(burst, above_dbhz))
            .collect();

        let sent_keys = bursts.iter().flat_map(|burst| &burst.keys).collect();
        let wrong = reports
            .iter()
            .zip(&fates)
            .filter(|(_, fate)| **fate == Fate::Wrong);
        let wrong: Vec<_> = wrong
            .map(|(report, _)| WrongDecode::new(report, &sent_keys))
            .collect();

        let count = |wanted| fates.iter().filter(|fate| **fate == wanted).count();
        let curves = [Generation::Sgb, Generation::Fgb].map(|g| Curve::new(g, &outcomes));
        Self {
            passed: wrong.is_empty() && !missed.iter().any(|miss| miss.fails),
            sent: bursts.len(),
            heard: bursts.len() - missed.len(),
            wrong: wrong.len(),
            repeats: count(Fate::Repeat),
            mistimed: count(Fate::Mistimed),
            times,
            generations: curves
                .into_iter()
                .filter(|c| !c.levels.is_empty())
                .collect(),
            missed,
            wrong_decodes: wrong,
        }
    }
}

impl Curve {
    fn new(generation: Generation, outcomes: &[(&Sent, bool)]) -> Self {
        let rounded = |dbhz: f64| (10.0 * dbhz).round() / 10.0;
        let mut points: Vec<_> = outcomes
            .iter()
            .filter(|(burst, _)| burst.frame.generation() == generation)
            .filter(|(burst, is_heard)| burst.is_sound || *is_heard)
            .map(|(burst, is_heard)| (burst.cn0_dbhz.map_or(f64::INFINITY, rounded), *is_heard))
            .collect();
        points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let levels = points.chunk_by(|a, b| a.0 == b.0).map(|points| {
            let heard = points.iter().filter(|(_, is_heard)| *is_heard).count();
            Level {
                cn0_dbhz: Some(points[0].0).filter(|dbhz| dbhz.is_finite()),
                sent: points.len(),
                heard,
                share: heard as f64 / points.len() as f64,
            }
        });
        let levels: Vec<_> = levels.collect();
        let good = levels
            .iter()
            .take_while(|level| level.share >= THRESHOLD_SHARE);
        Self {
            generation: generation_key(generation),
            threshold_dbhz: good.last().and_then(|level| level.cn0_dbhz),
            levels,
        }
    }
}

impl Missed {
    fn new(burst: &Sent, above_dbhz: Option<f64>) -> Self {
        let limit = burst.cn0_dbhz.zip(above_dbhz);
        Self {
            generation: generation_key(burst.frame.generation()),
            start_s: burst.start_s,
            cn0_dbhz: burst.cn0_dbhz,
            hex: burst.frame.to_string(),
            damaged: !burst.is_sound,
            fails: burst.is_sound && limit.is_none_or(|(cn0, above)| cn0 > above),
        }
    }
}

impl WrongDecode {
    fn new(report: &Report, sent: &BTreeSet<&Key>) -> Self {
        let is_sent = |keys: Vec<Key>| keys.iter().any(|key| sent.contains(key));
        let frame = &report.frame;
        let reason = if is_sent(Key::offered(frame, None)) {
            if frame.is_self_test() {
                "it is reported as a self-test, and was not sent as one"
            } else {
                "it was sent as a self-test, and is not reported as one"
            }
        } else if is_sent(Key::offered(&frame.correct().frame(), None)) {
            "it has wrong bits that BCH would have corrected"
        } else if frame.has_valid_parity() {
            "it passes BCH, and was never sent"
        } else {
            "it fails BCH, and was never sent"
        };
        Self {
            line: report.line,
            hex: frame.to_string(),
            reason,
        }
    }
}

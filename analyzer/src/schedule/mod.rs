//! The intervals between one beacon's bursts, against its schedule.

mod heard;
mod passages;
mod rules;
mod runs;
mod sequence;

use std::fmt;

use sar406_beacon::{BeaconType, Generation, HexId};
use serde::Serialize;

use self::heard::Heard;
use self::passages::Interval;
use self::rules::{Rule, Spread};
use self::runs::{Run, Sorted};
use crate::burst::{Burst, displayed, lower_case};
use crate::dsp::{deviation, mean};
use crate::estimate::Estimate;
use crate::hearing::Hearing;
use crate::measurement::{Limit, Measurement, Requirement, Verdict, by_key};
use crate::options::Options;

const COARSE_TIMES: &str = "the times of the recording's captures are too coarse";

/// The intervals of one beacon. Self-tests and the system's own beacons keep to no schedule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// The beacon.
    #[serde(serialize_with = "displayed")]
    pub hex_id: HexId,
    /// The standard that it follows.
    #[serde(serialize_with = "lower_case")]
    pub generation: Generation,
    /// How many of its bursts were heard.
    pub bursts: usize,
    /// How many intervals were left out because missing bursts, or a pause, would explain them.
    pub gaps: usize,
    /// The stages of its schedule that were heard.
    pub stages: Vec<Stage>,
    /// What is judged across the stages: missing bursts, rotating fields and cancellations.
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
}

/// The intervals in one stage of a schedule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// The stage's nominal interval, such as `30 s`, or its purpose.
    pub name: &'static str,
    /// From the start of a burst to the start of the next.
    pub intervals_s: Vec<f64>,
    /// Their statistics.
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
}

impl Schedule {
    /// The schedule of one beacon's bursts, if it has one and they show anything of it.
    pub(crate) fn of(bursts: &[&Burst], hearing: &Hearing, options: &Options) -> Option<Self> {
        let alerts: Vec<_> = bursts
            .iter()
            .copied()
            .filter(|burst| !burst.self_test)
            .collect();
        let heard = Heard::list(&alerts, hearing, options);
        let message = heard.first()?.message;
        let shows_any = heard.len() > 1 || message.is_cancellation();
        (shows_any && message.beacon_type() != Some(BeaconType::System))
            .then(|| Self::new(&heard, options.is_lab_run))
    }

    fn new(heard: &[Heard], is_one_activation: bool) -> Self {
        let passages = passages::cut(heard);
        let sort = |passage| Sorted::new(passage, is_one_activation);
        let sorted: Vec<_> = passages.iter().filter_map(sort).collect();
        let runs: Vec<_> = sorted.iter().flat_map(|sorted| &sorted.runs).collect();
        let mut stages = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let is_alike = |other: &&Run| other.rule == run.rule;
            if !runs[..index].iter().any(is_alike) {
                let alike: Vec<_> = runs.iter().copied().filter(is_alike).collect();
                stages.push(Stage::new(run.rule, &alike));
            }
        }

        let hex_id = heard[0].message.hex_id();
        let none = |names, count: fn(&Sorted) -> Estimate, doubt| {
            let count = sorted
                .iter()
                .map(count)
                .fold(Estimate::exact(0.0), Estimate::sum);
            let clause = rules::clause(hex_id.generation());
            Requirement::new(names, ("", 0), Limit::at_most(0.0), clause).judge_or(Ok(count), doubt)
        };
        let missing = (heard.len() > 1).then(|| {
            let doubt = "they may have gone unheard, or the beacon may have been switched off";
            let mut row = none(
                ("missing_bursts", "Missing bursts"),
                |sorted| sorted.missing,
                doubt,
            );
            row.detail = (row.verdict == Verdict::Fail)
                .then(|| "bursts so strong would have been heard".into());
            row
        });
        let changes = runs.iter().any(|run| run.before.is_some()).then(|| {
            let names = ("wrong_stage_changes", "Stages out of order");
            none(
                names,
                |sorted| sorted.wrong_changes,
                "bursts may have gone unheard",
            )
        });
        let rows = [
            missing,
            changes,
            sequence::wrong_fields(heard),
            sequence::cancellations(heard),
        ];
        Self {
            hex_id,
            generation: hex_id.generation(),
            bursts: heard.len(),
            gaps: sorted.iter().map(|sorted| sorted.gaps).sum(),
            stages,
            measurements: rows.into_iter().flatten().collect(),
        }
    }

    /// Whether no measurement fails.
    pub fn passes(&self) -> bool {
        self.rows().all(|row| row.verdict != Verdict::Fail)
    }

    /// Its own measurements, and those of its stages.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Measurement> {
        let stages = self.stages.iter().flat_map(|stage| &stage.measurements);
        self.measurements.iter().chain(stages)
    }
}

impl Stage {
    fn new(rule: &Rule, runs: &[&Run]) -> Self {
        let intervals = runs.iter().flat_map(|run| &run.intervals);
        // The shortest is the longest with the sign turned.
        let extreme = |names, sign: f64| {
            let lengths = intervals
                .clone()
                .map(|interval| interval.estimate().times(sign));
            let extreme = lengths
                .reduce(Estimate::max)
                .map(|length| length.times(sign));
            let window = Limit::between(rule.min_s, rule.max_s);
            Some(
                Requirement::new(names, ("s", 2), window, rule.clause)
                    .judge_or(Ok(extreme?), COARSE_TIMES),
            )
        };
        let extremes = [
            extreme(("shortest_s", "Shortest interval"), -1.0),
            extreme(("longest_s", "Longest interval"), 1.0),
        ];
        let mut measurements: Vec<_> = extremes.into_iter().flatten().collect();
        if let Some(intervals) = rule.intervals {
            measurements.extend(judge_count(intervals, rule.clause, runs));
        }
        if let Some(spread) = &rule.spread {
            measurements.extend(judge_spread(spread, runs));
        }
        Self {
            name: rule.name,
            intervals_s: intervals.map(|interval| interval.length_s).collect(),
            measurements,
        }
    }
}

/// The length of a run that fails or else of the longest. Only a whole run can be too short.
fn judge_count(intervals: usize, clause: &'static str, runs: &[&Run]) -> Option<Measurement> {
    let row = |run: &&Run| {
        let limit = match run.is_whole() {
            true => Limit::between(intervals as f64, intervals as f64),
            false => Limit::at_most(intervals as f64),
        };
        let names = ("successive_intervals", "Successive intervals");
        let row = Requirement::new(names, ("", 0), limit, clause)
            .judge_or(Ok(run.count(intervals)), "bursts may have gone unheard");
        (run.intervals.len(), row)
    };
    let rows = runs.iter().map(row);
    let worst = rows.max_by_key(|(count, row)| (row.verdict == Verdict::Fail, *count));
    worst.map(|(_, row)| row)
}

/// The statistics of the run that the standard means or, where that is unknown, of the best one.
fn judge_spread(spread: &Spread, runs: &[&Run]) -> Vec<Measurement> {
    type Statistic = fn(&[f64]) -> f64;
    let statistics: [(_, _, Statistic); 4] = [
        (
            ("run_shortest_s", "Shortest of a run"),
            Some(spread.shortest_s),
            shortest,
        ),
        (
            ("run_longest_s", "Longest of a run"),
            Some(spread.longest_s),
            longest,
        ),
        (
            ("run_deviation_s", "Deviation of a run"),
            Some(spread.deviation_s),
            deviation,
        ),
        (("run_mean_s", "Mean of a run"), spread.mean_s, |values| {
            mean(values.iter().copied())
        }),
    ];
    let judge = |intervals: Option<&[Interval]>| -> Vec<Measurement> {
        let of =
            |figure: fn(&Interval) -> f64| Some(intervals?.iter().map(figure).collect::<Vec<_>>());
        let lengths_s = of(|interval| interval.length_s);
        // No statistic moves by more than the intervals do.
        let error_s = of(|interval| interval.error_s).map_or(0.0, |errors_s| longest(&errors_s));
        let row = |&(names, limit, statistic): &(_, Option<Limit>, Statistic)| {
            let reading = lengths_s
                .as_ref()
                .map(|values| Estimate::exact(statistic(values)).widened(error_s));
            Some(
                Requirement::new(names, ("s", 2), limit?, spread.clause)
                    .judge_or(reading.ok_or("too few successive intervals"), COARSE_TIMES),
            )
        };
        statistics.iter().filter_map(row).collect()
    };
    let is_meant = |run: &&&Run| {
        spread.from_first && run.before.is_some() && run.intervals.len() >= spread.intervals
    };
    if let Some(run) = runs.iter().find(is_meant) {
        return judge(Some(&run.intervals[..spread.intervals]));
    }
    let windows = runs
        .iter()
        .flat_map(|run| run.intervals.windows(spread.intervals));
    let failures = |rows: &Vec<Measurement>| {
        rows.iter()
            .filter(|row| row.verdict == Verdict::Fail)
            .count()
    };
    let mut rows = windows
        .map(|window| judge(Some(window)))
        .min_by_key(failures)
        .unwrap_or_else(|| judge(None));
    for row in rows
        .iter_mut()
        .filter(|row| spread.from_first && row.verdict == Verdict::Fail)
    {
        row.withhold("the start of the stage was not heard");
    }
    rows
}

fn shortest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

fn longest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} bursts", self.bursts, self.generation)?;
        match self.gaps {
            0 => Ok(()),
            gaps => write!(f, "; intervals left out as gaps: {gaps}"),
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mean_s = mean(self.intervals_s.iter().copied());
        match self.intervals_s.len() {
            1 => write!(f, "Stage \"{}\": 1 interval", self.name),
            count => write!(
                f,
                "Stage \"{}\": {count} intervals, mean {mean_s:.2} s, deviation {:.2} s",
                self.name,
                deviation(&self.intervals_s),
            ),
        }
    }
}

#[cfg(test)]
mod tests;

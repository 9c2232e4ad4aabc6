//! The intervals between one beacon's bursts, against its schedule.

mod rules;
mod runs;

use std::collections::HashMap;
use std::fmt;

use sar406_beacon::{BeaconType, Generation, HexId};
use serde::{Serialize, Serializer};

use self::rules::{Rule, Spread};
use self::runs::{Heard, Run};
use crate::burst::{Burst, lower_case};
use crate::dsp::mean;
use crate::estimate::Estimate;
use crate::measurement::{Limit, Measurement, Requirement, Verdict, by_key};

/// The intervals of one beacon. Self-tests and the system's own beacons keep to no schedule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// The beacon.
    #[serde(serialize_with = "as_text")]
    pub hex_id: HexId,
    /// The standard that it follows.
    #[serde(serialize_with = "lower_case")]
    pub generation: Generation,
    /// How many of its bursts were heard.
    pub bursts: usize,
    /// How many intervals were left out because missed bursts would explain them.
    pub gaps: usize,
    /// The stages of its schedule that were heard.
    pub stages: Vec<Stage>,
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
    pub(crate) fn of_each_beacon(bursts: &[Burst]) -> Vec<Self> {
        let mut beacons: Vec<Vec<Heard>> = Vec::new();
        let mut places = HashMap::new();
        for burst in bursts.iter().filter(|burst| !burst.self_test) {
            if let Some(message) = burst
                .message()
                .filter(|message| message.beacon_type() != Some(BeaconType::System))
            {
                let place = *places.entry(message.hex_id()).or_insert(beacons.len());
                beacons.resize(beacons.len().max(place + 1), Vec::new());
                beacons[place].push((burst.start_s, message));
            }
        }
        beacons
            .iter()
            .filter(|heard| heard.len() > 1)
            .map(|heard| Self::new(heard))
            .collect()
    }

    fn new(heard: &[Heard]) -> Self {
        let (runs, gaps) = runs::sort(heard);
        let mut stages: Vec<Stage> = Vec::new();
        for run in &runs {
            if stages.iter().all(|stage| stage.name != run.rule.name) {
                let alike: Vec<_> = runs.iter().filter(|other| other.rule == run.rule).collect();
                stages.push(Stage::new(run.rule, &alike));
            }
        }
        let hex_id = heard[0].1.hex_id();
        Self {
            hex_id,
            generation: hex_id.generation(),
            bursts: heard.len(),
            gaps,
            stages,
        }
    }

    /// Whether no measurement fails.
    pub fn passes(&self) -> bool {
        let mut rows = self.stages.iter().flat_map(|stage| &stage.measurements);
        rows.all(|row| row.verdict != Verdict::Fail)
    }
}

impl Stage {
    fn new(rule: &Rule, runs: &[&Run]) -> Self {
        let intervals_s: Vec<_> = runs
            .iter()
            .flat_map(|run| run.intervals_s.clone())
            .collect();
        let row = |names, unit, limit, value| {
            Requirement::new(names, unit, limit, rule.clause).judge(Ok(Estimate::exact(value)))
        };
        let window = Limit::between(rule.min_s, rule.max_s);
        let mut measurements = vec![
            row(
                ("shortest_s", "Shortest interval"),
                ("s", 2),
                window,
                shortest(&intervals_s),
            ),
            row(
                ("longest_s", "Longest interval"),
                ("s", 2),
                window,
                longest(&intervals_s),
            ),
        ];
        if let Some(intervals) = rule.intervals {
            measurements.extend(judge_count(intervals, rule.clause, runs));
        }
        if let Some(spread) = &rule.spread {
            measurements.extend(judge_spread(spread, runs));
        }
        Self {
            name: rule.name,
            intervals_s,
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
        let row = Requirement::new(names, ("", 0), limit, clause).judge(Ok(run.count(intervals)));
        (run.intervals_s.len(), row)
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
    let judge = |intervals_s: Option<&[f64]>| -> Vec<Measurement> {
        let row = |&(names, limit, statistic): &(_, Option<Limit>, Statistic)| {
            let reading = intervals_s.map(|values| Estimate::exact(statistic(values)));
            Some(
                Requirement::new(names, ("s", 2), limit?, spread.clause)
                    .judge(reading.ok_or("too few successive intervals")),
            )
        };
        statistics.iter().filter_map(row).collect()
    };
    let is_meant = |run: &&&Run| {
        spread.from_first && run.before.is_some() && run.intervals_s.len() >= spread.intervals
    };
    if let Some(run) = runs.iter().find(is_meant) {
        return judge(Some(&run.intervals_s[..spread.intervals]));
    }
    let windows = runs
        .iter()
        .flat_map(|run| run.intervals_s.windows(spread.intervals));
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

/// The standard deviation of a sample.
fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}

fn as_text<S: Serializer>(hex_id: &HexId, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(hex_id)
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} bursts", self.bursts, self.generation)?;
        match self.gaps {
            0 => Ok(()),
            gaps => write!(
                f,
                "; intervals left out because missed bursts would explain them: {gaps}"
            ),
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

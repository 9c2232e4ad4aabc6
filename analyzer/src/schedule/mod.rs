//! The intervals between one beacon's bursts, against its schedule.
//!
//! A recording may begin anywhere in a schedule and may miss bursts. So each interval is given to
//! the stage that it is nearest, and one that missed bursts would explain is only counted.

mod rules;

use std::collections::HashMap;
use std::fmt;

use sar406_beacon::{BeaconType, Generation, HexId, Message};
use serde::{Serialize, Serializer};

use self::rules::{Rule, Spread};
use crate::burst::{Burst, lower_case};
use crate::dsp::mean;
use crate::estimate::Estimate;
use crate::measurement::{Limit, Measurement, Requirement, Verdict, by_key};

/// Intervals are rounded to 10 ms, so that one sent exactly on a limit is on it.
const STEPS_PER_S: f64 = 100.0;
/// The rotating field of two-way communication (T.018 Table 3.7).
const TWO_WAY_FIELD: u8 = 4;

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

/// A burst's start and its message.
type Heard<'a> = (f64, &'a Message);

/// Successive intervals of one stage.
struct Run {
    rule: &'static Rule,
    intervals_s: Vec<f64>,
    /// Whether the interval before it was heard, and was of another stage.
    is_from_first: bool,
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
        let (runs, gaps) = runs(&intervals(heard));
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

/// An interval and the stages that it may belong to; `None` where the standard sets no interval.
type Interval = Option<(f64, &'static [Rule])>;

fn intervals(heard: &[Heard]) -> Vec<Interval> {
    let (first_s, first) = heard[0];
    let generation = first.frame().generation();
    let is_two_way = heard
        .iter()
        .any(|(_, message)| message.rotating_field() == Some(TWO_WAY_FIELD));
    let alert = rules::alert(generation, first.class(), is_two_way);
    let (mut regular, mut operator) = (Vec::new(), Vec::new());
    let mut last = (first_s, first);
    for &(start_s, message) in &heard[1..] {
        let interval_s = ((start_s - last.0) * STEPS_PER_S).round() / STEPS_PER_S;
        if message.carries_operator() {
            operator.extend([None, Some((interval_s, rules::OPERATOR))]);
            // In the random stage it is an extra burst, and the next interval spans it.
            if (rules::OPERATOR[1].min_s..=rules::OPERATOR[1].max_s).contains(&interval_s) {
                continue;
            }
        }
        regular.push(
            match (last.1.is_cancellation(), message.is_cancellation()) {
                _ if last.1.carries_operator() || message.carries_operator() => None,
                (false, false) => Some((interval_s, alert)),
                (true, true) => Some((interval_s, rules::cancellation(generation))),
                _ => None,
            },
        );
        last = (start_s, message);
    }
    regular.extend(operator);
    regular
}

/// Sorts intervals into runs, and counts those that are gaps.
fn runs(intervals: &[Interval]) -> (Vec<Run>, usize) {
    let (mut runs, mut gaps) = (Vec::<Run>::new(), 0);
    let mut follows = false;
    for (index, interval) in intervals.iter().enumerate() {
        let around = &intervals[index.saturating_sub(1)..(index + 2).min(intervals.len())];
        let shortest_s = around
            .iter()
            .flatten()
            .map(|interval| interval.0)
            .fold(f64::INFINITY, f64::min);
        let placed = interval.and_then(|(interval_s, rules)| {
            Some((interval_s, stage_of(interval_s, shortest_s, rules)?))
        });
        gaps += usize::from(interval.is_some() && placed.is_none());
        match (placed, runs.last_mut()) {
            (Some((interval_s, rule)), Some(run)) if follows && run.rule == rule => {
                run.intervals_s.push(interval_s)
            }
            (Some((interval_s, rule)), _) => runs.push(Run {
                rule,
                intervals_s: vec![interval_s],
                is_from_first: follows,
            }),
            (None, _) => {}
        }
        follows = placed.is_some();
    }
    (runs, gaps)
}

/// The stage that an interval belongs to, or `None` if missed bursts would explain it.
fn stage_of(
    interval_s: f64,
    shortest_nearby_s: f64,
    rules: &'static [Rule],
) -> Option<&'static Rule> {
    let nearest = |interval_s: f64| {
        let distance = |rule: &Rule| {
            (interval_s / interval_s.clamp(rule.min_s, rule.max_s))
                .ln()
                .abs()
        };
        rules
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let spans = |rule: &Rule, count: usize| {
        (count as f64 * rule.min_s..=count as f64 * rule.max_s + 1e-9).contains(&interval_s)
    };
    let rule = nearest(interval_s)?;
    let is_gap = interval_s >= 2.0 * nearest(shortest_nearby_s)?.min_s
        || rules
            .iter()
            .any(|rule| (2..=4).any(|count| spans(rule, count)));
    (spans(rule, 1) || !is_gap).then_some(rule)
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
        if let Some(most) = rule.most {
            let count = runs
                .iter()
                .map(|run| run.intervals_s.len())
                .max()
                .unwrap_or(0);
            measurements.push(row(
                ("successive_intervals", "Successive intervals"),
                ("", 0),
                Limit::at_most(most as f64),
                count as f64,
            ));
        }
        if let Some(spread) = &rule.spread {
            measurements.extend(judge_spread(spread, rule.clause, runs));
        }
        Self {
            name: rule.name,
            intervals_s,
            measurements,
        }
    }
}

/// The statistics of the run that the standard means or, where that is unknown, of the best one.
fn judge_spread(spread: &Spread, clause: &'static str, runs: &[&Run]) -> Vec<Measurement> {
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
                Requirement::new(names, ("s", 2), limit?, clause)
                    .judge(reading.ok_or("too few successive intervals")),
            )
        };
        statistics.iter().filter_map(row).collect()
    };
    let is_meant = |run: &&&Run| {
        spread.from_first && run.is_from_first && run.intervals_s.len() >= spread.intervals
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

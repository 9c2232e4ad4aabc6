//! Sorts the intervals of a passage into the stages of its schedule.
//!
//! A recording may begin anywhere in a schedule and may miss bursts. So each interval is given to
//! the stage that it is nearest, and one that missing bursts would explain is a gap.

use super::passages::{Interval, Passage};
use super::rules::{AUTOMATIC_ELT, Rule};
use crate::estimate::Estimate;

/// A beacon with one stage shows no restart. A lone interval that is this many times its longest
/// is taken for one in which it was switched off and on, and not for a clock that is wrong.
const PAUSE_RATIO: f64 = 1.15;

/// Successive intervals of one stage.
pub struct Run {
    pub rule: &'static Rule,
    pub intervals: Vec<Interval>,
    /// The stage of the interval just before it, if that was heard.
    pub before: Option<&'static Rule>,
    /// Whether no part of the stage came before it.
    is_from_start: bool,
    /// The first interval of the slower stage that it leads to, if two or more of those were heard.
    after: Option<Interval>,
}

pub struct Sorted {
    pub runs: Vec<Run>,
    pub gaps: usize,
    /// How many bursts the beacon left out in the gaps.
    pub missing: Estimate,
    /// How many times a stage led to one that does not come next.
    pub wrong_changes: Estimate,
}

impl Run {
    /// Whether both of its ends were heard.
    pub fn is_whole(&self) -> bool {
        self.is_from_start && self.after.is_some()
    }

    /// Its length. Where that is not as `expected`, bursts missed at either end may be why.
    pub fn count(&self, expected: usize) -> Estimate {
        let heard = self.intervals.len();
        let hidden = |rule: &Rule, interval: Interval| {
            rule.in_gap(interval.length_s)
                .last()
                .filter(|_| !interval.is_watched)
        };
        let mut count = Estimate::exact(heard as f64);
        if heard > expected
            && self
                .before
                .is_some_and(|rule| hidden(rule, self.intervals[0]).is_some())
        {
            count.low -= 1.0;
        }
        if heard < expected
            && let Some(after) = self.after
        {
            count.high = expected.min(heard + hidden(self.rule, after).unwrap_or(0)) as f64;
        }
        count
    }

    fn faults(&self) -> usize {
        let is_outside = |interval: &&Interval| !self.rule.spans(1, interval.length_s);
        let is_miscounted = |&expected: &usize| {
            let count = self.count(expected);
            count.low > expected as f64 || (self.is_whole() && count.high < expected as f64)
        };
        self.intervals.iter().filter(is_outside).count()
            + self.rule.intervals.filter(is_miscounted).iter().count()
    }
}

impl Sorted {
    /// By the schedule that fits the passage best. `is_one_activation` rules out switching off.
    pub fn new(passage: &Passage, is_one_activation: bool) -> Option<Self> {
        let schedules = passage.schedules.iter();
        let sorted = schedules.map(|rules| Self::by(rules, passage, is_one_activation));
        sorted.min_by_key(|sorted| {
            let faults: usize = sorted.runs.iter().map(Run::faults).sum();
            faults + sorted.gaps + sorted.wrong_changes.value as usize
        })
    }

    fn by(rules: &'static [Rule], passage: &Passage, is_one_activation: bool) -> Self {
        let intervals = &passage.intervals;
        let stage_at = |index| stage_of(intervals, index, rules, is_one_activation);
        let stages: Vec<_> = (0..intervals.len()).map(stage_at).collect();
        let is_gap = |index: usize| {
            intervals.get(index).is_some_and(Option::is_some) && stages[index].is_none()
        };
        let (mut runs, mut missing) = (Vec::<Run>::new(), Estimate::exact(0.0));
        for (index, interval) in intervals.iter().enumerate() {
            let Some(interval) = *interval else { continue };
            let before = index.checked_sub(1).and_then(|index| stages[index]);
            match (stages[index], runs.last_mut()) {
                (None, _) => {
                    let is_habit = is_gap(index + 1) || is_gap(index.wrapping_sub(1));
                    missing = missing.sum(left_out(interval, rules, is_one_activation || is_habit));
                }
                (Some(rule), Some(run)) if before == Some(rule) => run.intervals.push(interval),
                (Some(rule), _) => runs.push(Run {
                    rule,
                    intervals: vec![interval],
                    before,
                    is_from_start: match before {
                        Some(before) => before.max_s < rule.min_s,
                        None => index == 0 && passage.is_from_start && *rule == rules[0],
                    },
                    after: None,
                }),
            }
        }
        let mut wrong_changes = Estimate::exact(0.0);
        for index in 1..runs.len() {
            // One interval alone may be a gap in the middle of the stage before.
            let (rule, first) = (runs[index].rule, runs[index].intervals[0]);
            let Some(before) = runs[index]
                .before
                .filter(|_| runs[index].intervals.len() > 1)
            else {
                continue;
            };
            // A crash may lead to a first stage, or to an automatic ELT's, from anywhere.
            if *rule == rules[0] || *rule == AUTOMATIC_ELT {
                continue;
            }
            runs[index - 1].after = Some(first).filter(|_| rule.min_s > before.max_s);
            if !rules
                .windows(2)
                .any(|pair| pair[0] == *before && pair[1] == *rule)
            {
                wrong_changes = wrong_changes.sum(Estimate::count(1, first.is_watched));
            }
        }
        Self {
            runs,
            gaps: (0..intervals.len()).filter(|&index| is_gap(index)).count(),
            missing,
            wrong_changes,
        }
    }
}

/// The bursts that the beacon left out of a gap. One that is no whole number of intervals may be a
/// time in which it was switched off, unless it `stayed_on`.
fn left_out(gap: Interval, rules: &[Rule], stayed_on: bool) -> Estimate {
    let intervals = rules
        .iter()
        .flat_map(|rule| rule.in_gap(gap.length_s))
        .min();
    let is_sure = gap.is_watched && (stayed_on || intervals.is_some());
    Estimate::count(intervals.map_or(1, |intervals| intervals - 1), is_sure)
}

/// The stage that an interval belongs to, or `None` if it is a gap or is not known.
fn stage_of(
    intervals: &[Option<Interval>],
    index: usize,
    rules: &'static [Rule],
    is_one_activation: bool,
) -> Option<&'static Rule> {
    let nearest = |length_s: f64| {
        let distance = |rule: &Rule| {
            (length_s / length_s.clamp(rule.min_s, rule.max_s))
                .ln()
                .abs()
        };
        rules
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let length_at = |index: usize| Some((*intervals.get(index)?)?.length_s);
    let length_s = length_at(index)?;
    let rule = nearest(length_s)?;
    let beside_s = [index.wrapping_sub(1), index + 1].map(length_at);
    let is_multiple_of = |rule: &Rule| rule.in_gap(length_s).next().is_some();
    // Between two intervals of a faster stage, even one that fits a slower stage is a gap.
    if let [Some(before), Some(after)] = beside_s.map(|length_s| nearest(length_s?))
        && before == after
        && is_multiple_of(before)
    {
        return None;
    }
    let beside_s = beside_s.into_iter().flatten();
    let shortest_s = beside_s.clone().fold(length_s, f64::min);
    let is_pause = rules.len() == 1
        && !is_one_activation
        && length_s > PAUSE_RATIO * rule.max_s
        && beside_s
            .map(|length_s| length_s <= rule.max_s)
            .reduce(|a, b| a && b)
            == Some(true);
    let is_gap = is_pause
        || length_s >= 2.0 * nearest(shortest_s)?.min_s
        || rules.iter().any(is_multiple_of);
    (rule.spans(1, length_s) || !is_gap).then_some(rule)
}

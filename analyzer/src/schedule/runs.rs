//! Sorts the intervals between one beacon's bursts into the stages of its schedule.
//!
//! A recording may begin anywhere in a schedule and may miss bursts. So each interval is given to
//! the stage that it is nearest, and one that missed bursts would explain is only counted.

use sar406_beacon::{BeaconClass, Generation, Message, SecondField};

use super::rules::{self, Rule};
use crate::estimate::Estimate;

/// Intervals are rounded to 10 ms, so that one sent exactly on a limit is on it.
const STEPS_PER_S: f64 = 100.0;
/// The rotating field of two-way communication (T.018 Table 3.7).
const TWO_WAY_FIELD: u8 = 4;
/// Half way between an ELT(DT)'s first two stages.
const FIRST_STAGE_BELOW_S: f64 = 7.5;
/// A longer wait for an extra burst is taken to mean that the one before it was missed.
const BEFORE_EXTRA_BELOW_S: f64 = 18.0;
/// The most intervals that one gap is taken to hide.
const MOST_IN_A_GAP: usize = 4;

/// A burst's start and its message.
pub type Heard<'a> = (f64, &'a Message);

/// An interval and the stages that it may belong to; `None` where the standard sets no interval.
type Interval = Option<(f64, &'static [Rule])>;

/// Successive intervals of one stage.
pub struct Run {
    pub rule: &'static Rule,
    pub intervals_s: Vec<f64>,
    /// The stage of the interval just before it, if that was heard.
    pub before: Option<&'static Rule>,
    /// The first interval of the stage just after it, if two or more were heard.
    after_s: Option<f64>,
}

impl Run {
    /// Whether it was heard to follow a faster stage, and to lead to a slower one.
    pub fn is_whole(&self) -> bool {
        self.before.is_some_and(|rule| rule.max_s < self.rule.min_s)
            && self
                .after_s
                .is_some_and(|after_s| after_s > self.rule.max_s)
    }

    /// Its length. Where that is not as `expected`, bursts missed at either end may be why.
    pub fn count(&self, expected: usize) -> Estimate {
        let heard = self.intervals_s.len();
        let mut count = Estimate::exact(heard as f64);
        let first_may_be_gap = |rule: &Rule| rule.in_gap(self.intervals_s[0]).is_some();
        if heard > expected && self.before.is_some_and(first_may_be_gap) {
            count.low -= 1.0;
        }
        if heard < expected && self.is_whole() {
            let hidden = self.after_s.and_then(|after_s| self.rule.in_gap(after_s));
            count.high = expected.min(heard + hidden.unwrap_or(0)) as f64;
        }
        count
    }
}

impl Rule {
    fn spans(&self, count: usize, interval_s: f64) -> bool {
        (count as f64 * self.min_s..=count as f64 * self.max_s + 1e-9).contains(&interval_s)
    }

    /// How many of its intervals `interval_s` would be, had the bursts between them been missed.
    fn in_gap(&self, interval_s: f64) -> Option<usize> {
        (2..=MOST_IN_A_GAP).rfind(|&count| self.spans(count, interval_s))
    }
}

/// The runs, and the number of intervals that are gaps.
pub fn sort(heard: &[Heard]) -> (Vec<Run>, usize) {
    let intervals = intervals(heard);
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
        match (placed, runs.last_mut().filter(|_| follows)) {
            (Some((interval_s, rule)), Some(run)) if run.rule == rule => {
                run.intervals_s.push(interval_s)
            }
            (Some((interval_s, rule)), previous) => {
                let before = previous.map(|run| run.rule);
                runs.push(Run {
                    rule,
                    intervals_s: vec![interval_s],
                    before,
                    after_s: None,
                });
            }
            (None, _) => {}
        }
        follows = placed.is_some();
    }
    for index in 1..runs.len() {
        // One interval alone may be a gap in the middle of the stage before.
        if let (Some(_), &[first_s, _, ..]) = (runs[index].before, &runs[index].intervals_s[..]) {
            runs[index - 1].after_s = Some(first_s);
        }
    }
    (runs, gaps)
}

/// The intervals between regular bursts, and then those up to each extra one.
fn intervals(heard: &[Heard]) -> Vec<Interval> {
    let first = heard[0].1;
    let generation = first.frame().generation();
    let is_two_way = heard
        .iter()
        .any(|(_, message)| message.rotating_field() == Some(TWO_WAY_FIELD));
    let alert = rules::alert(generation, first.class(), is_two_way);
    let (mut regular, mut extra) = (Vec::new(), Vec::new());
    let mut last = heard[0];
    for (index, &(start_s, message)) in heard.iter().enumerate().skip(1) {
        let interval_s = ((start_s - last.0) * STEPS_PER_S).round() / STEPS_PER_S;
        if is_extra(heard, index) {
            let follows_regular = !may_be_extra(last.1) && interval_s < BEFORE_EXTRA_BELOW_S;
            extra.extend([
                None,
                follows_regular.then_some((interval_s, rules::OPERATOR)),
            ]);
            continue;
        }
        let starts_unknown = may_be_extra(last.1) || (index == 1 && last.1.carries_operator());
        regular.push(
            match (last.1.is_cancellation(), message.is_cancellation()) {
                (true, true) => Some((interval_s, rules::cancellation(generation))),
                _ if starts_unknown || may_be_extra(message) => None,
                (false, false) => Some((interval_s, alert)),
                _ => None,
            },
        );
        last = (start_s, message);
    }
    regular.extend(extra);
    regular
}

/// Only its second field tells whether an FGB ELT(DT)'s message is one with the operator.
fn may_be_extra(message: &Message) -> bool {
    message.frame().generation() == Generation::Fgb
        && message.class() == BeaconClass::EltDt
        && message.second_field() != Some(SecondField::Usable)
}

/// An operator message takes a regular burst's place in the first stage (T.001 2.2.1) and in an
/// automatic ELT's schedule (4.5.11.3). Otherwise it comes between two regular bursts.
fn is_extra(heard: &[Heard], index: usize) -> bool {
    let ending_at = |end: usize| Some(heard.get(end)?.0 - heard[end.checked_sub(1)?].0);
    let is_short = |end: usize| ending_at(end).is_some_and(|time_s| time_s < FIRST_STAGE_BELOW_S);
    let in_first_stage = is_short(index + 2) || (is_short(index - 1) && is_short(index));
    heard[index].1.carries_operator()
        && !in_first_stage
        && !ending_at(index).is_some_and(|interval_s| rules::AUTOMATIC_ELT.spans(1, interval_s))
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
    let rule = nearest(interval_s)?;
    let is_gap = interval_s >= 2.0 * nearest(shortest_nearby_s)?.min_s
        || rules.iter().any(|rule| rule.in_gap(interval_s).is_some());
    (rule.spans(1, interval_s) || !is_gap).then_some(rule)
}

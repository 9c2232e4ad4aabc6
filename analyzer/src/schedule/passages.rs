//! Cuts one beacon's bursts into passages, in each of which it keeps to one schedule.
//!
//! A passage ends where the beacon turns from alerts to cancellations or back, where its message
//! shows a new trigger, and where its intervals show that it has started again.

use sar406_beacon::{BeaconClass, Generation, Message, SecondField};

use super::heard::Heard;
use super::rules::{self, FIRST_STAGE_BELOW_S, Rule};
use crate::estimate::Estimate;
use crate::trigger::Trigger;

/// Intervals are rounded to 10 ms, so that one sent exactly on a limit is on it.
const STEPS_PER_S: f64 = 100.0;
/// A longer wait for an extra burst is taken to mean that the one before it was missed.
const BEFORE_EXTRA_BELOW_S: f64 = 18.0;

/// From the start of a burst to the start of the next.
#[derive(Clone, Copy)]
pub struct Interval {
    pub length_s: f64,
    pub error_s: f64,
    /// Whether a burst sent within it would have been heard.
    pub is_watched: bool,
}

pub struct Passage {
    /// `None` where the standard sets no interval, or the recording does not tell it.
    pub intervals: Vec<Option<Interval>>,
    /// The schedules that the beacon may be keeping to, the likeliest first.
    pub schedules: Vec<&'static [Rule]>,
    /// Whether its first burst is surely the first of its schedule.
    pub is_from_start: bool,
}

impl Interval {
    pub fn estimate(&self) -> Estimate {
        Estimate::exact(self.length_s).widened(self.error_s)
    }

    /// From the first of some bursts to the last, unless a break of unknown length lies between.
    fn over(heard: &[Heard]) -> Option<Self> {
        let length_s = heard[heard.len() - 1].start_s - heard[0].start_s;
        let error_s: f64 = heard[1..].iter().map(|burst| burst.error_s).sum();
        error_s.is_finite().then(|| Self {
            length_s: (length_s * STEPS_PER_S).round() / STEPS_PER_S,
            error_s,
            is_watched: heard[1..].iter().all(|burst| burst.is_next),
        })
    }
}

/// The passages of regular bursts, and then one of the intervals up to each extra burst.
pub fn cut(heard: &[Heard]) -> Vec<Passage> {
    let is_two_way = heard.iter().any(|burst| rules::is_two_way(burst.message));
    let begin = |message: &Message, trigger, is_from_start| Passage {
        intervals: Vec::new(),
        schedules: rules::schedules(message, trigger, is_two_way),
        is_from_start,
    };
    let mut trigger = heard.iter().find_map(|burst| Trigger::of(burst.message));
    let mut passage = begin(heard[0].message, trigger, heard[0].follows_silence);
    let (mut passages, mut extra, mut last) = (Vec::new(), Vec::new(), 0);
    for (index, burst) in heard.iter().enumerate().skip(1) {
        let (from, to) = (heard[last].message, burst.message);
        let interval = Interval::over(&heard[last..=index]);
        let new_trigger = Trigger::of(to).filter(|&new| trigger != Some(new));
        trigger = new_trigger.or(trigger);
        let turns = from.is_cancellation() != to.is_cancellation();
        if turns || new_trigger.is_some() {
            // A new trigger may restart the schedule (T.001 4.5.10.3) or leave it running (4.5.6.1).
            let mut next = begin(to, trigger, turns && burst.is_next);
            let is_extra = is_extra(heard, index);
            next.intervals.extend(is_extra.then_some(None));
            passages.extend(std::mem::replace(&mut passage, next).cut_at_restarts());
            if is_extra {
                continue;
            }
        } else if is_extra(heard, index) {
            let follows_regular = |interval: &Interval| {
                !may_be_extra(from) && interval.length_s < BEFORE_EXTRA_BELOW_S
            };
            extra.extend([None, interval.filter(follows_regular)]);
            continue;
        } else {
            let is_unknown =
                may_be_extra(from) || may_be_extra(to) || (index == 1 && from.carries_operator());
            passage
                .intervals
                .push(interval.filter(|_| !is_unknown || to.is_cancellation()));
        }
        last = index;
    }
    passages.extend(passage.cut_at_restarts());
    passages.push(Passage {
        intervals: extra,
        schedules: vec![rules::OPERATOR],
        is_from_start: false,
    });
    passages
}

impl Passage {
    /// Leaves out each interval that leads into a new first stage. A crash, or switching off and
    /// on, starts one at any moment.
    fn cut_at_restarts(self) -> Vec<Self> {
        let mut passages = Vec::new();
        let (mut first, mut is_from_start) = (0, self.is_from_start);
        for end in (0..=self.intervals.len())
            .filter(|&end| end == self.intervals.len() || self.restarts_after(end))
        {
            passages.push(Self {
                intervals: self.intervals[first..end].to_vec(),
                schedules: self.schedules.clone(),
                is_from_start,
            });
            let restart = self.intervals.get(end).copied().flatten();
            (first, is_from_start) = (end + 1, restart.is_some_and(|interval| interval.is_watched));
        }
        passages
    }

    fn restarts_after(&self, index: usize) -> bool {
        let length_s = |index: usize| Some((*self.intervals.get(index)?)?.length_s);
        let is_fast = |length_s: f64| length_s < FIRST_STAGE_BELOW_S;
        let fast_after = (index + 1..)
            .map_while(length_s)
            .take_while(|&length_s| is_fast(length_s));
        let first_stages = self.schedules.iter().map(|rules| &rules[0]);
        let mut first_stages = first_stages.filter(|rule| is_fast(rule.max_s));
        let Some(own_s) = length_s(index) else {
            return false;
        };
        first_stages.any(|stage| {
            if own_s <= stage.max_s {
                return false;
            }
            let after = fast_after.clone().count();
            // Within a first stage an odd interval is likelier a fault, unless all of one follows.
            match index.checked_sub(1).and_then(length_s) {
                _ if Some(after) >= stage.intervals => true,
                Some(before_s) => after > 0 && !is_fast(before_s),
                None => after > 0 && !is_fast(own_s),
            }
        })
    }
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
    let ending_at = |end: usize| Some(heard.get(end)?.start_s - heard[end.checked_sub(1)?].start_s);
    let is_short = |end: usize| ending_at(end).is_some_and(|time_s| time_s < FIRST_STAGE_BELOW_S);
    // After a new trigger, short intervals belong to another first stage.
    let trigger = |burst: &Heard| Trigger::of(burst.message);
    let goes_on = || {
        let before = heard[..=index].iter().rev().find_map(trigger);
        let mut after = heard[index + 1..].iter().take(2).filter_map(trigger);
        before.is_none_or(|before| after.all(|after| after == before))
    };
    let in_first_stage =
        (is_short(index + 2) && goes_on()) || (is_short(index - 1) && is_short(index));
    heard[index].message.carries_operator()
        && !in_first_stage
        && !ending_at(index).is_some_and(|interval_s| rules::AUTOMATIC_ELT.spans(1, interval_s))
}

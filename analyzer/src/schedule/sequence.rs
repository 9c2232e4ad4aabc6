//! What a beacon's bursts must carry in turn: its rotating fields, and its cancellations.

use sar406_beacon::{BeaconClass, Generation, SecondField};

use super::heard::Heard;
use super::rules::{self, FIRST_STAGE_BELOW_S, TWO_WAY_FIELD};
use crate::estimate::Estimate;
use crate::measurement::{Limit, Measurement, Requirement, Verdict};
use crate::trigger::{IN_FLIGHT_FIELD, Trigger};

/// T.018 Table 3.10.
const OBJECTIVE_FIELD: u8 = 0;
const RETURN_LINK_FIELD: u8 = 2;
const NATIONAL_FIELD: u8 = 3;
/// In a first stage, every fourth burst of an FGB ELT(DT) carries its operator (T.001 2.2.1).
const OPERATOR_EVERY: usize = 4;
/// T.001 3.4, T.018 4.5.7.
const CANCELLATIONS: f64 = 10.0;
/// An activation cuts a cancellation short if its first burst comes within this of the last: one
/// interval, and an EPIRB's 8 s.
const CUT_SHORT_S: f64 = 10.5 + 8.0;

/// The number of messages in the sequence of cancellations that fares worst, if there is one.
pub fn cancellations(heard: &[Heard]) -> Option<Measurement> {
    let clause = rules::cancellation(heard[0].message.frame().generation())[0].clause;
    let mut rows = Vec::new();
    let mut end = 0;
    for group in heard.chunk_by(|a, b| a.message.is_cancellation() == b.message.is_cancellation()) {
        end += group.len();
        let (first, last) = (group[0], group[group.len() - 1]);
        if !first.message.is_cancellation() {
            continue;
        }
        let is_cut_short = heard
            .get(end)
            .is_some_and(|next| next.start_s - last.start_s < CUT_SHORT_S);
        let is_all_heard = (first.is_next || first.follows_silence)
            && group[1..].iter().all(|burst| burst.is_next)
            && (last.precedes_silence || heard.get(end).is_some_and(|next| next.is_next));
        let mut count = Estimate::exact(group.len() as f64);
        if !is_all_heard {
            count.high = count.high.max(CANCELLATIONS);
        }
        let limit = match is_cut_short {
            true => Limit::at_most(CANCELLATIONS),
            false => Limit::between(CANCELLATIONS, CANCELLATIONS),
        };
        let row = Requirement::new(
            ("cancellations", "Cancellation messages"),
            ("", 0),
            limit,
            clause,
        );
        rows.push(row.judge_or(Ok(count), "the rest may not have been heard"));
    }
    rows.into_iter()
        .max_by_key(|row| Verdict::gravity(row.verdict))
}

/// How many bursts carry the wrong rotating field for their turn, if the beacon has a rotation.
pub fn wrong_fields(heard: &[Heard]) -> Option<Measurement> {
    let alerts =
        heard.chunk_by(|a, b| !a.message.is_cancellation() && !b.message.is_cancellation());
    let alerts: Vec<_> = alerts.filter(|alerts| alerts.len() > 1).collect();
    let message = alerts.first()?[0].message;
    let has_operator = heard.iter().any(|burst| burst.message.carries_operator());
    let (count, clause): (fn(&[Heard]) -> Estimate, _) = match message.frame().generation() {
        Generation::Sgb => (wrong_sgb_fields, "T.018 Table 3.10"),
        Generation::Fgb if has_operator => (wrong_operator_turns, "T.001 2.2.1"),
        Generation::Fgb => return None,
    };
    let count = alerts.into_iter().map(count).reduce(Estimate::sum)?;
    let names = ("wrong_rotating_fields", "Fields out of turn");
    let row = Requirement::new(names, ("", 0), Limit::at_most(0.0), clause);
    let mut row = row.judge_or(Ok(count), "a burst between two alike may have been missed");
    let is_national = |burst: &Heard| burst.message.rotating_field() == Some(NATIONAL_FIELD);
    if heard.iter().any(is_national) {
        row.erase("a national authority sets this beacon's rotation");
    } else if row.verdict == Verdict::Fail && message.class() == BeaconClass::Rls {
        row.detail = Some("an RLS beacon sends field 2 or 4 and field 0 by turns".into());
    }
    Some(row)
}

fn wrong_sgb_fields(alerts: &[Heard]) -> Estimate {
    let mut count = Estimate::exact(0.0);
    let field = |index: usize| {
        alerts[index]
            .message
            .rotating_field()
            .unwrap_or(OBJECTIVE_FIELD)
    };
    let is_fast = |index: usize| {
        let next = alerts.get(index + 1);
        next.map(|next| next.start_s - alerts[index].start_s < FIRST_STAGE_BELOW_S)
    };
    for (index, burst) in alerts.iter().enumerate() {
        let class = burst.message.class();
        let allowed: &[u8] = match class {
            BeaconClass::Ordinary => &[OBJECTIVE_FIELD],
            BeaconClass::Rls => &[OBJECTIVE_FIELD, RETURN_LINK_FIELD, TWO_WAY_FIELD],
            BeaconClass::EltDt => &[IN_FLIGHT_FIELD],
        };
        let is_objective = field(index) == OBJECTIVE_FIELD;
        let repeats = index > 0 && is_objective == (field(index - 1) == OBJECTIVE_FIELD);
        let follows_fast = index > 0 && is_fast(index - 1) == Some(true);
        // A new activation starts with the return link's field, whatever came before.
        let may_be_first = !is_objective && !follows_fast && is_fast(index) != Some(false);
        let is_first = burst.follows_silence && is_fast(index) == Some(true);
        let (is_wrong, is_sure) = match class {
            _ if !allowed.contains(&field(index)) => (true, true),
            BeaconClass::Rls if is_first => (is_objective, true),
            BeaconClass::Rls => (repeats && !may_be_first, burst.is_next || follows_fast),
            _ => (false, true),
        };
        count = count.sum(Estimate::count(is_wrong.into(), is_sure));
    }
    count
}

/// Counts within first stages, where no burst can be missed without its showing.
fn wrong_operator_turns(alerts: &[Heard]) -> Estimate {
    let is_usable = |burst: &Heard| burst.message.second_field() == Some(SecondField::Usable);
    let first_stages = alerts.chunk_by(|a, b| {
        rules::FGB_FIRST.spans(1, ((b.start_s - a.start_s) * 10.0).round() / 10.0)
            && is_usable(a)
            && is_usable(b)
            && Trigger::of(a.message) == Trigger::of(b.message)
    });
    let turns = first_stages.flat_map(|stage| stage.chunks_exact(OPERATOR_EVERY));
    let operators = |turn: &[Heard]| {
        turn.iter()
            .filter(|burst| burst.message.carries_operator())
            .count()
    };
    Estimate::exact(turns.filter(|turn| operators(turn) != 1).count() as f64)
}

//! What the standards ask of the time between bursts.

use sar406_beacon::{BeaconClass, Generation, Message};

use crate::measurement::Limit;
use crate::trigger::Trigger;

/// The rotating field of two-way communication (T.018 Table 3.7).
pub const TWO_WAY_FIELD: u8 = 4;
/// Half way between an ELT(DT)'s first two stages.
pub const FIRST_STAGE_BELOW_S: f64 = 7.5;
/// The most intervals that one gap is taken to hide.
const MOST_IN_A_GAP: usize = 4;

/// One stage of a schedule.
#[derive(Clone, Copy, PartialEq)]
pub struct Rule {
    pub name: &'static str,
    pub clause: &'static str,
    pub min_s: f64,
    pub max_s: f64,
    /// How many intervals the stage has, where that is fixed.
    pub intervals: Option<usize>,
    pub spread: Option<Spread>,
}

/// How a run of random intervals must be spread.
#[derive(Clone, Copy, PartialEq)]
pub struct Spread {
    pub clause: &'static str,
    pub intervals: usize,
    /// Whether only the first run of the stage counts.
    pub from_first: bool,
    pub shortest_s: Limit,
    pub longest_s: Limit,
    pub deviation_s: Limit,
    pub mean_s: Option<Limit>,
}

const SGB: &str = "T.018 2.2.1";
const FGB: &str = "T.001 2.2.1";

impl Rule {
    const fn new(name: &'static str, clause: &'static str, (min_s, max_s): (f64, f64)) -> Self {
        Self {
            name,
            clause,
            min_s,
            max_s,
            intervals: None,
            spread: None,
        }
    }

    /// Whether `count` of its intervals can add up to this long.
    pub fn spans(&self, count: usize, length_s: f64) -> bool {
        (count as f64 * self.min_s..=count as f64 * self.max_s + 1e-9).contains(&length_s)
    }

    /// How many of its intervals a gap could be, with the bursts between them missing.
    pub fn in_gap(&self, length_s: f64) -> impl Iterator<Item = usize> {
        (2..=MOST_IN_A_GAP).filter(move |&count| self.spans(count, length_s))
    }

    /// The same stage in an ELT(DT) that acts as an automatic ELT.
    const fn combined(mut self, name: &'static str) -> Self {
        (self.name, self.clause) = (name, "T.018 4.5.16.3");
        self
    }

    const fn lasting(mut self, intervals: usize) -> Self {
        self.intervals = Some(intervals);
        self
    }

    /// The shortest and the longest of the first intervals must come within 0.2 s of the ends.
    const fn spread(mut self, intervals: usize, inner_s: (f64, f64), deviation_s: f64) -> Self {
        self.spread = Some(Spread {
            clause: self.clause,
            intervals,
            from_first: true,
            shortest_s: Limit::between(self.min_s, inner_s.0),
            longest_s: Limit::between(inner_s.1, self.max_s),
            deviation_s: Limit::at_least(deviation_s),
            mean_s: None,
        });
        self
    }
}

const SGB_FIRST: Rule = Rule::new("5 s", SGB, (4.8, 5.0)).lasting(5);
const SGB_SECOND: Rule = Rule::new("30 s", SGB, (25.0, 35.0));
const SGB_THIRD: Rule = Rule::new("120 s", SGB, (115.0, 125.0));

const SGB_ORDINARY: &[Rule] = &[
    SGB_FIRST,
    SGB_SECOND.lasting(59).spread(59, (25.2, 34.8), 2.5),
    SGB_THIRD.spread(50, (115.2, 124.8), 2.5),
];

const SGB_TWO_WAY: &[Rule] = &[SGB_FIRST, SGB_SECOND.lasting(119), SGB_THIRD];

const SGB_AUTOMATIC_ELT: &[Rule] = &[
    SGB_ORDINARY[0].combined("automatic ELT, 5 s"),
    SGB_ORDINARY[1].combined("automatic ELT, 30 s"),
    SGB_ORDINARY[2].combined("automatic ELT, 120 s"),
];

const SGB_ELT_DT: &[Rule] = &[
    Rule::new("5 s", SGB, (4.8, 5.0)).lasting(23),
    Rule::new("10 s", SGB, (9.8, 10.0)).lasting(18),
    Rule::new("28.5 s", SGB, (27.0, 30.0)).spread(73, (27.2, 29.8), 0.8),
    Rule::new("120 s", "T.018 4.5.15.3", (115.0, 125.0)).spread(20, (115.2, 124.8), 2.5),
];

pub const FGB_FIRST: Rule = Rule::new("5 s", FGB, (4.8, 5.0)).lasting(23);

const FGB_ELT_DT: &[Rule] = &[
    FGB_FIRST,
    Rule::new("10 s", FGB, (9.8, 10.0)).lasting(18),
    Rule::new("28.5 s", FGB, (27.0, 30.0)).spread(18, (27.2, 29.8), 0.8),
    Rule::new("120 s", "T.001 4.5.10.3", (115.0, 125.0)).spread(18, (115.2, 124.8), 2.5),
    AUTOMATIC_ELT,
];

const FGB_PERIOD: Rule = Rule::new("50 s", FGB, (47.5, 52.5));

/// An ELT(DT) that is also an automatic ELT keeps its coding when it acts as one.
pub const AUTOMATIC_ELT: Rule = Rule {
    clause: "T.001 4.5.11.3",
    ..FGB_PERIOD
};

// T.001 asks only that the intervals be random. The spread is what type approval tests for.
const FGB_ORDINARY: &[Rule] = &[Rule {
    spread: Some(Spread {
        clause: "approval practice",
        intervals: 18,
        from_first: false,
        shortest_s: Limit::between(47.5, 48.0),
        longest_s: Limit::between(52.0, 52.5),
        deviation_s: Limit::between(0.5, 2.0),
        mean_s: Some(Limit::between(48.5, 51.5)),
    }),
    ..FGB_PERIOD
}];

/// From the burst before, to an extra one that carries an FGB ELT(DT)'s operator designator.
pub const OPERATOR: &[Rule] = &[
    Rule::new("operator after 5 s", FGB, (4.5, 5.5)),
    Rule::new("operator after 15 s", FGB, (14.5, 15.5)),
];

pub fn clause(generation: Generation) -> &'static str {
    match generation {
        Generation::Sgb => SGB,
        Generation::Fgb => FGB,
    }
}

pub fn is_two_way(message: &Message) -> bool {
    message.rotating_field() == Some(TWO_WAY_FIELD)
}

/// The schedules that a beacon which sends this message may be keeping to, the likeliest first.
pub fn schedules(
    message: &Message,
    trigger: Option<Trigger>,
    is_two_way: bool,
) -> Vec<&'static [Rule]> {
    match (message.frame().generation(), message.class()) {
        (generation, _) if message.is_cancellation() => vec![cancellation(generation)],
        // The avionics start only the tracking sequence, even in a combined ELT (4.5.16.1).
        (Generation::Sgb, BeaconClass::EltDt) if trigger == Some(Trigger::Avionics) => {
            vec![SGB_ELT_DT]
        }
        (Generation::Sgb, BeaconClass::EltDt) => vec![SGB_ELT_DT, SGB_AUTOMATIC_ELT],
        (Generation::Sgb, _) if is_two_way => vec![SGB_TWO_WAY],
        (Generation::Sgb, _) => vec![SGB_ORDINARY],
        (Generation::Fgb, BeaconClass::EltDt) => vec![FGB_ELT_DT],
        (Generation::Fgb, _) => vec![FGB_ORDINARY],
    }
}

pub fn cancellation(generation: Generation) -> &'static [Rule] {
    const fn rule(clause: &'static str) -> [Rule; 1] {
        [Rule::new("cancellation", clause, (9.5, 10.5)).lasting(9)]
    }
    match generation {
        Generation::Sgb => &const { rule("T.018 4.5.7") },
        Generation::Fgb => &const { rule("T.001 3.4") },
    }
}

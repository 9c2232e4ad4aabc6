//! When each kind of beacon transmits, as data. Intervals run from start to start.

use core::ops::RangeInclusive;

use crate::beacon::{Beacon, Turn};
use crate::frame::Generation;
use crate::kind::{BeaconClass, BeaconType};
use crate::layout::fgb::station_name;

/// A standard's rules for the times of a beacon's bursts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// Which beacons follow it.
    pub name: &'static str,
    /// Where the standard says so.
    pub clause: &'static str,
    /// From activation, or from the order to cancel, to the first burst.
    pub first_burst_ms: RangeInclusive<u32>,
    /// The intervals that follow, leaving out an FGB ELT(DT)'s extra bursts.
    pub phases: &'static [Phase],
}

/// A run of intervals under one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phase {
    /// How many intervals there are, or `None` if they go on for ever.
    pub count: Option<u32>,
    /// The limits of each.
    pub interval_ms: RangeInclusive<u32>,
    /// How they must vary, if they are random.
    pub spread: Option<Spread>,
}

/// What a run of random intervals must show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spread {
    /// How many intervals the test takes. After a crash, only the first so many are tested.
    pub window: u32,
    /// The shortest and the longest must each lie this near their limit.
    pub edge_ms: u32,
    /// The limits of their standard deviation.
    pub deviation_ms: RangeInclusive<u32>,
    /// The limits of their mean.
    pub mean_ms: RangeInclusive<u32>,
}

const fn fixed(count: u32, least_ms: u32, most_ms: u32) -> Phase {
    Phase {
        count: Some(count),
        interval_ms: least_ms..=most_ms,
        spread: None,
    }
}

const fn steady(least_ms: u32, most_ms: u32) -> Phase {
    Phase {
        count: None,
        ..fixed(0, least_ms, most_ms)
    }
}

/// A random phase whose only limits are its edges and a least deviation.
const fn random(
    count: Option<u32>,
    least_ms: u32,
    most_ms: u32,
    window: u32,
    deviation_ms: u32,
) -> Phase {
    let deviation_ms = deviation_ms..=most_ms - least_ms;
    let spread = Spread {
        window,
        edge_ms: 200,
        deviation_ms,
        mean_ms: least_ms..=most_ms,
    };
    Phase {
        count,
        interval_ms: least_ms..=most_ms,
        spread: Some(spread),
    }
}

const fn sgb_phases(half_minute_bursts: u32) -> [Phase; 3] {
    [
        fixed(5, 4800, 5000),
        random(Some(half_minute_bursts), 25_000, 35_000, 59, 2500),
        random(None, 115_000, 125_000, 50, 2500),
    ]
}

const fn elt_dt_phases(window: u32) -> [Phase; 3] {
    [
        fixed(23, 4800, 5000),
        fixed(18, 9800, 10_000),
        random(None, 27_000, 30_000, window, 800),
    ]
}

/// Of the 95 bursts after a crash, 42 come at fixed intervals, and `extra` carry the operator.
const fn crash_phases(window: u32, last_window: u32, extra: u32) -> [Phase; 4] {
    [
        fixed(23, 4800, 5000),
        fixed(18, 9800, 10_000),
        random(Some(95 - 42 - extra), 27_000, 30_000, window, 800),
        random(None, 115_000, 125_000, last_window, 2500),
    ]
}

const CANCELLATION_PHASES: &[Phase] = &[fixed(9, 9500, 10_500)];

impl Timing {
    /// A second-generation ELT or PLB.
    pub const SGB: Self = Self {
        name: "SGB",
        clause: "T.018 2.2.1",
        first_burst_ms: 0..=5000,
        phases: &sgb_phases(59),
    };

    /// A second-generation EPIRB.
    pub const SGB_EPIRB: Self = Self {
        name: "SGB EPIRB",
        first_burst_ms: 0..=8000,
        ..Self::SGB
    };

    /// A second-generation ELT or PLB with two-way communication.
    pub const SGB_TWO_WAY: Self = Self {
        name: "SGB two-way",
        phases: &sgb_phases(119),
        ..Self::SGB
    };

    /// A second-generation EPIRB with two-way communication.
    pub const SGB_TWO_WAY_EPIRB: Self = Self {
        name: "SGB two-way EPIRB",
        first_burst_ms: 0..=8000,
        ..Self::SGB_TWO_WAY
    };

    /// A second-generation ELT(DT).
    pub const SGB_ELT_DT: Self = Self {
        name: "SGB ELT(DT)",
        phases: &elt_dt_phases(73),
        ..Self::SGB
    };

    /// A second-generation ELT(DT) that has survived a crash.
    pub const SGB_CRASH: Self = Self {
        name: "SGB ELT(DT) after a crash",
        clause: "T.018 4.5.15.3",
        phases: &crash_phases(73, 20, 0),
        ..Self::SGB
    };

    /// A second-generation beacon that is cancelling its alert.
    pub const SGB_CANCELLATION: Self = Self {
        name: "SGB cancellation",
        clause: "T.018 4.5.7",
        phases: CANCELLATION_PHASES,
        ..Self::SGB
    };

    /// A first-generation beacon other than an ELT(DT). The spread is that of the approval test.
    pub const FGB: Self = Self {
        name: "FGB",
        clause: "T.001 2.2.1 and 4.5.6",
        first_burst_ms: 47_500..=u32::MAX,
        phases: &[Phase {
            count: None,
            interval_ms: 47_500..=52_500,
            spread: Some(Spread {
                window: 18,
                edge_ms: 500,
                deviation_ms: 500..=2000,
                mean_ms: 48_500..=51_500,
            }),
        }],
    };

    /// A first-generation ELT that a crash has set off.
    pub const FGB_G_SWITCH: Self = Self {
        name: "FGB ELT, G-switch",
        first_burst_ms: 0..=15_000,
        ..Self::FGB
    };

    /// A first-generation combined ELT after a crash. It is an ELT(DT) too, and so begins within 5 s.
    const FGB_COMBINED: Self = Self {
        name: "FGB combined ELT after a crash",
        clause: "T.001 4.5.6 and 4.5.11.3",
        first_burst_ms: 0..=5000,
        ..Self::FGB
    };

    /// An orbitography beacon. It runs for years, so its first burst here is any within a period.
    pub const ORBITOGRAPHY: Self = Self {
        name: "orbitography",
        clause: "T.006",
        first_burst_ms: 0..=30_000,
        phases: &[steady(28_500, 31_500)],
    };

    /// One of Galileo's reference beacons, whose names begin with GAL.
    pub const GALILEO_REFERENCE: Self = Self {
        name: "Galileo reference",
        clause: "Galileo's practice",
        phases: &[steady(47_500, 52_500)],
        ..Self::ORBITOGRAPHY
    };

    /// A first-generation ELT(DT).
    pub const FGB_ELT_DT: Self = Self {
        name: "FGB ELT(DT)",
        first_burst_ms: 0..=5000,
        phases: &elt_dt_phases(18),
        ..Self::FGB
    };

    /// A first-generation ELT(DT) that has survived a crash.
    pub const FGB_CRASH: Self = Self {
        name: "FGB ELT(DT) after a crash",
        clause: "T.001 4.5.10.3",
        phases: &crash_phases(18, 18, 0),
        ..Self::FGB_ELT_DT
    };

    /// One that also sends its operator. T.001 2.2.1 numbers the extra bursts with the rest, so
    /// five of them are among the 95.
    pub const FGB_CRASH_WITH_OPERATOR: Self = Self {
        phases: &crash_phases(18, 18, 5),
        ..Self::FGB_CRASH
    };

    /// A first-generation ELT(DT) that is cancelling its alert.
    pub const FGB_CANCELLATION: Self = Self {
        name: "FGB cancellation",
        clause: "T.001 3.4",
        phases: CANCELLATION_PHASES,
        ..Self::FGB_ELT_DT
    };
}

impl Beacon {
    /// The rules for its bursts' times. A beacon made from a cancellation message is cancelling.
    ///
    /// Only rotating field 4 shows that a beacon is two-way.
    pub fn timing(&self) -> &'static Timing {
        let is_epirb = self.status.beacon_type() == Some(BeaconType::Epirb);
        let is_two_way = self.is_two_way();
        match (self.generation(), self.class(), is_two_way, is_epirb) {
            _ if self.shown == Turn::Cancellation => self.cancellation_timing(),
            (Generation::Fgb, BeaconClass::EltDt, ..) => &Timing::FGB_ELT_DT,
            (Generation::Fgb, ..) if self.status.beacon_type() == Some(BeaconType::System) => {
                match station_name(&self.status.bits) {
                    Some(name) if name.starts_with("GAL") => &Timing::GALILEO_REFERENCE,
                    _ => &Timing::ORBITOGRAPHY,
                }
            }
            (Generation::Fgb, ..) if self.g_switch => &Timing::FGB_G_SWITCH,
            (Generation::Fgb, ..) => &Timing::FGB,
            (Generation::Sgb, BeaconClass::EltDt, ..) => &Timing::SGB_ELT_DT,
            (Generation::Sgb, _, true, true) => &Timing::SGB_TWO_WAY_EPIRB,
            (Generation::Sgb, _, true, false) => &Timing::SGB_TWO_WAY,
            (Generation::Sgb, _, false, true) => &Timing::SGB_EPIRB,
            (Generation::Sgb, _, false, false) => &Timing::SGB,
        }
    }

    /// The rules for an ELT(DT) after a crash. A combined one becomes an ordinary ELT (T.018
    /// 4.5.16.3, T.001 4.5.11.3).
    pub(super) fn crash_timing(&self, is_combined: bool) -> &'static Timing {
        match (self.generation(), is_combined) {
            (Generation::Sgb, true) => &Timing::SGB,
            (Generation::Sgb, false) => &Timing::SGB_CRASH,
            (Generation::Fgb, true) => &Timing::FGB_COMBINED,
            (Generation::Fgb, false) if self.sends_operator() => &Timing::FGB_CRASH_WITH_OPERATOR,
            (Generation::Fgb, false) => &Timing::FGB_CRASH,
        }
    }

    pub(super) fn sends_operator(&self) -> bool {
        self.generation() == Generation::Fgb && self.services[0].is_some()
    }

    fn cancellation_timing(&self) -> &'static Timing {
        match self.generation() {
            Generation::Sgb => &Timing::SGB_CANCELLATION,
            Generation::Fgb => &Timing::FGB_CANCELLATION,
        }
    }
}

/// How long after regular burst `number` an FGB ELT(DT) sends its operator in an extra burst.
///
/// Counting the extra ones too, as T.001 Figure 2.1 does, these are bursts 26, 33, 40, 62, 93, ...
pub(super) fn extra_burst_delay_ms(number: u64) -> Option<u64> {
    match number {
        25 | 31 | 37 => Some(5000),
        58.. if (number - 58).is_multiple_of(EXTRA_BURST_PERIOD) => Some(15_000),
        _ => None,
    }
}

/// Regular bursts from one extra burst to the next, once the schedule is steady.
pub(super) const EXTRA_BURST_PERIOD: u64 = 30;

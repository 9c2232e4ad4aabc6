//! Every row of a burst, just inside and just outside each of its limits, in a clean recording.

use sar406_analyzer::Pulse;
use sar406_analyzer::Verdict::{Fail, Pass, Unmeasurable};

use crate::beacons::{Beacon, Kind, Setting};
use crate::row;

fn clean(rate_hz: f64) -> Setting {
    Setting {
        rate_hz,
        offset_hz: 4321.0,
        phase_rad: 2.0,
        silence_s: [0.12; 2],
    }
}

/// Tries each limit of each row that is `wanted`. A row with two limits is moved by 10 % of the
/// tolerance, which is far less than 10 % of the limit.
fn assert_limits(kind: Kind, rate_hz: f64, wanted: impl Fn(&str) -> bool) {
    let mut wrong = Vec::new();
    for (key, _, min, max) in kind.ranges().into_iter().filter(|range| wanted(range.0)) {
        let middle = min.zip(max).map_or(0.0, |(min, max)| (min + max) / 2.0);
        for limit in min.into_iter().chain(max) {
            for (share, verdict) in [(0.1, Fail), (-0.1, Pass)] {
                let step = (limit - middle)
                    .abs()
                    .min(limit.abs())
                    .copysign(limit - middle);
                let mut beacon = Beacon::new(kind);
                beacon.values.insert(key, limit + share * step);
                let analysis = beacon.record(clean(rate_hz)).0.analyze();
                let row = row(&analysis, key);
                if row.verdict != verdict {
                    wrong.push(format!(
                        "{key} at {}: {} {:?}",
                        limit + share * step,
                        row.value_text(),
                        row.remark()
                    ));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn is_edge(key: &str) -> bool {
    key.ends_with("_us")
}

#[test]
fn fgb_rows_turn_at_their_limits() {
    assert_limits(Kind::Fgb, 76e3, |key| !is_edge(key));
}

#[test]
fn the_power_outside_an_sgb_burst_turns_at_its_limit() {
    assert_limits(Kind::Sgb(Pulse::HalfSine), 100e3, |key| {
        key == "power_outside_dbm"
    });
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn all_other_rows_turn_at_their_limits() {
    assert_limits(Kind::Fgb, 400e3, is_edge);
    assert_limits(Kind::FgbEltDt, 400e3, is_edge);
    assert_limits(Kind::FgbEltDt, 76e3, |key| !is_edge(key));
    assert_limits(Kind::Sgb(Pulse::Rrc), 250e3, |key| key != "duration_ms");
    assert_limits(Kind::Sgb(Pulse::HalfSine), 250e3, |_| true);
}

/// A burst of more than 1,000 ms ends in chips that no standard gives, whose ripple blurs the edge.
#[test]
fn an_rrc_bursts_duration_turns_at_its_limits_but_is_in_doubt_within_a_tenth_of_the_upper() {
    for (duration_ms, verdict) in [
        (998.9, Fail),
        (999.1, Pass),
        (1000.8, Pass),
        (1000.9, Unmeasurable),
        (1001.1, Unmeasurable),
        (1001.2, Fail),
    ] {
        let mut beacon = Beacon::new(Kind::Sgb(Pulse::Rrc));
        beacon.values.insert("duration_ms", duration_ms);
        let analysis = beacon.record(clean(250e3)).0.analyze();
        assert_eq!(
            row(&analysis, "duration_ms").verdict,
            verdict,
            "{duration_ms}"
        );
    }
}

//! Every row of a burst, just inside and just outside each of its limits, in a clean recording.

use sar406_analyzer::Pulse;
use sar406_analyzer::Verdict::{Fail, Pass};

use crate::beacons::{Beacon, Kind, Setting};
use crate::row;

/// Tries each limit of each row that is `wanted`. A row with two limits is moved by 10 % of the
/// tolerance, which is far less than 10 % of the limit.
fn assert_limits(kind: Kind, rate_hz: f64, wanted: impl Fn(&str) -> bool) {
    let setting = Setting {
        rate_hz,
        offset_hz: 4321.0,
        phase_rad: 2.0,
        silence_s: [0.12; 2],
    };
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
                let analysis = beacon.record(setting).0.analyze();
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
    assert_limits(Kind::Sgb(Pulse::Rrc), 250e3, |_| true);
    assert_limits(Kind::Sgb(Pulse::HalfSine), 250e3, |_| true);
}

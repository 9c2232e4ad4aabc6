//! A cold start, and the receiver's rests: T.018 4.5.5 and T.001 4.5.5.

use sar406_beacon::nmea::Log;

use super::*;
use crate::nmea::sentence;
use crate::support::*;

/// A cold start with a report every 5 s. A fix's latitude, in minutes, is its time in units of 5 s.
fn cold(events: &str, end_s: u64, hdop_at: impl Fn(u64) -> Option<f64>) -> Script {
    let line = |time: u64| {
        let (clock, minutes) = (
            format!("{:02}{:02}{:02}", time / 3600, time / 60 % 60, time % 60),
            time / 5,
        );
        sentence(&match hdop_at(time) {
            Some(hdop) => format!(
                "GPGGA,{clock},{:02}{:02}.0,N,00100.0,E,1,08,{hdop},100,M,0,M,,",
                minutes / 60,
                minutes % 60
            ),
            None => format!("GPGGA,{clock},,,,,0,00,,,M,,M,,"),
        })
    };
    let log: String = (0..end_s).step_by(5).map(line).collect();
    let mut script = script(events);
    script.setup.cold_start = true;
    script.track = Log::read(log.as_bytes()).into_track().ok();
    script
}

/// When the fix in a burst was taken.
fn taken_s(burst: &Transmission) -> Option<u64> {
    let position = burst.frame.decode().unwrap().position()?;
    Some((position.latitude_deg() * 60.0).round() as u64 * 5)
}

#[test]
fn the_position_is_the_default_until_the_first_fix() {
    let events = cold("", 200, |time| (time >= 70).then_some(1.0));
    for keys in ["type = 'plb'", "type = 'elt-dt'"] {
        let placed = sgb(&format!("{keys}; position = '9,9'; altitude_m = 9"));
        for burst in bursts(&placed, &events, 0..200) {
            match burst.start.as_secs() {
                ..70 => assert_eq!(burst.frame, sgb(keys).frame()),
                time => assert_eq!(taken_s(&burst), Some(time / 5 * 5)),
            }
        }
    }
    // Without a cold start, the same log has its first fix at activation.
    let mut warm = events.clone();
    warm.setup.cold_start = false;
    assert_eq!(
        taken_s(&bursts(&sgb("type = 'plb'"), &warm, 0..5)[0]),
        Some(70)
    );
}

#[test]
fn an_fgb_beacon_takes_the_best_fix_of_ten_seconds_and_then_rests() {
    let hdop = |time| (time >= 45).then_some(if time == 50 { 0.8 } else { 2.0 });
    let (beacon, events) = (fgb(FGB_TEST), cold("", 700, hdop));
    assert_eq!(
        spans(timeline(&beacon, &events), 1400, receiver),
        [
            (0.0, 55.0),
            (355.0, 365.0),
            (665.0, 675.0),
            (975.0, 1065.0),
            (1365.0, 1400.0)
        ]
    );
    for burst in bursts(&beacon, &events, 0..1400) {
        let expected = match burst.start.as_secs() {
            ..55 => None,
            55..365 => Some(50),
            365..675 => Some(360),
            _ => Some(670),
        };
        assert_eq!(taken_s(&burst), expected);
    }
    let blind = spans(timeline(&beacon, &cold("", 0, hdop)), 1000, receiver);
    assert_eq!(blind, [(0.0, 600.0), (900.0, 990.0)]);
}

#[test]
fn a_receiver_outside_the_beacon_does_not_rest() {
    let beacon = fgb(&format!("{FGB_TEST}; position_source = 'external'"));
    for burst in bursts(&beacon, &cold("", 400, |_| Some(1.0)), 0..400) {
        assert_eq!(taken_s(&burst), Some(burst.start.as_secs() / 5 * 5));
    }
}

#[test]
fn an_sgb_beacon_rests_after_half_an_hour_and_counts_the_age_of_its_fix() {
    let (plb, events) = (sgb("type = 'plb'"), cold("", 3000, |_| Some(1.0)));
    assert_eq!(
        spans(timeline(&plb, &events), 4000, receiver),
        [(0.0, 1800.0), (2700.0, 2701.0), (3600.0, 3780.0)]
    );
    for burst in bursts(&plb, &events, 1800..4200) {
        let time = burst.start.as_secs();
        let taken = if time < 2700 { 1795 } else { 2700 };
        assert_eq!(
            (taken_s(&burst), number(&burst.frame, 165, 175)),
            (Some(taken), (time - taken) / 60)
        );
        assert_bits(&burst.frame, 199, if time < 3780 { "10" } else { "00" });
    }
}

#[test]
fn an_elt_dt_rests_its_receiver_only_after_a_crash() {
    let events = cold("crash at 1h", 0, |_| None);
    for (beacon, next) in [(sgb("type = 'elt-dt'"), 6300.0), (fgb(FGB_ELT_DT), 5700.0)] {
        let on = spans(timeline(&beacon, &events), 7000, receiver);
        assert_eq!((on[0], on[1].0), ((0.0, 5400.0), next));
    }
}

#[test]
fn only_an_elt_dt_remembers_its_position_when_it_is_activated_again() {
    let events = cold("cancel at 20; activate at 200", 15, |_| Some(1.0));
    for (keys, expected) in [("type = 'plb'", None), ("type = 'elt-dt'", Some(10))] {
        assert_eq!(taken_s(&bursts(&sgb(keys), &events, 200..205)[0]), expected);
    }
}

#[test]
fn a_cold_start_needs_a_receiver() {
    let events = cold("", 0, |_| None);
    assert_impossible(
        sgb("type = 'plb'; position = 'no-receiver'"),
        &events,
        BeaconError::NoReceiver,
    );
    let short = fgb("protocol = 'test-user'; data = 1");
    assert_eq!(
        Timeline::new(&short, &events, 0).unwrap_err().reason,
        BeaconError::NoPositionField
    );
}

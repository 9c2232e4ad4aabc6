//! SigMF captures. Each recording here has 6000 samples at 1000 S/s.

use sar406_signal::input::Overrides;
use serde_json::{Value, json};

use crate::support::*;

static DATA: [u8; 24_000] = [0; 24_000];

fn at(start: u64, seconds: &str) -> Value {
    json!({ "core:sample_start": start, "core:datetime": format!("2026-01-01T12:00:{seconds}Z") })
}

fn with(mut capture: Value, key: &str, value: impl Into<Value>) -> Value {
    capture[key] = value.into();
    capture
}

fn read_captures(captures: Value) -> Read {
    read_pair(&meta("ci16_le", captures), &DATA, &Overrides::default()).unwrap()
}

/// Each capture's first sample, start and gap, in samples and milliseconds.
fn timeline(read: &Read) -> Vec<(u64, i64, Option<i64>)> {
    let captures = read.input.captures();
    assert!(captures.iter().map(|c| &c.first_sample).eq(&read.starts));
    assert_eq!(read.samples.len(), 6000);
    let ms = |seconds: f64| (1e3 * seconds).round() as i64;
    captures
        .iter()
        .map(|c| (c.first_sample, ms(c.start_s), c.gap_s.map(ms)))
        .collect()
}

const FIRST: (u64, i64, Option<i64>) = (0, 0, Some(0));

#[test]
fn times_of_day_give_the_gaps_in_whatever_order_they_are_listed() {
    let read = read_captures(json!([
        at(4000, "59.25"),
        at(0, "01.00"),
        at(2000, "51.00")
    ]));
    assert_eq!(
        timeline(read.warns(&[])),
        [
            FIRST,
            (2000, 50_000, Some(48_000)),
            (4000, 58_250, Some(6250))
        ]
    );
    assert_eq!(read.input.start_time().unwrap(), "2026-01-01T12:00:01Z");
    assert_eq!(read.input.captures()[1].time_error_s, 0.01);
}

#[test]
fn time_starts_with_the_file_even_if_the_first_capture_does_not() {
    let first = with(at(500, "01.0"), "core:global_index", 9000);
    let read = read_captures(json!([first, at(2000, "10.0")]));
    assert_eq!(timeline(read.warns(&[])), [FIRST, (2000, 9500, Some(7500))]);
    assert_eq!(read.input.start_time().unwrap(), "2026-01-01T12:00:00.5Z");
}

#[test]
fn captures_that_run_on_are_one() {
    let untimed = json!({ "core:sample_start": 5000 });
    let read = read_captures(json!([
        at(0, "00"),
        at(1500, "01"),
        at(2500, "03"),
        untimed,
        at(6000, "50")
    ]));
    assert_eq!(timeline(read.warns(&[])), [FIRST]);
}

#[test]
fn the_receivers_own_index_counts_a_gap_exactly_unless_it_stood_still() {
    let index = |capture, index: u64| with(capture, "core:global_index", index);
    let read = read_captures(json!([
        index(at(0, "00"), 70_000),
        index(at(2000, "02"), 72_007),
        index(at(4000, "30"), 74_007),
    ]));
    assert_eq!(
        timeline(&read),
        [FIRST, (2000, 2007, Some(7)), (4000, 30_000, Some(25_993))]
    );
    assert_eq!(read.input.captures()[1].time_error_s, 0.0);

    let own =
        json!([{ "core:sample_start": 0 }, { "core:sample_start": 10, "core:global_index": 13 }]);
    assert_eq!(timeline(&read_captures(own)), [FIRST, (10, 13, Some(3))]);
}

#[test]
fn a_time_that_goes_back_or_is_unreadable_leaves_its_gap_unknown() {
    let read = read_captures(json!([
        at(0, "30"),
        at(1000, "10"),
        at(2000, "20"),
        with(at(3000, ""), "core:datetime", 1767268800)
    ]));
    assert_eq!(
        timeline(read.warns(&["2 of 4 captures, the first at sample 1000"])),
        [
            FIRST,
            (1000, 1000, None),
            (2000, 11_000, Some(9000)),
            (3000, 12_000, None)
        ]
    );
}

#[test]
fn each_capture_has_its_frequency_and_an_option_moves_them_together() {
    let tuned = |start: u64, hz: f64| json!({ "core:sample_start": start, "core:frequency": hz });
    let meta = meta(
        "ci16_le",
        json!([
            tuned(0, 106.0e6),
            tuned(1000, 106.0e6),
            tuned(3000, 106.1e6)
        ]),
    );
    let centres = |overrides: &Overrides| -> Vec<_> {
        let read = read_pair(&meta, &DATA, overrides).unwrap();
        assert_eq!(timeline(&read), [FIRST, (3000, 3000, Some(0))]);
        read.input
            .captures()
            .iter()
            .map(|c| c.centre_hz.unwrap())
            .collect()
    };
    let mut overrides = Overrides::default();
    assert_eq!(centres(&overrides), [106.0e6, 106.1e6]);
    overrides.centre_hz = Some(406e6);
    assert_eq!(centres(&overrides), [406.0e6, 406.1e6]);
}

#[test]
fn sdrangel_stamped_the_end_of_each_capture_before_its_version_5_7() {
    let mut meta = meta("ci16_le", json!([at(0, "01.000"), at(1000, "55.000")]));
    meta["global"]["sdrangel:rx_bits"] = 16.into();
    for (version, start_ms, began) in [
        ("5.6.2", 50_000, "00Z"),
        ("5.15.3", 54_000, "01Z"),
        ("7.22.0", 54_000, "01Z"),
    ] {
        meta["global"]["sdrangel:version"] = version.into();
        let read = read_pair(&meta, &DATA, &Overrides::default()).unwrap();
        assert_eq!(timeline(&read)[1].1, start_ms, "{version}");
        assert!(read.input.start_time().unwrap().ends_with(began));
    }
}

#[test]
fn a_change_of_rate_is_refused() {
    let rated = |start, hz| with(at(start, "00"), "sdrangel:sample_rate", hz);
    let meta = meta("ci16_le", json!([rated(0, 1000), rated(3000, 2000)]));
    assert_refused(
        read_pair(&meta, &DATA, &Overrides::default()),
        &["1000 to 2000", "sample 3000"],
    );
}

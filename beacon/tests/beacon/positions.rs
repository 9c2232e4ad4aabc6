//! Reading positions, and rounding them into messages.

use proptest::prelude::*;
use sar406_beacon::{Beacon, BeaconError, Frame, Position};

use crate::support::*;
use crate::vectors::*;

const STANDARD: &str = "protocol = 'standard-test'; data = 1";
const NATIONAL: &str = "protocol = 'national-test'; serial = 1";
const RLS: &str = "protocol = 'rls'; type = 'test'; tac = 949; serial = 1";
const USER: &str = "protocol = 'test-user'; data = 1; long = true";

fn place(text: &str) -> Position {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn at(beacon: Beacon, text: &str) -> Frame {
    beacon.with_position(place(text)).unwrap().frame()
}

#[test]
fn positions_are_read_as_people_write_them() {
    for text in [
        "48.8,-5.2",
        "48.8 -5.2",
        " +48.8, \u{2212}5.2 ",
        "(48.8; -5.2)",
        "48.8/-5.2",
        "48.8N 5.2W",
        "48.8n5.2w",
        "N48.8 W5.2",
        "N 48.8, W 5.2",
        "5.2W 48.8N",
        "48.8 north, 5.2 west",
        "48.8°N, 5.2°W",
        "48.8° -5.2°",
        "48,8 -5,2",
        "48,8N 5,2W",
        "48,8; -5,2",
        "48 48 -5 12",
        "48 48, -5 12",
        "48°48' -5.2°",
        "48°48.000'N 005°12.000'W",
        "48:48:00N 5:12:00W",
        "48 48 0 -5 12 0",
        "4848.000,N,00512.000,W",
        "4848N 00512W",
        "4848.0, N, 00512.0, W",
        "48.800000000000000000000000001,-5.2",
    ] {
        assert_eq!(
            (place(text).latitude_deg(), place(text).longitude_deg()),
            (48.8, -5.2),
            "{text}"
        );
    }
    assert_eq!(place("33.5 south 151.25 east"), place("-33.5,151.25"));
    assert_eq!(place("48,5"), place("48N 5E"));
    assert_eq!(place(".5,-.25").to_string(), "0.50000N 0.25000W");
}

#[test]
fn any_quote_marks_will_do() {
    let expected = (
        51.0 + 21.0 / 60.0 + 51.0 / 3600.0,
        1.0 + 23.0 / 60.0 + 25.0 / 3600.0,
    );
    for (d, m, s) in [
        ("°", "'", "\""),
        ("º", "′", "″"),
        ("˚", "’", "”"),
        ("° ", "‘ ", "“ "),
        ("°", "'", "''"),
        (" °", " ´", " ´´"),
        ("°", "`", "’’"),
    ] {
        let position = place(&format!("51{d}21{m}51{s}N 1{d}23{m}25{s}E"));
        assert!(
            (position.latitude_deg() - expected.0).abs() < 1e-12,
            "{position}"
        );
        assert!(
            (position.longitude_deg() - expected.1).abs() < 1e-12,
            "{position}"
        );
    }
}

#[test]
fn what_is_not_a_position_is_refused_with_the_reason() {
    let form = "a latitude and a longitude, such as";
    for (text, reason) in [
        ("", form),
        ("48.8", form),
        ("48.8N", form),
        ("48.8N 5.2", form),
        ("48.8N 5.2S", form),
        ("1,2,3", form),
        ("1 2 3", form),
        ("1 2, 3", form),
        ("1°2', 3", form),
        ("48,8,5,2", form),
        ("1.2.3,4", form),
        ("1.,2", form),
        ("nan,inf", form),
        ("1e1,2", form),
        ("1 2 3 4N 5E", form),
        ("1N 2E 3", form),
        ("--1,2", form),
        ("48.8Q 5W", form),
        ("1%,2", form),
        ("90.000001,0", "within 90"),
        ("151.2,-33.8", "comes first"),
        ("0,-180.000001", "within 180"),
        ("99999999999999999999999,0", "within 90"),
        ("9030.0,N,00000.0,E", "within 90"),
        ("1 60N 2E", "below 60"),
        ("1 0 60N 2E", "below 60"),
        ("0160.0,N,00200.0,E", "below 60"),
        ("-1N 2E", "not both"),
        ("N-1 E2", "not both"),
        ("1.5 30N 2E", "only the last"),
        ("1°30\"N 2°E", "in that order"),
        ("4848.0,00512.0", "run together"),
        ("4848.0N 5.2W", "run together"),
        ("48N 0030W", "run together"),
        ("48N 00030W", "run together"),
    ] {
        let error = text.parse::<Position>().expect_err(text).to_string();
        assert!(
            error.contains(reason) && error.starts_with(&format!("`{text}`")),
            "{error}"
        );
    }
}

#[test]
fn floats_are_taken_as_the_decimals_that_they_stand_for() {
    assert_eq!(Position::from_degrees(48.8, -5.2), Ok(place("48.8N 5.2W")));
    assert_eq!(
        Position::from_degrees(0.0, 1.0 / 60.0),
        Ok(place("0N 0 1E"))
    );
    for (latitude, longitude) in [
        (90.1, 0.0),
        (0.0, -180.1),
        (f64::NAN, 0.0),
        (0.0, f64::INFINITY),
    ] {
        assert!(Position::from_degrees(latitude, longitude).is_err());
    }
    assert!(place("0S 0W").latitude_deg().is_sign_positive());
}

#[test]
fn sgb_positions_round_and_carry() {
    for (text, bits) in [
        // T.018 appendix C, and then appendix B.
        (
            "3546.295,N,14821.291,W",
            format!("0 0100011 110001011000011  1 10010100 {:015b}", 11_628),
        ),
        (
            "48.793153539336956,69.00875866413116",
            "0 0110000 110010110000110  0 01000101 000000100011111".to_owned(),
        ),
        (
            "-33.5,-70.25",
            "1 0100001 100000000000000  1 01000110 010000000000000".to_owned(),
        ),
        (
            "5.99998,5.99999",
            "0 0000101 111111111111111  0 00000110 000000000000000".to_owned(),
        ),
        (
            "89.99999S 179.99999W",
            "1 1011010 000000000000000  1 10110100 000000000000000".to_owned(),
        ),
        (
            "90,180",
            "0 1011010 000000000000000  0 10110100 000000000000000".to_owned(),
        ),
        // Half a step exactly, and a hair less, which a float cannot tell from it.
        (
            "0.0000152587890625,0.00001525878906249999999999",
            "0 0000000 000000000000001  0 00000000 000000000000000".to_owned(),
        ),
        (
            "-0.000001,0",
            "1 0000000 000000000000000  0 00000000 000000000000000".to_owned(),
        ),
    ] {
        let message = at(sgb("type = 'plb'"), text);
        assert_bits(&message, 44, &bits);
        assert_canonical(&message);
    }
}

#[test]
fn fgb_positions_round_and_carry() {
    for (keys, text, first, coarse, second, fine) in [
        // G.005 Table 3.7.
        (
            STANDARD,
            "43 43 57 N, 0 57 51 E",
            65,
            "0 0101011 11 0 00000001 00",
            113,
            "0 00001 0001 0 00010 0010",
        ),
        // T.001 A3.3.1: offsets add to the magnitude, in the west and south too.
        (
            STANDARD,
            "10 5 S, 99 55 W",
            65,
            "1 0001010 00 1 01100100 00",
            113,
            "1 00101 0000 0 00101 0000",
        ),
        (
            STANDARD,
            "9 59 59 N, 5 59 58 E",
            65,
            "0 0001010 00 0 00000110 00",
            113,
            "1 00000 0000 1 00000 0000",
        ),
        (
            STANDARD,
            "0 0 1.999 N, 0 0 2 E",
            65,
            "0 0000000 00 0 00000000 00",
            113,
            "1 00000 0000 1 00000 0001",
        ),
        (
            STANDARD,
            "0 7 29.9 N, 0 7 30 E",
            65,
            "0 0000000 00 0 00000000 01",
            113,
            "1 00111 0111 0 00111 0111",
        ),
        (
            STANDARD,
            "90 S, 180 W",
            65,
            "1 1011010 00 1 10110100 00",
            113,
            "1 00000 0000 1 00000 0000",
        ),
        (
            NATIONAL,
            "89 59 59 N, 179 59 0 E",
            59,
            "0 1011010 00000 0 10110100 00000",
            113,
            "1 00 0000 0 01 0000",
        ),
        (
            NATIONAL,
            "1 58 59 S, 1 58 57 W",
            59,
            "1 0000001 11101 1 00000001 11101",
            113,
            "1 01 0000 1 00 1110",
        ),
        // The coarse value is nearest the unrounded position, not the rounded one.
        (
            RLS,
            "0 14 59 N, 0 15 0 W",
            67,
            "0 0000000 0 1 00000000 1",
            115,
            "1 1111 0000 0 1111 0000",
        ),
        (
            USER,
            "43 58 N, 179 57 59 W",
            108,
            "0 0101100 0000",
            120,
            "1 10110011 1110",
        ),
    ] {
        let message = at(fgb(keys), text);
        assert_bits(&message, first, coarse);
        assert_bits(&message, second, fine);
        assert_canonical(&message);
    }
}

#[test]
fn an_offset_in_the_withdrawn_coding_may_cross_zero() {
    let origin = at(fgb(STANDARD), "0N 0 15 W");
    let decoded = |bits| patched(origin, 113, bits).decode().unwrap().position();
    assert_eq!(
        decoded("0 11110 0000 0 10100 0000"),
        Some(place("0 30 S, 0 5 E"))
    );
    assert_eq!(decoded("1 00000 0000 0 01111 0000"), Some(place("0N 0W")));
    assert_eq!(
        patched(at(fgb(STANDARD), "90N 0E"), 113, "1 00001")
            .decode()
            .unwrap()
            .position(),
        None
    );
}

#[test]
fn a_new_position_changes_nothing_else() {
    let (before, after) = (frame(APPENDIX_B), at(frame(APPENDIX_B).into(), "1S 2W"));
    assert!(
        (1..=43)
            .chain(91..=202)
            .all(|bit| before.bit(bit) == after.bit(bit))
    );
    assert_eq!(Beacon::from(after).position(), Some(place("1S 2W")));

    // A file that asks for a self-test then sends a GNSS self-test.
    let testing = sgb("type = 'plb'; rls = true; mode = 'self-test'; position = '3,4'");
    let placed = at(testing, "1S 2W");
    assert_eq!(
        placed,
        patched(
            testing.frame(),
            44,
            &format!("{:047b}", number(&after, 44, 90))
        )
    );
}

#[test]
fn some_beacons_take_no_position() {
    let refusal = |frame: Frame| Beacon::from(frame).with_position(place("1,2")).unwrap_err();
    assert_eq!(refusal(frame(ANNEX_B)), BeaconError::NoPositionField);
    assert_eq!(refusal(frame(ORBITOGRAPHY)), BeaconError::NoPositionField);
    assert_eq!(
        refusal(flipped(frame(ELT_DT), &[70])),
        BeaconError::Unchanging
    );
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn the_error_is_at_most_half_a_step(latitude in -90.0..=90.0, longitude in -180.0..=180.0) {
        let position = Position::from_degrees(latitude, longitude).unwrap();
        let second = 1.0 / 3600.0;
        for (beacon, step) in [
            (sgb("type = 'plb'"), 1.0 / 32_768.0),
            (fgb(STANDARD), 4.0 * second),
            (fgb(NATIONAL), 4.0 * second),
            (fgb(RLS), 4.0 * second),
            (fgb(USER), 240.0 * second),
        ] {
            let message = beacon.with_position(position).unwrap().frame().decode().unwrap();
            let found = message.position().unwrap();
            prop_assert!((found.latitude_deg() - latitude).abs() <= step / 2.0 + 1e-11);
            prop_assert!((found.longitude_deg() - longitude).abs() <= step / 2.0 + 1e-11);
            prop_assert_eq!(message.position_resolution_deg(), Some(step));
            prop_assert_eq!(message.to_toml().reads_back_as, Ok(message.frame()));
        }
    }
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn no_text_makes_the_reader_panic(text in "\\PC{0,20}|([0-9]{1,5}|[NSEW.,;°'\" +-]){0,12}") {
        if let Ok(position) = text.parse::<Position>() {
            prop_assert!(position.latitude_deg().abs() <= 90.0 && position.longitude_deg().abs() <= 180.0);
        }
    }
}

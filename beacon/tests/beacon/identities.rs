//! Hex IDs, checksums, Moffset and countries.

use sar406_beacon::{Generation, HexError, HexId, country_name};

use crate::support::*;
use crate::vectors::*;

fn id(text: &str) -> HexId {
    text.parse().unwrap()
}

#[test]
fn published_messages_have_their_published_ids() {
    let others = [
        (APPENDIX_B, "9934039823D000000000000"),
        (ANNEX_B, "ADCD00800440401"),
    ];
    for (hex, expected) in ANNEX_A.into_iter().chain(others) {
        assert_eq!(decode(hex).hex_id().to_string(), expected);
        assert_eq!(decode(hex).hex_id(), id(expected));
    }
    assert_eq!(
        format!("{:?}", decode(APPENDIX_B).hex_id().truncated()),
        "HexId(9934039823D0000)"
    );
}

#[test]
fn an_sgb_id_holds_the_whole_vessel_id() {
    // G.005 Table D.3, row 28, taken apart here by T.018 Table 3.11.
    let expected = "ADF7DA6D7092E33BA475940";
    let bits = format!("{:092b}", u128::from_str_radix(expected, 16).unwrap());
    let message = patched(
        frame(APPENDIX_B),
        1,
        &format!("{}{}", &bits[14..44], &bits[1..11]),
    );
    let message = patched(patched(message, 43, &bits[44..45]), 91, &bits[45..]);
    assert_eq!(message.decode().unwrap().hex_id(), id(expected));
}

#[test]
fn the_published_checksums_agree() {
    for (text, checksum) in CHECKSUMS {
        assert_eq!(id(text).checksum().to_string(), checksum, "{text}");
    }
}

#[test]
fn moffset_matches_the_worked_examples() {
    // T.018 appendix F, and T.001 annex B3.
    assert_eq!(id("9934039823D8000").moffset_min(), 7);
    assert_eq!(id("9934039823D800012345678").moffset_min(), 7);
    assert_eq!(id("193BFCE031BFDFF").moffset_min(), 52);
}

#[test]
fn an_id_gives_up_its_parts() {
    let parts = |text| {
        (
            id(text).generation(),
            id(text).country(),
            id(text).tac(),
            id(text).serial(),
            id(text).is_test_coded(),
        )
    };
    assert_eq!(
        parts("9934039823D000000000000"),
        (Generation::Sgb, 201, Some(230), Some(573), false)
    );
    assert_eq!(
        parts("9934039823D8000"),
        (Generation::Sgb, 201, Some(230), Some(573), true)
    );
    assert_eq!(
        parts("BBAD5EE4A400191"),
        (Generation::Fgb, 477, Some(100), Some(506_153), false)
    );
    assert_eq!(
        parts("DABFE0F83E0F83C"),
        (Generation::Fgb, 725, None, None, true)
    );
    assert_eq!(
        parts("20341500BF81FE0"),
        (Generation::Fgb, 257, None, Some(10_753), false)
    );
    assert_eq!(id("20341500BF81FE0").to_u64(), 0x203_4150_0BF8_1FE0);
    let by_operator = "operator = 'AFR'; operator_serial = 7";
    assert_eq!(
        fgb(&format!("protocol = 'standard-operator'; {by_operator}"))
            .hex_id()
            .serial(),
        Some(7)
    );
    assert_eq!(
        sgb(&format!("type = 'elt'; {by_operator}"))
            .hex_id()
            .serial(),
        Some(999)
    );
}

#[test]
fn an_id_shows_only_the_fields_that_it_holds_in_full() {
    let ranges = |text| {
        id(text)
            .fields()
            .iter()
            .map(|row| row.bits.to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        ranges("9934039823D000000000000"),
        "1-16 17-30 31-40 43 91-93 94-137"
    );
    assert_eq!(ranges("9934039823D0000"), "1-16 17-30 31-40 43 91-93");
    assert_eq!(
        ranges("2024F724E4FFBFF"),
        "26 27-36 37-40 41-60 61-64 65-74 75-85"
    );
}

#[test]
fn an_id_s_fields_are_those_of_its_message() {
    for keys in [
        "mmsi = 201123456",
        "aircraft_address = 0xFFFFFF",
        "test = false",
    ] {
        let message = sgb(&format!("type = 'elt'; {keys}"))
            .frame()
            .decode()
            .unwrap();
        let rows = message.hex_id().fields();
        assert!(rows.len() >= 6);
        for row in rows {
            assert!(message.fields().contains(&row), "{keys}: {row:?}");
        }
    }
}

#[test]
fn other_hex_is_no_id() {
    assert_eq!(ANNEX_B.parse::<HexId>(), Err(HexError::IdDigitCount(22)));
    assert_eq!(
        "1934039823D000000000000".parse::<HexId>(),
        Err(HexError::UnmarkedId)
    );
    assert_eq!(
        "9930039823D000000000000".parse::<HexId>(),
        Err(HexError::UnmarkedId)
    );
}

#[test]
fn countries_are_named_as_in_the_worked_examples() {
    for (code, name) in [
        (219, "Denmark"),
        (257, "Norway"),
        (273, "Russia"),
        (316, "Canada"),
        (477, "Hong Kong"),
        (503, "Australia"),
        (725, "Chile"),
    ] {
        assert_eq!(country_name(code), Some(name));
    }
    // The search finds every one only if the list is in order.
    assert_eq!((0..1024).filter_map(country_name).count(), 292);
}

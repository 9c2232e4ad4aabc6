//! First-generation coding, against G.005's examples and bits written out from T.001 annex A.

use sar406_beacon::{BeaconClass, BeaconType, ProtocolFamily};

use crate::support::*;
use crate::vectors::*;

#[test]
fn the_examples_in_current_coding_are_made_from_their_descriptions() {
    let homing = "homing_device = '121.5'";
    for (example, keys) in [
        (1, format!("protocol = 'maritime-user'; country = 257; mmsi = 257743921; beacon_number = 2; {homing}")),
        (2, format!("protocol = 'call-sign-user'; country = 219; call_sign = 'XPAO2'; beacon_number = 1; {homing}; automatic_activation = true")),
        (3, format!("protocol = 'serial-user'; country = 503; type = 'elt'; serial = 54839; {homing}; automatic_activation = true")),
        (4, format!("protocol = 'aviation-user'; country = 316; registration = 'C7518'; {homing}; medical_help = true; disabled = true")),
        (5, format!("protocol = 'serial-user'; country = 273; type = 'plb'; serial = 54289; {homing}")),
        (6, "protocol = 'test-user'; country = 725; data = 0b11111000001111100000111110000011111000001111_00".to_owned()),
        (7, format!("protocol = 'serial-user'; country = 477; type = 'epirb-float-free'; serial = 506153; tac = 100; {homing}; position = '43 33.63 N, 1 28.85 E'")),
        (10, "protocol = 'standard-mmsi'; country = 257; mmsi = 506151; beacon_number = 2; position = '43 43 56 N, 0 11 10 E'; position_source = 'external'; homing = true".to_owned()),
        (11, "protocol = 'national-epirb'; country = 257; serial = 10753; position = '43 42 58 N, 0 0 58 E'; position_source = 'external'; national_id = 0b101010".to_owned()),
    ] {
        let expected = frame(ANNEX_A[example - 1].0);
        assert_eq!(beacon(&format!("generation = 'fgb'; {keys}")).frame(), expected, "example {example}");
        assert_canonical(&expected);
    }
}

#[test]
fn the_examples_give_their_published_positions() {
    for (example, position) in [
        (7, "43 32 N, 1 28 E"),
        (8, "43 43 56 N, 0 58 52 E"),
        (9, "43 31 56 N, 1 25 52 E"),
        (10, "43 43 56 N, 0 11 12 E"),
        (11, "43 43 0 N, 0 1 0 E"),
    ] {
        assert_eq!(
            decode(ANNEX_A[example - 1].0).position(),
            position.parse().ok(),
            "example {example}"
        );
    }
}

#[test]
fn the_withdrawn_coarse_position_cannot_be_made_again() {
    for example in [8, 9] {
        let message = decode(ANNEX_A[example - 1].0);
        let again = message.to_toml().reads_back_as.unwrap();
        assert_ne!(again, message.frame());
        assert_eq!(again.decode().unwrap().position(), message.position());
    }
}

#[test]
fn the_table_puts_fields_into_words() {
    for (example, first, text) in [
        (1, 40, "743921 (MMSI 257743921)"),
        (2, 40, "XPAO2"),
        (4, 110, "yes"),
        (7, 108, "43°32'N"),
        (8, 41, "506153 (MMSI 257506153)"),
        (8, 75, "1°15'E"),
        (8, 113, "-1'04\""),
        (8, 123, "-16'08\""),
        (11, 120, "+1'00\""),
    ] {
        assert_eq!(meaning(&frame(ANNEX_A[example - 1].0), first), text);
    }
}

#[test]
fn frames_from_receiver_projects_are_canonical() {
    for hex in [
        ANNEX_B,
        ELT_DT,
        ELT_DT_CANCELLATION,
        RLS_SELF_TEST,
        ORBITOGRAPHY,
    ] {
        assert_canonical(&frame(hex));
    }
    assert!(decode(ELT_DT_CANCELLATION).is_cancellation() && !decode(ELT_DT).is_cancellation());
    assert_eq!(decode(ELT_DT_CANCELLATION).position(), None);
    assert!(!decode(ELT_DT_CANCELLATION).carries_operator());
    assert_eq!(
        sar406_beacon::Beacon::from(frame(ELT_DT)).cancellation_frame(),
        Some(frame(ELT_DT_CANCELLATION))
    );
    assert_eq!(
        [ANNEX_B, RLS_SELF_TEST, ELT_DT].map(|hex| decode(hex).class()),
        [BeaconClass::Ordinary, BeaconClass::Rls, BeaconClass::EltDt]
    );
}

/// Codes `keys`, and requires the flags, bits 37 on, the type and the family.
#[track_caller]
fn check(keys: &str, flags: &str, bits: &str, kind: Option<BeaconType>, family: ProtocolFamily) {
    let (protocol, rest) = keys.split_once("; ").unwrap();
    let coded = fgb(&format!("protocol = '{protocol}'; {rest}")).frame();
    assert_bits(
        &coded,
        1,
        &format!("111111111111111 000101111 {flags} 0100000001 {bits}"),
    );
    assert_eq!(
        coded.bit_count(),
        if flags.starts_with('1') { 144 } else { 112 }
    );
    let message = coded.decode().unwrap();
    assert_eq!(
        (message.beacon_type(), message.family(), message.protocol()),
        (kind, Some(family), Some(protocol))
    );
    assert_canonical(&coded);
    assert_canonical(&coded.as_self_test());
}

#[test]
fn every_user_protocol_is_coded() {
    use BeaconType::*;
    for (keys, bits, kind) in [
        (
            "maritime-user; call_sign = 'LA2'; beacon_number = 'z'; homing_device = 'sart'",
            "010 100100 100100 100100 101001 111000 011001 110001 00 10".to_owned(),
            Some(Epirb),
        ),
        (
            "maritime-user; call_sign = '12345'",
            "010 100100 011101 011001 010000 001010 000001 001101 00 00".to_owned(),
            Some(Epirb),
        ),
        (
            "maritime-user; mmsi = 1",
            format!("010 {} 011101 001101 00 00", "001101".repeat(5)),
            Some(Epirb),
        ),
        (
            "call-sign-user; call_sign = 'WDA9870'",
            "110 111001 110010 111000 000011 1000 0111 0000 001101 00 00".to_owned(),
            Some(Epirb),
        ),
        (
            "aviation-user; registration = 'LN-ABCD'; beacon_number = 3; homing_device = 'other'",
            "001 101001 100110 011000 111000 110011 101110 110010 11 11".to_owned(),
            Some(Elt),
        ),
        (
            "serial-user; type = 'epirb'; serial = 1048575; national_id = 0x201; national_suffix = 3",
            format!("011 100 0 {} 1000000001 0000000011 00", "1".repeat(20)),
            Some(Epirb),
        ),
        (
            "serial-user; type = 'epirb-float-free'; serial = 0",
            "011 010 0".to_owned(),
            Some(Epirb),
        ),
        (
            "serial-user; type = 'plb'; serial = 0",
            "011 110 0".to_owned(),
            Some(Plb),
        ),
        (
            "serial-user; type = 'elt'; serial = 0",
            "011 000 0".to_owned(),
            Some(Elt),
        ),
        (
            "serial-user; type = 'elt-address'; aircraft_address = 0x478123; beacon_number = 33; tac = 5",
            format!("011 011 1 {:024b} 100001 0000000101 00", 0x47_8123),
            Some(Elt),
        ),
        (
            "serial-user; type = 'elt-operator'; operator = 'SAS'; operator_serial = 2049",
            "011 001 0 110100 111000 110100 100000000001 0000000000 00".to_owned(),
            Some(Elt),
        ),
        ("test-user; data = 1", format!("111 {:046b}", 1), Some(Test)),
    ] {
        check(keys, "0 1", &bits, kind, ProtocolFamily::User);
        check(
            &format!("{keys}; position = '1S 2W'"),
            "1 1",
            &bits,
            kind,
            ProtocolFamily::UserLocation,
        );
    }
    for (keys, bits, kind) in [
        ("national-user", "100", None),
        ("orbitography", "000", Some(System)),
    ] {
        let (keys, bits) = (
            format!("{keys}; data = 1; further_data = 0x21"),
            format!("{bits} {:046b}", 1),
        );
        check(&keys, "0 1", &bits, kind, ProtocolFamily::User);
        check(
            &format!("{keys}; long = true"),
            "1 1",
            &bits,
            kind,
            ProtocolFamily::User,
        );
    }
}

#[test]
fn every_location_protocol_is_coded() {
    use BeaconType::*;
    use ProtocolFamily as Family;
    let (serial, serial_bits) = ("tac = 513; serial = 8193", "1000000001 10000000000001");
    let (mmsi, mmsi_bits) = ("mmsi = 257999999", format!("{:020b}", 999_999));
    let (operator, operator_bits) = (
        "operator = 'SAS'; operator_serial = 257",
        "10100 11000 10100 100000001",
    );
    let (address, address_bits) = ("aircraft_address = 0x800001", format!("{:024b}", 0x80_0001));
    let standard = [
        (
            format!("standard-mmsi; {mmsi}; beacon_number = 9"),
            format!("0010 {mmsi_bits} 1001"),
            Epirb,
        ),
        (
            format!("standard-address; {address}"),
            format!("0011 {address_bits}"),
            Elt,
        ),
        (
            format!("standard-elt; {serial}"),
            format!("0100 {serial_bits}"),
            Elt,
        ),
        (
            format!("standard-operator; {operator}"),
            format!("0101 {operator_bits}"),
            Elt,
        ),
        (
            format!("standard-epirb; {serial}"),
            format!("0110 {serial_bits}"),
            Epirb,
        ),
        (
            format!("standard-plb; {serial}"),
            format!("0111 {serial_bits}"),
            Plb,
        ),
        (
            format!("ship-security; {mmsi}"),
            format!("1100 {mmsi_bits} 0000"),
            ShipSecurity,
        ),
        (
            "standard-test; data = 0x800001".to_owned(),
            format!("1110 {address_bits}"),
            Test,
        ),
    ];
    for (keys, bits, kind) in standard {
        check(
            &keys,
            "1 0",
            &format!("{bits} 0 111111111 0 1111111111"),
            Some(kind),
            Family::StandardLocation,
        );
    }
    for (name, code, kind) in [
        ("elt", "1000", Elt),
        ("epirb", "1010", Epirb),
        ("plb", "1011", Plb),
        ("test", "1111", Test),
    ] {
        let bits = format!("{code} 100000000000000001 0 1111111 00000 0 11111111 00000");
        check(
            &format!("national-{name}; serial = 131073"),
            "1 0",
            &bits,
            Some(kind),
            Family::NationalLocation,
        );
    }
    let nowhere = "0 11111111 0 111111111";
    for (name, code, kind) in [
        ("elt", "00", Elt),
        ("epirb", "01", Epirb),
        ("plb", "10", Plb),
        ("test", "11", Test),
    ] {
        check(
            &format!("rls; type = '{name}'; {serial}"),
            "1 0",
            &format!("1101 {code} {serial_bits} {nowhere}"),
            Some(kind),
            Family::Rls,
        );
    }
    for (name, code, kind) in [
        ("epirb", "00", Epirb),
        ("second-epirb", "01", Epirb),
        ("plb", "10", Plb),
        ("test", "11", Test),
    ] {
        check(
            &format!("rls; type = '{name}'; {mmsi}"),
            "1 0",
            &format!("1101 {code} 1111 {mmsi_bits} {nowhere}"),
            Some(kind),
            Family::Rls,
        );
    }
    for (keys, bits) in [
        (address, format!("00 {address_bits}")),
        (operator, format!("01 {operator_bits}")),
        (serial, format!("10 {serial_bits}")),
        (
            "test_identity = 'zeros'; test = true",
            format!("00 {:024b}", 0),
        ),
        (
            "test_identity = 'ones'; identity = 'serial'",
            format!("10 {}", "1".repeat(24)),
        ),
    ] {
        check(
            &format!("elt-dt; {keys}"),
            "1 0",
            &format!("1001 {bits} {nowhere}"),
            Some(EltDt),
            Family::EltDt,
        );
    }
    assert_eq!(
        [ShipSecurity, Test].map(|kind| kind.to_string()),
        ["ship security", "test"]
    );
}

#[test]
fn what_follows_the_first_field_is_coded() {
    let ship = "protocol = 'maritime-user'; mmsi = 1";
    let serial = |kind| format!("protocol = 'serial-user'; type = '{kind}'; serial = 1");
    let standard = "protocol = 'standard-test'; data = 1";
    let national = "protocol = 'national-test'; serial = 1";
    let rls = "protocol = 'rls'; type = 'test'; tac = 949; serial = 1";
    let elt_dt = "protocol = 'elt-dt'; test_identity = 'zeros'";
    let cases = [
        (format!("{ship}; national_use = 9"), "0 0 1001"),
        (format!("{ship}; emergency = 'unspecified'"), "1 0 0000"),
        (
            format!("{ship}; emergency = 'abandoning'; automatic_activation = true"),
            "1 1 1000",
        ),
        (
            "protocol = 'call-sign-user'; call_sign = 'A'; emergency = 'listing'".to_owned(),
            "1 0 0101",
        ),
        (serial("epirb-float-free"), "0 1 0000"),
        (
            serial("epirb-float-free") + "; emergency = 'sinking'",
            "1 1 0110",
        ),
        (serial("epirb") + "; emergency = 'adrift'", "1 0 0111"),
        (serial("plb") + "; fire = true", "1 0 1000"),
        (serial("elt") + "; disabled = false", "1 0 0000"),
        // Its first character has the bits that in a serial protocol would mean an EPIRB.
        (
            "protocol = 'aviation-user'; registration = 'A'; medical_help = true".to_owned(),
            "1 0 0100",
        ),
        (
            format!("{ship}; long = true"),
            "1 0 1111111 0000 0 11111111 0000",
        ),
        (
            format!("{ship}; position = '1 4S 2 56W'; position_source = 'external'"),
            "0 1 0000001 0001 1 00000010 1110",
        ),
        (
            "protocol = 'test-user'; data = 1; long = true; further_data = 0x3FFFFFF".to_owned(),
            "11111111111111111111111111",
        ),
        (standard.to_owned(), "1101 1 0 1 00000 1111 1 00000 1111"),
        (national.to_owned(), "110 1 1 0 1 00 1111 1 00 1111 000000"),
        (
            format!("{national}; national_use = 0x2001; homing = true; position = '1,2'"),
            "110 0 1 1 10000000000001 000000",
        ),
        (rls.to_owned(), "1 0 10 00 01 1 0000 1111 1 0000 1111"),
        (
            format!(
                "{rls}; homing = true; position_source = 'external'; accepts_type_1 = false; accepts_type_2 = true; received_type_2 = true; rls_provider = 'glonass'"
            ),
            "0 1 01 01 10",
        ),
        (
            format!("{rls}; received_type_1 = true; rls_provider = 'bds'"),
            "1 0 10 10 11",
        ),
        (elt_dt.to_owned(), "00 1111 01 1 0000 1111 1 0000 1111"),
        (
            format!("{elt_dt}; position = '1,2'; activation = 'external'; altitude_m = 400"),
            "10 0000 11 1 0000 0000 1 0000 0000",
        ),
        (
            format!("{elt_dt}; position = '1,2'; freshness = 'recent'; activation = 'automatic'"),
            "01 1111 10",
        ),
        (
            format!(
                "{elt_dt}; position = '1,2'; rotating_operator = 'ZGA'; rotating_field = 'operator'"
            ),
            "00 1111 00 000 10001 01011 11000",
        ),
        (
            format!("{elt_dt}; position = '1,2'; rotating_field = 'cancellation'"),
            "00111100 0 1111 0000 0 1111 0000",
        ),
    ];
    for (keys, bits) in cases {
        let message = fgb(&keys).frame();
        assert_bits(&message, 107, bits);
        assert_canonical(&message);
    }
}

#[test]
fn each_altitude_band_includes_its_upper_edge() {
    let edges = [
        400, 800, 1200, 1600, 2200, 2800, 3400, 4000, 4800, 5600, 6600, 7600, 8800, 10_000,
    ];
    for (code, edge) in (0..).zip(edges) {
        for (altitude, code) in [(edge, code), (edge + 1, code + 1)] {
            let message = fgb(&format!(
                "protocol = 'elt-dt'; test_identity = 'ones'; position = '1,2'; altitude_m = {altitude}"
            ))
            .frame();
            assert_eq!(number(&message, 109, 112), code);
            assert_canonical(&message);
        }
    }
}

#[test]
fn a_self_test_has_the_default_position() {
    let place = "position = '48.8N 5.2W'";
    for keys in [
        "protocol = 'aviation-user'; registration = 'A'; long = true",
        "protocol = 'standard-plb'; tac = 1; serial = 1",
        "protocol = 'national-plb'; serial = 1",
        "protocol = 'rls'; type = 'plb'; tac = 1; serial = 1",
        "protocol = 'elt-dt'; tac = 1; serial = 1",
    ] {
        assert_eq!(
            fgb(&format!("{keys}; {place}")).self_test_frame(),
            fgb(keys).frame().as_self_test()
        );
    }
    let airliner = fgb(&format!(
        "protocol = 'elt-dt'; aircraft_address = 1; rotating_operator = 'ZGA'; altitude_m = 9; {place}"
    ));
    assert_bits(&airliner.self_test_frame(), 67, "0 11111111 0 111111111");
    assert_bits(
        &airliner.self_test_frame(),
        107,
        "00 1111 00 000 10001 01011 11000",
    );
    assert!(
        airliner
            .self_test_frame()
            .decode()
            .unwrap()
            .carries_operator()
    );
    assert_canonical(&airliner.self_test_frame());
}

#[test]
fn a_self_test_may_stop_at_bit_112() {
    let keys = "protocol = 'standard-plb'; tac = 1; serial = 1; homing = true";
    let beacon = fgb(&format!("{keys}; short_self_test = true"));
    assert_eq!(beacon.frame(), fgb(keys).frame());
    let cut = beacon.self_test_frame();
    assert_eq!(
        cut.to_string(),
        fgb(keys).self_test_frame().to_string()[..28]
    );
    assert_eq!(cut.decode().unwrap().to_toml().reads_back_as, Ok(cut));
}

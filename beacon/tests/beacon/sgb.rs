//! Second-generation coding, against bits written out from T.018's tables.

use sar406_beacon::{BeaconClass, BeaconType};

use crate::support::*;
use crate::vectors::*;

#[test]
fn appendix_b_is_coded_from_its_description() {
    let example = beacon(
        "generation = 'sgb'; type = 'elt'; tac = 230; serial = 573; country = 201; homing = true; test = false; \
         position = '48,793153539336956 °N 69,00875866413116 °E'; elapsed_h = 1; fix_age_min = 6; \
         altitude_m = 430.24; hdop = 0.9; vdop = 1.9; battery_percent = 80",
    );
    assert_eq!(example.frame(), frame(APPENDIX_B));
    assert_canonical(&example.frame());
}

#[test]
fn appendix_b_is_decoded_to_its_description() {
    let rows = decode(APPENDIX_B).fields();
    let table: Vec<String> = rows
        .iter()
        .map(|row| format!("{} {}: {}", row.bits, row.name, row.meaning))
        .collect();
    assert_eq!(
        table.join("\n"),
        "1-16 TAC number: 230
17-30 Serial number: 573
31-40 Country code: 201, Albania
41 Homing device: fitted
42 RLS function: none
43 Test protocol: operational
44-66 Latitude: 48.79315N
67-90 Longitude: 69.00876E
91-93 Vessel ID type: none
94-137 National use: 0x00000000000
138-140 Beacon type: ELT
141-154 Spare: as specified
155-158 Rotating field: 0, G.008 objective requirements
159-164 Time since activation: 1 h
165-175 Age of position: 6 min
176-185 Altitude: 432 m
186-189 HDOP: up to 1
190-193 VDOP: over 1, up to 2
194-195 Activation: manual
196-198 Battery remaining: over 75 %
199-200 GNSS status: 3D fix
201-202 Spare: as specified
203-250 BCH parity: 0x492A4FC57A49"
    );
    assert_eq!(
        (rows[0].code, rows[0].binary()),
        (230, "0000000011100110".to_owned())
    );
    assert_eq!(decode(APPENDIX_B).altitude_m(), Some(432.0));
}

#[test]
fn the_calibration_beacon_is_decoded() {
    let message = decode(CNES);
    assert_eq!(
        (message.hex_id().tac(), message.hex_id().serial()),
        (Some(65_535), Some(8615))
    );
    assert_eq!(
        message.position().unwrap().to_string(),
        "43.56049N 1.48080E"
    );
    assert_eq!(
        (message.beacon_type(), message.altitude_m()),
        (Some(BeaconType::System), None)
    );
    assert_eq!(
        (
            message.family(),
            message.protocol(),
            message.rotating_field()
        ),
        (None, None, Some(0))
    );
    assert_canonical(&frame(CNES));
}

#[test]
fn a_file_is_test_coded_and_knows_nothing_unless_it_says_so() {
    let bare = sgb("type = 'plb'").frame();
    assert_bits(&bare, 41, "0 0 1");
    assert_bits(
        &bare,
        44,
        "0 1111111 000001111100000  0 11111111 111110000011111",
    );
    assert_bits(
        &bare,
        141,
        "11111111111111 0000 000000 11111111111 1111111111 1111 1111 00 111 00 00",
    );
    assert_eq!(meaning(&bare, 44), "default: no position");
    assert_eq!(meaning(&bare, 176), "not available");
    assert_canonical(&bare);
    assert_eq!(
        sgb("type = 'plb'; position = 'unknown'; hdop = 'unknown'").frame(),
        bare
    );
}

#[test]
fn a_beacon_without_a_receiver_has_its_own_default_position() {
    let blind = sgb("type = 'plb'; position = 'no-receiver'");
    for message in [blind.frame(), blind.self_test_frame()] {
        assert_bits(
            &message,
            44,
            "1 1111111 000001111100000  1 11111111 111110000011111",
        );
        assert_eq!(meaning(&message, 67), "default: no GNSS receiver");
        assert_canonical(&message);
    }
}

#[test]
fn every_vessel_id_is_coded() {
    for (keys, bits, first, text) in [
        (
            "national_id = 0x80000000001",
            format!("000 1{}1", "0".repeat(42)),
            94,
            "0x80000000001",
        ),
        (
            "mmsi = 257743921; ais_number = 9999",
            format!("001 {:030b} {:014b}", 257_743_921, 9999),
            124,
            "9999",
        ),
        (
            "mmsi = 982571234",
            format!("001 {:030b} 10101010101010", 982_571_234),
            124,
            "not available",
        ),
        (
            "ais_number = 1",
            format!("001 {:030b} {:014b}", 111_111, 1),
            94,
            "000111111",
        ),
        (
            "call_sign = 'xp-a/2'",
            "010 110111 101101 011000 111000 010111 011001 100100 00".into(),
            94,
            "XP-A/2",
        ),
        (
            "call_sign = ''",
            format!("010 {} 00", "100100".repeat(7)),
            94,
            "none",
        ),
        (
            "registration = 'C7518'",
            "011 100100 100100 101110 011100 000001 011101 001100 00".into(),
            94,
            "C7518",
        ),
        (
            "aircraft_address = 0xABC123",
            format!("100 {:024b} {:020b}", 0xAB_C123, 0),
            94,
            "0xABC123",
        ),
        (
            "aircraft_address = '000001'; operator = 'ZGA'",
            format!("100 {:024b} 10001 01011 11000 00000", 1),
            118,
            "ZGA",
        ),
        (
            "operator = 'AFR'; operator_serial = 4095",
            format!("101 11000 10110 01010 {}", "1".repeat(29)),
            109,
            "4095",
        ),
        (
            "system_test_data = 5",
            format!("111 {:044b}", 5),
            91,
            "system testing",
        ),
    ] {
        let message = sgb(&format!("type = 'elt'; {keys}")).frame();
        assert_bits(&message, 91, &bits);
        assert_eq!(meaning(&message, first), text);
        assert_canonical(&message);
    }
}

#[test]
fn every_baudot_character_has_its_code() {
    // T.018 Table 3.2, in octal.
    let table = "A70 B63 C56 D62 E60 F66 G53 H45 I54 J72 K76 L51 M47 N46 O43 P55 Q75 R52 S64 T41 U74 V57 \
                 W71 X67 Y65 Z61 -30 /27 015 135 231 320 412 501 625 734 814 903";
    for entry in table.split(' ') {
        let message = sgb(&format!("type = 'elt'; call_sign = '{}'", &entry[..1])).frame();
        assert_eq!(
            format!("{}{:02o}", meaning(&message, 94), number(&message, 94, 99)),
            entry
        );
    }
}

#[test]
fn every_beacon_type_is_coded() {
    for (word, bits, kind, name) in [
        ("elt", "000", BeaconType::Elt, "ELT"),
        ("epirb", "001", BeaconType::Epirb, "EPIRB"),
        ("plb", "010", BeaconType::Plb, "PLB"),
        ("ELT(DT)", "011", BeaconType::EltDt, "ELT(DT)"),
        ("system", "111", BeaconType::System, "system"),
    ] {
        let message = sgb(&format!("type = '{word}'")).frame();
        assert_bits(&message, 138, bits);
        assert_eq!(
            (message.decode().unwrap().beacon_type(), kind.to_string()),
            (Some(kind), name.to_owned())
        );
        assert_canonical(&message);
    }
    assert_eq!(
        patched(frame(CNES), 138, "100")
            .decode()
            .unwrap()
            .beacon_type(),
        None
    );
    let classes = [
        "type = 'plb'",
        "type = 'plb'; rls = true",
        "type = 'elt-dt'",
    ]
    .map(|keys| sgb(keys).frame().decode().unwrap().class());
    assert_eq!(
        classes,
        [BeaconClass::Ordinary, BeaconClass::Rls, BeaconClass::EltDt]
    );
}

#[test]
fn every_rotating_field_is_coded() {
    let (plb, rls) = ("type = 'plb'", "type = 'plb'; rls = true");
    let dialogue = "question_a = 1; answer_a = 2; question_b = 3; answer_b = 4; question_c = 127; answer_c = 15";
    for (keys, bits) in [
        (
            format!("{plb}; position = '1,2'; elapsed_h = 63; activation = 'external'"),
            "0000 111111 00000000000 1111111111 1111 1111 10 111 01 00".to_owned(),
        ),
        (
            format!("{plb}; position = '1,2'; fix_age_min = 'unknown'; gnss_fix = '3D'; activation = 'automatic'"),
            "0000 000000 11111111111 1111111111 1111 1111 01 111 10 00".to_owned(),
        ),
        ("type = 'elt-dt'".to_owned(), format!("0001 {} 0001 00 11 000000000", "1".repeat(27))),
        (
            "type = 'elt-dt'; position = '1,2'; fix_time_utc = 23:59:59; altitude_m = 0; activation = 'external'".to_owned(),
            format!("0001 {:017b} 0000011001 1000 10 11 000000000", 86_399),
        ),
        (
            "type = 'elt-dt'; position = '1,2'; fix_time_utc = '1:02:03'; activation = 'automatic'; gnss_fix = '2d'".to_owned(),
            format!("0001 {:017b} 1111111111 0100 01 11 000000000", 3723),
        ),
        (rls.to_owned(), format!("0010 00 100000 001 00 {:031b}", 0)),
        (
            format!("{rls}; accepts_type_1 = false; accepts_type_2 = true; rls_provider = 'bds'"),
            format!("0010 00 010000 011 00 {:031b}", 0),
        ),
        (
            format!("{rls}; received_type_1 = true; return_link_message = 0x18001"),
            format!("0010 00 100000 001 10 {:020b} 00000000000", 0x1_8001),
        ),
        (format!("{plb}; national_use = 0xFEDCBA98765"), format!("0011 {:044b}", 0xFED_CBA9_8765_u64)),
        (
            format!("{rls}; two_way = true; rls_provider = 'glonass'; database_version = 17; received_type_3 = true; {dialogue}"),
            "0100 010 10001 1 00 0000001 0010 0000011 0100 1111111 1111".to_owned(),
        ),
        (format!("{rls}; rotating_field = 0"), "0000 000000 11111111111".to_owned()),
        (format!("{rls}; rotating_field = 4"), "0100 001 00000 0 00".to_owned()),
    ] {
        let message = sgb(&keys).frame();
        assert_bits(&message, 141, &format!("11111111111111 {bits}"));
        assert_canonical(&message);
    }
}

#[test]
fn spare_rotating_fields_are_raw_bits() {
    for id in 5..=14 {
        let message = sgb(&format!(
            "type = 'plb'; rotating_field = {id}; spare_data = 0x123"
        ))
        .frame();
        assert_bits(&message, 155, &format!("{id:04b} {:044b}", 0x123));
        assert_eq!(
            [meaning(&message, 155), meaning(&message, 159)],
            ["not an assigned code", "0x00000000123"]
        );
        assert_eq!(
            message.decode().unwrap().to_toml().reads_back_as,
            Ok(message)
        );
        assert_eq!(message.decode().unwrap().altitude_m(), None);
    }
}

#[test]
fn a_cancellation_clears_the_spare_bits() {
    for (keys, method) in [("", "10"), ("deactivation = 'external'", "01")] {
        let message = sgb(&format!("type = 'epirb'; rotating_field = 15; {keys}")).frame();
        assert_bits(
            &message,
            138,
            &format!("001 00000000000000 1111 {} {method}", "1".repeat(42)),
        );
        assert_eq!(
            sgb(&format!("type = 'epirb'; {keys}")).cancellation_frame(),
            Some(message)
        );
        assert!(message.decode().unwrap().is_cancellation());
        assert_canonical(&message);
    }
    assert!(!decode(APPENDIX_B).is_cancellation());
}

#[test]
fn altitude_is_rounded_to_its_step_and_stops_at_its_ends() {
    for (altitude, code, text) in [
        (-5000.0, 0, "-400 m or less"),
        (-392.1, 0, "-400 m or less"),
        (-384.0, 1, "-384 m"),
        (7.9, 25, "0 m"),
        (8.0, 26, "16 m"),
        (15_952.0, 1022, "15952 m or more"),
        (20_000.0, 1022, "15952 m or more"),
    ] {
        let message = sgb(&format!(
            "type = 'plb'; position = '1,2'; altitude_m = {altitude}"
        ))
        .frame();
        assert_eq!(
            (number(&message, 176, 185), meaning(&message, 176).as_str()),
            (code, text)
        );
        assert_canonical(&message);
    }
}

#[test]
fn each_band_includes_its_upper_edge() {
    let dilutions = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50];
    for (keys, first, last, edges) in [
        ("type = 'plb'; hdop", 186, 189, &dilutions[..]),
        ("type = 'plb'; vdop", 190, 193, &dilutions),
        (
            "type = 'plb'; battery_percent",
            196,
            198,
            &[5, 10, 25, 50, 75],
        ),
        ("type = 'elt-dt'; battery_percent", 192, 193, &[33, 66]),
    ] {
        for (code, edge) in (0..).zip(edges) {
            for (fraction, code) in [("0", code), ("01", code + 1)] {
                let message = sgb(&format!("{keys} = {edge}.{fraction}")).frame();
                assert_eq!(number(&message, first, last), code);
                assert_canonical(&message);
            }
        }
    }
}

#[test]
fn counters_and_times_are_put_into_words() {
    let old = sgb("type = 'plb'; elapsed_h = 63; fix_age_min = 2046").frame();
    assert_eq!(
        [meaning(&old, 159), meaning(&old, 165)],
        ["63 h or more", "2046 min or more"]
    );
    assert_eq!(
        meaning(
            &sgb("type = 'elt-dt'; fix_time_utc = '14:05:30'").frame(),
            159
        ),
        "14:05:30 UTC"
    );
}

#[test]
fn a_self_test_has_no_position_and_its_proper_field() {
    let active = "position = '48.8N 5.2W'; altitude_m = 100";
    for (keys, field) in [
        (
            "type = 'plb'; elapsed_h = 5; hdop = 1; vdop = 1",
            "0000 000000 11111111111 1111111111 1111 1111 00 111 00",
        ),
        (
            "type = 'elt-dt'; fix_time_utc = '01:00:00'",
            "0001 11111111111111111 1111111111 0001 00",
        ),
        ("type = 'plb'; rls = true; rotating_field = 0", "0010"),
        ("type = 'plb'; rls = true; two_way = true", "0100"),
        ("type = 'plb'; rls = true; national_use = 1", "0011"),
        ("type = 'elt-dt'; national_use = 1", "0011"),
        ("type = 'plb'; rotating_field = 15", "0000"),
    ] {
        let beacon = sgb(&format!("{keys}; {active}"));
        let message = beacon.self_test_frame();
        assert!(message.is_self_test() && message.has_valid_parity());
        assert_bits(
            &message,
            44,
            "0 1111111 000001111100000  0 11111111 111110000011111",
        );
        assert_bits(&message, 155, field);
        assert_eq!(beacon.in_self_test().frame(), message);
        assert_eq!(
            sgb(&format!("{keys}; {active}; mode = 'self-test'")).frame(),
            message
        );
        assert_canonical(&message);
        assert_canonical(&beacon.frame().as_self_test());
    }
}

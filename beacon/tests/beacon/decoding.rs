//! What the decoder makes of damaged, cut and irregular frames.

use sar406_beacon::{Frame, Message, Parity, ProtocolFamily, SecondField};

use crate::support::*;
use crate::vectors::*;

const STANDARD: &str = ANNEX_A[9].0;
const USER_LOCATION: &str = ANNEX_A[6].0;

/// Requires that only the first field of example 10 is offered.
#[track_caller]
fn assert_first_field_only(message: &Message, state: SecondField, note: &str) {
    assert_eq!(message.second_field(), Some(state));
    assert_eq!(message.hex_id().to_string(), ANNEX_A[9].1);
    assert_eq!(message.position(), "43 45 N, 0 15 E".parse().ok());
    assert_eq!(message.position_resolution_deg(), Some(0.25));
    assert_eq!(message.fields().last().unwrap().bits.last, 106);
    assert!(
        matches!(&message.notes()[..], [only] if only.contains(note)),
        "{:?}",
        message.notes()
    );
    assert!(!message.to_toml().toml.contains("homing"));
}

/// Example 10 with each pattern of three errors that begins at bit 107.
fn three_errors() -> impl Iterator<Item = Frame> {
    (108..144).flat_map(|b| (b + 1..=144).map(move |c| flipped(frame(STANDARD), &[107, b, c])))
}

#[test]
fn corrected_bits_are_listed() {
    let message = flipped(frame(STANDARD), &[30, 110, 144]).decode().unwrap();
    assert_eq!(
        (message.frame(), message.corrected_bits()),
        (frame(STANDARD), &[30, 110, 144][..])
    );
    assert_eq!(message.second_field(), Some(SecondField::Usable));
    assert_eq!(message.position_resolution_deg(), Some(4.0 / 3600.0));
}

#[test]
fn an_uncorrectable_first_field_yields_nothing() {
    let error = |hex, bits| flipped(frame(hex), bits).decode().unwrap_err().to_string();
    assert_eq!(
        error(APPENDIX_B, &[1, 2, 3, 4, 5, 6, 7]),
        "uncorrectable: more than 6 bits are wrong in bits 1-250"
    );
    assert_eq!(
        error(STANDARD, &[30, 40, 50, 60]),
        "uncorrectable: more than 3 bits are wrong in bits 25-106"
    );
}

#[test]
fn a_damaged_second_field_leaves_the_first() {
    let mut doubtful = 0;
    for damaged in three_errors() {
        let message = damaged.decode().unwrap();
        if damaged.correct().second() == Some(Parity::Uncorrectable) {
            assert_first_field_only(&message, SecondField::Uncorrectable, "is uncorrectable");
        } else {
            // Codewords are five bits apart, so a miscorrection leaves bit 107 wrong.
            assert_first_field_only(&message, SecondField::Doubtful, "no beacon sends");
            doubtful += 1;
        }
    }
    assert!(doubtful > 50);
}

#[test]
fn a_sound_field_with_odd_bits_is_shown_with_a_note() {
    let odd = patched(frame(STANDARD), 107, "0").decode().unwrap();
    assert_eq!(odd.second_field(), Some(SecondField::Usable));
    assert_eq!(
        odd.notes(),
        ["Fixed (bits 107-110): invalid: should be 1101"]
    );
    // Oddness in the first field casts no doubt on the second.
    let spare = patched(patched(frame(STANDARD), 37, "1100"), 112, "0");
    assert_eq!(
        flipped(spare, &[120]).decode().unwrap().second_field(),
        Some(SecondField::Usable)
    );
}

#[test]
fn a_cut_frame_keeps_its_first_field_however_it_was_padded() {
    // Whatever bits 107-112 hold, BCH-2 must not "correct" the padding into data.
    for kept in 0..64 {
        let cut = patched(frame(&STANDARD[..22]), 107, &format!("{kept:06b}"));
        for padding in ["", "00000000", "FFFFFFFF"] {
            let logged = frame(&format!("{cut}{padding}"));
            let message = flipped(logged, &[106]).decode().unwrap();
            assert_first_field_only(&message, SecondField::Missing, "cut at bit 112");
            assert_eq!(
                (message.frame(), message.corrected_bits()),
                (logged, &[106][..])
            );
        }
    }
}

#[test]
fn user_location_has_no_position_without_its_second_field() {
    for padding in ["", "00000000", "FFFFFFFF"] {
        let message = decode(&format!("{}{padding}", &USER_LOCATION[..22]));
        assert_eq!(
            (message.position(), message.position_resolution_deg()),
            (None, None)
        );
        assert_eq!(message.second_field(), Some(SecondField::Missing));
    }
    let zeros = fgb("protocol = 'national-user'; data = 1; long = true").frame();
    assert_eq!(
        zeros.decode().unwrap().second_field(),
        Some(SecondField::Usable)
    );
}

#[test]
fn a_damaged_elt_dt_is_not_said_to_carry_an_operator() {
    assert!(!decode(&format!("{}00000000", &ELT_DT[..28])).carries_operator());
    assert!(!decode(&ELT_DT[..28]).carries_operator());
    assert!(decode(&ELT_DT_CANCELLATION[..28]).is_cancellation());
    // Nor is a cut RLS frame blamed for the bits that it lacks.
    assert_eq!(
        patched(frame(&RLS_SELF_TEST[..28]), 109, "00")
            .decode()
            .unwrap()
            .notes()
            .len(),
        1
    );
}

#[test]
fn the_withdrawn_short_location_formats_are_decoded() {
    for (example, position, homing) in
        [(10, "43 45 N, 0 15 E", "yes"), (11, "43 42 N, 0 0 E", "no")]
    {
        let (hex, id) = ANNEX_A[example - 1];
        let short = patched(frame(&hex[..22]), 25, "0");
        let message = short.decode().unwrap();
        assert_eq!(
            (message.hex_id().to_string().as_str(), message.position()),
            (id, position.parse().ok())
        );
        assert_eq!(
            (message.second_field(), meaning(&short, 112).as_str()),
            (None, homing)
        );
        assert_eq!(
            message.notes(),
            ["this short location format has been withdrawn"]
        );
        assert_ne!(message.to_toml().reads_back_as, Ok(short));
    }
}

#[test]
fn bits_after_a_short_message_are_not_data() {
    let message = decode(&format!("{ANNEX_B}12345678"));
    assert_eq!(message.fields().last().unwrap().bits.last, 112);
    assert_eq!(
        message.notes(),
        ["the format flag says short, so bits 113-144 are not decoded"]
    );
}

#[test]
fn spare_protocols_are_shown_as_bits() {
    for spare in [
        patched(frame(STANDARD), 37, "0000"),
        patched(frame(STANDARD), 37, "0001"),
        patched(frame(USER_LOCATION), 37, "101"),
    ] {
        let message = spare.decode().unwrap();
        assert_eq!(
            (message.family(), message.protocol()),
            (Some(ProtocolFamily::Spare), None)
        );
        assert_eq!((message.beacon_type(), message.position()), (None, None));
        assert_eq!(
            message
                .fields()
                .iter()
                .map(|row| row.bits.width())
                .sum::<usize>(),
            144
        );
        assert!(message.to_toml().reads_back_as.is_err());
    }
}

#[test]
fn departures_from_the_standard_are_noted() {
    let elt_dt = sgb("type = 'elt-dt'").frame();
    let plb = fgb("protocol = 'standard-plb'; tac = 1; serial = 1").frame();
    let range = "invalid: out of range";
    for (hex, first, bits, note) in [
        (
            APPENDIX_B,
            31,
            "1111101000",
            format!("Country code (bits 31-40): {range}"),
        ),
        (
            APPENDIX_B,
            45,
            "1011010",
            format!("Latitude (bits 44-66): {range}"),
        ),
        (
            APPENDIX_B,
            91,
            "010",
            "Radio call sign (bits 94-135): invalid: ???????".to_owned(),
        ),
        (
            APPENDIX_B,
            91,
            "110",
            "Vessel ID type (bits 91-93): not an assigned code".to_owned(),
        ),
        (
            APPENDIX_B,
            91,
            "111",
            "the system testing ID needs the test protocol (T.018 Table 3.1)".to_owned(),
        ),
        (
            APPENDIX_B,
            196,
            "110",
            "Battery remaining (bits 196-198): not an assigned code".to_owned(),
        ),
        (
            &elt_dt.to_string(),
            42,
            "1",
            "an ELT(DT) cannot have RLS (T.018 Table 3.10, note 2)".to_owned(),
        ),
        (
            &elt_dt.to_string(),
            159,
            &format!("{:017b}", 86_400),
            format!("Time of position (bits 159-175): {range}"),
        ),
        (
            &plb.to_string(),
            64,
            "0",
            "Serial number (bits 51-64): invalid: 0 is outside 1 to 16383".to_owned(),
        ),
        (
            &plb.to_string(),
            65,
            "1",
            format!("Latitude (bits 65-74): {range}"),
        ),
        (
            STANDARD,
            41,
            &format!("{:020b}", 1_000_000),
            format!("MMSI, last 6 digits (bits 41-60): {range}"),
        ),
        (
            STANDARD,
            114,
            "11111",
            format!("Latitude offset (bits 113-122): {range}"),
        ),
        (
            STANDARD,
            129,
            "1111",
            format!("Longitude offset (bits 123-132): {range}"),
        ),
        (
            USER_LOCATION,
            116,
            "1111",
            format!("Latitude (bits 108-119): {range}"),
        ),
        (
            ANNEX_B,
            16,
            "1",
            "Frame synchronisation (bits 16-24): not an assigned code".to_owned(),
        ),
        (
            RLS_SELF_TEST,
            109,
            "00",
            "an RLS beacon must accept acknowledgements of type 1, type 2 or both (T.018 Table 3.5, T.001 A3.3.7.2)".to_owned(),
        ),
    ] {
        let odd = patched(frame(hex), first, bits);
        assert_eq!(odd.decode().unwrap().notes(), [note]);
        assert_ne!(odd.decode().unwrap().to_toml().reads_back_as, Ok(odd));
    }
    assert_eq!(
        meaning(&patched(frame(APPENDIX_B), 31, "1111100111"), 31),
        "999, not allocated"
    );
}

#[test]
fn an_offset_out_of_range_leaves_the_coarse_position() {
    let message = patched(frame(STANDARD), 129, "1111").decode().unwrap();
    assert_eq!(
        (message.position(), message.position_resolution_deg()),
        ("43 45 N, 0 15 E".parse().ok(), Some(0.25))
    );
}

#[test]
fn an_irregular_message_is_coded_on_request_and_noted() {
    let rls = |keys| sgb(&format!("type = 'plb'; rls = true; {keys}"));
    let manual = "protocol = 'serial-user'; type = 'epirb-float-free'; serial = 1; automatic_activation = false";
    for (beacon, bit, is_set, note) in [
        (
            rls("received_type_2 = true"),
            171,
            true,
            "the only feedback defined",
        ),
        (
            rls("received_type_1 = true; rls_provider = 'bds'"),
            170,
            true,
            "the only feedback defined",
        ),
        (
            rls("return_link_message = 1"),
            191,
            true,
            "the only feedback defined",
        ),
        (fgb(manual), 108, false, "a float-free EPIRB must"),
        (
            sgb("type = 'plb'; altitude_m = 100"),
            176,
            false,
            "an altitude needs",
        ),
        (
            sgb("type = 'elt-dt'; position = '1,2'; altitude_m = 100; gnss_fix = '2d'"),
            176,
            false,
            "an altitude needs",
        ),
        (
            sgb("type = 'plb'; fix_age_min = 3"),
            165,
            false,
            "without a position",
        ),
        (
            sgb("type = 'plb'; gnss_fix = '3d'"),
            199,
            true,
            "without a position",
        ),
        (
            sgb("type = 'plb'; rotating_field = 2"),
            157,
            true,
            "a return link field needs",
        ),
        (
            sgb("type = 'plb'; rotating_field = 1"),
            158,
            true,
            "an ELT(DT) sends field 1",
        ),
        (
            sgb("type = 'elt-dt'; rotating_field = 0"),
            158,
            false,
            "an ELT(DT) sends field 1",
        ),
        (
            sgb("type = 'epirb'; mmsi = 974011234"),
            93,
            true,
            "an MMSI from",
        ),
        (
            sgb("type = 'elt-dt'; aircraft_address = 1"),
            117,
            true,
            "an ELT(DT) needs its operator",
        ),
        (
            fgb("protocol = 'elt-dt'; tac = 1; serial = 1; freshness = 'current'"),
            113,
            true,
            "without a position",
        ),
        (
            fgb("protocol = 'elt-dt'; tac = 1; serial = 1; altitude_m = 1"),
            109,
            false,
            "without a position",
        ),
    ] {
        let message = beacon.frame().decode().unwrap();
        assert_eq!(beacon.frame().bit(bit), is_set);
        assert!(matches!(&message.notes()[..], [only] if only.starts_with(note)));
        assert_eq!(message.to_toml().reads_back_as, Ok(beacon.frame()));
    }
}

#[test]
fn an_sgb_mmsi_has_at_most_nine_digits() {
    let epirb = sgb("type = 'epirb'; mmsi = 227123456").frame();
    let read = |mmsi: u32| {
        let frame = patched(epirb, 94, &format!("{mmsi:030b}"));
        frame.decode().unwrap().notes().join("; ")
    };
    assert!(!read(999_999_999).contains("more than 9 digits"));
    assert!(read(1_000_000_000).contains("more than 9 digits"));
}

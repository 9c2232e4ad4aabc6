//! Codings that the standards forbid, told from those that only deserve a remark; system beacons.

use sar406_beacon::schedule::Schedule;
use sar406_beacon::{Frame, HexId};

use crate::support::*;
use crate::vectors::*;

const FGB_RLS: &str = "protocol = 'rls'; tac = 1; serial = 1";

fn with_tac(tac: u32, kind: &str) -> Frame {
    beacon(&format!(
        "generation = 'sgb'; tac = {tac}; serial = 1; country = 201; type = '{kind}'"
    ))
    .frame()
}

#[test]
fn each_forbidden_coding_is_named_with_its_clause() {
    let rls = |keys: &str| sgb(&format!("type = 'plb'; rls = true; {keys}")).frame();
    let no_position = fgb("protocol = 'standard-test'; data = 1").frame();
    for (frame, words) in [
        (
            rls("test = false; rls_provider = 'glonass'"),
            "GLONASS or BDS",
        ),
        (
            rls("test = false; rls_provider = 'bds'; two_way = true"),
            "GLONASS or BDS",
        ),
        (
            fgb(&format!("{FGB_RLS}; type = 'plb'; rls_provider = 'bds'")).frame(),
            "GLONASS or BDS",
        ),
        (with_tac(65_521, "plb"), "system beacons"),
        (
            sgb("type = 'elt-dt'; position = 'no-receiver'").frame(),
            "ELT(DT) must have",
        ),
        (rls("position = 'no-receiver'"), "RLS beacon must have"),
        (rls("received_type_1 = true"), "is empty"),
        (patched(no_position, 113, "1 00001 0000"), "default offsets"),
        (patched(no_position, 123, "1 00000 0000"), "default offsets"),
        (
            patched(frame(RLS_SELF_TEST), 124, "0 0001 0000"),
            "default offsets",
        ),
        (
            sgb("type = 'epirb'; mmsi = 99999999").frame(),
            "nine digits",
        ),
        (patched(frame(APPENDIX_B), 201, "11"), "should be 00"),
        (patched(frame(ANNEX_A[9].0), 107, "0"), "should be 1101"),
    ] {
        let message = frame.decode().unwrap();
        let [text] = &message.forbidden_codings()[..] else {
            panic!("{words}: {:?}", message.notes())
        };
        assert!(text.contains(words) && text.contains("(T.0"), "{text}");
        assert!(text.starts_with(&message.notes()[0]));
    }
}

#[test]
fn their_lawful_neighbours_have_no_note() {
    for frame in [
        sgb("type = 'plb'; rls = true; rls_provider = 'bds'").frame(),
        fgb(&format!(
            "{FGB_RLS}; type = 'test'; rls_provider = 'glonass'"
        ))
        .frame(),
        with_tac(65_520, "plb"),
        with_tac(65_521, "system"),
        sgb("type = 'plb'; position = 'no-receiver'").frame(),
        sgb("type = 'epirb'; ais_number = 1").frame(),
        sgb("type = 'epirb'; mmsi = 100000000").frame(),
    ] {
        assert_canonical(&frame);
    }
    let published = [
        APPENDIX_B,
        CNES,
        ANNEX_B,
        ELT_DT,
        RLS_SELF_TEST,
        ORBITOGRAPHY,
    ];
    for hex in published.into_iter().chain(ANNEX_A.map(|(hex, _)| hex)) {
        assert_eq!(decode(hex).forbidden_codings(), [""; 0], "{hex}");
    }
}

#[test]
fn what_does_not_prove_a_beacon_wrong_is_only_a_remark() {
    let float_free = "protocol = 'serial-user'; type = 'epirb-float-free'; serial = 1";
    for frame in [
        flipped(frame(ELT_DT), &[3]),
        frame(&ELT_DT[..28]),
        flipped(fgb(float_free).frame(), &[108]),
        patched(frame(&ANNEX_A[9].0[..22]), 25, "0"),
        patched(frame(APPENDIX_B), 138, "100"),
        sgb("type = 'elt-dt'; aircraft_address = 1").frame(),
    ] {
        let message = frame.decode().unwrap();
        assert_eq!(message.notes().len(), 1, "{:?}", message.notes());
        assert_eq!(message.forbidden_codings(), [""; 0]);
    }
}

#[test]
fn an_mmsi_prints_with_its_zeros() {
    let frame = sgb("type = 'epirb'; mmsi = 2571234; ais_number = 12").frame();
    assert_eq!(
        [meaning(&frame, 94), meaning(&frame, 124)],
        ["002571234", "0012"]
    );
}

#[test]
fn an_orbitography_beacon_has_a_name_and_a_period() {
    // Both IDs are of stations that are on the air.
    for (id, country, name, period_s) in [
        ("9A22BE29630F010", 209, "GAL-EU5", 50.0),
        ("9C621A74630F1D0", 227, "TLS-EU1", 30.0),
    ] {
        let id: HexId = id.parse().unwrap();
        assert!(id.fields().iter().any(|row| row.meaning == name));
        let station = beacon(&format!(
            "generation = 'fgb'; protocol = 'orbitography'; country = {country}; station_name = '{name}'"
        ));
        assert_eq!(station.hex_id(), id);
        assert_canonical(&station.frame());
        let starts: Vec<_> = Schedule::new(&station, 0)
            .take(9)
            .map(|burst| burst.start)
            .collect();
        assert!(
            starts
                .windows(2)
                .all(|pair| (pair[1] - pair[0]).as_secs_f64() == period_s)
        );
    }
}

//! From any message to a beacon file and back, for every protocol.

use proptest::prelude::*;
use sar406_beacon::schedule::Schedule;
use sar406_beacon::{Beacon, Frame, Position};

use crate::support::*;

/// A beacon for each branch of each layout.
fn beacons() -> Vec<Beacon> {
    let vessels = [
        "",
        "mmsi = 201000001",
        "call_sign = 'ABCDEFG'",
        "registration = 'ABCDEFG'",
        "aircraft_address = 1; operator = 'AFR'",
        "operator = 'AFR'; operator_serial = 1",
        "system_test_data = 1",
    ];
    let fields = [
        "type = 'plb'",
        "type = 'elt-dt'",
        "type = 'plb'; rls = true",
        "type = 'elt'; national_use = 1",
        "type = 'epirb'; rls = true; two_way = true",
        "type = 'elt'; rotating_field = 15",
        "type = 'plb'; rls = true; rotating_field = 0",
    ];
    let users = [
        "'maritime-user'; mmsi = 1",
        "'maritime-user'; call_sign = 'ABCDEF'",
        "'call-sign-user'; call_sign = 'ABCD123'",
        "'aviation-user'; registration = 'ABCDEFG'",
        "'serial-user'; type = 'plb'; serial = 1",
        "'serial-user'; type = 'elt-address'; aircraft_address = 1",
        "'serial-user'; type = 'elt-operator'; operator = 'AFR'; operator_serial = 1",
        "'national-user'; data = 1",
        "'test-user'; data = 1",
        "'orbitography'; data = 1",
    ];
    let located = [
        "'standard-mmsi'; mmsi = 1",
        "'standard-address'; aircraft_address = 1",
        "'standard-operator'; operator = 'AFR'; operator_serial = 1",
        "'standard-elt'; tac = 1; serial = 1",
        "'standard-epirb'; tac = 1; serial = 1",
        "'standard-plb'; tac = 1; serial = 1",
        "'ship-security'; mmsi = 1",
        "'standard-test'; data = 1",
        "'national-elt'; serial = 1",
        "'national-epirb'; serial = 1",
        "'national-plb'; serial = 1; national_use = 1",
        "'national-test'; serial = 1",
        "'rls'; type = 'plb'; tac = 1; serial = 1",
        "'rls'; type = 'plb'; mmsi = 1",
        "'elt-dt'; aircraft_address = 1",
        "'elt-dt'; tac = 1; serial = 1; rotating_field = 'cancellation'",
        "'elt-dt'; operator = 'AFR'; operator_serial = 1; rotating_operator = 'AFR'; rotating_field = 'operator'",
    ];
    let second = vessels
        .iter()
        .zip(fields)
        .map(|(vessel, field)| sgb(&format!("{vessel}; {field}")));
    let users = users.iter().flat_map(|keys| {
        [true, false].map(|long| fgb(&format!("protocol = {keys}; long = {long}")))
    });
    second
        .chain(users)
        .chain(
            located
                .iter()
                .map(|keys| fgb(&format!("protocol = {keys}"))),
        )
        .collect()
}

/// Whether flipping a bit leaves the protocol and the position as they were, and breaks no rule.
fn is_free(before: &Frame, after: &Frame) -> bool {
    let position_rows = |frame: &Frame| {
        let mut rows = frame.decode().unwrap().fields();
        rows.retain(|row| row.name.contains("itude") && row.name != "Altitude");
        rows
    };
    let (old, new) = (before.decode().unwrap(), after.decode().unwrap());
    new.notes().is_empty()
        && old.protocol() == new.protocol()
        && position_rows(before) == position_rows(after)
}

proptest! {
    #![proptest_config(cases(8))]

    /// A random walk through each protocol's sound messages, one bit at a time.
    #[test]
    fn every_canonical_message_comes_back(
        steps in prop::collection::vec(any::<prop::sample::Index>(), 16),
        (latitude, longitude) in (-90.0..=90.0, -180.0..=180.0),
        is_self_test: bool,
    ) {
        let position = Position::from_degrees(latitude, longitude).unwrap();
        for beacon in beacons() {
            let mut message = beacon.with_position(position).unwrap_or(beacon).frame();
            for step in &steps {
                let next = flipped(message, &[1 + step.index(message.bit_count())]).with_valid_parity();
                if is_free(&message, &next) {
                    message = next;
                }
            }
            assert_canonical(&if is_self_test { message.as_self_test() } else { message });
        }
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn any_bits_at_all_are_handled(
        bits in any::<[bool; 250]>(),
        length in prop::sample::select(&[250, 144, 112][..]),
        is_sound: bool,
    ) {
        let noise = from_bits(&bits[..length]);
        let frame = if length == 250 { noise } else { patched(noise, 1, "111111111111111 000101111") };
        let frame = if is_sound { frame.with_valid_parity() } else { noise };
        if let Ok(message) = frame.decode() {
            prop_assert!(message.fields().iter().all(|row| !row.meaning.is_empty()));
            prop_assert!(message.notes().len() < 30 && !message.to_toml().toml.is_empty());
        }
        let beacon = Beacon::from(frame);
        prop_assert_eq!(beacon.frame(), frame);
        prop_assert!(beacon.self_test_frame().is_harmless());
        let others = Schedule::new(&beacon, 0).take(4).map(|burst| burst.frame).chain(beacon.cancellation_frame());
        for other in others {
            prop_assert!(other.is_harmless() || !frame.is_harmless());
        }
    }
}

//! The layout of a first-generation message: C/S T.001 Issue 4 Rev. 12, annex A.

use alloc::string::String;

use super::fgb_fields::*;
use super::sgb_fields::{BDS, GLONASS, RIGHT_SEVEN};
use super::walker::Walker;
use crate::bits::Bits;
use crate::kind::ProtocolFamily;
use crate::position::PositionFormat;

/// A file's protocol is put into the bits before the walk, since the format flag depends on it.
pub(crate) fn message(walker: &mut dyn Walker) {
    walker.fields(&[BIT_SYNC, FRAME_SYNC]);
    if USER.is_set(walker.bits()) {
        let long = walker.implied(&USER_LONG, &[("position", 1)], 0) == 1;
        walker.fields(&[USER, COUNTRY]);
        return user(walker, long);
    }
    walker.fields(&[LONG, USER, COUNTRY]);
    let protocol = walker.field(&LOCATION_PROTOCOL);
    match ProtocolFamily::of(walker.bits()) {
        ProtocolFamily::StandardLocation => standard_location(walker, protocol),
        ProtocolFamily::NationalLocation => national_location(walker),
        ProtocolFamily::Rls => rls_location(walker),
        ProtocolFamily::EltDt => elt_dt_location(walker),
        _ => walker.fields(&[SPARE_IDENTITY, FIRST_PARITY, LONG_DATA]),
    }
    walker.visit(&SECOND_PARITY);
}

fn user(walker: &mut dyn Walker, long: bool) {
    let protocol = walker.field(&USER_PROTOCOL);
    match protocol {
        MARITIME_USER => {
            if walker.has(SHORT_CALL_SIGN.key, USER_MMSI.mmsi(walker.bits()).is_none()) {
                walker.visit(&SHORT_CALL_SIGN);
                if USER_MMSI.mmsi(walker.bits()).is_some() {
                    walker.forbidden(
                        SHORT_CALL_SIGN.key,
                        "six digits would be read as an MMSI (T.001 A2.2)",
                    );
                }
            } else {
                walker.visit(&USER_MMSI);
            }
            walker.fields(&[BEACON_CHARACTER, MARITIME_SPARE, HOMING_DEVICE]);
        }
        CALL_SIGN_USER => {
            walker.fields(&[CALL_SIGN, BEACON_CHARACTER, MARITIME_SPARE, HOMING_DEVICE])
        }
        AVIATION_USER => walker.fields(&[REGISTRATION, ELT_NUMBER, HOMING_DEVICE]),
        SERIAL_USER => serial_user(walker),
        ORBITOGRAPHY if walker.has(STATION_NAME.key, station_name(walker.bits()).is_some()) => {
            walker.fields(&[STATION_NAME, STATION_DATA])
        }
        _ => walker.visit(&USER_DATA),
    }
    walker.visit(&FIRST_PARITY);
    // A long test message should hold a position (A3.3.4), but test sets put anything there.
    let is_placed = USER_POSITION
        .angles
        .iter()
        .all(|angle| angle.is_valid(walker.bits()));
    let is_free = protocol == TEST_USER && walker.has(LONG_DATA.key, !is_placed);
    if ProtocolFamily::of(walker.bits()) == ProtocolFamily::UserLocation && !is_free {
        walker.visit(&EARLY_SOURCE);
        walker.angles(&USER_POSITION);
        return walker.visit(&SECOND_PARITY);
    }
    match (protocol, long) {
        (ORBITOGRAPHY, true) => walker.visit(&ORBITOGRAPHY_DATA),
        (_, true) => walker.fields(&[LONG_DATA, SECOND_PARITY]),
        (ORBITOGRAPHY | NATIONAL_USER, false) => walker.visit(&SHORT_DATA),
        (_, false) => emergency_code(walker, protocol),
    }
}

/// The name in an orbitography message, if its bits are right-justified Baudot, as T.006 asks.
pub(crate) fn station_name(bits: &Bits) -> Option<String> {
    let code = STATION_NAME.get(bits);
    Some(RIGHT_SEVEN.decode(code)).filter(|name| RIGHT_SEVEN.encode(name) == Some(code))
}

fn serial_user(walker: &mut dyn Walker) {
    let kind = walker.field(&SERIAL_TYPE);
    let has_tac = walker.implied(&HAS_TAC, &[(USER_TAC.key, 1)], 0) == 1;
    walker.fields(&match kind {
        SERIAL_ADDRESS => [USER_ADDRESS, ADDRESS_NUMBER],
        SERIAL_OPERATOR => [USER_OPERATOR, USER_OPERATOR_SERIAL],
        _ => [USER_SERIAL, SERIAL_NATIONAL],
    });
    walker.fields(&[
        if has_tac { USER_TAC } else { NATIONAL_FOR_TAC },
        HOMING_DEVICE,
    ]);
}

/// A2.9.
fn emergency_code(walker: &mut dyn Walker, protocol: u64) {
    let serial_type = (protocol == SERIAL_USER).then(|| SERIAL_TYPE.get(walker.bits()));
    let is_maritime = matches!(protocol, MARITIME_USER | CALL_SIGN_USER)
        || matches!(serial_type, Some(SERIAL_FLOAT_FREE | SERIAL_EPIRB));
    let (keys, code): (&[_], &[_]) = if is_maritime {
        (&[(EMERGENCY.key, 1)], &[EMERGENCY])
    } else {
        (
            &[(FIRE.key, 1), (MEDICAL_HELP.key, 1), (DISABLED.key, 1)],
            &[FIRE, MEDICAL_HELP, DISABLED, EMERGENCY_SPARE],
        )
    };
    let is_entered = walker.implied(&HAS_EMERGENCY, keys, 0) == 1;
    let floats_free = serial_type == Some(SERIAL_FLOAT_FREE);
    if walker.field(&AUTOMATIC.or(floats_free.into())) == 0 && floats_free {
        // No code protects this bit, so it may have been received wrongly.
        walker.remark("a float-free EPIRB must have automatic activation (T.001 A2.9)");
    }
    walker.fields(if is_entered { code } else { &[NO_EMERGENCY] });
}

fn standard_location(walker: &mut dyn Walker, protocol: u64) {
    walker.fields(match protocol {
        STANDARD_MMSI => &[MMSI, BEACON_NUMBER],
        SHIP_SECURITY => &[MMSI, SECURITY_SPARE],
        STANDARD_ADDRESS => &[ADDRESS],
        STANDARD_OPERATOR => &[OPERATOR, OPERATOR_SERIAL],
        STANDARD_TEST => &[TEST_DATA],
        _ => &[TAC, SERIAL],
    });
    walker.angles(&STANDARD_POSITION);
    walker.fields(&[FIRST_PARITY, STANDARD_FIXED, SOURCE]);
    if walker.field(&HOMING) == 1 && protocol == SHIP_SECURITY {
        walker.forbidden(
            HOMING.key,
            "a ship security beacon cannot have 121.5 MHz homing (T.001 A3.3.5.4)",
        );
    }
    walker.offsets(&STANDARD_POSITION);
}

fn national_location(walker: &mut dyn Walker) {
    walker.visit(&NATIONAL_SERIAL);
    walker.angles(&NATIONAL_POSITION);
    walker.fields(&[FIRST_PARITY, NATIONAL_FIXED]);
    let has_offsets = walker.implied(&HAS_OFFSETS, &[(NATIONAL_DATA.key, 0)], 1) == 1;
    walker.fields(&[SOURCE, HOMING]);
    if has_offsets {
        walker.offsets(&NATIONAL_POSITION);
    } else {
        walker.visit(&NATIONAL_DATA);
    }
    walker.visit(&NATIONAL_ID);
}

fn rls_location(walker: &mut dyn Walker) {
    if walker.has(RLS_MMSI.key, RLS_MMSI_MARK.is_valid(walker.bits())) {
        walker.fields(&[RLS_MMSI_TYPE, RLS_MMSI_MARK, RLS_MMSI]);
    } else {
        walker.fields(&[RLS_TYPE, RLS_TAC, LATE_SERIAL]);
    }
    walker.angles(&HALF_DEGREE_POSITION);
    walker.fields(&[FIRST_PARITY, EARLY_SOURCE, RLS_HOMING]);
    walker.accepted_acknowledgements(&ACCEPTS_TYPE_1, &ACCEPTS_TYPE_2);
    walker.fields(&[RECEIVED_TYPE_1, RECEIVED_TYPE_2]);
    if matches!(walker.field(&RLS_PROVIDER), GLONASS | BDS)
        && RLS_TYPE.get(walker.bits()) != RLS_TEST
    {
        walker.irregular(
            "only a test-coded beacon may name GLONASS or BDS for its return link (T.001 A3.3.7.2)",
        );
    }
    walker.offsets(&HALF_DEGREE_POSITION);
}

/// A file is led through the position message; its other two are made from that.
fn elt_dt_location(walker: &mut dyn Walker) {
    let keys = [
        (DT_OPERATOR_SERIAL.key, BY_OPERATOR),
        (DT_TAC.key, BY_SERIAL),
        (LATE_SERIAL.key, BY_SERIAL),
    ];
    let identity = walker.implied(&DT_IDENTITY, &keys, BY_ADDRESS);
    let is_test = walker.has(DT_TEST.key, DT_TEST.is_valid(walker.bits()));
    walker.fields(match identity {
        _ if is_test => &[DT_TEST],
        BY_ADDRESS => &[DT_ADDRESS],
        BY_OPERATOR => &[DT_OPERATOR, DT_OPERATOR_SERIAL],
        BY_SERIAL => &[DT_TAC, LATE_SERIAL],
        _ => &[DT_RESERVED],
    });
    if CANCELLATION.is_valid(walker.bits()) {
        return walker.fields(&[CANCELLATION, FIRST_PARITY, CANCELLATION_END]);
    }
    walker.angles(&HALF_DEGREE_POSITION);
    walker.fields(&[FIRST_PARITY, ACTIVATION, ALTITUDE]);
    if walker.has("", ROTATING_MARK.is_valid(walker.bits())) {
        return rotating_field(walker);
    }
    let has_position = HALF_DEGREE_POSITION.read(walker.bits()).is_some();
    let freshness = walker.field(&FRESHNESS.or(if has_position { CURRENT } else { OLD }));
    if !has_position && (freshness != OLD || ALTITUDE.known(walker.bits()).is_some()) {
        walker.irregular(
            "without a position there can be no altitude, and no freshness (T.001 A3.3.8.3)",
        );
    }
    walker.offsets(&HALF_DEGREE_POSITION);
}

/// Bits 113-132 of an ELT(DT) message that carries its operator in place of the offsets.
pub(crate) fn rotating_field(walker: &mut dyn Walker) {
    walker.visit(&ROTATING_MARK);
    let is_operator = walker.field(&ROTATING_TYPE) == 0;
    walker.visit(if is_operator {
        &ROTATING_OPERATOR
    } else {
        &ROTATING_SPARE
    });
}

/// Where a message has its position. `whole` says that its second field can be used.
pub(crate) fn position_format(bits: &Bits, whole: bool) -> Option<PositionFormat> {
    let (format, has_offsets) = match ProtocolFamily::of(bits) {
        ProtocolFamily::UserLocation if whole => (USER_POSITION, false),
        ProtocolFamily::StandardLocation => (STANDARD_POSITION, true),
        ProtocolFamily::NationalLocation => (NATIONAL_POSITION, HAS_OFFSETS.is_set(bits)),
        ProtocolFamily::Rls => (HALF_DEGREE_POSITION, true),
        ProtocolFamily::EltDt => (HALF_DEGREE_POSITION, !ROTATING_MARK.is_valid(bits)),
        _ => return None,
    };
    Some(if whole && has_offsets {
        format
    } else {
        format.without_offsets()
    })
}

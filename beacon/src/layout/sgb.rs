//! The layout of a second-generation message: C/S T.018 Issue 1 Rev. 12, sections 3.2 and 3.3.

use super::sgb_fields::*;
use super::walker::Walker;
use crate::bits::Bits;
use crate::field::Field;

pub(crate) const NO_RLS_IN_FLIGHT: &str = "an ELT(DT) cannot have RLS (T.018 Table 3.10, note 2)";

pub(super) fn message(walker: &mut dyn Walker) {
    main_field(walker);
    let id = ROTATING_FIELD.get(walker.bits());
    rotating_field(walker, id);
    walker.visit(&PARITY);
}

/// Bits 1-140.
pub(crate) fn main_field(walker: &mut dyn Walker) {
    walker.fields(&[TAC, SERIAL, COUNTRY, HOMING]);
    let rls = walker.field(&RLS) == 1;
    walker.visit(&TEST);
    walker.angles(&POSITION);
    vessel_id(walker);
    if walker.field(&BEACON_TYPE) == ELT_DT && rls {
        walker.forbidden(RLS.key, NO_RLS_IN_FLIGHT);
    }
    let bits = *walker.bits();
    match VESSEL_ID_TYPE.get(&bits) {
        1 if matches!(MMSI.get(&bits) / 1_000_000, 970 | 972 | 974) => {
            walker.irregular("an MMSI from 970, 972 or 974 is a transmitter's, whose last digits belong in `ais_number` (T.018 appendix I)");
        }
        1 if MMSI.get(&bits) < 100_000_000 && MMSI.get(&bits) != NO_MMSI => {
            walker.irregular("an MMSI has nine digits, of which the first is not 0; without one, the field is 000111111 (T.018 Table 3.1)");
        }
        4 if BEACON_TYPE.get(&bits) == ELT_DT && ADDRESS_OPERATOR.known(&bits).is_none() => {
            walker.remark("an ELT(DT) needs its operator beside its address, or ZGA if it has none (T.018 appendix I)");
        }
        _ => {}
    }
    if TAC.get(&bits) >= FIRST_SYSTEM_TAC && BEACON_TYPE.get(&bits) != SYSTEM {
        walker.irregular("TAC numbers from 65521 are kept for system beacons (T.018 Table 3.1)");
    }
    if POSITION.says_no_receiver(&bits) {
        if BEACON_TYPE.get(&bits) == ELT_DT {
            walker.irregular("an ELT(DT) must have a GNSS receiver (T.018 4.5.5.1)");
        } else if rls {
            walker.irregular("an RLS beacon must have a GNSS receiver (T.018 4.5.9.1)");
        }
    }
}

fn vessel_id(walker: &mut dyn Walker) {
    let keys = [
        (MMSI.key, 1),
        (AIS_NUMBER.key, 1),
        (CALL_SIGN.key, 2),
        (REGISTRATION.key, 3),
        (ADDRESS.key, 4),
        (OPERATOR.key, 5),
        (SYSTEM_TEST.key, 7),
    ];
    match walker.implied(&VESSEL_ID_TYPE, &keys, 0) {
        0 => walker.visit(&NATIONAL_ID),
        1 => walker.fields(&[MMSI, AIS_NUMBER]),
        2 => walker.fields(&[CALL_SIGN, TEXT_SPARE]),
        3 => walker.fields(&[REGISTRATION, TEXT_SPARE]),
        4 => walker.fields(&[ADDRESS, ADDRESS_OPERATOR, ADDRESS_SPARE]),
        5 => walker.fields(&[OPERATOR, OPERATOR_SERIAL, OPERATOR_SPARE]),
        7 => {
            walker.visit(&SYSTEM_TEST);
            if !TEST.is_set(walker.bits()) {
                walker.forbidden(
                    SYSTEM_TEST.key,
                    "the system testing ID needs the test protocol (T.018 Table 3.1)",
                );
            }
        }
        _ => walker.visit(&VESSEL_ID),
    }
}

/// Bits 141-202: the spare bits, which a cancellation clears, and rotating field `id`.
pub(crate) fn rotating_field(walker: &mut dyn Walker, id: u64) {
    walker.visit(&if id == CANCELLATION {
        SPARE.or(0)
    } else {
        SPARE
    });
    walker.visit(&ROTATING_FIELD.or(id));
    let has_position = POSITION.read(walker.bits()).is_some();
    let usual_fix = |walker: &dyn Walker| match (has_position, ALTITUDE.known(walker.bits())) {
        (false, _) => NO_FIX,
        (true, None) => FIX_2D,
        (true, Some(_)) => FIX_3D,
    };
    match id {
        OBJECTIVE => {
            let age = if has_position { FIX_AGE.or(0) } else { FIX_AGE };
            walker.fields(&[ELAPSED, age, ALTITUDE, HDOP, VDOP, ACTIVATION, BATTERY]);
            walker.fields(&[GNSS_STATUS.or(usual_fix(walker)), OBJECTIVE_SPARE]);
        }
        IN_FLIGHT => {
            walker.fields(&[FIX_TIME, ALTITUDE, TRIGGER]);
            walker.fields(&[
                FLIGHT_GNSS.or(usual_fix(walker)),
                FLIGHT_BATTERY,
                FLIGHT_SPARE,
            ]);
        }
        RETURN_LINK => return_link(walker),
        NATIONAL => walker.visit(&NATIONAL_USE),
        TWO_WAY => {
            provider(walker, &TWO_WAY_PROVIDER);
            walker.fields(&[DATABASE_VERSION, RECEIVED_TYPE_3, TWO_WAY_SPARE]);
            walker.fields(&DIALOGUE);
        }
        CANCELLATION => walker.fields(&[CANCELLATION_ONES, DEACTIVATION]),
        _ => walker.visit(&SPARE_DATA),
    }
    if let Some(rule) = contradiction(walker.bits(), id) {
        walker.irregular(rule);
    }
}

fn return_link(walker: &mut dyn Walker) {
    walker.visit(&RLS_UNASSIGNED);
    walker.accepted_acknowledgements(&ACCEPTS_TYPE_1, &ACCEPTS_TYPE_2);
    walker.visit(&RLS_RESERVED);
    let provider = provider(walker, &RLS_PROVIDER);
    let feedback = [RECEIVED_TYPE_1, RECEIVED_TYPE_2, RLM_COPY].map(|field| walker.field(&field));
    match (provider, feedback) {
        (GALILEO, [1, 0, 0]) => walker.irregular(
            "type-1 feedback must come with a copy of the return link message, but that is empty (T.018 Table 3.5)",
        ),
        (_, [0, 0, 0]) | (GALILEO, [1, 0, _]) => {}
        _ => walker.irregular(
            "the only feedback defined is that of type 1 from Galileo (T.018 Table 3.5)",
        ),
    }
    walker.visit(&RLS_SPARE);
}

fn provider(walker: &mut dyn Walker, field: &Field) -> u64 {
    let provider = walker.field(field);
    if matches!(provider, GLONASS | BDS) && !TEST.is_set(walker.bits()) {
        walker.irregular(
            "only a test-coded beacon may name GLONASS or BDS for its return link (T.018 Tables 3.5 and 3.7)",
        );
    }
    provider
}

/// The first way in which a rotating field is at odds with itself or with the main field.
fn contradiction(bits: &Bits, id: u64) -> Option<&'static str> {
    let status = match id {
        OBJECTIVE => GNSS_STATUS.get(bits),
        IN_FLIGHT => FLIGHT_GNSS.get(bits),
        RETURN_LINK | TWO_WAY if !RLS.is_set(bits) => {
            return Some("a return link field needs the RLS function, bit 42 (T.018 Table 3.10)");
        }
        _ => return None,
    };
    // A position out of range has a note of its own.
    let is_default =
        POSITION.angles.iter().all(|angle| angle.is_valid(bits)) && POSITION.read(bits).is_none();
    let has_age = id == OBJECTIVE && FIX_AGE.known(bits).is_some();
    if (id == IN_FLIGHT) != (BEACON_TYPE.get(bits) == ELT_DT) {
        Some("an ELT(DT) sends field 1, and other beacons field 0 (T.018 Table 3.10)")
    } else if is_default && (status != NO_FIX || has_age) {
        Some("without a position there can be no fix, and no age of it (T.018 Table 3.3)")
    } else if ALTITUDE.known(bits).is_some() && status != FIX_3D {
        Some("an altitude needs a position with a 3D fix (T.018 Table 3.3)")
    } else {
        None
    }
}

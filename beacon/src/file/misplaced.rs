//! Why a key, though it exists, does not belong where it was found.

/// Keys, and what to say when one of them is left unread.
pub(super) type Reasons = &'static [(&'static [&'static str], &'static str)];

#[rustfmt::skip]
pub(super) const SGB: Reasons = &[
    (&["mmsi", "ais_number", "call_sign", "registration", "aircraft_address", "operator",
        "operator_serial", "system_test_data", "national_id"],
        "a beacon has one vessel ID, and other keys have given it; keep one kind"),
    (&["elapsed_h", "fix_age_min", "hdop", "vdop"],
        "it is in rotating field 0, which an ELT(DT) does not send"),
    (&["fix_time_utc"], "it is in rotating field 1, which needs `type = \"elt-dt\"`"),
    (&["rls_provider"], "it needs `rls = true`"),
    (&["accepts_type_1", "accepts_type_2", "received_type_1", "received_type_2",
        "return_link_message"],
        "it needs `rls = true`, without `two_way`"),
    (&["database_version", "received_type_3", "question_a", "question_b", "question_c", "answer_a",
        "answer_b", "answer_c"],
        "it needs `rls = true` and `two_way = true`"),
    (&["spare_data"], "it needs a `rotating_field` from 5 to 14"),
    (&["homing_device"], "it is for FGB user protocols; write `homing = true`"),
    (&["automatic_activation", "g_switch"], "it is for FGB; write `activation = \"automatic\"`"),
    (&["protocol", "beacon_number", "position_source", "long", "emergency", "fire", "medical_help",
        "disabled", "data", "further_data", "national_suffix", "test_identity", "identity",
        "rotating_operator", "freshness", "short_self_test"],
        "it is for `generation = \"fgb\"`"),
];

#[rustfmt::skip]
pub(super) const FGB: Reasons = &[
    (&["automatic_activation"],
        "it is for the short messages of user protocols, and a `position` makes a message long; \
         remove one of the two"),
    (&["emergency"],
        "it is for an EPIRB's short messages, with a user protocol, and a `position` makes a \
         message long. Other beacons have `fire`, `medical_help` and `disabled`"),
    (&["fire", "medical_help", "disabled"],
        "it is for an ELT's or PLB's short messages, with a user protocol, and a `position` makes \
         a message long. An EPIRB has `emergency`"),
    (&["national_use"],
        "it is for national location protocols, and for short messages with no emergency code; a \
         `position` makes a message long"),
    (&["position_source"], "it needs a `position`, and an ELT(DT) does not send it"),
    (&["homing"],
        "it is for location protocols other than ELT(DT); a user protocol has \
         `homing_device = \"121.5\"`"),
    (&["homing_device"],
        "it is for the maritime, call sign, aviation and serial user protocols; a location \
         protocol has `homing = true`"),
    (&["long"], "only a user protocol can choose its length"),
    (&["altitude_m", "activation", "freshness", "rotating_operator", "rotating_field",
        "test_identity", "identity"],
        "of the first generation, only `protocol = \"elt-dt\"` has it"),
    (&["rls", "rls_provider", "accepts_type_1", "accepts_type_2", "received_type_1",
        "received_type_2"],
        "a first-generation beacon has the return link by `protocol = \"rls\"`"),
    (&["g_switch"], "it is for an ELT or a test protocol"),
    (&["short_self_test"], "it is for location protocols other than ELT(DT)"),
    (&["type", "mmsi", "call_sign", "registration", "aircraft_address", "operator",
        "operator_serial", "tac", "serial", "beacon_number", "national_id", "national_suffix",
        "data", "further_data"],
        "this `protocol`, with the identity that the other keys give, has no room for it"),
    (&["ais_number", "system_test_data", "two_way", "gnss_fix", "battery_percent", "elapsed_h",
        "fix_age_min", "hdop", "vdop", "fix_time_utc", "return_link_message", "database_version",
        "received_type_3", "question_a", "question_b", "question_c", "answer_a", "answer_b",
        "answer_c", "spare_data", "deactivation"],
        "it is for `generation = \"sgb\"`"),
];

/// Keys that no beacon file has.
#[rustfmt::skip]
pub(super) const ELSEWHERE: Reasons = &[
    (&["iq_gain_db", "iq_phase_deg", "dc_i", "dc_q", "drops"],
        "a scenario has it below a [receiver] header"),
    (&["channel", "offset_hz", "pulse", "trim_ppm", "invert_q", "doppler_hz", "drift_hz_per_s"],
        "it shapes a signal, so a scenario has it below a [[beacon]] header, and a command takes \
         it as an option"),
    (&["operational", "calibration"], "no file can set it; give it to the command as an option"),
];

/// The keys of a beacon file, or enough of them to know one by.
pub(super) fn beacon_keys() -> impl Iterator<Item = &'static str> {
    let listed = SGB.iter().chain(FGB).flat_map(|(keys, _)| *keys);
    listed.copied().chain(["country", "mode", "test"])
}

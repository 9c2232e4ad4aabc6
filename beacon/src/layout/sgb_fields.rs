//! Every field of a second-generation message: C/S T.018 Issue 1 Rev. 12, Tables 3.1 and 3.3 to 3.9.
//!
//! A row is the first and last bit, the name, the key in a beacon file, and the coding.

use crate::bch;
use crate::field::baudot::{Symbol, Text};
use crate::field::{Bands, Coding::{self, Choice, Count, Digits, Flag, Number, Raw}, Field, field, fixed};
use crate::position::PositionFormat;

// Table 3.1, the main field.
pub const TAC: Field              = field(  1,  16, "TAC number", "tac", Number(0, 65_535));
pub const SERIAL: Field           = field( 17,  30, "Serial number", "serial", Number(0, 16_383));
pub const COUNTRY: Field          = field( 31,  40, "Country code", "country", Coding::Country);
pub const HOMING: Field           = field( 41,  41, "Homing device", "homing", Flag("none", "fitted")).or(0);
pub const RLS: Field              = field( 42,  42, "RLS function", "rls", Flag("none", "enabled")).or(0);
pub const TEST: Field             = field( 43,  43, "Test protocol", "test", Flag("operational", "test")).or(1);
pub const POSITION: PositionFormat =
    PositionFormat::new([(44, 66), (67, 90)], 1 << 15, [0b00000_11111_00000, 0b11111_00000_11111]);
pub const VESSEL_ID_TYPE: Field   = field( 91,  93, "Vessel ID type", "", VESSEL_ID_TYPES);
pub const VESSEL_ID: Field        = field( 94, 137, "Vessel ID", "", Raw);
pub const NATIONAL_ID: Field      = field( 94, 137, "National use", "national_id", Raw).or(0);
pub const MMSI: Field             = field( 94, 123, "MMSI", "mmsi", Digits(9)).or(NO_MMSI);
pub const AIS_NUMBER: Field       = field(124, 137, "EPIRB-AIS, last 4 digits", "ais_number", Digits(4)).or_unknown(10_922);
pub const CALL_SIGN: Field        = field( 94, 135, "Radio call sign", "call_sign", Coding::Text(&LEFT_SEVEN));
pub const REGISTRATION: Field     = field( 94, 135, "Aircraft registration", "registration", Coding::Text(&RIGHT_SEVEN));
pub const TEXT_SPARE: Field       = fixed(136, 137, "Spare", 0);
pub const ADDRESS: Field          = field( 94, 117, "Aircraft 24-bit address", "aircraft_address", Raw);
pub const ADDRESS_OPERATOR: Field = field(118, 132, "Aircraft operator", "operator", Coding::Text(&SHORT_DESIGNATOR)).or_unknown(0);
pub const ADDRESS_SPARE: Field    = fixed(133, 137, "Spare", 0);
pub const OPERATOR: Field         = field( 94, 108, "Aircraft operator", "operator", Coding::Text(&SHORT_DESIGNATOR));
pub const OPERATOR_SERIAL: Field  = field(109, 120, "Operator's serial number", "operator_serial", Number(1, 4095));
pub const OPERATOR_SPARE: Field   = fixed(121, 137, "Spare", 0x1_FFFF);
pub const SYSTEM_TEST: Field      = field( 94, 137, "System testing data", "system_test_data", Raw);
pub const BEACON_TYPE: Field      = field(138, 140, "Beacon type", "type", BEACON_TYPES);
pub const SPARE: Field            = fixed(141, 154, "Spare", 0x3FFF);
pub const ROTATING_FIELD: Field   = field(155, 158, "Rotating field", "", Choice(ROTATING_FIELDS));

// Table 3.3, rotating field 0.
pub const ELAPSED: Field          = field(159, 164, "Time since activation", "elapsed_h", Count(MOST_HOURS, "h")).or(0);
pub const FIX_AGE: Field          = field(165, 175, "Age of position", "fix_age_min", Count(MOST_MINUTES, "min")).or_unknown(2047);
pub const ALTITUDE: Field         = field(176, 185, "Altitude", "altitude_m", Coding::Altitude).or_unknown(1023);
pub const HDOP: Field             = field(186, 189, "HDOP", "hdop", Coding::Bands(&DOP)).or_unknown(15);
pub const VDOP: Field             = field(190, 193, "VDOP", "vdop", Coding::Bands(&DOP)).or_unknown(15);
pub const ACTIVATION: Field       = field(194, 195, "Activation", "activation", ACTIVATIONS).or(0);
pub const BATTERY: Field          = field(196, 198, "Battery remaining", "battery_percent", BATTERY_BANDS).or_unknown(7);
pub const GNSS_STATUS: Field      = field(199, 200, "GNSS status", "gnss_fix", GNSS_STATES);
pub const OBJECTIVE_SPARE: Field  = fixed(201, 202, "Spare", 0);

// Table 3.4, rotating field 1. Its altitude is where field 0 has it.
pub const FIX_TIME: Field         = field(159, 175, "Time of position", "fix_time_utc", Coding::TimeOfDay).or_unknown(0x1_FFFF);
pub const TRIGGER: Field          = field(186, 189, "Triggering event", "activation", TRIGGERS).or(BY_CREW);
pub const FLIGHT_GNSS: Field      = field(190, 191, "GNSS status", "gnss_fix", GNSS_STATES);
pub const FLIGHT_BATTERY: Field   = field(192, 193, "Battery remaining", "battery_percent", BATTERY_THIRDS).or_unknown(3);
pub const FLIGHT_SPARE: Field     = fixed(194, 202, "Spare", 0);

// Table 3.5, rotating field 2.
pub const RLS_UNASSIGNED: Field   = fixed(159, 160, "Unassigned", 0);
pub const ACCEPTS_TYPE_1: Field   = field(161, 161, "Type-1 acknowledgement", "accepts_type_1", ACCEPTED).or(1);
pub const ACCEPTS_TYPE_2: Field   = field(162, 162, "Type-2 acknowledgement", "accepts_type_2", ACCEPTED).or(0);
pub const RLS_RESERVED: Field     = fixed(163, 166, "Reserved", 0);
pub const RLS_PROVIDER: Field     = field(167, 169, "RLS provider", "rls_provider", PROVIDERS).or(GALILEO);
pub const RECEIVED_TYPE_1: Field  = field(170, 170, "Type-1 feedback", "received_type_1", RECEIVED).or(0);
pub const RECEIVED_TYPE_2: Field  = field(171, 171, "Type-2 feedback", "received_type_2", RECEIVED).or(0);
pub const RLM_COPY: Field         = field(172, 191, "Return link message", "return_link_message", Raw).or(0);
pub const RLS_SPARE: Field        = fixed(192, 202, "Unassigned", 0);

// Tables 3.6 and 3.8, rotating fields 3 and 5 to 14.
pub const NATIONAL_USE: Field     = field(159, 202, "National use", "national_use", Raw);
pub const SPARE_DATA: Field       = field(159, 202, "Spare", "spare_data", Raw).or(0);

// Table 3.7, rotating field 4.
pub const TWO_WAY_PROVIDER: Field = field(159, 161, "Two-way provider", "rls_provider", PROVIDERS).or(GALILEO);
pub const DATABASE_VERSION: Field = field(162, 166, "Message database version", "database_version", Number(0, 31)).or(0);
pub const RECEIVED_TYPE_3: Field  = field(167, 167, "Type-3 feedback", "received_type_3", RECEIVED).or(0);
pub const TWO_WAY_SPARE: Field    = fixed(168, 169, "Spare", 0);
pub const DIALOGUE: [Field; 6] = [
    field(170, 176, "Question A", "question_a", Number(0, 127)).or(0),
    field(177, 180, "Answer A", "answer_a", Number(0, 15)).or(0),
    field(181, 187, "Question B", "question_b", Number(0, 127)).or(0),
    field(188, 191, "Answer B", "answer_b", Number(0, 15)).or(0),
    field(192, 198, "Question C", "question_c", Number(0, 127)).or(0),
    field(199, 202, "Answer C", "answer_c", Number(0, 15)).or(0),
];

// Table 3.9, rotating field 15.
pub const CANCELLATION_ONES: Field = fixed(159, 200, "Fixed", 0x3FF_FFFF_FFFF);
pub const DEACTIVATION: Field     = field(201, 202, "Deactivation", "deactivation", DEACTIVATIONS).or(BY_USER);

pub const PARITY: Field = field(bch::SGB.parity.first, bch::SGB.parity.last, "BCH parity", "", Raw);

pub const NO_MMSI: u64 = 111_111;
pub const FIRST_SYSTEM_TAC: u64 = 65_521;
pub const MOST_HOURS: u64 = 63;
pub const MOST_MINUTES: u64 = 2046;
/// Altitudes beyond the field's ends are coded as its ends; beyond these they are slips.
pub const LOWEST_TYPED_ALTITUDE_M: f64 = -11_000.0;
pub const HIGHEST_TYPED_ALTITUDE_M: f64 = 100_000.0;

const VESSEL_ID_TYPES: Coding = Choice(&[
    (0, "", "none"), (1, "", "MMSI"), (2, "", "radio call sign"), (3, "", "aircraft registration"),
    (4, "", "aircraft 24-bit address"), (5, "", "aircraft operator and serial number"), (7, "", "system testing"),
]);

pub const ELT: u64 = 0;
pub const EPIRB: u64 = 1;
pub const PLB: u64 = 2;
pub const ELT_DT: u64 = 3;
pub const SYSTEM: u64 = 7;
const BEACON_TYPES: Coding = Choice(&[
    (ELT, "elt", "ELT"), (EPIRB, "epirb", "EPIRB"), (PLB, "plb", "PLB"), (ELT_DT, "elt-dt", "ELT(DT)"),
    (SYSTEM, "system", "system beacon"),
]);

pub const OBJECTIVE: u64 = 0;
pub const IN_FLIGHT: u64 = 1;
pub const RETURN_LINK: u64 = 2;
pub const NATIONAL: u64 = 3;
pub const TWO_WAY: u64 = 4;
pub const CANCELLATION: u64 = 15;
const ROTATING_FIELDS: &[crate::field::Choice] = &[
    (OBJECTIVE, "", "0, G.008 objective requirements"), (IN_FLIGHT, "", "1, in-flight emergency"),
    (RETURN_LINK, "", "2, RLS"), (NATIONAL, "", "3, national use"), (TWO_WAY, "", "4, two-way communication"),
    (CANCELLATION, "", "15, cancellation"),
];

pub const ACTIVATIONS: Coding = Choice(&[
    (0, "manual", "manual"), (1, "automatic", "automatic, by the beacon"), (2, "external", "automatic, by external means"),
]);
pub const BY_CREW: u64 = 0b0001;
pub const BY_G_SWITCH: u64 = 0b0100;
pub const BY_AVIONICS: u64 = 0b1000;
pub const BY_USER: u64 = 0b10;
pub const BY_EXTERNAL_MEANS: u64 = 0b01;
const TRIGGERS: Coding = Choice(&[
    (BY_CREW, "manual", "manual, by the crew"), (BY_G_SWITCH, "automatic", "G-switch or deformation"),
    (BY_AVIONICS, "external", "avionics or triggering system"),
]);
const DEACTIVATIONS: Coding = Choice(&[(BY_USER, "manual", "manual"), (BY_EXTERNAL_MEANS, "external", "automatic, by external means")]);

pub const NO_FIX: u64 = 0;
pub const FIX_2D: u64 = 1;
pub const FIX_3D: u64 = 2;
const GNSS_STATES: Coding = Choice(&[(NO_FIX, "none", "no fix"), (FIX_2D, "2d", "2D fix"), (FIX_3D, "3d", "3D fix")]);

pub const GALILEO: u64 = 1;
pub const GLONASS: u64 = 2;
pub const BDS: u64 = 3;
pub const PROVIDERS: Coding = Choice(&[(GALILEO, "galileo", "Galileo"), (GLONASS, "glonass", "GLONASS"), (BDS, "bds", "BDS")]);
pub const ACCEPTED: Coding = Flag("not accepted", "accepted");
pub const RECEIVED: Coding = Flag("not received", "received");

pub const DOP: Bands = Bands {
    least: 0.0,
    edges: &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 12.0, 15.0, 20.0, 30.0, 50.0],
    most: 10_000.0,
    unit: "",
};
const BATTERY_BANDS: Coding = Coding::Bands(&Bands { least: 0.0, edges: &[5.0, 10.0, 25.0, 50.0, 75.0], most: 100.0, unit: " %" });
const BATTERY_THIRDS: Coding = Coding::Bands(&Bands { least: 0.0, edges: &[33.0, 66.0], most: 100.0, unit: " %" });

const SEVEN_CHARACTERS: &str = "up to 7 of the Baudot characters: A-Z, 0-9, space, - and /";
const LEFT_SEVEN: Text = Text { symbols: &[Symbol::Any; 7], right_justified: false, allowed: SEVEN_CHARACTERS };
pub const RIGHT_SEVEN: Text = Text { right_justified: true, ..LEFT_SEVEN };
pub const SHORT_DESIGNATOR: Text = Text { symbols: &[Symbol::ShortLetter; 3], right_justified: false, allowed: "three letters, A-Z" };

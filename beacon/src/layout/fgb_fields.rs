//! Every field of a first-generation message: C/S T.001 Issue 4 Rev. 12, annex A.
//!
//! A row is the first and last bit, the name, the key in a beacon file, and the coding.

use super::sgb_fields::{
    ACCEPTED, ACTIVATIONS, GALILEO, HIGHEST_TYPED_ALTITUDE_M, LOWEST_TYPED_ALTITUDE_M, PROVIDERS, RECEIVED, RIGHT_SEVEN,
    SHORT_DESIGNATOR,
};
use crate::bch::{FGB_FIRST, FGB_SECOND};
use crate::field::baudot::{Symbol, Text};
use crate::field::{self, Bands, Coding::{self, Choice, Flag, Number, Raw}, Field, field, fixed};
use crate::position::PositionFormat;

// 2.2.4, A1.2 and A1.3, common to all.
pub const BIT_SYNC: Field          = fixed(  1,  15, "Bit synchronisation", 0x7FFF);
pub const FRAME_SYNC: Field        = field( 16,  24, "Frame synchronisation", "", SYNCS).or(NORMAL_SYNC);
pub const LONG: Field              = field( 25,  25, "Format flag", "", Flag("short", "long")).or(1);
pub const USER_LONG: Field         = Field { key: "long", ..LONG };
pub const USER: Field              = field( 26,  26, "Protocol flag", "", Flag("location protocol", "user protocol"));
pub const COUNTRY: Field           = field( 27,  36, "Country code", "country", Coding::Country);
pub const USER_PROTOCOL: Field     = field( 37,  39, "Protocol", "", Choice(USER_PROTOCOLS));
pub const LOCATION_PROTOCOL: Field = field( 37,  40, "Protocol", "", Choice(LOCATION_PROTOCOLS));
pub const FIRST_PARITY: Field      = field(FGB_FIRST.parity.first, FGB_FIRST.parity.last, "BCH-1", "", Raw);
pub const SECOND_PARITY: Field     = field(FGB_SECOND.parity.first, FGB_SECOND.parity.last, "BCH-2", "", Raw);

// A2.2 to A2.8, user protocols.
pub const USER_MMSI: Field         = field( 40,  75, "MMSI, last 6 digits", "mmsi", Coding::MmsiTail { in_baudot: true });
pub const SHORT_CALL_SIGN: Field   = field( 40,  75, "Radio call sign", "call_sign", Coding::Text(&RIGHT_SIX));
pub const CALL_SIGN: Field         = field( 40,  75, "Radio call sign", "call_sign", Coding::Text(&MIXED_SEVEN));
pub const BEACON_CHARACTER: Field  = field( 76,  81, "Specific beacon", "beacon_number", Coding::Text(&ONE_CHARACTER)).or(0b00_1101);
pub const MARITIME_SPARE: Field    = fixed( 82,  83, "Spare", 0);
pub const REGISTRATION: Field      = field( 40,  81, "Aircraft registration", "registration", Coding::Text(&RIGHT_SEVEN));
pub const ELT_NUMBER: Field        = field( 82,  83, "Specific ELT", "beacon_number", Number(0, 3)).or(0);
pub const SERIAL_TYPE: Field       = field( 40,  42, "Beacon type", "type", SERIAL_TYPES);
pub const HAS_TAC: Field           = field( 43,  43, "Certificate flag", "", Flag("no TAC number", "TAC number follows"));
pub const USER_SERIAL: Field       = field( 44,  63, "Serial number", "serial", Number(0, 1_048_575));
pub const SERIAL_NATIONAL: Field   = field( 64,  73, "National use", "national_id", Raw).or(0);
pub const USER_ADDRESS: Field      = field( 44,  67, "Aircraft 24-bit address", "aircraft_address", Raw);
pub const ADDRESS_NUMBER: Field    = field( 68,  73, "Specific ELT", "beacon_number", Number(0, 63)).or(0);
pub const USER_OPERATOR: Field     = field( 44,  61, "Aircraft operator", "operator", Coding::Text(&DESIGNATOR));
pub const USER_OPERATOR_SERIAL: Field = field(62, 73, "Operator's serial number", "operator_serial", Number(1, 4095));
pub const USER_TAC: Field          = field( 74,  83, "TAC number", "tac", Number(0, 1023));
pub const NATIONAL_FOR_TAC: Field  = field( 74,  83, "National use", "national_suffix", Raw).or(0);
pub const HOMING_DEVICE: Field     = field( 84,  85, "Radio-locating device", "homing_device", HOMING_DEVICES).or(0);
pub const USER_DATA: Field         = field( 40,  85, "Identification data", "data", Raw);

// C/S T.006 Issue 2 Rev. 3, orbitography.
pub const STATION_NAME: Field      = field( 40,  81, "Station name", "station_name", Coding::Text(&RIGHT_SEVEN));
pub const STATION_DATA: Field      = field( 82,  85, "Identification data", "station_data", Raw).or(0);

// A2.9, the unprotected end of a short message; A2.7 and A2.8 where it is free.
pub const HAS_EMERGENCY: Field     = field(107, 107, "Emergency code flag", "", Flag("not entered", "entered"));
pub const AUTOMATIC: Field         = field(108, 108, "Activation type", "automatic_activation", Flag("manual only", "manual or automatic"));
pub const EMERGENCY: Field         = field(109, 112, "Nature of distress", "emergency", EMERGENCIES);
pub const FIRE: Field              = field(109, 109, "Fire", "fire", NO_OR_YES).or(0);
pub const MEDICAL_HELP: Field      = field(110, 110, "Medical help needed", "medical_help", NO_OR_YES).or(0);
pub const DISABLED: Field          = field(111, 111, "Disabled", "disabled", NO_OR_YES).or(0);
pub const EMERGENCY_SPARE: Field   = fixed(112, 112, "Spare", 0);
pub const NO_EMERGENCY: Field      = field(109, 112, "National use", "national_use", Raw).or(0);
pub const SHORT_DATA: Field        = field(107, 112, "Further data", "further_data", Raw).or(0);
pub const LONG_DATA: Field         = field(107, 132, "Further data", "further_data", Raw).or(0);
pub const ORBITOGRAPHY_DATA: Field = field(107, 144, "Further data", "further_data", Raw).or(0);

// A3.3.4, user-location. RLS has its source in the same bit.
pub const EARLY_SOURCE: Field      = field(107, 107, "Position source", "position_source", SOURCES).or(1);
pub const USER_POSITION: PositionFormat = PositionFormat::new([(108, 119), (120, 132)], 15, [0, 0]);

// A3.3.5, standard location.
pub const MMSI: Field              = field( 41,  60, "MMSI, last 6 digits", "mmsi", Coding::MmsiTail { in_baudot: false });
pub const BEACON_NUMBER: Field     = field( 61,  64, "Specific beacon", "beacon_number", Number(0, 15)).or(0);
pub const SECURITY_SPARE: Field    = fixed( 61,  64, "Spare", 0);
pub const ADDRESS: Field           = field( 41,  64, "Aircraft 24-bit address", "aircraft_address", Raw);
pub const TAC: Field               = field( 41,  50, "TAC number", "tac", Number(1, 1023));
pub const SERIAL: Field            = field( 51,  64, "Serial number", "serial", Number(1, 16_383));
pub const OPERATOR: Field          = field( 41,  55, "Aircraft operator", "operator", Coding::Text(&SHORT_DESIGNATOR));
pub const OPERATOR_SERIAL: Field   = field( 56,  64, "Operator's serial number", "operator_serial", Number(1, 511));
pub const TEST_DATA: Field         = field( 41,  64, "Identification data", "data", Raw);
pub const STANDARD_POSITION: PositionFormat =
    PositionFormat::new([(65, 74), (75, 85)], 4, [0b11, 0b11]).with_offsets([(113, 122), (123, 132)], 30);
pub const STANDARD_FIXED: Field    = fixed(107, 110, "Fixed", 0b1101);
pub const SOURCE: Field            = field(111, 111, "Position source", "position_source", SOURCES).or(1);
pub const HOMING: Field            = field(112, 112, "121.5 MHz homing", "homing", NO_OR_YES).or(0);

// A3.3.6, national location. Source and homing are as in standard location.
pub const NATIONAL_SERIAL: Field   = field( 41,  58, "National serial number", "serial", Number(0, 262_143));
pub const NATIONAL_POSITION: PositionFormat =
    PositionFormat::new([(59, 71), (72, 85)], 30, [0, 0]).with_offsets([(113, 119), (120, 126)], 3);
pub const NATIONAL_FIXED: Field    = fixed(107, 109, "Fixed", 0b110);
pub const HAS_OFFSETS: Field       = field(110, 110, "Additional data flag", "", Flag("national use", "position offsets"));
pub const NATIONAL_DATA: Field     = field(113, 126, "National use", "national_use", Raw);
pub const NATIONAL_ID: Field       = field(127, 132, "Additional identification", "national_id", Raw).or(0);

// A3.3.7, RLS location.
pub const RLS_TYPE: Field          = field( 41,  42, "Beacon type", "type", RLS_TYPES);
pub const RLS_MMSI_TYPE: Field     = Field { coding: RLS_MMSI_TYPES, ..RLS_TYPE };
pub const RLS_TAC: Field           = field( 43,  52, "TAC number, last 3 digits", "tac", Number(1, 959));
pub const RLS_MMSI_MARK: Field     = fixed( 43,  46, "MMSI follows", 0b1111);
pub const RLS_MMSI: Field          = field( 47,  66, "MMSI, last 6 digits", "mmsi", Coding::MmsiTail { in_baudot: false });
pub const LATE_SERIAL: Field       = field( 53,  66, "Serial number", "serial", Number(1, 16_383));
pub const HALF_DEGREE_POSITION: PositionFormat =
    PositionFormat::new([(67, 75), (76, 85)], 2, [1, 1]).with_offsets([(115, 123), (124, 132)], 15);
pub const RLS_HOMING: Field        = field(108, 108, "121.5 MHz homing", "homing", NO_OR_YES).or(0);
pub const ACCEPTS_TYPE_1: Field    = field(109, 109, "Type-1 acknowledgement", "accepts_type_1", ACCEPTED).or(1);
pub const ACCEPTS_TYPE_2: Field    = field(110, 110, "Type-2 acknowledgement", "accepts_type_2", ACCEPTED).or(0);
pub const RECEIVED_TYPE_1: Field   = field(111, 111, "Type-1 feedback", "received_type_1", RECEIVED).or(0);
pub const RECEIVED_TYPE_2: Field   = field(112, 112, "Type-2 feedback", "received_type_2", RECEIVED).or(0);
pub const RLS_PROVIDER: Field      = field(113, 114, "RLS provider", "rls_provider", PROVIDERS).or(GALILEO);

// A3.3.8, ELT(DT) location. Serial number and position are as in RLS.
pub const DT_IDENTITY: Field       = field( 41,  42, "Type of identity", "identity", DT_IDENTITIES);
pub const DT_TEST: Field           = field( 43,  66, "Identification data", "test_identity", TEST_IDENTITIES);
pub const DT_ADDRESS: Field        = field( 43,  66, "Aircraft 24-bit address", "aircraft_address", Raw);
pub const DT_OPERATOR: Field       = field( 43,  57, "Aircraft operator", "operator", Coding::Text(&SHORT_DESIGNATOR));
pub const DT_OPERATOR_SERIAL: Field = field(58,  66, "Operator's serial number", "operator_serial", Number(1, 511));
pub const DT_TAC: Field            = field( 43,  52, "TAC number", "tac", Number(1, 1023));
pub const DT_RESERVED: Field       = field( 43,  66, "Identification data", "", Raw);
pub const ACTIVATION: Field        = field(107, 108, "Activation", "activation", ACTIVATIONS).or(0);
pub const ALTITUDE: Field          = field(109, 112, "Altitude", "altitude_m", Coding::Bands(&ALTITUDES)).or_unknown(15);
pub const FRESHNESS: Field         = field(113, 114, "Age of position", "freshness", FRESHNESSES);
pub const ROTATING_MARK: Field     = fixed(113, 114, "Rotating field follows", 0);
pub const ROTATING_TYPE: Field     = field(115, 117, "Rotating field", "", Choice(&[(0, "", "aircraft operator")])).or(0);
pub const ROTATING_OPERATOR: Field = field(118, 132, "Aircraft operator", "rotating_operator", Coding::Text(&SHORT_DESIGNATOR));
pub const ROTATING_SPARE: Field    = field(118, 132, "Spare", "", Raw);
pub const CANCELLATION: Field      = fixed( 67,  85, "Cancellation sequence", 0b111111010_1111111010);
pub const CANCELLATION_END: Field  = fixed(107, 132, "Cancellation sequence", 0b00111100_011110000_011110000);

// Spare protocol codes.
pub const SPARE_IDENTITY: Field    = field( 41,  85, "Identification data", "", Raw);

pub const NORMAL_SYNC: u64 = 0b0_0010_1111;
pub const SELF_TEST_SYNC: u64 = 0b0_1101_0000;
const SYNCS: Coding = Choice(&[(NORMAL_SYNC, "", "normal"), (SELF_TEST_SYNC, "", "self-test")]);

// Table A2.
pub const ORBITOGRAPHY: u64 = 0b000;
pub const AVIATION_USER: u64 = 0b001;
pub const MARITIME_USER: u64 = 0b010;
pub const SERIAL_USER: u64 = 0b011;
pub const NATIONAL_USER: u64 = 0b100;
pub const CALL_SIGN_USER: u64 = 0b110;
pub const TEST_USER: u64 = 0b111;
pub const USER_PROTOCOLS: &[field::Choice] = &[
    (MARITIME_USER, "maritime-user", "maritime user"),
    (CALL_SIGN_USER, "call-sign-user", "radio call sign user"),
    (AVIATION_USER, "aviation-user", "aviation user"),
    (SERIAL_USER, "serial-user", "serial user"),
    (NATIONAL_USER, "national-user", "national user"),
    (TEST_USER, "test-user", "test user"),
    (ORBITOGRAPHY, "orbitography", "orbitography"),
];

pub const STANDARD_MMSI: u64 = 0b0010;
pub const STANDARD_ADDRESS: u64 = 0b0011;
pub const STANDARD_ELT: u64 = 0b0100;
pub const STANDARD_OPERATOR: u64 = 0b0101;
pub const STANDARD_EPIRB: u64 = 0b0110;
pub const STANDARD_PLB: u64 = 0b0111;
pub const NATIONAL_ELT: u64 = 0b1000;
pub const ELT_DT: u64 = 0b1001;
pub const NATIONAL_EPIRB: u64 = 0b1010;
pub const NATIONAL_PLB: u64 = 0b1011;
pub const SHIP_SECURITY: u64 = 0b1100;
pub const RLS: u64 = 0b1101;
pub const STANDARD_TEST: u64 = 0b1110;
pub const NATIONAL_TEST: u64 = 0b1111;
pub const LOCATION_PROTOCOLS: &[field::Choice] = &[
    (STANDARD_MMSI, "standard-mmsi", "standard location, EPIRB with MMSI"),
    (STANDARD_ADDRESS, "standard-address", "standard location, ELT with 24-bit address"),
    (STANDARD_OPERATOR, "standard-operator", "standard location, ELT with operator"),
    (STANDARD_ELT, "standard-elt", "standard location, ELT with serial number"),
    (STANDARD_EPIRB, "standard-epirb", "standard location, EPIRB with serial number"),
    (STANDARD_PLB, "standard-plb", "standard location, PLB with serial number"),
    (SHIP_SECURITY, "ship-security", "standard location, ship security"),
    (STANDARD_TEST, "standard-test", "standard location, test"),
    (NATIONAL_ELT, "national-elt", "national location, ELT"),
    (NATIONAL_EPIRB, "national-epirb", "national location, EPIRB"),
    (NATIONAL_PLB, "national-plb", "national location, PLB"),
    (NATIONAL_TEST, "national-test", "national location, test"),
    (RLS, "rls", "RLS location"),
    (ELT_DT, "elt-dt", "ELT(DT) location"),
];

pub const SERIAL_ELT: u64 = 0b000;
pub const SERIAL_OPERATOR: u64 = 0b001;
pub const SERIAL_FLOAT_FREE: u64 = 0b010;
pub const SERIAL_ADDRESS: u64 = 0b011;
pub const SERIAL_EPIRB: u64 = 0b100;
pub const SERIAL_PLB: u64 = 0b110;
const SERIAL_TYPES: Coding = Choice(&[
    (SERIAL_ELT, "elt", "ELT with serial number"),
    (SERIAL_OPERATOR, "elt-operator", "ELT with operator"),
    (SERIAL_ADDRESS, "elt-address", "ELT with 24-bit address"),
    (SERIAL_FLOAT_FREE, "epirb-float-free", "float-free EPIRB"),
    (SERIAL_EPIRB, "epirb", "EPIRB, not float-free"),
    (SERIAL_PLB, "plb", "PLB"),
]);

pub const RLS_ELT: u64 = 0b00;
pub const RLS_PLB: u64 = 0b10;
pub const RLS_TEST: u64 = 0b11;
const RLS_TYPES: Coding = Choice(&[
    (RLS_ELT, "elt", "ELT, TAC series 2000"), (0b01, "epirb", "EPIRB, TAC series 1000"),
    (RLS_PLB, "plb", "PLB, TAC series 3000"), (RLS_TEST, "test", "test"),
]);
const RLS_MMSI_TYPES: Coding = Choice(&[
    (0b00, "epirb", "first EPIRB on the vessel"), (0b01, "second-epirb", "second EPIRB on the vessel"),
    (RLS_PLB, "plb", "PLB"), (RLS_TEST, "test", "test"),
]);

pub const BY_ADDRESS: u64 = 0b00;
pub const BY_OPERATOR: u64 = 0b01;
pub const BY_SERIAL: u64 = 0b10;
const DT_IDENTITIES: Coding = Choice(&[
    (BY_ADDRESS, "address", "aircraft 24-bit address"), (BY_OPERATOR, "operator", "operator and serial number"),
    (BY_SERIAL, "serial", "TAC and serial number"),
]);
const TEST_IDENTITIES: Coding = Choice(&[(0, "zeros", "test"), (0xFF_FFFF, "ones", "test")]);

pub const OLD: u64 = 0b01;
pub const RECENT: u64 = 0b10;
pub const CURRENT: u64 = 0b11;
const FRESHNESSES: Coding = Choice(&[
    (CURRENT, "current", "up to 2 s"), (RECENT, "recent", "over 2, up to 60 s"), (OLD, "old", "over 60 s, or no position"),
]);
pub const ALTITUDES: Bands = Bands {
    least: LOWEST_TYPED_ALTITUDE_M,
    edges: &[400.0, 800.0, 1200.0, 1600.0, 2200.0, 2800.0, 3400.0, 4000.0, 4800.0, 5600.0, 6600.0, 7600.0, 8800.0, 10_000.0],
    most: HIGHEST_TYPED_ALTITUDE_M,
    unit: " m",
};

const NO_OR_YES: Coding = Flag("no", "yes");
const SOURCES: Coding = Choice(&[(1, "internal", "internal"), (0, "external", "external")]);
const HOMING_DEVICES: Coding = Choice(&[(0, "none", "none"), (1, "121.5", "121.5 MHz"), (2, "sart", "9 GHz SART"), (3, "other", "other")]);
// Table A4.
const EMERGENCIES: Coding = Choice(&[
    (0, "unspecified", "unspecified distress"), (1, "fire", "fire or explosion"), (2, "flooding", "flooding"),
    (3, "collision", "collision"), (4, "grounding", "grounding"), (5, "listing", "listing, in danger of capsizing"),
    (6, "sinking", "sinking"), (7, "adrift", "disabled and adrift"), (8, "abandoning", "abandoning ship"),
]);

const RIGHT_SIX: Text = Text {
    symbols: &[Symbol::Any; 6],
    right_justified: true,
    allowed: "up to 6 of the Baudot characters: A-Z, 0-9, space, - and / (call-sign-user has room for 7)",
};
const MIXED_SEVEN: Text = Text {
    symbols: &[Symbol::Any, Symbol::Any, Symbol::Any, Symbol::Any, Symbol::Decimal, Symbol::Decimal, Symbol::Decimal],
    right_justified: false,
    allowed: "up to 4 of the Baudot characters (A-Z, 0-9, space, - and /), and then up to 3 digits",
};
const ONE_CHARACTER: Text = Text { symbols: &[Symbol::Alphanumeric], right_justified: false, allowed: "one of 0-9 and A-Z" };
const DESIGNATOR: Text = Text { symbols: &[Symbol::Letter; 3], ..SHORT_DESIGNATOR };

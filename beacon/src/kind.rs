//! The kinds of beacon and of protocol, and how a message's bits tell them.

use core::fmt;

use crate::bits::Bits;
use crate::frame::{Frame, Generation};
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};

/// What a beacon is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BeaconType {
    /// An aircraft's emergency locator transmitter.
    Elt,
    /// An ELT for distress tracking in flight.
    EltDt,
    /// A vessel's emergency position-indicating radio beacon.
    Epirb,
    /// A personal locator beacon.
    Plb,
    /// A ship security alert system (FGB).
    ShipSecurity,
    /// A reference, calibration or orbitography beacon of the system itself.
    System,
    /// A test protocol that names no other type (FGB).
    Test,
}

/// The groups of beacons for which the standards set different limits and schedules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BeaconClass {
    /// Neither of the others.
    Ordinary,
    /// With the return link service.
    Rls,
    /// For distress tracking in flight.
    EltDt,
}

/// The families of first-generation protocols (T.001 Table A2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProtocolFamily {
    /// A user protocol, which has no position.
    User,
    /// A user protocol with a position in its second field.
    UserLocation,
    /// Standard location, with ship security and its test protocol.
    StandardLocation,
    /// National location, with its test protocol.
    NationalLocation,
    /// RLS location.
    Rls,
    /// ELT(DT) location.
    EltDt,
    /// A code that the standard does not assign.
    Spare,
}

impl ProtocolFamily {
    pub(crate) fn of(bits: &Bits) -> Self {
        if fgb::USER.is_set(bits) {
            return match fgb::USER_PROTOCOL.get(bits) {
                _ if !fgb::USER_PROTOCOL.is_valid(bits) => Self::Spare,
                fgb::ORBITOGRAPHY | fgb::NATIONAL_USER => Self::User,
                _ if fgb::LONG.is_set(bits) => Self::UserLocation,
                _ => Self::User,
            };
        }
        match fgb::LOCATION_PROTOCOL.get(bits) {
            _ if !fgb::LOCATION_PROTOCOL.is_valid(bits) => Self::Spare,
            fgb::NATIONAL_ELT | fgb::NATIONAL_EPIRB | fgb::NATIONAL_PLB | fgb::NATIONAL_TEST => {
                Self::NationalLocation
            }
            fgb::RLS => Self::Rls,
            fgb::ELT_DT => Self::EltDt,
            _ => Self::StandardLocation,
        }
    }
}

impl fmt::Display for BeaconType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Elt => "ELT",
            Self::EltDt => "ELT(DT)",
            Self::Epirb => "EPIRB",
            Self::Plb => "PLB",
            Self::ShipSecurity => "ship security",
            Self::System => "system",
            Self::Test => "test",
        })
    }
}

// These read the bits as they stand, so only a corrected message offers them in public.
impl Frame {
    pub(crate) fn family(&self) -> Option<ProtocolFamily> {
        (self.generation() == Generation::Fgb).then(|| ProtocolFamily::of(&self.bits))
    }

    pub(crate) fn class(&self) -> BeaconClass {
        match self.family() {
            _ if self.beacon_type() == Some(BeaconType::EltDt) => BeaconClass::EltDt,
            Some(ProtocolFamily::Rls) => BeaconClass::Rls,
            None if sgb::RLS.is_set(&self.bits) => BeaconClass::Rls,
            _ => BeaconClass::Ordinary,
        }
    }

    pub(crate) fn beacon_type(&self) -> Option<BeaconType> {
        match self.generation() {
            Generation::Sgb => sgb_type(&self.bits),
            Generation::Fgb if fgb::USER.is_set(&self.bits) => user_type(&self.bits),
            Generation::Fgb => location_type(&self.bits),
        }
    }

    pub(crate) fn rotating_field(&self) -> Option<u64> {
        (self.generation() == Generation::Sgb).then(|| sgb::ROTATING_FIELD.get(&self.bits))
    }

    pub(crate) fn is_cancellation(&self) -> bool {
        self.rotating_field() == Some(sgb::CANCELLATION)
            || (self.family() == Some(ProtocolFamily::EltDt)
                && fgb::CANCELLATION.is_valid(&self.bits))
    }

    /// Whether this is an FGB ELT(DT) message with a rotating field in place of its offsets.
    pub(crate) fn carries_operator(&self) -> bool {
        self.family() == Some(ProtocolFamily::EltDt)
            && self.has_second_code()
            && !self.is_cancellation()
            && fgb::ROTATING_MARK.is_valid(&self.bits)
    }
}

fn sgb_type(bits: &Bits) -> Option<BeaconType> {
    match sgb::BEACON_TYPE.get(bits) {
        sgb::ELT => Some(BeaconType::Elt),
        sgb::EPIRB => Some(BeaconType::Epirb),
        sgb::PLB => Some(BeaconType::Plb),
        sgb::ELT_DT => Some(BeaconType::EltDt),
        sgb::SYSTEM => Some(BeaconType::System),
        _ => None,
    }
}

fn user_type(bits: &Bits) -> Option<BeaconType> {
    match (fgb::USER_PROTOCOL.get(bits), fgb::SERIAL_TYPE.get(bits)) {
        (fgb::MARITIME_USER | fgb::CALL_SIGN_USER, _)
        | (fgb::SERIAL_USER, fgb::SERIAL_FLOAT_FREE | fgb::SERIAL_EPIRB) => Some(BeaconType::Epirb),
        (fgb::AVIATION_USER, _)
        | (fgb::SERIAL_USER, fgb::SERIAL_ELT | fgb::SERIAL_OPERATOR | fgb::SERIAL_ADDRESS) => {
            Some(BeaconType::Elt)
        }
        (fgb::SERIAL_USER, fgb::SERIAL_PLB) => Some(BeaconType::Plb),
        (fgb::ORBITOGRAPHY, _) => Some(BeaconType::System),
        (fgb::TEST_USER, _) => Some(BeaconType::Test),
        _ => None,
    }
}

fn location_type(bits: &Bits) -> Option<BeaconType> {
    Some(match fgb::LOCATION_PROTOCOL.get(bits) {
        fgb::STANDARD_ADDRESS | fgb::STANDARD_OPERATOR | fgb::STANDARD_ELT | fgb::NATIONAL_ELT => {
            BeaconType::Elt
        }
        fgb::STANDARD_MMSI | fgb::STANDARD_EPIRB | fgb::NATIONAL_EPIRB => BeaconType::Epirb,
        fgb::STANDARD_PLB | fgb::NATIONAL_PLB => BeaconType::Plb,
        fgb::SHIP_SECURITY => BeaconType::ShipSecurity,
        fgb::STANDARD_TEST | fgb::NATIONAL_TEST => BeaconType::Test,
        fgb::ELT_DT => BeaconType::EltDt,
        fgb::RLS => match fgb::RLS_TYPE.get(bits) {
            fgb::RLS_TEST => BeaconType::Test,
            fgb::RLS_PLB => BeaconType::Plb,
            fgb::RLS_ELT if !fgb::RLS_MMSI_MARK.is_valid(bits) => BeaconType::Elt,
            _ => BeaconType::Epirb,
        },
        _ => return None,
    })
}

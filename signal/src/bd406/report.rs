//! The beacon frame's values.

use std::fmt;
use std::ops::RangeInclusive;

use serde::Serialize;

/// What the decoder says of one beacon. A value that it marks invalid is `None`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The beacon's place in the decoder's list.
    pub index: u8,
    /// The length of that list.
    pub beacons_listed: u8,
    /// The message from bit 1, in 36 digits or 28. The decoder sends it from bit 17.
    pub hex: Option<String>,
    /// The 15 hex ID.
    pub hex_id: Option<String>,
    /// Whether it came as a self-test.
    pub self_test: bool,
    /// Whether the second protected field passed its check.
    pub pdf2_valid: bool,
    /// The country code.
    pub country: Option<u16>,
    /// The kind of beacon.
    pub beacon_type: Option<BeaconType>,
    /// The family of its protocol.
    pub protocol: Option<Protocol>,
    /// The serial number.
    pub serial: Option<u16>,
    /// How many messages have been received from it.
    pub message_count: Option<u16>,
    /// By the decoder's clock, as `YY-MM-DD hh:mm:ss`.
    pub first_heard: Option<String>,
    /// The true bearing to the beacon.
    pub bearing_deg: Option<f64>,
    /// The distance to it, whichever unit the decoder is set to.
    pub distance_km: Option<f64>,
    /// All the frame's values in hex, with those that are not decoded here.
    pub raw: String,
}

impl Report {
    pub(super) const BYTES: usize = 69;

    /// `None` while the decoder's list is empty.
    pub(super) fn parse(values: &[u8; Self::BYTES]) -> Option<Self> {
        const KM_PER_NAUTICAL_MILE: f64 = 1.852;
        let valid = |places: RangeInclusive<usize>| {
            Some(&values[places]).filter(|bytes| bytes.iter().any(|byte| *byte != 0xFF))
        };
        let word = |place| valid(place..=place + 1).map(|b| u16::from_be_bytes([b[0], b[1]]));
        let tenths = |place| word(place).map(|tenths| f64::from(tenths) / 10.0);
        let flag = |bit: u8| values[2] & (1 << bit) != 0;

        let km_per_unit = if flag(1) { KM_PER_NAUTICAL_MILE } else { 1.0 };
        Some(Self {
            index: values[0],
            beacons_listed: valid(1..=1)
                .map(|count| count[0])
                .filter(|count| *count > 0)?,
            hex: valid(3..=18).map(message_hex),
            hex_id: valid(19..=26).map(|bytes| hex(bytes).split_off(1)),
            self_test: flag(5),
            pdf2_valid: flag(2),
            country: word(64),
            beacon_type: BeaconType::BY_CODE
                .get(usize::from(values[66] >> 4))
                .copied(),
            protocol: Protocol::BY_CODE
                .get(usize::from(values[66] & 0xF))
                .copied(),
            serial: word(67).filter(|serial| SERIALS.contains(serial)),
            message_count: word(50),
            first_heard: valid(27..=32).map(|t| {
                format!(
                    "{:02}-{:02}-{:02} {:02}:{:02}:{:02}",
                    t[0], t[1], t[2], t[3], t[4], t[5]
                )
            }),
            bearing_deg: tenths(52),
            distance_km: tenths(54).map(|distance| distance * km_per_unit),
            raw: hex(values),
        })
    }
}

/// The serial numbers that the decoder can give.
pub(super) const SERIALS: RangeInclusive<u16> = 1..=16_383;

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

fn message_hex(from_bit_17: &[u8]) -> String {
    // Bit 25 is the format flag, and a short message is filled out with ones.
    let is_short = from_bit_17[1] & 0x80 == 0;
    let unfilled = from_bit_17.strip_suffix(&[0xFF; 4]).filter(|_| is_short);
    // Bits 1-16 are the same in either sync pattern.
    format!("FFFE{}", hex(unfilled.unwrap_or(from_bit_17)))
}

/// The decoder's kinds of beacon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum BeaconType {
    /// On an aircraft.
    Elt,
    /// Personal.
    Plb,
    /// On a vessel.
    Epirb,
    /// Ship security alert.
    Ssas,
    /// A test protocol.
    Test,
}

impl BeaconType {
    const BY_CODE: [Self; 5] = [Self::Elt, Self::Plb, Self::Epirb, Self::Ssas, Self::Test];
}

impl fmt::Display for BeaconType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The decoder's families of protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "SCREAMING-KEBAB-CASE")]
#[non_exhaustive]
pub enum Protocol {
    /// Standard location.
    StdLoc,
    /// National location.
    NatLoc,
    /// User.
    User,
    /// User-location.
    UserLoc,
}

impl Protocol {
    const BY_CODE: [Self; 4] = [Self::StdLoc, Self::NatLoc, Self::User, Self::UserLoc];
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

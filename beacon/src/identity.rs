//! A beacon's hex ID, and what is computed from it.

use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::bits::{BitRange, Bits};
use crate::field::Field;
use crate::frame::{Frame, Generation};
use crate::hex::{Digits, HexError};
use crate::layout::{self, fgb_fields as fgb, sgb_fields as sgb};
use crate::row::{Row, rows};

/// The bits of an FGB message that are its ID, once the position is defaulted (T.001 3.3).
const FGB_ID: BitRange = BitRange::new(26, 85);

/// Each field of an SGB ID, with its first bit there (T.018 Table 3.11).
const SGB_ID: [(usize, Field); 6] = [
    (2, sgb::COUNTRY),
    (15, sgb::TAC),
    (31, sgb::SERIAL),
    (45, sgb::TEST),
    (46, sgb::VESSEL_ID_TYPE),
    (49, sgb::VESSEL_ID),
];

/// The fixed bits of an SGB ID, which no FGB ID has.
const SGB_MARKS: [(BitRange, u64); 2] = [(BitRange::new(1, 1), 1), (BitRange::new(12, 14), 0b101)];

const SHORT_DIGITS: usize = 15;
const LONG_DIGITS: usize = 23;

/// The identity on a beacon's label: 15 hex digits for FGB; 23, or their first 15, for SGB.
///
/// ```
/// let id: sar406_beacon::HexId = "2DCC3 FB834 FFBFF".parse()?;
/// assert_eq!(id.country(), 366);
/// assert_eq!(id.checksum().to_string(), "885BC");
/// # Ok::<(), sar406_beacon::HexError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HexId {
    bits: Bits,
    digits: usize,
}

/// The five hex digits that guard a hex ID on a registration form (C/S G.005 annex D).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checksum(u32);

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:05X}", self.0)
    }
}

impl HexId {
    pub(crate) fn of(frame: &Frame) -> Self {
        let mut bits = Bits::default();
        if frame.generation() == Generation::Sgb {
            SGB_MARKS
                .iter()
                .for_each(|&(range, pattern)| bits.set(range, pattern));
            SGB_ID
                .iter()
                .for_each(|(first, field)| bits.copy(*first, &frame.bits, field.bits));
            return Self {
                bits,
                digits: LONG_DIGITS,
            };
        }
        let mut message = frame.bits;
        if let Some(format) = layout::position_format(frame, false) {
            format.write(&mut message, None);
        }
        bits.copy(1, &message, FGB_ID);
        Self {
            bits,
            digits: SHORT_DIGITS,
        }
    }

    /// A frame that has the ID's fields in their places, and zeros elsewhere.
    fn frame(&self) -> Frame {
        let mut bits = Bits::default();
        if self.generation() == Generation::Fgb {
            bits.copy(FGB_ID.first, &self.bits, BitRange::new(1, FGB_ID.width()));
            return Frame::fgb(bits, false);
        }
        for (first, field) in SGB_ID {
            bits.copy(
                field.bits.first,
                &self.bits,
                BitRange::new(first, first + field.bits.width() - 1),
            );
        }
        Frame::sgb(bits, false)
    }

    /// The generation of the beacon.
    pub fn generation(&self) -> Generation {
        let is_sgb = SGB_MARKS
            .iter()
            .all(|&(range, pattern)| self.bits.get(range) == pattern);
        if is_sgb {
            Generation::Sgb
        } else {
            Generation::Fgb
        }
    }

    /// The first 15 digits, by which the return link service knows an SGB beacon.
    #[must_use]
    pub fn truncated(&self) -> Self {
        let mut bits = Bits::default();
        bits.copy(1, &self.bits, BitRange::new(1, 4 * SHORT_DIGITS));
        Self {
            bits,
            digits: SHORT_DIGITS,
        }
    }

    /// The first 15 digits, as a number.
    pub fn to_u64(&self) -> u64 {
        self.bits.get(BitRange::new(1, 4 * SHORT_DIGITS))
    }

    /// The country code, which [`country_name`](crate::country_name) names.
    pub fn country(&self) -> u16 {
        // Both generations have it straight after the ID's first bit.
        self.bits
            .get(BitRange::new(2, 1 + fgb::COUNTRY.bits.width())) as u16
    }

    /// The type approval certificate number, where the ID has one. FGB RLS has its last three digits.
    pub fn tac(&self) -> Option<u32> {
        self.number(&[sgb::TAC.key])
    }

    /// The serial number, the maker's, a nation's or an aircraft operator's, where the ID has one.
    pub fn serial(&self) -> Option<u32> {
        self.number(&[sgb::SERIAL.key, sgb::OPERATOR_SERIAL.key])
    }

    fn number(&self, keys: &[&str]) -> Option<u32> {
        let (frame, mut number) = (self.frame(), None);
        layout::each_field(&frame, |field| {
            if keys.contains(&field.key) {
                number.get_or_insert(field.get(&frame.bits) as u32);
            }
        });
        number
    }

    /// Whether the ID is coded with a test protocol.
    pub fn is_test_coded(&self) -> bool {
        self.frame().is_test_coded()
    }

    /// The registration checksum of these 15 or 23 digits.
    pub fn checksum(&self) -> Checksum {
        let (mut sum, mut modifier, mut last) = (0, 3803, 0);
        for index in 0..self.digits {
            last = sum * modifier + u32::from(self.bits.hex_digit(index));
            sum = last % 538_471;
            modifier = modifier * 3911 % 3847;
        }
        Checksum(last % (1 << 20))
    }

    /// The minute of each hour at which an RLS beacon listens (T.018 4.5.9.2.2, T.001 annex B3).
    pub fn moffset_min(&self) -> u8 {
        // Leading zeros leave a CRC that starts from zero as it is, so 60 bits can go as 8 bytes.
        const CRC: crc::Crc<u16, crc::NoTable> =
            crc::Crc::<u16, crc::NoTable>::new(&crc::CRC_16_UMTS);
        (CRC.checksum(&self.to_u64().to_be_bytes()) % 60) as u8
    }

    /// The fields that the ID holds in full, numbered as they are in a message.
    pub fn fields(&self) -> Vec<Row> {
        let holds = |range: BitRange, field: &Field| {
            range.contains(field.bits.first) && range.contains(field.bits.last)
        };
        rows(&self.frame(), |field| match self.generation() {
            Generation::Fgb => holds(FGB_ID, field),
            Generation::Sgb => {
                let is_whole =
                    |first: usize, part: &Field| first + part.bits.width() - 1 <= 4 * self.digits;
                SGB_ID
                    .iter()
                    .any(|(first, part)| is_whole(*first, part) && holds(part.bits, field))
            }
        })
    }
}

impl FromStr for HexId {
    type Err = HexError;

    fn from_str(text: &str) -> Result<Self, HexError> {
        let Digits { bits, count } = text.parse()?;
        let id = Self {
            bits,
            digits: count,
        };
        match (count, id.generation()) {
            (SHORT_DIGITS, _) | (LONG_DIGITS, Generation::Sgb) => Ok(id),
            (LONG_DIGITS, Generation::Fgb) => Err(HexError::UnmarkedId),
            _ => Err(HexError::IdDigitCount(count)),
        }
    }
}

impl fmt::Display for HexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits.write_hex(self.digits, f)
    }
}

impl fmt::Debug for HexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HexId({self})")
    }
}

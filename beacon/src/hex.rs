//! Frames to and from hex, and from strings of bits.

mod find;

use core::fmt;
use core::str::FromStr;

use crate::bch;
use crate::bits::{BitRange, Bits};
use crate::frame::{FGB_LONG_BITS, FGB_SHORT_BITS, Frame, Generation, SGB_BITS, write_sync};
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};

/// Where a log pads a short FGB message to the length of a long one.
const FGB_PADDING: BitRange = BitRange::new(FGB_SHORT_BITS + 1, FGB_LONG_BITS);

/// Text that is not a message in hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HexError {
    /// Something other than a digit, a space, a dash or `0x`.
    #[error("character {position}, {character:?}, is not a hex digit (0-9, A-F)")]
    Character {
        /// The character.
        character: char,
        /// Its place in the text, from 1.
        position: usize,
    },
    /// No kind of message has this many digits.
    #[error(
        "{0} hex digits make no message: SGB has 63, or 51 without parity; \
         FGB has 36 or 28 from bit 1, or 30 or 22 from bit 25"
    )]
    DigitCount(usize),
    /// No kind of message has this many bits.
    #[error(
        "{0} bits make no message: SGB has 250, or 202 without parity; \
         FGB has 144 or 112 from bit 1, or 120 or 88 from bit 25"
    )]
    BitCount(usize),
    /// A hex ID, of this many digits, where a whole message is needed.
    #[error(
        "{0} hex digits are a beacon's hex ID, not a whole message (63, 51, 36, 30, 28 or 22 digits)"
    )]
    HexId(usize),
    /// No hex ID has this many digits.
    #[error("{0} hex digits make no hex ID, which has 15 or 23")]
    IdDigitCount(usize),
    /// 23 digits without the fixed bits of an SGB hex ID.
    #[error("these 23 hex digits are no SGB hex ID, whose bits 1, 12, 13 and 14 are 1, 1, 0 and 1")]
    UnmarkedId,
    /// The two spare bits of an SGB message follow it instead of leading it.
    #[error(
        "this SGB message is padded on the right, but its two spare bits belong on the left: write {0}"
    )]
    PaddedOnTheRight(Frame),
    /// The bits that lead an SGB message are not as they must be.
    #[error(
        "an SGB message cannot begin with {0:X}: before bit 1 come two zeros (first digit 0-3) \
         or, in a self-test of 63 digits, a one and a zero (8-B)"
    )]
    LeadingBits(u8),
}

/// Hex digits with the decoration taken out.
pub(crate) struct Digits {
    /// The first 64 of them.
    pub bits: Bits,
    pub count: usize,
}

impl FromStr for Digits {
    type Err = HexError;

    fn from_str(text: &str) -> Result<Self, HexError> {
        let mut digits = Self {
            bits: Bits::default(),
            count: 0,
        };
        let mut characters = text.chars().zip(1..).peekable();
        let mut starts_group = true;
        while let Some((character, position)) = characters.next() {
            if starts_group
                && character == '0'
                && characters
                    .next_if(|(next, _)| matches!(next, 'x' | 'X'))
                    .is_some()
            {
                starts_group = false;
            } else if let Some(value) = character.to_digit(16) {
                if digits.count < 64 {
                    digits.bits.set(Bits::digit(digits.count), value.into());
                }
                digits.count += 1;
                starts_group = false;
            } else if is_separator(character) {
                starts_group = true;
            } else {
                return Err(HexError::Character {
                    character,
                    position,
                });
            }
        }
        Ok(digits)
    }
}

/// Spaces and dashes, with the invisible and typographic ones that come along from a PDF.
fn is_separator(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '-' | '\u{AD}' | '\u{200B}'..='\u{2015}' | '\u{2060}' | '\u{2212}' | '\u{FEFF}'
        )
}

impl Digits {
    /// The digits as one number, if there are from 1 to 16.
    pub fn value(&self) -> Option<u64> {
        (1..=16)
            .contains(&self.count)
            .then(|| self.bits.get(BitRange::new(1, 4 * self.count)))
    }

    pub fn frame(&self) -> Result<Frame, HexError> {
        match self.count {
            63 | 51 => self.sgb_frame(),
            36 | 28 => Ok(fgb_frame(self.bits, self.count == 36)),
            30 | 22 => {
                let mut bits = Bits::default();
                write_sync(&mut bits, fgb::NORMAL_SYNC);
                bits.copy(
                    fgb::LONG.bits.first,
                    &self.bits,
                    BitRange::new(1, 4 * self.count),
                );
                Ok(fgb_frame(bits, self.count == 30))
            }
            23 | 15 => Err(HexError::HexId(self.count)),
            count => Err(HexError::DigitCount(count)),
        }
    }

    fn sgb_frame(&self) -> Result<Frame, HexError> {
        let has_parity = self.count == 63;
        let length = if has_parity {
            SGB_BITS
        } else {
            bch::SGB.data.last
        };
        let read = |skipped: usize, self_test| {
            let mut bits = Bits::default();
            bits.copy(1, &self.bits, BitRange::new(skipped + 1, skipped + length));
            let frame = Frame::sgb(bits, self_test);
            if has_parity {
                frame
            } else {
                frame.with_valid_parity()
            }
        };
        let self_test = self.bits.bit(1);
        let frame = read(2, self_test);
        let leads_properly = !self.bits.bit(2) && (has_parity || !self_test);

        // The code is cyclic, so a message two places out of line often has valid parity still.
        // Its fixed bits give it away.
        let ends_in_zeros = self.bits.get(BitRange::new(length + 1, length + 2)) == 0;
        if ends_in_zeros && !(leads_properly && is_aligned(&frame)) {
            let shifted = read(0, false);
            if is_aligned(&shifted) {
                return Err(HexError::PaddedOnTheRight(shifted));
            }
        }
        if leads_properly {
            Ok(frame)
        } else {
            Err(HexError::LeadingBits(self.bits.get(Bits::digit(0)) as u8))
        }
    }
}

/// Whether the spare bits of the SGB main field are where T.018 Table 3.1 puts them.
fn is_aligned(frame: &Frame) -> bool {
    let bits = frame.correct().frame().bits;
    let spare = sgb::SPARE.get(&bits);
    sgb::SPARE.is_valid(&bits)
        || (spare == 0 && sgb::ROTATING_FIELD.get(&bits) == sgb::CANCELLATION)
}

fn fgb_frame(bits: Bits, long: bool) -> Frame {
    let frame = Frame::fgb(bits, long);
    if frame.ends_in_padding() && !fgb::LONG.is_set(&frame.correct().frame().bits) {
        Frame::fgb(bits, false)
    } else {
        frame
    }
}

impl Frame {
    /// Whether this is a long FGB frame whose last 32 bits are all zeros or all ones.
    pub(crate) fn ends_in_padding(&self) -> bool {
        self.bit_count() == FGB_LONG_BITS
            && [0, FGB_PADDING.ones()].contains(&self.bits.get(FGB_PADDING))
    }
}

/// A message given bit by bit. `None` if the text has other digits than 0 and 1.
fn frame_of_bits(text: &str) -> Option<Result<Frame, HexError>> {
    let text = text.trim_start();
    let digits = text.strip_prefix("0b").unwrap_or(text).chars();
    let (mut bits, mut count) = (Bits::default(), 0);
    for digit in digits.filter(|c| !is_separator(*c)) {
        count += 1;
        if digit.to_digit(2)? == 1 && count <= 256 {
            bits.flip(count);
        }
    }
    Some(match count {
        SGB_BITS => Ok(Frame::sgb(bits, false)),
        202 => Ok(Frame::sgb(bits, false).with_valid_parity()),
        // These are the forms in hex, written out.
        252 | 204 | 144 | 120 | 112 | 88 => Digits {
            bits,
            count: count / 4,
        }
        .frame(),
        _ => Err(HexError::BitCount(count)),
    })
}

impl FromStr for Frame {
    type Err = HexError;

    /// Reads hex of either case, with or without `0x`, spaces, dashes and line ends. More than
    /// 64 digits, all of them 0 or 1, are read as bits.
    fn from_str(text: &str) -> Result<Self, HexError> {
        let digits: Digits = text.parse()?;
        let as_bits = (digits.count > 64).then(|| frame_of_bits(text)).flatten();
        as_bits.unwrap_or_else(|| digits.frame())
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.generation() {
            Generation::Fgb => self.bits.write_hex(self.bit_count() / 4, f),
            Generation::Sgb => {
                let mut padded = Bits::default();
                padded.set(BitRange::new(1, 1), self.is_self_test().into());
                padded.copy(3, &self.bits, BitRange::new(1, SGB_BITS));
                padded.write_hex(63, f)
            }
        }
    }
}

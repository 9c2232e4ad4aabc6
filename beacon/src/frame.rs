//! The bits of one burst: C/S T.018 Issue 1 Rev. 12 section 3, C/S T.001 Issue 4 Rev. 12 section 2.2.

use core::fmt;

use crate::bits::{BitRange, Bits};
use crate::layout::fgb_fields::{BIT_SYNC, FRAME_SYNC, SELF_TEST_SYNC};

pub(crate) const SGB_BITS: usize = 250;
pub(crate) const FGB_LONG_BITS: usize = 144;
pub(crate) const FGB_SHORT_BITS: usize = 112;

/// Which standard a beacon follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Generation {
    /// Second generation: C/S T.018, spread-spectrum OQPSK.
    Sgb,
    /// First generation: C/S T.001, biphase-L.
    Fgb,
}

impl fmt::Display for Generation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sgb => "SGB",
            Self::Fgb => "FGB",
        })
    }
}

/// The bits of one burst, right or wrong, and whether it is sent as a self-test.
///
/// It parses from hex and prints as hex:
///
/// | Digits | Read as | Prints as |
/// |---|---|---|
/// | 63 | SGB: the self-test flag, a zero, bits 1-250 | 63 |
/// | 51 | SGB: two zeros, bits 1-202; the parity is added | 63 |
/// | 36, 28 | FGB, long and short, from bit 1 | 36, 28 |
/// | 30, 22 | FGB, long and short, from bit 25; the normal sync is added | 36, 28 |
///
/// A short FGB message that a log has filled to the long length with zeros or Fs is read as short.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    /// Zero beyond `bit_count`.
    pub(crate) bits: Bits,
    bit_count: u8,
    /// An FGB frame says this in its sync instead.
    sgb_self_test: bool,
}

/// A frame cannot have the length or the bit that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// No frame of this generation has so many bits.
    #[error("an {generation} frame cannot have {count} bits: SGB has 250, and FGB 112 or 144")]
    BitCount {
        /// The generation asked for.
        generation: Generation,
        /// The number of bits given.
        count: usize,
    },
    /// The bit lies outside the frame.
    #[error("there is no bit {number}: this frame's bits are numbered 1 to {count}")]
    NoSuchBit {
        /// The bit asked for.
        number: usize,
        /// The frame's length.
        count: usize,
    },
}

impl Frame {
    pub(crate) fn sgb(bits: Bits, self_test: bool) -> Self {
        Self {
            bits,
            bit_count: SGB_BITS as u8,
            sgb_self_test: self_test,
        }
    }

    pub(crate) fn fgb(all: Bits, long: bool) -> Self {
        let bit_count = if long { FGB_LONG_BITS } else { FGB_SHORT_BITS };
        let mut bits = Bits::default();
        bits.copy(1, &all, BitRange::new(1, bit_count));
        Self {
            bits,
            bit_count: bit_count as u8,
            sgb_self_test: false,
        }
    }

    /// Makes a frame of received bits: 250 for SGB; 112 or 144, sync included, for FGB.
    ///
    /// `sgb_self_test` tells which spreading codes carried an SGB frame. FGB ignores it.
    pub fn from_bits(
        generation: Generation,
        bits: &[bool],
        sgb_self_test: bool,
    ) -> Result<Self, FrameError> {
        let mut frame = match (generation, bits.len()) {
            (Generation::Sgb, SGB_BITS) => Self::sgb(Bits::default(), sgb_self_test),
            (Generation::Fgb, FGB_LONG_BITS) => Self::fgb(Bits::default(), true),
            (Generation::Fgb, FGB_SHORT_BITS) => Self::fgb(Bits::default(), false),
            (_, count) => return Err(FrameError::BitCount { generation, count }),
        };
        for (number, _) in (1..).zip(bits).filter(|(_, set)| **set) {
            frame.bits.flip(number);
        }
        Ok(frame)
    }

    /// The standard that this frame follows.
    pub fn generation(&self) -> Generation {
        if self.bit_count() == SGB_BITS {
            Generation::Sgb
        } else {
            Generation::Fgb
        }
    }

    /// 250 for SGB, whose preamble is not counted; 144 or 112 for FGB, whose sync is.
    pub fn bit_count(&self) -> usize {
        self.bit_count.into()
    }

    /// One bit, numbered from 1 as in the standard.
    ///
    /// # Panics
    ///
    /// If `number` is 0 or above [`bit_count`](Self::bit_count).
    pub fn bit(&self, number: usize) -> bool {
        if let Err(error) = self.check_bit(number) {
            panic!("{error}");
        }
        self.bits.bit(number)
    }

    /// Every bit, in the order sent.
    pub fn bits(&self) -> impl Iterator<Item = bool> + use<> {
        let bits = self.bits;
        (1..=self.bit_count()).map(move |number| bits.bit(number))
    }

    /// Whether this is sent with the SGB self-test codes, or with the whole FGB self-test sync.
    ///
    /// One wrong bit in bits 1-24 and an FGB frame no longer counts: what a receiver makes of a
    /// damaged sync is not specified.
    pub fn is_self_test(&self) -> bool {
        match self.generation() {
            Generation::Sgb => self.sgb_self_test,
            Generation::Fgb => {
                BIT_SYNC.is_valid(&self.bits) && FRAME_SYNC.get(&self.bits) == SELF_TEST_SYNC
            }
        }
    }

    /// The same message, sent as a self-test. The fields stay as they are.
    #[must_use]
    pub fn as_self_test(&self) -> Self {
        let mut frame = *self;
        match self.generation() {
            Generation::Sgb => frame.sgb_self_test = true,
            Generation::Fgb => write_sync(&mut frame.bits, SELF_TEST_SYNC),
        }
        frame
    }

    /// The frame with one bit inverted, and its parity left as it was.
    pub fn with_flipped_bit(&self, number: usize) -> Result<Self, FrameError> {
        self.check_bit(number)?;
        let mut frame = *self;
        frame.bits.flip(number);
        Ok(frame)
    }

    fn check_bit(&self, number: usize) -> Result<(), FrameError> {
        let count = self.bit_count();
        if (1..=count).contains(&number) {
            Ok(())
        } else {
            Err(FrameError::NoSuchBit { number, count })
        }
    }
}

/// Writes bits 1-24 of an FGB frame.
pub(crate) fn write_sync(bits: &mut Bits, frame_sync: u64) {
    BIT_SYNC.set(bits, None);
    FRAME_SYNC.set(bits, frame_sync);
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame({self})")
    }
}

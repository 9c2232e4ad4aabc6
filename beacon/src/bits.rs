//! Bit strings, numbered as the standards number them: from 1, first sent first.

use core::fmt;

/// A run of bits in a frame, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BitRange {
    /// The number of the most significant bit.
    pub first: usize,
    /// The number of the least significant bit.
    pub last: usize,
}

impl BitRange {
    pub(crate) const fn new(first: usize, last: usize) -> Self {
        Self { first, last }
    }

    /// How many bits the range holds.
    pub const fn width(self) -> usize {
        self.last + 1 - self.first
    }

    /// Whether a bit lies in the range.
    pub const fn contains(self, number: usize) -> bool {
        self.first <= number && number <= self.last
    }

    /// The value with every bit of the range set.
    pub(crate) const fn ones(self) -> u64 {
        u64::MAX >> (64 - self.width())
    }
}

impl fmt::Display for BitRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}-{}", self.first, self.last)
        }
    }
}

/// Up to 256 bits. Ranges read or written at once are 64 bits wide at most.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits([u64; 4]);

impl Bits {
    pub fn bit(&self, number: usize) -> bool {
        self.get(BitRange::new(number, number)) == 1
    }

    pub fn flip(&mut self, number: usize) {
        self.toggle(BitRange::new(number, number), 1);
    }

    pub fn get(&self, range: BitRange) -> u64 {
        let (word, shift) = Self::place_of(range.last);
        let before = if word == 0 { 0 } else { self.0[word - 1] };
        let window = u128::from(before) << 64 | u128::from(self.0[word]);
        (window >> shift) as u64 & range.ones()
    }

    pub fn set(&mut self, range: BitRange, value: u64) {
        debug_assert!(value <= range.ones(), "{value} overflows bits {range}");
        self.toggle(range, self.get(range) ^ value);
    }

    fn toggle(&mut self, range: BitRange, pattern: u64) {
        let (word, shift) = Self::place_of(range.last);
        let window = u128::from(pattern) << shift;
        self.0[word] ^= window as u64;
        if word > 0 {
            self.0[word - 1] ^= (window >> 64) as u64;
        }
    }

    /// The word that holds a bit, and the bit's distance from that word's low end.
    fn place_of(number: usize) -> (usize, usize) {
        ((number - 1) / 64, 63 - (number - 1) % 64)
    }

    /// Copies `source` out of `from`, so that it begins at bit `first`. Any width will do.
    pub fn copy(&mut self, first: usize, from: &Bits, source: BitRange) {
        for done in (0..source.width()).step_by(64) {
            let rest = (source.width() - done).min(64) - 1;
            let (read, write) = (source.first + done, first + done);
            let value = from.get(BitRange::new(read, read + rest));
            self.set(BitRange::new(write, write + rest), value);
        }
    }

    /// Writes the first `digits` hex digits.
    pub fn write_hex(&self, digits: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = [0; 64];
        for (index, digit) in text[..digits].iter_mut().enumerate() {
            *digit = self.hex_digit(index);
        }
        f.pad(core::str::from_utf8(&text[..digits]).map_err(|_| fmt::Error)?)
    }

    /// The ASCII code of the hex digit at `index`.
    pub fn hex_digit(&self, index: usize) -> u8 {
        b"0123456789ABCDEF"[self.get(Self::digit(index)) as usize]
    }

    /// The bits of the hex digit at `index`, counted from 0.
    pub fn digit(index: usize) -> BitRange {
        BitRange::new(4 * index + 1, 4 * index + 4)
    }
}

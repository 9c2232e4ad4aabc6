//! The three BCH codes: C/S T.018 Issue 1 Rev. 12 appendix B, and C/S T.001 Issue 4 Rev. 12
//! section 3 and annex B.
//!
//! Each is a narrow-sense binary code, shortened by leaving out leading zeros. The parity is the
//! remainder of the data, first bit highest, times x^(parity width), divided by the generator.

use alloc::vec::Vec;

use crate::bits::{BitRange, Bits};

/// BCH(250,202), which protects a whole second-generation message.
pub const SGB: Code = Code {
    generator: 0x1_C7EB_85DF_3C97,
    data: BitRange::new(1, 202),
    parity: BitRange::new(203, 250),
    correctable_bits: 6,
    field: &GaloisField::new(0b1_0001_1101),
};

/// BCH-1 (82,61), which protects the first field of a first-generation message.
pub const FGB_FIRST: Code = Code {
    generator: 0x26_D9E3,
    data: BitRange::new(25, 85),
    parity: BitRange::new(86, 106),
    correctable_bits: 3,
    field: &GaloisField::new(0b1000_1001),
};

/// BCH-2 (38,26), which protects the second field of a long first-generation message.
pub const FGB_SECOND: Code = Code {
    generator: 0x1539,
    data: BitRange::new(107, 132),
    parity: BitRange::new(133, 144),
    correctable_bits: 2,
    field: &GaloisField::new(0b100_0011),
};

/// Twice the most errors that any of the codes corrects.
const MAX_SYNDROMES: usize = 12;

/// One BCH code and its place in a frame.
#[derive(Clone, Copy)]
pub struct Code {
    /// The generator polynomial, highest term included; bit n is the coefficient of x^n.
    pub generator: u64,
    /// The bits that the code protects.
    pub data: BitRange,
    /// The parity bits, which follow the data.
    pub parity: BitRange,
    /// How many wrong bits the code always corrects.
    pub correctable_bits: usize,
    field: &'static GaloisField,
}

/// The nearest word of the full-length code, as the changes that reach it.
pub(crate) struct ErrorPattern {
    /// The numbers of the frame's bits to invert, in rising order.
    pub bits: Vec<usize>,
    /// The pattern also inverts a leading zero that is never sent, so it cannot be what happened.
    pub touches_unsent_bits: bool,
}

impl Code {
    /// The data and the parity together.
    pub(crate) fn protected(&self) -> BitRange {
        BitRange::new(self.data.first, self.parity.last)
    }

    /// The parity that the data in `bits` calls for.
    fn parity_of(&self, bits: &Bits) -> u64 {
        let width = self.parity.width();
        let mut remainder = 0;
        for first in (self.data.first..=self.data.last).step_by(width) {
            let chunk = BitRange::new(first, self.data.last.min(first + width - 1));
            remainder ^= bits.get(chunk) << (width - chunk.width());
            for _ in 0..chunk.width() {
                remainder <<= 1;
                remainder ^= (remainder >> width) * self.generator;
            }
        }
        remainder
    }

    pub(crate) fn write_parity(&self, bits: &mut Bits) {
        bits.set(self.parity, self.parity_of(bits));
    }

    /// The received word modulo the generator: zero for a codeword.
    pub(crate) fn residue(&self, bits: &Bits) -> u64 {
        self.parity_of(bits) ^ bits.get(self.parity)
    }

    /// Finds the errors, or `None` if no codeword lies within the code's power.
    pub(crate) fn locate_errors(&self, bits: &Bits) -> Option<ErrorPattern> {
        let mut pattern = ErrorPattern {
            bits: Vec::new(),
            touches_unsent_bits: false,
        };
        let residue = self.residue(bits);
        if residue == 0 {
            return Some(pattern);
        }
        let (locator, error_count) = self.error_locator(residue);
        if error_count > self.correctable_bits {
            return None;
        }
        // Chien search: an error in the coefficient of x^degree puts a root at alpha^-degree.
        let field = self.field;
        let mut roots = 0;
        for degree in (0..field.order).rev() {
            if field.evaluate(&locator[..=error_count], field.power(field.order - degree)) == 0 {
                roots += 1;
                if degree <= self.parity.last - self.data.first {
                    pattern.bits.push(self.parity.last - degree);
                } else {
                    pattern.touches_unsent_bits = true;
                }
            }
        }
        (roots == error_count).then_some(pattern)
    }

    /// Berlekamp-Massey: the shortest recurrence that yields the syndromes, and its length.
    fn error_locator(&self, residue: u64) -> ([u8; MAX_SYNDROMES + 1], usize) {
        let field = self.field;
        let syndromes: [u8; MAX_SYNDROMES] = core::array::from_fn(|index| {
            (0..self.parity.width())
                .filter(|degree| residue >> degree & 1 == 1)
                .fold(0, |sum, degree| sum ^ field.power(degree * (index + 1)))
        });
        let mut locator = [0; MAX_SYNDROMES + 1];
        locator[0] = 1;
        let (mut length, mut earlier, mut earlier_discrepancy, mut gap) = (0, locator, 1, 0);
        for step in 0..2 * self.correctable_bits {
            gap += 1;
            let discrepancy = (0..=length).fold(0, |sum, i| {
                sum ^ field.multiply(locator[i], syndromes[step - i])
            });
            if discrepancy == 0 {
                continue;
            }
            let before = locator;
            let scale = field.multiply(discrepancy, field.inverse(earlier_discrepancy));
            for (term, &earlier_term) in locator[gap..].iter_mut().zip(&earlier) {
                *term ^= field.multiply(scale, earlier_term);
            }
            if 2 * length <= step {
                (length, earlier, earlier_discrepancy, gap) =
                    (step + 1 - length, before, discrepancy, 0);
            }
        }
        (locator, length)
    }
}

/// GF(2^m) for m up to 8, by tables of the powers of its primitive element, alpha.
struct GaloisField {
    /// The number of non-zero elements, which is also the length of the unshortened code.
    order: usize,
    /// Two periods long, so that a sum of two logarithms needs no reduction.
    powers: [u8; 510],
    logarithms: [u8; 256],
}

impl GaloisField {
    const fn new(primitive_polynomial: usize) -> Self {
        let order = (1 << primitive_polynomial.ilog2()) - 1;
        let mut field = Self {
            order,
            powers: [0; 510],
            logarithms: [0; 256],
        };
        let (mut exponent, mut element) = (0, 1);
        while exponent < order {
            field.powers[exponent] = element as u8;
            field.powers[exponent + order] = element as u8;
            field.logarithms[element] = exponent as u8;
            element <<= 1;
            if element > order {
                element ^= primitive_polynomial;
            }
            exponent += 1;
        }
        field
    }

    fn power(&self, exponent: usize) -> u8 {
        self.powers[exponent % self.order]
    }

    fn logarithm(&self, element: u8) -> usize {
        self.logarithms[usize::from(element)].into()
    }

    fn multiply(&self, a: u8, b: u8) -> u8 {
        if a == 0 || b == 0 {
            0
        } else {
            self.powers[self.logarithm(a) + self.logarithm(b)]
        }
    }

    fn inverse(&self, element: u8) -> u8 {
        self.powers[self.order - self.logarithm(element)]
    }

    /// The value at `x` of a polynomial given lowest term first.
    fn evaluate(&self, polynomial: &[u8], x: u8) -> u8 {
        polynomial
            .iter()
            .rev()
            .fold(0, |sum, &term| self.multiply(sum, x) ^ term)
    }
}

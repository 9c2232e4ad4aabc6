//! Checking and correcting a whole frame.

use alloc::vec::Vec;

use crate::bch::{self, Code};
use crate::frame::{FGB_LONG_BITS, Frame, Generation};
use crate::layout::fgb_fields as fgb;

/// What one BCH code made of the bits that it protects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// The bits are a codeword.
    Valid,
    /// This many bits were inverted to make a codeword.
    Corrected(usize),
    /// More bits are wrong than the code can correct. They are left as they came.
    Uncorrectable,
}

/// A frame after BCH correction, and what was done to it.
///
/// Errors beyond a code's power sometimes land near another codeword, and are then "corrected"
/// to it. Of random words, 1 in 860 does for SGB, 1 in 23 for BCH-1 and 1 in 5.5 for BCH-2,
/// nearly always with the greatest number of bits that the code can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Correction {
    frame: Frame,
    corrected_bits: Vec<usize>,
    first: Parity,
    second: Option<Parity>,
}

impl Correction {
    /// The frame with every correctable field corrected.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The numbers of the bits that were inverted, in rising order.
    pub fn corrected_bits(&self) -> &[usize] {
        &self.corrected_bits
    }

    /// The state of the SGB message, or of the FGB first protected field.
    pub fn first(&self) -> Parity {
        self.first
    }

    /// The state of the FGB second protected field, where the frame has one.
    pub fn second(&self) -> Option<Parity> {
        self.second
    }

    /// Whether every protected field is now a codeword.
    pub fn is_complete(&self) -> bool {
        self.first != Parity::Uncorrectable && self.second != Some(Parity::Uncorrectable)
    }

    fn apply(&mut self, code: &Code) -> Parity {
        match code.locate_errors(&self.frame.bits) {
            Some(errors) if errors.touches_unsent_bits => Parity::Uncorrectable,
            Some(errors) if errors.bits.is_empty() => Parity::Valid,
            Some(errors) => {
                errors
                    .bits
                    .iter()
                    .for_each(|&number| self.frame.bits.flip(number));
                self.corrected_bits.extend(&errors.bits);
                Parity::Corrected(errors.bits.len())
            }
            None => Parity::Uncorrectable,
        }
    }
}

impl Frame {
    /// Whether every BCH code in the frame checks as it stands.
    pub fn has_valid_parity(&self) -> bool {
        self.first_code().residue(&self.bits) == 0
            && (!self.has_second_code() || bch::FGB_SECOND.residue(&self.bits) == 0)
    }

    /// Corrects up to 6 bits of an SGB frame, or 3 and 2 bits of the two FGB fields.
    pub fn correct(&self) -> Correction {
        let mut correction = Correction {
            frame: *self,
            corrected_bits: Vec::new(),
            first: Parity::Valid,
            second: None,
        };
        correction.first = correction.apply(self.first_code());
        // The corrected first field tells whether there is a second.
        if correction.frame.has_second_code() {
            correction.second = Some(correction.apply(&bch::FGB_SECOND));
        }
        correction
    }

    /// The frame with its parity computed afresh from its data.
    #[must_use]
    pub fn with_valid_parity(&self) -> Self {
        let mut frame = *self;
        self.first_code().write_parity(&mut frame.bits);
        if self.has_second_code() {
            bch::FGB_SECOND.write_parity(&mut frame.bits);
        }
        frame
    }

    pub(crate) fn first_code(&self) -> &'static Code {
        match self.generation() {
            Generation::Sgb => &bch::SGB,
            Generation::Fgb => &bch::FGB_FIRST,
        }
    }

    /// Whether bits 133-144 are BCH-2: in every long FGB message but an orbitography one.
    pub fn has_second_code(&self) -> bool {
        let bits = &self.bits;
        let is_orbitography =
            fgb::USER.is_set(bits) && fgb::USER_PROTOCOL.get(bits) == fgb::ORBITOGRAPHY;
        self.bit_count() == FGB_LONG_BITS && fgb::LONG.is_set(bits) && !is_orbitography
    }
}

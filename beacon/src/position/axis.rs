//! One angle in a message, and its offset: C/S T.018 appendix C, and C/S T.001 A3.2 and A3.3.1.

use alloc::format;
use alloc::string::String;
use core::fmt;

use super::{Angle, Coordinate, DEGREE, SECOND};
use crate::bits::BitRange;

/// FGB offsets count steps of 4 seconds, in their last four bits.
pub(super) const OFFSET_STEP: u64 = 4 * SECOND;
const OFFSET_STEPS_A_MINUTE: u64 = 15;

/// How one angle is coded: a hemisphere bit, whole degrees, and steps within the degree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(super) coordinate: Coordinate,
    pub(super) steps_a_degree: u64,
    /// What follows the all-ones degrees when there is no position.
    pub(super) default_steps: u64,
}

impl Axis {
    const fn degree_bits(self) -> u32 {
        self.coordinate.most_degrees().ilog2() + 1
    }

    const fn step_bits(self) -> u32 {
        (self.steps_a_degree - 1).ilog2() + 1
    }

    pub(super) const fn step(self) -> u64 {
        DEGREE / self.steps_a_degree
    }

    pub(super) fn is_sgb(self) -> bool {
        self.steps_a_degree == 1 << 15
    }

    fn pack(self, negative: bool, degrees: u64, steps: u64) -> u64 {
        (((u64::from(negative) << self.degree_bits()) + degrees) << self.step_bits()) + steps
    }

    /// The default pattern. With its hemisphere bit set, an SGB one says "no receiver".
    pub(super) fn default_code(self, negative: bool) -> u64 {
        self.pack(negative, (1 << self.degree_bits()) - 1, self.default_steps)
    }

    /// Rounding the whole angle at once carries into the degrees.
    pub(super) fn encode(self, angle: Angle) -> u64 {
        let steps = angle.steps(self.step());
        self.pack(
            angle.negative,
            steps / self.steps_a_degree,
            steps % self.steps_a_degree,
        )
    }

    pub fn decode(self, code: u64) -> Option<Angle> {
        let (steps, rest) = (code % (1 << self.step_bits()), code >> self.step_bits());
        let (degrees, negative) = (
            rest % (1 << self.degree_bits()),
            rest >> self.degree_bits() == 1,
        );
        let angle = Angle {
            negative,
            magnitude: degrees * DEGREE + steps * self.step(),
        };
        (steps < self.steps_a_degree && self.coordinate.holds(angle)).then_some(angle)
    }

    /// The meaning of a default pattern.
    pub fn special(self, code: u64) -> Option<&'static str> {
        if code == self.default_code(false) {
            Some("default: no position")
        } else {
            (self.is_sgb() && code == self.default_code(true))
                .then_some("default: no GNSS receiver")
        }
    }

    pub fn describe(self, code: u64) -> Option<String> {
        let angle = self.decode(code)?;
        if self.is_sgb() {
            let mut text = String::new();
            angle.write_decimal(self.coordinate, &mut text).ok()?;
            return Some(text);
        }
        let (degrees, minutes, _) = angle.sexagesimal();
        Some(format!(
            "{degrees}°{minutes:02}'{}",
            self.coordinate.letter(angle)
        ))
    }
}

/// What an FGB second field adds to the magnitude of a coarse angle.
#[derive(Clone, Copy)]
pub(crate) struct Offset {
    plus: bool,
    steps: u64,
}

impl Offset {
    pub(super) const fn pack(width: usize, plus: bool, minutes: u64, steps: u64) -> u64 {
        ((plus as u64) << (width - 1)) + minutes * 16 + steps
    }

    pub(super) fn encode(self, bits: BitRange) -> u64 {
        Self::pack(
            bits.width(),
            self.plus,
            self.steps / OFFSET_STEPS_A_MINUTE,
            self.steps % OFFSET_STEPS_A_MINUTE,
        )
    }

    pub fn decode(bits: BitRange, code: u64, most_minutes: u64) -> Option<Self> {
        let sign = 1 << (bits.width() - 1);
        let (minutes, steps) = (code % sign / 16, code % 16);
        let offset = Self {
            plus: code >= sign,
            steps: minutes * OFFSET_STEPS_A_MINUTE + steps,
        };
        (minutes <= most_minutes && steps < OFFSET_STEPS_A_MINUTE).then_some(offset)
    }

    /// The coarse value is nearest the unrounded angle; the offset reaches the rounded one.
    pub(super) fn between(axis: Axis, angle: Angle) -> Self {
        let coarse = angle.steps(axis.step()) * (axis.step() / OFFSET_STEP);
        let rounded = angle.steps(OFFSET_STEP);
        Self {
            plus: rounded >= coarse,
            steps: rounded.abs_diff(coarse),
        }
    }

    /// The withdrawn coding could choose any coarse value, and so cross zero.
    pub(super) fn apply(self, coarse: Angle) -> Angle {
        let change = self.steps * OFFSET_STEP;
        if self.plus {
            Angle {
                magnitude: coarse.magnitude + change,
                ..coarse
            }
        } else {
            let negative = coarse.negative != (change > coarse.magnitude);
            Angle {
                negative,
                magnitude: coarse.magnitude.abs_diff(change),
            }
        }
    }
}

impl fmt::Display for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, seconds) = (if self.plus { '+' } else { '-' }, 4 * self.steps);
        write!(f, "{sign}{}'{:02}\"", seconds / 60, seconds % 60)
    }
}

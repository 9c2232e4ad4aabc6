//! A field: where its bits lie, what they mean, and which key of a beacon file sets them.

pub(crate) mod baudot;
mod meaning;
mod value;

pub(crate) use meaning::clock;
pub(crate) use value::{read_choice, words};

use crate::bits::{BitRange, Bits};
use crate::position::Axis;

/// The one description of a field, which coding, decoding and the table all follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub bits: BitRange,
    pub name: &'static str,
    /// Its key in a beacon file, or "" if it follows from other keys.
    pub key: &'static str,
    pub coding: Coding,
    /// The code that a file gets by leaving the key out.
    pub default: Option<u64>,
    /// The code for "not available".
    pub unknown: Option<u64>,
}

/// How a field's value becomes bits.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Coding {
    /// A whole number, from the first value to the second.
    Number(u64, u64),
    /// This many decimal digits, of which the first may be zeros.
    Digits(u32),
    /// A count of this unit that stops at this value.
    Count(u64, &'static str),
    /// Bits with no meaning of their own, in hex.
    Raw,
    /// A pattern that the standard fixes, which is the field's default.
    Fixed,
    /// One bit, with the meanings of 0 and 1.
    Flag(&'static str, &'static str),
    /// One of a list.
    Choice(&'static [Choice]),
    Text(&'static baudot::Text),
    /// A Maritime Identification Digit.
    Country,
    /// The last six digits of an MMSI whose first three are the country code.
    MmsiTail {
        in_baudot: bool,
    },
    /// The band in which a quantity lies.
    Bands(&'static Bands),
    /// Steps of 16 m from -400 m (T.018 Table 3.3).
    Altitude,
    /// Seconds since midnight, UTC.
    TimeOfDay,
    Coordinate(Axis),
    /// A sign, minutes up to this many, and steps of 4 seconds.
    Offset(u64),
}

/// A code, its word in a beacon file, and its meaning.
pub(crate) type Choice = (u64, &'static str, &'static str);

/// Bands of a quantity, numbered from 0. Each includes its upper edge.
#[derive(Debug)]
pub(crate) struct Bands {
    pub least: f64,
    pub edges: &'static [f64],
    pub most: f64,
    /// With its leading space.
    pub unit: &'static str,
}

impl Bands {
    pub fn code(&self, value: f64) -> u64 {
        self.edges.partition_point(|&edge| edge < value) as u64
    }
}

const LOWEST_ALTITUDE_M: f64 = -400.0;
const ALTITUDE_STEP_M: f64 = 16.0;
const HIGHEST_ALTITUDE_CODE: u64 = 1022;
pub(crate) const SECONDS_A_DAY: u64 = 86_400;

/// The nearest step; altitudes beyond either end take that end.
pub(crate) fn altitude_code(altitude_m: f64) -> u64 {
    (((altitude_m - LOWEST_ALTITUDE_M) / ALTITUDE_STEP_M + 0.5) as u64).min(HIGHEST_ALTITUDE_CODE)
}

pub(crate) fn altitude_m(code: u64) -> f64 {
    LOWEST_ALTITUDE_M + ALTITUDE_STEP_M * code as f64
}

pub(crate) const fn field(
    first: usize,
    last: usize,
    name: &'static str,
    key: &'static str,
    coding: Coding,
) -> Field {
    Field {
        bits: BitRange::new(first, last),
        name,
        key,
        coding,
        default: None,
        unknown: None,
    }
}

pub(crate) const fn fixed(first: usize, last: usize, name: &'static str, pattern: u64) -> Field {
    field(first, last, name, "", Coding::Fixed).or(pattern)
}

impl Field {
    /// The field with a default.
    pub const fn or(self, default: u64) -> Self {
        Self {
            default: Some(default),
            ..self
        }
    }

    /// The field with a code for "not available", which is also its default.
    pub const fn or_unknown(self, code: u64) -> Self {
        Self {
            unknown: Some(code),
            ..self.or(code)
        }
    }

    pub fn get(&self, bits: &Bits) -> u64 {
        bits.get(self.bits)
    }

    pub fn is_set(&self, bits: &Bits) -> bool {
        self.get(bits) != 0
    }

    /// The code, unless it says "not available".
    pub fn known(&self, bits: &Bits) -> Option<u64> {
        Some(self.get(bits)).filter(|&code| Some(code) != self.unknown)
    }

    /// Writes a code, or the default for `None`.
    pub fn set(&self, bits: &mut Bits, code: impl Into<Option<u64>>) {
        bits.set(self.bits, code.into().or(self.default).unwrap_or(0));
    }
}

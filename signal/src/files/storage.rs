//! The ways in which recordings store a number, and turning them into floats.

use std::fmt;

use crate::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    U8,
    I8,
    U16,
    I16,
    I24,
    I32,
    F32,
    F64,
}

impl Number {
    const ALL: [Self; 8] = [
        Self::U8,
        Self::I8,
        Self::U16,
        Self::I16,
        Self::I24,
        Self::I32,
        Self::F32,
        Self::F64,
    ];

    fn kind_and_bits(self) -> (char, usize) {
        match self {
            Self::U8 => ('u', 8),
            Self::I8 => ('i', 8),
            Self::U16 => ('u', 16),
            Self::I16 => ('i', 16),
            Self::I24 => ('i', 24),
            Self::I32 => ('i', 32),
            Self::F32 => ('f', 32),
            Self::F64 => ('f', 64),
        }
    }
}

/// Pairs of numbers, I then Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storage {
    number: Number,
    big_endian: bool,
}

impl Storage {
    pub fn little_endian(number: Number) -> Self {
        Self {
            number,
            big_endian: false,
        }
    }

    /// How this crate writes `format`.
    pub fn of_format(format: Format) -> Self {
        Self::little_endian(match format {
            Format::Cf32 => Number::F32,
            Format::Ci16 | Format::Wav => Number::I16,
            Format::Ci8 => Number::I8,
            Format::Cu8 => Number::U8,
        })
    }

    /// From a complex SigMF datatype, such as `ci16_le`.
    pub fn of_datatype(datatype: &str) -> Option<Self> {
        let (name, order) = datatype.split_once('_').unwrap_or((datatype, "le"));
        let mut all = Number::ALL.map(Self::little_endian).into_iter();
        let storage = all.find(|storage| storage.to_string() == name)?;
        matches!(order, "le" | "be").then_some(Self {
            big_endian: order == "be",
            ..storage
        })
    }

    pub fn sample_bytes(self) -> usize {
        self.number.kind_and_bits().1 / 4
    }

    /// Fills `values` from `bytes`, which it may reorder. Full scale becomes 1.
    pub fn decode(self, bytes: &mut [u8], values: &mut [f32]) {
        if self.big_endian {
            bytes
                .chunks_exact_mut(self.sample_bytes() / 2)
                .for_each(<[u8]>::reverse);
        }
        // An integer goes to the top of 32 bits, where all widths have one scale.
        let integer = |word| i32::from_le_bytes(word) as f32 / (1_u32 << 31) as f32;
        match self.number {
            Number::U8 => convert(bytes, values, |[a]| integer([0, 0, 0, a ^ 0x80])),
            Number::I8 => convert(bytes, values, |[a]| integer([0, 0, 0, a])),
            Number::U16 => convert(bytes, values, |[a, b]| integer([0, 0, a, b ^ 0x80])),
            Number::I16 => convert(bytes, values, |[a, b]| integer([0, 0, a, b])),
            Number::I24 => convert(bytes, values, |[a, b, c]| integer([0, a, b, c])),
            Number::I32 => convert(bytes, values, integer),
            Number::F32 => convert(bytes, values, f32::from_le_bytes),
            Number::F64 => convert(bytes, values, |word| f64::from_le_bytes(word) as f32),
        }
    }
}

fn convert<const N: usize>(bytes: &[u8], values: &mut [f32], value_of: impl Fn([u8; N]) -> f32) {
    for (value, word) in values.iter_mut().zip(bytes.as_chunks().0) {
        *value = value_of(*word);
    }
}

impl fmt::Display for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, bits) = self.number.kind_and_bits();
        write!(
            f,
            "c{kind}{bits}{}",
            if self.big_endian { "_be" } else { "" }
        )
    }
}

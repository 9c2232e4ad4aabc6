//! The ways in which recordings store a sample, and turning them into floats.

use std::fmt;

use num_complex::Complex;

use super::format::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    U8,
    I8,
    U16,
    I16,
    I24,
    /// 24 bits at the bottom of 32, as SDRangel keeps them.
    I24In32,
    U32,
    I32,
    F32,
    F64,
}

impl Number {
    /// Those that have a name in SigMF's manner.
    const NAMED: [Self; 9] = [
        Self::U8,
        Self::I8,
        Self::U16,
        Self::I16,
        Self::I24,
        Self::U32,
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
            Self::U32 => ('u', 32),
            Self::I24In32 | Self::I32 => ('i', 32),
            Self::F32 => ('f', 32),
            Self::F64 => ('f', 64),
        }
    }
}

/// Samples of one number each, or of two: I then Q, or left then right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storage {
    pub number: Number,
    pub channels: usize,
    big_endian: bool,
}

impl Storage {
    pub fn little_endian(number: Number, channels: usize) -> Self {
        Self {
            number,
            channels,
            big_endian: false,
        }
    }

    /// Little-endian pairs.
    pub fn complex(number: Number) -> Self {
        Self::little_endian(number, 2)
    }

    /// How this crate writes `format`.
    pub fn of_format(format: Format) -> Self {
        Self::complex(match format {
            Format::Cf32 => Number::F32,
            Format::Ci16 | Format::Wav => Number::I16,
            Format::Ci8 => Number::I8,
            Format::Cu8 => Number::U8,
        })
    }

    /// From a SigMF datatype, such as `ci16_le` or `rf32_be`. The byte order may be left out.
    pub fn of_datatype(datatype: &str) -> Option<Self> {
        let datatype = datatype.to_ascii_lowercase();
        let (name, order) = datatype.split_once('_').unwrap_or((&datatype, "le"));
        let storage = Number::NAMED
            .into_iter()
            .flat_map(|number| [1, 2].map(|channels| Self::little_endian(number, channels)))
            .find(|storage| storage.to_string() == name)?;
        matches!(order, "le" | "be").then_some(Self {
            big_endian: order == "be" && storage.value_bytes() > 1,
            ..storage
        })
    }

    fn value_bytes(self) -> usize {
        self.number.kind_and_bits().1 / 8
    }

    pub fn sample_bytes(self) -> usize {
        self.channels * self.value_bytes()
    }

    /// How many bits span the full scale, unless the numbers are floats.
    pub fn integer_bits(self) -> Option<u32> {
        match (self.number, self.number.kind_and_bits()) {
            (Number::I24In32, _) => Some(24),
            (_, ('f', _)) => None,
            (_, (_, bits)) => Some(bits as u32),
        }
    }

    /// Fills `samples` from `bytes`, which it may reorder. Full scale becomes 1, and a single
    /// channel becomes the real part.
    pub fn decode(self, bytes: &mut [u8], samples: &mut [Complex<f32>]) {
        if self.big_endian {
            bytes
                .chunks_exact_mut(self.value_bytes())
                .for_each(<[u8]>::reverse);
        }
        let to = (self.channels, samples);
        // An integer goes to the top of 32 bits, where all widths have one scale.
        let integer = |word| i32::from_le_bytes(word) as f32 / (1_u32 << 31) as f32;
        match self.number {
            Number::U8 => convert(bytes, to, |[a]| integer([0, 0, 0, a ^ 0x80])),
            Number::I8 => convert(bytes, to, |[a]| integer([0, 0, 0, a])),
            Number::U16 => convert(bytes, to, |[a, b]| integer([0, 0, a, b ^ 0x80])),
            Number::I16 => convert(bytes, to, |[a, b]| integer([0, 0, a, b])),
            Number::I24 => convert(bytes, to, |[a, b, c]| integer([0, a, b, c])),
            Number::I24In32 => convert(bytes, to, |word| 256.0 * integer(word)),
            Number::U32 => convert(bytes, to, |[a, b, c, d]| integer([a, b, c, d ^ 0x80])),
            Number::I32 => convert(bytes, to, integer),
            Number::F32 => convert(bytes, to, f32::from_le_bytes),
            Number::F64 => convert(bytes, to, |word| f64::from_le_bytes(word) as f32),
        }
    }
}

fn convert<const N: usize>(
    bytes: &[u8],
    (channels, samples): (usize, &mut [Complex<f32>]),
    value_of: impl Fn([u8; N]) -> f32,
) {
    let words = bytes.as_chunks().0;
    if channels == 1 {
        for (sample, word) in samples.iter_mut().zip(words) {
            *sample = value_of(*word).into();
        }
    } else {
        let values: &mut [f32] = bytemuck::cast_slice_mut(samples);
        for (value, word) in values.iter_mut().zip(words) {
            *value = value_of(*word);
        }
    }
}

impl fmt::Display for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, bits) = self.number.kind_and_bits();
        let shape = if self.channels == 1 { 'r' } else { 'c' };
        let order = if self.big_endian { "_be" } else { "" };
        write!(f, "{shape}{kind}{bits}{order}")?;
        if self.number == Number::I24In32 {
            f.write_str(" holding 24 bits")?;
        }
        Ok(())
    }
}

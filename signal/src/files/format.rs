//! Sample formats, and the rounding of samples into them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use multiversion::multiversion;
use num_complex::Complex;

use super::paths::extension;
use crate::Error;

/// One unit of the model's 16-bit samples, where full scale is 1.
pub(crate) const MODEL_UNIT: f32 = 1.0 / 32_768.0;

/// How samples lie in a file: always I then Q, little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// 32-bit floats; full scale is 1.
    Cf32,
    /// Signed 16-bit integers; full scale is 32768.
    Ci16,
    /// Signed bytes; full scale is 128.
    Ci8,
    /// Unsigned bytes; zero is 128.
    Cu8,
    /// Stereo WAV, I on the left. It is written as 16-bit PCM with a 44-byte header.
    Wav,
}

impl Format {
    /// The format that the extension of `path` names, if it names one.
    pub fn of_path(path: &Path) -> Option<Self> {
        extension(path).parse().ok()
    }

    pub(crate) fn sample_bytes(self) -> usize {
        match self {
            Self::Cf32 => 8,
            Self::Ci16 | Self::Wav => 4,
            Self::Ci8 | Self::Cu8 => 2,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Also takes the names that GNU Radio, UHD and inspectrum use.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "cf32" | "fc32" | "cfile" => Ok(Self::Cf32),
            "ci16" | "cs16" | "sc16" => Ok(Self::Ci16),
            "ci8" | "cs8" | "sc8" => Ok(Self::Ci8),
            "cu8" => Ok(Self::Cu8),
            "wav" => Ok(Self::Wav),
            _ => Err(Error::Setting(format!(
                "there is no format {name:?}: choose cf32, ci16, ci8, cu8 or wav"
            ))),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cf32 => "cf32",
            Self::Ci16 => "ci16",
            Self::Ci8 => "ci8",
            Self::Cu8 => "cu8",
            Self::Wav => "wav",
        })
    }
}

/// A format and the scale within it. It comes from a [`Format`] or a [`Radio`](crate::Radio).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    format: Format,
    /// The width to which integers are rounded.
    bits: u8,
    /// Zero bits below those.
    shift: u8,
}

impl From<Format> for Encoding {
    fn from(format: Format) -> Self {
        Self {
            format,
            bits: 4 * format.sample_bytes() as u8,
            shift: 0,
        }
    }
}

impl Encoding {
    /// For a 12-bit converter that takes its bits from `shift` upwards in each 16-bit word.
    pub(crate) fn twelve_bits(shift: u8) -> Self {
        Self {
            format: Format::Ci16,
            bits: 12,
            shift,
        }
    }

    /// The format.
    pub fn format(self) -> Format {
        self.format
    }

    /// The stored value that stands for full scale.
    pub(crate) fn full_scale(self) -> f64 {
        self.step()
            .map_or(1.0, |step| f64::from(1 << self.shift) / step)
    }

    /// The distance between integer levels, where full scale is 1.
    pub(crate) fn step(self) -> Option<f64> {
        (self.format != Format::Cf32).then(|| 1.0 / f64::from(1 << (self.bits - 1)))
    }

    /// Every byte of a zero sample.
    pub(crate) fn silent_byte(self) -> u8 {
        if self.format == Format::Cu8 { 0x80 } else { 0 }
    }

    /// Fills `bytes` from `samples`. Returns how many I and Q values lay beyond full scale.
    pub(crate) fn encode(self, samples: &[Complex<f32>], bytes: &mut [u8]) -> u64 {
        assert_eq!(bytes.len(), samples.len() * self.format.sample_bytes());
        encode_values(self, bytemuck::cast_slice(samples), bytes).into()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn encode_values(encoding: Encoding, values: &[f32], bytes: &mut [u8]) -> u32 {
    let scale = (1_u32 << (encoding.bits - 1)) as f32;
    match encoding.format {
        // Floats can hold more than full scale, so they keep it.
        Format::Cf32 => store(values, bytes, |value| {
            (value.to_le_bytes(), value.abs() > 1.0)
        }),
        Format::Ci16 | Format::Wav => store(values, bytes, |value| {
            let (level, clipped) = quantise(value, scale);
            (
                ((level << (encoding.shift % 16)) as u16).to_le_bytes(),
                clipped,
            )
        }),
        Format::Ci8 | Format::Cu8 => {
            let zero = encoding.silent_byte();
            store(values, bytes, |value| {
                let (level, clipped) = quantise(value, scale);
                ([level as u8 ^ zero], clipped)
            })
        }
    }
}

#[inline(always)]
fn store<const N: usize>(
    values: &[f32],
    bytes: &mut [u8],
    encode: impl Fn(f32) -> ([u8; N], bool),
) -> u32 {
    let mut clipped_count = 0_u32;
    for (value, place) in values.iter().zip(bytes.as_chunks_mut().0) {
        let clipped;
        (*place, clipped) = encode(*value);
        clipped_count = clipped_count.wrapping_add(clipped.into());
    }
    clipped_count
}

/// The nearest level, ties to even, in the low 16 bits; and whether it had to be limited.
#[inline(always)]
fn quantise(value: f32, scale: f32) -> (u32, bool) {
    // Floats this large are one apart, so the sum is rounded and its low bits are the level in
    // two's complement. Unlike a cast, this is one vector instruction.
    const ROUNDER: f32 = (3 << 22) as f32;
    // The bits of floats from zero upwards are in the floats' own order, and the rest are below.
    let bits = |level: f32| (level + ROUNDER).to_bits() as i32;
    let rounded = bits(value * scale);
    let limited = rounded.max(bits(-scale)).min(bits(scale - 1.0));
    (limited as u32, limited != rounded)
}

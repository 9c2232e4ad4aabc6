//! A burst in eight bytes, by which gateware shows that it made the model's samples.

use std::fmt;

use num_complex::Complex;

use crate::burst::Burst;
use crate::calibration::Calibration;

/// The generator of zlib's CRC-32, lowest term highest, as a register that shifts right takes it.
pub const POLYNOMIAL: u32 = 0xEDB8_8320;

/// The CRC and the length of a run of samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    /// zlib's CRC-32 of the samples as a `ci16_le` file holds them.
    pub crc32: u32,
    /// How many there are, modulo 2^32.
    pub sample_count: u32,
}

impl Signature {
    /// The signature of `samples`.
    pub fn of(samples: impl IntoIterator<Item = Complex<i16>>) -> Self {
        const BLOCK: usize = 1024;
        let (mut samples, mut crc, mut sample_count) =
            (samples.into_iter(), crc32fast::Hasher::new(), 0_u32);
        let mut words: Vec<[u8; 4]> = Vec::with_capacity(BLOCK);
        loop {
            words.clear();
            words.extend(samples.by_ref().take(BLOCK).map(|sample| {
                let [i, q] = [sample.re, sample.im].map(|rail| u32::from(rail.cast_unsigned()));
                (q << 16 | i).to_le_bytes()
            }));
            crc.update(words.as_flattened());
            sample_count = sample_count.wrapping_add(words.len() as u32);
            if words.len() < BLOCK {
                let crc32 = crc.finalize();
                return Self {
                    crc32,
                    sample_count,
                };
            }
        }
    }

    /// The signature of a whole `burst`, with `calibration` applied.
    pub fn of_burst(burst: &Burst, calibration: &Calibration) -> Self {
        Self::of(burst.samples().map(|sample| calibration.apply(sample)))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08X} over {} samples", self.crc32, self.sample_count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each CRC is what Python's `zlib.crc32` gives for the same bytes.
    #[test]
    fn it_is_zlibs_crc_of_the_little_endian_file() {
        let digits = [Complex::new(0x3231, 0x3433), Complex::new(0x3635, 0x3837)];
        assert_eq!(Signature::of(digits).to_string(), "9AE0DAAF over 2 samples");
        let ramp = Signature::of((0..2048).map(|n| Complex::new(n, -n)));
        assert_eq!(ramp.to_string(), "14F5E01C over 2048 samples");
    }
}

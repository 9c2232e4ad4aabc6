//! White Gaussian noise that can be read from any sample onwards.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use multiversion::multiversion;
use num_complex::Complex;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::phasor::phasor;

/// No sample's magnitude passes this many times the RMS: the root of ln 2^32, rounded up.
pub const CREST_FACTOR: f64 = 4.71;

/// Fills `samples` with the stream's noise from sample `first` on; `rms` is that of I + jQ.
///
/// The Box-Muller method takes exactly two words a sample, which is what allows starting anywhere.
pub fn fill(stream: &ChaCha8Rng, first: u64, rms: f32, samples: &mut [Complex<f32>]) {
    let mut stream = stream.clone();
    stream.set_word_pos(2 * u128::from(first));
    stream.fill(bytemuck::cast_slice_mut::<_, u32>(samples));
    shape_in_place(bytemuck::cast_slice_mut(samples), rms);
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn shape_in_place(words: &mut [[u32; 2]], rms: f32) {
    // Word by word: moved as a pair, they would keep the loop from running on vectors.
    for [first, second] in words {
        let sample = gaussian(*first, *second) * rms;
        (*first, *second) = (sample.re.to_bits(), sample.im.to_bits());
    }
}

#[inline(always)]
fn gaussian(size: u32, angle: u32) -> Complex<f32> {
    let uniform = ((size >> 1) as i32 as f32 + 0.5) * (1.0 / (1_u32 << 31) as f32);
    phasor(angle) * (-ln(uniform)).sqrt()
}

/// The natural logarithm of a normal, positive `x`, without a call into the maths library.
#[inline(always)]
fn ln(x: f32) -> f32 {
    const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    // x = m 2^exponent, with m within a factor of root 2 of one.
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i32 >> MANTISSA_BITS;
    let m = f32::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA_BITS) as u32));
    // ln m = 2 artanh s.
    let s = (m - 1.0) / (m + 1.0);
    let s2 = s * s;
    exponent as f32 * LN_2 + s * (2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0 + s2 * (2.0 / 7.0))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::random::{Dice, Purpose};

    #[test]
    fn the_magnitude_follows_the_formula_and_stays_under_the_crest_factor() {
        for size in (0..=u32::MAX).step_by(65_521).chain([1, 2, 3, u32::MAX]) {
            let uniform = (f64::from(size >> 1) + 0.5) / 2_147_483_648.0;
            let power = f64::from(gaussian(size, size.reverse_bits()).norm_sqr());
            assert!(
                (power + uniform.ln()).abs() < 3e-6 * (1.0 + power),
                "{size}"
            );
            assert!(power.sqrt() < CREST_FACTOR);
        }
    }

    #[test]
    fn noise_is_the_same_wherever_the_reading_starts() {
        let stream = Dice::new(7).stream(Purpose::Noise);
        let (mut whole, mut part) = ([Complex::ZERO; 500], [Complex::ZERO; 123]);
        fill(&stream, 1 << 40, 1.0, &mut whole);
        fill(&stream, (1 << 40) + 377, 1.0, &mut part);
        assert_eq!(whole[377..], part);
    }
}

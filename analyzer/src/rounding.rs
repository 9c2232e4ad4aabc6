//! Telling when the rounding of the samples could be what breaks a mask.
//!
//! Under noise of about a step, rounding only adds more noise, which the bounds allow for. Without
//! it, the errors repeat with the signal, and all of their power can gather in one line.

use num_complex::Complex32;

use crate::dsp::decibels;

/// Fewer values than this can lie evenly by chance, as those of an ideal square wave do.
const MIN_VALUES: usize = 5;
/// Single precision leaves a whole number of steps this far from whole, at most.
const OFF_STEP: f32 = 0.02;
/// Noise scatters the errors once it has as much power as they have.
const DITHERED: f64 = 2.0;

/// The power of the rounding, in dBFS, unless the samples are not rounded or noise scatters it.
/// `noise_dbfs` is all of the noise in the recording's band, the rounding's own included.
pub fn undithered_dbfs(samples: &[Complex32], noise_dbfs: f64) -> Option<f64> {
    let mut values: Vec<f32> = samples.iter().map(|sample| sample.re).collect();
    values.sort_by(f32::total_cmp);
    values.dedup();
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let step = gaps().reduce(f32::min)?;
    let is_whole = |gap: f32| (gap / step - (gap / step).round()).abs() < OFF_STEP;
    // An error is even over a step, on each of two rails.
    let power = f64::from(step).powi(2) / 6.0;
    (values.len() >= MIN_VALUES && gaps().all(is_whole) && noise_dbfs < decibels(DITHERED * power))
        .then(|| decibels(power))
}

//! Power in 100 Hz, averaged over a burst.

use num_complex::Complex;
use rustfft::FftPlanner;

/// Each 100 Hz band, every 50 Hz, as its distance from the centre and its share of all the power.
pub fn bands(burst: &[Complex<f64>], rate_hz: u32) -> Vec<(f64, f64)> {
    // Two seconds make each bin half a hertz wide.
    let mut bins = burst.to_vec();
    bins.resize(2 * rate_hz as usize, Complex::ZERO);
    FftPlanner::new()
        .plan_fft_forward(bins.len())
        .process(&mut bins);
    bins.rotate_right(rate_hz as usize);
    let power = |bins: &[Complex<f64>]| bins.iter().map(Complex::norm_sqr).sum::<f64>();
    let total = power(&bins);
    let band = |(number, band): (usize, &[Complex<f64>])| {
        (
            (50.0 * (number + 1) as f64 - f64::from(rate_hz) / 2.0).abs(),
            power(band) / total,
        )
    };
    bins.windows(200)
        .step_by(100)
        .enumerate()
        .map(band)
        .collect()
}

/// The least distance under `mask_dbc`.
pub fn margin_db(bands: &[(f64, f64)], mask_dbc: impl Fn(f64) -> f64) -> f64 {
    bands
        .iter()
        .map(|(hz, share)| mask_dbc(*hz) - 10.0 * share.log10())
        .fold(f64::INFINITY, f64::min)
}

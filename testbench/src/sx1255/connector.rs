//! The mixer, and a recorder on the connector.

use std::f64::consts::TAU;

use num_complex::Complex;

use super::setup::Setup;

/// An I2S word's.
pub(super) const FULL_SCALE: f64 = -(i32::MIN as f64);

/// The recorder's sample number `index`, while the chip sends `frame` on a carrier of `tuned_hz`.
///
/// Unconfirmed: that Q leads I, so that the spectrum is not mirrored. sxxcvr passes SoapySDR's
/// samples on unchanged, which suggests it.
pub(super) fn record(
    setup: &Setup,
    frame: Complex<i32>,
    tuned_hz: f64,
    index: u64,
) -> Complex<f32> {
    let [i, q] = [frame.re, frame.im].map(|word| f64::from(word) / FULL_SCALE);
    let q_carrier = Complex::<f64>::I
        * Complex::from_polar(
            10f64.powf(setup.gain_imbalance_db / 20.0),
            setup.phase_error_deg.to_radians(),
        );
    let turns = (tuned_hz - setup.centre_hz) * index as f64 / f64::from(setup.rate_hz);
    let sample: Complex<f64> = (i + q * q_carrier + setup.leak) * Complex::cis(TAU * turns.fract());
    Complex::new(sample.re as f32, sample.im as f32)
}

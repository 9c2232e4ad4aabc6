//! The least-squares fit of a burst by its ideal waveform, that waveform's image, and a leak.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use crate::dsp::{Baseband, Span, mean, widen};

/// The three terms are within about 1 % of orthogonal, so each round of fitting them one after the
/// other gains some 40 dB.
const ROUNDS: usize = 3;

/// A burst at 0 Hz less its ideal waveform, scaled so that the waveform has a power of 1.
pub struct Residue {
    pub samples: Vec<Complex64>,
    pub ideal: Vec<Complex64>,
    pub rate_hz: f64,
    /// From the start of the burst to the first sample.
    first_s: f64,
}

impl Residue {
    pub fn new(stripped: &Baseband, span: Span, ideal: impl Fn(f64) -> Complex32) -> Self {
        let indices = stripped.indices(span.clone());
        let times_s = indices.clone().map(|index| stripped.time_s(index));
        let mut ideal: Vec<_> = times_s.map(|time_s| widen(ideal(time_s))).collect();
        let rms = mean(ideal.iter().map(Complex64::norm_sqr)).sqrt();
        ideal.iter_mut().for_each(|sample| *sample /= rms);
        let recorded = stripped.samples[indices.clone()].iter();
        let mut samples: Vec<_> = recorded.copied().map(widen).collect();
        let gain = take_out(&mut samples, &ideal);
        samples.iter_mut().for_each(|sample| *sample /= gain);
        Self {
            samples,
            ideal,
            rate_hz: stripped.rate_hz,
            first_s: stripped.time_s(indices.start) - span.start,
        }
    }

    /// The shapes of the leak and of the image, if the carrier is `offset_hz` above the oscillator.
    /// The leak is at the oscillator's frequency, and the image twice as far off.
    pub fn fault_shapes(&self, offset_hz: f64) -> [Vec<Complex64>; 2] {
        let step = Complex64::cis(-TAU * offset_hz / self.rate_hz);
        let first = Complex64::cis(-TAU * offset_hz * self.first_s);
        let turns = std::iter::successors(Some(first), |turn| Some(turn * step));
        let leak: Vec<_> = turns.take(self.samples.len()).collect();
        let image = (self.ideal.iter().zip(&leak)).map(|(ideal, turn)| ideal.conj() * turn * turn);
        let image = image.collect();
        [leak, image]
    }

    /// Fits the leak and the image, takes them out, and returns them.
    pub fn take_faults(&mut self, offset_hz: f64) -> (Complex64, Complex64) {
        let [leak_shape, image_shape] = self.fault_shapes(offset_hz);
        let (mut leak, mut image, mut gain) = (Complex64::ZERO, Complex64::ZERO, Complex64::ONE);
        for _ in 0..ROUNDS {
            leak += take_out(&mut self.samples, &leak_shape);
            image += take_out(&mut self.samples, &image_shape);
            gain += take_out(&mut self.samples, &self.ideal);
        }
        (leak / gain, image / gain)
    }
}

/// How much there is in `samples` of `shape`, whose mean power is 1.
pub fn amount(samples: &[Complex64], shape: &[Complex64]) -> Complex64 {
    let products = samples.iter().zip(shape).map(|(a, b)| a * b.conj());
    products.sum::<Complex64>() / samples.len() as f64
}

fn take_out(samples: &mut [Complex64], shape: &[Complex64]) -> Complex64 {
    let amount = amount(samples, shape);
    for (sample, term) in samples.iter_mut().zip(shape) {
        *sample -= amount * term;
    }
    amount
}

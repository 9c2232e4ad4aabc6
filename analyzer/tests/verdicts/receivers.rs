//! What receivers do to a recording.

use std::f64::consts::TAU;

use num_complex::Complex32;

use crate::synthesis::Recording;

impl Recording {
    /// Q is this much stronger than I, and this far from a right angle to it.
    pub fn with_imbalance(mut self, gain_db: f64, skew_deg: f64) -> Self {
        let gain = 10_f64.powf(gain_db / 20.0) as f32;
        let (sine, cosine) = (skew_deg.to_radians() as f32).sin_cos();
        for sample in &mut self.samples {
            sample.im = gain * (sample.im * cosine + sample.re * sine);
        }
        self
    }

    /// A high-pass filter of one pole, which has long been running.
    pub fn with_dc_blocker(mut self, corner_hz: f64) -> Self {
        let share = (TAU * corner_hz / self.options.sample_rate_hz) as f32;
        let mut mean = Complex32::ZERO;
        for sample in &mut self.samples {
            let passed = *sample - mean;
            mean += passed * share;
            *sample = passed * (1.0 - share / 2.0);
        }
        self
    }

    /// Through a converter of so many bits, whose range ends at `rail`.
    pub fn converted(mut self, rail: f32, bits: i32) -> Self {
        let steps = 2_f32.powi(bits - 1);
        let convert =
            |value: f32| (value / rail * steps).round().clamp(-steps, steps - 1.0) / steps * rail;
        for sample in &mut self.samples {
            *sample = Complex32::new(convert(sample.re), convert(sample.im));
        }
        self
    }
}

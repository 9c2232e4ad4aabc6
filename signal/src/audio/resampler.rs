//! A low-pass filter between any two sample rates, with no delay.

use std::f64::consts::PI;

use multiversion::multiversion;
use num_complex::Complex;

/// The taps are tabulated at this many instants a second or more, which puts the error from taking
/// the nearest some 60 dB below a tone of 5 kHz.
const TABLE_RATE_HZ: u64 = 10_000_000;
/// A Blackman window of n taps falls from its pass band to -74 dB in this many n-ths of the rate.
const TRANSITION_BINS: f64 = 5.5;
/// Products are summed in this many lanes, so that they run on vectors.
const LANES: usize = 32;

pub struct Resampler {
    from_hz: u64,
    to_hz: u64,
    /// A set of taps for each instant between two input samples. Each tap is there twice: for I and Q.
    phases: Vec<Vec<f32>>,
    /// The input from sample `first` on. It starts with half a filter of zeros.
    held: Vec<Complex<f32>>,
    first: u64,
    /// Every held sample from this one on is zero.
    silent_from: u64,
    made: u64,
}

impl Resampler {
    /// The response is 6 dB down at `cutoff_hz`, in the middle of a slope `transition_hz` wide.
    pub fn new(from_hz: u32, to_hz: u32, cutoff_hz: f64, transition_hz: f64) -> Self {
        let rate_hz = f64::from(from_hz);
        let length = ((TRANSITION_BINS * rate_hz / transition_hz) as usize).next_multiple_of(LANES);
        let phase_count = TABLE_RATE_HZ.div_ceil(from_hz.into());
        let taps = |phase: u64| {
            let middle = (length / 2 - 1) as f64 + (phase as f64 + 0.5) / phase_count as f64;
            let tap = move |place: usize| {
                let away = place as f64 - middle;
                let turn = 2.0 * PI * away / length as f64;
                let window = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
                window * (2.0 * PI * cutoff_hz / rate_hz * away).sin() / (PI * away)
            };
            (0..length)
                .flat_map(|place| [tap(place) as f32; 2])
                .collect()
        };
        Self {
            from_hz: from_hz.into(),
            to_hz: to_hz.into(),
            phases: (0..phase_count).map(taps).collect(),
            held: vec![Complex::ZERO; length / 2 - 1],
            first: 0,
            silent_from: 0,
            made: 0,
        }
    }

    /// Takes more input, and returns the output that it completes.
    pub fn push(&mut self, samples: &[Complex<f32>]) -> Vec<Complex<f32>> {
        if let Some(last) = samples.iter().rposition(|sample| *sample != Complex::ZERO) {
            self.silent_from = self.first + (self.held.len() + last + 1) as u64;
        }
        self.held.extend_from_slice(samples);
        let mut output = Vec::new();
        loop {
            // Whole seconds are taken out first, so that a week of samples cannot overflow.
            let within = self.made % self.to_hz * self.from_hz;
            let start = self.made / self.to_hz * self.from_hz + within / self.to_hz;
            let phase = within % self.to_hz * self.phases.len() as u64 / self.to_hz;
            let taps = &self.phases[phase as usize];
            let place = (start - self.first) as usize;
            let Some(window) = self.held.get(place..place + taps.len() / 2) else {
                self.held.drain(..place);
                self.first = start;
                return output;
            };
            output.push(if start < self.silent_from {
                weigh(bytemuck::cast_slice(window), taps)
            } else {
                Complex::ZERO
            });
            self.made += 1;
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn weigh(values: &[f32], taps: &[f32]) -> Complex<f32> {
    let mut sums = [0.0; LANES];
    let (values, taps) = (values.as_chunks::<LANES>().0, taps.as_chunks::<LANES>().0);
    for (values, taps) in values.iter().zip(taps) {
        for lane in 0..LANES {
            sums[lane] += values[lane] * taps[lane];
        }
    }
    let pairs = sums.as_chunks().0.iter();
    pairs.map(|&[i, q]| Complex::new(i, q)).sum()
}

//! What FM and SSB receivers make of a signal, and sounds that are not beacons.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use sar406_analyzer::audio::Content;
use sar406_analyzer::{Analysis, Analyzer, Options};

use crate::synthesis::Recording;

/// Half the width of a narrow FM receiver's IF filter.
const IF_HZ: f64 = 6e3;

#[derive(Clone)]
pub struct Audio {
    pub rate_hz: f64,
    pub samples: Vec<f32>,
}

/// A windowed sinc, with no delay.
fn low_pass<T>(samples: &[T], corner: f64, step: usize) -> Vec<T>
where
    T: Copy + std::iter::Sum + std::ops::Mul<f32, Output = T>,
{
    let reach = (2.0 / corner) as usize;
    let tap = |n: usize| {
        let x = n as f64 - reach as f64 + 1e-9;
        ((TAU * corner * x).sin() / (PI * x) * (PI * x / reach as f64 / 2.0).cos().powi(2)) as f32
    };
    let taps: Vec<_> = (0..=2 * reach).map(tap).collect();
    let at = |n: usize| {
        let near = samples[n.saturating_sub(reach)..].iter();
        let taps = &taps[reach.saturating_sub(n)..];
        near.zip(taps).map(|(&sample, &tap)| sample * tap).sum()
    };
    (0..samples.len()).step_by(step).map(at).collect()
}

impl Audio {
    /// A discriminator's output, where 1 is 5 kHz.
    pub fn fm(recording: &Recording) -> Self {
        let rate_hz = recording.options.sample_rate_hz;
        let filtered = low_pass(&recording.samples, IF_HZ / rate_hz, 1);
        let turn = |pair: &[Complex32]| (pair[1] * pair[0].conj()).arg();
        let scale = (rate_hz / TAU / 5e3) as f32;
        Self {
            rate_hz,
            samples: filtered.windows(2).map(|pair| turn(pair) * scale).collect(),
        }
    }

    /// An SSB receiver's output: the burst's offset is its pitch.
    pub fn ssb(recording: &Recording) -> Self {
        let audio = Self {
            rate_hz: recording.options.sample_rate_hz,
            samples: recording.samples.iter().map(|sample| sample.re).collect(),
        };
        audio.through_voice_filter()
    }

    pub fn noise(rate_hz: f64, duration_s: f64, seed: u64) -> Self {
        let samples = vec![0.0; (rate_hz * duration_s) as usize];
        Self { rate_hz, samples }.with_hiss(1.0, seed)
    }

    /// Syllables whose pitch glides across a beacon's bit rate, with pauses between.
    pub fn babble(rate_hz: f64, duration_s: f64, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut samples = Vec::new();
        while (samples.len() as f64) < rate_hz * duration_s {
            let pitch_hz = [100.0, 133.0, 200.0, 400.0][random.random_range(0..4)];
            let glide: f64 = random.random_range(-0.05..0.05);
            let harmonics: [f64; 12] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
            for n in 0..(rate_hz * random.random_range(0.02..0.5)) as usize {
                let time_s = n as f64 / rate_hz;
                let phase = TAU * pitch_hz * time_s * (1.0 + glide * time_s);
                let tones = (1..)
                    .zip(harmonics)
                    .map(|(k, a)| a * (f64::from(k) * phase).sin());
                samples.push(tones.sum::<f64>() as f32);
            }
            samples.extend(vec![0.0; random.random_range(0..2) * 400]);
        }
        Self { rate_hz, samples }.with_hiss(0.1, seed)
    }

    pub fn map(mut self, function: impl FnMut(f32) -> f32) -> Self {
        self.samples = self.samples.into_iter().map(function).collect();
        self
    }

    /// One pole, as de-emphasis has.
    pub fn falling_above(self, corner_hz: f64) -> Self {
        let (share, mut held) = (1.0 - (-TAU * corner_hz / self.rate_hz).exp() as f32, 0.0);
        self.map(|sample| {
            held += share * (sample - held);
            held
        })
    }

    /// One pole, as a coupling capacitor has.
    pub fn falling_below(self, corner_hz: f64) -> Self {
        let mut low = self.clone().falling_above(corner_hz).samples.into_iter();
        self.map(|sample| sample - low.next().unwrap())
    }

    /// From 300 Hz to 3 kHz, with the steep and ringing low side that keeps squelch tones out.
    pub fn through_voice_filter(self) -> Self {
        let step = (TAU * 300.0 / self.rate_hz) as f32;
        let section = |damping: f32| {
            let (mut low, mut band) = (0.0, 0.0);
            move |sample: f32| {
                low += step * band;
                let high = sample - low - damping * band;
                band += step * high;
                high
            }
        };
        let audio = self.map(section(1.85)).map(section(0.5));
        audio.falling_above(3e3).falling_above(3e3)
    }

    pub fn with_hiss(self, sigma: f32, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        self.map(|sample| sample + sigma * random.sample::<f32, _>(StandardNormal))
    }

    pub fn decimated(self, step: usize) -> Self {
        Self {
            rate_hz: self.rate_hz / step as f64,
            samples: low_pass(&self.samples, 0.45 / step as f64, step),
        }
    }

    pub fn cut(mut self, from_s: f64, to_s: f64) -> Self {
        self.samples.truncate((to_s * self.rate_hz) as usize);
        self.samples.drain(..(from_s * self.rate_hz) as usize);
        self
    }

    pub fn analyze(&self) -> Analysis {
        let samples: Vec<_> = self.samples.iter().map(Complex32::from).collect();
        analyze_as(Content::Audio, self.rate_hz, &samples)
    }
}

pub fn analyze_as(content: Content, rate_hz: f64, samples: &[Complex32]) -> Analysis {
    let mut analyzer = Analyzer::for_content(Options::new(rate_hz), content).unwrap();
    analyzer.push(samples).unwrap();
    analyzer.finish()
}

/// A way for audio to reach a recording, after the discriminator.
pub type Path = (&'static str, fn(Audio) -> Audio);

pub const PATHS: [Path; 9] = [
    ("discriminator", |audio| audio),
    ("inverted, through a capacitor", |audio| {
        audio.falling_below(20.0).map(|x| -x)
    }),
    ("de-emphasis of 750 us", |audio| audio.falling_above(212.0)),
    ("de-emphasis of 75 us", |audio| audio.falling_above(2120.0)),
    ("loudspeaker", |audio| {
        audio.falling_above(212.0).through_voice_filter()
    }),
    ("voice filter alone", |audio| audio.through_voice_filter()),
    ("clipped pulses", |audio| {
        audio.falling_below(20.0).map(|x| x.clamp(-0.1, 0.25))
    }),
    ("clipped loudspeaker", |audio| {
        let audio = audio.falling_above(212.0).falling_below(300.0);
        audio.map(|x| x.clamp(-0.01, 0.01))
    }),
    ("hiss and hum", |audio| {
        let (step, mut phase) = (TAU * 50.0 / audio.rate_hz, 0.0_f64);
        audio.with_hiss(0.12, 1).map(|x| {
            phase += step;
            x + 0.5 * phase.sin() as f32
        })
    }),
];

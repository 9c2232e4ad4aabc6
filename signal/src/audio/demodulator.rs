//! From a tuned channel to audio: filter, limiter, discriminator and de-emphasis.

use std::f32::consts::TAU;

use num_complex::Complex;

use super::resampler::Resampler;

/// The rate at which the discriminator works.
const CHANNEL_RATE_HZ: u32 = 48_000;
/// The channel filter is 15 kHz wide, as in a receiver for 25 kHz channels.
const CHANNEL_CUTOFF_HZ: f64 = 7_500.0;
const CHANNEL_TRANSITION_HZ: f64 = 5_000.0;
/// The audio ends here, or at [`AUDIO_SHARE`] of its sample rate if that is lower.
const AUDIO_CUTOFF_HZ: f64 = 5_000.0;
const AUDIO_SHARE: f64 = 0.42;
/// With this, the audio filter's slope ends at half of the lowest sample rate.
const AUDIO_TRANSITION_HZ: f64 = 1_280.0;
/// The deviation that reaches full scale. An FGB's edges reach about half of it.
const FULL_SCALE_HZ: f32 = 5_000.0;
/// De-emphasis falls by 6 dB an octave from here up, which is a time constant of 750 us...
const DE_EMPHASIS_HZ: f32 = 212.0;
/// ...and its gain brings an FGB's edges back to about half of full scale.
const DE_EMPHASIS_GAIN: f32 = 6.0;
/// With no noise, the limiter lets go at this share of the weakest burst. One of endless gain would
/// turn the filter's faint ringing before and after a burst into clicks.
const LIMITER_SHARE: f64 = 0.01;

pub struct Demodulator {
    channel: Resampler,
    audio: Resampler,
    limiter_power: f32,
    previous: Complex<f32>,
    /// The state of the de-emphasis, if there is any.
    smoothed: Option<f32>,
}

impl Demodulator {
    /// `clean_rms` is that of the weakest burst, in a recording with no noise.
    pub fn new(from_hz: u32, to_hz: u32, de_emphasis: bool, clean_rms: Option<f64>) -> Self {
        let cutoff_hz = AUDIO_CUTOFF_HZ.min(AUDIO_SHARE * f64::from(to_hz));
        let limiter_power = (LIMITER_SHARE * clean_rms.unwrap_or(0.0)).powi(2) as f32;
        Self {
            channel: Resampler::new(
                from_hz,
                CHANNEL_RATE_HZ,
                CHANNEL_CUTOFF_HZ,
                CHANNEL_TRANSITION_HZ,
            ),
            audio: Resampler::new(CHANNEL_RATE_HZ, to_hz, cutoff_hz, AUDIO_TRANSITION_HZ),
            limiter_power: limiter_power.max(f32::MIN_POSITIVE),
            previous: Complex::ZERO,
            smoothed: de_emphasis.then_some(0.0),
        }
    }

    /// Takes more of the channel, and returns the audio that it completes. A rise in frequency is
    /// positive. Noise beyond full scale is clipped, as a sound card would clip it.
    pub fn push(&mut self, samples: &[Complex<f32>]) -> impl Iterator<Item = i16> + use<> {
        let mut channel = self.channel.push(samples);
        for sample in &mut channel {
            *sample = self.detect(*sample).into();
        }
        let audio = self.audio.push(&channel).into_iter();
        audio.map(|level| (level.re * 32_768.0).round() as i16)
    }

    fn detect(&mut self, sample: Complex<f32>) -> f32 {
        /// The share of the way to its input that the de-emphasis goes in one sample.
        const PULL: f32 = TAU * DE_EMPHASIS_HZ / CHANNEL_RATE_HZ as f32;
        let turn = sample * std::mem::replace(&mut self.previous, sample).conj();
        let power = turn.norm();
        let deviation_hz = turn.arg() / TAU * CHANNEL_RATE_HZ as f32;
        let level = deviation_hz / FULL_SCALE_HZ * (power / (power + self.limiter_power));
        self.smoothed.as_mut().map_or(level, |smoothed| {
            *smoothed += PULL * (DE_EMPHASIS_GAIN * level - *smoothed);
            // Left to decay into subnormal numbers, it would slow every silence down.
            if smoothed.abs() < f32::EPSILON {
                *smoothed = 0.0;
            }
            *smoothed
        })
    }
}

//! Filters that turn an FM receiver's audio into one peak for each bit.
//!
//! Only positive frequencies are kept. Whatever the receiver's filters did to the phase of the
//! tones, and however the two channels share the signal, is then nearly one constant angle.

use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex32;

use crate::dsp::{Baseband, Transform, ZERO, fast_size, narrow};
use crate::fgb::standard::BIT_S;

/// Hum and the thump of a carrier coming on are kept out by a slope between these frequencies.
const RUMBLE_HZ: (f64, f64) = (60.0, 180.0);
/// Above these, a voice channel has only noise.
const HISS_HZ: (f64, f64) = (1600.0, 3200.0);

/// A guess at what the audio is.
#[derive(Clone, Copy)]
pub enum View {
    /// The carrier's phase, as after de-emphasis.
    Phase,
    /// Its frequency, straight from the discriminator, with noise that rises in pitch.
    Frequency,
    /// The same under an even hiss, which the narrow pulses stand out of best.
    Pulses,
}

impl View {
    pub const ALL: [Self; 3] = [Self::Phase, Self::Frequency, Self::Pulses];

    /// The audio through this filter, with all after `end_s` taken for silence: when a carrier
    /// stops, the noise that follows can be far louder than its last bit.
    pub fn apply(self, audio: &Baseband, end_s: f64) -> Baseband {
        let mut band = audio.clone();
        let kept = band.indices(band.start_s..end_s).end;
        let resting = narrow(band.mean(end_s - 2.0 * BIT_S..end_s));
        band.samples[kept..].fill(resting);

        let size = fast_size(band.samples.len() as f64);
        band.samples.resize(size, resting);
        Transform::forward(size).run(&mut band.samples);
        let step_hz = band.rate_hz / size as f64;
        let (passed, stopped) = band.samples.split_at_mut((HISS_HZ.1 / step_hz) as usize);
        stopped.fill(ZERO);
        for (bin, value) in passed.iter_mut().enumerate().skip(1) {
            *value *= (self.gain(bin as f64 * step_hz) / size as f64) as f32;
        }
        passed[0] = Complex32::ZERO;
        Transform::inverse(size).run(&mut band.samples);
        band
    }

    fn gain(self, frequency_hz: f64) -> f64 {
        let slope = |(from_hz, to_hz): (f64, f64)| {
            let along = ((frequency_hz - from_hz) / (to_hz - from_hz)).clamp(0.0, 1.0);
            (FRAC_PI_2 * along).sin().powi(2)
        };
        // The spectrum of one bit of biphase-L is sin^2(x) / x.
        let x = PI * frequency_hz * BIT_S / 2.0;
        let shape = match self {
            Self::Phase => x.sin().powi(2) / x,
            Self::Frequency => (x.sin() / x).powi(2),
            Self::Pulses => 1.0,
        };
        shape * slope(RUMBLE_HZ) * (1.0 - slope(HISS_HZ))
    }
}

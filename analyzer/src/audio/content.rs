//! Telling audio from IQ.

use num_complex::Complex64;

use crate::dsp::{Baseband, Span, Spectrogram, Tuning, ZERO, widen};

/// Two channels are one signal if all else in them is this much weaker, which is 17 dB. An FGB
/// burst at 0 Hz is the IQ that comes nearest, and its I is only 10 dB under its Q.
const MAX_SECOND_SHARE: f64 = 0.02;

/// What the two parts of each sample are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// I and Q.
    Iq,
    /// The left and right channels of a receiver's audio, which are alike, or one of them silent.
    Audio,
    /// Either. The samples around the first burst tell.
    Unknown,
}

/// Whether the samples in a span lie along a line, as those of equal, opposite or silent channels do.
pub fn is_one_channel(spectrogram: &Spectrogram, span: Span) -> bool {
    let tuning = Tuning {
        span: spectrogram.recorded(span),
        centre_hz: 0.0,
        rate_hz: spectrogram.rate_hz(),
        dc: ZERO,
    };
    let band = Baseband::new(spectrogram, &tuning);
    let mean = band.mean(tuning.span.clone());
    let (mut power, mut squares) = (0.0, Complex64::ZERO);
    for &sample in &band.samples[band.indices(tuning.span)] {
        let sample = widen(sample) - mean;
        power += sample.norm_sqr();
        squares += sample * sample;
    }
    // Twice the powers along the two principal axes.
    let (major, minor) = (power + squares.norm(), power - squares.norm());
    minor <= MAX_SECOND_SHARE * major
}

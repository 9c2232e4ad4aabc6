//! One band of the recording, moved to 0 Hz and resampled.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::{Span, Spectrogram, Transform, ZERO, cubic_weights, fast_size, narrow, widen};

/// A resampled band is flat out to this share of its rate, and falls to nothing at one half.
const FLAT_SHARE: f64 = 0.4;
/// Phase is taken to be straight over this many samples.
const ROTATION_RUN: usize = 64;

/// What to take out of a spectrogram.
#[derive(Clone)]
pub struct Tuning {
    pub span: Span,
    pub centre_hz: f64,
    /// The lowest rate that will do. An even number of bins is met exactly, and the recording's own
    /// rate gives back its samples unfiltered.
    pub rate_hz: f64,
    /// Taken off the recording first.
    pub dc: Complex32,
}

/// Samples of a band, on the recording's time axis. They are zero outside the recording.
#[derive(Clone)]
pub struct Baseband {
    pub samples: Vec<Complex32>,
    pub rate_hz: f64,
    pub start_s: f64,
    /// The frequency of the recording that is at 0 Hz here.
    pub centre_hz: f64,
    /// How far from 0 Hz the band is as recorded.
    pub flat_hz: f64,
}

impl Baseband {
    pub fn new(spectrogram: &Spectrogram, tuning: &Tuning) -> Self {
        Self::filtered(spectrogram, tuning, &|_| 1.0, &|_| {})
    }

    /// Lets `edit` change the bins of each frame, which are in order of frequency with the centre
    /// in the middle, and then applies a `response` to the offset from the centre in hertz.
    pub fn filtered(
        spectrogram: &Spectrogram,
        tuning: &Tuning,
        response: &dyn Fn(f64) -> f64,
        edit: &dyn Fn(&mut [Complex32]),
    ) -> Self {
        let (bin_hz, hop_s) = (spectrogram.bin_hz(), spectrogram.hop_s());
        let size = Self::size(spectrogram, tuning.rate_hz);
        let resampled = size != spectrogram.size();
        let half = size.min(spectrogram.size()) / 2;
        let width_hz = 2.0 * half as f64 * bin_hz;
        // A shift by an even number of bins turns the phase by whole cycles from frame to frame.
        let centre_bin = 2 * (tuning.centre_hz / bin_hz / 2.0).round() as i64;
        let centre_hz = centre_bin as f64 * bin_hz;
        let gains: Vec<f32> = (0..2 * half)
            .map(|index| {
                let offset_hz = (index as f64 - half as f64) * bin_hz;
                let into_skirt = (offset_hz.abs() / width_hz - FLAT_SHARE) / (0.5 - FLAT_SHARE);
                let skirt = (FRAC_PI_2 * into_skirt.clamp(0.0, 1.0)).cos().powi(2);
                let gain = response(offset_hz + centre_hz - tuning.centre_hz);
                (0.5 * gain * if resampled { skirt } else { 1.0 }) as f32
            })
            .collect();

        let first = (tuning.span.start / hop_s).floor() as i64;
        let last = ((tuning.span.end / hop_s).ceil() as i64).max(first);
        let hop = size / 2;
        let mut samples = vec![ZERO; (last - first + 2) as usize * hop];
        let mut plan = Transform::inverse(size);
        let mut bins = vec![ZERO; 2 * half];
        let mut block = vec![ZERO; size];
        for (index, frame) in (first..=last).enumerate() {
            spectrogram.copy_bins_less(tuning.dc, frame, centre_bin - half as i64, &mut bins);
            edit(&mut bins);
            bins.iter_mut()
                .zip(&gains)
                .for_each(|(bin, gain)| *bin *= gain);
            block.fill(ZERO);
            block[..half].copy_from_slice(&bins[half..]);
            block[size - half..].copy_from_slice(&bins[..half]);
            plan.run(&mut block);
            let overlap = samples[index * hop..].iter_mut().zip(&block);
            overlap.for_each(|(sum, value)| *sum += value);
        }
        samples.truncate(samples.len() - hop);
        samples.drain(..hop);

        let mut baseband = Self {
            samples,
            rate_hz: size as f64 * bin_hz,
            start_s: first as f64 * hop_s,
            centre_hz,
            flat_hz: width_hz * if resampled { FLAT_SHARE } else { 0.5 },
        };
        let slack_s = 0.5 / baseband.rate_hz;
        let recorded = baseband.indices(-slack_s..spectrogram.duration_s() - slack_s);
        baseband.samples[..recorded.start].fill(ZERO);
        baseband.samples[recorded.end..].fill(ZERO);
        baseband
    }

    fn size(spectrogram: &Spectrogram, rate_hz: f64) -> usize {
        let bins = rate_hz / spectrogram.bin_hz();
        let even = 2.0 * (bins / 2.0).round();
        if (bins - even).abs() < 1e-6 {
            even as usize
        } else {
            fast_size(bins)
        }
    }

    pub fn time_s(&self, index: usize) -> f64 {
        self.start_s + index as f64 / self.rate_hz
    }

    /// The samples that lie in a span.
    pub fn indices(&self, span: Span) -> Range<usize> {
        let index = |time_s: f64| {
            (((time_s - self.start_s) * self.rate_hz).ceil() as usize).min(self.samples.len())
        };
        index(span.start)..index(span.end.max(span.start))
    }

    /// The value between samples, for a band that is well oversampled.
    #[inline]
    pub fn at(&self, time_s: f64) -> Complex32 {
        let position = (time_s - self.start_s) * self.rate_hz;
        // A signed conversion is much the quicker, and a negative index is out of range too.
        let whole = position as i32;
        let index = whole as usize;
        match self
            .samples
            .get(index.wrapping_sub(1)..index.wrapping_add(3))
        {
            Some(&[a, b, c, d]) => {
                let weights = cubic_weights((position - f64::from(whole)) as f32);
                a * weights[0] + b * weights[1] + c * weights[2] + d * weights[3]
            }
            _ => ZERO,
        }
    }

    pub fn mean(&self, span: Span) -> Complex64 {
        let samples = &self.samples[self.indices(span)];
        samples.iter().copied().map(widen).sum::<Complex64>() / samples.len().max(1) as f64
    }

    /// Turns every sample back by a phase, in radians, that changes smoothly with time.
    pub fn derotate(&mut self, phase: &dyn Fn(f64) -> f64) {
        let (start_s, run_s) = (self.start_s, ROTATION_RUN as f64 / self.rate_hz);
        let mut from = phase(start_s);
        for (index, run) in self.samples.chunks_mut(ROTATION_RUN).enumerate() {
            let to = phase(start_s + (index + 1) as f64 * run_s);
            let mut turn = narrow(Complex64::cis(-(from % TAU)));
            let step = narrow(Complex64::cis((from - to) / ROTATION_RUN as f64));
            for sample in run {
                *sample *= turn;
                turn *= step;
            }
            from = to;
        }
    }
}

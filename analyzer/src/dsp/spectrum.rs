//! Power spectral density.

use std::ops::Range;

use super::{Baseband, HANN_BINS, Span, Transform, ZERO, fast_size, hann, median};

/// Power in one hertz, against the offset from some centre.
pub struct Spectrum {
    pub density: Vec<f32>,
    pub first_hz: f64,
    pub step_hz: f64,
    /// How much of the recording went into the average.
    pub duration_s: f64,
}

impl Spectrum {
    /// How long a window is whose noise bandwidth is `resolution_hz`.
    pub fn window_s(resolution_hz: f64) -> f64 {
        HANN_BINS / resolution_hz
    }

    /// Averages the windows that fit in a span, if any does.
    ///
    /// They overlap by two thirds, so that every instant has the same weight, and are padded, so
    /// that a line between two bins loses less than 0.4 dB.
    pub fn welch(baseband: &Baseband, span: Span, resolution_hz: f64) -> Option<Self> {
        let hop = (baseband.rate_hz * Self::window_s(resolution_hz) / 3.0).round() as usize;
        let window = hann(3 * hop);
        let size = fast_size(2.0 * window.len() as f64);
        let pieces = baseband.samples[baseband.indices(span)]
            .windows(window.len())
            .step_by(hop);
        let count = pieces.len();
        let energy: f32 = window.iter().map(|weight| weight * weight).sum();
        let scale = 1.0 / (energy * baseband.rate_hz as f32 * count as f32).sqrt();
        let mut plan = Transform::forward(size);
        let mut bins = vec![ZERO; size];
        let mut density = vec![0.0; size];
        for piece in pieces {
            for ((bin, sample), weight) in bins.iter_mut().zip(piece).zip(&window) {
                *bin = sample * (weight * scale);
            }
            bins[window.len()..].fill(ZERO);
            plan.run(&mut bins);
            for (sum, bin) in density.iter_mut().zip(&bins) {
                *sum += bin.norm_sqr();
            }
        }
        density.rotate_right(size / 2);
        (count > 0).then(|| Self {
            density,
            first_hz: -baseband.rate_hz / 2.0,
            step_hz: baseband.rate_hz / size as f64,
            duration_s: (count * hop) as f64 / baseband.rate_hz,
        })
    }

    pub fn offset_hz(&self, index: usize) -> f64 {
        self.first_hz + index as f64 * self.step_hz
    }

    /// The bins within `reach_hz` of the centre.
    pub fn within(&self, reach_hz: f64) -> Range<usize> {
        let index = |offset_hz: f64| {
            (((offset_hz - self.first_hz) / self.step_hz).ceil() as usize).min(self.density.len())
        };
        let reach_hz = reach_hz.max(0.0);
        index(-reach_hz)..index(reach_hz)
    }

    /// The power within `reach_hz` of the centre.
    pub fn power(&self, reach_hz: f64) -> f64 {
        let bins = &self.density[self.within(reach_hz)];
        bins.iter().copied().map(f64::from).sum::<f64>() * self.step_hz
    }

    /// The density of the noise within `reach_hz` of the centre, whatever lines stand in it.
    pub fn floor(&self, reach_hz: f64) -> f64 {
        let bins = &self.density[self.within(reach_hz)];
        // The median of an average of n periodograms is about 1 - 1/3n of its mean.
        let averages = (self.duration_s * 100.0).max(1.0);
        f64::from(median(bins)) / (1.0 - 1.0 / (3.0 * averages))
    }
}

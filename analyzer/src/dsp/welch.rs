//! The spectrum of a band, as an average over overlapping windows.

use super::{Baseband, HANN_BINS, Span, Spectrum, Transform, ZERO, fast_size, hann};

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
}

//! Power spectral density.

use std::ops::Range;

use super::median;

/// Power in one hertz, against the offset from some centre.
pub struct Spectrum {
    pub density: Vec<f32>,
    pub first_hz: f64,
    pub step_hz: f64,
    /// How much of the recording went into the average.
    pub duration_s: f64,
}

impl Spectrum {
    pub fn offset_hz(&self, index: usize) -> f64 {
        self.first_hz + index as f64 * self.step_hz
    }

    /// The density in a bin or, if it is a peak, at the top of a parabola in decibels through it
    /// and its neighbours: a line between two bins shows too low in both.
    pub fn peak(&self, index: usize) -> f64 {
        let own = f64::from(self.density[index]);
        let Some(&[before, _, after]) = self.density.get(index.wrapping_sub(1)..index + 2) else {
            return own;
        };
        let [down, up] = [before, after].map(|side| (own / f64::from(side)).ln());
        let is_peak = down > 0.0 && up >= 0.0 && (down + up).is_finite();
        own * if is_peak {
            ((down - up).powi(2) / (8.0 * (down + up))).exp()
        } else {
            1.0
        }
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

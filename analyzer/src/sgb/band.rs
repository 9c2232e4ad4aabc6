//! The band in which a burst is measured, and what else is in it.

use num_complex::Complex32;

use super::standard::BURST_S;
use crate::dsp::{Baseband, Span, Spectrogram, Spectrum, Tuning, ZERO, mean, median};
use crate::estimate::COVERAGE;

/// Noise is measured this far on either side of the carrier.
pub const NOISE_HZ: f64 = 25e3;

/// A recording up to this rate is measured on its own samples; a faster one is resampled...
const OWN_RATE_HZ: f64 = 500e3;
/// ...to this many bins, 400 to 500 kS/s. The factors, 2 x 3^4 x 7^2, are quick to transform and
/// keep the rate's low multiples off those of the chip rate, where aliases would bend the clock.
const RESAMPLED_BINS: f64 = 7938.0;
/// A bin of the burst's spectrum is another signal's if it is this many times its neighbours.
const LINE_RATIO: f32 = 5.0;
const LINE_NEIGHBOURS: usize = 64;

/// The samples less the model.
pub struct Residue {
    pub power: f64,
    /// Near the carrier, lines apart.
    pub density: f64,
    spectrum: Spectrum,
}

impl Residue {
    pub fn new(stripped: &Baseband, ideal: &[Complex32], span: &Span) -> Option<Self> {
        let mut residue = stripped.clone();
        residue
            .samples
            .iter_mut()
            .zip(ideal)
            .for_each(|(sample, ideal)| *sample -= ideal);
        let samples = &residue.samples[residue.indices(span.clone())];
        let spectrum = Spectrum::welch(&residue, span.clone(), 200.0)?;
        Some(Self {
            power: mean(samples.iter().map(|sample| f64::from(sample.norm_sqr()))),
            density: spectrum.floor(NOISE_HZ),
            spectrum,
        })
    }

    /// The power that it has near an offset from the carrier, beyond its density elsewhere.
    pub fn excess_near(&self, offset_hz: f64) -> f64 {
        /// Wide enough for the notch of any DC blocker.
        const REACH_HZ: f64 = 2e3;
        let bins = self.spectrum.density.iter().enumerate();
        let near = bins.filter(|bin| (self.spectrum.offset_hz(bin.0) - offset_hz).abs() < REACH_HZ);
        let excess: f64 = near.map(|bin| f64::from(*bin.1) - self.density).sum();
        let chance = COVERAGE * self.density * (2.0 * REACH_HZ / BURST_S).sqrt();
        Some(excess * self.spectrum.step_hz)
            .filter(|&power| power > chance)
            .unwrap_or(0.0)
    }
}

pub fn measuring_rate_hz(spectrogram: &Spectrogram) -> f64 {
    if spectrogram.rate_hz() <= OWN_RATE_HZ {
        spectrogram.rate_hz()
    } else {
        RESAMPLED_BINS * spectrogram.bin_hz()
    }
}

/// The mean of the samples, if it is more than chance would give the burst and the noise.
pub fn dc_offset(spectrogram: &Spectrogram, span: Span) -> Complex32 {
    let dc = spectrogram.mean(span.clone()).unwrap_or(ZERO);
    let density = spectrogram
        .spectrum(span, 0.0, 2e3, dc)
        .map_or(0.0, |spectrum| spectrum.floor(2e3));
    if f64::from(dc.norm_sqr()) > 12.0 * density / BURST_S {
        dc
    } else {
        ZERO
    }
}

/// The band with narrow signals cut out of it, if it has any.
pub fn without_lines(spectrogram: &Spectrogram, tuning: &Tuning, span: Span) -> Option<Baseband> {
    let spectrum = spectrogram.spectrum(span, tuning.centre_hz, tuning.rate_hz / 2.0, tuning.dc)?;
    // A line far out in the skirts does no harm unless it stands well above the middle too.
    let harmful = spectrum.floor(NOISE_HZ) as f32;
    let is_line: Vec<bool> = (spectrum.density.chunks(LINE_NEIGHBOURS))
        .flat_map(|neighbours| {
            let ceiling = LINE_RATIO * median(neighbours).max(harmful);
            neighbours.iter().map(move |&density| density > ceiling)
        })
        .collect();
    let response = |offset_hz: f64| {
        let bin = ((offset_hz - spectrum.first_hz) / spectrum.step_hz).round() as usize;
        let near = is_line.iter().skip(bin.saturating_sub(1)).take(3);
        if near.copied().any(|is_line| is_line) {
            0.0
        } else {
            1.0
        }
    };
    is_line
        .contains(&true)
        .then(|| Baseband::filtered(spectrogram, tuning, &response, &|_| {}))
}

//! Finding preambles at any time and frequency, in two stages.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex32;

use super::differential::{BLOCK_SAMPLES, STARTS, peaks};
use super::sieve::Sieve;
use super::standard::CHIP_RATE_HZ;
use crate::dsp::{Baseband, Span, Spectrogram, Tuning, ZERO, median};

/// A recording of fewer than two samples a chip is not searched.
pub const MIN_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ;
/// One search covers this many seconds of starting times.
pub const BLOCK_S: f64 = STARTS as f64 / HALF_CHIP_RATE_HZ;

const HALF_CHIP_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ;
/// The first stage hands this many starts to the second.
const SIFTED_STARTS: usize = 500;
const MAX_CANDIDATES: usize = 6;

/// The receive filter falls as a cosine to nothing here. It is within 0.3 dB of matched to both
/// pulses that the standard allows.
const FILTER_HZ: f64 = 48e3;
/// Interpolation is accurate enough at six samples a chip.
const FILTERED_RATE_HZ: f64 = 6.0 * CHIP_RATE_HZ;
/// A bin above this many times the median is taken for interference, and pushed down.
const INTERFERENCE_RATIO: f32 = 9.0;

/// Where a preamble may be.
pub struct Candidate {
    pub start_s: f64,
    pub offset_hz: f64,
    pub self_test: bool,
    pub score: f32,
}

/// A band filtered for chips, rid of narrow signals, and scaled to a steady level of noise.
pub fn filtered(spectrogram: &Spectrogram, span: Span, centre_hz: f64) -> Baseband {
    let tuning = Tuning {
        span,
        centre_hz,
        rate_hz: FILTERED_RATE_HZ,
        dc: ZERO,
    };
    let response = |offset_hz: f64| (FRAC_PI_2 * (offset_hz.abs() / FILTER_HZ).min(1.0)).cos();
    let reach = (CHIP_RATE_HZ / spectrogram.bin_hz()) as usize;
    let whiten = |bins: &mut [Complex32]| {
        let middle = bins.len() / 2;
        let band = &bins[middle.saturating_sub(reach)..(middle + reach).min(bins.len())];
        let powers: Vec<_> = band.iter().step_by(2).map(Complex32::norm_sqr).collect();
        let floor = median(&powers);
        if !floor.is_normal() {
            return bins.fill(ZERO);
        }
        let (scale, ceiling) = (floor.sqrt().recip(), INTERFERENCE_RATIO * floor);
        for bin in bins {
            *bin *= scale * (ceiling / bin.norm_sqr().max(ceiling));
        }
    };
    Baseband::filtered(spectrogram, &tuning, &response, &whiten)
}

/// The likeliest preambles that start within [`BLOCK_S`] after `from_s`.
pub fn search(spectrogram: &Spectrogram, from_s: f64, centre_hz: f64) -> Vec<Candidate> {
    let span = from_s - 1e-3..from_s + BLOCK_SAMPLES as f64 / HALF_CHIP_RATE_HZ + 1e-3;
    let baseband = filtered(spectrogram, span, centre_hz);
    // A start is half a chip before the middle of the first chip.
    let samples: Vec<_> = (1..=BLOCK_SAMPLES)
        .map(|n| baseband.at(from_s + n as f64 / HALF_CHIP_RATE_HZ))
        .collect();
    if samples.iter().all(|&sample| sample == ZERO) {
        return Vec::new();
    }

    let mut sieve = Sieve::new(&samples);
    let mut candidates = Vec::new();
    for peak in peaks(&samples, SIFTED_STARTS) {
        candidates.extend(sieve.sift(&peak).map(|(score, offset_hz)| Candidate {
            start_s: from_s + peak.start as f64 / HALF_CHIP_RATE_HZ,
            offset_hz: baseband.centre_hz + offset_hz,
            self_test: peak.self_test,
            score,
        }));
    }
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut best: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let is_shoulder_of = |other: &Candidate| {
            other.self_test == candidate.self_test
                && (other.start_s - candidate.start_s).abs() < 2.2 / CHIP_RATE_HZ
        };
        if best.len() < MAX_CANDIDATES && !best.iter().any(is_shoulder_of) {
            best.push(candidate);
        }
    }
    best
}

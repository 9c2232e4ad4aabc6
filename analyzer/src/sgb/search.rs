//! Finding preambles at any time and frequency.
//!
//! Correlating at every frequency would take thousands of transforms for each block. Instead each
//! sample is multiplied by the conjugate of one a whole number of chips earlier. That leaves a
//! known sequence, whatever the sign of Q, turned by an angle that grows with the carrier offset
//! and the lag. One correlation for each of a few dozen lags, added at the right angle, wins back
//! most of what the multiplication costs in noise.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use num_complex::Complex32;

use super::code::code;
use super::standard::{CHIP_RATE_HZ, PREAMBLE_CHIPS};
use crate::dsp::{Baseband, Span, Spectrogram, Transform, Tuning, ZERO, median};

/// A recording of fewer than two samples a chip is not searched.
pub const MIN_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ;
/// One search covers carriers this far on either side of its centre.
pub const SEARCH_HZ: f64 = 10e3;
/// One search covers this many seconds of starting times.
pub const BLOCK_S: f64 = STARTS as f64 / HALF_CHIP_RATE_HZ;

const HALF_CHIP_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ;
const FFT_SIZE: usize = 32_768;
const STARTS: usize = FFT_SIZE - 2 * PREAMBLE_CHIPS;
const LAGS: usize = 48;
/// Angles at which the lags are added; one step is 300 Hz.
const ANGLES: usize = 128;
/// Noise is estimated over this many neighbouring starts.
const NOISE_STARTS: usize = 512;
/// Only the tenth of all starts whose lags hold this many times the usual energy are added up.
const SCREEN: f32 = 1.19;
/// In standard deviations. Noise passes about twice a second, and is then thrown out.
const THRESHOLD: f32 = 5.0;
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
    let span = from_s - 1e-3..from_s + FFT_SIZE as f64 / HALF_CHIP_RATE_HZ + 1e-3;
    let baseband = filtered(spectrogram, span, centre_hz);
    // A start is half a chip before the middle of the first chip.
    let samples: Vec<_> = (1..=FFT_SIZE)
        .map(|n| baseband.at(from_s + n as f64 / HALF_CHIP_RATE_HZ))
        .collect();
    if samples.iter().all(|&sample| sample == ZERO) {
        return Vec::new();
    }

    let mut candidates = Vec::new();
    for (self_test, correlations) in [false, true].into_iter().zip(correlate(&samples)) {
        candidates.extend(
            peaks(&correlations)
                .into_iter()
                .map(|(start, offset_hz, score)| Candidate {
                    start_s: from_s + start as f64 / HALF_CHIP_RATE_HZ,
                    offset_hz: baseband.centre_hz + offset_hz,
                    self_test,
                    score,
                }),
        );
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

/// For each lag, the conjugate spectrum of what a preamble gives: normal, then self-test.
static TEMPLATES: LazyLock<Vec<[Vec<Complex32>; 2]>> = LazyLock::new(|| {
    let mut plan = Transform::forward(FFT_SIZE);
    let mut template = |self_test: bool, lag: usize| {
        let mut products = vec![ZERO; FFT_SIZE];
        for (rail, chips) in code(self_test).iter().enumerate() {
            for chip in lag..PREAMBLE_CHIPS {
                products[2 * chip + rail].re = chips[chip] * chips[chip - lag] / FFT_SIZE as f32;
            }
        }
        plan.run(&mut products);
        products.iter_mut().for_each(|bin| *bin = bin.conj());
        products
    };
    (1..=LAGS)
        .map(|lag| [template(false, lag), template(true, lag)])
        .collect()
});

/// For each code, a row of [`STARTS`] correlations for each lag.
fn correlate(samples: &[Complex32]) -> [Vec<Complex32>; 2] {
    let (mut forward, mut inverse) = (Transform::forward(FFT_SIZE), Transform::inverse(FFT_SIZE));
    let mut rows = [(); 2].map(|()| Vec::with_capacity(LAGS * STARTS));
    let (mut products, mut work) = (vec![ZERO; FFT_SIZE], vec![ZERO; FFT_SIZE]);
    for (lag, templates) in (1..).zip(TEMPLATES.iter()) {
        let (unused, used) = products.split_at_mut(2 * lag);
        unused.fill(ZERO);
        for ((product, late), early) in used.iter_mut().zip(&samples[2 * lag..]).zip(samples) {
            *product = late * early.conj();
        }
        forward.run(&mut products);
        for (rows, template) in rows.iter_mut().zip(templates) {
            for ((out, product), template) in work.iter_mut().zip(&products).zip(template) {
                *out = product * template;
            }
            inverse.run(&mut work);
            rows.extend_from_slice(&work[..STARTS]);
        }
    }
    rows
}

/// The starts that pass the threshold, each with its carrier offset and score.
fn peaks(correlations: &[Complex32]) -> Vec<(usize, f64, f32)> {
    let mut energies = vec![0.0; STARTS];
    for row in correlations.chunks_exact(STARTS) {
        energies
            .iter_mut()
            .zip(row)
            .for_each(|(sum, value)| *sum += value.norm_sqr());
    }
    let angle_hz = CHIP_RATE_HZ / ANGLES as f64;
    let reach = (SEARCH_HZ / angle_hz) as i32 + 1;
    let mut plan = Transform::forward(ANGLES);
    let mut found = Vec::new();
    for (group, energies) in energies.chunks(NOISE_STARTS).enumerate() {
        // Whitened noise gives far more than 1; less is the rounding error of silence.
        let usual = (energies.iter().sum::<f32>() / energies.len() as f32).max(1.0);
        for (index, _) in energies
            .iter()
            .enumerate()
            .filter(|(_, energy)| **energy > SCREEN * usual)
        {
            let start = group * NOISE_STARTS + index;
            let mut sums = [ZERO; ANGLES];
            for (sum, row) in sums[1..].iter_mut().zip(correlations.chunks_exact(STARTS)) {
                *sum = row[start];
            }
            plan.run(&mut sums);
            let at = |angle: &i32| sums[angle.rem_euclid(ANGLES as i32) as usize].re;
            let angle = (-reach..=reach)
                .max_by(|a, b| at(a).total_cmp(&at(b)))
                .unwrap_or(0);
            let score = at(&angle) / (usual / 2.0).sqrt();
            if score > THRESHOLD {
                found.push((start, f64::from(angle) * angle_hz, score));
            }
        }
    }
    found
}

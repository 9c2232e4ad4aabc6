//! The first stage of the search: scoring every start, whatever the carrier's frequency.
//!
//! Correlating at every frequency would take thousands of transforms for each block. Instead each
//! sample is multiplied by the conjugate of one a whole number of chips earlier. That leaves a
//! known sequence, whatever the sign of Q, turned by an angle that grows with the carrier offset
//! and the lag. One correlation for each of several lags, added at the right angle, wins back
//! enough of what the multiplication costs in noise to put a true start among the best few hundred.

use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

use multiversion::multiversion;
use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use super::code::code;
use super::standard::{CHIP_RATE_HZ, PREAMBLE_CHIPS};
use crate::dsp::{Transform, ZERO, narrow};

/// A block has this many samples, two to a chip...
pub const BLOCK_SAMPLES: usize = 32_768;
/// ...and a whole preamble can start at this many of them.
pub const STARTS: usize = BLOCK_SAMPLES - 2 * PREAMBLE_CHIPS;
/// Carriers are sought this far on either side of 0 Hz.
pub const SEARCH_HZ: f64 = 10e3;

/// Each costs three transforms. With more, the second stage would need to try fewer starts.
const LAGS: usize = 20;
/// Half a step off, the last lag is turned by 0.65 rad, which costs 7 % of the score.
const OFFSET_STEP_HZ: f64 = 400.0;
const OFFSETS: usize = (SEARCH_HZ / OFFSET_STEP_HZ) as usize + 1;
/// Starts are scored this many at a time, which fill a few vector registers.
const TILE: usize = 32;
/// Rows are a tile longer than they need be, so that they fall on different lines of the cache.
const ROW: usize = STARTS + TILE;
/// Noise is estimated over this many neighbouring starts.
const NOISE_STARTS: usize = 512;
/// In standard deviations. Noise passes at one start in forty.
const THRESHOLD: f32 = 3.0;

/// A start that scores above its neighbours.
pub struct Peak {
    pub start: usize,
    pub offset_hz: f64,
    pub self_test: bool,
}

/// For each lag, the conjugate spectrum of what a preamble gives: normal, then self-test.
static TEMPLATES: LazyLock<Vec<[Vec<Complex32>; 2]>> = LazyLock::new(|| {
    let mut plan = Transform::forward(BLOCK_SAMPLES);
    let mut template = |self_test: bool, lag: usize| {
        let mut products = vec![ZERO; BLOCK_SAMPLES];
        for (rail, chips) in code(self_test).iter().enumerate() {
            for chip in lag..PREAMBLE_CHIPS {
                products[2 * chip + rail].re =
                    chips[chip] * chips[chip - lag] / BLOCK_SAMPLES as f32;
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

/// For each positive offset, the turn that it gives each lag.
static TURNS: LazyLock<[[Complex32; LAGS]; OFFSETS]> = LazyLock::new(|| {
    let turn = |offset: usize, lag: usize| {
        narrow(Complex64::cis(
            TAU * (offset * lag) as f64 * OFFSET_STEP_HZ / CHIP_RATE_HZ,
        ))
    };
    std::array::from_fn(|offset| std::array::from_fn(|lag| turn(offset, lag + 1)))
});

/// Forward and inverse. These write their results straight to where they are wanted.
static PLANS: LazyLock<[Arc<dyn Fft<f32>>; 2]> = LazyLock::new(|| {
    let mut planner = FftPlanner::new();
    let forward = planner.plan_fft_forward(BLOCK_SAMPLES);
    [forward, planner.plan_fft_inverse(BLOCK_SAMPLES)]
});

/// The best peaks in a block of whitened samples, of either code, up to a `count`.
pub fn peaks(samples: &[Complex32], count: usize) -> Vec<Peak> {
    let correlations = correlate(samples);
    let mut found = Vec::new();
    for (self_test, rows) in [false, true].into_iter().zip(&correlations) {
        let scores = scores(rows);
        let score = |start: usize| scores.get(start).copied().unwrap_or(0.0);
        let is_peak = |&start: &usize| {
            let here = scores[start];
            here > THRESHOLD && here > score(start.wrapping_sub(1)) && here >= score(start + 1)
        };
        found.extend(
            (0..STARTS)
                .filter(is_peak)
                .map(|start| (scores[start], start, self_test)),
        );
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let peak = |&(_, start, self_test): &(f32, usize, bool)| Peak {
        start,
        offset_hz: best_offset_hz(&correlations[usize::from(self_test)], start),
        self_test,
    };
    found.iter().take(count).map(peak).collect()
}

/// For each code, a row of [`STARTS`] correlations for each lag, [`ROW`] apart.
fn correlate(samples: &[Complex32]) -> [Vec<Complex32>; 2] {
    let [forward, inverse] = &*PLANS;
    let scratch_size = PLANS.iter().map(|plan| plan.get_outofplace_scratch_len());
    let mut scratch = vec![ZERO; scratch_size.max().unwrap_or(0)];
    let mut rows = [(); 2].map(|()| Vec::with_capacity((LAGS - 1) * ROW + BLOCK_SAMPLES));
    let (mut work, mut spectrum) = (vec![ZERO; BLOCK_SAMPLES], vec![ZERO; BLOCK_SAMPLES]);
    let conjugates: Vec<_> = samples.iter().map(Complex32::conj).collect();
    for (lag, templates) in (1..).zip(TEMPLATES.iter()) {
        let (unused, used) = work.split_at_mut(2 * lag);
        unused.fill(ZERO);
        multiply(used, &samples[2 * lag..], &conjugates);
        forward.process_outofplace_with_scratch(&mut work, &mut spectrum, &mut scratch);
        for (rows, template) in rows.iter_mut().zip(templates) {
            multiply(&mut work, &spectrum, template);
            // The end of each transform is of starts that wrap around, and the next row covers it.
            let first = (lag - 1) * ROW;
            rows.resize(first + BLOCK_SAMPLES, ZERO);
            inverse.process_outofplace_with_scratch(&mut work, &mut rows[first..], &mut scratch);
        }
    }
    rows
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn multiply(products: &mut [Complex32], first: &[Complex32], second: &[Complex32]) {
    for ((product, a), b) in products.iter_mut().zip(first).zip(second) {
        *product = a * b;
    }
}

/// For each start, the sum of the lags at the best offset, in standard deviations of the noise.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn scores(rows: &[Complex32]) -> Vec<f32> {
    let turns = &*TURNS;
    let mut scores = vec![0.0; STARTS];
    for (group, scores) in scores.chunks_mut(NOISE_STARTS).enumerate() {
        let mut energies = [0.0; TILE];
        for (tile, scores) in scores.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
            let (mut real, mut imaginary) = ([[0.0; TILE]; LAGS], [[0.0; TILE]; LAGS]);
            for lag in 0..LAGS {
                let values = &rows[lag * ROW + group * NOISE_STARTS + tile * TILE..][..TILE];
                for (n, value) in values.iter().enumerate() {
                    (real[lag][n], imaginary[lag][n]) = (value.re, value.im);
                    energies[n] += value.norm_sqr();
                }
            }
            for turns in turns {
                let (mut even, mut odd) = ([0.0_f32; TILE], [0.0_f32; TILE]);
                for ((turn, real), imaginary) in turns.iter().zip(&real).zip(&imaginary) {
                    for n in 0..TILE {
                        even[n] += real[n] * turn.re;
                        odd[n] += imaginary[n] * turn.im;
                    }
                }
                // The offset's negative differs only in the sign of the odd part.
                for n in 0..TILE {
                    let sum = even[n] + odd[n].abs();
                    scores[n] = if sum > scores[n] { sum } else { scores[n] };
                }
            }
        }
        // Whitened noise gives far more than 1; less is the rounding error of silence.
        let usual = (energies.iter().sum::<f32>() / NOISE_STARTS as f32).max(1.0);
        let scale = (usual / 2.0).sqrt().recip();
        scores.iter_mut().for_each(|score| *score *= scale);
    }
    scores
}

fn best_offset_hz(rows: &[Complex32], start: usize) -> f64 {
    let values: [Complex32; LAGS] = std::array::from_fn(|lag| rows[lag * ROW + start]);
    let sums = TURNS.iter().enumerate().map(|(offset, turns)| {
        let terms = values.iter().zip(turns);
        let (even, odd) = terms.fold((0.0, 0.0_f32), |(even, odd), (value, turn)| {
            (even + value.re * turn.re, odd + value.im * turn.im)
        });
        (even + odd.abs(), (offset as f64).copysign(odd.into()))
    });
    let best = sums.max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(0.0, |best| best.1 * OFFSET_STEP_HZ)
}

//! The second stage of the search: despreading coherently, at one start and near one frequency.
//!
//! This is some 10 dB more sensitive than the first stage, and takes microseconds for each start.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use multiversion::multiversion;
use num_complex::{Complex32, Complex64};

use super::code::code;
use super::differential::{BLOCK_SAMPLES, Peak};
use super::standard::{CHIP_RATE_HZ, PREAMBLE_CHIPS};
use crate::dsp::{Transform, ZERO, energy, narrow};

/// Samples, two to a chip, are despread in runs of this many, and the runs are transformed.
const RUN: usize = 32;
const RUN_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ / RUN as f64;
/// Half of the preamble is enough. Its middle has the timing of the whole, whatever the chip rate.
const RUNS: usize = 192;
const FIRST_SAMPLE: usize = PREAMBLE_CHIPS - RUNS * RUN / 2;
const FFT_SIZE: usize = 512;
/// How far off the first stage's frequency may be.
const ERROR_HZ: f64 = 600.0;
/// The least signal-to-noise ratio. Noise passes at one start in a few thousand.
const THRESHOLD: f32 = 13.0;

/// Values dealt into a row for each place in a run, so that all runs can be summed side by side.
type Dealt<const COLUMNS: usize> = Vec<[f32; COLUMNS]>;

fn deal<const COLUMNS: usize>(value: impl Fn(usize) -> f32) -> Dealt<COLUMNS> {
    let row = |place: usize| std::array::from_fn(|run| value(run * RUN + place));
    (0..RUN).map(row).collect()
}

/// I at the even places and Q at the odd ones: normal, then self-test.
static CODES: LazyLock<[Dealt<RUNS>; 2]> = LazyLock::new(|| {
    [false, true].map(|self_test| deal(|n| code(self_test)[n % 2][(FIRST_SAMPLE + n) / 2]))
});

pub struct Sieve {
    /// The real and the imaginary parts of a block.
    parts: [Dealt<{ BLOCK_SAMPLES / RUN }>; 2],
    plan: Transform,
}

impl Sieve {
    pub fn new(samples: &[Complex32]) -> Self {
        Self {
            parts: [deal(|n| samples[n].re), deal(|n| samples[n].im)],
            plan: Transform::forward(FFT_SIZE),
        }
    }

    /// The signal-to-noise ratio and the frequency of a preamble at a peak, if there may be one.
    pub fn sift(&mut self, peak: &Peak) -> Option<(f32, f64)> {
        let [i, q] = despread(&self.parts, peak);
        let bin_hz = RUN_RATE_HZ / FFT_SIZE as f64;
        let bin = |offset_hz: f64| ((peak.offset_hz + offset_hz) / bin_hz) as i32;
        let mut best = (THRESHOLD, None);
        for q_turn in [-Complex32::I, Complex32::I] {
            let mut bins = [ZERO; FFT_SIZE];
            for ((bin, i), q) in bins.iter_mut().zip(&i).zip(&q) {
                *bin = i + q * q_turn;
            }
            let total = energy(&bins[..RUNS]);
            self.plan.run(&mut bins);
            for bin in bin(-ERROR_HZ)..bin(ERROR_HZ) {
                let power = bins[bin.rem_euclid(FFT_SIZE as i32) as usize].norm_sqr();
                if power > best.0 * total {
                    best = (power / total, Some(f64::from(bin) * bin_hz));
                }
            }
        }
        Some((best.0, best.1?))
    }
}

/// The runs of I and of Q. The carrier is taken off within each run, but not from run to run.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn despread(parts: &[Dealt<{ BLOCK_SAMPLES / RUN }>; 2], peak: &Peak) -> [[Complex32; RUNS]; 2] {
    let step = narrow(Complex64::cis(-TAU * peak.offset_hz / (2.0 * CHIP_RATE_HZ)));
    let mut turn = Complex32::ONE;
    let mut sums = [[[0.0; RUNS]; 2]; 2];
    for (place, chips) in CODES[usize::from(peak.self_test)].iter().enumerate() {
        let sample = peak.start + FIRST_SAMPLE + place;
        let real = &parts[0][sample % RUN][sample / RUN..][..RUNS];
        let imaginary = &parts[1][sample % RUN][sample / RUN..][..RUNS];
        let [real_sums, imaginary_sums] = &mut sums[place % 2];
        for run in 0..RUNS {
            real_sums[run] += chips[run] * (real[run] * turn.re - imaginary[run] * turn.im);
            imaginary_sums[run] += chips[run] * (real[run] * turn.im + imaginary[run] * turn.re);
        }
        turn *= step;
    }
    sums.map(|[real, imaginary]| {
        std::array::from_fn(|run| Complex32::new(real[run], imaginary[run]))
    })
}

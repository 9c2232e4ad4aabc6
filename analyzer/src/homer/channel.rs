//! A few seconds of a narrow band, mixed down and decimated as the samples come.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use crate::dsp::{Baseband, ZERO, narrow};

/// Long enough for two whole sweeps of a second each, wherever they begin.
const LENGTH_S: f64 = 4.0;
/// The band is decimated to no less than this. The filter then takes 0.4 % off a tone of 1600 Hz.
const MIN_RATE_HZ: f64 = 48e3;
/// Of the recording's own samples, about this many a second are kept, to tell whether they clip.
const KEPT_RATE_HZ: f64 = 4e3;
/// Products are summed in this many lanes, so that they run on vectors.
const LANES: usize = 4;

/// The filter is a triangle two blocks long. Each block rises into one output and falls into another.
pub struct Channel {
    band: Baseband,
    /// The oscillator over one block, and how far each sample is up the triangle's rise.
    turns: Vec<Complex32>,
    rise: Vec<f32>,
    /// The oscillator at the start of the block, and what a block does to it.
    phase: Complex64,
    block_turn: Complex64,
    /// How many samples the block has so far, their sum, and its sum under the rise.
    filled: usize,
    sums: [Complex32; 2],
    risen: Complex32,
    /// The first sample of one block in this many is kept.
    stride: usize,
    kept: Vec<Complex32>,
}

impl Channel {
    pub fn new(rate_hz: f64, centre_hz: f64, start_s: f64) -> Self {
        let block = ((rate_hz / MIN_RATE_HZ) as usize).max(1);
        let turn = |samples: usize| Complex64::cis(-TAU * centre_hz / rate_hz * samples as f64);
        let band_rate_hz = rate_hz / block as f64;
        Self {
            band: Baseband {
                samples: Vec::new(),
                rate_hz: band_rate_hz,
                start_s,
                centre_hz,
                flat_hz: band_rate_hz / 8.0,
            },
            turns: (0..block).map(|n| narrow(turn(n) / block as f64)).collect(),
            rise: (0..block).map(|n| n as f32 / block as f32).collect(),
            phase: Complex64::ONE,
            block_turn: turn(block),
            filled: 0,
            sums: [ZERO; 2],
            risen: ZERO,
            // It is odd, so as not to keep step with a round offset.
            stride: (band_rate_hz / KEPT_RATE_HZ) as usize | 1,
            kept: Vec::new(),
        }
    }

    pub fn centre_hz(&self) -> f64 {
        self.band.centre_hz
    }

    /// How many more samples it needs.
    pub fn wanted(&self) -> usize {
        let blocks = (LENGTH_S * self.band.rate_hz) as usize - self.band.samples.len();
        blocks * self.turns.len() - self.filled
    }

    pub fn push(&mut self, mut samples: &[Complex32]) {
        while !samples.is_empty() {
            let run;
            (run, samples) = samples.split_at(samples.len().min(self.turns.len() - self.filled));
            if self.filled == 0 && self.band.samples.len().is_multiple_of(self.stride) {
                self.kept.push(run[0]);
            }
            self.add(run);
            if self.filled == self.turns.len() {
                let [whole, rising] = self.sums.map(|sum| sum * narrow(self.phase));
                self.band.samples.push(self.risen + whole - rising);
                (self.filled, self.sums, self.risen) = (0, [ZERO; 2], rising);
                self.phase *= self.block_turn;
            }
        }
    }

    /// The band, and some of the recording's own samples.
    pub fn finish(self) -> (Baseband, Vec<Complex32>) {
        (self.band, self.kept)
    }

    fn add(&mut self, run: &[Complex32]) {
        let within = self.filled..self.filled + run.len();
        self.filled = within.end;
        let (run, run_rest) = run.as_chunks::<LANES>();
        let (turns, turns_rest) = self.turns[within.clone()].as_chunks::<LANES>();
        let (rise, rise_rest) = self.rise[within].as_chunks::<LANES>();
        let (mut whole, mut rising) = ([ZERO; LANES], [ZERO; LANES]);
        let mut add = |samples: &[Complex32], turns: &[Complex32], rise: &[f32]| {
            for (lane, sample) in samples.iter().enumerate() {
                let mixed = sample * turns[lane];
                whole[lane] += mixed;
                rising[lane] += mixed * rise[lane];
            }
        };
        for ((samples, turns), rise) in run.iter().zip(turns).zip(rise) {
            add(samples, turns, rise);
        }
        add(run_rest, turns_rest, rise_rest);
        self.sums[0] += whole.iter().sum::<Complex32>();
        self.sums[1] += rising.iter().sum::<Complex32>();
    }
}

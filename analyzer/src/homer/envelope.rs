//! The shape of one cycle of the envelope, averaged over the sweeps.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::phase::unbroken;
use super::sweeps::Sweep;
use crate::dsp::{Baseband, hann, mean, widen};
use crate::estimate::Estimate;

/// A cycle is averaged at this many points, the first of which is the crest.
const POINTS: usize = 64;
/// The tone's phase is corrected at this step, from a window of two steps.
const PHASE_STEP_S: f64 = 0.008;
/// What the channel's filter and the width of a point can take off the depth, or do to the duty.
const METHOD_ERROR: f64 = 0.015;
/// In AM the carrier has this share of the power or more, even at a duty of 10 %, and the depth is
/// at least this. One sideband of a homer, heard beside some faint line, has neither.
const MIN_CARRIER_SHARE: f64 = 0.08;
const MIN_DEPTH: f64 = 0.05;

pub struct Envelope {
    levels: Vec<f64>,
    /// The standard deviation that noise gives a level.
    sigma: f64,
}

impl Envelope {
    /// The envelope of `band`, whose carrier is at 0 Hz and 0 rad, if the sweeps modulate it.
    ///
    /// The samples are averaged before their magnitude is taken, so noise does not fill the trough.
    pub fn fold(band: &Baseband, sweeps: &[Sweep]) -> Option<Self> {
        let (mut sums, mut counts) = ([Complex64::ZERO; POINTS], [0.0; POINTS]);
        let mut energy = 0.0;
        for sweep in sweeps {
            let correction = phase_correction(band, sweep);
            for index in band.indices(sweep.clear.clone()) {
                let (time_s, sample) = (band.time_s(index), widen(band.samples[index]));
                let turns = (sweep.phase(time_s) + correction(time_s)) / TAU;
                let point = (turns.rem_euclid(1.0) * POINTS as f64).round() as usize % POINTS;
                sums[point] += sample;
                counts[point] += 1.0;
                energy += sample.norm_sqr();
            }
        }
        let points = || sums.iter().zip(counts);
        let explained: f64 = points().map(|(sum, count)| sum.norm_sqr() / count).sum();
        let count: f64 = counts.iter().sum();
        let variance = (energy - explained).max(0.0) / count / 2.0;
        let envelope = Self {
            levels: points().map(|(sum, count)| sum.norm() / count).collect(),
            sigma: (variance * POINTS as f64 / count).sqrt(),
        };
        let carrier = sums.iter().sum::<Complex64>() / count;
        let has_carrier = carrier.norm_sqr() > MIN_CARRIER_SHARE * envelope.power();
        (has_carrier && envelope.depth().value > MIN_DEPTH).then_some(envelope)
    }

    pub fn power(&self) -> f64 {
        mean(self.levels.iter().map(|level| level * level))
    }

    /// The crest less the trough, over their sum.
    pub fn depth(&self) -> Estimate {
        let depth = |(crest, trough): (f64, f64)| (crest - trough) / (crest + trough);
        let (crest, trough) = self.crest_and_trough();
        let extremes = (self.levels.iter()).fold((crest, trough), |(most, least), level| {
            (level.max(most), level.min(least))
        });
        // A higher point beside the crest may be the transmitter's, or a filter's ringing.
        let doubt = depth(extremes) - depth((crest, trough));
        let sigma = 2.0 * self.sigma / 3_f64.sqrt() / (crest + trough);
        let estimate = Estimate::normal(depth((crest, trough)), sigma);
        estimate
            .widened(doubt + METHOD_ERROR)
            .map(|depth| depth.min(1.0))
    }

    /// The share of the cycle that is above half way from trough to crest.
    pub fn duty(&self) -> Estimate {
        let (crest, trough) = self.crest_and_trough();
        let middle = (crest + trough) / 2.0;
        let share_above = |point: usize| {
            let [from, to] = [point, point + 1].map(|point| self.levels[point % POINTS] - middle);
            (from.max(0.0) + to.max(0.0)) / (from.abs() + to.abs())
        };
        // Noise moves both crossings and the middle, most of all in a sine, whose edges are slowest.
        let sigma = 2.0 * self.sigma / (PI * (crest - trough));
        Estimate::normal(mean((0..POINTS).map(share_above)), sigma).widened(METHOD_ERROR)
    }

    /// Each is the mean of three points.
    fn crest_and_trough(&self) -> (f64, f64) {
        let about = |point: usize| mean((point - 1..=point + 1).map(|n| self.levels[n % POINTS]));
        (about(POINTS), about(POINTS / 2))
    }
}

/// How far the envelope's fundamental is ahead of the sweep's own phase, against time.
fn phase_correction(band: &Baseband, sweep: &Sweep) -> impl Fn(f64) -> f64 {
    let indices = band.indices(sweep.clear.clone());
    let carrier = band.mean(sweep.clear.clone()).re;
    let despread = |index: usize| {
        let tone = f64::from(band.samples[index].re) - carrier;
        tone * Complex64::cis(-sweep.phase(band.time_s(index)))
    };
    let despread: Vec<_> = indices.clone().map(despread).collect();
    let step = (PHASE_STEP_S * band.rate_hz) as usize;
    let window = hann(2 * step);
    let points = despread.windows(window.len()).step_by(step).map(|run| {
        let weighted = run.iter().zip(&window);
        weighted
            .map(|(value, weight)| value * f64::from(*weight))
            .sum()
    });
    let first_s = band.time_s(indices.start + step);
    unbroken(points.collect(), first_s, step as f64 / band.rate_hz)
}

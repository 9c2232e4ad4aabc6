//! Fitting the model to the samples, symbol by symbol.
//!
//! The model is evaluated at the instants of the samples, so the fit holds at any sample rate,
//! whole number of samples a chip or not.

use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::model::Model;
use super::pulse::Pulse;
use super::standard::{CHIPS, PREAMBLE_SYMBOLS, SYMBOL_CHIPS, SYMBOLS};
use crate::dsp::{Baseband, Carrier, Fit, mean, widen};

/// A symbol is summed in this many parts, whose differences tell the noise.
const PARTS: usize = 8;
const PART_CHIPS: usize = SYMBOL_CHIPS / PARTS;
/// The carrier is followed over the 166.7 ms in which T.018 2.3.1.1 lets it vary.
const CARRIER_REACH: usize = PREAMBLE_SYMBOLS / 2;
/// The fit has settled when it moves no chip by more than this.
const SETTLED_CHIPS: f64 = 0.003;
const MAX_ROUNDS: usize = 6;
/// Rectangular chips must fit this much better than the others: at two samples a chip, they can
/// give the very samples of a half-sine.
const RECTANGLE_HANDICAP: f64 = 0.98;

/// What is left of one rail when the model is taken from the samples, in some stretch.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// The error along the rail's level; its imaginary part is a lead in phase.
    error: Complex32,
    energy: f32,
    /// The error along the rail's slope.
    timing: f32,
    slope_energy: f32,
}

/// How the samples differ from the model.
pub struct Errors {
    /// For each symbol and rail, the error as a share of the rail's amplitude.
    pub symbols: Vec<[Complex64; 2]>,
    /// For each symbol and rail, how many chips ahead of the model the samples are.
    pub leads: Vec<[f64; 2]>,
    /// The variance that noise gives an entry of `symbols`.
    pub noise: f64,
    /// The mean power of the model.
    pub power: f64,
    /// The share of that power which is in Q.
    q_share: f64,
}

impl Errors {
    fn new(model: &Model, parts: &[[Sums; 2]], samples: usize) -> Self {
        let total = |parts: &[[Sums; 2]], rail: usize, term: &dyn Fn(&Sums) -> f32| {
            parts
                .iter()
                .map(|part| f64::from(term(&part[rail])))
                .sum::<f64>()
        };
        let share = |parts: &[[Sums; 2]], rail: usize| {
            let error: Complex64 = parts.iter().map(|part| widen(part[rail].error)).sum();
            error / (total(parts, rail, &|sums| sums.energy) * f64::from(model.gains[rail]))
        };
        let lead = |parts: &[[Sums; 2]], rail: usize| {
            let slope_energy =
                total(parts, rail, &|sums| sums.slope_energy) * f64::from(model.gains[rail]);
            total(parts, rail, &|sums| sums.timing) / slope_energy
        };
        let differences = parts.chunks_exact(2).flat_map(|pair| {
            [0, 1].map(|rail| (share(&pair[..1], rail) - share(&pair[1..], rail)).norm_sqr())
        });
        let energy = |rail: usize| {
            total(parts, rail, &|sums| sums.energy) * f64::from(model.gains[rail]).powi(2)
        };
        Self {
            symbols: parts
                .chunks(PARTS)
                .map(|parts| [0, 1].map(|rail| share(parts, rail)))
                .collect(),
            leads: parts
                .chunks(PARTS)
                .map(|parts| [0, 1].map(|rail| lead(parts, rail)))
                .collect(),
            noise: mean(differences) / 2.0 / PARTS as f64,
            power: (energy(0) + energy(1)) / samples as f64,
            q_share: energy(1) / (energy(0) + energy(1)),
        }
    }

    /// For each symbol, how far the carrier is ahead of the model's.
    pub fn phases(&self) -> Vec<f64> {
        self.symbols
            .iter()
            .map(|[i, q]| i.im + (q.im - i.im) * self.q_share)
            .collect()
    }

    /// For each symbol, how many chips the clock is ahead of the model's.
    pub fn clock_leads(&self) -> Vec<f64> {
        self.leads.iter().map(|[i, q]| (i + q) / 2.0).collect()
    }

    /// For each symbol, how many chips more Q is behind I than in the model.
    pub fn q_lags(&self) -> Vec<f64> {
        self.leads.iter().map(|[i, q]| i - q).collect()
    }
}

/// The middle of each symbol.
pub fn symbol_times_s(model: &Model) -> Vec<f64> {
    (0..SYMBOLS)
        .map(|symbol| model.clock.symbol_time_s(symbol))
        .collect()
}

/// Chooses the model's pulse, and moves the model and the carrier until they fit the band.
pub fn track(baseband: &Baseband, model: &mut Model, carrier: &mut Carrier) -> Errors {
    let mut stripped = carrier.strip(baseband);
    choose_pulse(&stripped, model);
    let mut errors = compare(&stripped, model);
    for _ in 0..MAX_ROUNDS {
        carrier.follow(&symbol_times_s(model), &errors.phases(), CARRIER_REACH);
        let moved_chips = adjust(model, &errors);
        stripped = carrier.strip(baseband);
        errors = compare(&stripped, model);
        if moved_chips < SETTLED_CHIPS {
            break;
        }
    }
    errors
}

/// Sets the pulse that explains the most of the preamble, and the gains that go with it.
fn choose_pulse(stripped: &Baseband, model: &mut Model) {
    let mut best = (f64::NEG_INFINITY, Pulse::HalfSine, [0.0; 2]);
    for pulse in Pulse::ALL {
        model.set_pulse(pulse);
        let (parts, _) = sum_parts(stripped, model, 2 * PREAMBLE_SYMBOLS * SYMBOL_CHIPS);
        let rails = [0, 1].map(|rail| {
            let along: f64 = parts
                .iter()
                .map(|part| f64::from(part[rail].error.re))
                .sum();
            let energy: f64 = parts.iter().map(|part| f64::from(part[rail].energy)).sum();
            (along / energy, along * along / energy)
        });
        let handicap = if pulse == Pulse::Rectangular {
            RECTANGLE_HANDICAP
        } else {
            1.0
        };
        let explained = (rails[0].1 + rails[1].1) * handicap;
        if explained > best.0 {
            best = (explained, pulse, rails.map(|rail| rail.0 as f32));
        }
    }
    model.set_pulse(best.1);
    model.gains = best.2;
}

/// Takes the errors up into the model. Returns how far that moved the chips.
fn adjust(model: &mut Model, errors: &Errors) -> f64 {
    for (rail, gain) in model.gains.iter_mut().enumerate() {
        *gain *= 1.0 + mean(errors.symbols.iter().map(|symbol| symbol[rail].re)) as f32;
    }
    let elapsed_s: Vec<_> = symbol_times_s(model)
        .iter()
        .map(|time_s| time_s - model.clock.start_s)
        .collect();
    let lead = Fit::polynomial(&elapsed_s, &errors.clock_leads(), 2).coefficients;
    let q_lag = mean(errors.q_lags());
    let at =
        |elapsed_s: f64| (lead[0] + lead[1] * elapsed_s + lead[2] * elapsed_s * elapsed_s).abs();
    let moved_chips = at(0.0).max(at(0.5)).max(at(1.0)) + q_lag.abs();
    // Samples that miss every edge say nothing about timing, or something wild.
    if moved_chips.is_nan() || moved_chips > 1.0 {
        return 0.0;
    }
    model.clock.start_s -= (lead[0] + q_lag / 2.0) / model.clock.rate_hz;
    model.clock.rate_hz += lead[1];
    model.clock.change_hz_per_s += 2.0 * lead[2];
    model.clock.q_delay += q_lag;
    moved_chips
}

fn compare(stripped: &Baseband, model: &Model) -> Errors {
    let (parts, samples) = sum_parts(stripped, model, CHIPS);
    Errors::new(model, &parts, samples)
}

/// The sums over each part of the first `chips`, and the number of samples in them all.
fn sum_parts(stripped: &Baseband, model: &Model, chips: usize) -> (Vec<[Sums; 2]>, usize) {
    let sum_part = |part: usize| {
        let first = part * PART_CHIPS;
        let [from_s, to_s] =
            [first, first + PART_CHIPS].map(|chip| model.clock.time_s(chip as f64));
        let indices = stripped.indices(from_s..to_s);
        let mut position = model.clock.position(stripped.time_s(indices.start));
        let step = PART_CHIPS as f64 / (to_s - from_s) / stripped.rate_hz;
        let mut sums = [Sums::default(); 2];
        for sample in &stripped.samples[indices] {
            let rails = model.rails(position);
            let error =
                sample - Complex32::new(rails[0].0 * model.gains[0], rails[1].0 * model.gains[1]);
            let on_each_rail = [error, Complex32::new(error.im, -error.re)];
            for ((sums, (level, slope)), error) in sums.iter_mut().zip(rails).zip(on_each_rail) {
                sums.error += error * level;
                sums.energy += level * level;
                sums.timing += error.re * slope;
                sums.slope_energy += slope * slope;
            }
            position += step;
        }
        sums
    };
    let parts = (0..chips / PART_CHIPS).into_par_iter().with_min_len(PARTS);
    let span = model.clock.time_s(0.0)..model.clock.time_s(chips as f64);
    (parts.map(sum_part).collect(), stripped.indices(span).len())
}

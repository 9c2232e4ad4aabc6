//! From a candidate to soft bits, by methods that still work near the threshold.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rayon::prelude::*;

use super::code::{Code, code};
use super::model::Clock;
use super::search::{Candidate, filtered};
use super::standard::{
    BURST_S, CHIP_RATE_HZ, CHIPS, PREAMBLE_CHIPS, PREAMBLE_S, PREAMBLE_SYMBOLS, SYMBOL_CHIPS,
    SYMBOL_S, SYMBOLS,
};
use crate::decoding::SoftBit;
use crate::dsp::{
    Baseband, Carrier, Spectrogram, Transform, ZERO, cubic_weights, energy, mean, median, narrow,
    strongest_chirp, widen,
};

/// The preamble is despread in runs of this many chips, and the runs are transformed.
const RUN_CHIPS: usize = 16;
const RUN_FFT_SIZE: usize = 2048;
/// How far off the search's frequency may be.
const COARSE_ERROR_HZ: f64 = 600.0;
/// The preamble's signal-to-noise ratio that lets a candidate go on...
const PLAUSIBLE: f64 = 16.0;
/// ...and that proves a burst with no more to go by.
const CERTAIN: f64 = 60.0;
/// An alias turns by about 1.6 rad in half a chip. Drift with a wrong chip rate can do so too.
const ALIAS_TILT_RAD: f64 = 0.6;
/// How far off the preamble's frequency may be, with drift.
const FINE_ERROR_HZ: f64 = 15.0;
/// The chip rate is sought this far, 210 ppm, from where it is expected...
const RATE_ERROR_HZ: f64 = 8.0;
/// ...and again from the end of that range, if the best is there, up to this many times.
const MAX_RATE_SEARCHES: usize = 12;
/// Delays are tried at this many steps a chip...
const DELAY_STEPS: usize = 4;
/// ...up to this many on either side.
const MAX_DELAY: usize = (RATE_ERROR_HZ as usize + 2) * DELAY_STEPS;
/// Q may be this many of those steps from where it belongs.
const MAX_Q_ERROR: usize = 5;
/// A burst has at least this signal-to-noise ratio in a bit, 5 dB under what can be decoded.
const MIN_BIT_SNR: f64 = 0.6;
/// Drift above this weakens the last symbols enough to be worth a second round.
const FAST_DRIFT_HZ_PER_S: f64 = 15.0;

/// A preamble, despread coherently.
pub struct Preamble {
    pub clock: Clock,
    /// Its epoch is the middle of the preamble.
    pub carrier: Carrier,
    pub self_test: bool,
    /// The signal-to-noise ratio. It cannot pass the number of runs.
    pub strength: f64,
}

pub struct Demodulated {
    pub clock: Clock,
    pub carrier: Carrier,
    pub self_test: bool,
    /// Message bits 1 to 250.
    pub bits: Vec<SoftBit>,
}

/// I and Q, despread, with Q turned back onto the real axis.
type Symbol = [Complex64; 2];

impl Preamble {
    pub fn is_certain(&self) -> bool {
        self.strength > CERTAIN
    }

    /// The strength on an absolute scale, which goes on growing where the ratio cannot.
    fn level(&self, spectrogram: &Spectrogram) -> f64 {
        let (start_s, reach_hz) = (self.clock.start_s, CHIP_RATE_HZ / 4.0);
        let spectrum = spectrogram.spectrum(
            start_s..start_s + PREAMBLE_S,
            self.carrier.offset_hz,
            reach_hz,
            ZERO,
        );
        spectrum.map_or(0.0, |spectrum| self.strength * spectrum.floor(reach_hz))
    }
}

/// Settles a candidate's timing, frequency and sign of Q, or throws it out.
pub fn confirm(spectrogram: &Spectrogram, candidate: &Candidate) -> Option<Preamble> {
    let near = |offset_hz: f64| {
        let span = candidate.start_s - 1e-3..candidate.start_s + PREAMBLE_S + 1e-3;
        // A step over one edge of the band comes back in at the other.
        let rate_hz = spectrogram.rate_hz();
        let offset_hz = offset_hz - rate_hz * (offset_hz / rate_hz).round();
        let baseband = filtered(spectrogram, span, offset_hz);
        Some((despread_preamble(&baseband, candidate)?, baseband))
    };
    let ((mut preamble, mut tilt), mut baseband) = near(candidate.offset_hz)?;
    // Chips sampled once each look much the same from a carrier that is whole chip rates away. What
    // the filter passes of such a burst is all on one side, and so turns in phase across a chip.
    while tilt.abs() > ALIAS_TILT_RAD
        && let Some((other, other_band)) = near(baseband.centre_hz + CHIP_RATE_HZ.copysign(tilt))
        && other.0.level(spectrogram) > preamble.level(spectrogram)
    {
        ((preamble, tilt), baseband) = (other, other_band);
    }
    if preamble.is_certain() {
        align_rails(&baseband, &mut preamble);
    }
    Some(preamble)
}

/// Times I and Q apart, and believes that if Q is plainly not half a chip late.
fn align_rails(baseband: &Baseband, preamble: &mut Preamble) {
    const REACH: i32 = MAX_Q_ERROR as i32 + 1;
    let stripped = preamble.carrier.strip(baseband);
    let sums: Vec<_> = (-REACH..=REACH)
        .map(|step| {
            let delay = f64::from(step) / DELAY_STEPS as f64;
            let clock = Clock::nominal(preamble.clock.time_s(delay));
            (
                delay,
                despread(
                    &stripped,
                    &clock,
                    code(preamble.self_test),
                    PREAMBLE_CHIPS,
                    PREAMBLE_CHIPS,
                )[0],
            )
        })
        .collect();
    let best = |rail: usize| {
        let peak = sums
            .iter()
            .max_by(|a, b| a.1[rail].norm().total_cmp(&b.1[rail].norm()));
        peak.map_or((0.0, Complex64::ZERO), |(delay, sums)| (*delay, sums[rail]))
    };
    let ((i_delay, i), (q_delay, q)) = (best(0), best(1));
    let together = sums
        .iter()
        .map(|(_, [i, q])| i.norm() + q.norm())
        .fold(0.0, f64::max);
    if i.norm() + q.norm() > 1.1 * together
        && (q_delay - i_delay).abs() * DELAY_STEPS as f64 <= MAX_Q_ERROR as f64
    {
        preamble.clock.start_s = preamble.clock.time_s(i_delay);
        preamble.clock.q_delay += q_delay - i_delay;
        if (i * q.conj()).re < 0.0 {
            preamble.carrier.mirror();
        }
    }
}

/// The strongest preamble near the middle of a band, unless noise could have made it, and how
/// far its phase turns from a quarter chip early to a quarter chip late.
fn despread_preamble(baseband: &Baseband, candidate: &Candidate) -> Option<(Preamble, f64)> {
    let bin_hz = CHIP_RATE_HZ / (RUN_CHIPS * RUN_FFT_SIZE) as f64;
    let reach = (COARSE_ERROR_HZ / bin_hz) as i32;
    let clocks =
        [-0.25, 0.0, 0.25].map(|delay| Clock::nominal(candidate.start_s + delay / CHIP_RATE_HZ));
    let runs = clocks.map(|clock| {
        despread(
            baseband,
            &clock,
            code(candidate.self_test),
            PREAMBLE_CHIPS,
            RUN_CHIPS,
        )
    });
    let mut plan = Transform::forward(RUN_FFT_SIZE);
    let mut best: Option<(Preamble, f64)> = None;
    for mirrored in [false, true] {
        let spectra = runs.each_ref().map(|runs| {
            let mut bins: Vec<_> = runs
                .iter()
                .map(|[i, q]| narrow(if mirrored { i - q } else { i + q }))
                .collect();
            let total = energy(&bins);
            bins.resize(RUN_FFT_SIZE, ZERO);
            plan.run(&mut bins);
            (bins, total)
        });
        for (clock, (bins, total)) in clocks.into_iter().zip(&spectra) {
            for bin in -reach..=reach {
                let index = bin.rem_euclid(RUN_FFT_SIZE as i32) as usize;
                let strength = f64::from(bins[index].norm_sqr() / total);
                if strength > best.as_ref().map_or(PLAUSIBLE, |best| best.0.strength) {
                    let offset_hz = baseband.centre_hz + f64::from(bin) * bin_hz;
                    let mut carrier = Carrier::steady(clock.start_s + PREAMBLE_S / 2.0, offset_hz);
                    carrier.mirrored = mirrored;
                    let tilt = (spectra[2].0[index] * spectra[0].0[index].conj()).arg();
                    best = Some((
                        Preamble {
                            clock,
                            carrier,
                            self_test: candidate.self_test,
                            strength,
                        },
                        tilt.into(),
                    ));
                }
            }
        }
    }
    best
}

/// Follows a preamble to the end of its burst, if there is one.
pub fn demodulate(spectrogram: &Spectrogram, preamble: Preamble) -> Option<Demodulated> {
    let Preamble {
        mut clock,
        mut carrier,
        self_test,
        ..
    } = preamble;
    let (code, start_s) = (code(self_test), clock.start_s);
    let baseband = filtered(
        spectrogram,
        start_s - 2e-3..start_s + BURST_S + 4e-3,
        carrier.offset_hz,
    );
    let despread_symbols =
        |band: &Baseband, clock: &Clock| despread(band, clock, code, CHIPS, SYMBOL_CHIPS);

    for _ in 0..2 {
        let stripped = carrier.strip(&baseband);
        clock = find_clock(&stripped, clock, code);
        // Squaring takes the data off.
        let squares: Vec<_> = despread_symbols(&stripped, &clock)
            .iter()
            .map(square)
            .map(narrow)
            .collect();
        let first_s = clock.symbol_time_s(0) - carrier.epoch_s;
        let (offset_hz, drift) = strongest_chirp(&squares, first_s, SYMBOL_S, 2.0, FINE_ERROR_HZ);
        let sense = carrier.sense();
        carrier.offset_hz += sense * offset_hz;
        carrier.drift_hz_per_s += sense * drift;
        if drift.abs() < FAST_DRIFT_HZ_PER_S {
            break;
        }
    }

    let stripped = carrier.strip(&baseband);
    let symbols = despread_symbols(&stripped, &clock);
    // Despreading well off the true delay leaves noise alone.
    let off_peak = Clock {
        start_s: clock.start_s + 20.0 / CHIP_RATE_HZ,
        ..clock
    };
    let power = |symbols: &[Symbol]| mean(symbols.as_flattened().iter().map(Complex64::norm_sqr));
    let noise = despread_symbols(&stripped, &off_peak);
    let snr = power(&symbols) / power(&noise) - 1.0;
    // At a few wrong delays the code is like itself for thousands of chips, which lifts the mean.
    let usual = |symbols: &[Symbol]| {
        let powers = symbols
            .as_flattened()
            .iter()
            .map(|rail| rail.norm_sqr() as f32);
        f64::from(median(&powers.collect::<Vec<_>>()))
    };
    if snr.is_nan() || snr.min(usual(&symbols) / usual(&noise) - 1.0) < MIN_BIT_SNR {
        return None;
    }

    let phases = find_phases(&symbols, snr);
    let times_s: Vec<_> = (0..SYMBOLS)
        .map(|symbol| clock.symbol_time_s(symbol))
        .collect();
    carrier.follow(&times_s, &phases, 0);
    let turned = symbols.iter().zip(&phases).skip(PREAMBLE_SYMBOLS);
    // Odd bits are on I and even bits on Q (T.018 2.2.7).
    let levels: Vec<_> = turned
        .flat_map(|(symbol, phase)| symbol.map(|rail| rail * Complex64::cis(-phase)))
        .collect();
    let amplitude = mean(levels.iter().map(|level| level.re.abs()));
    let noise = mean(levels.iter().map(|level| level.im * level.im));
    // A one inverts the code (T.018 Table 2.4).
    let bits = levels
        .iter()
        .map(|level| SoftBit::new(-level.re, amplitude, noise))
        .collect();
    Some(Demodulated {
        clock,
        carrier,
        self_test,
        bits,
    })
}

fn square([i, q]: &Symbol) -> Complex64 {
    i * i + q * q
}

/// Despreads the first `chips` of a burst, `run` at a time.
fn despread(
    baseband: &Baseband,
    clock: &Clock,
    code: &Code,
    chips: usize,
    run: usize,
) -> Vec<Symbol> {
    let rail = |rail: usize, first: usize| {
        let middle = 0.5 + clock.q_delay * rail as f64;
        let products = (first..first + run)
            .map(|chip| baseband.at(clock.time_s(chip as f64 + middle)) * code[rail][chip]);
        widen(products.sum())
    };
    (0..chips)
        .into_par_iter()
        .step_by(run)
        .with_min_len(PREAMBLE_CHIPS.div_ceil(run))
        .map(|first| [rail(0, first), rail(1, first) * -Complex64::I])
        .collect()
}

/// The start and chip rate that gather the most energy from the symbols.
fn find_clock(stripped: &Baseband, mut clock: Clock, code: &Code) -> Clock {
    for _ in 0..MAX_RATE_SEARCHES {
        let rough = clock;
        clock = best_clock_near(stripped, rough, code);
        if (clock.rate_hz - rough.rate_hz).abs() < RATE_ERROR_HZ - 1.0 {
            break;
        }
    }
    clock
}

fn best_clock_near(stripped: &Baseband, rough: Clock, code: &Code) -> Clock {
    let step_s = 1.0 / (rough.rate_hz * DELAY_STEPS as f64);
    let first_s = rough.time_s(0.5) - (MAX_DELAY + MAX_Q_ERROR) as f64 * step_s;
    let firsts = [0.0, rough.q_delay]
        .map(|delay| (MAX_Q_ERROR as f64 + delay * DELAY_STEPS as f64).round() as usize);
    let samples: Vec<_> = (0..CHIPS * DELAY_STEPS + 2 * (MAX_DELAY + MAX_Q_ERROR))
        .into_par_iter()
        .with_min_len(CHIPS / 4)
        .map(|n| stripped.at(first_s + n as f64 * step_s))
        .collect();
    let energies_at_each_delay = |symbol: usize| {
        let mut energies = [0.0; 2 * MAX_DELAY];
        for (rail, chips) in code.iter().enumerate() {
            let mut sums = [ZERO; 2 * MAX_DELAY];
            for (chip, level) in chips
                .iter()
                .enumerate()
                .skip(symbol * SYMBOL_CHIPS)
                .take(SYMBOL_CHIPS)
            {
                let delayed = &samples[chip * DELAY_STEPS + firsts[rail]..][..2 * MAX_DELAY];
                sums.iter_mut()
                    .zip(delayed)
                    .for_each(|(sum, sample)| *sum += sample * level);
            }
            energies
                .iter_mut()
                .zip(sums)
                .for_each(|(energy, sum)| *energy += sum.norm_sqr());
        }
        energies
    };
    let energies: Vec<_> = (0..SYMBOLS)
        .into_par_iter()
        .map(energies_at_each_delay)
        .collect();

    // A line of delays is given by its value in the middle of the preamble, and its slope.
    let gathered = |&(delay, slip_hz): &(f64, f64)| -> f32 {
        let at = |(symbol, energies): (usize, &[f32; 2 * MAX_DELAY])| {
            let elapsed_s = (symbol as f64 + 0.5) * SYMBOL_S - PREAMBLE_S / 2.0;
            let position = MAX_DELAY as f64 + (delay + slip_hz * elapsed_s) * DELAY_STEPS as f64;
            let index = position as usize;
            let weights = cubic_weights((position - index as f64) as f32);
            weights
                .iter()
                .zip(&energies[index - 1..])
                .map(|(a, b)| a * b)
                .sum::<f32>()
        };
        energies.iter().enumerate().map(at).sum()
    };
    let best_near = |(delay, slip_hz): (f64, f64), step: f64, delays: i32, slips: i32| {
        let lines = (-delays..=delays).flat_map(|a| {
            (-slips..=slips)
                .map(move |b| (delay + f64::from(a) * step, slip_hz + f64::from(b) * step))
        });
        let scored = lines.map(|line| (gathered(&line), line));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((delay, slip_hz), |best| best.1)
    };
    let coarse = best_near((0.0, 0.0), 0.2, 3, (RATE_ERROR_HZ / 0.2) as i32);
    let (delay, slip_hz) = best_near(coarse, 0.025, 6, 10);
    Clock {
        start_s: rough.time_s(delay - slip_hz * PREAMBLE_S / 2.0),
        rate_hz: rough.rate_hz - slip_hz,
        ..rough
    }
}

/// The carrier's phase at each symbol, averaged over as few symbols as the noise allows.
fn find_phases(symbols: &[Symbol], snr: f64) -> Vec<f64> {
    let reach = (50.0 / snr).clamp(2.0, 25.0) as usize;
    let mut doubled = 0.0;
    let mut phases: Vec<_> = (0..SYMBOLS)
        .map(|symbol| {
            let near = &symbols[symbol.saturating_sub(reach)..(symbol + reach + 1).min(SYMBOLS)];
            let turn = near.iter().map(square).sum::<Complex64>().arg() - doubled;
            doubled += turn - TAU * (turn / TAU).round();
            doubled / 2.0
        })
        .collect();
    // Squaring lost the sign. The preamble's bits are zeros (T.018 2.2.4), which tells it.
    let preamble = symbols.iter().zip(&phases).take(PREAMBLE_SYMBOLS);
    if preamble
        .map(|([i, q], phase)| ((i + q) * Complex64::cis(-phase)).re)
        .sum::<f64>()
        < 0.0
    {
        phases.iter_mut().for_each(|phase| *phase += PI);
    }
    phases
}

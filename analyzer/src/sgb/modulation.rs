//! Chip timing, balance and error (T.018 2.3.1.2 and 2.3.3).

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::model::Model;
use super::pulse::Pulse;
use super::standard::{BURST_S, CHIP_RATE_HZ, PREAMBLE_SYMBOLS, SYMBOL_CHIPS, SYMBOL_S, SYMBOLS};
use super::tracking::Errors;
use crate::dsp::{Baseband, Carrier, Fit, Spectrogram, Tuning, mean, widen};
use crate::estimate::Estimate;

/// A density of noise is known to this factor. It is the median over 50 kHz of 35 ms or more of
/// silence, whose standard deviation is 2 % or less.
pub const NOISE_ALLOWANCE: f64 = 1.1;
/// Chips that are off the model's shape by a share m, and alias about a frequency F, seem early or
/// late by up to this times m times the chip rate over F. It bounds what filtered chips gave.
const ALIAS_DELAY: f64 = 0.75;
/// An error of at most 1 tilts a fitted line by at most this much over its length: a step from -1
/// to 1 in the middle does so.
const WORST_SLOPE: f64 = 3.0;
/// Likewise it bends a fitted parabola by at most the square of this, over the length squared, if
/// it is a sine: 20, at one cycle in the length.
const WORST_BEND: f64 = 4.5;

/// The chip clock over some stretch.
pub struct Pace {
    pub rate_hz: Estimate,
    pub variation_hz_per_s: Estimate,
}

pub struct Timing {
    pub whole: Pace,
    pub preamble: Pace,
    pub iq_offset_chips: Estimate,
}

/// Chip rate, its variation and the I/Q offset.
///
/// `misfit` is the model's RMS error, as a share, on samples at `rate_hz`. `recorded_hz` is the
/// rate of the recording.
pub fn timing(
    model: &Model,
    errors: &Errors,
    misfit: f64,
    rate_hz: f64,
    recorded_hz: f64,
) -> Timing {
    /// A faster beat than this averages out even in the preamble.
    const BEAT_HZ: f64 = 30.0;
    // A pulse with corners aliases. Where the chips are not quite of its shape, they then seem
    // early or late by where the samples fall on them.
    let fold = model
        .clock
        .folds_in_step(rate_hz, BEAT_HZ)
        .next()
        .filter(|_| model.pulse() != Pulse::Rrc);
    let (bias_chips, beat) = fold.map_or((0.0, 0.0), |(fold_hz, beat_hz)| {
        (ALIAS_DELAY * misfit * CHIP_RATE_HZ / fold_hz, TAU * beat_hz)
    });
    let leads = errors.clock_leads();
    let scatter = mean(leads.windows(2).map(|pair| (pair[1] - pair[0]).powi(2))) / 2.0;
    let over = |symbols: usize| {
        let (duration_s, clock) = (symbols as f64 * SYMBOL_S, model.clock);
        let from_middle_s: Vec<_> = (0..symbols)
            .map(|n| (n as f64 + 0.5) * SYMBOL_S - duration_s / 2.0)
            .collect();
        let fit = Fit::polynomial(&from_middle_s, &leads[..symbols], 2);
        let rate_hz = fit
            .estimate_in(1, scatter)
            .plus(clock.rate_hz + clock.change_hz_per_s * duration_s / 2.0);
        let variation = fit
            .estimate_in(2, scatter)
            .times(2.0)
            .plus(clock.change_hz_per_s);
        Pace {
            rate_hz: rate_hz.widened(bias_chips * beat.min(WORST_SLOPE / duration_s)),
            variation_hz_per_s: variation
                .widened(bias_chips * beat.min(WORST_BEND / duration_s).powi(2)),
        }
    };
    // An edge with no slope may be anywhere between two samples.
    let hidden_chips = if model.pulse() == Pulse::Rectangular {
        CHIP_RATE_HZ / recorded_hz
    } else {
        2.0 * bias_chips
    };
    Timing {
        whole: over(SYMBOLS),
        preamble: over(PREAMBLE_SYMBOLS),
        iq_offset_chips: Fit::average(&errors.q_lags())
            .plus(model.clock.q_delay)
            .widened(hidden_chips),
    }
}

/// How far the weaker rail's amplitude is below the stronger's.
pub fn imbalance_percent(model: &Model, errors: &Errors) -> Estimate {
    let differences: Vec<_> = errors.symbols.iter().map(|[i, q]| i.re - q.re).collect();
    let log_ratio =
        Fit::average(&differences).plus(f64::from(model.gains[0] / model.gains[1]).abs().ln());
    log_ratio
        .magnitude()
        .map(|log_ratio| 100.0 * (1.0 - (-log_ratio).exp()))
}

/// The RMS error of the despread symbols, each rail against its own mean amplitude, less what the
/// recording adds.
///
/// `quiet` is the variance that the noise in the silences would add, and `receivers` the most that
/// the receiver's faults would. The upper bound takes off only `quiet`, since noise that comes and
/// goes with the burst is the transmitter's own. The lower bound takes off all that may not be.
pub fn evm_percent(
    errors: &Errors,
    quiet: Option<f64>,
    is_clear: bool,
    receivers: f64,
) -> Estimate {
    /// Following the carrier leaves this share of the noise: a quarter of it is common phase, and a
    /// parabola through n points takes up 9/4n of that.
    const LEFT: f64 = 1.0 - 0.25 * 2.25 / PREAMBLE_SYMBOLS as f64;
    /// The fitted gains, clock and carrier take up no more than this share of the error itself.
    const FIT_SHARE: f64 = 0.015;
    /// The silences are surely quieter than the burst below this ratio. The burst's noise comes
    /// from 1,200 differences, and so is good to 15 %; the silences' is good to 10 %.
    const SURELY_QUIETER: f64 = 0.7;
    /// The variance of a noise power from n values is this times its square over n: 1 for complex
    /// values, and a half more for the estimate that is taken off.
    const NOISE_SCATTER: f64 = 1.5;
    let seen = mean(
        errors
            .symbols
            .as_flattened()
            .iter()
            .map(Complex64::norm_sqr),
    );
    let less = |noise: f64| {
        let noise = LEFT * noise;
        let own = (seen - noise).max(0.0);
        // The second term is the noise beating with the burst's own error.
        let variance = (NOISE_SCATTER * noise * noise + 2.0 * noise * own) / (2 * SYMBOLS) as f64;
        Estimate::normal(own, variance.sqrt())
    };
    let surely = quiet.map_or(0.0, |quiet| quiet.min(errors.noise));
    let possibly = match quiet {
        Some(quiet) if is_clear && quiet < SURELY_QUIETER * errors.noise => NOISE_ALLOWANCE * quiet,
        _ => errors.noise,
    };
    let variance = Estimate {
        low: less(possibly).low - receivers,
        ..less(surely)
    };
    variance
        .map(|variance| 100.0 * variance.max(0.0).sqrt())
        .widened_by_share(FIT_SHARE)
}

/// The most that a mirror image of this amplitude adds to the variance of a symbol.
///
/// It has the burst's own codes, and turns at twice the carrier's offset from the centre. So it
/// despreads in full until it turns within a symbol, and then still leaks as any signal does.
pub fn image_variance(amplitude: f64, offset_hz: f64) -> f64 {
    let kept = (TAU * offset_hz * SYMBOL_S).abs().recip().min(1.0);
    amplitude.powi(2) * (kept * kept + 2.0 / SYMBOL_CHIPS as f64)
}

/// The RMS error of the samples against the fitted ideal waveform, unless noise is most of it.
pub fn waveform_error_percent(
    spectrogram: &Spectrogram,
    tuning: &Tuning,
    model: &Model,
    carrier: &Carrier,
    noise: f64,
) -> Option<f64> {
    /// The ends are left out, for the power ramps.
    const RAMP_S: f64 = 2e-3;
    const PIECES: usize = 5;
    // Filtering would round the corners of a half-sine, so this takes all the band there is.
    let rate_hz = spectrogram.whole_rate_hz();
    let stride = (rate_hz / 100e3) as usize | 1;
    let (first_s, piece_s) = (
        model.span().start + RAMP_S,
        (BURST_S - 2.0 * RAMP_S) / PIECES as f64,
    );
    let (mut count, mut error, mut energy) = (0.0, 0.0, 0.0);
    let (mut gain, mut dc) = (Complex64::ZERO, Complex64::ZERO);
    for from_s in (0..PIECES).map(|piece| first_s + piece as f64 * piece_s) {
        let span = from_s..from_s + piece_s;
        let wide = Tuning {
            span: span.clone(),
            rate_hz,
            ..tuning.clone()
        };
        let stripped = carrier.strip(&Baseband::new(spectrogram, &wide));
        for index in stripped.indices(span).step_by(stride) {
            let time_s = stripped.time_s(index);
            let ideal = widen(model.sample(time_s));
            let difference = widen(stripped.samples[index]) - ideal;
            count += 1.0;
            error += difference.norm_sqr();
            energy += ideal.norm_sqr();
            gain += difference * ideal.conj();
            dc += difference * carrier.stripped_constant(time_s).conj();
        }
    }
    // In this wider band the best gain and DC offset differ a little.
    let error = (error - gain.norm_sqr() / energy - dc.norm_sqr() / count) / count;
    let own = error - noise * rate_hz;
    (own > error / 2.0).then(|| 100.0 * (own * count / energy).sqrt())
}

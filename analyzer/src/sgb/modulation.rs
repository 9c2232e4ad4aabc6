//! Chip timing, balance and error (T.018 2.3.1.2 and 2.3.3).

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::model::Model;
use super::pulse::Pulse;
use super::rows;
use super::standard::{BURST_S, CHIP_RATE_HZ, PREAMBLE_SYMBOLS, SYMBOL_S, SYMBOLS};
use super::tracking::Errors;
use crate::dsp::{Baseband, Carrier, Fit, Spectrogram, Tuning, mean, widen};
use crate::estimate::Estimate;
use crate::measurement::Measurement;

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
) -> [Measurement; 5] {
    /// A faster beat than this averages out even in the preamble.
    const BEAT_HZ: f64 = 30.0;
    // A pulse with corners aliases. Where the chips are not quite of its shape, they then seem
    // early or late by where the samples fall on them; the factor bounds what filtered chips gave.
    let fold = model
        .clock
        .folds_in_step(rate_hz, BEAT_HZ)
        .next()
        .filter(|_| model.pulse() != Pulse::Rrc);
    let (bias_chips, beat) = fold.map_or((0.0, 0.0), |(fold_hz, beat_hz)| {
        (0.75 * misfit * CHIP_RATE_HZ / fold_hz, TAU * beat_hz)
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
        (
            Ok(rate_hz.widened(bias_chips * beat.min(3.0 / duration_s))),
            Ok(variation.widened(bias_chips * beat.min(4.5 / duration_s).powi(2))),
        )
    };
    let (whole, preamble) = (over(SYMBOLS), over(PREAMBLE_SYMBOLS));
    // An edge with no slope may be anywhere between two samples.
    let hidden_chips = if model.pulse() == Pulse::Rectangular {
        CHIP_RATE_HZ / recorded_hz
    } else {
        2.0 * bias_chips
    };
    let offset = average(&errors.q_lags())
        .plus(model.clock.q_delay)
        .widened(hidden_chips);
    [
        rows::CHIP_RATE.judge(whole.0),
        rows::VARIATION.judge(whole.1),
        rows::PREAMBLE_RATE.judge(preamble.0),
        rows::PREAMBLE_VARIATION.judge(preamble.1),
        rows::IQ_OFFSET.judge(Ok(offset)),
    ]
}

fn average(values: &[f64]) -> Estimate {
    Fit::new(&[vec![1.0; values.len()]], values).estimate(0)
}

/// How far the weaker rail's amplitude is below the stronger's.
pub fn imbalance_percent(model: &Model, errors: &Errors) -> Estimate {
    let differences: Vec<_> = errors.symbols.iter().map(|[i, q]| i.re - q.re).collect();
    let log_ratio =
        average(&differences).plus(f64::from(model.gains[0] / model.gains[1]).abs().ln());
    log_ratio
        .magnitude()
        .map(|log_ratio| 100.0 * (1.0 - (-log_ratio).exp()))
}

/// The RMS error of the despread symbols, each rail against its own mean amplitude, less what the
/// recording's noise adds. `quiet` is the variance that the noise of the silences would add.
pub fn evm_percent(errors: &Errors, quiet: Option<f64>) -> Estimate {
    /// Following the carrier takes up this share of the noise: a quarter of it is common phase,
    /// and a parabola through n points keeps 9/4n of that.
    const ABSORBED: f64 = 0.25 * 2.25 / PREAMBLE_SYMBOLS as f64;
    let seen = mean(
        errors
            .symbols
            .as_flattened()
            .iter()
            .map(Complex64::norm_sqr),
    );
    // Noise that comes and goes with the burst is the transmitter's own.
    let noise = quiet
        .filter(|&quiet| quiet < 0.7 * errors.noise)
        .unwrap_or(errors.noise);
    let noise = noise * (1.0 - ABSORBED);
    let own = (seen - noise).max(0.0);
    let sigma = ((1.5 * noise * noise + 2.0 * noise * own) / (2 * SYMBOLS) as f64).sqrt();
    Estimate::normal(own, sigma).map(|variance| 100.0 * variance.max(0.0).sqrt())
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

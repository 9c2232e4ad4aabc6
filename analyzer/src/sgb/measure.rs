//! The measurements of T.018 2.2.2, 2.3 and 2.4.1.

use num_complex::{Complex32, Complex64};
use sar406_beacon::Generation;

use super::demodulate::Demodulated;
use super::model::Model;
use super::pulse::Pulse;
use super::tracking::{Errors, symbol_times_s, track};
use super::{
    BURST_S, CARRIER_HZ, CHIP_RATE_HZ, PREAMBLE_S, PREAMBLE_SYMBOLS, SYMBOL_S, SYMBOLS, charts,
};
use crate::burst::{Burst, Reception};
use crate::decoding::Decoding;
use crate::dsp::{
    Baseband, Carrier, Fit, Span, Spectrogram, Spectrum, Tuning, ZERO, mean, median, widen,
};
use crate::emissions::{Emissions, Mask, silences};
use crate::envelope::{Envelope, MARGIN_S, duration_ms};
use crate::estimate::{COVERAGE, Estimate, RATE_TOO_LOW, Reading, TOO_NOISY};
use crate::measurement::{Limit, Measurement, Requirement};

const RATE_LIMIT: Limit = Limit::between(38_399.4, 38_400.6);
const VARIATION_LIMIT: Limit = Limit::between(-0.6, 0.6);

#[rustfmt::skip]
mod rows {
    use super::{Limit, RATE_LIMIT, Requirement as Row, VARIATION_LIMIT};

    pub const DURATION: Row = Row::new(("duration_ms", "Duration"), ("ms", 3), Limit::between(999.0, 1001.0), "T.018 2.2.2").in_clear_air();
    pub const POWER_RISE: Row = Row::new(("power_rise_ms", "Power rise"), ("ms", 3), Limit::at_most(0.5), "T.018 2.4.1").in_clear_air();
    pub const POWER_FALL: Row = Row::new(("power_fall_ms", "Power fall"), ("ms", 3), Limit::at_most(0.5), "T.018 2.4.1").in_clear_air();
    pub const CHIP_RATE: Row = Row::new(("chip_rate_hz", "Chip rate"), ("Hz", 3), RATE_LIMIT, "T.018 2.3.1.2");
    pub const VARIATION: Row = Row::new(("chip_rate_variation_hz_per_s", "Chip rate variation"), ("Hz/s", 3), VARIATION_LIMIT, "T.018 2.3.1.2");
    pub const PREAMBLE_RATE: Row = Row::new(("preamble_chip_rate_hz", "Preamble chip rate"), ("Hz", 3), RATE_LIMIT, "T.018 2.3.1.2");
    pub const PREAMBLE_VARIATION: Row = Row::new(("preamble_chip_rate_variation_hz_per_s", "Preamble rate variation"), ("Hz/s", 3), VARIATION_LIMIT, "T.018 2.3.1.2");
    pub const CARRIER_OFFSET: Row = Row::new(("carrier_offset_hz", "Carrier offset"), ("Hz", 2), Limit::between(-1200.0, 1200.0), "T.018 2.3.1.1 a");
    pub const STABILITY: Row = Row::new(("short_term_stability_ppb", "Short-term stability"), ("ppb", 2), Limit::at_most(7.4), "T.018 2.3.1.1 b");
    pub const IQ_OFFSET: Row = Row::new(("iq_offset_chips", "I/Q offset"), ("chips", 4), Limit::between(0.49, 0.51), "T.018 2.3.3");
    pub const IQ_IMBALANCE: Row = Row::new(("iq_imbalance_percent", "I/Q imbalance"), ("%", 2), Limit::at_most(15.0), "T.018 2.3.3");
    pub const EVM: Row = Row::new(("evm_percent", "EVM"), ("%", 3), Limit::at_most(2.5), "T.018 2.3.3").in_clear_air();
    pub const MASK_MARGIN: Row = Row::new(("mask_margin_db", "Mask margin"), ("dB", 2), Limit::at_least(0.0), "T.018 2.3.2").in_clear_air();
    pub const OUT_OF_BAND: Row = Row::new(("out_of_band_percent", "Out-of-band power"), ("%", 3), Limit::at_most(1.0), "T.018 2.3.2").in_clear_air();
}

/// T.018 Figure 2-5. In a recording that reaches less far, aliases disturb the spectrum by more
/// than a half-sine burst has to spare.
const MASK: Mask = Mask {
    corners: &[
        (0.0, -20.0),
        (40e3, -20.0),
        (40e3, -35.0),
        (50e3, -40.0),
        (150e3, -40.0),
    ],
    needed_hz: 100e3,
};
/// Half the width of the band, 406.0 to 406.1 MHz.
const BAND_HZ: f64 = 50e3;
/// Out-of-band power is counted this far from the carrier.
const OUT_OF_BAND_HZ: f64 = 1e6;
/// Noise is measured this far on either side of the carrier.
const NOISE_HZ: f64 = 25e3;

/// A recording up to this rate is measured on its own samples; a faster one is resampled...
const OWN_RATE_HZ: f64 = 500e3;
/// ...to at least this.
const RESAMPLED_RATE_HZ: f64 = 380e3;
/// A bin of the burst's spectrum is another signal's if it is this many times its neighbours.
const LINE_RATIO: f32 = 5.0;
const LINE_NEIGHBOURS: usize = 64;

pub fn measure(
    spectrogram: &Spectrogram,
    demodulated: Demodulated,
    nominal_hz: Option<f64>,
) -> Option<Burst> {
    let Demodulated {
        clock,
        mut carrier,
        self_test,
        bits,
    } = demodulated;
    let mut model = Model::new(clock, self_test, &bits);
    let recorded = 0.0..spectrogram.duration_s();
    let tuning = Tuning {
        span: model.span().start - MARGIN_S..model.span().end + MARGIN_S,
        centre_hz: carrier.offset_hz,
        rate_hz: measuring_rate_hz(spectrogram),
        dc: dc_offset(spectrogram, model.span()),
    };
    let baseband = Baseband::new(spectrogram, &tuning);
    let cleared = without_lines(spectrogram, &tuning, model.span());
    let errors = track(
        cleared.as_ref().unwrap_or(&baseband),
        &mut model,
        &mut carrier,
    );
    let span = model.span();
    let course = carrier.course(&symbol_times_s(&model), &errors.phases(), PREAMBLE_S);
    let stripped = carrier.strip(&baseband);
    let ideal: Vec<_> = (0..stripped.samples.len())
        .map(|n| model.sample(stripped.time_s(n)))
        .collect();
    let residue = Residue::new(&stripped, &ideal, &span)?;
    if !errors.power.is_normal() {
        return None;
    }

    let centred = Carrier::steady(carrier.epoch_s, course.mean_hz.value).strip(&baseband);
    let reach_hz = spectrogram.reach_hz(course.mean_hz.value);
    let emissions = Emissions::new(&centred, &span, &recorded, reach_hz)?;
    let background = emissions.background_noise(NOISE_HZ);
    // What the model misses is still the burst's power, if the silence shows that it is not noise.
    let unmodelled = background
        .filter(|_| cleared.is_none() && residue.power < 0.3 * errors.power)
        .map_or(0.0, |noise| {
            (residue.power - noise * stripped.rate_hz).max(0.0)
        });
    let power = errors.power + unmodelled;

    // Dividing by the model's own power takes out the ripple that RRC chips have.
    let inside = stripped.indices(span.start + 2.0 / CHIP_RATE_HZ..span.end - 2.0 / CHIP_RATE_HZ);
    let expected = |n: usize| match inside.contains(&n) {
        true => ideal[n].norm_sqr().max(0.1 * errors.power as f32),
        false => errors.power as f32,
    };
    let envelope = Envelope::new(&stripped, recorded, expected);
    let noise_level = residue.density * stripped.rate_hz / power;
    let (start, end) = (
        envelope.start(span.start, noise_level),
        envelope.end(span.end, noise_level),
    );

    let offset_hz = course.mean_hz.plus(-nominal_hz.unwrap_or(0.0));
    let mut carrier_offset = rows::CARRIER_OFFSET.judge(Ok(offset_hz));
    if nominal_hz.is_none() {
        carrier_offset.withhold("the recording's centre frequency is not known");
    }
    let quiet = background
        .filter(|_| cleared.is_none())
        .map(|noise| 2.0 * noise / (power * SYMBOL_S));
    let misfit = (residue.power / power).sqrt();
    let mut measurements = vec![
        rows::DURATION.judge(duration_ms(&start, &end)),
        rows::POWER_RISE.judge(start.transition_ms()),
        rows::POWER_FALL.judge(end.transition_ms()),
    ];
    measurements.extend(timing(&model, &errors, misfit, spectrogram.rate_hz()));
    measurements.extend([
        carrier_offset,
        rows::STABILITY.judge(Ok(course.change_hz.times(1e9 / CARRIER_HZ))),
        rows::IQ_IMBALANCE.judge(Ok(imbalance_percent(&model, &errors))),
        rows::EVM.judge(Ok(evm_percent(&errors, quiet))),
        rows::MASK_MARGIN.judge(emissions.margin_db(&MASK, power, residue.density)),
        rows::OUT_OF_BAND.judge(out_of_band_percent(
            spectrogram,
            &tuning,
            &span,
            power,
            residue.density,
        )),
    ]);

    let mut charts = vec![emissions.chart(&MASK, power)];
    charts.extend(charts::modulation(&stripped, &model, &errors));
    charts.extend(envelope.charts(span.clone(), &start, &end));
    let reception = Reception {
        generation: Generation::Sgb,
        span,
        course,
        power,
        noise: residue.density,
        background,
        mirrored: carrier.mirrored,
        self_test,
        decoding: Decoding::new(Generation::Sgb, &bits, self_test),
    };
    let mut burst = Burst::new(reception, measurements, charts);
    burst.pulse = Some(model.pulse());
    // With no silence to go by, noise and the waveform's error are told apart by their level only.
    let noise = background.unwrap_or(if misfit < 0.03 { 0.0 } else { residue.density });
    if model.pulse() != Pulse::Rectangular
        && cleared.is_none()
        && noise * stripped.rate_hz < residue.power / 2.0
    {
        burst.waveform_error_percent =
            waveform_error_percent(spectrogram, &tuning, &model, &carrier, noise);
    }
    Some(burst)
}

/// The samples less the model.
struct Residue {
    power: f64,
    /// Near the carrier, lines apart.
    density: f64,
}

impl Residue {
    fn new(stripped: &Baseband, ideal: &[Complex32], span: &Span) -> Option<Self> {
        let mut residue = stripped.clone();
        residue
            .samples
            .iter_mut()
            .zip(ideal)
            .for_each(|(sample, ideal)| *sample -= ideal);
        let samples = &residue.samples[residue.indices(span.clone())];
        Some(Self {
            power: mean(samples.iter().map(|sample| f64::from(sample.norm_sqr()))),
            density: Spectrum::welch(&residue, span.clone(), 200.0)?.floor(NOISE_HZ),
        })
    }
}

fn measuring_rate_hz(spectrogram: &Spectrogram) -> f64 {
    if spectrogram.rate_hz() <= OWN_RATE_HZ {
        return spectrogram.rate_hz();
    }
    // Near a multiple of the chip rate, the model's aliases would beat slowly and bend the clock.
    let rate_hz = Baseband::rate_for(spectrogram, RESAMPLED_RATE_HZ);
    let samples_per_chip = rate_hz / CHIP_RATE_HZ;
    if (samples_per_chip - samples_per_chip.round()).abs() < 0.01 {
        1.01 * rate_hz
    } else {
        rate_hz
    }
}

/// The mean of the samples, if it is more than chance would give the burst and the noise.
fn dc_offset(spectrogram: &Spectrogram, span: Span) -> Complex32 {
    let dc = spectrogram.mean(span.clone()).unwrap_or(ZERO);
    let density = spectrogram
        .spectrum(span, 0.0, 2e3, dc)
        .map_or(0.0, |spectrum| spectrum.floor(2e3));
    if f64::from(dc.norm_sqr()) > 12.0 * density / BURST_S {
        dc
    } else {
        ZERO
    }
}

/// The band with narrow signals cut out of it, if it has any.
fn without_lines(spectrogram: &Spectrogram, tuning: &Tuning, span: Span) -> Option<Baseband> {
    let spectrum = spectrogram.spectrum(span, tuning.centre_hz, tuning.rate_hz / 2.0, tuning.dc)?;
    // A line far out in the skirts does no harm unless it stands well above the middle too.
    let harmful = spectrum.floor(NOISE_HZ) as f32;
    let is_line: Vec<bool> = (spectrum.density.chunks(LINE_NEIGHBOURS))
        .flat_map(|neighbours| {
            let ceiling = LINE_RATIO * median(neighbours).max(harmful);
            neighbours.iter().map(move |&density| density > ceiling)
        })
        .collect();
    let response = |offset_hz: f64| {
        let bin = ((offset_hz - spectrum.first_hz) / spectrum.step_hz).round() as usize;
        let near = is_line.iter().skip(bin.saturating_sub(1)).take(3);
        if near.copied().any(|is_line| is_line) {
            0.0
        } else {
            1.0
        }
    };
    is_line
        .contains(&true)
        .then(|| Baseband::filtered(spectrogram, tuning, &response, &|_| {}))
}

/// Chip rate, its variation and the I/Q offset. `misfit` is the model's RMS error, as a share.
fn timing(model: &Model, errors: &Errors, misfit: f64, rate_hz: f64) -> [Measurement; 5] {
    // Chips of a shape that the model lacks seem early or late by where the samples fall on them.
    let chips_per_sample = CHIP_RATE_HZ / rate_hz;
    let bias_chips = 0.5 * misfit.min(0.2) * chips_per_sample.powi(2);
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
            Ok(rate_hz.widened(2.0 * bias_chips / duration_s)),
            Ok(variation.widened(16.0 * bias_chips / duration_s.powi(2))),
        )
    };
    let (whole, preamble) = (over(SYMBOLS), over(PREAMBLE_SYMBOLS));
    // An edge with no slope may be anywhere between two samples.
    let hidden_chips = if model.pulse() == Pulse::Rectangular {
        chips_per_sample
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
fn imbalance_percent(model: &Model, errors: &Errors) -> Estimate {
    let differences: Vec<_> = errors.symbols.iter().map(|[i, q]| i.re - q.re).collect();
    let log_ratio =
        average(&differences).plus(f64::from(model.gains[0] / model.gains[1]).abs().ln());
    log_ratio
        .magnitude()
        .map(|log_ratio| 100.0 * (1.0 - (-log_ratio).exp()))
}

/// The RMS error of the despread symbols, each rail against its own mean amplitude, less what the
/// recording's noise adds. `quiet` is the variance that the noise of the silences would add.
fn evm_percent(errors: &Errors, quiet: Option<f64>) -> Estimate {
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
    // Following the carrier has absorbed this share of it.
    let noise = noise * (1.0 - 0.25 * 2.25 / PREAMBLE_SYMBOLS as f64);
    let own = (seen - noise).max(0.0);
    let sigma = ((1.5 * noise * noise + 2.0 * noise * own) / (2 * SYMBOLS) as f64).sqrt();
    Estimate::normal(own, sigma).map(|variance| 100.0 * variance.max(0.0).sqrt())
}

/// The share of the power that is outside the band, taking the carrier as its middle.
fn out_of_band_percent(
    spectrogram: &Spectrogram,
    tuning: &Tuning,
    span: &Span,
    power: f64,
    noise: f64,
) -> Reading {
    if spectrogram.reach_hz(tuning.centre_hz) < MASK.needed_hz {
        return Err(RATE_TOO_LOW);
    }
    let reach_hz = OUT_OF_BAND_HZ.min(spectrogram.rate_hz() / 2.0);
    let width_hz = 2.0 * (reach_hz - BAND_HZ);
    // Inside the band, and outside it with the uncertainty that it would have as noise.
    let powers = |span: Span| {
        let spectrum = spectrogram.spectrum(span, tuning.centre_hz, reach_hz, tuning.dc)?;
        let inside = spectrum.power(BAND_HZ);
        let outside = spectrum.power(reach_hz) - inside;
        let spread = COVERAGE * (2.0 / (width_hz * spectrum.duration_s)).sqrt();
        Some((inside, outside, spread))
    };
    let (inside, outside, _) = powers(span.clone()).ok_or(TOO_NOISY)?;
    let silences: Vec<_> = silences(span, &(0.0..spectrogram.duration_s()))
        .into_iter()
        .filter_map(powers)
        .collect();
    let levels = |scale: f64| {
        silences
            .iter()
            .map(move |&(_, outside, spread)| outside * (1.0 + scale * spread))
    };
    let background = Estimate {
        value: mean(levels(0.0)),
        low: levels(-1.0).reduce(f64::min).unwrap_or(0.0),
        high: levels(1.0)
            .reduce(f64::max)
            .unwrap_or(1.2 * noise * width_hz),
    };
    let inside =
        (inside - mean(silences.iter().map(|silence| silence.0))).clamp(0.8 * power, power);
    // Noise also beats with the burst's own skirts, which are about as wide as the band.
    let own = (outside - background.value).max(0.0);
    let beat = (2.0 * own * background.value / (width_hz * BURST_S)).sqrt();
    let percent = Estimate::normal(outside, beat)
        .less(background)
        .map(|outside| 100.0 * outside.max(0.0) / (inside + outside.max(0.0)));
    if percent.low < 1.0 && percent.high > 3.0 {
        Err(TOO_NOISY)
    } else {
        Ok(percent)
    }
}

/// The RMS error of the samples against the fitted ideal waveform, unless noise is most of it.
fn waveform_error_percent(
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

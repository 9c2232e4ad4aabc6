//! The measurements of T.018 2.2.2, 2.3 and 2.4.1.

use sar406_beacon::Generation;

use super::band::{NOISE_HZ, Residue, dc_offset, measuring_rate_hz, without_lines};
use super::demodulate::Demodulated;
use super::model::Model;
use super::modulation::{evm_percent, imbalance_percent, timing, waveform_error_percent};
use super::pulse::Pulse;
use super::spectrum::{MASK, allow_for_aliases, out_of_band_percent};
use super::standard::{CHIP_RATE_HZ, PREAMBLE_S, SYMBOL_S};
use super::tracking::{symbol_times_s, track};
use super::{charts, rows};
use crate::burst::{Burst, Reception};
use crate::decoding::Decoding;
use crate::dsp::{Baseband, Carrier, Spectrogram, Tuning};
use crate::emissions::Emissions;
use crate::envelope::{Envelope, MARGIN_S, duration_ms};
use crate::options::{CARRIER_HZ, Options};

/// Past this the model is not the burst, as when samples were dropped, and nothing rests on it.
const LOST_EVM_PERCENT: f64 = 30.0;
/// A model that leaves more than this share of the power may have left only noise.
const MAX_UNMODELLED: f64 = 0.3;
/// With no silence to go by, an error under this share of the power is taken for the waveform's.
const SMALL_RESIDUE: f64 = 1e-3;
/// The noise in the burst may be this many times what was measured of it.
const NOISE_ALLOWANCE: f64 = 1.1;

pub fn measure(
    spectrogram: &Spectrogram,
    demodulated: Demodulated,
    options: &Options,
) -> Option<Burst> {
    let nominal_hz = options.nominal_hz();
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
    let is_clear = cleared.is_none() && emissions.background_lines(reach_hz) < residue.power / 10.0;
    // What is left beyond the noise is the burst's own departure from the model.
    let beyond_noise =
        residue.power - NOISE_ALLOWANCE * background.unwrap_or(residue.density) * stripped.rate_hz;
    let misfit = (beyond_noise / errors.power)
        .clamp(0.0, MAX_UNMODELLED)
        .sqrt();
    let unmodelled = if is_clear && residue.power < MAX_UNMODELLED * errors.power {
        beyond_noise.max(0.0)
    } else {
        0.0
    };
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
    // A rail has half of the power, for the length of a symbol.
    let quiet = background
        .filter(|_| is_clear)
        .map(|noise| 2.0 * noise / (power * SYMBOL_S));

    let (margin_db, out_of_band) = allow_for_aliases(
        emissions.margin_db(&MASK, power, residue.density),
        out_of_band_percent(spectrogram, &tuning, &span, power, residue.density),
        &model,
        spectrogram.rate_hz(),
    );
    let evm = evm_percent(&errors, quiet);
    let mut measurements = vec![
        rows::DURATION.judge(duration_ms(&start, &end)),
        rows::POWER_RISE.judge(start.transition_ms()),
        rows::POWER_FALL.judge(end.transition_ms()),
    ];
    measurements.extend(timing(
        &model,
        &errors,
        misfit,
        stripped.rate_hz,
        spectrogram.rate_hz(),
    ));
    measurements.extend([
        carrier_offset,
        rows::STABILITY.judge(Ok(course.change_hz.times(1e9 / CARRIER_HZ))),
        rows::IQ_IMBALANCE.judge(Ok(imbalance_percent(&model, &errors))),
        rows::EVM.judge(Ok(evm)),
        rows::MASK_MARGIN.judge(margin_db),
        rows::OUT_OF_BAND.judge(out_of_band),
    ]);

    let is_lost = evm.low > LOST_EVM_PERCENT;
    for row in measurements
        .iter_mut()
        .filter(|row| is_lost && row.key != "evm_percent")
    {
        row.erase("the chips could not be followed through the burst");
    }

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
    let noise = background.unwrap_or(if residue.power < SMALL_RESIDUE * power {
        0.0
    } else {
        residue.density
    });
    if model.pulse() != Pulse::Rectangular
        && !is_lost
        && is_clear
        && noise * stripped.rate_hz < residue.power / 2.0
    {
        burst.waveform_error_percent =
            waveform_error_percent(spectrogram, &tuning, &model, &carrier, noise);
    }
    Some(burst)
}

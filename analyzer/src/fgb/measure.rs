//! The measurements of T.001 2.2 and 2.3.

use sar406_beacon::{BeaconClass, Generation, Message};

use super::demodulate::{Demodulated, busy_dc, quiet_dc};
use super::edges::Edges;
use super::levels::{Levels, dc_from_envelope, half_bit_signs, plateaus};
use super::rows;
use super::search::ONSET_ERROR_S;
use super::standard::{CARRIER_S, LONG_BITS, SYNC_BITS};
use crate::burst::{Burst, Reception};
use crate::decoding::{Decoding, SoftBit};
use crate::dsp::{Baseband, Carrier, Spectrogram, Tuning};
use crate::emissions::{Emissions, Mask};
use crate::envelope::{Edge, Envelope, MARGIN_S, duration_ms};
use crate::estimate::{Estimate, Reading};
use crate::measurement::{Limit, Measurement, Requirement};
use crate::options::{CARRIER_HZ, Options};

/// T.001 Figure 2.4, out to the width of the band.
const MASK: Mask = Mask {
    corners: &[
        (3e3, -20.0),
        (7e3, -20.0),
        (7e3, -30.0),
        (12e3, -30.0),
        (12e3, -35.0),
        (24e3, -35.0),
        (24e3, -40.0),
        (100e3, -40.0),
    ],
    needed_hz: 30e3,
};
/// Every recording is brought to at least this rate, which draws a 50 us edge in a dozen samples.
const RATE_HZ: f64 = 250e3;
/// Noise is measured this far on either side of the carrier.
const NOISE_HZ: f64 = 15e3;
/// Steady carriers within this distance disturb the settled phases.
const NEAR_HZ: f64 = 2500.0;
/// T.001 2.3.1.
const STABILITY_GATE_S: f64 = 0.1;
/// The phase of the carrier is not used until this long after its start.
const SETTLING_S: f64 = 0.01;
/// A 90 % point that is less certain than this does not serve as the start of the burst.
const START_UNCERTAINTY_S: f64 = 0.5e-3;

pub fn measure(
    spectrogram: &Spectrogram,
    demodulated: Demodulated,
    _options: &Options,
) -> Option<Burst> {
    let Demodulated {
        clock,
        mut carrier,
        self_test,
        bits,
        sync,
        onset_s,
    } = demodulated;
    let recorded = 0.0..spectrogram.duration_s();
    let sent = sync.iter().map(|(bit, _)| bit).chain(&bits[SYNC_BITS..]);
    let signs = half_bit_signs(sent);
    let end_s = clock.time_s(signs.len() as f64);
    // The search's onset is rough, but it tells of a carrier that is far from its proper length.
    let near_s =
        (clock.first_s - CARRIER_S).clamp(onset_s - ONSET_ERROR_S, onset_s + ONSET_ERROR_S);
    let rough = near_s..end_s;
    let quiet_dc = quiet_dc(spectrogram, &rough);
    let mut tuning = Tuning {
        span: near_s - MARGIN_S..end_s + MARGIN_S,
        centre_hz: carrier.offset_hz,
        rate_hz: RATE_HZ,
        dc: quiet_dc.unwrap_or_else(|| busy_dc(spectrogram, &rough, carrier.offset_hz)),
    };
    let mut baseband = Baseband::new(spectrogram, &tuning);
    let surely_on = plateaus(&clock, &signs, near_s.max(0.0) + 3.0 * SETTLING_S);
    if quiet_dc.is_none() {
        tuning.dc += dc_from_envelope(&carrier.strip(&baseband), &carrier, &surely_on);
        baseband = Baseband::new(spectrogram, &tuning);
    }

    // While the carrier is unmodulated, all that is beside it is noise.
    let unmodulated = near_s + SETTLING_S..clock.first_s;
    let noise_hz = NOISE_HZ.min(spectrogram.reach_hz(carrier.offset_hz).max(NEAR_HZ));
    let noise = spectrogram
        .spectrum(unmodulated, carrier.offset_hz, noise_hz, tuning.dc)?
        .floor(noise_hz);
    let power = Levels::new(&baseband, &mut carrier.clone(), &surely_on)
        .amplitude
        .powi(2);
    if !power.is_normal() {
        return None;
    }
    let envelope = Envelope::new(&baseband, recorded.clone(), |_| power as f32);
    let band_hz = spectrogram.rate_hz().min(baseband.rate_hz);
    let noise_level = noise * band_hz / power;
    let (start, end) = (
        envelope.start(near_s, noise_level),
        envelope.end(end_s, noise_level),
    );
    let start_s = start_s(&start, clock.first_s);

    let plateaus = plateaus(&clock, &signs, start_s + SETTLING_S);
    let levels = Levels::new(&baseband, &mut carrier, &plateaus);
    let times_s: Vec<_> = plateaus.iter().map(|plateau| plateau.time_s).collect();
    let course = carrier.course(&times_s, &levels.errors, STABILITY_GATE_S);
    let span = start_s..end_s;
    let centred = Carrier::steady(carrier.epoch_s, course.mean_hz.value).strip(&baseband);
    let emissions = Emissions::new(
        &centred,
        &span,
        &recorded,
        spectrogram.reach_hz(course.mean_hz.value),
    )?;
    let ripple = |reach_hz: f64| (emissions.background_lines(reach_hz) / power).sqrt();
    let stripped = carrier.strip(&baseband);
    let edges = Edges::new(
        &stripped,
        clock,
        &signs,
        &levels,
        noise / power,
        ripple(RATE_HZ),
    );

    // Steady carriers nearby move the settled phases, and so does what is left of a DC offset.
    let dc_doubt = match quiet_dc {
        _ if course.mean_hz.value.abs() > 50.0 => 0.0,
        Some(_) => 3.0 * (noise / power / MARGIN_S).sqrt(),
        None => 0.25 * f64::from(tuning.dc.norm()) / levels.amplitude,
    };
    let phase_doubt = ripple(NEAR_HZ) + dc_doubt;
    // A step in phase of that size looks like a change of frequency.
    let step_rad = levels.positive_rad.uncertainty() / 2.0 + ripple(NEAR_HZ);
    let change_hz = course
        .change_hz
        .widened(0.25 * step_rad / STABILITY_GATE_S)
        .magnitude();

    let decoding = Decoding::new(Generation::Fgb, &bits, false);
    let class = decoding.message.as_ref().map(Message::class);
    // A self-test, but for an ELT(DT)'s, may stop after the first field (T.001 4.5.4).
    let flagged = decoding
        .message
        .as_ref()
        .filter(|_| !self_test || class == Some(BeaconClass::EltDt))
        .map(|message| message.frame().bit(SYNC_BITS + 1));
    let duration = match flagged.unwrap_or(bits.len() == LONG_BITS) {
        true => rows::DURATION.with_limit(rows::LONG_DURATION),
        false => rows::DURATION,
    };
    let [rise_us, fall_us] = edges.rise_and_fall_us(band_hz);
    let for_elt_dt = |row, limit, reading| {
        by_class(
            row,
            limit,
            class.map(|class| class == BeaconClass::EltDt),
            reading,
        )
    };
    let is_precise = class.map(|class| class != BeaconClass::Ordinary);
    // The modulation begins half an edge before the clock, which marks the middles of edges.
    let first_s = Estimate::exact(edges.clock.first_s).widened(0.1e-3);
    let measurements = vec![
        rows::POSITIVE.judge(Ok(levels.positive_rad.widened(phase_doubt))),
        rows::NEGATIVE.judge(Ok(levels.negative_rad.widened(phase_doubt))),
        for_elt_dt(rows::RISE, rows::ELT_DT_EDGE, rise_us),
        for_elt_dt(rows::FALL, rows::ELT_DT_EDGE, fall_us),
        rows::SYMMETRY.judge(edges.symmetry()),
        by_class(
            rows::BIT_RATE,
            rows::RLS_AND_ELT_DT_BIT_RATE,
            is_precise,
            Ok(edges.bit_rate_hz),
        ),
        rows::CARRIER.judge(
            start
                .seen_time_s()
                .map(|start_s| first_s.less(start_s).times(1e3)),
        ),
        duration.judge(duration_ms(&start, &end)),
        for_elt_dt(
            rows::POWER_RISE,
            rows::ELT_DT_POWER_RISE,
            start.transition_ms(),
        ),
        rows::SYNC.judge(Ok(wrong_sync_bits(&sync))),
        rows::STABILITY.judge(Ok(change_hz.times(1e9 / CARRIER_HZ))),
        rows::MASK_MARGIN.judge(emissions.margin_db(&MASK, power, noise)),
    ];

    let mut charts = vec![emissions.chart(&MASK, power)];
    charts.extend(edges.charts(&stripped));
    charts.extend(envelope.charts(span.clone(), &start, &end));
    let reception = Reception {
        generation: Generation::Fgb,
        span,
        course,
        power: levels.amplitude.powi(2),
        noise,
        background: emissions.background_noise(noise_hz),
        mirrored: carrier.mirrored,
        self_test,
        decoding,
    };
    Some(Burst::new(reception, measurements, charts))
}

/// The 90 % power point; or, where noise hides it, as near to 160 ms before bit 1 as it may be.
fn start_s(start: &Edge, first_bit_s: f64) -> f64 {
    let nominal_s = first_bit_s - CARRIER_S;
    let start_s = match start.time_s {
        Ok(seen) if seen.uncertainty() < START_UNCERTAINTY_S => seen.value,
        Ok(seen) => nominal_s.max(seen.low).min(seen.high),
        Err(_) => nominal_s,
    };
    start_s.max(0.0)
}

/// Judges by the tighter limit if that applies. Where the class is unknown, both must agree.
fn by_class(
    row: Requirement,
    tighter: Limit,
    applies: Option<bool>,
    reading: Reading,
) -> Measurement {
    let (mut ordinary, tight) = (row.judge(reading), row.with_limit(tighter).judge(reading));
    if applies.is_none() && ordinary.verdict != tight.verdict {
        ordinary.withhold("the limit depends on the class of beacon, which is not known");
    }
    if applies == Some(true) {
        tight
    } else {
        ordinary
    }
}

/// How many were sent wrong. Only a bit that noise can hardly have inverted counts for certain.
fn wrong_sync_bits(sync: &[(SoftBit, bool)]) -> Estimate {
    let count = |counts: &dyn Fn(bool, f64) -> bool| {
        sync.iter()
            .filter(|(bit, expected)| counts(bit.value != *expected, bit.doubt))
            .count() as f64
    };
    Estimate {
        value: count(&|is_wrong, _| is_wrong),
        low: count(&|is_wrong, doubt| is_wrong && doubt < 1e-9),
        high: count(&|is_wrong, doubt| is_wrong || doubt > 1e-4),
    }
}

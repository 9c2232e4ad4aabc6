//! Estimating the figures of T.001 2.2 and 2.3 from a burst's samples.

use std::f64::consts::TAU;

use num_complex::Complex32;

use super::demodulate::{Demodulated, busy_dc, quiet_dc};
use super::edges::Edges;
use super::levels::{Levels, Plateau, dc_from_envelope, half_bit_signs, plateaus};
use super::rows::{Figures, MASK};
use super::search::ONSET_ERROR_S;
use super::standard::{BIT_S, CARRIER_S, SYNC_BITS};
use crate::burst::Radio;
use crate::chart::Chart;
use crate::content::MAX_MISFIT;
use crate::dsp::{Baseband, Carrier, Course, Span, Spectrogram, Tuning};
use crate::emissions::{Emissions, silences};
use crate::envelope::{Edge, Envelope, MARGIN_S, duration_ms};
use crate::estimate::{COVERAGE, Estimate, Reading};
use crate::image::Image;
use crate::leak;

/// Every recording is brought to at least this rate, which draws a 50 us edge in a dozen samples.
const RATE_HZ: f64 = 250e3;
/// Noise is measured this far on either side of the carrier...
const NOISE_HZ: f64 = 15e3;
/// ...while it is unmodulated, if the recording has this much of that.
const MIN_UNMODULATED_S: f64 = 0.04;
/// Signals within this distance disturb the settled phases: a plateau lasts 0.7 ms, and so passes
/// less than a sixth of one that is further off.
const NEAR_HZ: f64 = 2500.0;
/// T.001 2.3.1.
const STABILITY_GATE_S: f64 = 0.1;
/// The phase of the carrier is not used until this long after its start.
const SETTLING_S: f64 = 0.01;
/// A 90 % point that is less certain than this does not serve as the start of the burst.
const START_UNCERTAINTY_S: f64 = 0.5e-3;
/// The modulation begins up to half of the slowest edge before the clock, which marks middles.
const HALF_EDGE_S: f64 = 0.125e-3;
/// The unmodulated carrier is all within this distance, drift and the window's skirts included. A
/// carrier that is nearer than this to the centre runs into its own image.
const LINE_HZ: f64 = 200.0;
/// A DC offset averages out of the levels if the carrier is this far off: 8 turns in 160 ms.
const TURNING_HZ: f64 = 50.0;
/// A DC offset that is found from the envelope alone is good to this share of itself.
const ENVELOPE_DC_ERROR: f64 = 0.25;
/// What the receiver adds near its centre moves a phase, in radians, by at most this many times the
/// share by which it makes the amplitudes differ. At three phases 1.1 rad apart, a mirror image
/// gives up to 1.96 and a DC blocker up to 1.0.
const PHASE_PER_UNEVENNESS: f64 = 2.0;
/// A DC blocker bends a burst whose carrier is this near the centre, through its sidebands.
const NOTCH_HZ: f64 = 5000.0;
/// Past this unevenness, that doubt takes up over half of the 0.1 rad that T.001 allows.
const BENT_UNEVENNESS: f64 = 0.03;
/// A step of 1 rad in the middle of a gate tilts the phase in it by 1.5 rad, which reads as this
/// many cycles more in the gate.
const CYCLES_PER_STEP_RAD: f64 = 1.5 / TAU;
/// An error of 1 rad moves each of the four crossings in a bit by up to 160 us, on the slowest edge.
const SYMMETRY_PER_RAD: f64 = 4.0 * 160e-6 / BIT_S;
/// A receiver whose delay differs across the sidebands, as near a DC blocker, skews rises against
/// falls by up to about 1 us.
const SYMMETRY_ERROR: f64 = 0.001;
/// The amplitude is good to this share, 0.01 dB, for the tails of edges that reach into a plateau.
const AMPLITUDE_ERROR: f64 = 0.001;
/// The power is to be off this long before it reaches 10 %. T.001 2.3.2 says "about 0.6 ms".
const LEAK_GUARD_S: f64 = 1e-3;
/// It is read in a short window there, for a late leak, and in a long one, for a weak one...
const LEAK_WINDOWS_S: [f64; 2] = [1e-3, 16e-3];
/// ...and over the band in which the mask allows the burst all its power.
const LEAK_BAND_HZ: f64 = 6e3;

const NO_REFERENCE: &str = "the recording holds too little of the unmodulated carrier";

/// A burst's samples, with its carrier, levels and edges fitted.
pub struct Fitted {
    pub span: Span,
    stripped: Baseband,
    centred: Baseband,
    carrier: Carrier,
    course: Course,
    plateaus: Vec<Plateau>,
    levels: Levels,
    edges: Edges,
    envelope: Envelope,
    start: Edge,
    end: Edge,
    emissions: Emissions,
    image: Image,
    dc: Complex32,
    /// The density of the noise, and how far from the carrier that was measured.
    noise: f64,
    noise_hz: f64,
    /// The width of the band that the samples came through.
    band_hz: f64,
    /// The amplitude of all that is near the carrier and not the burst's, as a share of the burst's.
    disturbance: f64,
}

impl Fitted {
    pub fn new(spectrogram: &Spectrogram, demodulated: &Demodulated) -> Option<Self> {
        let (clock, mut carrier) = (demodulated.clock, demodulated.carrier.clone());
        let sync = demodulated.sync.iter().map(|(bit, _)| bit);
        let signs = half_bit_signs(sync.chain(&demodulated.bits[SYNC_BITS..]));
        // The search's onset is rough, but it tells of a carrier that is far from its proper length.
        let onset_s = demodulated.onset_s;
        let near_s =
            (clock.first_s - CARRIER_S).clamp(onset_s - ONSET_ERROR_S, onset_s + ONSET_ERROR_S);
        let rough = near_s..clock.time_s(signs.len() as f64);
        let surely_on = plateaus(&clock, &signs, near_s.max(0.0) + 3.0 * SETTLING_S);
        let (baseband, dc, is_dc_seen) = without_dc(spectrogram, &rough, &carrier, &surely_on);

        let noise_hz = NOISE_HZ.min(spectrogram.reach_hz(carrier.offset_hz).max(NEAR_HZ));
        let unmodulated = near_s.max(0.0) + SETTLING_S..clock.first_s;
        let noise = noise(
            spectrogram,
            &unmodulated,
            &rough,
            (carrier.offset_hz, noise_hz),
            dc,
        )?;
        let power = Levels::new(&baseband, &mut carrier.clone(), &surely_on).power();
        if !power.is_normal() {
            return None;
        }
        let envelope = Envelope::new(&baseband, 0.0..spectrogram.duration_s(), |_| power as f32);
        let band_hz = spectrogram.rate_hz().min(baseband.rate_hz);
        let start = envelope.start(rough.start, noise * band_hz / power);
        let end = envelope.end(rough.end, noise * band_hz / power);
        let span = start_s(&start, rough.start, clock.first_s)..rough.end;

        let plateaus = plateaus(&clock, &signs, span.start + SETTLING_S);
        let levels = Levels::new(&baseband, &mut carrier, &plateaus);
        let course = carrier.course(&times_s(&plateaus), &levels.errors, STABILITY_GATE_S);
        let carrier_hz = course.mean_hz.value;
        let centred = Carrier::steady(carrier.epoch_s, carrier_hz).strip(&baseband);
        let emissions = Emissions::new(spectrogram, &centred, &span, carrier_hz)?;
        let image = match carrier_hz.abs() > LINE_HZ {
            true => Image::new(spectrogram, unmodulated, (carrier_hz, LINE_HZ), dc, noise),
            false => Image::UNSEEN,
        };
        let lines = |reach_hz: f64| (emissions.background_lines(reach_hz) / power).sqrt();
        // It moves a level and the carrier that the level is measured from.
        let mirrored = 2.0 * image.seen() * Levels::passed(2.0 * carrier_hz);
        let dc_doubt = match is_dc_seen {
            _ if carrier_hz.abs() > TURNING_HZ => 0.0,
            // An offset is taken off only from three standard deviations of its estimate on.
            true => 3.0 * (noise / power / MARGIN_S).sqrt(),
            false => ENVELOPE_DC_ERROR * f64::from(dc.norm()) / levels.amplitude,
        };
        let bend = PHASE_PER_UNEVENNESS * unevenness(&levels, carrier_hz, noise).value;
        let stripped = carrier.strip(&baseband);
        let edge_ripple =
            lines(RATE_HZ) + bend + image.seen() * f64::from(2.0 * carrier_hz.abs() < RATE_HZ);
        Some(Self {
            edges: Edges::new(
                &stripped,
                clock,
                &signs,
                &levels,
                noise / power,
                edge_ripple,
            ),
            disturbance: lines(NEAR_HZ) + mirrored + dc_doubt + bend,
            span,
            stripped,
            centred,
            carrier,
            course,
            plateaus,
            levels,
            envelope,
            start,
            end,
            emissions,
            image,
            dc,
            noise,
            noise_hz,
            band_hz,
        })
    }

    pub fn figures(&self) -> Figures {
        let (levels, power) = (&self.levels, self.levels.power());
        let referred = |reading: Reading| match levels.has_reference {
            true => reading,
            false => Err(NO_REFERENCE),
        };
        let [rise_us, fall_us] = self.edges.rise_and_fall_us(self.band_hz);
        let first_s = Estimate::exact(self.edges.clock.first_s).widened(HALF_EDGE_S);
        let carrier_s = self
            .start
            .seen_time_s()
            .map(|start_s| first_s.less(start_s));
        // An error in the levels is a step in the phase where the modulation begins.
        let step_rad = levels.positive_rad.uncertainty() / 2.0 + self.disturbance;
        let step_hz = |gate_s: f64| CYCLES_PER_STEP_RAD * step_rad / gate_s;
        let change_hz = self.course.change_hz.widened(step_hz(STABILITY_GATE_S));
        let symmetry = (self.edges.symmetry())
            .map(|share| share.widened(SYMMETRY_ERROR + SYMMETRY_PER_RAD * self.disturbance));
        Figures {
            positive_rad: referred(Ok(levels.positive_rad.widened(self.disturbance))),
            negative_rad: referred(Ok(levels.negative_rad.widened(self.disturbance))),
            rise_us,
            fall_us,
            symmetry: referred(symmetry.map(Estimate::magnitude)),
            bit_rate_hz: self.edges.bit_rate_hz,
            carrier_ms: carrier_s.map(|time_s| time_s.times(1e3)),
            duration_ms: duration_ms(&self.start, &self.end),
            power_rise_ms: self.start.transition_ms(),
            offset_hz: Ok((self.course.mean_hz).widened(step_hz(self.span.end - self.span.start))),
            change_hz: Ok(change_hz.magnitude()),
            margin_db: self
                .emissions
                .margin_db(&MASK, power, self.noise, self.image),
            power: Ok(self.amplitude().map(|amplitude| amplitude.max(0.0).powi(2))),
            power_before: self.power_before(),
        }
    }

    /// Whether the carrier is near the centre, and its envelope is as a DC blocker leaves it.
    pub fn is_bent(&self) -> bool {
        unevenness(&self.levels, self.course.mean_hz.value, self.noise).low > BENT_UNEVENNESS
    }

    /// The numbers of the bits that have a plateau far from its level.
    pub fn hit_bits(&self) -> Vec<usize> {
        let halves = self.levels.misfits[self.first_modulated()..].chunks(2);
        let is_hit = |halves: &[f64]| halves.iter().any(|&misfit| misfit > MAX_MISFIT);
        (1..)
            .zip(halves)
            .filter(|bit| is_hit(bit.1))
            .map(|bit| bit.0)
            .collect()
    }

    pub fn radio(&self) -> Radio {
        // T.001 2.3.1 leaves open which 100 ms of the message; these are the first after the sync.
        let first = self.first_modulated() + 2 * SYNC_BITS;
        let count = (2.0 * STABILITY_GATE_S / self.edges.clock.bit_s).round() as usize;
        let gate = first..first + count;
        let times_s = times_s(&self.plateaus[gate.clone()]);
        let gated_hz = self.carrier.mean_hz(&times_s, &self.levels.errors[gate]);
        Radio {
            course: self.course,
            gated_hz: Some(
                gated_hz.widened(CYCLES_PER_STEP_RAD * self.disturbance / STABILITY_GATE_S),
            ),
            power: self.levels.power(),
            noise: self.noise,
            background: self.emissions.background_noise(self.noise_hz),
            mirrored: self.carrier.mirrored,
            image: self.image,
        }
    }

    pub fn charts(&self) -> Vec<Chart> {
        let mut charts = vec![self.emissions.chart(&MASK, self.levels.power())];
        charts.extend(self.edges.charts(&self.stripped));
        charts.extend(
            self.envelope
                .charts(self.span.clone(), &self.start, &self.end),
        );
        charts
    }

    fn first_modulated(&self) -> usize {
        self.plateaus.partition_point(|plateau| plateau.sign == 0.0)
    }

    fn amplitude(&self) -> Estimate {
        let amplitude = self.levels.amplitude;
        let sigma = (Levels::variance(self.noise) / self.plateaus.len() as f64).sqrt();
        // Where the gains of I and Q differ, their mean is off either by as much as the image.
        let share = AMPLITUDE_ERROR + self.disturbance + self.image.at_most();
        Estimate::exact(amplitude)
            .widened(COVERAGE * sigma)
            .widened_by_share(share)
    }

    fn power_before(&self) -> Reading {
        let foot_s = self.start.seen_time_s()?.less(self.start.transition_s?).low;
        let end_s = foot_s - LEAK_GUARD_S;
        let windows = LEAK_WINDOWS_S.map(|length_s| end_s - length_s..end_s);
        let carrier = (&self.centred, self.course.drift_hz_per_s);
        let mut surroundings = self.emissions.surroundings(carrier, NOISE_HZ, self.dc);
        // These windows are nearer than any silence. With none, what is in them may be anyone's.
        surroundings.noise = surroundings.noise.max(self.noise);
        if self.emissions.background_noise(NOISE_HZ).is_none() {
            surroundings.neighbour = f64::INFINITY;
        }
        leak::greatest_power(
            &self.centred,
            windows.into_iter().filter(|window| window.start > 0.0),
            LEAK_BAND_HZ,
            &surroundings,
        )
    }
}

/// The band around a burst, the DC offset that was taken off it, and whether a silence showed that.
fn without_dc(
    spectrogram: &Spectrogram,
    burst: &Span,
    carrier: &Carrier,
    plateaus: &[Plateau],
) -> (Baseband, Complex32, bool) {
    let quiet_dc = quiet_dc(spectrogram, burst);
    let mut tuning = Tuning {
        span: burst.start - MARGIN_S..burst.end + MARGIN_S,
        centre_hz: carrier.offset_hz,
        rate_hz: RATE_HZ,
        dc: quiet_dc.unwrap_or_else(|| busy_dc(spectrogram, burst, carrier.offset_hz)),
    };
    let mut baseband = Baseband::new(spectrogram, &tuning);
    if quiet_dc.is_none() {
        tuning.dc += dc_from_envelope(&carrier.strip(&baseband), carrier, plateaus);
        baseband = Baseband::new(spectrogram, &tuning);
    }
    (baseband, tuning.dc, quiet_dc.is_some())
}

/// The density of the noise near the carrier. While that is unmodulated, all beside it is noise.
///
/// Failing that it is taken from the silence after the burst, or from between the lines of the
/// message, which overstates it.
fn noise(
    spectrogram: &Spectrogram,
    unmodulated: &Span,
    burst: &Span,
    (carrier_hz, reach_hz): (f64, f64),
    dc: Complex32,
) -> Option<f64> {
    let span = if unmodulated.end - unmodulated.start >= MIN_UNMODULATED_S {
        unmodulated.clone()
    } else {
        let silence = silences(burst, &(0.0..spectrogram.duration_s())).pop();
        silence.unwrap_or(burst.clone())
    };
    Some(
        spectrogram
            .spectrum(span, carrier_hz, reach_hz, dc)?
            .floor(reach_hz),
    )
}

/// How uneven the envelope is, if the receiver's centre is near enough to be the cause.
fn unevenness(levels: &Levels, carrier_hz: f64, noise: f64) -> Estimate {
    match carrier_hz.abs() < NOTCH_HZ {
        true => levels.unevenness(noise),
        false => Estimate::exact(0.0),
    }
}

fn times_s(plateaus: &[Plateau]) -> Vec<f64> {
    plateaus.iter().map(|plateau| plateau.time_s).collect()
}

/// The 90 % power point; or, where noise hides it, as near to where it is expected as it may be.
fn start_s(start: &Edge, expected_s: f64, first_bit_s: f64) -> f64 {
    let start_s = match start.time_s {
        Ok(seen) if seen.uncertainty() < START_UNCERTAINTY_S => seen.value,
        Ok(seen) => expected_s.max(seen.low).min(seen.high),
        Err(_) => expected_s,
    };
    start_s.min(first_bit_s).max(0.0)
}

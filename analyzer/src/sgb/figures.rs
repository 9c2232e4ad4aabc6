//! Estimating the figures of T.018 2.2.2, 2.3 and 2.4.1 from a burst's samples.

use num_complex::Complex32;

use super::band::{NOISE_HZ, Residue, dc_offset, measuring_rate_hz, without_lines};
use super::charts;
use super::demodulate::Demodulated;
use super::model::Model;
use super::modulation::{
    NOISE_ALLOWANCE, evm_percent, image_variance, imbalance_percent, timing, waveform_error_percent,
};
use super::pulse::Pulse;
use super::rows::Figures;
use super::spectrum::{BAND_HZ, MASK, allow_for_aliases, out_of_band_percent};
use super::standard::{
    BURST_S, CHIP_RATE_HZ, PREAMBLE_S, PREAMBLE_SYMBOLS, SYMBOL_CHIPS, SYMBOL_S,
};
use super::tracking::{Errors, symbol_times_s, track};
use crate::burst::Radio;
use crate::chart::Chart;
use crate::content::MAX_MISFIT;
use crate::dsp::{Baseband, Carrier, Course, Span, Spectrogram, Tuning};
use crate::emissions::{Emissions, silences};
use crate::envelope::{Edge, Envelope, MARGIN_S, duration_ms};
use crate::estimate::{COVERAGE, Estimate, Reading};
use crate::image::Image;
use crate::leak::{self, OWN_LINE_HZ};

/// A model that leaves more than this share of the power may have left only noise.
const MAX_UNMODELLED: f64 = 0.3;
/// With no silence to go by, an error under this share of the power is taken for the waveform's.
const SMALL_RESIDUE: f64 = 1e-3;
/// Steady signals are of no account while they are under this share of what the model leaves.
const FEW_LINES: f64 = 0.1;
/// The model's own power divides the samples' only down to this share of its mean, where RRC chips
/// pass near zero.
const LEAST_MODELLED: f32 = 0.1;
/// A narrow error with a share p of the power adds up to this many times p to the variance of a
/// symbol: despreading divides it by the chips, and a half-sine's matched filter passes 16/pi^2.
/// That is doubled, since an error so narrow takes few independent values in a burst.
const NARROW_GAIN: f64 = 2.0 * 1.62 / SYMBOL_CHIPS as f64;
/// A DC blocker is named once it has taken this share of the power, which is 0.8 % of EVM.
const BLOCKED_SHARE: f64 = 0.01;
/// Half-sine rails that are alike to this share have no ripple that matters.
const EVEN_RAILS: f32 = 0.02;
/// The power of RRC chips swings by about half of its mean, and so can seem to pass 90 % anywhere
/// in the upper half of a ramp.
const RIPPLE_FACTOR: f64 = 2.0;
/// The power outside a burst is read in windows this long.
const LEAK_WINDOW_S: f64 = 0.01;

/// A burst's samples, with the ideal waveform of its bits fitted to them.
pub struct Fitted<'a> {
    spectrogram: &'a Spectrogram,
    tuning: Tuning,
    pub model: Model,
    carrier: Carrier,
    course: Course,
    errors: Errors,
    stripped: Baseband,
    centred: Baseband,
    residue: Residue,
    emissions: Emissions,
    image: Image,
    envelope: Envelope,
    start: Edge,
    end: Edge,
    /// The density of the noise in the silence beside the burst.
    background: Option<f64>,
    /// Whether no steady signal is on the air with it.
    is_clear: bool,
    /// The power of what the model leaves, beyond the noise.
    beyond_noise: f64,
    power: f64,
}

impl<'a> Fitted<'a> {
    pub fn new(spectrogram: &'a Spectrogram, demodulated: &Demodulated) -> Option<Self> {
        let mut carrier = demodulated.carrier.clone();
        let mut model = Model::new(demodulated.clock, demodulated.self_test, &demodulated.bits);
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
        if !errors.power.is_normal() {
            return None;
        }
        let span = model.span();
        let course = carrier.course(&symbol_times_s(&model), &errors.phases(), PREAMBLE_S);
        let carrier_hz = course.mean_hz.value;
        let stripped = carrier.strip(&baseband);
        let ideal: Vec<_> = (0..stripped.samples.len())
            .map(|n| model.sample(stripped.time_s(n)))
            .collect();
        let residue = Residue::new(&stripped, &ideal, &span)?;

        let centred = Carrier::steady(carrier.epoch_s, carrier_hz).strip(&baseband);
        let emissions = Emissions::new(spectrogram, &centred, &span, carrier_hz)?;
        let background = emissions.background_noise(NOISE_HZ);
        let lines = emissions.background_lines(spectrogram.reach_hz(carrier_hz));
        let is_clear = cleared.is_none() && lines < FEW_LINES * residue.power;
        let noise_power = background.unwrap_or(residue.density) * stripped.rate_hz;
        let beyond_noise = (residue.power - NOISE_ALLOWANCE * noise_power).max(0.0);
        let is_own = is_clear && residue.power < MAX_UNMODELLED * errors.power;
        let power = errors.power + if is_own { beyond_noise } else { 0.0 };
        // Until the carrier turns against the centre, an image is one with the I/Q imbalance.
        let image = if carrier_hz.abs() > 1.0 / BURST_S {
            let band = (carrier_hz, NOISE_HZ);
            let noise = background.unwrap_or(residue.density);
            Image::new(spectrogram, span.clone(), band, tuning.dc, noise)
        } else {
            Image::UNSEEN
        };

        let envelope = envelope(&stripped, &ideal, &model, errors.power, spectrogram);
        let noise_level = residue.density * stripped.rate_hz / power;
        Some(Self {
            start: envelope.start(span.start, noise_level),
            end: envelope.end(span.end, noise_level),
            spectrogram,
            tuning,
            model,
            carrier,
            course,
            errors,
            stripped,
            centred,
            residue,
            emissions,
            image,
            envelope,
            background,
            is_clear,
            beyond_noise,
            power,
        })
    }

    pub fn figures(&self) -> Figures {
        let (model, errors) = (&self.model, &self.errors);
        let (rate_hz, noise) = (self.spectrogram.rate_hz(), self.residue.density);
        let (margin_db, out_of_band_percent) = allow_for_aliases(
            self.emissions
                .margin_db(&MASK, self.power, noise, self.image),
            out_of_band_percent(
                self.spectrogram,
                &self.tuning,
                &model.span(),
                (self.power, noise),
                self.image,
            ),
            model,
            rate_hz,
        );
        let misfit = (self.beyond_noise / errors.power)
            .min(MAX_UNMODELLED)
            .sqrt();
        let ([power_rise_ms, power_fall_ms], duration_ms) = self.edges_and_duration_ms();
        Figures {
            duration_ms,
            power_rise_ms,
            power_fall_ms,
            timing: timing(model, errors, misfit, self.stripped.rate_hz, rate_hz),
            offset_hz: self.course.mean_hz,
            change_hz: self.course.change_hz,
            imbalance_percent: imbalance_percent(model, errors),
            evm_percent: self.evm_percent(),
            margin_db,
            out_of_band_percent,
            power: Estimate::exact(self.power).widened(
                COVERAGE * (2.0 * self.power * noise / BURST_S).sqrt()
                    + (self.power - errors.power)
                    + 2.0 * self.image.seen() * self.power,
            ),
            power_outside: self.power_outside(),
        }
    }

    /// Whether a notch at the recording's centre has taken a part of the burst.
    pub fn is_notched(&self) -> bool {
        let reach_hz = self.spectrogram.bin_hz() * 32.0;
        let centre = self
            .spectrogram
            .spectrum(self.model.span(), 0.0, reach_hz, self.tuning.dc);
        // A line that the transmitter adds there would stand above its neighbours.
        self.error_at_centre() > BLOCKED_SHARE
            && centre.is_some_and(|centre| {
                f64::from(centre.density[centre.density.len() / 2]) < centre.floor(reach_hz) / 2.0
            })
    }

    /// The numbers of the bits whose symbol is far from its level.
    pub fn hit_bits(&self) -> Vec<usize> {
        let bits = (1..).zip(self.errors.symbols[PREAMBLE_SYMBOLS..].as_flattened());
        bits.filter(|bit| bit.1.norm() > MAX_MISFIT)
            .map(|bit| bit.0)
            .collect()
    }

    pub fn radio(&self) -> Radio {
        Radio {
            course: self.course,
            gated_hz: None,
            power: self.power,
            noise: self.residue.density,
            background: self.background,
            mirrored: self.carrier.mirrored,
            image: self.image,
        }
    }

    /// The RMS error against the ideal waveform, unless noise or other signals are most of it.
    pub fn waveform_error_percent(&self) -> Option<f64> {
        let is_small = self.residue.power < SMALL_RESIDUE * self.power;
        let noise = self.background.or(is_small.then_some(0.0))?;
        let is_telling = self.model.pulse() != Pulse::Rectangular
            && self.is_clear
            && noise * self.stripped.rate_hz < self.residue.power / 2.0;
        let (model, carrier) = (&self.model, &self.carrier);
        is_telling.then(|| {
            waveform_error_percent(self.spectrogram, &self.tuning, model, carrier, noise)
        })?
    }

    pub fn charts(&self) -> Vec<Chart> {
        let mut charts = vec![self.emissions.chart(&MASK, self.power)];
        charts.extend(charts::modulation(
            &self.stripped,
            &self.model,
            &self.errors,
        ));
        charts.extend(
            self.envelope
                .charts(self.model.span(), &self.start, &self.end),
        );
        charts
    }

    /// The ripple of the chips is divided out only where the model has chips, less two at each end.
    /// An edge that reaches beyond them is timed through that ripple.
    fn edges_and_duration_ms(&self) -> ([Reading; 2], Reading) {
        let [i, q] = self.model.gains;
        let has_ripple = self.model.pulse() == Pulse::Rrc || (i / q).ln().abs() > EVEN_RAILS;
        let (span, chip_ms) = (self.model.span(), 1e3 / CHIP_RATE_HZ);
        let mut doubt_ms = 0.0;
        let edges = [(&self.start, span.start, 1.0), (&self.end, span.end, -1.0)];
        let edges_ms = edges.map(|(edge, boundary_s, inward)| {
            let mut time_ms = edge.transition_ms()?;
            let foot_ms = 1e3 * inward * (edge.time_s?.value - boundary_s) - time_ms.value;
            if has_ripple && foot_ms < 2.0 * chip_ms {
                time_ms.low /= RIPPLE_FACTOR;
                time_ms.high = RIPPLE_FACTOR * time_ms.high + chip_ms;
                doubt_ms += time_ms.high / RIPPLE_FACTOR;
            }
            Ok(time_ms)
        });
        let duration_ms = duration_ms(&self.start, &self.end);
        (
            edges_ms,
            duration_ms.map(|time_ms| time_ms.widened(doubt_ms)),
        )
    }

    fn evm_percent(&self) -> Estimate {
        // A rail has half of the power, for the length of a symbol.
        let quiet = (self.background).map(|noise| 2.0 * noise / (self.power * SYMBOL_S));
        let receivers = image_variance(self.image.at_most(), self.course.mean_hz.value)
            + NARROW_GAIN * self.error_at_centre();
        evm_percent(&self.errors, quiet, self.is_clear, receivers)
    }

    /// The share of the power by which the samples depart from the model at the recording's centre.
    fn error_at_centre(&self) -> f64 {
        let centre_hz = -self.carrier.sense() * self.course.mean_hz.value;
        self.residue.excess_near(centre_hz) / self.power
    }

    fn power_outside(&self) -> Reading {
        let silences = silences(&self.model.span(), &(0.0..self.spectrogram.duration_s()));
        let surroundings = self.emissions.surroundings(
            (&self.centred, self.course.drift_hz_per_s),
            BAND_HZ,
            self.tuning.dc,
        );
        let greatest = |silences: &[Span]| {
            let windows = silences.iter().flat_map(|silence| {
                let count = ((silence.end - silence.start) / LEAK_WINDOW_S).round();
                let time_s = move |n: u32| {
                    silence.start + (silence.end - silence.start) * f64::from(n) / count
                };
                (0..count as u32).map(move |n| time_s(n)..time_s(n + 1))
            });
            leak::greatest_power(&self.centred, windows, 2.0 * BAND_HZ, &surroundings)
        };
        let mut power = greatest(&silences)?;
        if self.course.mean_hz.value.abs() < OWN_LINE_HZ {
            // What is left of a DC offset is on the carrier too, and a DC blocker leaves a tail. So
            // only what is before the burst, and is gone after it, is surely the beacon's.
            power.low = match &silences[..] {
                [before, after] => {
                    let left = self.centred.mean(after.clone()).norm();
                    (greatest(std::slice::from_ref(before))?.low.sqrt() - left)
                        .max(0.0)
                        .powi(2)
                }
                _ => 0.0,
            };
        }
        Ok(power)
    }
}

/// Dividing by the model's own power takes out the ripple that RRC chips have.
fn envelope(
    stripped: &Baseband,
    ideal: &[Complex32],
    model: &Model,
    power: f64,
    spectrogram: &Spectrogram,
) -> Envelope {
    let (span, chips_s) = (model.span(), 2.0 / CHIP_RATE_HZ);
    let inside = stripped.indices(span.start + chips_s..span.end - chips_s);
    let expected = |n: usize| match inside.contains(&n) {
        true => ideal[n].norm_sqr().max(LEAST_MODELLED * power as f32),
        false => power as f32,
    };
    Envelope::new(stripped, 0.0..spectrogram.duration_s(), expected)
}

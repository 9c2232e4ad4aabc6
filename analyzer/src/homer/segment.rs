//! What a few seconds of one channel tell of a homer.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::envelope::Envelope;
use super::phase::unbroken;
use super::sweeps::{Direction, Sweeps};
use crate::dsp::{Baseband, Span, Spectrum, hann, mean, narrow, widen};
use crate::estimate::Estimate;

/// A carrier is sought this far from the channel's centre.
pub const REACH_HZ: f64 = 4e3;
/// It is sought in this much of the channel, at this resolution.
const SEARCH_S: f64 = 0.5;
const RESOLUTION_HZ: f64 = 30.0;
/// Its phase is taken this often, over this many steps. That follows it to 100 Hz either way, and
/// keeps out a tone of 200 Hz.
const PHASE_STEP_S: f64 = 0.001;
const PHASE_STEPS: usize = 10;
/// Within a sweep, its frequency over that many steps strays by less than this, RMS. A line that
/// strays more is a sideband, against which the true carrier would pass for the tone.
const MAX_WANDER_HZ: f64 = 30.0;

pub struct Segment {
    /// From the start of the first whole sweep to the end of the last.
    pub span: Span,
    pub sweep_count: usize,
    pub direction: Direction,
    /// From the centre of the recording.
    pub carrier_hz: f64,
    pub power: f64,
    pub figures: Figures,
}

/// The highest and lowest tone, the sweep rate, the depth and the duty.
pub type Figures = [Estimate; 5];

impl Segment {
    /// The homer in a channel, if there is one.
    pub fn find(band: Baseband) -> Option<Self> {
        if band.centre_hz.abs() > band.flat_hz + REACH_HZ {
            return Self::about(band);
        }
        // A line at the recording's centre is the receiver's DC, unless it is itself the carrier.
        let is_at_centre = strongest_line_hz(&band)?.abs() < RESOLUTION_HZ;
        let as_it_is = is_at_centre.then(|| Self::about(band.clone())).flatten();
        let without = Self::about(without_dc(band));
        let is_elsewhere = |segment: &Self| segment.carrier_hz.abs() > RESOLUTION_HZ;
        match without {
            Some(segment) if as_it_is.is_none() || is_elsewhere(&segment) => Some(segment),
            _ => as_it_is,
        }
    }

    /// The homer whose carrier is the band's strongest line.
    fn about(mut band: Baseband) -> Option<Self> {
        let line_hz = strongest_line_hz(&band)?;
        let (beat_hz, start_s) = (line_hz - band.centre_hz, band.start_s);
        band.derotate(&|time_s| TAU * beat_hz * (time_s - start_s));
        let phase = carrier_phase(&band);
        band.derotate(&phase);

        let sweeps = Sweeps::find(&band)?;
        let courses = sweeps.each.iter().map(|sweep| course(&phase, &sweep.clear));
        let (excess_hz, wander_hz): (Vec<_>, Vec<_>) = courses.unzip();
        if mean(wander_hz) > MAX_WANDER_HZ {
            return None;
        }
        let envelope = Envelope::fold(&band, &sweeps.each)?;
        let [high_hz, low_hz] = sweeps.tones_hz();
        Some(Self {
            span: sweeps.span(),
            sweep_count: sweeps.each.len(),
            direction: sweeps.direction,
            carrier_hz: line_hz + mean(excess_hz),
            power: envelope.power(),
            figures: [
                high_hz,
                low_hz,
                sweeps.rate_hz(),
                envelope.depth().times(100.0),
                envelope.duty().times(100.0),
            ],
        })
    }
}

/// From the centre of the recording.
fn strongest_line_hz(band: &Baseband) -> Option<f64> {
    // Both ends are tried with the middle, for a homer that pauses, starts late or drifts.
    let length_s = band.time_s(band.samples.len()) - band.start_s;
    let spectra = [0.0, 1.0, 0.5].into_iter().filter_map(|place| {
        let from_s = band.start_s + place * (length_s - SEARCH_S).max(0.0);
        Spectrum::welch(band, from_s..from_s + SEARCH_S, RESOLUTION_HZ)
    });
    let lines = spectra.filter_map(|spectrum| {
        let by_density =
            |a: &usize, b: &usize| spectrum.density[*a].total_cmp(&spectrum.density[*b]);
        let bin = spectrum.within(REACH_HZ).max_by(by_density)?;
        Some((spectrum.density[bin], spectrum.offset_hz(bin)))
    });
    // The middle, which is nearest to the mean of a drift, is taken unless it is much the weaker.
    let best = lines.reduce(|best, line| if 2.0 * line.0 > best.0 { line } else { best });
    best.map(|(_, offset_hz)| band.centre_hz + offset_hz)
}

fn without_dc(mut band: Baseband) -> Baseband {
    let step = Complex64::cis(-TAU * band.centre_hz / band.rate_hz);
    let turns = std::iter::successors(Some(Complex64::ONE), |turn| Some(turn * step));
    let pairs = band.samples.iter().zip(turns.clone());
    let sum: Complex64 = pairs
        .map(|(sample, turn)| widen(*sample) * turn.conj())
        .sum();
    let dc = sum / band.samples.len() as f64;
    for (sample, turn) in band.samples.iter_mut().zip(turns) {
        *sample -= narrow(dc * turn);
    }
    band
}

/// The phase of a carrier that is near 0 Hz, against time.
fn carrier_phase(band: &Baseband) -> impl Fn(f64) -> f64 + use<> {
    let step = (PHASE_STEP_S * band.rate_hz) as usize;
    let sums: Vec<Complex32> = band
        .samples
        .chunks(step)
        .map(|run| run.iter().sum())
        .collect();
    let window = hann(PHASE_STEPS);
    let smoothed = sums.windows(PHASE_STEPS).map(|sums| {
        let weighted = sums.iter().zip(&window).map(|(sum, weight)| sum * weight);
        widen(weighted.sum())
    });
    let first_s = band.time_s(step * (PHASE_STEPS + 1) / 2);
    unbroken(smoothed.collect(), first_s, step as f64 / band.rate_hz)
}

/// The mean frequency of a phase during `span`, and how far it strays from that, RMS.
fn course(phase: impl Fn(f64) -> f64, span: &Span) -> (f64, f64) {
    const GATE_S: f64 = PHASE_STEP_S * PHASE_STEPS as f64;
    let hz =
        |from_s: f64, length_s: f64| (phase(from_s + length_s) - phase(from_s)) / TAU / length_s;
    let length_s = span.end - span.start;
    let mean_hz = hz(span.start, length_s);
    let gates_s = (0..(length_s / GATE_S) as u32).map(|gate| span.start + f64::from(gate) * GATE_S);
    let variance = mean(gates_s.map(|from_s| (hz(from_s, GATE_S) - mean_hz).powi(2)));
    (mean_hz, variance.sqrt())
}

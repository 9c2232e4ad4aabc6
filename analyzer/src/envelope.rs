//! The power envelope: where a burst begins and ends, and how fast.

use crate::chart::{Chart, Series};
use crate::dsp::{Baseband, Span, Step, mean, moving_average};
use crate::estimate::{Estimate, Reading, TOO_NOISY};

/// An edge is sought this far from where the demodulator expects it.
const SEARCH_S: f64 = 0.06;
/// The levels on either side of an edge are taken from this far off it...
const SETTLING_S: f64 = 0.012;
/// ...for this long.
const LEVEL_S: f64 = 0.08;
/// The power is averaged until its noise is at most this share of the full level...
const MAX_NOISE: f64 = 0.02;
/// ...but over no more than this.
const MAX_BLUR_S: f64 = 0.005;

/// How much of the recording an envelope needs on either side of a burst.
pub const MARGIN_S: f64 = 0.115;

pub const EDGE_OF_RECORDING: &str = "the recording holds no silence beside the burst";

/// Power against time, on the scale of the burst.
pub struct Envelope {
    power: Vec<f32>,
    start_s: f64,
    rate_hz: f64,
    recorded: Span,
}

/// One end of a burst.
pub struct Edge {
    /// When the power crosses 90 %.
    pub time_s: Reading,
    /// The time between 10 % and 90 %.
    pub transition_s: Reading,
    /// Whether the recording shows the power below 10 %.
    pub is_whole: bool,
    /// Milliseconds from the 90 % point, and per cent of the full power.
    trace: Vec<(f64, f64)>,
}

impl Envelope {
    /// `expected` gives the power that the modulation alone would have at each sample.
    pub fn new(baseband: &Baseband, recorded: Span, expected: impl Fn(usize) -> f32) -> Self {
        let samples = baseband.samples.iter().enumerate();
        Self {
            power: samples
                .map(|(n, sample)| sample.norm_sqr() / expected(n))
                .collect(),
            start_s: baseband.start_s,
            rate_hz: baseband.rate_hz,
            recorded,
        }
    }

    /// The rising edge near a time. `noise` is the level of a silence that is not recorded.
    pub fn start(&self, near_s: f64, noise: f64) -> Edge {
        self.edge(near_s, 1.0, noise)
    }

    pub fn end(&self, near_s: f64, noise: f64) -> Edge {
        self.edge(near_s, -1.0, noise)
    }

    /// Reads the envelope forward or backward in time, so that either edge rises.
    fn edge(&self, near_s: f64, direction: f64, noise: f64) -> Edge {
        let count = |duration_s: f64| (duration_s * self.rate_hz) as usize;
        let before = count(MARGIN_S) as i64;
        let near = ((near_s - self.start_s) * self.rate_hz).round() as i64;
        let index = |n: i64| near + (n - before) * direction as i64;
        let power: Vec<f32> = (0..before + count(SEARCH_S + SETTLING_S + LEVEL_S) as i64)
            .map(|n| {
                usize::try_from(index(n))
                    .ok()
                    .and_then(|index| self.power.get(index))
            })
            .map(|power| power.copied().unwrap_or(0.0))
            .collect();
        // Times in `power` run from its first value, whichever way that is.
        let origin_s = self.start_s + index(0) as f64 / self.rate_hz;
        let boundary_s = if direction > 0.0 {
            self.recorded.start
        } else {
            self.recorded.end
        };
        let unrecorded_s = ((boundary_s - origin_s) * direction).max(0.0);

        // With no silence to show that the noise is the recording's, it may not be taken off.
        let has_silence = unrecorded_s < MARGIN_S - 2.0 * SETTLING_S;
        let Some(step) = rising_step(&power, self.rate_hz, unrecorded_s, noise) else {
            return Edge::unknown(TOO_NOISY);
        };
        let (Some(low), Some(high), Some(rise)) =
            (step.crossing(0.1), step.crossing(0.9), step.rise(0.1, 0.9))
        else {
            return Edge::unknown(TOO_NOISY);
        };
        // Half of what blur has added to the rise has delayed its top, and an edge that is sharper
        // than the samples may be anywhere between two.
        let top = Estimate {
            value: (low.value + high.value + rise.value) / 2.0,
            ..high.widened((step.blur_s + step.step_s) / 2.0)
        };
        let shown_s = (2.0 * (high.value - low.value)).max(2e-4);
        let shown = count((low.value - shown_s).max(0.0))..count(high.value + shown_s);
        let trace = shown.filter_map(|n| {
            let time_ms = (n as f64 * step.step_s - high.value) * direction * 1e3;
            Some((time_ms, 100.0 * f64::from(*step.values.get(n)?)))
        });
        Edge {
            time_s: Ok(top.times(direction).plus(origin_s)),
            transition_s: Ok(rise),
            is_whole: low.value > unrecorded_s + step.blur_s && (has_silence || noise < MAX_NOISE),
            // An edge that is mostly blur would mislead.
            trace: trace
                .filter(|_| step.blur_s < rise.value.max(1e-4))
                .collect(),
        }
    }

    /// The whole burst, and both of its edges enlarged.
    pub fn charts(&self, burst: Span, start: &Edge, end: &Edge) -> Vec<Chart> {
        let size = (self.rate_hz * 0.002) as usize;
        let shown = (burst.start - 0.05).max(self.recorded.start)
            ..(burst.end + 0.05).min(self.recorded.end);
        let points = self
            .power
            .chunks_exact(size)
            .enumerate()
            .filter_map(|(n, power)| {
                let time_s = self.start_s + (n as f64 + 0.5) * size as f64 / self.rate_hz;
                let percent = 100.0 * mean(power.iter().copied().map(f64::from));
                shown
                    .contains(&time_s)
                    .then_some(((time_s - burst.start) * 1e3, percent))
            });
        let whole = Chart::new(
            "Power envelope",
            "Time from the start (ms)",
            "Power (% of the burst's)",
        )
        .with(Series::line("", points.collect()))
        .including_y(0.0, 110.0);
        let edges = Chart::new(
            "Power rise and fall",
            "Time from the 90 % point (ms)",
            "Power (% of the burst's)",
        )
        .with(Series::line("rise", start.trace.clone()))
        .with(Series::line("fall", end.trace.clone()))
        .with_levels(&[10.0, 90.0])
        .including_y(0.0, 110.0);
        let measured = !(start.trace.is_empty() && end.trace.is_empty());
        [Some(whole), measured.then_some(edges)]
            .into_iter()
            .flatten()
            .collect()
    }
}

impl Edge {
    fn unknown(reason: &'static str) -> Self {
        Self {
            time_s: Err(reason),
            transition_s: Err(reason),
            is_whole: true,
            trace: Vec::new(),
        }
    }

    /// The 90 % point, if the recording shows that the burst does begin or end there.
    pub fn seen_time_s(&self) -> Reading {
        if self.is_whole {
            self.time_s
        } else {
            Err(EDGE_OF_RECORDING)
        }
    }

    pub fn transition_ms(&self) -> Reading {
        self.seen_time_s()
            .and(self.transition_s)
            .map(|time| time.times(1e3))
    }
}

/// The time between the 90 % points.
pub fn duration_ms(start: &Edge, end: &Edge) -> Reading {
    let duration = end.seen_time_s()?.less(start.seen_time_s()?);
    Ok(duration.times(1e3))
}

/// Scales power to run from 0 to 1, with the averaging that times its edge best.
fn rising_step(power: &[f32], rate_hz: f64, unrecorded_s: f64, noise: f64) -> Option<Step> {
    let count = |duration_s: f64| (duration_s * rate_hz) as usize;
    let level = |values: &[f32]| mean(values.iter().copied().map(f64::from));
    let recorded = count(unrecorded_s).min(power.len());
    let search = count(MARGIN_S - SEARCH_S)..count(MARGIN_S + SEARCH_S);

    // The edge is where the running sum of the power, less half the full level, is lowest.
    let halfway = level(&power[search.end..]) - 0.5;
    let mut sum = 0.0;
    let mut lowest = (f64::INFINITY, search.start);
    for index in search {
        if sum < lowest.0 {
            lowest = (sum, index);
        }
        sum += f64::from(power[index]) - halfway;
    }
    let middle = lowest.1;

    let plateau = middle + count(SETTLING_S)..middle + count(SETTLING_S + LEVEL_S);
    let silence = recorded..middle.saturating_sub(count(SETTLING_S));
    let on = level(&power[plateau.clone()]);
    let off = if silence.len() > count(SETTLING_S) {
        level(&power[silence])
    } else {
        noise
    };
    if on - off < 0.5 {
        return None;
    }
    let scaled: Vec<f32> = (power.iter().enumerate())
        .map(|(n, &power)| {
            if n < recorded {
                0.0
            } else {
                ((f64::from(power) - off) / (on - off)) as f32
            }
        })
        .collect();

    // More averaging narrows what noise does to a crossing, and widens what it does itself.
    let mut best: Option<(f64, Step)> = None;
    let mut reach = 0;
    while 2 * reach
        < count(
            best.as_ref()
                .map_or(MAX_BLUR_S, |best| best.0.min(MAX_BLUR_S)),
        )
    {
        let values = moving_average(&scaled, reach);
        let scatter = values[plateau.clone()]
            .iter()
            .map(|&value| (f64::from(value) - 1.0).powi(2));
        let noise = mean(scatter).sqrt();
        let blur_s = (2 * reach + 1) as f64 / rate_hz;
        let step = Step {
            values,
            first_s: 0.0,
            step_s: 1.0 / rate_hz,
            middle,
            noise,
            blur_s,
        };
        if let Some(crossing) = step.crossing(0.9).filter(|_| noise <= MAX_NOISE) {
            let doubt_s = crossing.high - crossing.low + blur_s;
            if best.as_ref().is_none_or(|best| doubt_s < best.0) {
                best = Some((doubt_s, step));
            }
        }
        // White noise falls with the root of the width; go half of the way that this suggests.
        let growth = ((noise / MAX_NOISE).powi(2) / 2.0).clamp(1.4, 16.0);
        reach = ((reach as f64 + 0.5) * growth).ceil() as usize;
    }
    best.map(|best| best.1)
}

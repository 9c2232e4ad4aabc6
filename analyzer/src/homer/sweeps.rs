//! Following the tone, and cutting its course into sweeps.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;

use num_complex::Complex32;
use serde::Serialize;

use crate::dsp::{Baseband, Fit, Span, Transform, ZERO, fast_size, hann, mean, median};
use crate::estimate::Estimate;

/// The tone is sought in this range, in audio decimated to no less than this rate.
const TONES_HZ: Range<f64> = 150.0..3_300.0;
const AUDIO_RATE_HZ: f64 = 12e3;
/// Its frequency is taken at this step, from a window of this many steps.
const STEP_S: f64 = 0.002;
const WINDOW_STEPS: usize = 6;
/// Each value is replaced with the median of this many, which removes noise's wild ones.
const MEDIAN_STEPS: usize = 5;
/// The direction is told from changes over this many steps.
const SLOPE_STEPS: usize = 10;
/// A flyback is a run of steps against the sweep, each of the first size and in all of the second.
const FLYBACK_STEP_HZ: f32 = 15.0;
const MIN_RANGE_HZ: f64 = 120.0;
/// A sweep takes this long, and keeps to a cubic within this share of its range, RMS.
const PERIODS_S: Range<f64> = 0.1..1.1;
const MAX_ROUGHNESS: f64 = 0.04;
/// The flybacks on both sides are this many times its range.
const FLYBACK_SHARES: Range<f64> = 0.6..1.4;
/// A homer repeats itself: this many sweeps must be within this share of the usual length and range.
const MIN_SWEEPS: usize = 2;
const MAX_SPREAD: f64 = 0.1;
/// A flyback is timed to this, besides its own length.
const FLYBACK_ERROR_S: f64 = 1.5 * STEP_S;
/// The tone's own image pulls the peak in a short window by up to this.
const TONE_ERROR_HZ: f64 = 3.0;

/// Which way a homer's tone moves, before it jumps back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// From high to low.
    Down,
    /// From low to high.
    Up,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Down => "downward",
            Self::Up => "upward",
        })
    }
}

/// One sweep of the tone.
pub struct Sweep {
    /// From the middle of one flyback to that of the next.
    span: Span,
    /// The part that neither flyback disturbs.
    pub clear: Span,
    /// The tone as a cubic in the time since `span.start`.
    cubic: Vec<f64>,
    /// The first and the last tone, with the error of the method alone.
    ends_hz: [Estimate; 2],
}

/// The whole sweeps in a band, in order. There are at least [`MIN_SWEEPS`].
pub struct Sweeps {
    pub each: Vec<Sweep>,
    pub direction: Direction,
}

/// The tone's frequency at even steps.
struct Course {
    tones_hz: Vec<f32>,
    first_s: f64,
    step_s: f64,
}

impl Sweeps {
    /// `band` has its carrier at 0 Hz and 0 rad.
    pub fn find(band: &Baseband) -> Option<Self> {
        let course = Course::follow(band);
        let slopes = course.tones_hz.windows(SLOPE_STEPS + 1);
        // A pause can be half of the band, and in silence the course is flat.
        let votes = slopes.map(|run| run[SLOPE_STEPS].total_cmp(&run[0]) as i32);
        let (direction, sense) = match votes.sum::<i32>() {
            ..0 => (Direction::Down, -1.0),
            0.. => (Direction::Up, 1.0),
        };
        let flybacks = course.flybacks(sense);
        let sweeps = flybacks.windows(2);
        let mut each: Vec<_> = sweeps
            .filter_map(|pair| course.sweep(&pair[0], &pair[1], sense.into()))
            .collect();
        for figure in [Sweep::period_s, Sweep::range_hz] {
            let figures: Vec<_> = each.iter().map(|sweep| figure(sweep) as f32).collect();
            let usual = f64::from(median(&figures));
            each.retain(|sweep| (figure(sweep) / usual - 1.0).abs() < MAX_SPREAD);
        }
        (each.len() >= MIN_SWEEPS).then_some(Self { each, direction })
    }

    pub fn span(&self) -> Span {
        self.each[0].span.start..self.each[self.each.len() - 1].span.end
    }

    pub fn rate_hz(&self) -> Estimate {
        // Between two sweeps that meet, the flyback's timing cancels.
        let breaks = (self.each.windows(2)).filter(|pair| pair[0].span.end < pair[1].span.start);
        let error_s = 2.0 * FLYBACK_ERROR_S * (1 + breaks.count()) as f64;
        let total_s = Estimate::exact(self.each.iter().map(Sweep::period_s).sum()).widened(error_s);
        total_s.map(|total_s| self.each.len() as f64 / total_s)
    }

    /// The highest and the lowest tone.
    pub fn tones_hz(&self) -> [Estimate; 2] {
        let ends = match self.direction {
            Direction::Down => [0, 1],
            Direction::Up => [1, 0],
        };
        ends.map(|end| {
            let each = || self.each.iter().map(|sweep| sweep.ends_hz[end]);
            let tone_hz = mean(each().map(|tone| tone.value));
            let variance = mean(each().map(|tone| (tone.value - tone_hz).powi(2)));
            let sigma = (variance / (self.each.len() - 1) as f64).sqrt();
            Estimate::normal(tone_hz, sigma).widened(mean(each().map(Estimate::uncertainty)))
        })
    }
}

impl Sweep {
    /// The tone's phase, from the start of the sweep.
    pub fn phase(&self, time_s: f64) -> f64 {
        let elapsed_s = time_s - self.span.start;
        let terms = self.cubic.iter().enumerate().rev();
        TAU * terms.fold(0.0, |sum, (power, term)| {
            (sum + term / (power + 1) as f64) * elapsed_s
        })
    }

    fn period_s(&self) -> f64 {
        self.span.end - self.span.start
    }

    fn range_hz(&self) -> f64 {
        (self.ends_hz[0].value - self.ends_hz[1].value).abs()
    }
}

impl Course {
    fn follow(band: &Baseband) -> Self {
        let decimation = ((band.rate_hz / AUDIO_RATE_HZ) as usize).max(1);
        let rate_hz = band.rate_hz / decimation as f64;
        let runs = band.samples.chunks_exact(decimation);
        let audio: Vec<f32> = runs.map(|run| run.iter().map(|it| it.re).sum()).collect();

        let step = (STEP_S * rate_hz).round() as usize;
        let window = hann(step * WINDOW_STEPS);
        let size = fast_size(2.5 * window.len() as f64);
        let bin_hz = rate_hz / size as f64;
        let (mut plan, mut bins) = (Transform::forward(size), vec![ZERO; size]);
        let mut tone_hz = |frame: &[f32]| {
            let weighted = frame
                .iter()
                .zip(&window)
                .map(|(level, weight)| level * weight);
            let carrier = weighted.sum::<f32>() / (window.len() / 2) as f32;
            bins.fill(ZERO);
            for ((bin, level), weight) in bins.iter_mut().zip(frame).zip(&window) {
                bin.re = (level - carrier) * weight;
            }
            plan.run(&mut bins);
            let sought = (TONES_HZ.start / bin_hz) as usize..(TONES_HZ.end / bin_hz) as usize;
            peak(&bins, sought) * bin_hz as f32
        };
        let raw_hz: Vec<_> = audio
            .windows(window.len())
            .step_by(step)
            .map(&mut tone_hz)
            .collect();
        let step_s = step as f64 / rate_hz;
        Self {
            tones_hz: raw_hz.windows(MEDIAN_STEPS).map(median).collect(),
            first_s: band.start_s + (WINDOW_STEPS / 2 + MEDIAN_STEPS / 2) as f64 * step_s,
            step_s,
        }
    }

    fn time_s(&self, step: f64) -> f64 {
        self.first_s + step * self.step_s
    }

    /// Each from the last value before it to the first after. `sense` is the sign of the sweep.
    fn flybacks(&self, sense: f32) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (step, pair) in self.tones_hz.windows(2).enumerate() {
            match runs.last_mut() {
                _ if sense * (pair[0] - pair[1]) < FLYBACK_STEP_HZ => {}
                // Two tones in one window beat, which can halt a flyback for a step or two.
                Some(run) if step <= run.end + WINDOW_STEPS / 2 => run.end = step + 1,
                _ => runs.push(step..step + 1),
            }
        }
        runs.retain(|run| self.jump_hz(run) > MIN_RANGE_HZ * FLYBACK_SHARES.start);
        runs
    }

    fn jump_hz(&self, flyback: &Range<usize>) -> f64 {
        (self.tones_hz[flyback.end] - self.tones_hz[flyback.start])
            .abs()
            .into()
    }

    /// The sweep between two flybacks, if that is what lies there.
    fn sweep(&self, before: &Range<usize>, after: &Range<usize>, sense: f64) -> Option<Sweep> {
        let middle_s = |run: &Range<usize>| self.time_s((run.start + run.end) as f64 / 2.0);
        let span = middle_s(before)..middle_s(after);
        let period_s = span.end - span.start;
        let steps = before.end + WINDOW_STEPS / 2..after.start.saturating_sub(WINDOW_STEPS / 2);
        if !PERIODS_S.contains(&period_s) || (steps.len() as f64) < period_s / self.step_s / 2.0 {
            return None;
        }
        let times_s = steps.clone().map(|step| self.time_s(step as f64));
        let elapsed_s: Vec<_> = times_s.map(|time_s| time_s - span.start).collect();
        let tones_hz = self.tones_hz[steps.clone()].iter().copied().map(f64::from);
        let fit = Fit::polynomial(&elapsed_s, &tones_hz.collect::<Vec<_>>(), 3);
        let roughness_hz = mean(fit.residuals.iter().map(|hz| hz * hz)).sqrt();

        let tone_hz = |elapsed_s: f64| {
            let terms = fit.coefficients.iter().rev();
            terms.fold(0.0, |sum, term| sum * elapsed_s + term)
        };
        let end_hz = |elapsed_s: f64, flyback: &Range<usize>| {
            let doubt_s = FLYBACK_ERROR_S + flyback.len() as f64 * self.step_s / 2.0;
            let doubt_hz = (tone_hz(elapsed_s + doubt_s) - tone_hz(elapsed_s)).abs();
            Estimate::exact(tone_hz(elapsed_s)).widened(doubt_hz + roughness_hz + TONE_ERROR_HZ)
        };
        let ends_hz = [end_hz(0.0, before), end_hz(period_s, after)];
        let range_hz = sense * (ends_hz[1].value - ends_hz[0].value);
        let returns = |run: &Range<usize>| FLYBACK_SHARES.contains(&(self.jump_hz(run) / range_hz));
        let is_sweep = range_hz > MIN_RANGE_HZ
            && roughness_hz < MAX_ROUGHNESS * range_hz
            && returns(before)
            && returns(after);
        is_sweep.then(|| Sweep {
            span,
            clear: self.time_s(steps.start as f64)..self.time_s(steps.end as f64),
            cubic: fit.coefficients,
            ends_hz,
        })
    }
}

/// Where the strongest of the `sought` bins peaks, by a parabola through its decibels.
fn peak(bins: &[Complex32], sought: Range<usize>) -> f32 {
    let powers = sought.clone().map(|bin| (bins[bin].norm_sqr(), bin));
    let top = powers.max_by(|a, b| a.0.total_cmp(&b.0));
    let top = top.map_or(sought.start, |(_, bin)| bin);
    let [below, here, above] = [top - 1, top, top + 1].map(|bin| bins[bin].norm_sqr().ln());
    let shift = 0.5 * (above - below) / (2.0 * here - below - above);
    top as f32 + if shift.abs() <= 0.5 { shift } else { 0.0 }
}

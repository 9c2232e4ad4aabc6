//! The transitions between half bits: when they fall, and their mean shape.

use num_complex::{Complex32, Complex64};

use super::levels::Levels;
use super::standard::{BIT_S, Clock};
use crate::chart::{Chart, Series};
use crate::dsp::{BRACKET_SIGMAS, Baseband, Fit, Step, ZERO, mean, moving_average, widen};
use crate::estimate::{Estimate, Reading, TOO_NOISY};

/// An edge is timed from the area under it, this far to either side.
const TIMING_REACH_S: f64 = 0.35e-3;
/// Its shape is averaged this far to either side...
const SHAPE_REACH_S: f64 = 0.7e-3;
/// ...at these steps.
const SHAPE_STEP_S: f64 = 2e-6;
/// The shape is smoothed until its noise is this share of the swing...
const MAX_NOISE: f64 = 0.008;
/// ...but over no more than this.
const MAX_BLUR_S: f64 = 100e-6;
/// A band B wide passes no phase edge faster than about this over B. An amplitude step takes 0.9/B
/// from 5 % to 95 %, and a turn of 2.2 rad at a constant envelope needs nearly twice that band.
const BAND_RISE: f64 = 1.5;
/// The band's ringing can also make an edge seem faster, by up to this share of that time.
const BAND_RINGING: f64 = 0.25;

struct Transition {
    half_bits: f64,
    /// 1 if the phase rises, -1 if it falls.
    direction: f64,
}

pub struct Edges {
    pub clock: Clock,
    pub bit_rate_hz: Estimate,
    /// The mean rising edge and the mean falling one, each as a share of its own swing, against
    /// the time from the clock.
    shapes: Option<[Step; 2]>,
    positive_rad: f64,
    negative_rad: f64,
}

impl Edges {
    /// `noise` is the noise density, and `ripple` the amplitude of any steady interference, both
    /// as shares of the burst's.
    pub fn new(
        stripped: &Baseband,
        mut clock: Clock,
        signs: &[f64],
        levels: &Levels,
        noise: f64,
        ripple: f64,
    ) -> Self {
        let (positive_rad, negative_rad) = (levels.positive_rad.value, levels.negative_rad.value);
        let changes = (1..signs.len()).filter(|&n| signs[n] != signs[n - 1]);
        let transitions: Vec<_> = changes
            .map(|n| Transition {
                half_bits: n as f64,
                direction: signs[n],
            })
            .collect();
        let columns = [
            vec![1.0; transitions.len()],
            transitions
                .iter()
                .map(|edge| edge.half_bits / 2.0)
                .collect(),
            transitions.iter().map(|edge| edge.direction).collect(),
        ];
        // Seen across the middle phase, the two levels are equal and opposite.
        let middle = Complex64::cis(-(positive_rad + negative_rad) / 2.0);
        let level = levels.amplitude * ((positive_rad - negative_rad) / 2.0).sin();
        let fit_delays = |clock: &Clock| {
            let delay_s = |edge: &Transition| {
                let time_s = clock.time_s(edge.half_bits);
                let indices = stripped.indices(time_s - TIMING_REACH_S..time_s + TIMING_REACH_S);
                let centre_s =
                    (stripped.time_s(indices.start) + stripped.time_s(indices.end - 1)) / 2.0;
                let across =
                    (stripped.mean(time_s - TIMING_REACH_S..time_s + TIMING_REACH_S) * middle).im;
                centre_s
                    - time_s
                    - edge.direction * across / level * indices.len() as f64
                        / stripped.rate_hz
                        / 2.0
            };
            Fit::new(
                &columns,
                &transitions.iter().map(delay_s).collect::<Vec<_>>(),
            )
        };
        let mut fit = fit_delays(&clock);
        for _ in 0..2 {
            // Beyond its reach the area says nothing; the demodulator's clock is never that far off.
            if (0..2).all(|n| fit.coefficients[n].abs() < TIMING_REACH_S / [1.0, 100.0][n]) {
                clock.first_s += fit.coefficients[0];
                clock.bit_s += fit.coefficients[1];
                fit = fit_delays(&clock);
            }
        }

        // Jitter would blur the mean edge, so each is moved by the part of its delay that is not noise.
        let timing_variance =
            noise * levels.amplitude.powi(2) * TIMING_REACH_S / (2.0 * level).powi(2);
        let trust = (1.0
            - 2.0 * timing_variance / mean(fit.residuals.iter().map(|delay_s| delay_s * delay_s)))
        .max(0.0);
        let shape = |direction: f64| {
            let alike = transitions
                .iter()
                .zip(&fit.residuals)
                .filter(|(edge, _)| edge.direction == direction);
            let times_s: Vec<_> = alike
                .map(|(edge, delay_s)| clock.time_s(edge.half_bits) + trust * delay_s)
                .collect();
            let swing = direction * (positive_rad - negative_rad);
            mean_shape(stripped, &times_s, middle, swing, noise, ripple)
        };
        Self {
            clock,
            bit_rate_hz: fit.estimate(1).plus(clock.bit_s).map(f64::recip),
            shapes: shape(1.0).zip(shape(-1.0)).map(<[Step; 2]>::from),
            positive_rad,
            negative_rad,
        }
    }

    /// Rise and fall, between 0.9 of each level (T.001 Figure 2.6).
    ///
    /// `band_hz` is the width of the band that the edges came through, which slows them.
    pub fn rise_and_fall_us(&self, band_hz: f64) -> [Reading; 2] {
        [0, 1].map(|edge| {
            let levels = [0.9 * self.negative_rad, 0.9 * self.positive_rad]
                .map(|phase| self.share(edge, phase));
            let step = &self.shapes.as_ref().ok_or(TOO_NOISY)?[edge];
            let mut time_s = step.rise(levels[edge], levels[1 - edge]).ok_or(TOO_NOISY)?;
            let band_s = BAND_RISE / band_hz;
            time_s.low = (time_s.low.powi(2) - band_s * band_s).max(0.0).sqrt();
            time_s.high += BAND_RINGING * band_s;
            Ok(time_s.times(1e6))
        })
    }

    /// |t1 - t2| / (t1 + t2), the pulses being timed at 0.1 of their levels (T.001 Figure 2.7).
    pub fn symmetry(&self) -> Reading {
        let shapes = self.shapes.as_ref().ok_or(TOO_NOISY)?;
        let crossing = |edge: usize, phase: f64| {
            shapes[edge]
                .crossing(self.share(edge, 0.1 * phase))
                .ok_or(TOO_NOISY)
        };
        let positive_s = crossing(1, self.positive_rad)?.less(crossing(0, self.positive_rad)?);
        let negative_s = crossing(0, self.negative_rad)?.less(crossing(1, self.negative_rad)?);
        let sum_s = self.clock.bit_s + positive_s.value + negative_s.value;
        // Blur moves the crossing of an edge that is not straight.
        let blur_s = shapes[0].blur_s.max(shapes[1].blur_s);
        Ok(positive_s
            .less(negative_s)
            .widened(blur_s / 2.0)
            .times(1.0 / sum_s)
            .magnitude())
    }

    /// How much of its swing the rising (0) or the falling (1) edge has made at a phase.
    fn share(&self, edge: usize, phase: f64) -> f64 {
        let risen = (phase - self.negative_rad) / (self.positive_rad - self.negative_rad);
        [risen, 1.0 - risen][edge]
    }

    /// The phase from the end of the carrier on, and the edges enlarged.
    pub fn charts(&self, stripped: &Baseband) -> Vec<Chart> {
        const BLUR_S: f64 = 10e-6;
        let point = |n: i32| {
            let elapsed_s = f64::from(n) * BIT_S / 80.0;
            let time_s = self.clock.first_s + elapsed_s;
            (
                elapsed_s * 1e3,
                stripped.mean(time_s - BLUR_S..time_s + BLUR_S).arg(),
            )
        };
        let phase = Chart::new(
            "Phase, as the message begins",
            "Time from the first bit (ms)",
            "Phase (rad)",
        )
        .with(Series::line("", (-160..480).map(point).collect()))
        .with_levels(&[-1.2, -1.0, 1.0, 1.2])
        .including_y(-1.3, 1.3);
        let enlarged = self.shapes.as_ref().map(|shapes| {
            let swing = self.positive_rad - self.negative_rad;
            let series = |name, step: &Step, from: f64, swing: f64| {
                let point = |(n, &share): (usize, &f32)| {
                    (
                        (step.first_s + n as f64 * step.step_s) * 1e6,
                        from + swing * f64::from(share),
                    )
                };
                let points = step.values.iter().enumerate().map(point);
                Series::line(
                    name,
                    points.filter(|point| point.0.abs() <= 300.0).collect(),
                )
            };
            Chart::new(
                "One edge enlarged, as a mean of all",
                "Time from the bit clock (µs)",
                "Phase (rad)",
            )
            .with(series("rise", &shapes[0], self.negative_rad, swing))
            .with(series("fall", &shapes[1], self.positive_rad, -swing))
            .with_levels(&[0.9 * self.negative_rad, 0.9 * self.positive_rad])
            .including_y(-1.3, 1.7)
        });
        [Some(phase), enlarged].into_iter().flatten().collect()
    }
}

/// Averages the samples around the given times, and only then takes the phase.
fn mean_shape(
    stripped: &Baseband,
    times_s: &[f64],
    middle: Complex64,
    swing: f64,
    noise: f64,
    ripple: f64,
) -> Option<Step> {
    // The variance of the phase is `spread` over the time in which the samples are averaged.
    let spread = noise / (2.0 * times_s.len() as f64 * swing * swing);
    let needed_s = spread / (MAX_NOISE * MAX_NOISE);
    if needed_s.is_nan() || needed_s > MAX_BLUR_S {
        return None;
    }
    let reach = (needed_s / SHAPE_STEP_S / 2.0).round() as usize;
    let blur_s = 2.0 * reach as f64 * SHAPE_STEP_S;
    let count = (2.0 * SHAPE_REACH_S / SHAPE_STEP_S) as usize + 1;
    let share = |n: usize| {
        let offset_s = n as f64 * SHAPE_STEP_S - SHAPE_REACH_S;
        let sum: Complex32 = times_s
            .iter()
            .fold(ZERO, |sum, time_s| sum + stripped.at(time_s + offset_s));
        (0.5 + (widen(sum) * middle).arg() / swing) as f32
    };
    let values = moving_average(&(0..count).map(share).collect::<Vec<_>>(), reach);
    let averaged_s = (blur_s + SHAPE_STEP_S).max(1.0 / stripped.rate_hz);
    Some(Step {
        values,
        first_s: -SHAPE_REACH_S,
        step_s: SHAPE_STEP_S,
        middle: count / 2,
        // A steady carrier at a multiple of the bit rate does not average out.
        noise: (spread / averaged_s).sqrt() + ripple / swing.abs() / BRACKET_SIGMAS,
        blur_s,
    })
}

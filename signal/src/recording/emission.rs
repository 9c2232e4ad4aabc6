//! One burst as it arrives: the model's samples, scaled, and turned by whatever moves its phase.

use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex;
use sar406_golden::Burst;

use crate::channel::PhaseWander;
use crate::channel::doppler::Doppler;
use crate::channel::phasor::{angle_of, phasor};
use crate::channel::random::{Dice, Purpose};
use crate::{Error, PhaseNoise, Truth};

/// The phase is worked out at least this often, and runs straight in between.
const PHASE_POINTS_PER_S: u32 = 16_000;

/// Bursts in the order in which they start, made as they are needed.
pub type Emissions = Box<dyn Iterator<Item = Result<Emission, Error>>>;

pub struct Emission {
    pub burst: Burst,
    /// From the model's integers to the recording's floats.
    pub scale: f32,
    pub rotation: Option<Rotation>,
    /// The label, with the burst's place on the timeline.
    pub truth: Truth,
}

/// One thread's working memory.
#[derive(Default)]
pub struct Workspace {
    model: Vec<Complex<i16>>,
    angles: Vec<u32>,
}

impl Emission {
    pub fn samples(&self) -> Range<u64> {
        self.truth.sample_start..self.truth.sample_start + self.truth.sample_count
    }

    /// Adds the burst to `sum`, which starts at sample `first` of the timeline.
    pub fn add_to(&self, first: u64, sum: &mut [Complex<f32>], workspace: &mut Workspace) {
        let burst = self.samples();
        let (from, to) = (
            first.max(burst.start),
            burst.end.min(first + sum.len() as u64),
        );
        if from >= to {
            return;
        }
        let sum = &mut sum[(from - first) as usize..(to - first) as usize];
        let Workspace { model, angles } = workspace;
        model.resize(sum.len(), Complex::ZERO);
        self.burst.fill(from - burst.start, model);
        match &self.rotation {
            None => add_scaled(
                bytemuck::cast_slice(model),
                self.scale,
                bytemuck::cast_slice_mut(sum),
            ),
            Some(rotation) => {
                let angles = rotation.angles(from - burst.start..to - burst.start, angles);
                add_turned(model, angles, self.scale, sum);
            }
        }
    }
}

/// The part of the carrier's phase that the model does not make.
pub struct Rotation {
    pub sample_rate_hz: u32,
    pub doppler: Doppler,
    pub start_s: f64,
    pub first_turns: f64,
    pub phase_noise: PhaseNoise,
    pub dice: Dice,
}

impl Rotation {
    /// The angles of these samples of the burst, kept in `buffer`.
    pub fn angles<'a>(&self, samples: Range<u64>, buffer: &'a mut Vec<u32>) -> &'a [u32] {
        // Runs are counted from the start of the burst, so that no angle depends on `samples`.
        let run = u64::from(self.sample_rate_hz / PHASE_POINTS_PER_S).max(1);
        let (from, to) = (samples.start / run * run, samples.end.next_multiple_of(run));
        let seconds = |sample: u64| sample as f64 / f64::from(self.sample_rate_hz);
        let wander = (self.phase_noise.rms_deg > 0.0).then(|| {
            let stream = self.dice.stream(Purpose::PhaseNoise);
            PhaseWander::new(self.phase_noise, &stream, seconds(from)..seconds(to))
        });
        let origin_turns = self.doppler.turns(self.start_s) - self.first_turns;
        let model_hz = self.doppler.hz(self.start_s);
        let turns = |sample: u64| {
            let time_s = seconds(sample);
            self.doppler.turns(self.start_s + time_s) - origin_turns - model_hz * time_s
                + wander.as_ref().map_or(0.0, |wander| wander.turns(time_s))
        };

        buffer.clear();
        let mut turns_before = turns(from);
        for run_end in (from + run..=to).step_by(run as usize) {
            let turns_after = turns(run_end);
            let (angle, step) = (
                angle_of(turns_before),
                angle_of((turns_after - turns_before) / run as f64),
            );
            buffer
                .extend((0..run as u32).map(|place| angle.wrapping_add(step.wrapping_mul(place))));
            turns_before = turns_after;
        }
        &buffer[(samples.start - from) as usize..(samples.end - from) as usize]
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_scaled(model: &[i16], scale: f32, sum: &mut [f32]) {
    for (sum, value) in sum.iter_mut().zip(model) {
        *sum += f32::from(*value) * scale;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_turned(model: &[Complex<i16>], angles: &[u32], scale: f32, sum: &mut [Complex<f32>]) {
    for ((sum, sample), angle) in sum.iter_mut().zip(model).zip(angles) {
        *sum += Complex::new(f32::from(sample.re), f32::from(sample.im)) * phasor(*angle) * scale;
    }
}

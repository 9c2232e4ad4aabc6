//! One burst as it arrives: the model's samples, scaled, and turned by whatever moves its phase.

use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex;
use rand::Rng;
use sar406_beacon::Frame;
use sar406_golden::{Burst, Config, Settings};

use crate::channel::PhaseWander;
use crate::channel::doppler::Doppler;
use crate::channel::levels::{decibels, model_rms};
use crate::channel::phasor::{angle_of, phasor};
use crate::channel::random::{Dice, Purpose};
use crate::files::format::MODEL_UNIT;
use crate::{BitErrors, Error, PhaseNoise, Truth};

/// The phase is worked out at least this often, and runs straight in between.
const PHASE_POINTS_PER_S: u32 = 16_000;

/// How a transmitter is heard, burst after burst.
#[derive(Clone, Debug)]
pub struct Link {
    /// The scenario's name for the beacon.
    pub name: Option<String>,
    /// The modulator's settings, before Doppler.
    pub config: Config,
    /// On the recording's clock.
    pub doppler: Doppler,
    /// By how much the chips speed up for each hertz of `doppler`.
    pub trim_ppm_per_hz: f64,
    /// What the model's samples are multiplied by.
    pub gain: f64,
    pub cn0_dbhz: Option<f64>,
    /// Whether each burst starts at a random phase, instead of the model's.
    pub random_phase: bool,
    pub phase_noise: PhaseNoise,
    pub bit_errors: BitErrors,
    pub allow_operational: bool,
}

impl Link {
    /// The burst that sends `frame` from sample `start` on.
    pub fn emit(&self, frame: &Frame, start: u64, dice: Dice) -> Result<Emission, Error> {
        let (sent, flipped_bits) = self.bit_errors.apply(frame, dice)?;
        self.permit(frame, "")?;
        self.permit(&sent, ", with its bits flipped,")?;

        let rate_hz = f64::from(self.config.sample_rate_hz);
        let start_s = start as f64 / rate_hz;
        let length_s = Burst::new(&sent, &self.config)?.sample_count() as f64 / rate_hz;
        let [first_hz, middle_hz, last_hz] =
            [0.0, 0.5, 1.0].map(|part| self.doppler.hz(start_s + part * length_s));
        // The model's own rotator takes the shift at the start; only the change is left to do.
        let config = Config {
            offset_hz: self.config.offset_hz + first_hz,
            trim_ppm: self.config.trim_ppm + middle_hz * self.trim_ppm_per_hz,
            ..self.config
        };
        let burst = Burst::new(&sent, &config)?;
        let end_offset_hz = self.config.offset_hz + last_hz;
        Settings::new(
            &Config {
                offset_hz: end_offset_hz,
                ..config
            },
            sent.generation(),
        )?;

        let truth = Truth::new(frame, config.offset_hz, end_offset_hz);
        let truth = Truth {
            sample_start: start,
            sample_count: burst.sample_count(),
            label: self.name.clone().unwrap_or(truth.label),
            cn0_dbhz: self.cn0_dbhz,
            level_dbfs: thousandths(decibels(model_rms(&burst) * self.gain)),
            drift_hz_per_s: thousandths((last_hz - first_hz) / length_s),
            trim_ppm: config.trim_ppm,
            flipped_bits,
            ..truth
        };
        let moves =
            self.random_phase || !self.doppler.is_steady() || self.phase_noise.rms_deg > 0.0;
        let rotation = moves.then(|| Rotation {
            sample_rate_hz: config.sample_rate_hz,
            doppler: self.doppler,
            start_s,
            first_turns: if self.random_phase {
                dice.stream(Purpose::CarrierPhase).random()
            } else {
                0.0
            },
            phase_noise: self.phase_noise,
            dice,
        });
        Ok(Emission {
            burst,
            scale: self.gain as f32 * MODEL_UNIT,
            rotation,
            truth,
        })
    }

    fn permit(&self, frame: &Frame, qualifier: &str) -> Result<(), Error> {
        let Some(hazard) = frame.hazard().filter(|_| !self.allow_operational) else {
            return Ok(());
        };
        let subject = match &self.name {
            Some(name) => format!("the message of {name:?}{qualifier}"),
            None => format!("this message{qualifier}"),
        };
        Err(Error::Operational { subject, hazard })
    }
}

fn thousandths(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

pub struct Emission {
    burst: Burst,
    /// From the model's integers to the recording's floats.
    scale: f32,
    rotation: Option<Rotation>,
    truth: Truth,
}

/// One thread's working memory.
#[derive(Default)]
pub struct Workspace {
    model: Vec<Complex<i16>>,
    angles: Vec<u32>,
}

impl Emission {
    /// The label, with the burst's place on the timeline.
    pub fn truth(&self) -> &Truth {
        &self.truth
    }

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
struct Rotation {
    sample_rate_hz: u32,
    doppler: Doppler,
    start_s: f64,
    first_turns: f64,
    phase_noise: PhaseNoise,
    dice: Dice,
}

impl Rotation {
    /// The angles of these samples of the burst, kept in `buffer`.
    fn angles<'a>(&self, samples: Range<u64>, buffer: &'a mut Vec<u32>) -> &'a [u32] {
        // Runs are counted from the start of the burst, so that no angle depends on `samples`.
        let run = u64::from(self.sample_rate_hz / PHASE_POINTS_PER_S);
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

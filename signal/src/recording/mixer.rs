//! Adding up one block: noise and signals, then the trims, the receiver and the rounding.

use multiversion::multiversion;
use num_complex::Complex;
use rand_chacha::ChaCha8Rng;
use sar406_golden::Calibration;

use super::blocks::Block;
use super::emission;
use super::swept::SweptCarrier;
use crate::channel::levels::{self, MODEL_PEAK};
use crate::channel::phasor::phasor;
use crate::channel::random::{Dice, Purpose};
use crate::channel::{FrontEnd, noise};
use crate::files::format::MODEL_UNIT;
use crate::{Channel, Encoding, Error, limits};

/// Every stage runs over this many samples in turn, so that they stay in the fastest cache.
const CHUNK_SAMPLES: usize = 2048;

pub struct Noise {
    pub rms: f64,
    stream: ChaCha8Rng,
}

impl Noise {
    pub fn new(rms: f64, seed: u64) -> Self {
        Self {
            rms,
            stream: Dice::new(seed).stream(Purpose::Noise),
        }
    }
}

/// A steady tone.
#[derive(Clone, Copy)]
pub struct Carrier {
    pub amplitude: f32,
    /// The angle at sample 0, and what each sample adds.
    pub angle: u32,
    pub step: u32,
}

/// All that is present for the whole of a recording.
pub struct Mixer {
    pub noise: Option<Noise>,
    pub carriers: Vec<Carrier>,
    pub homer: Option<SweptCarrier>,
    pub calibration: Option<Calibration>,
    pub front_end: FrontEnd,
}

/// One thread's working memory.
#[derive(Default)]
pub struct Workspace {
    sum: Vec<Complex<f32>>,
    emission: emission::Workspace,
    homer_angles: Vec<u32>,
}

impl Mixer {
    /// Nothing but a receiver.
    pub fn new(front_end: FrontEnd) -> Self {
        Self {
            noise: None,
            carriers: Vec::new(),
            homer: None,
            calibration: None,
            front_end,
        }
    }

    /// Checks `channel`, and sets up its noise and receiver for one signal that has the model's
    /// peak and this RMS. Also returns the gain that the signal is to have.
    pub fn for_one_signal(
        channel: &Channel,
        model_rms: f64,
        rate_hz: u32,
        seed: u64,
    ) -> Result<(Self, f64), Error> {
        channel
            .level_dbfs
            .map_or(Ok(()), |level| limits::LEVEL.check(level))?;
        channel
            .cn0_dbhz
            .map_or(Ok(()), |cn0| limits::CN0.check(cn0))?;
        limits::DRIFT.check(channel.drift_hz_per_s)?;
        channel.phase_noise.check()?;
        let mut mixer = Self::new(channel.receiver.front_end()?);

        let model_noise_rms = channel
            .cn0_dbhz
            .map(|cn0_dbhz| model_rms / levels::rms_over_noise(cn0_dbhz, rate_hz));
        let peak = levels::worst_peak([MODEL_PEAK].into_iter(), model_noise_rms.unwrap_or(0.0));
        let gain = match channel.level_dbfs {
            Some(level_dbfs) => levels::amplitude(level_dbfs) / model_rms,
            None => (mixer.front_end.headroom() / peak).min(1.0),
        };
        mixer.noise = model_noise_rms.map(|rms| Noise::new(rms * gain, seed));
        Ok((mixer, gain))
    }

    pub fn keeps_silence(&self) -> bool {
        self.noise.is_none()
            && self.carriers.is_empty()
            && self.homer.is_none()
            && self.calibration.unwrap_or_default().rest() == Complex::ZERO
            && self.front_end.keeps_silence()
    }

    /// Makes `bytes` the block's encoded samples. Returns how many values clipped.
    pub fn render(
        &self,
        block: &Block,
        encoding: Encoding,
        workspace: &mut Workspace,
        bytes: &mut Vec<u8>,
    ) -> u64 {
        let sample_bytes = encoding.format().sample_bytes();
        bytes.resize(block.sample_count() as usize * sample_bytes, 0);
        let starts = block.samples.clone().step_by(CHUNK_SAMPLES);
        let mut clipped_values = 0;
        for (first, bytes) in starts.zip(bytes.chunks_mut(CHUNK_SAMPLES * sample_bytes)) {
            let sum = &mut workspace.sum;
            sum.resize(bytes.len() / sample_bytes, Complex::ZERO);
            match &self.noise {
                Some(Noise { rms, stream }) => noise::fill(stream, first, *rms as f32, sum),
                None => sum.fill(Complex::ZERO),
            }
            for emission in &block.on_air {
                emission.add_to(first, sum, &mut workspace.emission);
            }
            for carrier in &self.carriers {
                add_carrier(*carrier, first, sum);
            }
            if let Some(homer) = &self.homer {
                homer.add_to(first, sum, &mut workspace.homer_angles);
            }
            if let Some(calibration) = self.calibration {
                clipped_values += trim(calibration, sum);
            }
            self.front_end.apply(sum);
            clipped_values += encoding.encode(sum, bytes);
        }
        clipped_values
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn add_carrier(carrier: Carrier, first: u64, sum: &mut [Complex<f32>]) {
    // Whole turns fall off the top.
    let mut angle = carrier
        .angle
        .wrapping_add(carrier.step.wrapping_mul(first as u32));
    for sample in sum {
        *sample += phasor(angle) * carrier.amplitude;
        angle = angle.wrapping_add(carrier.step);
    }
}

/// Rounds the samples to the model's integers and trims them. Returns how many values clipped.
#[multiversion(targets("x86_64+avx2"))]
fn trim(calibration: Calibration, samples: &mut [Complex<f32>]) -> u64 {
    let mut clipped_values = 0;
    for sample in samples {
        let [i, q] = [sample.re, sample.im].map(|value| (value / MODEL_UNIT).round_ties_even());
        let limited = Complex::new(i as i16, q as i16);
        clipped_values +=
            u64::from(f32::from(limited.re) != i) + u64::from(f32::from(limited.im) != q);
        let trimmed = calibration.apply(limited);
        *sample = Complex::new(trimmed.re.into(), trimmed.im.into()) * MODEL_UNIT;
    }
    clipped_values
}

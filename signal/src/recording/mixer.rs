//! Adding up one block: noise, bursts and carriers, then the receiver and the rounding.

use multiversion::multiversion;
use num_complex::Complex;
use rand_chacha::ChaCha8Rng;

use super::blocks::Block;
use super::emission;
use crate::Encoding;
use crate::channel::phasor::phasor;
use crate::channel::random::{Dice, Purpose};
use crate::channel::{FrontEnd, noise};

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
    pub front_end: FrontEnd,
}

/// One thread's working memory.
#[derive(Default)]
pub struct Workspace {
    sum: Vec<Complex<f32>>,
    emission: emission::Workspace,
}

impl Mixer {
    /// Nothing but a receiver.
    pub fn new(front_end: FrontEnd) -> Self {
        Self {
            noise: None,
            carriers: Vec::new(),
            front_end,
        }
    }

    pub fn keeps_silence(&self) -> bool {
        self.noise.is_none() && self.carriers.is_empty() && self.front_end.keeps_silence()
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
        bytes.resize(
            (block.samples.end - block.samples.start) as usize * sample_bytes,
            0,
        );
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

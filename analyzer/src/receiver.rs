//! Searching one unbroken capture, step by step, in bounded memory.

use num_complex::Complex32;
use rayon::prelude::*;

use crate::dsp::{Span, Spectrogram};
use crate::found::Found;
use crate::options::Options;
use crate::{fgb, plan, sgb};

/// Each step finds the bursts that start within this many blocks of the SGB search.
const STEP_BLOCKS: usize = 2;
const STEP_S: f64 = STEP_BLOCKS as f64 * sgb::BLOCK_S;
/// A step needs the recording this far past its end, for the longest burst and its silence...
const LOOK_AHEAD_S: f64 = 1.15;
/// ...and this far before its start.
pub const LOOK_BACK_S: f64 = 0.22;
/// The search begins before the recording, so as to notice a burst that its start has cut.
const FIRST_S: f64 = -0.1;

/// Its times run from the capture's first sample.
pub struct Receiver {
    options: Options,
    spectrogram: Spectrogram,
    steps: u64,
    has_ended: bool,
}

impl Receiver {
    pub fn new(options: Options) -> Self {
        Self {
            spectrogram: Spectrogram::new(options.sample_rate_hz, plan::home_hz(&options)),
            options,
            steps: 0,
            has_ended: false,
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn spectrogram(&self) -> &Spectrogram {
        &self.spectrogram
    }

    pub fn push(&mut self, samples: &[Complex32]) {
        self.spectrogram.push(samples);
    }

    /// Lets the last steps go ahead with what there is.
    pub fn end(&mut self) {
        self.spectrogram.finish();
        self.has_ended = true;
    }

    /// The next span of starting times and what was found in it, if enough samples have come.
    pub fn step(&mut self) -> Option<(Span, Vec<Found>)> {
        let from_s = FIRST_S + self.steps as f64 * STEP_S;
        let span = from_s..from_s + STEP_S;
        self.spectrogram.forget_before(from_s - LOOK_BACK_S);
        let is_ready = match self.has_ended {
            true => from_s < self.spectrogram.duration_s(),
            false => self.spectrogram.transformed_s() >= span.end + LOOK_AHEAD_S,
        };
        self.steps += u64::from(is_ready);
        is_ready.then(|| (span.clone(), self.receive_iq(&span)))
    }

    fn receive_iq(&self, span: &Span) -> Vec<Found> {
        let (spectrogram, options) = (&self.spectrogram, &self.options);
        let centres_hz = plan::sgb_centres_hz(options);
        let blocks: Vec<_> = (0..STEP_BLOCKS)
            .map(|block| span.start + block as f64 * sgb::BLOCK_S)
            .filter(|&from_s| from_s < spectrogram.duration_s())
            .flat_map(|from_s| centres_hz.iter().map(move |&centre_hz| (from_s, centre_hz)))
            .collect();
        let receive_sgb = |&(from_s, centre_hz): &(f64, f64)| {
            sgb::receive_block(spectrogram, from_s, centre_hz, options)
        };
        let receive_fgb =
            |candidate: &fgb::Candidate| fgb::receive(spectrogram, candidate, options);
        // The stages take turns, so that no core has the buffers of two of them at once.
        let mut found: Vec<Found> = blocks.par_iter().flat_map_iter(receive_sgb).collect();
        let candidates = fgb::search(spectrogram, span.start.max(0.0)..span.end);
        found.par_extend(candidates.par_iter().filter_map(receive_fgb));
        found
    }
}

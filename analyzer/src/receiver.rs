//! Searching one unbroken capture, step by step, in bounded memory.

use num_complex::Complex32;
use rayon::prelude::*;

use crate::audio::{self, Content};
use crate::dsp::{Span, Spectrogram};
use crate::found::Found;
use crate::options::Options;
use crate::plan::Plan;
use crate::{fgb, sgb};

/// Each step finds the bursts that start within this many blocks of the SGB search.
const STEP_BLOCKS: usize = 2;
const STEP_S: f64 = STEP_BLOCKS as f64 * sgb::BLOCK_S;
/// A step needs the recording this far past its end, for the longest burst and its silence...
const LOOK_AHEAD_S: f64 = 1.15;
/// ...and this far before its start.
pub const LOOK_BACK_S: f64 = 0.22;
/// The search begins before the recording, so as to notice a burst that its start has cut.
const FIRST_S: f64 = -0.1;
/// No sound card is faster.
const MAX_AUDIO_RATE_HZ: f64 = 192e3;

/// Its times run from the capture's first sample.
#[derive(Clone)]
pub struct Receiver {
    options: Options,
    spectrogram: Spectrogram,
    content: Content,
    plan: Plan,
    steps: u64,
    has_ended: bool,
}

impl Receiver {
    pub fn new(options: Options, content: Content) -> Self {
        let plan = Plan::new(&options);
        Self {
            spectrogram: Spectrogram::new(options.sample_rate_hz, plan.home_hz()),
            content: match content {
                Content::Unknown if options.sample_rate_hz > MAX_AUDIO_RATE_HZ => Content::Iq,
                content => content,
            },
            plan,
            options,
            steps: 0,
            has_ended: false,
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn content(&self) -> Content {
        self.content
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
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
        is_ready.then(|| (span.clone(), self.receive(&span)))
    }

    fn receive(&mut self, span: &Span) -> Vec<Found> {
        match self.content {
            Content::Iq => self.receive_iq(span),
            Content::Audio => self.receive_audio(span),
            Content::Unknown => {
                let (content, found) = self.receive_either(span);
                if found.iter().any(|found| found.burst().is_some()) {
                    self.content = content;
                }
                found
            }
        }
    }

    /// Between bursts a sound card's own noise looks like IQ, so each step is judged afresh.
    fn receive_either(&mut self, span: &Span) -> (Content, Vec<Found>) {
        if audio::is_one_channel(&self.spectrogram, span.start..span.end + fgb::LONGEST_S) {
            return (Content::Audio, self.receive_audio(span));
        }
        let found = self.receive_iq(span);
        let is_decoded = |found: &Found| found.burst().is_some_and(|burst| burst.frame.is_some());
        if !found.iter().any(is_decoded) {
            // The channels of audio can differ too, as when one lags the other.
            let mut heard = audio::receive_fm(&self.spectrogram, span, &self.options);
            heard.retain(is_decoded);
            if !heard.is_empty() {
                return (Content::Audio, heard);
            }
        }
        (Content::Iq, found)
    }

    fn receive_audio(&self, span: &Span) -> Vec<Found> {
        let (spectrogram, options) = (&self.spectrogram, &self.options);
        let (mut fm, ssb) = rayon::join(
            || audio::receive_fm(spectrogram, span, options),
            || audio::receive_ssb(spectrogram, &(span.start.max(0.0)..span.end), options),
        );
        fm.extend(ssb);
        fm
    }

    fn receive_iq(&mut self, span: &Span) -> Vec<Found> {
        let (spectrogram, options) = (&self.spectrogram, &self.options);
        let centres_hz = self.plan.centres_hz(spectrogram, span);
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
        let (mut found, fgbs): (Vec<_>, Vec<_>) = rayon::join(
            || blocks.par_iter().flat_map_iter(receive_sgb).collect(),
            || {
                let candidates = fgb::search(spectrogram, span.start.max(0.0)..span.end);
                candidates.par_iter().filter_map(receive_fgb).collect()
            },
        );
        for burst in found.iter().filter_map(Found::burst) {
            self.plan.return_to(burst.offset_hz);
        }
        found.extend(fgbs);
        found
    }
}

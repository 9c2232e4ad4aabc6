//! Running both receivers over a stream of samples, in bounded memory.

use num_complex::Complex;
use rayon::prelude::*;
use serde::Serialize;

use crate::burst::Burst;
use crate::dsp::Spectrogram;
use crate::finds::{Finds, Found};
use crate::options::{Error, Options};
use crate::schedule::Schedule;
use crate::{fgb, sgb};

/// Each step finds the bursts that start within this many blocks of the SGB search.
const STEP_BLOCKS: usize = 2;
const STEP_S: f64 = STEP_BLOCKS as f64 * sgb::BLOCK_S;
/// A step needs the recording this far past its end, for the longest burst and its silence...
const LOOK_AHEAD_S: f64 = 1.15;
/// ...and this far before its start.
const LOOK_BACK_S: f64 = 0.22;
/// The search begins before the recording, so as to notice a burst that its start has cut.
const FIRST_S: f64 = -0.1;
/// Samples are taken in at most this many at a time, however many are pushed.
const PIECE_SAMPLES: usize = 1 << 14;
/// The square of the largest sample whose powers can be summed in single precision.
const MAX_POWER: f32 = 1e24;

/// Finds, decodes and measures the bursts in a recording of any length.
///
/// It holds about two seconds of the recording, and works on every core.
pub struct Analyzer {
    options: Options,
    spectrogram: Spectrogram,
    steps: u64,
    finds: Finds,
}

/// All that was found in a recording.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The rate at which the recording was read.
    pub sample_rate_hz: f64,
    /// Its length.
    pub duration_s: f64,
    /// Its whole bursts, in order of time.
    pub bursts: Vec<Burst>,
    /// The intervals of each beacon that was heard more than once.
    pub schedules: Vec<Schedule>,
    /// Sentences about what could not be analysed, such as a burst that the recording cuts.
    pub warnings: Vec<String>,
}

impl Analyzer {
    /// # Errors
    ///
    /// If an option is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.check()?;
        Ok(Self {
            spectrogram: Spectrogram::new(options.sample_rate_hz, options.home_hz()),
            options,
            steps: 0,
            finds: Finds::default(),
        })
    }

    /// Takes the next samples, I + jQ at any scale. How they are split up changes nothing.
    ///
    /// # Errors
    ///
    /// If a sample is not finite. None of these samples is then taken.
    pub fn push(&mut self, samples: &[Complex<f32>]) -> Result<(), Error> {
        let is_sound = |sample: &Complex<f32>| sample.norm_sqr() <= MAX_POWER;
        if let Some(index) = samples.iter().position(|sample| !is_sound(sample)) {
            return Err(Error::Sample(
                self.spectrogram.sample_count() + index as u64,
            ));
        }
        for piece in samples.chunks(PIECE_SAMPLES) {
            self.spectrogram.push(piece);
            while self.spectrogram.transformed_s() >= self.step_start_s() + STEP_S + LOOK_AHEAD_S {
                self.step();
            }
        }
        Ok(())
    }

    /// Ends the recording.
    pub fn finish(mut self) -> Analysis {
        self.spectrogram.finish();
        while self.step_start_s() < self.spectrogram.duration_s() {
            self.step();
        }
        let (bursts, mut warnings) = self.finds.finish();
        if bursts.is_empty() && self.options.sample_rate_hz < sgb::MIN_RATE_HZ {
            warnings.push(format!(
                "SGB bursts were not sought: they need {} S/s",
                sgb::MIN_RATE_HZ
            ));
        }
        Analysis {
            sample_rate_hz: self.options.sample_rate_hz,
            duration_s: self.spectrogram.duration_s(),
            schedules: Schedule::of_each_beacon(&bursts),
            bursts,
            warnings,
        }
    }

    fn step_start_s(&self) -> f64 {
        FIRST_S + self.steps as f64 * STEP_S
    }

    fn step(&mut self) {
        let (spectrogram, from_s) = (&self.spectrogram, self.step_start_s());
        let centres_hz = self.options.sgb_centres_hz();
        let blocks: Vec<_> = (0..STEP_BLOCKS)
            .map(|block| from_s + block as f64 * sgb::BLOCK_S)
            .filter(|&from_s| from_s < spectrogram.duration_s())
            .flat_map(|from_s| centres_hz.iter().map(move |&centre_hz| (from_s, centre_hz)))
            .collect();
        let receive_sgb = |&(from_s, centre_hz): &(f64, f64)| {
            sgb::receive_block(spectrogram, from_s, centre_hz, self.options.nominal_hz())
        };
        let receive_fgb = |candidate: &fgb::Candidate| fgb::receive(spectrogram, candidate);
        // The stages take turns, so that no core has the buffers of two of them at once.
        let mut found: Vec<Found> = blocks.par_iter().flat_map_iter(receive_sgb).collect();
        let candidates = fgb::search(spectrogram, from_s.max(0.0)..from_s + STEP_S);
        found.par_extend(candidates.par_iter().filter_map(receive_fgb));
        found.into_iter().for_each(|found| self.finds.add(found));
        self.steps += 1;
        self.spectrogram
            .forget_before(self.step_start_s() - LOOK_BACK_S);
    }
}

impl Analysis {
    /// Whether there is a burst, every burst was decoded, and no measurement fails.
    pub fn passes(&self) -> bool {
        !self.bursts.is_empty()
            && self.bursts.iter().all(Burst::passes)
            && self.schedules.iter().all(Schedule::passes)
    }

    /// One sentence that counts the bursts and the verdicts.
    pub fn summary(&self) -> String {
        use crate::Verdict::{Fail, Pass, Unmeasurable};

        if self.bursts.is_empty() {
            return "No burst found.".into();
        }
        let stages = self.schedules.iter().flat_map(|schedule| &schedule.stages);
        let rows = (self.bursts.iter().flat_map(|burst| &burst.measurements))
            .chain(stages.flat_map(|stage| &stage.measurements));
        let [pass, fail, unmeasurable] = [Pass, Fail, Unmeasurable]
            .map(|verdict| rows.clone().filter(|row| row.verdict == verdict).count());
        let bursts = match self.bursts.len() {
            1 => "1 burst".into(),
            count => format!("{count} bursts"),
        };
        let undecoded = match self
            .bursts
            .iter()
            .filter(|burst| burst.frame.is_none())
            .count()
        {
            0 => String::new(),
            count => format!(", {count} not decoded"),
        };
        format!(
            "{bursts}{undecoded}. Measurements: {pass} pass, {fail} fail, {unmeasurable} unmeasurable."
        )
    }
}

//! A recording that is ready to be made: bursts, noise and a receiver, on one timeline.

mod blocks;
pub(crate) mod emission;
pub(crate) mod link;
pub(crate) mod mixer;
mod pipeline;
mod single;
pub(crate) mod swept;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::thread;

use sar406_golden::Calibration;
use serde_json::{Value, json};

use self::blocks::{Block, Blocks};
use self::emission::Emissions;
use self::mixer::{Mixer, Workspace};
pub use self::single::SingleBurst;
use crate::channel::levels::decibels;
use crate::{CENTRE_HZ, Encoding, Error, Format, Header, SampleWriter};

/// A signal whose settings have been checked. It is made as it is written, in constant memory.
pub struct Recording {
    pub(crate) sample_rate_hz: u32,
    pub(crate) centre_hz: Option<f64>,
    /// For the metadata, if it holds something else than beacons' bursts.
    pub(crate) description: Option<&'static str>,
    /// Dropped samples included.
    pub(crate) timeline_samples: u64,
    /// The dropped samples, in order.
    pub(crate) gaps: Vec<Range<u64>>,
    pub(crate) emissions: Emissions,
    pub(crate) mixer: Mixer,
    /// The RMS of the weakest burst.
    pub(crate) weakest_rms: f64,
    pub(crate) provenance: Vec<(&'static str, Value)>,
    pub(crate) warnings: Vec<String>,
    pub(crate) threads: Option<NonZeroUsize>,
}

/// What went into a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many bursts.
    pub bursts: u64,
    /// How many I and Q values lay beyond full scale. Integers are limited to it; floats are not.
    pub clipped_values: u64,
    /// The sample after the end of the last burst, or 0 if there is none.
    pub bursts_end: u64,
}

impl Recording {
    /// A recording with no bursts and no gaps.
    pub(crate) fn new(sample_rate_hz: u32, timeline_samples: u64, mixer: Mixer) -> Self {
        Self {
            sample_rate_hz,
            centre_hz: Some(CENTRE_HZ),
            description: None,
            timeline_samples,
            gaps: Vec::new(),
            emissions: Box::new(std::iter::empty()),
            mixer,
            weakest_rms: 1.0,
            provenance: Vec::new(),
            warnings: Vec::new(),
            threads: None,
        }
    }

    /// How many samples the file will have.
    pub fn sample_count(&self) -> u64 {
        self.timeline_samples - self.gaps.iter().map(|gap| gap.end - gap.start).sum::<u64>()
    }

    /// Complex samples a second.
    pub fn sample_rate_hz(&self) -> u32 {
        self.sample_rate_hz
    }

    /// The radio frequency at its centre, if it names one.
    pub fn centre_hz(&self) -> Option<f64> {
        self.centre_hz
    }

    /// Applies a transmitter's trims to every sample, silence included, before the receiver's faults.
    ///
    /// They act on the sum of signals and noise, rounded to 16 bits as the transmitter would have
    /// it, so the DC trims keep their size at any level. Labels give the levels before the trims.
    pub fn calibrate(&mut self, calibration: Calibration) {
        self.mixer.calibration = Some(calibration).filter(|it| *it != Calibration::default());
    }

    /// The header of the file, with what is needed to make it again.
    pub fn header(&self, encoding: Encoding) -> Header {
        let mut provenance = self.provenance.clone();
        provenance.push(("noise_dbfs", self.noise_rms().map(decibels).into()));
        if let Some(calibration) = self.mixer.calibration {
            let [gain_i, gain_q, cross, dc_i, dc_q] = calibration.words();
            let words = json!({
                "gain_i": gain_i, "gain_q": gain_q, "cross": cross, "dc_i": dc_i, "dc_q": dc_q,
            });
            provenance.push(("calibration", words));
        }
        let usual = Header::new(encoding, self.sample_rate_hz);
        Header {
            sample_count: Some(self.sample_count()),
            centre_hz: self.centre_hz,
            description: self.description.unwrap_or(usual.description),
            provenance,
            gaps: self.gaps.clone(),
            ..usual
        }
    }

    /// Whether rounding to `encoding`, or to the 16 bits of the trims, would cost 0.1 dB of C/N0
    /// or, without noise, leave a burst fewer than four levels on each side of zero.
    pub fn is_too_faint_for(&self, encoding: Encoding) -> bool {
        let trim_step = (self.mixer.calibration).and(Encoding::from(Format::Ci16).step());
        let step = encoding.step().or(trim_step);
        step.is_some_and(|step| match self.noise_rms() {
            // Rounding adds a power of step^2 / 12 to each of I and Q.
            Some(rms) => decibels(rms.hypot(step / 6_f64.sqrt()) / rms) > 0.1,
            None => self.weakest_rms < 4.0 * step,
        })
    }

    /// What is probably not as the user meant it, though it can be made.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Sets how many threads make samples, instead of one a core. It changes no byte.
    pub fn set_threads(&mut self, threads: NonZeroUsize) {
        self.threads = Some(threads);
    }

    /// Makes the samples, labels the bursts and finishes the file. `writer` comes from
    /// [`header`](Self::header). `progress` is told how many samples are done.
    pub fn write(
        self,
        mut writer: SampleWriter,
        mut progress: impl FnMut(u64),
    ) -> Result<Summary, Error> {
        let mut samples_done = 0;
        let summary = self.render(writer.encoding(), |block, bytes| {
            match bytes {
                Some(bytes) => writer.write_encoded(bytes)?,
                None => writer.write_silence(block.sample_count())?,
            }
            block
                .starting
                .iter()
                .try_for_each(|truth| writer.annotate(truth))?;
            samples_done += block.sample_count();
            progress(samples_done);
            Ok(())
        })?;
        writer.finish()?;
        Ok(summary)
    }

    pub(crate) fn noise_rms(&self) -> Option<f64> {
        self.mixer.noise.as_ref().map(|noise| noise.rms)
    }

    /// Passes each block to `take` in order, with its encoded samples unless it is silent.
    pub(crate) fn render(
        self,
        encoding: Encoding,
        mut take: impl FnMut(&Block, Option<&[u8]>) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        /// More would only wait for the one thread that writes.
        const MOST_THREADS: usize = 16;
        let threads = self
            .threads
            .or_else(|| thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS);

        let mixer = &self.mixer;
        let blocks = Blocks::new(
            self.emissions,
            self.timeline_samples,
            &self.gaps,
            mixer.keeps_silence(),
        );
        let mut summary = Summary::default();
        let make = |block: &Block, workspace: &mut Workspace, bytes: &mut Vec<u8>| {
            (!block.silent).then(|| mixer.render(block, encoding, workspace, bytes))
        };
        pipeline::run(threads, blocks, make, |block, clipped_values, bytes| {
            summary.bursts += block.starting.len() as u64;
            summary.clipped_values += clipped_values.unwrap_or(0);
            let ends = (block.starting.iter()).map(|truth| truth.sample_start + truth.sample_count);
            summary.bursts_end = ends.fold(summary.bursts_end, u64::max);
            take(&block, clipped_values.and(Some(bytes)))
        })?;
        Ok(summary)
    }
}

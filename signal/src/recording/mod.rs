//! A recording that is ready to be made: bursts, noise and a receiver, on one timeline.

mod blocks;
pub(crate) mod emission;
pub(crate) mod link;
pub(crate) mod mixer;
mod pipeline;
mod single;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::thread;

use serde_json::Value;

use self::blocks::{Block, Blocks};
use self::emission::Emission;
use self::mixer::{Mixer, Workspace};
pub use self::single::SingleBurst;
use crate::channel::levels::decibels;
use crate::{Encoding, Error, Header, SampleWriter};

/// Bursts in the order in which they start, made as they are needed.
pub(crate) type Emissions = Box<dyn Iterator<Item = Result<Emission, Error>>>;

/// A signal whose settings have been checked. It is made as it is written, in constant memory.
pub struct Recording {
    pub(crate) sample_rate_hz: u32,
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
}

impl Recording {
    /// A recording with no bursts and no gaps.
    pub(crate) fn new(sample_rate_hz: u32, timeline_samples: u64, mixer: Mixer) -> Self {
        Self {
            sample_rate_hz,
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

    /// The header of the file, with what is needed to make it again.
    pub fn header(&self, encoding: Encoding) -> Header {
        let mut provenance = self.provenance.clone();
        let noise_dbfs = self.mixer.noise.as_ref().map(|noise| decibels(noise.rms));
        provenance.push(("noise_dbfs", noise_dbfs.into()));
        Header {
            sample_count: Some(self.sample_count()),
            provenance,
            gaps: self.gaps.clone(),
            ..Header::new(encoding, self.sample_rate_hz)
        }
    }

    /// Whether rounding to `encoding` would cost 0.1 dB of C/N0 or, without noise, leave a burst
    /// fewer than four levels on each side of zero.
    pub fn is_too_faint_for(&self, encoding: Encoding) -> bool {
        encoding.step().is_some_and(|step| match &self.mixer.noise {
            // Rounding adds a power of step^2 / 12 to each of I and Q.
            Some(noise) => decibels(noise.rms.hypot(step / 6_f64.sqrt()) / noise.rms) > 0.1,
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
        /// More would only wait for the one thread that writes.
        const MOST_THREADS: usize = 16;
        let threads = self
            .threads
            .or_else(|| thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS);

        let (mixer, encoding) = (&self.mixer, writer.encoding());
        let blocks = Blocks::new(
            self.emissions,
            self.timeline_samples,
            &self.gaps,
            mixer.keeps_silence(),
        );
        let (mut summary, mut samples_done) = (Summary::default(), 0);
        let make = |block: &Block, workspace: &mut Workspace, bytes: &mut Vec<u8>| {
            (!block.silent).then(|| mixer.render(block, encoding, workspace, bytes))
        };
        pipeline::run(threads, blocks, make, |block, clipped_values, bytes| {
            let sample_count = block.samples.end - block.samples.start;
            match clipped_values {
                Some(_) => writer.write_encoded(bytes)?,
                None => writer.write_silence(sample_count)?,
            }
            block
                .starting
                .iter()
                .try_for_each(|truth| writer.annotate(truth))?;
            summary.bursts += block.starting.len() as u64;
            summary.clipped_values += clipped_values.unwrap_or(0);
            samples_done += sample_count;
            progress(samples_done);
            Ok(())
        })?;
        writer.finish()?;
        Ok(summary)
    }
}

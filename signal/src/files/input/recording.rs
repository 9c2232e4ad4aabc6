//! An opened recording, read a block at a time.

use std::path::{Path, PathBuf};

use num_complex::Complex;

use super::capture::Capture;
use super::claims::Origin;
use super::error::OpenError;
use super::facts::{self, Facts};
use super::overrides::Overrides;
use super::samples::{EMPTY, LARGEST_VALUE, Samples, Stored};
use super::time::StartTime;
use crate::Error;

/// What the file itself says that its channels are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// I and Q.
    Iq,
    /// One channel, and so a receiver's sound.
    Audio,
    /// Two channels that may be either. Only their samples can tell.
    Unknown,
}

/// Some samples from one capture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Block<'a> {
    /// At least one, and all finite. Full scale is 1. The real part is I, the left channel or the
    /// only one; the imaginary part is Q, the right channel or zero.
    pub samples: &'a [Complex<f32>],
    /// The capture that they belong to.
    pub capture: Capture,
    /// Whether they are its first.
    pub starts_capture: bool,
}

/// A recording of any kind, in bounded memory.
pub struct Input {
    path: PathBuf,
    samples: Box<dyn Samples>,
    facts: Facts,
    is_live: bool,
    block: Vec<Complex<f32>>,
    /// How much of `block` has been handed out.
    handed: usize,
    /// How many samples have been handed out in all.
    position: u64,
    ended: bool,
}

impl Input {
    /// Opens `path`; `-` is standard input, and either file of a SigMF pair stands for both.
    ///
    /// The type, rate, centre and start time each come from the first of these that gives them:
    /// `overrides`, the header, the file beside it, the name. A type that none gives is guessed from
    /// the bytes, with a warning. A file that is empty, cut off or at odds with its metadata is
    /// refused here; a pipe or a compressed file shows such faults only as it is read.
    pub fn open(path: impl AsRef<Path>, overrides: &Overrides) -> Result<Self, OpenError> {
        let (samples, facts) = facts::open(path.as_ref(), overrides)?;
        Ok(Self {
            path: path.as_ref().into(),
            is_live: facts.files.first().is_none_or(|data| !data.is_file()),
            samples,
            facts,
            block: Vec::new(),
            handed: 0,
            position: 0,
            ended: false,
        })
    }

    /// Samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.facts.sample_rate_hz
    }

    /// The length, if the recording gives it.
    pub fn sample_count(&self) -> Option<u64> {
        self.samples.count()
    }

    /// 1 or 2.
    pub fn channels(&self) -> usize {
        self.samples.channels()
    }

    /// What the file says that its channels are.
    pub fn content(&self) -> Content {
        match (self.channels(), self.facts.is_iq) {
            (1, _) => Content::Audio,
            (_, true) => Content::Iq,
            (_, false) => Content::Unknown,
        }
    }

    /// Whether the samples come from a pipe or a device, and so may never end.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// The radio frequency at the centre of the first capture.
    pub fn centre_hz(&self) -> Option<f64> {
        self.facts.captures[0].centre_hz
    }

    /// The time of the first sample, in ISO 8601. It ends in `Z` if it is known to be UTC.
    pub fn start_time(&self) -> Option<String> {
        self.started().map(|time| time.to_string())
    }

    /// The same time, to reckon with.
    pub fn started(&self) -> Option<StartTime> {
        self.facts.start_time
    }

    /// The unbroken runs of samples, in order. There is at least one.
    pub fn captures(&self) -> &[Capture] {
        &self.facts.captures
    }

    /// How the samples were stored.
    pub fn stored(&self) -> Stored {
        self.samples.stored()
    }

    /// The description in SigMF metadata. It is anyone's text: escape it.
    pub fn description(&self) -> Option<&str> {
        self.facts.description.as_deref()
    }

    /// What was taken from where. Names of files are anyone's text: escape them.
    pub fn origins(&self) -> &[Origin] {
        &self.facts.origins
    }

    /// Every file that belongs to the recording, starting with that of its samples.
    pub fn files(&self) -> &[PathBuf] {
        &self.facts.files
    }

    /// What the user should know, though reading could go on. More may be added up to the end.
    /// They quote names of files: escape them.
    pub fn warnings(&self) -> &[String] {
        &self.facts.warnings
    }

    /// The next samples, or `None` at the end. From a pipe they are those that have arrived.
    pub fn next_block(&mut self) -> Result<Option<Block<'_>>, Error> {
        if self.handed == self.block.len() && !self.refill()? {
            return Ok(None);
        }
        let captures = &self.facts.captures;
        let next = captures.partition_point(|capture| capture.first_sample <= self.position);
        let end = captures.get(next).map_or(u64::MAX, |c| c.first_sample);
        let waiting = &self.block[self.handed..];
        let count = (end - self.position).min(waiting.len() as u64);
        let block = Block {
            samples: &waiting[..count as usize],
            capture: captures[next - 1],
            starts_capture: captures[next - 1].first_sample == self.position,
        };
        self.handed += block.samples.len();
        self.position += count;
        Ok(Some(block))
    }

    /// Reads more samples, and says whether there were any.
    fn refill(&mut self) -> Result<bool, Error> {
        if self.ended {
            return Ok(false);
        }
        // Whatever goes wrong, nothing unchecked is left to be handed out.
        self.ended = true;
        let read = self.samples.read(&mut self.block, &mut self.facts.warnings);
        self.handed = self.block.len();
        read.and_then(|()| self.check_values())?;
        if !self.block.is_empty() {
            (self.ended, self.handed) = (false, 0);
            return Ok(true);
        }
        let read = self.position;
        match self.sample_count() {
            _ if read == 0 => return Err(Error::contents(&self.path, EMPTY)),
            Some(count) if count > read => self.facts.warnings.push(format!(
                "the recording is cut off or damaged: it ends after {read} of its {count} samples"
            )),
            _ => {}
        }
        Ok(false)
    }

    fn check_values(&self) -> Result<(), Error> {
        let values: &[f32] = bytemuck::cast_slice(&self.block);
        let is_sound = |value: &f32| value.abs() <= LARGEST_VALUE;
        // The usual case has no early exit, so that it runs on vectors.
        if values
            .iter()
            .fold(true, |sound, value| sound & is_sound(value))
        {
            return Ok(());
        }
        let place = values.iter().take_while(|value| is_sound(value)).count();
        let sample = self.position + place as u64 / 2;
        let problem = format!(
            "sample {sample}, at {:.6} s, is {:e}: the recording is damaged, or its format is not {}",
            sample as f64 / self.sample_rate_hz(),
            values[place],
            self.stored(),
        );
        Err(Error::contents(&self.path, problem))
    }
}

//! Samples that lie in a file as they are, without compression.

use std::io::{ErrorKind, Read};

use num_complex::Complex;

use super::guess;
use super::samples::{EMPTY, Samples, Stored};
use super::source::Source;
use crate::Error;
use crate::files::format::Format;
use crate::files::storage::Storage;

/// The most samples that one read returns.
const MOST_SAMPLES: usize = 1 << 16;

/// Looks at what follows the promised length, and says whether it is more samples.
pub type RunsOn = fn(&mut Source) -> Result<bool, Error>;

/// The bytes of the samples, before their type is settled.
pub struct Span {
    source: Source,
    /// `None` for a pipe that is read to its end.
    byte_count: Option<u64>,
    /// The recorder was stopped as it wrote, so the last sample may not be whole.
    may_be_torn: bool,
    runs_on: Option<RunsOn>,
}

impl Span {
    /// All that is left of `source`.
    pub fn rest(source: Source) -> Self {
        Self {
            byte_count: source.remaining(),
            source,
            may_be_torn: false,
            runs_on: None,
        }
    }

    /// The next `byte_count` bytes of `source`.
    pub fn next(source: Source, byte_count: u64) -> Self {
        Self {
            byte_count: Some(byte_count),
            ..Self::rest(source)
        }
    }

    pub fn may_be_torn(self, may_be_torn: bool) -> Self {
        Self {
            may_be_torn,
            ..self
        }
    }

    pub fn may_run_on(self, runs_on: RunsOn) -> Self {
        Self {
            runs_on: Some(runs_on),
            ..self
        }
    }

    pub fn guess_format(&mut self) -> Result<Option<Format>, Error> {
        Ok(guess::format(&self.source.excerpt(self.byte_count)?))
    }

    pub fn read_as(mut self, storage: Storage) -> Result<Plain, Error> {
        let sample_bytes = storage.sample_bytes() as u64;
        match self.byte_count {
            Some(0) => return Err(self.source.fault(EMPTY)),
            Some(bytes) if !bytes.is_multiple_of(sample_bytes) && !self.may_be_torn => {
                return Err(self.source.fault(format!(
                    "it is cut off, or is not {storage}: {bytes} bytes are not a whole number of \
                     {sample_bytes}-byte samples. To read it anyway, pipe it in"
                )));
            }
            _ => {}
        }
        let mut stored = Stored::plain(storage);
        let is_read_as = |format: &Format| Storage::of_format(*format) == storage;
        if [Format::Ci8, Format::Cu8].iter().any(is_read_as) {
            let excerpt = self.source.excerpt(self.byte_count)?;
            stored.looks_like = guess::signedness(&excerpt).filter(|seen| !is_read_as(seen));
        }
        Ok(Plain {
            span: self,
            storage,
            stored,
            bytes_read: 0,
            buffer: vec![0; MOST_SAMPLES * storage.sample_bytes()],
            held: 0,
        })
    }
}

pub struct Plain {
    span: Span,
    storage: Storage,
    stored: Stored,
    bytes_read: u64,
    buffer: Vec<u8>,
    /// How much of `buffer` is filled. Between reads that is less than one sample.
    held: usize,
}

impl Plain {
    /// Reads once, and says whether anything came.
    fn fill(&mut self) -> Result<bool, Error> {
        let Span {
            source, byte_count, ..
        } = &mut self.span;
        let left = byte_count.map_or(u64::MAX, |count| count - self.bytes_read);
        let count = loop {
            match source.take(left).read(&mut self.buffer[self.held..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome.map_err(Error::reading(&source.path))?,
            }
        };
        self.held += count;
        self.bytes_read += count as u64;
        Ok(count > 0)
    }

    /// Goes on to the end of the file if samples follow the promised length, and says whether so.
    fn run_on(&mut self, warnings: &mut Vec<String>) -> Result<bool, Error> {
        let span = &mut self.span;
        let Some(runs_on) = span.runs_on.take() else {
            return Ok(false);
        };
        if !runs_on(&mut span.source)? {
            return Ok(false);
        }
        span.byte_count = span.source.remaining().map(|left| self.bytes_read + left);
        warnings.push(format!(
            "samples go on after the {} that the header promises, so it was read to its end",
            self.bytes_read / self.storage.sample_bytes() as u64
        ));
        Ok(true)
    }
}

impl Samples for Plain {
    fn read(
        &mut self,
        block: &mut Vec<Complex<f32>>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        let sample_bytes = self.storage.sample_bytes();
        while self.held < sample_bytes && (self.fill()? || self.run_on(warnings)?) {}
        block.resize(self.held / sample_bytes, Complex::ZERO);
        let used = block.len() * sample_bytes;
        self.storage.decode(&mut self.buffer[..used], block);
        self.buffer.copy_within(used..self.held, 0);
        self.held -= used;
        if block.is_empty() && self.held > 0 {
            let sample = self.bytes_read / sample_bytes as u64;
            warnings.push(format!("the recording is cut off within sample {sample}"));
        }
        Ok(())
    }

    fn count(&self) -> Option<u64> {
        Some(self.span.byte_count? / self.storage.sample_bytes() as u64)
    }

    fn channels(&self) -> usize {
        self.storage.channels
    }

    fn stored(&self) -> Stored {
        self.stored
    }
}

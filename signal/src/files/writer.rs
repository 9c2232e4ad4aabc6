//! Writing samples in any format, with SigMF metadata where the name asks for it.

use std::path::Path;

use num_complex::Complex;

use super::format::MODEL_UNIT;
pub use super::header::Header;
use super::sigmf::{MetaWriter, Pair};
use super::wav;
use crate::limits;
use crate::{Encoding, Error, Format, OutputFile, Truth};

/// Writes a file of samples, all or nothing, as [`OutputFile`] does.
#[derive(Debug)]
pub struct SampleWriter {
    data: OutputFile,
    meta: Option<MetaWriter>,
    encoding: Encoding,
    sample_rate_hz: u32,
    sample_count: u64,
}

impl SampleWriter {
    /// Starts the file. A name that ends in `.sigmf-data` or `.sigmf-meta` starts both of those.
    pub fn create(path: impl AsRef<Path>, header: &Header) -> Result<Self, Error> {
        let Header {
            encoding,
            sample_rate_hz,
            sample_count,
            ..
        } = *header;
        limits::SAMPLE_RATE.check(sample_rate_hz.into())?;
        let is_wav = encoding.format() == Format::Wav;
        if is_wav {
            wav::check_length(sample_count.unwrap_or(0), sample_rate_hz)?;
        }
        let pair = Pair::to_write(path.as_ref())?;
        let path = pair.as_ref().map_or(path.as_ref(), |pair| &pair.data);
        let mut data = OutputFile::create(path)?;
        let meta = pair
            .as_ref()
            .map(|pair| MetaWriter::create(&pair.meta, header))
            .transpose()?;
        if let (Some(needed), Some(free)) = (header.byte_count(), data.free_bytes())
            && needed > free
        {
            return Err(Error::Setting(format!(
                "{} needs {} and its disk has {} free: make room, choose a smaller \
                 format, rate or length, or write to a pipe",
                path.display(),
                size(needed),
                size(free)
            )));
        }
        if is_wav {
            data.append(&wav::header(sample_rate_hz, sample_count))?;
        }
        Ok(Self {
            data,
            meta,
            encoding,
            sample_rate_hz,
            sample_count: 0,
        })
    }

    /// Appends samples at the model's scale. Each call reaches the system, so pass blocks.
    pub fn write(&mut self, samples: &[Complex<i16>]) -> Result<(), Error> {
        for block in samples.chunks(1 << 14) {
            let scaled = |s: &Complex<i16>| Complex::new(s.re.into(), s.im.into()) * MODEL_UNIT;
            let block: Vec<Complex<f32>> = block.iter().map(scaled).collect();
            let mut bytes = vec![0; block.len() * self.encoding.format().sample_bytes()];
            self.encoding.encode(&block, &mut bytes);
            self.write_encoded(&bytes)?;
        }
        Ok(())
    }

    /// Appends `count` samples of zero.
    pub fn write_silence(&mut self, count: u64) -> Result<(), Error> {
        self.count(count)?;
        let byte_count = count.saturating_mul(self.encoding.format().sample_bytes() as u64);
        self.data
            .append_run(self.encoding.silent_byte(), byte_count)
    }

    /// Labels a burst, if this is a SigMF recording. Give bursts in the order in which they start.
    pub fn annotate(&mut self, truth: &Truth) -> Result<(), Error> {
        self.meta
            .as_mut()
            .map_or(Ok(()), |meta| meta.annotate(truth))
    }

    /// Completes the file and gives it its name.
    pub fn finish(mut self) -> Result<(), Error> {
        if self.encoding.format() == Format::Wav {
            self.data
                .rewrite_start(&wav::header(self.sample_rate_hz, Some(self.sample_count)))?;
        }
        // Both files are whole before either is named.
        let meta = self.meta.map(MetaWriter::close).transpose()?;
        self.data.commit()?;
        meta.map_or(Ok(()), OutputFile::commit)
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(crate) fn write_encoded(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.count((bytes.len() / self.encoding.format().sample_bytes()) as u64)?;
        self.data.append(bytes)
    }

    fn count(&mut self, samples: u64) -> Result<(), Error> {
        self.sample_count = self.sample_count.saturating_add(samples);
        match self.encoding.format() {
            Format::Wav => wav::check_length(self.sample_count, self.sample_rate_hz),
            _ => Ok(()),
        }
    }
}

/// A count of bytes in the unit that fits it.
fn size(bytes: u64) -> String {
    let thousands = bytes.max(1).ilog(1000);
    let unit = ["B", "kB", "MB", "GB", "TB", "PB", "EB"][thousands as usize];
    let decimals = if thousands == 0 { 0 } else { 2 };
    let value = bytes as f64 / 1000_u64.pow(thousands) as f64;
    format!("{value:.decimals$} {unit}")
}

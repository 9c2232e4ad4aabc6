//! Reading recordings of any format, from a file or a pipe, a block at a time.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use num_complex::Complex;

use super::sigmf::{Meta, Pair};
use super::storage::Storage;
use super::{is_dash, wav};
use crate::{Error, Format};

/// No recording is scaled like this, and bytes of another format soon are.
const LARGEST_VALUE: f32 = 1e12;
/// The most samples that one read returns.
const MOST_SAMPLES: usize = 1 << 16;

/// Reads SigMF, raw samples or stereo WAV as floats whose full scale is 1.
///
/// ```
/// use sar406_signal::SampleReader;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("capture.cu8");
/// std::fs::write(&path, [128, 192, 0, 128])?;
/// let mut reader = SampleReader::open(&path, None, Some(2e6))?;
/// while let Some(block) = reader.next_block()? {
///     assert_eq!((block[0].im, block[1].re), (0.5, -1.0));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SampleReader {
    input: Input,
    storage: Storage,
    sample_rate_hz: f64,
    centre_hz: Option<f64>,
    description: Option<String>,
    warnings: Vec<String>,
    samples_read: u64,
    ended: bool,
    bytes: Vec<u8>,
    block: Vec<Complex<f32>>,
}

impl SampleReader {
    /// Opens `path`; `-` is standard input, and either file of a SigMF pair stands for both.
    ///
    /// Without `format`, a WAV header or the extension tells it, and otherwise it is cf32. Raw
    /// samples need `sample_rate_hz`. A file that is empty, cut off or at odds with its metadata is
    /// refused here; a pipe shows such faults only as it is read.
    pub fn open(
        path: impl AsRef<Path>,
        format: Option<Format>,
        sample_rate_hz: Option<f64>,
    ) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let (input, storage, own_rate_hz, meta) = match Pair::of(path.as_ref())? {
            Some(pair) => {
                let (input, storage, meta) = open_sigmf(&pair, format)?;
                (input, storage, meta.sample_rate_hz(), Some(meta))
            }
            None => {
                let (input, storage, rate_hz) = open_plain(path.as_ref(), format, &mut warnings)?;
                (input, storage, rate_hz, None)
            }
        };
        let rate_hz = sample_rate_hz.or(own_rate_hz).ok_or_else(|| {
            input.fault("its sample rate is not stored with it: give the rate with --rate")
        })?;
        if !(1.0..=1e12).contains(&rate_hz) {
            return Err(input.fault(format!(
                "a sample rate of {rate_hz} Hz is impossible: give the true one with --rate"
            )));
        }
        if let Some(own_hz) = own_rate_hz.filter(|own_hz| *own_hz != rate_hz) {
            warnings.push(format!(
                "the recording gives its sample rate as {own_hz} Hz; {rate_hz} Hz is used, as asked"
            ));
        }
        Ok(Self {
            input,
            storage,
            sample_rate_hz: rate_hz,
            centre_hz: meta.as_ref().and_then(Meta::centre_hz),
            description: meta.as_ref().and_then(Meta::description).map(String::from),
            warnings,
            samples_read: 0,
            ended: false,
            bytes: Vec::new(),
            block: Vec::new(),
        })
    }

    /// Complex samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    /// The length, unless this is a pipe that does not give it.
    pub fn sample_count(&self) -> Option<u64> {
        Some(self.input.byte_count? / self.storage.sample_bytes() as u64)
    }

    /// The radio frequency at the centre, if SigMF metadata gives it.
    pub fn centre_hz(&self) -> Option<f64> {
        self.centre_hz
    }

    /// The description in SigMF metadata. It is anyone's text: escape it.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// What the user should know, though reading could go on. Ask after the last block.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The next samples, all finite and at least one, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Complex<f32>]>, Error> {
        if self.ended {
            return Ok(None);
        }
        let sample_bytes = self.storage.sample_bytes();
        self.input
            .read_up_to(MOST_SAMPLES * sample_bytes, &mut self.bytes)?;
        self.block
            .resize(self.bytes.len() / sample_bytes, Complex::ZERO);
        let values = bytemuck::cast_slice_mut(&mut self.block);
        self.storage.decode(&mut self.bytes, values);
        self.check_values()?;
        self.samples_read += self.block.len() as u64;
        if self.block.len() < MOST_SAMPLES {
            self.end(!self.bytes.len().is_multiple_of(sample_bytes))?;
        }
        Ok(Some(self.block.as_slice()).filter(|block| !block.is_empty()))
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
        let sample = self.samples_read + place as u64 / 2;
        Err(self.input.fault(format!(
            "sample {sample}, at {:.6} s, is {:e}: the recording is damaged, or its format is not {}",
            sample as f64 / self.sample_rate_hz,
            values[place],
            self.storage,
        )))
    }

    fn end(&mut self, within_a_sample: bool) -> Result<(), Error> {
        self.ended = true;
        let read = self.samples_read;
        match self.sample_count() {
            _ if read == 0 => return Err(self.input.fault(EMPTY)),
            Some(count) if count > read => self.warnings.push(format!(
                "the stream is cut off after {read} of its {count} samples"
            )),
            _ if within_a_sample => {
                self.warnings
                    .push(format!("the stream is cut off within sample {read}"));
            }
            _ => {}
        }
        Ok(())
    }
}

const EMPTY: &str = "it is empty: there are no samples to read";

fn open_sigmf(pair: &Pair, format: Option<Format>) -> Result<(Input, Storage, Meta), Error> {
    let meta = Meta::read(&pair.meta)?;
    let fault = |problem| Error::contents(&pair.meta, problem);
    let storage = meta.storage().map_err(fault)?;
    if let Some(format) = format.filter(|format| Storage::of_format(*format) != storage) {
        return Err(fault(format!(
            "it says that the samples are {storage}, not {format}"
        )));
    }
    let mut input = Input::open(&meta.data_path(pair))?;
    let (header_bytes, trailing_bytes) = meta.margins();
    let header = &mut input.source.by_ref().take(header_bytes);
    io::copy(header, &mut io::sink()).map_err(Error::reading(&input.path))?;
    if let Some(file_bytes) = input.byte_count {
        let data_bytes = file_bytes
            .saturating_sub(header_bytes)
            .saturating_sub(trailing_bytes);
        input = input.limited_to(data_bytes);
        input.check_whole_samples(storage)?;
        meta.check_length(data_bytes / storage.sample_bytes() as u64)
            .map_err(fault)?;
    }
    Ok((input, storage, meta))
}

/// Opens raw samples or WAV, and gives the rate if the file does.
fn open_plain(
    path: &Path,
    format: Option<Format>,
    warnings: &mut Vec<String>,
) -> Result<(Input, Storage, Option<f64>), Error> {
    let mut input = Input::open(path)?;
    let mut start = Vec::new();
    input.read_up_to(wav::SIGNATURE_BYTES, &mut start)?;
    if start.is_empty() {
        return Err(input.fault(EMPTY));
    }
    let format = format.or(wav::has_signature(&start).then_some(Format::Wav));
    let format = format.or(Format::of_path(path)).unwrap_or_else(|| {
        if !is_dash(path) {
            warnings.push("the file's name does not tell its format, so it is read as cf32".into());
        }
        Format::Cf32
    });
    input.source = Box::new(Cursor::new(start).chain(input.source));
    if format != Format::Wav {
        let storage = Storage::of_format(format);
        input.check_whole_samples(storage)?;
        return Ok((input, storage, None));
    }

    let layout = wav::read_header(&mut input.source, path)?;
    let present = input
        .byte_count
        .map(|bytes| bytes.saturating_sub(layout.header_bytes));
    if let (Some(declared), Some(present)) = (layout.data_bytes, present)
        && declared > present
    {
        return Err(input.fault(format!(
            "it is cut off: its header promises {declared} bytes of samples, and {present} follow. \
             To read those anyway, pipe the file in"
        )));
    }
    if let Some(data_bytes) = layout.data_bytes.or(present) {
        input = input.limited_to(data_bytes);
    }
    input.check_whole_samples(layout.storage)?;
    Ok((input, layout.storage, Some(layout.sample_rate_hz.into())))
}

/// A file or a pipe.
struct Input {
    path: PathBuf,
    source: Box<dyn Read + Send>,
    /// How many bytes `source` should give.
    byte_count: Option<u64>,
}

impl Input {
    fn open(path: &Path) -> Result<Self, Error> {
        if is_dash(path) {
            return Ok(Self {
                path: path.into(),
                source: Box::new(io::stdin()),
                byte_count: None,
            });
        }
        let file = File::open(path).map_err(Error::reading(path))?;
        let metadata = file.metadata().map_err(Error::reading(path))?;
        let byte_count = metadata.is_file().then_some(metadata.len());
        Ok(Self {
            path: path.into(),
            source: Box::new(BufReader::new(file)),
            byte_count,
        })
    }

    fn limited_to(self, byte_count: u64) -> Self {
        Self {
            source: Box::new(self.source.take(byte_count)),
            byte_count: Some(byte_count),
            ..self
        }
    }

    /// Makes `bytes` the next `count` bytes, or all that are left.
    fn read_up_to(&mut self, count: usize, bytes: &mut Vec<u8>) -> Result<(), Error> {
        bytes.clear();
        let read = self.source.by_ref().take(count as u64).read_to_end(bytes);
        read.map(drop).map_err(Error::reading(&self.path))
    }

    fn check_whole_samples(&self, storage: Storage) -> Result<(), Error> {
        let sample_bytes = storage.sample_bytes() as u64;
        match self.byte_count {
            Some(0) => Err(self.fault(EMPTY)),
            Some(bytes) if !bytes.is_multiple_of(sample_bytes) => Err(self.fault(format!(
                "it is cut off, or is not {storage}: {bytes} bytes are not a whole number of \
                 {sample_bytes}-byte samples. To read it anyway, pipe it in"
            ))),
            _ => Ok(()),
        }
    }

    fn fault(&self, problem: impl Into<String>) -> Error {
        Error::contents(&self.path, problem)
    }
}

//! The simplest way to read IQ: one run of samples, a block at a time.

use std::path::Path;

use num_complex::Complex;

use super::format::Format;
use super::input::{Input, Overrides};
use crate::Error;

/// Reads IQ as one run of floats whose full scale is 1. [`Input`] reads audio too, and tells of
/// gaps and changes of frequency.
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
pub struct SampleReader(Input);

impl SampleReader {
    /// Opens `path`; `-` is standard input, and either file of a SigMF pair stands for both.
    ///
    /// Without `format`, the header, the name or the bytes tell it. Raw samples need
    /// `sample_rate_hz`, unless their name has it. A file that is empty, cut off or at odds with
    /// its metadata is refused here; a pipe shows such faults only as it is read.
    pub fn open(
        path: impl AsRef<Path>,
        format: Option<Format>,
        sample_rate_hz: Option<f64>,
    ) -> Result<Self, Error> {
        let overrides = Overrides {
            format: format.map(Into::into),
            sample_rate_hz,
            ..Overrides::default()
        };
        let input = Input::open(&path, &overrides)?;
        if input.channels() == 1 {
            return Err(Error::contents(
                path.as_ref(),
                "this recording is mono, so it is audio, not IQ: record the receiver's baseband, \
                 with I and Q as two channels",
            ));
        }
        Ok(Self(input))
    }

    /// Complex samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.0.sample_rate_hz()
    }

    /// The length, unless this is a pipe that does not give it.
    pub fn sample_count(&self) -> Option<u64> {
        self.0.sample_count()
    }

    /// The radio frequency at the centre, if the recording gives it.
    pub fn centre_hz(&self) -> Option<f64> {
        self.0.centre_hz()
    }

    /// The description in SigMF metadata. It is anyone's text: escape it.
    pub fn description(&self) -> Option<&str> {
        self.0.description()
    }

    /// What the user should know, though reading could go on. Ask after the last block.
    pub fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// The next samples, all finite and at least one, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Complex<f32>]>, Error> {
        Ok(self.0.next_block()?.map(|block| block.samples))
    }
}

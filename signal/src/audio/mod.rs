//! What an FM receiver puts out when it hears a recording, as mono WAV.

mod demodulator;
mod resampler;
mod scanner;

use std::path::Path;

use num_complex::Complex;

use self::demodulator::Demodulator;
pub use self::scanner::AudioSummary;
use self::scanner::Scanner;
use crate::files::wav;
use crate::{Error, Format, OutputFile, Recording, limits};

/// Samples go through the receiver this many at a time.
const CHUNK_SAMPLES: usize = 1 << 14;

/// A narrow-band FM receiver with its squelch open, which tunes to each FGB burst as it starts.
///
/// ```
/// use sar406_golden::Config;
/// use sar406_signal::{FmReceiver, SingleBurst};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("burst.wav");
/// let frame = "FFFE2F8E390000000AE018A81700EDA84498".parse()?;
/// let recording = SingleBurst::new(frame, Config::default()).recording()?;
/// let audio = FmReceiver::default().listen(recording, &path)?;
/// assert_eq!(audio.write(|_samples_done| ())?.bursts, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FmReceiver {
    /// Audio samples a second, from 8,000 to 192,000. The default is 48,000.
    pub sample_rate_hz: u32,
    /// Takes the audio after de-emphasis, as at a loudspeaker, instead of at the discriminator.
    pub de_emphasis: bool,
}

impl Default for FmReceiver {
    fn default() -> Self {
        Self {
            sample_rate_hz: 48_000,
            de_emphasis: false,
        }
    }
}

impl FmReceiver {
    /// Checks the settings and starts the file, which is all or nothing, as [`OutputFile`] is.
    pub fn listen(self, recording: Recording, path: impl AsRef<Path>) -> Result<Audio, Error> {
        limits::AUDIO_RATE.check(self.sample_rate_hz.into())?;
        let scaled = u128::from(recording.sample_count()) * u128::from(self.sample_rate_hz);
        let sample_count = scaled.div_ceil(recording.sample_rate_hz.into()) as u64;
        wav::check_mono_length(sample_count, self.sample_rate_hz)?;
        let mut file = OutputFile::create(path)?;
        file.append(&wav::mono_header(self.sample_rate_hz, Some(sample_count)))?;
        Ok(Audio {
            receiver: self,
            recording,
            file,
            sample_count,
        })
    }
}

/// A file of audio that is ready to be made. It keeps the recording's time, with no delay.
pub struct Audio {
    receiver: FmReceiver,
    recording: Recording,
    file: OutputFile,
    sample_count: u64,
}

impl Audio {
    /// How many samples the file will have.
    pub fn sample_count(&self) -> u64 {
        self.sample_count
    }

    /// The size of the file.
    pub fn byte_count(&self) -> u64 {
        wav::HEADER_BYTES as u64 + self.sample_count * size_of::<i16>() as u64
    }

    /// Makes the samples and finishes the file. `progress` is told how many are done.
    pub fn write(self, mut progress: impl FnMut(u64)) -> Result<AudioSummary, Error> {
        let Self {
            receiver,
            recording,
            mut file,
            sample_count,
        } = self;
        let mut scanner = Scanner::new(recording.sample_rate_hz);
        let mut demodulator = Demodulator::new(
            recording.sample_rate_hz,
            receiver.sample_rate_hz,
            receiver.de_emphasis,
            recording
                .noise_rms()
                .is_none()
                .then_some(recording.weakest_rms),
        );
        let mut done = 0;
        let mut hear = |samples: &[Complex<f32>]| {
            let levels = demodulator
                .push(samples)
                .take((sample_count - done) as usize);
            let bytes: Vec<u8> = levels.flat_map(i16::to_le_bytes).collect();
            done += (bytes.len() / size_of::<i16>()) as u64;
            progress(done);
            file.append(&bytes).map(|()| done)
        };

        let mut samples = Vec::new();
        let silence = vec![Complex::ZERO; CHUNK_SAMPLES];
        recording.render(Format::Cf32.into(), |block, bytes| {
            block
                .starting
                .iter()
                .for_each(|truth| scanner.notice(truth));
            let Some(bytes) = bytes else {
                let count = block.sample_count() as usize;
                scanner.skip(count);
                let mut starts = (0..count).step_by(CHUNK_SAMPLES);
                return starts.try_for_each(|start| {
                    hear(&silence[..CHUNK_SAMPLES.min(count - start)]).map(drop)
                });
            };
            let values = bytes.as_chunks().0;
            samples.clear();
            samples.extend(
                values
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[i, q]| Complex::new(f32::from_le_bytes(i), f32::from_le_bytes(q))),
            );
            scanner.tune(&mut samples);
            hear(&samples).map(drop)
        })?;
        // The filters reach past the end.
        while hear(&silence)? < sample_count {}
        file.commit()?;
        Ok(scanner.summary())
    }
}

//! FLAC, MP3 and Ogg Vorbis, which symphonia decodes.

use std::io::ErrorKind;
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use num_complex::Complex;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::common::Limit;
use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use crate::Error;
use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::opened::{Body, Opened};
use crate::files::input::samples::{Samples, Stored};
use crate::files::input::source::Source;

/// An MP3 file without a tag starts with only 11 fixed bits, so its name must tell it.
pub fn has_signature(start: &[u8]) -> bool {
    matches!(
        start,
        [b'f', b'L', b'a', b'C', 0 | 0x80, ..]
            | [b'O', b'g', b'g', b'S', 0, ..]
            | [b'I', b'D', b'3', 2..=4, 0, ..]
    )
}

pub fn open(source: Source) -> Result<Opened, Error> {
    let path = source.path.clone();
    guarded(&path, || read_header(source))
}

/// Makes an error of a panic in symphonia, which a damaged file can cause.
fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::contents(
            path,
            "it is damaged, and its decoder gave up",
        ))
    })
}

/// Keeps the process's panic hook from hearing of panics in the decoders of FLAC, MP3 and Ogg, which
/// reach the caller as errors. A program calls it once, so that a damaged file prints no backtrace.
pub fn hide_decoder_panics() {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        if !file.contains("symphonia-") {
            hook(panic);
        }
    }));
}

fn read_header(source: Source) -> Result<Opened, Error> {
    let path = source.path.clone();
    // Told that it cannot seek, symphonia treats a file and a pipe alike, and estimates no length.
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(source)), Default::default());
    let no_tags = MetadataOptions::default()
        .limit_tag_bytes(Limit::Maximum(0))
        .limit_visual_bytes(Limit::Maximum(0));
    let reader = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), no_tags)
        .map_err(|error| unreadable(&path, error))?;
    let track = Track::of(reader.as_ref(), &path)?;
    let claims = Claims {
        sample_rate: Hertz::known(track.sample_rate_hz),
        ..Claims::of(Place::Header)
    };
    let stream = Compressed {
        path,
        reader,
        count: track.count,
        track,
        values: Vec::new(),
        damaged_frames: 0,
        next_time: None,
        skipped: 0,
    };
    Ok(Opened::new(Body::Compressed(Box::new(stream)), [claims]))
}

fn unreadable(path: &Path, error: CodecError) -> Error {
    match error {
        CodecError::IoError(error) if error.raw_os_error().is_some() => Error::reading(path)(error),
        CodecError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Error::contents(path, "it is cut off before its first sample")
        }
        _ => Error::contents(
            path,
            format!("it is damaged, or is not FLAC, MP3 or Ogg Vorbis ({error})"),
        ),
    }
}

struct Track {
    id: u32,
    decoder: Box<dyn AudioDecoder>,
    sample_rate_hz: u32,
    channels: usize,
    count: Option<u64>,
    stored: Stored,
}

impl Track {
    fn of(reader: &dyn FormatReader, path: &Path) -> Result<Self, Error> {
        let fault = |problem: &str| Error::contents(path, problem);
        let (track, codec) = reader
            .default_track(TrackType::Audio)
            .and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)))
            .ok_or_else(|| fault("it holds no FLAC, MP3 or Vorbis sound"))?;
        let stored = match codec.codec {
            CODEC_ID_FLAC => Stored::compressed("FLAC", codec.bits_per_sample),
            CODEC_ID_VORBIS => Stored::compressed("Ogg Vorbis", None),
            CODEC_ID_OPUS => return Err(fault("this is Opus: convert it to WAV or FLAC first")),
            _ => Stored::compressed("MP3", None),
        };
        let channels = codec
            .channels
            .as_ref()
            .map_or(0, |channels| channels.count());
        if !(1..=2).contains(&channels) {
            return Err(fault(&format!(
                "it has {channels} channels: save the one of audio, or the two of IQ, on their own"
            )));
        }
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &AudioDecoderOptions::default())
            .map_err(|error| unreadable(path, error))?;
        Ok(Self {
            id: track.id,
            decoder,
            sample_rate_hz: codec.sample_rate.unwrap_or(0),
            channels,
            count: track.num_frames,
            stored,
        })
    }
}

struct Compressed {
    path: PathBuf,
    reader: Box<dyn FormatReader>,
    track: Track,
    count: Option<u64>,
    /// One frame's values, with the channels interleaved.
    values: Vec<f32>,
    damaged_frames: u64,
    /// Where the next frame should start, in samples.
    next_time: Option<i64>,
    /// The samples of frames so damaged that symphonia passed over them.
    skipped: u64,
}

impl Compressed {
    /// Fills `values` from the next frame, which may have none. Returns false at the end.
    fn decode_frame(&mut self, warnings: &mut Vec<String>) -> Result<bool, Error> {
        /// No codec here has a longer frame.
        const MOST_FRAME_SAMPLES: u64 = 1 << 16;
        let packet = match self.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track.id => packet,
            Ok(Some(_)) => return Ok(true),
            Ok(None) => return Ok(false),
            Err(CodecError::ResetRequired) => return self.follow_chain(),
            Err(CodecError::IoError(error)) if error.raw_os_error().is_some() => {
                return Err(Error::reading(&self.path)(error));
            }
            // A stream that gives its length is held to that.
            Err(CodecError::IoError(_)) if self.count.is_some() => return Ok(false),
            Err(error) => {
                warnings.push(format!("the recording is cut off or damaged ({error})"));
                return Ok(false);
            }
        };
        let time = packet.pts.get();
        let gap = self.next_time.map_or(0, |next| time.saturating_sub(next));
        self.skipped = self.skipped.saturating_add(gap.try_into().unwrap_or(0));
        let spans = [packet.trim_start, packet.dur, packet.trim_end].map(|span| span.get());
        self.next_time = Some(spans.into_iter().fold(time, i64::saturating_add_unsigned));
        match self.track.decoder.decode(&packet) {
            Ok(frame) if frame.spec().channels().count() == self.track.channels => {
                frame.copy_to_vec_interleaved(&mut self.values);
            }
            // Silence in its place keeps the times of all that follows.
            _ => {
                self.damaged_frames += 1;
                let samples = packet.dur.get().min(MOST_FRAME_SAMPLES) as usize;
                self.values.resize(samples * self.track.channels, 0.0);
            }
        }
        Ok(true)
    }

    /// Goes on into the next stream of an Ogg file that chains several.
    fn follow_chain(&mut self) -> Result<bool, Error> {
        let next = Track::of(self.reader.as_ref(), &self.path)?;
        let shape = |track: &Track| (track.sample_rate_hz, track.channels);
        if shape(&next) != shape(&self.track) {
            return Err(Error::contents(
                &self.path,
                "its rate or its channels change part of the way through: convert it to WAV first",
            ));
        }
        (self.track, self.count, self.next_time) = (next, None, None);
        Ok(true)
    }
}

impl Samples for Compressed {
    fn read(
        &mut self,
        block: &mut Vec<Complex<f32>>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        self.values.clear();
        let path = self.path.clone();
        while self.values.is_empty() && guarded(&path, || self.decode_frame(warnings))? {}
        let samples = self.values.chunks_exact(self.track.channels);
        block.clear();
        block.extend(samples.map(|s| Complex::new(s[0], s.get(1).copied().unwrap_or(0.0))));
        if block.is_empty() && self.skipped > 0 {
            warnings.push(format!(
                "{} samples are lost in damaged frames, so the times after those are too early",
                self.skipped
            ));
        }
        if block.is_empty() && self.damaged_frames > 0 {
            warnings.push(format!(
                "{} of its {} frames could not be decoded, and were read as silence",
                self.damaged_frames, self.track.stored
            ));
        }
        Ok(())
    }

    fn count(&self) -> Option<u64> {
        self.count
    }

    fn channels(&self) -> usize {
        self.track.channels
    }

    fn stored(&self) -> Stored {
        self.track.stored
    }
}

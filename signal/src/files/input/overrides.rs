//! What the caller may say about a recording, in place of what the recording says.

use std::str::FromStr;

use super::claims::{Claims, Hertz, Place};
use super::containers::{self, Container};
use super::name::storage_named;
use super::time::StartTime;
use crate::Error;
use crate::files::format::Format;
use crate::files::storage::Storage;

/// Each of these is believed before the recording's header, the file beside it and its name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The type of the samples, or the kind of file.
    pub format: Option<InputFormat>,
    /// Samples a second.
    pub sample_rate_hz: Option<f64>,
    /// The radio frequency at the centre of the first capture.
    pub centre_hz: Option<f64>,
    /// The time of the first sample.
    pub start_time: Option<StartTime>,
}

/// A type of samples or a kind of file, parsed from its name.
///
/// Types are named as in SigMF: `cf32`, `ci16`, `cu8`, `ci16_be`, or `ri16` for one channel. The
/// kinds of file are `wav`, `sdriq`, `sigmf`, `flac`, `mp3` and `ogg`.
#[derive(Clone, Copy, Debug)]
pub struct InputFormat(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Samples(Storage),
    File(&'static Container),
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let samples = storage_named(&lower).map(Kind::Samples);
        let kind = samples.or(containers::named(&lower).map(Kind::File));
        kind.map(Self).ok_or_else(|| {
            Error::Setting(format!(
                "there is no format {name:?}: choose cf32, ci16, ci8 or cu8 for IQ, ri16 or rf32 \
                 for audio, or wav, flac, mp3 or ogg"
            ))
        })
    }
}

impl From<Format> for InputFormat {
    fn from(format: Format) -> Self {
        let name = format.to_string();
        name.parse().expect("all that is written can be read")
    }
}

impl Overrides {
    pub(super) fn container(&self) -> Option<&'static Container> {
        match self.format?.0 {
            Kind::File(container) => Some(container),
            Kind::Samples(_) => None,
        }
    }

    pub(super) fn claims(&self) -> Claims {
        let storage = self.format.and_then(|format| match format.0 {
            Kind::Samples(storage) => Some(storage),
            Kind::File(_) => None,
        });
        Claims {
            storage,
            sample_rate: self.sample_rate_hz.map(Hertz::exactly),
            centre: self.centre_hz.map(Hertz::exactly),
            start_time: self.start_time,
            ..Claims::of(Place::Options)
        }
    }
}

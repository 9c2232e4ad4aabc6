//! What each place says about a recording, and which of them is believed.

use std::fmt;

use serde::{Serialize, Serializer};

use super::time::StartTime;
use crate::files::storage::Storage;

/// Where something about a recording was learnt.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The caller gave it.
    Options,
    /// The recording's own header.
    Header,
    /// The file of this name, beside the recording or in its archive.
    File(String),
    /// The recording's name.
    Name,
    /// It was guessed from the bytes.
    Guess,
    /// Nothing told it, so it is the default.
    Default,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Options => "the options",
            Self::Header => "the header",
            Self::File(name) => name,
            Self::Name => "the name",
            Self::Guess => "a guess at the bytes",
            Self::Default => "the default",
        })
    }
}

impl Serialize for Place {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// One thing that is known of a recording, and where it came from.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// `type`, `sample rate`, `centre` or `start time`.
    pub quantity: &'static str,
    /// Its value in words, with the unit.
    pub value: String,
    /// Where it came from.
    pub source: Place,
}

/// A rate or a frequency, as finely as its place gives it.
#[derive(Clone, Copy, Debug)]
pub struct Hertz {
    pub value: f64,
    /// Names round or cut their numbers, so the truth may lie up to this far away.
    pub step: f64,
}

impl Hertz {
    /// Recorders write 0 for what they do not know.
    pub fn known(value: impl Into<f64>) -> Option<Self> {
        Some(Self::exactly(value.into())).filter(|hertz| hertz.value != 0.0)
    }

    pub fn exactly(value: f64) -> Self {
        Self { value, step: 1.0 }
    }

    fn agrees_with(self, other: Self) -> bool {
        (self.value - other.value).abs() < self.step.max(other.step)
    }
}

/// What one place says.
#[derive(Clone, Debug)]
pub struct Claims {
    pub place: Place,
    pub storage: Option<Storage>,
    pub sample_rate: Option<Hertz>,
    pub centre: Option<Hertz>,
    pub start_time: Option<StartTime>,
    /// It says that two channels are I and Q.
    pub is_iq: bool,
}

impl Claims {
    /// Those of a place that says nothing.
    pub fn of(place: Place) -> Self {
        Self {
            place,
            storage: None,
            sample_rate: None,
            centre: None,
            start_time: None,
            is_iq: false,
        }
    }
}

/// Believes the first place that speaks of a quantity, and warns of each that says otherwise.
pub struct Hearing {
    /// The most trusted comes first.
    pub claims: Vec<Claims>,
    pub origins: Vec<Origin>,
    pub warnings: Vec<String>,
}

impl Hearing {
    pub fn storage(&mut self) -> Option<Storage> {
        self.settle("type", |c| c.storage, |a, b| a == b, |s| s.to_string())
    }

    pub fn sample_rate_hz(&mut self) -> Option<f64> {
        let words = |rate: Hertz| format!("{} S/s", rate.value);
        let rate = self.settle("sample rate", |c| c.sample_rate, Hertz::agrees_with, words);
        Some(rate?.value)
    }

    pub fn centre_hz(&mut self) -> Option<f64> {
        let words = |centre: Hertz| format!("{} MHz", centre.value.round() / 1e6);
        let centre = self.settle("centre", |c| c.centre, Hertz::agrees_with, words);
        Some(centre?.value)
    }

    pub fn start_time(&mut self) -> Option<StartTime> {
        let words = |time: StartTime| time.to_string();
        self.settle(
            "start time",
            |c| c.start_time,
            StartTime::agrees_with,
            words,
        )
    }

    fn settle<T: Copy>(
        &mut self,
        quantity: &'static str,
        claimed: impl Fn(&Claims) -> Option<T>,
        agree: impl Fn(T, T) -> bool,
        words: impl Fn(T) -> String,
    ) -> Option<T> {
        let claims = self.claims.iter();
        let mut said = claims.filter_map(|claims| Some((claimed(claims)?, &claims.place)));
        let (believed, source) = said.next()?;
        let value = words(believed);
        for (other, place) in said.filter(|(other, _)| !agree(believed, *other)) {
            self.warnings.push(format!(
                "{place} gives the {quantity} as {}, but {value} from {source} is used",
                words(other)
            ));
        }
        self.origins.push(Origin {
            quantity,
            value,
            source: source.clone(),
        });
        Some(believed)
    }
}

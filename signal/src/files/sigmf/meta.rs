//! What metadata says about its samples, and holding it to them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::pair::Pair;
use crate::files::storage::{Number, Storage};

#[derive(Debug, Deserialize)]
pub struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Segment>,
    #[serde(default)]
    annotations: Vec<Annotation>,
}

#[derive(Debug, Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    sample_rate_hz: Option<f64>,
    #[serde(rename = "core:description")]
    description: Option<String>,
    #[serde(rename = "core:num_channels")]
    channels: Option<u64>,
    #[serde(rename = "core:dataset")]
    dataset: Option<PathBuf>,
    /// The index of the first sample, in a recording that continues another.
    #[serde(rename = "core:offset", default)]
    first_index: u64,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: u64,
    #[serde(rename = "sar406:sample_count")]
    sample_count: Option<u64>,
    #[serde(rename = "sdrangel:rx_bits")]
    sdrangel_bits: Option<u32>,
    #[serde(rename = "sdrangel:version")]
    sdrangel_version: Option<String>,
}

/// One entry of `captures`.
#[derive(Clone, Debug, Deserialize)]
pub struct Segment {
    #[serde(rename = "core:sample_start", default)]
    pub start: u64,
    #[serde(rename = "core:frequency")]
    pub centre_hz: Option<f64>,
    #[serde(rename = "core:datetime", default, deserialize_with = "any_text")]
    pub datetime: Option<String>,
    /// The index of its first sample among all that the receiver took, lost ones included.
    #[serde(rename = "core:global_index")]
    pub global_index: Option<u64>,
    /// SDRangel goes on in one file when its rate changes.
    #[serde(rename = "sdrangel:sample_rate")]
    pub sample_rate_hz: Option<f64>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

/// A time of the wrong type, such as a number, spoils only itself.
fn any_text<'de, D: Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    Ok(match Value::deserialize(value)? {
        Value::Null => None,
        Value::String(text) => Some(text),
        other => Some(other.to_string()),
    })
}

#[derive(Debug, Deserialize)]
struct Annotation {
    #[serde(rename = "core:sample_start", default)]
    start: u64,
    #[serde(rename = "core:sample_count", default)]
    count: u64,
}

impl Meta {
    /// How the samples are stored, if they are one stream.
    pub fn storage(&self) -> Result<Storage, String> {
        let Global {
            datatype, channels, ..
        } = &self.global;
        if let Some(channels @ (0 | 2..)) = channels {
            return Err(format!(
                "it has {channels} channels: save the one to read on its own"
            ));
        }
        if self
            .captures
            .iter()
            .skip(1)
            .any(|capture| capture.header_bytes > 0)
        {
            return Err("it has headers among its samples: save them without".into());
        }
        let mut storage = Storage::of_datatype(datatype).ok_or_else(|| {
            format!(
                "its datatype {datatype:?} is not known: use one such as cf32_le, ci16_le or cu8"
            )
        })?;
        // Whatever `rx_bits` says, SDRangel's 32-bit words hold 24 bits.
        if storage.number == Number::I32 && self.global.sdrangel_bits.is_some() {
            storage.number = Number::I24In32;
        }
        Ok(storage)
    }

    /// The file of samples, which is always beside the metadata.
    pub fn data_path(&self, pair: &Pair) -> PathBuf {
        let name = self.global.dataset.as_deref().and_then(Path::file_name);
        name.map_or_else(|| pair.data.clone(), |name| pair.meta.with_file_name(name))
    }

    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.global.sample_rate_hz
    }

    /// The captures in order, with `start` counted from the file's first sample.
    pub fn segments(&self) -> Vec<Segment> {
        let mut segments = self.captures.clone();
        segments.sort_by_key(|segment| segment.start);
        // Programs differ on whether `core:offset` is added to a capture's start.
        let first_index = self.global.first_index;
        if segments
            .first()
            .is_some_and(|first| first.start >= first_index)
        {
            segments
                .iter_mut()
                .for_each(|segment| segment.start -= first_index);
        }
        segments
    }

    /// Whether each capture's time is that of its end, as SDRangel took it before version 5.7.
    pub fn stamps_the_ends(&self) -> bool {
        let version = self.global.sdrangel_version.as_deref().unwrap_or_default();
        let numbers = version
            .split('.')
            .map_while(|number| number.parse::<u32>().ok());
        self.global.sdrangel_bits.is_some() && numbers.lt([5, 7])
    }

    pub fn description(&self) -> Option<&str> {
        self.global.description.as_deref()
    }

    /// How many bytes of the file come before the samples, and how many after.
    pub fn margins(&self) -> (u64, u64) {
        let header_bytes = self
            .captures
            .first()
            .map_or(0, |capture| capture.header_bytes);
        (header_bytes, self.global.trailing_bytes)
    }

    /// Refuses data of a length that this metadata cannot be describing.
    pub fn check_length(&self, sample_count: u64) -> Result<(), String> {
        let ends = self
            .annotations
            .iter()
            .map(|note| note.start.saturating_add(note.count));
        let last = ends
            .chain(self.captures.iter().map(|capture| capture.start))
            .max();
        let needed = last.unwrap_or(0).saturating_sub(self.global.first_index);
        let claim = match self.global.sample_count {
            Some(count) if count != sample_count => format!("gives {count} samples"),
            _ if needed > sample_count => format!("describes samples up to {needed}"),
            _ => return Ok(()),
        };
        Err(format!(
            "the metadata contradicts the data: it {claim}, and as {} the data has {sample_count}. \
             The data is cut off, or the datatype is wrong, or they are not a pair",
            self.global.datatype
        ))
    }
}

//! Reading what metadata says about its samples, and holding it to them.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Pair;
use crate::Error;
use crate::files::storage::Storage;

/// Reads a JSON file as it goes, so that what `T` leaves out takes no memory.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
    let mut file = BufReader::new(File::open(path).map_err(Error::reading(path))?);
    match file.fill_buf().map_err(Error::reading(path))? {
        start if start.starts_with(BYTE_ORDER_MARK) => file.consume(BYTE_ORDER_MARK.len()),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            return Err(Error::contents(
                path,
                "this is UTF-16, and SigMF must be saved as UTF-8",
            ));
        }
        _ => {}
    }
    serde_json::from_reader(file).map_err(|error| {
        let state = if error.is_eof() {
            "cut off, or empty"
        } else {
            "not SigMF metadata"
        };
        Error::contents(path, format!("this is {state}: {error}"))
    })
}

#[derive(Debug, Deserialize)]
pub struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Capture>,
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
}

#[derive(Debug, Deserialize)]
struct Capture {
    #[serde(rename = "core:sample_start", default)]
    start: u64,
    #[serde(rename = "core:frequency")]
    centre_hz: Option<f64>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

#[derive(Debug, Deserialize)]
struct Annotation {
    #[serde(rename = "core:sample_start", default)]
    start: u64,
    #[serde(rename = "core:sample_count", default)]
    count: u64,
}

impl Meta {
    pub fn read(path: &Path) -> Result<Self, Error> {
        read_json(path)
    }

    /// How the samples are stored, if they are one stream of IQ.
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
        Storage::of_datatype(&datatype.to_ascii_lowercase()).ok_or_else(|| {
            let kind = if datatype.starts_with('r') {
                "real, not IQ"
            } else {
                "not known"
            };
            format!("its datatype {datatype:?} is {kind}: use one such as cf32_le, ci16_le or cu8")
        })
    }

    /// The file of samples, which is always beside the metadata.
    pub fn data_path(&self, pair: &Pair) -> PathBuf {
        let name = self.global.dataset.as_deref().and_then(Path::file_name);
        name.map_or_else(|| pair.data.clone(), |name| pair.meta.with_file_name(name))
    }

    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.global.sample_rate_hz
    }

    pub fn centre_hz(&self) -> Option<f64> {
        self.captures.first()?.centre_hz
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

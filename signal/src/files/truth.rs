//! What a recording holds: one SigMF annotation a burst.

use std::path::Path;

use sar406_beacon::{Frame, Generation};
use sar406_golden::half_bandwidth_hz;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::sigmf::read_metadata;
use crate::{CENTRE_HZ, Error};

/// The label of one burst.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Truth {
    /// The file's sample at which the modulator starts.
    #[serde(rename = "core:sample_start")]
    pub sample_start: u64,
    /// How many of the file's samples the burst covers.
    #[serde(rename = "core:sample_count")]
    pub sample_count: u64,
    /// The radio frequency at which the signal begins.
    #[serde(rename = "core:freq_lower_edge")]
    pub lower_edge_hz: f64,
    /// The radio frequency at which it ends.
    #[serde(rename = "core:freq_upper_edge")]
    pub upper_edge_hz: f64,
    /// A short name for viewers to show.
    #[serde(rename = "core:label")]
    pub label: String,
    /// `sgb` or `fgb`.
    #[serde(rename = "sar406:generation")]
    pub generation: String,
    /// The message before any bits were flipped.
    #[serde(rename = "sar406:hex")]
    pub hex: String,
    /// The beacon's hex ID: 23 digits for SGB, 15 for FGB. An uncorrectable `hex` has none.
    #[serde(rename = "sar406:hex_id")]
    pub hex_id: Option<String>,
    /// Whether it is sent as a self-test.
    #[serde(rename = "sar406:self_test")]
    pub self_test: bool,
    /// Carrier to noise density, if there is noise.
    #[serde(rename = "sar406:cn0_dbhz")]
    pub cn0_dbhz: Option<f64>,
    /// Mean power while on, against a tone at full scale.
    #[serde(rename = "sar406:level_dbfs")]
    pub level_dbfs: f64,
    /// The carrier's distance above the centre as the burst starts.
    #[serde(rename = "sar406:offset_hz")]
    pub offset_hz: f64,
    /// The mean rate at which the carrier moves during the burst.
    #[serde(rename = "sar406:drift_hz_per_s")]
    pub drift_hz_per_s: f64,
    /// How much faster than nominal the chips or bits arrive.
    #[serde(rename = "sar406:trim_ppm")]
    pub trim_ppm: f64,
    /// The time from the modulator's start to the standard's: to the first I chip for SGB, and to
    /// 160 ms before bit 1 for FGB.
    #[serde(rename = "sar406:lead_s")]
    pub lead_s: f64,
    /// The bits of `hex` that were sent inverted, in the standard's numbering.
    #[serde(rename = "sar406:flipped_bits")]
    pub flipped_bits: Vec<usize>,
    /// How many of the burst's samples are missing from the file.
    #[serde(rename = "sar406:dropped_samples")]
    pub dropped_samples: u64,
}

impl Truth {
    /// The labels of the SigMF recording that has `path` as either of its files, or as its
    /// archive. Annotations that other programs have added are passed over.
    pub fn read_all(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        #[derive(Deserialize)]
        struct Notes {
            annotations: Vec<Value>,
        }
        let (notes, meta) = read_metadata::<Notes>(path.as_ref())?;
        let notes = notes.annotations.into_iter();
        let labels = notes.filter(|note| note.get("sar406:hex").is_some());
        labels
            .map(serde_json::from_value)
            .collect::<Result<_, _>>()
            .map_err(|error| {
                Error::contents(&meta, format!("one of its labels is damaged: {error}"))
            })
    }

    /// What the message and the carrier's first and last offsets tell. The rest is left at zero.
    pub(crate) fn new(frame: &Frame, offset_hz: f64, end_offset_hz: f64) -> Self {
        let generation = generation_key(frame.generation());
        let reach_hz = half_bandwidth_hz(frame.generation());
        let hex_id = frame
            .decode()
            .ok()
            .map(|message| message.hex_id().to_string());
        Self {
            sample_start: 0,
            sample_count: 0,
            lower_edge_hz: (CENTRE_HZ + offset_hz.min(end_offset_hz) - reach_hz).floor(),
            upper_edge_hz: (CENTRE_HZ + offset_hz.max(end_offset_hz) + reach_hz).ceil(),
            label: hex_id.clone().unwrap_or_else(|| generation.into()),
            generation: generation.into(),
            hex: frame.to_string(),
            hex_id,
            self_test: frame.is_self_test(),
            cn0_dbhz: None,
            level_dbfs: 0.0,
            offset_hz,
            drift_hz_per_s: 0.0,
            trim_ppm: 0.0,
            lead_s: 0.0,
            flipped_bits: Vec::new(),
            dropped_samples: 0,
        }
    }
}

/// How labels and JSON name a generation.
pub(crate) fn generation_key(generation: Generation) -> &'static str {
    match generation {
        Generation::Sgb => "sgb",
        Generation::Fgb => "fgb",
    }
}

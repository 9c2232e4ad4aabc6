//! What is known of a file before it is written.

use std::ops::Range;

use serde_json::Value;

use super::format::{Encoding, Format};
use super::wav;
use crate::CENTRE_HZ;

/// What is known of a file before its first sample.
#[derive(Clone, Debug)]
pub struct Header {
    /// How the samples are stored.
    pub encoding: Encoding,
    /// Complex samples a second.
    pub sample_rate_hz: u32,
    /// The length, if known. A file that cannot fit is then refused at once.
    pub sample_count: Option<u64>,
    /// What reproduces the file, as keys of the `sar406` namespace.
    pub(crate) provenance: Vec<(&'static str, Value)>,
    /// The samples that are left out, in order.
    pub(crate) gaps: Vec<Range<u64>>,
    /// The radio frequency at the centre, if the signal has one.
    pub(crate) centre_hz: Option<f64>,
    pub(crate) description: &'static str,
}

impl Header {
    /// For a file of unknown length.
    pub fn new(encoding: Encoding, sample_rate_hz: u32) -> Self {
        let (provenance, gaps) = Default::default();
        Self {
            encoding,
            sample_rate_hz,
            sample_count: None,
            provenance,
            gaps,
            centre_hz: Some(CENTRE_HZ),
            description: "Synthetic Cospas-Sarsat 406 MHz beacon signal. Do not radiate it.",
        }
    }

    /// The same, for a signal whose centre is at another frequency than 406.05 MHz.
    pub fn centred_on(self, centre_hz: f64) -> Self {
        Self {
            centre_hz: Some(centre_hz),
            ..self
        }
    }

    /// The size of the file of samples, if the length is known.
    pub fn byte_count(&self) -> Option<u64> {
        let format = self.encoding.format();
        let header_bytes = if format == Format::Wav {
            wav::HEADER_BYTES
        } else {
            0
        };
        let data_bytes = self
            .sample_count?
            .saturating_mul(format.sample_bytes() as u64);
        Some(data_bytes.saturating_add(header_bytes as u64))
    }
}

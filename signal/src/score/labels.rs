//! What was sent, and how much of it a receiver could recover.

use std::path::Path;

use sar406_beacon::{Frame, Generation, Parity};
use serde::Deserialize;

use super::key::Key;
use crate::channel::bit_errors::{FGB_SYNC_BITS, flip};
use crate::files::sigmf::read_metadata;
use crate::files::truth::Truth;
use crate::{Error, limits};

/// The bursts of a recording, in order of time.
#[derive(Clone, Debug)]
pub struct Labels {
    pub(crate) bursts: Vec<Sent>,
}

/// One burst.
#[derive(Clone, Debug)]
pub(crate) struct Sent {
    /// The message before any bits were flipped.
    pub frame: Frame,
    pub start_s: f64,
    pub length_s: f64,
    pub offset_hz: f64,
    pub cn0_dbhz: Option<f64>,
    /// A report that offers one of these is of this burst.
    pub keys: Vec<Key>,
    /// It is whole, its sync is sound, and its first or only BCH code repairs what was flipped.
    pub is_sound: bool,
    /// Every bit of it can be recovered, and not only its first field.
    pub is_whole: bool,
}

impl Labels {
    /// From the SigMF recording that has `path` as either of its files, or as its archive.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Meta {
            global: Global,
        }
        #[derive(Deserialize)]
        struct Global {
            #[serde(rename = "core:sample_rate")]
            sample_rate_hz: f64,
            #[serde(rename = "sar406:version")]
            version: Option<String>,
        }
        let (Meta { global }, path) = read_metadata(path.as_ref())?;
        let truth = Truth::read_all(&path)?;
        if truth.is_empty() && global.version.is_none() {
            return Err(Error::contents(
                &path,
                "it has no labels of bursts: use the metadata of a recording that sar406 wrote",
            ));
        }
        Self::new(&truth, global.sample_rate_hz)
            .map_err(|error| Error::contents(&path, error.to_string()))
    }

    /// From labels whose samples are at this rate. There may be none, as for a recording of noise.
    pub fn new(truth: &[Truth], sample_rate_hz: f64) -> Result<Self, Error> {
        limits::SAMPLE_RATE.check(sample_rate_hz)?;
        let bursts = truth.iter().map(|label| Sent::new(label, sample_rate_hz));
        let mut bursts = bursts.collect::<Result<Vec<_>, _>>()?;
        bursts.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        Ok(Self { bursts })
    }
}

impl Sent {
    fn new(label: &Truth, sample_rate_hz: f64) -> Result<Self, Error> {
        let frame: Frame = label.hex.parse().map_err(|error| {
            let sample = label.sample_start;
            Error::Setting(format!(
                "the label at sample {sample} holds no message: {error}"
            ))
        })?;
        let coded = frame.correct().frame();
        let received = flip(&frame, &label.flipped_bits)?.correct();
        let is_sync = |bit: &usize| frame.generation() == Generation::Fgb && *bit <= FGB_SYNC_BITS;
        let has_sound_sync = !label.flipped_bits.iter().any(is_sync);

        // What a receiver makes of a damaged sync is not specified.
        let mode = has_sound_sync.then_some(frame.is_self_test());
        let repairs = |keys: fn(&Frame, Option<bool>) -> Vec<Key>| {
            let wanted = keys(&coded, mode);
            received.first() != Parity::Uncorrectable
                && !wanted.is_empty()
                && keys(&received.frame(), mode) == wanted
        };
        let is_whole = repairs(Key::whole) && coded.has_valid_parity();
        let mut keys = [Key::whole(&frame, mode), Key::whole(&coded, mode)].concat();
        if !is_whole {
            keys.extend(Key::first_field(&coded, mode));
        }
        keys.sort();
        keys.dedup();
        Ok(Self {
            frame,
            start_s: label.sample_start as f64 / sample_rate_hz,
            length_s: label.sample_count as f64 / sample_rate_hz,
            offset_hz: label.offset_hz,
            cn0_dbhz: label.cn0_dbhz,
            keys,
            is_sound: (is_whole || repairs(Key::first_field))
                && has_sound_sync
                && label.dropped_samples == 0,
            is_whole,
        })
    }
}

//! What the decoder has said so far.

use std::collections::{BTreeMap, BTreeSet};

use super::packet::Decoder;
use super::report::Report;

/// Takes the stream in pieces of any size, and keeps the latest report of each beacon.
#[derive(Clone, Debug, Default)]
pub struct Log {
    decoder: Decoder,
    /// By hex ID.
    beacons: BTreeMap<Option<String>, Heard>,
}

#[derive(Clone, Debug)]
pub(super) struct Heard {
    pub latest: Report,
    /// Every different message reported for it.
    pub messages: BTreeSet<String>,
}

impl Log {
    /// The news in `bytes`. The decoder repeats its whole list, and a repeat is not news.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Report> {
        let reports = self.decoder.push(bytes);
        self.keep(reports)
    }

    /// Ends the stream. A packet may still lie behind a false start that was waiting for more bytes.
    pub fn finish(&mut self) -> Vec<Report> {
        let reports = self.decoder.finish();
        self.keep(reports)
    }

    /// The latest report of each beacon, in the order of their hex IDs.
    pub fn beacons(&self) -> impl Iterator<Item = &Report> {
        self.beacons.values().map(|heard| &heard.latest)
    }

    /// How many sound packets there have been, of any kind.
    pub fn packets(&self) -> u64 {
        self.decoder.packets
    }

    /// How many bytes belonged to no sound packet.
    pub fn skipped_bytes(&self) -> u64 {
        self.decoder.skipped_bytes
    }

    pub(super) fn heard(&self, hex_id: &str) -> Option<&Heard> {
        self.beacons.get(&Some(hex_id.into()))
    }

    fn keep(&mut self, mut reports: Vec<Report>) -> Vec<Report> {
        reports.retain(|report| {
            let before = self.beacons.remove(&report.hex_id);
            let is_news = before.as_ref().is_none_or(|Heard { latest, .. }| {
                latest.hex != report.hex || latest.message_count != report.message_count
            });
            let mut messages = before.map(|heard| heard.messages).unwrap_or_default();
            messages.extend(report.hex.clone());
            self.beacons.insert(
                report.hex_id.clone(),
                Heard {
                    latest: report.clone(),
                    messages,
                },
            );
            is_news
        });
        reports
    }
}

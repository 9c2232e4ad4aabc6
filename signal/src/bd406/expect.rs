//! Holding what the decoder reported against what a recording holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use sar406_beacon::{self as beacon, Frame, Generation, Message, ProtocolFamily};
use serde::Serialize;

use super::listener::LineSettings;
use super::log::{Heard, Log};
use super::report::{BeaconType, Protocol, SERIALS};
use crate::score::key::Key;
use crate::score::labels::{Labels, Sent};
use crate::{CENTRE_HZ, Error, Truth};

/// The carriers that the decoder receives.
const BAND_HZ: RangeInclusive<f64> = 406.020e6..=406.081e6;
/// How many beacons its list holds.
const MOST_LISTED: usize = 49;

/// What a decoder whose list was empty should report after a recording has been played to it once.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// By hex ID.
    beacons: BTreeMap<String, Expected>,
    sgb_bursts: usize,
    span: Duration,
}

#[derive(Clone, Debug)]
struct Expected {
    first: Message,
    /// Those of all its messages.
    keys: BTreeSet<Key>,
    has_other_messages: bool,
    /// Whether the second field of every burst can be repaired.
    is_whole: bool,
    bursts: usize,
    /// Those that are within the decoder's band.
    bursts_in_band: usize,
    /// Those that are also whole, and within the power of BCH-1.
    sound_bursts: usize,
}

/// The outcome of [`Expectation::compare`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether there is no miss.
    pub passed: bool,
    /// The hex IDs of the beacons that were reported rightly in every respect.
    pub matched: Vec<String>,
    /// Every difference.
    pub misses: Vec<Miss>,
    /// The hex IDs of reported beacons that the recording does not hold. These are not misses.
    pub unexpected: Vec<String>,
    /// How many second-generation bursts were left out, since the decoder cannot receive them.
    pub sgb_bursts: usize,
    /// The hex IDs of unreported beacons that lie outside 406.020 to 406.081 MHz, which is all that
    /// the decoder receives. These are not misses.
    pub out_of_band: Vec<String>,
    /// The hex IDs of unreported beacons for which its full list of 49 had no room. Nor are these.
    pub no_room: Vec<String>,
}

/// One thing that the decoder did not report as it was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// The beacon.
    pub hex_id: String,
    /// `hex_id`, `message`, `country`, `type`, `protocol`, `serial`, `count`, `self_test` or `pdf2_valid`.
    pub field: &'static str,
    /// What the recording holds.
    pub expected: String,
    /// What the decoder said, if anything.
    pub reported: Option<String>,
}

impl Expectation {
    /// From the labels of the SigMF recording that has `path` as either of its files.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of_labels(&Labels::read(&path)?)
            .map_err(|error| Error::contents(path.as_ref(), error.to_string()))
    }

    /// Fails if there is no burst that the decoder must receive, since any stream would then pass.
    pub fn new(truth: &[Truth], sample_rate_hz: f64) -> Result<Self, Error> {
        Self::of_labels(&Labels::new(truth, sample_rate_hz)?)
    }

    fn of_labels(labels: &Labels) -> Result<Self, Error> {
        let is_fgb = |burst: &&Sent| burst.frame.generation() == Generation::Fgb;
        let fgb: Vec<_> = labels.bursts.iter().filter(is_fgb).collect();
        let ends = fgb.first().zip(fgb.last());
        let span_s = ends.map_or(0.0, |(first, last)| last.start_s - first.start_s);
        let mut expectation = Self {
            beacons: BTreeMap::new(),
            sgb_bursts: labels.bursts.len() - fgb.len(),
            span: Duration::try_from_secs_f64(span_s).unwrap_or(Duration::MAX),
        };
        fgb.iter().for_each(|burst| expectation.add(burst));
        if expectation
            .beacons
            .values()
            .all(|beacon| beacon.sound_bursts == 0)
        {
            return Err(Error::Setting(format!(
                "none of the recording's {} bursts is a sound first-generation one between \
                 406.020 and 406.081 MHz, and the BD406 decodes no other",
                labels.bursts.len()
            )));
        }
        Ok(expectation)
    }

    /// The time from the recording's first FGB burst to its last.
    pub fn span(&self) -> Duration {
        self.span
    }

    /// Whether the decoder has reported any of the recording's beacons.
    pub fn has_begun(&self, log: &Log) -> bool {
        self.beacons
            .keys()
            .any(|hex_id| log.heard(hex_id).is_some())
    }

    /// How long to listen after the first report of one of the recording's beacons, so as to hear
    /// the last: the [`span`](Self::span), and time for the whole list to cross `line`.
    pub fn listening_time(&self, log: &Log, line: LineSettings) -> Duration {
        /// What the decoder is given to receive the last burst and to list it.
        const DECODING: Duration = Duration::from_secs(3);
        /// A beacon's packet, and a navigation packet that may follow each.
        const ENTRY_BYTES: usize = 75 + 59;
        let listed = log
            .beacons()
            .map(|report| usize::from(report.beacons_listed));
        let entries = listed.fold(self.beacons.len().min(MOST_LISTED), usize::max);
        // A beacon may just have had its turn, and the next turn's packet may be damaged.
        let rounds = line.time_for(2 * entries * ENTRY_BYTES);
        self.span.saturating_add(DECODING + rounds)
    }

    fn add(&mut self, burst: &Sent) {
        let Ok(message) = burst.frame.decode() else {
            return;
        };
        let (hex_id, frame) = (message.hex_id().to_string(), message.frame());
        let expected = self.beacons.entry(hex_id).or_insert(Expected {
            first: message,
            keys: BTreeSet::new(),
            has_other_messages: false,
            is_whole: true,
            bursts: 0,
            bursts_in_band: 0,
            sound_bursts: 0,
        });
        let is_in_band = BAND_HZ.contains(&(CENTRE_HZ + burst.offset_hz));
        expected.keys.extend(burst.keys.iter().cloned());
        expected.has_other_messages |= frame != expected.first.frame();
        expected.is_whole &= burst.is_whole;
        expected.bursts += 1;
        expected.bursts_in_band += usize::from(is_in_band);
        expected.sound_bursts += usize::from(is_in_band && burst.is_sound);
    }

    /// Compares each beacon's message, hex ID, country, type, protocol, serial number, count and flags.
    pub fn compare(&self, log: &Log) -> Comparison {
        let reported = log.beacons().filter_map(|report| report.hex_id.clone());
        let (ours, unexpected): (Vec<_>, Vec<_>) =
            reported.partition(|hex_id| self.beacons.contains_key(hex_id));
        let overflows = ours.len() + unexpected.len() >= MOST_LISTED
            && self.beacons.len() + unexpected.len() > MOST_LISTED;
        let [mut matched, mut out_of_band, mut no_room] = Default::default();
        let mut misses = Vec::new();
        for (hex_id, expected) in &self.beacons {
            let (differences, list): (_, &mut Vec<_>) = match log.heard(hex_id) {
                Some(heard) => (expected.differences(heard, overflows), &mut matched),
                None if expected.bursts_in_band == 0 => (Vec::new(), &mut out_of_band),
                None if expected.sound_bursts == 0 => continue,
                None if overflows => (Vec::new(), &mut no_room),
                None => (vec![("hex_id", hex_id.clone(), None)], &mut matched),
            };
            if differences.is_empty() {
                list.push(hex_id.clone());
            }
            misses.extend(
                differences
                    .into_iter()
                    .map(|(field, expected, reported)| Miss {
                        hex_id: hex_id.clone(),
                        field,
                        expected,
                        reported,
                    }),
            );
        }
        Comparison {
            passed: misses.is_empty(),
            matched,
            misses,
            unexpected,
            sgb_bursts: self.sgb_bursts,
            out_of_band,
            no_room,
        }
    }
}

/// A field's name, and its expected and reported values.
type Difference = (&'static str, String, Option<String>);

impl Expected {
    /// With `overflows`, the beacon may have left the decoder's list and come back.
    fn differences(&self, heard: &Heard, overflows: bool) -> Vec<Difference> {
        let (report, id) = (&heard.latest, self.first.hex_id());
        let was_sent = |hex: &&String| {
            let offered = |frame: Frame| Key::offered(&frame, Some(frame.is_self_test()));
            let keys = hex.parse().map(offered).unwrap_or_default();
            keys.iter().any(|key| self.keys.contains(key))
        };
        let stranger = heard.messages.iter().find(|hex| !was_sent(hex));
        let message = (stranger.is_some() || heard.messages.is_empty()).then(|| {
            let others = if self.has_other_messages {
                " or another that it sent"
            } else {
                ""
            };
            (
                "message",
                format!("{}{others}", self.first.frame()),
                stranger.cloned(),
            )
        });

        let least = self
            .sound_bursts
            .min(if overflows { 1 } else { usize::MAX });
        let counts = least..=self.bursts;
        let count = report
            .message_count
            .is_none_or(|count| !counts.contains(&count.into()))
            .then(|| {
                let range = if least < self.bursts {
                    format!(" to {}", self.bursts)
                } else {
                    String::new()
                };
                (
                    "count",
                    format!("{least}{range}"),
                    report.message_count.map(|count| count.to_string()),
                )
            });

        // The flags must agree with the message beside them.
        let frame = report
            .hex
            .as_ref()
            .and_then(|hex| hex.parse::<Frame>().ok());
        let has_sound_pdf2 = frame
            .is_some_and(|frame| frame.has_second_code() && frame.has_valid_parity())
            && self.is_whole;

        // The decoder has no codes for the protocols that are newer than it, such as RLS.
        let protocol = protocol(&self.first);
        let serial = id.serial().and_then(|serial| serial.try_into().ok());
        let serial = protocol.and(serial.filter(|serial| SERIALS.contains(serial)));
        [
            message,
            differ("country", Some(id.country()), report.country),
            differ(
                "type",
                protocol.and(beacon_type(&self.first)),
                report.beacon_type,
            ),
            differ("protocol", protocol, report.protocol),
            differ("serial", serial, report.serial),
            count,
            differ(
                "self_test",
                frame.map(|frame| frame.is_self_test()),
                Some(report.self_test),
            ),
            differ(
                "pdf2_valid",
                has_sound_pdf2.then_some(true),
                Some(report.pdf2_valid),
            ),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

/// Where nothing is expected, anything will do.
fn differ<T: PartialEq + Display>(
    field: &'static str,
    expected: Option<T>,
    reported: Option<T>,
) -> Option<Difference> {
    let expected = expected.filter(|expected| Some(expected) != reported.as_ref())?;
    Some((
        field,
        expected.to_string(),
        reported.map(|value| value.to_string()),
    ))
}

fn protocol(message: &Message) -> Option<Protocol> {
    match message.family()? {
        ProtocolFamily::StandardLocation => Some(Protocol::StdLoc),
        ProtocolFamily::NationalLocation => Some(Protocol::NatLoc),
        ProtocolFamily::User => Some(Protocol::User),
        ProtocolFamily::UserLocation => Some(Protocol::UserLoc),
        _ => None,
    }
}

fn beacon_type(message: &Message) -> Option<BeaconType> {
    match message.beacon_type()? {
        beacon::BeaconType::Elt => Some(BeaconType::Elt),
        beacon::BeaconType::Plb => Some(BeaconType::Plb),
        beacon::BeaconType::Epirb => Some(BeaconType::Epirb),
        beacon::BeaconType::ShipSecurity => Some(BeaconType::Ssas),
        beacon::BeaconType::Test => Some(BeaconType::Test),
        _ => None,
    }
}

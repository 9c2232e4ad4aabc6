//! Holding what the decoder reported against what a recording holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use sar406_beacon::{self as beacon, Frame, Generation, Message, ProtocolFamily};
use serde::Serialize;

use super::log::Heard;
use super::report::SERIALS;
use super::{BeaconType, Log, Protocol};
use crate::channel::bit_errors::{FGB_SYNC_BITS, flip};
use crate::files::sigmf::{Meta, read_metadata};
use crate::{Error, Truth, limits};

/// The hex digits that lie wholly within the sync and the first protected field.
const FIRST_FIELD_DIGITS: usize = 106 / 4;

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
    /// Its messages, or only the start of one whose second field is beyond repair.
    messages: BTreeSet<String>,
    bursts: usize,
    /// Those that are whole, and within the power of BCH-1.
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
        let (meta, path) = read_metadata::<Meta>(path.as_ref())?;
        let rate_hz = meta.sample_rate_hz().unwrap_or(f64::NAN);
        Self::new(&Truth::read_all(&path)?, rate_hz)
            .map_err(|error| Error::contents(&path, error.to_string()))
    }

    /// Fails if there is no burst that the decoder must receive, since any stream would then pass.
    pub fn new(truth: &[Truth], sample_rate_hz: f64) -> Result<Self, Error> {
        limits::SAMPLE_RATE.check(sample_rate_hz)?;
        let fgb = truth.iter().filter(|burst| burst.generation == "fgb");
        let starts = fgb.map(|burst| burst.sample_start);
        let span_samples = starts.clone().max().unwrap_or(0) - starts.min().unwrap_or(0);
        let span = Duration::try_from_secs_f64(span_samples as f64 / sample_rate_hz);
        let mut expectation = Self {
            beacons: BTreeMap::new(),
            sgb_bursts: 0,
            span: span.unwrap_or(Duration::MAX),
        };
        truth.iter().try_for_each(|burst| expectation.add(burst))?;
        if expectation
            .beacons
            .values()
            .all(|beacon| beacon.sound_bursts == 0)
        {
            return Err(Error::Setting(format!(
                "none of the recording's {} bursts is a sound first-generation one, and the BD406 \
                 decodes no other",
                truth.len()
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

    fn add(&mut self, burst: &Truth) -> Result<(), Error> {
        let frame: Frame = burst.hex.parse().map_err(|error| {
            let sample = burst.sample_start;
            Error::Setting(format!(
                "the label at sample {sample} holds no message: {error}"
            ))
        })?;
        if frame.generation() == Generation::Sgb {
            self.sgb_bursts += 1;
            return Ok(());
        }
        let Ok(message) = frame.decode() else {
            return Ok(());
        };
        let (hex_id, coded) = (message.hex_id(), message.frame());
        let sent = flip(&frame, &burst.flipped_bits)?;
        let is_sound = sent
            .decode()
            .is_ok_and(|received| received.hex_id() == hex_id)
            && burst.flipped_bits.iter().all(|bit| *bit > FGB_SYNC_BITS)
            && burst.dropped_samples == 0;

        let expected = self.beacons.entry(hex_id.to_string()).or_insert(Expected {
            first: message,
            messages: BTreeSet::new(),
            bursts: 0,
            sound_bursts: 0,
        });
        let mut hex = coded.to_string();
        if sent.correct().frame() != coded || !coded.has_valid_parity() {
            hex.truncate(FIRST_FIELD_DIGITS);
        }
        expected.messages.insert(hex);
        expected.bursts += 1;
        expected.sound_bursts += usize::from(is_sound);
        Ok(())
    }

    /// Compares each beacon's message, hex ID, country, type, protocol, serial number, count and flags.
    pub fn compare(&self, log: &Log) -> Comparison {
        let (mut matched, mut misses) = (Vec::new(), Vec::new());
        for (hex_id, expected) in &self.beacons {
            let differences = match log.heard(hex_id) {
                Some(heard) => expected.differences(heard),
                None if expected.sound_bursts == 0 => continue,
                None => vec![("hex_id", hex_id.clone(), None)],
            };
            if differences.is_empty() {
                matched.push(hex_id.clone());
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
        let reported = log.beacons().filter_map(|report| report.hex_id.clone());
        let unexpected = reported
            .filter(|hex_id| !self.beacons.contains_key(hex_id))
            .collect();
        Comparison {
            passed: misses.is_empty(),
            matched,
            misses,
            unexpected,
            sgb_bursts: self.sgb_bursts,
        }
    }
}

/// A field's name, and its expected and reported values.
type Difference = (&'static str, String, Option<String>);

impl Expected {
    fn differences(&self, heard: &Heard) -> Vec<Difference> {
        let (report, id) = (&heard.latest, self.first.hex_id());
        let was_sent = |hex: &&String| self.messages.iter().any(|sent| hex.starts_with(sent));
        let stranger = heard.messages.iter().find(|hex| !was_sent(hex));
        let message = (stranger.is_some() || heard.messages.is_empty()).then(|| {
            let others = if self.messages.len() > 1 {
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

        let counts = self.sound_bursts..=self.bursts;
        let count = report
            .message_count
            .is_none_or(|count| !counts.contains(&count.into()))
            .then(|| {
                let range = if self.sound_bursts < self.bursts {
                    format!(" to {}", self.bursts)
                } else {
                    String::new()
                };
                (
                    "count",
                    format!("{}{range}", self.sound_bursts),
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
            && self
                .messages
                .iter()
                .all(|sent| sent.len() > FIRST_FIELD_DIGITS);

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

//! What is known of one burst.

use std::fmt::Display;

use sar406_beacon::{Frame, Generation, HexId, Message, country_name};
use serde::{Serialize, Serializer};

use crate::Pulse;
use crate::chart::Chart;
use crate::decoding::Decoding;
use crate::dsp::{Course, Span, decibels};
use crate::measurement::{Measurement, Verdict, by_key};

/// A burst, decoded and measured.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Burst {
    /// The standard that it follows.
    #[serde(serialize_with = "lower_case")]
    pub generation: Generation,
    /// When it starts, from the first sample of the recording.
    ///
    /// For SGB this is the start of the first I chip, half a chip before the middle of its pulse.
    /// For FGB it is the 90 % point of the power; where noise hides that, it is 160 ms before bit 1.
    pub start_s: f64,
    /// The carrier's mean frequency, from the centre of the recording.
    pub offset_hz: f64,
    /// How fast that frequency changes.
    pub drift_hz_per_s: f64,
    /// The mean power, against a sample of magnitude 1.
    pub level_dbfs: f64,
    /// The mean power against the noise in one hertz.
    pub cn0_dbhz: f64,
    /// Whether the modulation is mirrored: the recording is I - jQ, and not I + jQ.
    pub q_inverted: bool,
    /// Whether it has the self-test codes or sync word.
    pub self_test: bool,
    /// The frame after correction, if all of it can be trusted.
    #[serde(rename = "hex", serialize_with = "as_text")]
    pub frame: Option<Frame>,
    /// The beacon's identity, if the field that holds it can be trusted.
    #[serde(serialize_with = "as_text")]
    pub hex_id: Option<HexId>,
    /// The numbers of the bits that BCH corrected. JSON has their count.
    #[serde(serialize_with = "as_count")]
    pub corrected_bits: Vec<usize>,
    /// Why there is no frame, or why to be wary of it.
    pub note: Option<&'static str>,
    /// The shape that fits the chips of an SGB burst best.
    pub pulse: Option<Pulse>,
    /// The RMS error of an SGB burst's samples against the ideal waveform, if noise allows.
    pub waveform_error_percent: Option<f64>,
    /// The results, in the order of a report.
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
    #[serde(skip)]
    pub(crate) message: Option<Message>,
    #[serde(skip)]
    pub(crate) end_s: f64,
    /// C/N0 against the noise just before or after the burst.
    #[serde(skip)]
    quiet_cn0_dbhz: Option<f64>,
    #[serde(skip)]
    pub(crate) charts: Vec<Chart>,
}

/// What both receivers find out about a burst.
pub(crate) struct Reception {
    pub generation: Generation,
    pub span: Span,
    pub course: Course,
    pub power: f64,
    /// The density of the noise during the burst, and in the silence beside it.
    pub noise: f64,
    pub background: Option<f64>,
    pub mirrored: bool,
    pub self_test: bool,
    pub decoding: Decoding,
}

impl Burst {
    pub(crate) fn new(
        reception: Reception,
        measurements: Vec<Measurement>,
        charts: Vec<Chart>,
    ) -> Self {
        let Decoding {
            frame,
            message,
            corrected_bits,
            note,
        } = reception.decoding;
        Self {
            generation: reception.generation,
            start_s: reception.span.start.max(0.0),
            offset_hz: reception.course.mean_hz.value,
            drift_hz_per_s: reception.course.drift_hz_per_s,
            level_dbfs: 10.0 * reception.power.log10(),
            cn0_dbhz: decibels(reception.power / reception.noise),
            q_inverted: reception.mirrored,
            self_test: reception.self_test,
            frame,
            hex_id: message.as_ref().map(Message::hex_id),
            corrected_bits,
            note,
            pulse: None,
            waveform_error_percent: None,
            measurements,
            message,
            end_s: reception.span.end,
            quiet_cn0_dbhz: reception
                .background
                .map(|noise| decibels(reception.power / noise)),
            charts,
        }
    }

    /// The measurement with this key, such as `evm_percent`.
    pub fn measurement(&self, key: &str) -> Option<&Measurement> {
        self.measurements.iter().find(|row| row.key == key)
    }

    /// The decoded fields. Where there is no [`frame`](Self::frame), this holds the first FGB
    /// field alone, if that can be trusted.
    pub fn message(&self) -> Option<&Message> {
        self.message.as_ref()
    }

    /// Whether it was decoded and no measurement fails.
    pub fn passes(&self) -> bool {
        self.frame.is_some()
            && self
                .measurements
                .iter()
                .all(|row| row.verdict != Verdict::Fail)
    }

    /// Labels and sentences that describe the burst to a reader.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = vec![(
            "Message",
            self.frame
                .map_or("not decoded".into(), |frame| frame.to_string()),
        )];
        if !self.corrected_bits.is_empty() {
            let numbers: Vec<_> = self.corrected_bits.iter().map(usize::to_string).collect();
            facts.push(("Corrected", format!("bits {}", numbers.join(", "))));
        }
        facts.extend(self.note.map(|note| ("Note", note.to_owned())));
        if let Some(message) = &self.message {
            let id = message.hex_id();
            let kind = message.beacon_type().map(|kind| kind.to_string());
            let country = country_name(id.country()).map(str::to_owned);
            let self_test = self.self_test.then(|| "self-test".to_owned());
            let parts: Vec<_> = [Some(id.to_string()), kind, country, self_test]
                .into_iter()
                .flatten()
                .collect();
            facts.push(("Beacon", parts.join(", ")));
        }
        // Adding zero takes the sign off a value that has rounded to nothing.
        let tenths = |value: f64| (value * 10.0).round() / 10.0 + 0.0;
        let (offset_hz, drift) = (tenths(self.offset_hz), tenths(self.drift_hz_per_s));
        facts.push((
            "Carrier",
            format!("{offset_hz:+.1} Hz from the centre, drifting {drift:+.1} Hz/s"),
        ));
        facts.push((
            "Level",
            format!(
                "{:.1} dBFS, C/N0 {:.1} dB-Hz",
                self.level_dbfs, self.cn0_dbhz
            ),
        ));
        facts.push((
            "Sign of Q",
            if self.q_inverted {
                "inverted (I - jQ)"
            } else {
                "normal (I + jQ)"
            }
            .into(),
        ));
        if let Some(pulse) = self.pulse {
            let error = self
                .waveform_error_percent
                .map(|percent| format!(", waveform error {percent:.3} % RMS"));
            facts.push(("Chips", format!("{pulse}{}", error.unwrap_or_default())));
        }
        facts
    }

    /// Moves it from the start of its capture to that of the recording.
    pub(crate) fn delay(&mut self, by_s: f64) {
        self.start_s += by_s;
        self.end_s += by_s;
    }

    /// Takes account of another burst that was on the air with this one.
    pub(crate) fn mark_overlapped(&mut self) {
        self.measurements
            .iter_mut()
            .for_each(Measurement::erase_if_overlapped);
        self.waveform_error_percent = None;
        // The other burst's skirts were taken for noise. Past 0.5 dB the difference is not chance.
        if let Some(quiet) = self
            .quiet_cn0_dbhz
            .filter(|&quiet| quiet > self.cn0_dbhz + 0.5)
        {
            self.cn0_dbhz = quiet;
        }
    }
}

pub(crate) fn lower_case<S: Serializer>(
    value: &impl Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&value.to_string().to_lowercase())
}

fn as_text<S: Serializer>(value: &Option<impl Display>, serializer: S) -> Result<S::Ok, S::Error> {
    value
        .as_ref()
        .map(ToString::to_string)
        .serialize(serializer)
}

fn as_count<S: Serializer>(values: &[usize], serializer: S) -> Result<S::Ok, S::Error> {
    values.len().serialize(serializer)
}

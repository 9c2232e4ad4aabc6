//! What is known of one burst.

use std::fmt::{self, Display};

use sar406_beacon::{Frame, Generation, HexId, Message, Position, country_name};
use serde::{Serialize, Serializer};

use crate::chart::Chart;
use crate::decoding::Decoding;
use crate::dsp::{Course, Span, decibels};
use crate::estimate::Estimate;
use crate::fault::Fault;
use crate::image::Image;
use crate::measurement::{Measurement, Tally, Verdict, by_key};
use crate::options::Options;
use crate::sgb::pulse::Pulse;

/// Another burst's skirts were taken for noise if the silence is quieter by more than this, which
/// is twice the error of either figure.
const SKIRTS_DB: f64 = 0.5;

/// Whether a burst would start a rescue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// A real alert, or its cancellation.
    Operational,
    /// Sent as an alert is, but coded with a test protocol.
    TestCoded,
    /// Sent with the self-test codes or sync word, whatever its message.
    SelfTest,
}

impl Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Operational => "operational",
            Self::TestCoded => "test-coded",
            Self::SelfTest => "self-test",
        })
    }
}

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
    /// Whether it was heard in a receiver's audio. Its carrier, drift, level and C/N0 are then NaN.
    pub audio: bool,
    /// The carrier's mean frequency, from the centre of the recording.
    pub offset_hz: f64,
    /// The same as a radio frequency, less the receiver's known error, if the centre is known.
    pub frequency_hz: Option<f64>,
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
    /// Whether it is operational, test-coded or a self-test, if that can be told.
    pub mode: Option<Mode>,
    /// The position in its message, if it has one.
    #[serde(serialize_with = "as_degrees")]
    pub position: Option<Position>,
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
    /// What was wrong with the recording while it lasted.
    pub faults: Vec<Fault>,
    /// The results, in the order of a report.
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
    #[serde(skip)]
    pub(crate) message: Option<Message>,
    #[serde(skip)]
    pub(crate) end_s: f64,
    /// An FGB carrier over 100 ms of the message, from the centre or, if that is known, from 0 Hz.
    #[serde(skip)]
    pub(crate) gated_hz: Option<Estimate>,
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
    pub self_test: bool,
    pub decoding: Decoding,
    /// `None` in receiver audio.
    pub radio: Option<Radio>,
}

/// What only I and Q show.
pub(crate) struct Radio {
    pub course: Course,
    /// The carrier over 100 ms of an FGB message, for the medium-term stability.
    pub gated_hz: Option<Estimate>,
    pub power: f64,
    /// The density of the noise during the burst, and in the silence beside it.
    pub noise: f64,
    pub background: Option<f64>,
    pub mirrored: bool,
    pub image: Image,
}

impl Burst {
    pub(crate) fn new(
        reception: Reception,
        measurements: Vec<Measurement>,
        options: &Options,
    ) -> Self {
        let Decoding {
            frame,
            message,
            corrected_bits,
            note,
        } = reception.decoding;
        let mode = match &message {
            _ if reception.self_test => Some(Mode::SelfTest),
            Some(message) if message.frame().is_test_coded() => Some(Mode::TestCoded),
            Some(_) => Some(Mode::Operational),
            None => None,
        };
        let radio = reception.radio.as_ref();
        let figure = |figure: fn(&Radio) -> f64| radio.map_or(f64::NAN, figure);
        let from_zero = |offset_hz: Estimate| {
            let centre_hz = options.frequency_hz.unwrap_or(0.0);
            offset_hz.plus(centre_hz).times(options.clock_scale())
        };
        let mut burst = Self {
            generation: reception.generation,
            start_s: reception.span.start.max(0.0),
            audio: radio.is_none(),
            offset_hz: figure(|radio| radio.course.mean_hz.value),
            frequency_hz: (options.frequency_hz.and(radio))
                .map(|radio| from_zero(radio.course.mean_hz).value),
            drift_hz_per_s: figure(|radio| radio.course.drift_hz_per_s),
            level_dbfs: figure(|radio| 10.0 * radio.power.log10()),
            cn0_dbhz: figure(|radio| decibels(radio.power / radio.noise)),
            q_inverted: radio.is_some_and(|radio| radio.mirrored),
            self_test: reception.self_test,
            mode,
            position: message.as_ref().and_then(Message::position),
            frame,
            hex_id: message.as_ref().map(Message::hex_id),
            corrected_bits,
            note,
            pulse: None,
            waveform_error_percent: None,
            faults: Vec::new(),
            measurements,
            message,
            end_s: reception.span.end,
            gated_hz: radio.and_then(|radio| radio.gated_hz).map(from_zero),
            quiet_cn0_dbhz: radio.and_then(|radio| Some(decibels(radio.power / radio.background?))),
            charts: Vec::new(),
        };
        if let Some(fault) = options.fault.filter(|_| !burst.audio) {
            burst.mark_distorted(fault);
        } else if radio.is_some_and(|radio| radio.image.is_plain()) {
            burst.faults.push(Fault::MirrorImage);
        }
        burst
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
        self.frame.is_some() && self.failures().next().is_none()
    }

    /// A fail unless it [passes](Self::passes), and a pass only if most rows were measured.
    pub fn verdict(&self) -> Verdict {
        match self.frame {
            Some(_) => Tally::of(&self.measurements).verdict(),
            None => Verdict::Fail,
        }
    }

    pub(crate) fn failures(&self) -> impl Iterator<Item = &Measurement> {
        let rows = self.measurements.iter();
        rows.filter(|row| row.verdict == Verdict::Fail)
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
        facts.extend(
            self.message
                .as_ref()
                .map(|message| ("Beacon", beacon_text(message))),
        );
        facts.extend(self.mode.map(|mode| ("Mode", mode.to_string())));
        if self.message.is_some() {
            let position = self.position.map(|position| position.to_string());
            facts.push(("Position", position.unwrap_or("none".into())));
        }
        if self.audio {
            facts.push(("Heard in", "a receiver's audio".into()));
        } else {
            facts.extend(self.radio_facts());
        }
        facts.extend(
            self.faults
                .iter()
                .map(|fault| ("Recording", fault.to_string())),
        );
        facts
    }

    fn radio_facts(&self) -> Vec<(&'static str, String)> {
        // Adding zero takes the sign off a value that has rounded to nothing.
        let tenths = |value: f64| (value * 10.0).round() / 10.0 + 0.0;
        let (offset_hz, drift) = (tenths(self.offset_hz), tenths(self.drift_hz_per_s));
        let frequency = self
            .frequency_hz
            .map(|hertz| format!("{:.6} MHz, ", hertz / 1e6));
        let carrier = format!(
            "{}{offset_hz:+.1} Hz from the centre, drifting {drift:+.1} Hz/s",
            frequency.unwrap_or_default()
        );
        let level = format!(
            "{:.1} dBFS, C/N0 {:.1} dB-Hz",
            self.level_dbfs, self.cn0_dbhz
        );
        let sign = match self.q_inverted {
            true => "inverted (I - jQ)",
            false => "normal (I + jQ)",
        };
        let mut facts = vec![
            ("Carrier", carrier),
            ("Level", level),
            ("Sign of Q", sign.into()),
        ];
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
        (self.waveform_error_percent, self.gated_hz) = (None, None);
        if let Some(quiet) = self
            .quiet_cn0_dbhz
            .filter(|&quiet| quiet > self.cn0_dbhz + SKIRTS_DB)
        {
            self.cn0_dbhz = quiet;
        }
    }

    /// Takes back a failed mask if the rounding of the samples has power enough to have broken it.
    pub(crate) fn mark_coarse(&mut self, rounding_dbfs: impl FnOnce() -> Option<f64>) {
        /// Neither mask goes lower (T.001 2.3.4, T.018 2.3.2).
        const LOWEST_MASK_DBC: f64 = -40.0;
        let mut rows = self.measurements.iter_mut();
        if let Some(row) = rows.find(|row| row.key == "mask_margin_db")
            && row.verdict == Verdict::Fail
            && let Some((margin_db, rounding_dbfs)) = row.value.zip(rounding_dbfs())
            && rounding_dbfs - self.level_dbfs > LOWEST_MASK_DBC - margin_db
        {
            row.withhold(Fault::Coarse.reason());
            self.faults.push(Fault::Coarse);
        }
    }

    /// Takes account of a fault that bends the waveform by an unknown amount. It can hide a beacon's
    /// fault as well as feign one, so passes are taken back too.
    pub(crate) fn mark_distorted(&mut self, fault: Fault) {
        self.faults.push(fault);
        for row in &mut self.measurements {
            row.erase_if_distorted(fault.reason());
            // This one moves the edges too, so that not even a clock or a bit can be blamed.
            if fault == Fault::WrongSignedness && row.verdict == Verdict::Fail {
                row.withhold(fault.reason());
            }
        }
        (self.waveform_error_percent, self.gated_hz) = (None, None);
    }
}

/// A beacon's ID, type and country.
pub(crate) fn beacon_text(message: &Message) -> String {
    let id = message.hex_id();
    let kind = message.beacon_type().map(|kind| kind.to_string());
    let country = country_name(id.country()).map(str::to_owned);
    let parts: Vec<_> = [Some(id.to_string()), kind, country]
        .into_iter()
        .flatten()
        .collect();
    parts.join(", ")
}

pub(crate) fn displayed<S: Serializer>(
    value: &impl Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn as_degrees<S: Serializer>(
    position: &Option<Position>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match position {
        Some(position) => serializer.collect_map([
            ("latitude_deg", position.latitude_deg()),
            ("longitude_deg", position.longitude_deg()),
        ]),
        None => serializer.serialize_none(),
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

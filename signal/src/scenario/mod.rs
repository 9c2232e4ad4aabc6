//! Scenarios: many beacons in one band, described in a TOML file.

mod keys;
mod life;
mod read;
mod sources;
mod strength;
mod timetable;
mod timing;
mod transmitter;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use rand::Rng;
use sar406_beacon::file::FileError;
use serde_json::Value;

pub(crate) use self::sources::read_limited;
use self::strength::{Scale, Strength};
use self::timetable::Timetable;
use self::transmitter::{Conditions, Transmitter};
use crate::channel::levels::MODEL_PEAK;
use crate::channel::phasor::angle_of;
use crate::channel::random::{Dice, Purpose};
use crate::recording::mixer::{Carrier, Mixer, Noise};
use crate::{Error, Receiver, Recording, limits};

/// More warnings than this are only counted.
const MAX_WARNINGS: usize = 10;

/// A scenario file, read and checked. Its public settings can be changed before it is made.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("band.toml");
/// std::fs::write(&path, "
///     duration_s = 20
///     [[beacon]]
///     message = 'FFFE2F8E390000000AE018A81700EDA84498'
///     channel = 'G'
///     cn0_dbhz = 40
/// ")?;
/// let mut scenario = sar406_signal::Scenario::read(&path)?;
/// scenario.sample_rate_hz = 48_000;
/// assert_eq!(scenario.recording()?.sample_count(), 960_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    /// Complex samples a second.
    pub sample_rate_hz: u32,
    /// The recording's length, seven days at most. A burst that would not end in time is left out.
    pub duration: Duration,
    /// The same seed gives the same burst times, noise and errors.
    pub seed: u64,
    /// Allows messages that are not harmless. A file cannot set this.
    pub allow_operational: bool,
    path: PathBuf,
    files: Vec<PathBuf>,
    /// The file's text, and what it refers to.
    origin: Value,
    warnings: Vec<String>,
    transmitters: Vec<Transmitter>,
    interferers: Vec<Interferer>,
    noise_dbfs: Option<f64>,
    receiver: Receiver,
    receiver_line: Option<usize>,
}

/// A steady carrier.
#[derive(Clone, Copy, Debug)]
struct Interferer {
    line: Option<usize>,
    offset_hz: f64,
    strength: Strength,
}

impl Scenario {
    /// The beacon files and tracks that the scenario names.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Checks the scenario against its rate and length, and plans the recording.
    pub fn recording(&self) -> Result<Recording, Error> {
        let (rate_hz, duration_s) = (self.sample_rate_hz, self.duration.as_secs_f64());
        limits::SAMPLE_RATE.check(rate_hz.into())?;
        limits::DURATION.check(duration_s)?;
        let timeline_samples = (duration_s * f64::from(rate_hz)).round() as u64;
        // The file's own length has room for its drops, but a shorter run may not.
        let mut receiver = self.receiver.clone();
        receiver.drops.retain(|drop| drop.at_s < duration_s);
        let gaps = receiver.gaps(rate_hz, timeline_samples);
        let gaps = gaps.map_err(self.at_line(self.receiver_line))?;
        let front_end = self.receiver.front_end()?;
        let scale = self.scale(front_end.headroom())?;

        let mut timetable = Timetable::new(rate_hz, timeline_samples, self.seed);
        let mut warnings = self.warnings.clone();
        let conditions = Conditions {
            sample_rate_hz: rate_hz,
            duration: self.duration,
            seed: self.seed,
            allow_operational: self.allow_operational,
        };
        let mut namesakes = HashMap::new();
        for transmitter in &self.transmitters {
            let located = self.at_line(transmitter.line);
            let link = transmitter.link(&conditions, &scale).map_err(&located)?;
            // A schedule depends on the beacon's identity, so copies of one need other seeds.
            let earlier: &mut u64 = namesakes.entry(transmitter.beacon.hex_id()).or_default();
            let seed = self.seed.wrapping_add(*earlier);
            *earlier += 1;
            transmitter
                .permit_gaps(&link, seed, &gaps)
                .map_err(&located)?;
            let bursts = transmitter.timing.bursts(&transmitter.beacon, seed);
            if !timetable.add(link, bursts).map_err(&located)? {
                warnings.push(
                    FileError::new(
                        transmitter.line,
                        transmitter.timing.why_silent(&transmitter.beacon),
                    )
                    .to_string(),
                );
            }
        }
        if warnings.len() > MAX_WARNINGS {
            let more = warnings.drain(MAX_WARNINGS..).count();
            warnings.push(format!("and {more} more warnings"));
        }

        let carriers = (0..).zip(&self.interferers).map(|(number, interferer)| {
            self.carrier(interferer, number, &scale)
                .map_err(self.at_line(interferer.line))
        });
        let mixer = Mixer {
            noise: scale.noise_rms().map(|rms| Noise::new(rms, self.seed)),
            carriers: carriers.collect::<Result<_, _>>()?,
            ..Mixer::new(front_end)
        };
        let mut settings = self.origin.clone();
        settings["duration_s"] = duration_s.into();
        let strengths = self
            .transmitters
            .iter()
            .map(|t| scale.rms(t.strength, t.model_rms));
        Ok(Recording {
            gaps,
            emissions: Box::new(timetable),
            weakest_rms: strengths.fold(1.0, f64::min),
            provenance: vec![("seed", self.seed.into()), ("settings", settings)],
            warnings,
            ..Recording::new(rate_hz, timeline_samples, mixer)
        })
    }

    fn scale(&self, headroom: f64) -> Result<Scale, Error> {
        let beacons = self
            .transmitters
            .iter()
            .map(|t| (t.line, t.strength, t.model_rms));
        let carriers = self
            .interferers
            .iter()
            .map(|i| (i.line, i.strength, MODEL_PEAK));
        let signals: Vec<_> = beacons.chain(carriers).collect();
        Scale::new(&signals, self.noise_dbfs, self.sample_rate_hz, headroom)
            .map_err(|error| Error::contents(&self.path, error.to_string()))
    }

    fn carrier(
        &self,
        interferer: &Interferer,
        number: u64,
        scale: &Scale,
    ) -> Result<Carrier, Error> {
        let (offset_hz, rate_hz) = (interferer.offset_hz, f64::from(self.sample_rate_hz));
        if offset_hz.abs() >= rate_hz / 2.0 {
            return Err(Error::Setting(format!(
                "a carrier at {offset_hz} Hz is not within half the sample rate of {rate_hz} Hz: \
                 move it, or raise the rate"
            )));
        }
        let dice = Dice {
            beacon: number,
            ..Dice::new(self.seed)
        };
        Ok(Carrier {
            amplitude: scale.rms(interferer.strength, MODEL_PEAK) as f32,
            angle: dice.stream(Purpose::InterfererPhase).random(),
            step: angle_of(offset_hz / rate_hz),
        })
    }

    /// Puts the file's name and a line before an error.
    fn at_line(&self, line: Option<usize>) -> impl Fn(Error) -> Error {
        move |error| match error {
            Error::Operational { subject, hazard } => {
                let subject = format!("{}: {}", self.path.display(), FileError::new(line, subject));
                Error::Operational { subject, hazard }
            }
            Error::Slip(problem) => {
                let problem = FileError::new(line, problem);
                Error::Slip(format!("{}: {problem}", self.path.display()))
            }
            _ => Error::contents(&self.path, FileError::new(line, error).to_string()),
        }
    }
}

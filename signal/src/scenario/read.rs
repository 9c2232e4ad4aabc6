//! The top level of a scenario file, its receiver and its carriers.

use std::path::Path;

use sar406_beacon::Generation;
use sar406_beacon::file::{self, Entry, FileError, Table};
use sar406_golden::{Config, MAX_SAMPLE_RATE_HZ, min_sample_rate_hz};
use serde_json::json;

use super::keys::{self, Keys};
use super::sources::{Sources, read_limited};
use super::strength::Strength;
use super::transmitter::Transmitter;
use super::{Interferer, Scenario};
use crate::{DroppedSamples, Error, Receiver, limits};

const MAX_MEGABYTES: u64 = 16;
const MAX_BEACONS: usize = 10_000;
const MAX_CARRIERS: usize = 100;

impl Scenario {
    /// Reads a scenario, and the beacon files and tracks that it names, which are found from its
    /// own folder. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = read_limited(path, MAX_MEGABYTES).map_err(Error::reading(path))?;
        let (text, warnings) = file::decode(&bytes);
        let mut scenario =
            Self::parse(path, &text).map_err(|error| Error::contents(path, error.to_string()))?;
        let warnings = warnings.iter().map(FileError::to_string);
        scenario.warnings.splice(..0, warnings);
        Ok(scenario)
    }

    fn parse(path: &Path, text: &str) -> Result<Self, FileError> {
        let mut table = Table::parse(text)?;
        let duration = table.require("duration_s")?;
        let duration = duration.duration().and_then(|length| {
            let is_allowed = limits::DURATION.range.contains(&length.as_secs_f64());
            is_allowed
                .then_some(length)
                .ok_or_else(|| duration.error("it must be from 1 ms to 7 days"))
        })?;
        let sample_rate_hz = table.read("sample_rate_hz", read_sample_rate)?;
        let seed = table.read("seed", |seed| seed.integer(0..=u64::MAX))?;
        let usual_strength = Strength::read(&mut table)?;
        let noise_dbfs = table.number("noise_dbfs", limits::LEVEL.range)?;
        let receiver = table.read("receiver", |entry| entry.clone().into_table())?;
        let beacons = table.tables("beacon", MAX_BEACONS)?;
        let carriers = table.tables("carrier", MAX_CARRIERS)?;
        table.finish()?;
        if beacons.is_empty() && carriers.is_empty() && noise_dbfs.is_none() {
            return Err(FileError::new(
                None,
                "there is nothing to make: add a [[beacon]], a [[carrier]] or `noise_dbfs`",
            ));
        }

        let mut sources = Sources::beside(path);
        let transmitters = beacons
            .into_iter()
            .map(|table| Transmitter::read(table, usual_strength, &mut sources));
        let transmitters = transmitters.collect::<Result<_, _>>()?;
        let interferers = carriers
            .into_iter()
            .map(|table| read_interferer(table, usual_strength));
        Ok(Self {
            sample_rate_hz: sample_rate_hz.unwrap_or(Config::default().sample_rate_hz),
            duration,
            seed: seed.unwrap_or(0),
            allow_operational: false,
            path: path.into(),
            files: sources.paths,
            origin: json!({ "scenario": text, "files": sources.record }),
            warnings: sources.warnings,
            transmitters,
            interferers: interferers.collect::<Result<_, _>>()?,
            noise_dbfs,
            receiver_line: receiver.as_ref().and_then(Table::line),
            receiver: receiver
                .map(|table| read_receiver(table, duration.as_secs_f64()))
                .transpose()?
                .unwrap_or_default(),
        })
    }
}

fn read_sample_rate(entry: &Entry) -> Result<u32, FileError> {
    let rate_hz =
        entry.number(min_sample_rate_hz(Generation::Fgb).into()..=MAX_SAMPLE_RATE_HZ.into())?;
    if rate_hz.fract() != 0.0 {
        return Err(entry.error("it must be a whole number"));
    }
    Ok(rate_hz as u32)
}

fn read_interferer(mut table: Table, usual_strength: Strength) -> Result<Interferer, FileError> {
    let offset_hz = table.require("offset_hz")?.number(keys::ANY_OFFSET_HZ)?;
    let strength = Strength::read(&mut table)?.or(usual_strength);
    table.finish()?;
    Ok(Interferer {
        line: table.line(),
        offset_hz,
        strength,
    })
}

fn read_receiver(mut table: Table, duration_s: f64) -> Result<Receiver, FileError> {
    const MAX_DROPS: usize = 10_000;
    let read_drop = |mut table: Table| {
        let at_s = keys::signed_seconds(&table.require("at_s")?, 0.0..=duration_s)?;
        let samples = table.require("samples")?.integer(1..=u32::MAX.into())?;
        table.finish().map(|()| DroppedSamples { at_s, samples })
    };
    let receiver = Receiver {
        iq_gain_db: table
            .number("iq_gain_db", limits::IQ_GAIN.range)?
            .unwrap_or(0.0),
        iq_phase_deg: table
            .number("iq_phase_deg", limits::IQ_PHASE.range)?
            .unwrap_or(0.0),
        dc_i: table.number("dc_i", limits::DC.range)?.unwrap_or(0.0),
        dc_q: table.number("dc_q", limits::DC.range)?.unwrap_or(0.0),
        drops: table
            .tables("drops", MAX_DROPS)?
            .into_iter()
            .map(read_drop)
            .collect::<Result<_, _>>()?,
    };
    table.finish().map(|()| receiver)
}

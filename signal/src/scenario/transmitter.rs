//! One `[[beacon]]` of a scenario: who it is, and how it is heard.

use std::ops::Range;
use std::time::Duration;

use sar406_beacon::file::{Entry, FileError, Table};
use sar406_beacon::{Beacon, Frame, Generation};
use sar406_golden::{Config, MAX_TRIM_PPM, Pulse, Settings};

use super::keys::{ANY_OFFSET_HZ, Keys, signed_seconds};
use super::sources::Sources;
use super::strength::{Scale, Strength};
use super::timing::Timing;
use crate::channel::doppler::{Doppler, Pass};
use crate::channel::levels;
use crate::channel::random::Dice;
use crate::recording::link::{Link, check_moved};
use crate::{BitErrors, CENTRE_HZ, Error, FgbChannel, PhaseNoise, limits};

/// Motion squeezes the chips as much as it does the carrier.
const TRIM_PPM_PER_HZ: f64 = 1e6 / CENTRE_HZ;

/// What the whole scenario decides for each of its beacons.
pub struct Conditions {
    pub sample_rate_hz: u32,
    pub duration: Duration,
    pub seed: u64,
    pub allow_operational: bool,
}

#[derive(Clone, Debug)]
pub struct Transmitter {
    pub line: Option<usize>,
    pub beacon: Beacon,
    pub timing: Timing,
    pub strength: Strength,
    pub model_rms: f64,
    /// Still without what the whole scenario decides: rate, gain and permission.
    link: Link,
}

impl Transmitter {
    pub fn read(
        mut table: Table,
        usual_strength: Strength,
        sources: &mut Sources,
    ) -> Result<Self, FileError> {
        let name = table.read("name", |entry| entry.text().map(String::from))?;
        let beacon = read_beacon(&mut table, sources)?;
        let timing = Timing::read(&mut table, &beacon, sources)?;
        let strength = Strength::read(&mut table)?.or(usual_strength);
        let link = Link {
            name,
            config: read_config(&mut table, beacon.generation())?,
            doppler: read_doppler(&mut table, timing.start_s)?,
            trim_ppm_per_hz: TRIM_PPM_PER_HZ,
            gain: 1.0,
            cn0_dbhz: strength.cn0_dbhz(),
            // A clean scenario keeps the model's samples as they are.
            random_phase: strength.cn0_dbhz().is_some(),
            phase_noise: read_phase_noise(&mut table)?,
            bit_errors: read_bit_errors(&mut table, beacon.frame().bit_count())?,
            allow_operational: false,
        };
        if link.config.pulse == Pulse::Rrc && beacon.generation() == Generation::Fgb {
            sources.warn(
                &table.require("pulse")?,
                "`pulse` shapes SGB chips, and does nothing to an FGB",
            );
        }
        table.finish()?;
        sources
            .warnings
            .extend(table.warnings().iter().map(FileError::to_string));
        Ok(Self {
            line: table.line(),
            beacon,
            timing,
            strength,
            model_rms: levels::model_rms(&beacon.frame(), link.config.pulse),
            link,
        })
    }

    /// Refuses now whatever would stop one of its bursts later.
    pub fn link(&self, scenario: &Conditions, scale: &Scale) -> Result<Link, Error> {
        let link = Link {
            config: Config {
                sample_rate_hz: scenario.sample_rate_hz,
                ..self.link.config
            },
            gain: scale.rms(self.strength, self.model_rms) / self.model_rms,
            allow_operational: scenario.allow_operational,
            ..self.link.clone()
        };
        Settings::new(&link.config, self.beacon.generation())?;
        // If this message is harmless, so are all the beacon's others.
        link.damage(&self.beacon.frame(), Dice::new(scenario.seed))?;

        let span_s = self.timing.span_s(scenario.duration.as_secs_f64());
        for shift_hz in link.doppler.bounds_hz(span_s) {
            check_moved(&link.shifted(shift_hz, shift_hz), self.beacon.generation())?;
        }
        Ok(link)
    }

    /// Refuses dropped samples that could make one of its bursts operational.
    pub fn permit_gaps(&self, link: &Link, seed: u64, gaps: &[Range<u64>]) -> Result<(), Error> {
        let Some(last) = gaps
            .last()
            .filter(|_| self.beacon.generation() == Generation::Fgb)
        else {
            return Ok(());
        };
        let rate_hz = f64::from(link.config.sample_rate_hz);
        let bursts = self.timing.bursts(&self.beacon, seed);
        bursts
            .map(|(start_s, frame)| ((start_s * rate_hz).round() as u64, frame))
            .take_while(|(start, _)| *start < last.end)
            .try_for_each(|(start, frame)| link.permit_gaps(&frame, start, gaps))
    }
}

/// From `message`, or from the keys of a beacon file in the table itself.
fn read_beacon(table: &mut Table, sources: &mut Sources) -> Result<Beacon, FileError> {
    if table.has("position") && table.has("track") {
        return Err(table
            .require("position")?
            .error("`track` gives the position too: keep one"));
    }
    let is_self_test = table.read("self_test", Entry::boolean)?.unwrap_or(false);
    if table.has("generation") {
        let beacon = Beacon::from_table(table)?;
        return match is_self_test {
            true => in_self_test(beacon, table, sources),
            false => Ok(beacon),
        };
    }
    let message = table.require("message").map_err(|error| {
        let advice = "A beacon needs `message` (hex, or a beacon file), or `generation` and the rest of a beacon file's keys";
        FileError::new(error.line(), format_args!("{}. {advice}", error.message().trim_end_matches('?')))
    })?;
    let beacon = sources.beacon(&message)?;
    let beacon = match message.text()?.parse::<Frame>() {
        Ok(frame) if is_self_test => frame.as_self_test().into(),
        Err(_) if is_self_test && table.has("position") => beacon.in_self_test(),
        Err(_) if is_self_test => in_self_test(beacon, table, sources)?,
        _ => beacon,
    };
    let moved = table.read("position", |entry| {
        beacon
            .with_position(entry.position()?)
            .map_err(|error| entry.error(error))
    })?;
    Ok(moved.unwrap_or(beacon))
}

/// The beacon's own self-test, with a warning if that leaves out its position.
fn in_self_test(
    beacon: Beacon,
    table: &mut Table,
    sources: &mut Sources,
) -> Result<Beacon, FileError> {
    let message = beacon.frame().decode();
    if message.is_ok_and(|message| message.position().is_some()) {
        sources.warn(
            &table.require("self_test")?,
            "`self_test` leaves out the beacon's position. `mode = \"gnss-self-test\"` among the \
             beacon's own keys sends a self-test that has one",
        );
    }
    Ok(beacon.in_self_test())
}

fn read_config(table: &mut Table, generation: Generation) -> Result<Config, FileError> {
    let channel = table.read("channel", |entry| match generation {
        Generation::Fgb => entry
            .text()?
            .parse()
            .map_err(|_| entry.error("it must be a letter from A to S")),
        Generation::Sgb => {
            Err(entry.error("a second-generation beacon has no channels: `offset_hz` moves it"))
        }
    })?;
    let pulses = [("half-sine", Pulse::HalfSine), ("rrc", Pulse::Rrc)];
    Ok(Config {
        offset_hz: channel.map_or(0.0, FgbChannel::offset_hz)
            + table.number("offset_hz", ANY_OFFSET_HZ)?.unwrap_or(0.0),
        pulse: table
            .read("pulse", |entry| entry.choice(&pulses))?
            .unwrap_or_default(),
        trim_ppm: table
            .number("trim_ppm", -MAX_TRIM_PPM..=MAX_TRIM_PPM)?
            .unwrap_or(0.0),
        invert_q: table.read("invert_q", Entry::boolean)?.unwrap_or(false),
        ..Config::default()
    })
}

fn read_doppler(table: &mut Table, start_s: f64) -> Result<Doppler, FileError> {
    let shift_hz = table.number("doppler_hz", ANY_OFFSET_HZ)?.unwrap_or(0.0);
    let drift_hz_per_s = table
        .number("drift_hz_per_s", limits::DRIFT.range)?
        .unwrap_or(0.0);
    let mut doppler = Doppler::drifting(shift_hz, drift_hz_per_s, start_s);
    doppler.pass = table.read("pass", |entry| read_pass(entry.clone().into_table()?))?;
    Ok(doppler)
}

fn read_pass(mut table: Table) -> Result<Pass, FileError> {
    /// About that of the system's satellites in low orbit.
    const USUAL_ALTITUDE_KM: f64 = 850.0;
    let longest_s = *limits::DURATION.range.end();
    let closest_s = signed_seconds(&table.require("closest_s")?, -longest_s..=longest_s)?;
    let max_elevation_deg = table
        .number("max_elevation_deg", 0.0..=90.0)?
        .unwrap_or(90.0);
    let altitude_km = table
        .number("altitude_km", 200.0..=40_000.0)?
        .unwrap_or(USUAL_ALTITUDE_KM);
    table
        .finish()
        .map(|()| Pass::new(closest_s, max_elevation_deg, altitude_km))
}

fn read_phase_noise(table: &mut Table) -> Result<PhaseNoise, FileError> {
    let usual = PhaseNoise::default();
    let rms_deg = table.number("phase_noise_deg", limits::PHASE_NOISE.range)?;
    let bandwidth_hz = table.number(
        "phase_noise_bandwidth_hz",
        limits::PHASE_NOISE_BANDWIDTH.range,
    )?;
    Ok(PhaseNoise {
        rms_deg: rms_deg.unwrap_or(usual.rms_deg),
        bandwidth_hz: bandwidth_hz.unwrap_or(usual.bandwidth_hz),
    })
}

fn read_bit_errors(table: &mut Table, bit_count: usize) -> Result<BitErrors, FileError> {
    let read = |entry: &Entry, least| Ok(entry.integer(least..=bit_count as u64)? as usize);
    Ok(BitErrors {
        chosen: table
            .list("flip")
            .iter()
            .map(|entry| read(entry, 1))
            .collect::<Result<_, _>>()?,
        random: table
            .read("random_flips", |entry| read(entry, 0))?
            .unwrap_or(0),
    })
}

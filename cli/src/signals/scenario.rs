//! `sar406 scenario`.

use std::path::PathBuf;
use std::time::Duration;

use sar406_beacon::schedule::parse_duration;
use sar406_signal::Scenario;

use super::audio::AudioArgs;
use super::calibration::CalibrationArgs;
use super::output::{OutputArgs, ThreadArgs, with_remedy};
use crate::common::{Outcome, files, tell, warn};

/// Write a whole band: many beacons on their schedules, with noise, Doppler and interference
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 scenario examples/scenarios/crowded-band.toml -o band.sigmf-data
  sar406 scenario examples/scenarios/flight.toml --duration 30s -o - | sar406 analyze - --rate 100000")]
pub struct Args {
    /// The scenario, or - for standard input
    #[arg(value_name = "FILE.toml")]
    file: PathBuf,

    #[command(flatten)]
    output: OutputArgs,

    /// The length, such as 90s or 2h [default: the scenario's]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    duration: Option<Duration>,

    /// The same seed gives the same bytes [default: the scenario's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Allow messages that are neither self-tests nor test-coded. Radiated, they start a rescue
    #[arg(long)]
    operational: bool,

    #[command(flatten)]
    calibration: CalibrationArgs,

    #[command(flatten)]
    audio: AudioArgs,

    #[command(flatten)]
    threads: ThreadArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let receiver = self.audio.receiver(&self.output)?;
        files::reads(&self.file, "the scenario")?;
        let calibration = self.calibration.read()?;
        let mut scenario = Scenario::read(&self.file)?;
        for file in scenario.files() {
            files::reads(file, "a file that the scenario names")?;
        }
        if receiver.is_none() {
            scenario.sample_rate_hz = self.output.rate_hz(scenario.sample_rate_hz);
        }
        scenario.duration = self.duration.unwrap_or(scenario.duration);
        scenario.seed = self.seed.unwrap_or(scenario.seed);
        scenario.allow_operational = self.operational;

        let mut recording = self
            .threads
            .apply(scenario.recording().map_err(with_remedy)?);
        recording.calibrate(calibration);
        for warning in recording.warnings() {
            warn(format_args!("{}: {warning}", self.file.display()));
        }
        let bursts = match receiver {
            Some(receiver) => receiver.write(recording)?,
            None => self.output.write(recording)?,
        };
        tell(format_args!("bursts written: {bursts}"));
        Ok(Outcome::Done)
    }
}

//! `sar406 homer`.

use std::time::Duration;

use anyhow::ensure;
use sar406_beacon::schedule::parse_duration;
use sar406_golden::Config;
use sar406_signal::{Homer, Sweep, SweepDirection};

use super::calibration::CalibrationArgs;
use super::impairments::Impairments;
use super::numbers::percent;
use super::output::{OutputArgs, ThreadArgs, with_remedy};
use crate::common::{Outcome, hertz};

/// Write the swept tone of a 121.5 MHz homer as IQ samples
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 homer --duration 5s --rate 48k -o homer.sigmf-data
  sar406 homer --duration 1min --sweep up --cn0 55 --offset -1.8k -o homer.wav
  sar406 homer --frequency 121.65M --radio hackrf -o homer.ci8")]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,

    /// The length, such as 90s or 2h
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_duration)]
    duration: Duration,

    /// The radio frequency at the file's centre [default: it names none]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    frequency: Option<f64>,

    /// The carrier's distance above the centre
    #[arg(long, value_name = "HZ", default_value_t = 0.0, value_parser = hertz)]
    #[arg(allow_hyphen_values = true)]
    offset: f64,

    /// Allow 121.5 and 243 MHz. Radiated there, a homer starts a rescue
    #[arg(long)]
    operational: bool,

    #[command(flatten)]
    calibration: CalibrationArgs,

    #[command(flatten)]
    threads: ThreadArgs,

    #[command(flatten)]
    tone: ToneArgs,

    #[command(flatten)]
    impairments: Impairments,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "The tone")]
struct ToneArgs {
    /// Which way the tone moves
    #[arg(long, value_name = "WAY", default_value = "down", ignore_case = true)]
    sweep: Direction,

    /// The highest tone
    #[arg(long, value_name = "HZ", default_value_t = Sweep::default().high_hz, value_parser = hertz)]
    high: f64,

    /// The lowest tone
    #[arg(long, value_name = "HZ", default_value_t = Sweep::default().low_hz, value_parser = hertz)]
    low: f64,

    /// Sweeps a second
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    #[arg(default_value_t = Sweep::default().sweep_rate_hz)]
    sweep_rate: f64,

    /// The depth of the amplitude modulation
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    #[arg(default_value_t = Sweep::default().depth_percent)]
    depth: f64,

    /// The share of each cycle of the tone in which the envelope is high
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    #[arg(default_value_t = Sweep::default().duty_percent)]
    duty: f64,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Direction {
    Down,
    Up,
}

impl ToneArgs {
    fn sweep(&self) -> Sweep {
        let mut sweep = Sweep::default();
        sweep.direction = match self.sweep {
            Direction::Down => SweepDirection::Down,
            Direction::Up => SweepDirection::Up,
        };
        (sweep.high_hz, sweep.low_hz) = (self.high, self.low);
        sweep.sweep_rate_hz = self.sweep_rate;
        (sweep.depth_percent, sweep.duty_percent) = (self.depth, self.duty);
        sweep
    }
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        ensure!(
            self.output.radio.is_none() || self.frequency.is_some(),
            "--radio needs --frequency, for the command that plays the file: a homer has none of \
             its own here, since it has no test form"
        );
        let rate_hz = self.output.rate_hz(Config::default().sample_rate_hz);
        let mut homer = Homer::new(rate_hz, self.duration);
        homer.sweep = self.tone.sweep();
        (homer.frequency_hz, homer.offset_hz) = (self.frequency, self.offset);
        homer.allow_operational = self.operational;
        homer.seed = self.impairments.seed;
        homer.channel = self.impairments.channel();
        let mut recording = homer.recording().map_err(with_remedy)?;
        recording.calibrate(self.calibration.read()?);
        self.output.write(self.threads.apply(recording))?;
        Ok(Outcome::Done)
    }
}

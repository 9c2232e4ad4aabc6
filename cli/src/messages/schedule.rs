//! `sar406 schedule`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, ensure};
use sar406_beacon::schedule::{Event, Schedule, Transmission, parse_duration};
use sar406_beacon::{Frame, Track};

use super::argument::warn_of_wrong_parity;
use super::input::{Source, read_nmea};
use crate::Outcome;

/// Far beyond any beacon's battery.
const LONGEST_DAYS: u64 = 366;

#[derive(clap::Args)]
pub struct Args {
    /// Hex, or the path of a beacon file
    #[arg(value_name = "MESSAGE")]
    message: String,

    /// List the bursts that start within this time of activation: 90s, 10min, 1.5h, 2d
    #[arg(long, value_name = "TIME", value_parser = parse_duration, allow_hyphen_values = true)]
    duration: Duration,

    /// Chooses the random intervals
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Follow the fixes of a GNSS receiver's log, the first of them at activation
    #[arg(long, value_name = "FILE")]
    nmea: Option<PathBuf>,

    /// When the return link acknowledges the alert
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    acknowledge_at: Option<Duration>,

    /// When the alert is cancelled
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    cancel_at: Option<Duration>,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        ensure!(
            !self.duration.is_zero() && self.duration <= Duration::from_secs(LONGEST_DAYS * 86_400),
            "--duration is {} s, but it must be above 0 and at most {LONGEST_DAYS} days",
            self.duration.as_secs_f64()
        );
        let bursts = self
            .schedule()?
            .take_while(|burst| burst.start < self.duration);
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json {
            write_json(&mut out, bursts)?;
        } else {
            write_table(&mut out, bursts)?;
        }
        out.flush()?;
        Ok(Outcome::Done)
    }

    fn schedule(&self) -> anyhow::Result<Schedule> {
        let beacon = Source::read(&self.message)?.beacon();
        warn_of_wrong_parity(&beacon.frame())?;
        let mut schedule = Schedule::new(&beacon, self.seed);
        if let Some(path) = &self.nmea {
            let mut fixes = Vec::new();
            read_nmea(path, |fix| fixes.push(fix))?;
            let track = Track::new(fixes).with_context(|| path.display().to_string())?;
            schedule = schedule.with_track(track).context("--nmea")?;
        }
        let acknowledgement = self.acknowledge_at.map(|time| (time, Event::Acknowledge));
        let schedule = schedule
            .with_events(acknowledgement)
            .context("--acknowledge-at")?;
        schedule
            .with_events(self.cancel_at.map(|time| (time, Event::Cancel)))
            .context("--cancel-at")
    }
}

/// Written burst by burst, since the list may be long. Times and hex need no escaping.
fn write_json(out: &mut impl Write, bursts: impl Iterator<Item = Transmission>) -> io::Result<()> {
    write!(out, "{{\"bursts\": [")?;
    for (index, Transmission { start, frame, .. }) in bursts.enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(
            out,
            "{comma}\n  {{\"start_s\": {:.3}, \"hex\": \"{frame}\"}}",
            start.as_secs_f64()
        )?;
    }
    writeln!(out, "\n]}}")
}

fn write_table(out: &mut impl Write, bursts: impl Iterator<Item = Transmission>) -> io::Result<()> {
    writeln!(
        out,
        "Burst    Start (s)  Interval (s)  Content       Message"
    )?;
    let mut previous = None;
    for (number, Transmission { start, frame, .. }) in (1..).zip(bursts) {
        let interval = previous
            .replace(start)
            .map(|previous| (start - previous).as_secs_f64());
        let interval = interval
            .map(|seconds| format!("{seconds:.3}"))
            .unwrap_or_default();
        let (start_s, content) = (start.as_secs_f64(), content(&frame));
        writeln!(
            out,
            "{number:>5} {start_s:>12.3}  {interval:>12}  {content:<12}  {frame}"
        )?;
    }
    Ok(())
}

fn content(frame: &Frame) -> String {
    match frame.decode() {
        Err(_) => "damaged".to_owned(),
        Ok(_) if frame.is_self_test() => "self-test".to_owned(),
        Ok(message) if message.is_cancellation() => "cancellation".to_owned(),
        Ok(message) if message.carries_operator() => "operator".to_owned(),
        Ok(message) => message
            .rotating_field()
            .map_or("alert".to_owned(), |id| format!("field {id}")),
    }
}

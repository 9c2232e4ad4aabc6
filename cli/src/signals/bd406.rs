//! `sar406 bd406`.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sar406_signal::bd406::{Comparison, Expectation, LineSettings, Listener, Log, Parity, Report};
use serde_json::json;

use super::tell;
use crate::Outcome;

/// Show the beacons that a Becker BD406 decoder reports, and check them against a recording
///
/// This follows the manual of the decoder's IF3 status stream, and has not met the device. A serial
/// port is read until Ctrl-C or for --duration; with --expect alone, until the recording is over.
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  sar406 bd406 capture.bin
  sar406 bd406 /dev/ttyUSB0 --expect band.sigmf-meta --duration 3min")]
pub struct Args {
    /// A serial port, a capture of one, or - for standard input
    #[arg(value_name = "FILE|DEVICE")]
    source: PathBuf,

    /// Compare with this recording's labels, and exit with 1 on a miss
    #[arg(long, value_name = "FILE.sigmf-meta")]
    expect: Option<PathBuf>,

    /// Print one JSON object at the end
    #[arg(long)]
    json: bool,

    /// Stop reading a serial port after this long, such as 90s or 5min
    #[arg(long, value_name = "TIME", value_parser = sar406_beacon::schedule::parse_duration)]
    duration: Option<Duration>,

    /// The port's speed, from 1200 to 19200
    #[arg(long, default_value_t = LineSettings::default().baud)]
    baud: u32,

    /// The port's parity, if it has one
    #[arg(long, value_parser = parity_parser())]
    parity: Option<Parity>,

    /// The port's stop bits
    #[arg(long, value_name = "1|2", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=2))]
    stop_bits: u8,
}

fn parity_parser() -> impl TypedValueParser<Value = Parity> {
    PossibleValuesParser::new(["even", "odd"]).map(|name| {
        if name == "even" {
            Parity::Even
        } else {
            Parity::Odd
        }
    })
}

const NO_PACKETS: &str = "check that it is the IF3 output, and its speed, parity and stop bits";

impl Args {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let expectation = self.expect.as_ref().map(Expectation::read).transpose()?;
        let line = LineSettings {
            baud: self.baud,
            parity: self.parity,
            two_stop_bits: self.stop_bits == 2,
        };
        let mut listener = Listener::open(&self.source, line)?;
        self.listen(&mut listener, expectation.as_ref())?;

        let log = listener.log();
        let (packets, skipped_bytes) = (log.packets(), log.skipped_bytes());
        if packets == 0 {
            let problem = format!(
                "no sound packet in {skipped_bytes} bytes of {}: {NO_PACKETS}",
                self.source.display()
            );
            // Against a recording, hearing nothing is a miss like any other.
            ensure!(expectation.is_some(), problem);
            tell(&format!("warning: {problem}"));
        }
        tell(&format!(
            "beacons: {}; sound packets: {packets}; damaged bytes skipped: {skipped_bytes}",
            log.beacons().count()
        ));
        let comparison = expectation.map(|expectation| expectation.compare(log));
        let printed = self.print_summary(log, comparison.as_ref());
        // A reader that has left must not turn a miss into a pass.
        if comparison.is_some_and(|comparison| !comparison.passed) {
            return Ok(Outcome::CheckFailed);
        }
        Ok(printed.map(|()| Outcome::Done)?)
    }

    fn listen(
        &self,
        listener: &mut Listener,
        expectation: Option<&Expectation>,
    ) -> anyhow::Result<()> {
        static INTERRUPTED: AtomicBool = AtomicBool::new(false);
        if listener.is_live() {
            let _ = ctrlc::try_set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
            tell(&format!(
                "listening to {}; Ctrl-C ends it",
                self.source.display()
            ));
        }
        /// What the decoder is given to report the last burst.
        const LAST_REPORT: Duration = Duration::from_secs(3);
        let mut limit = self.duration;
        let started = Instant::now();
        let mut patience = Some(Duration::from_secs(5));
        while let Some(mut news) = listener.listen()? {
            if listener.is_live() {
                let log = listener.log();
                if patience.take_if(|time| started.elapsed() > *time).is_some()
                    && log.packets() == 0
                {
                    tell(&format!("warning: no sound packet yet: {NO_PACKETS}"));
                }
                // Counts and messages can still go wrong after all has matched, so hear it out.
                if let Some(expectation) =
                    expectation.filter(|e| limit.is_none() && e.has_begun(log))
                {
                    limit =
                        Some((started.elapsed() + LAST_REPORT).saturating_add(expectation.span()));
                }
                let time_is_up = limit.is_some_and(|time| started.elapsed() >= time);
                if time_is_up || INTERRUPTED.load(Ordering::Relaxed) {
                    news.extend(listener.stop());
                }
            }
            let printed = news
                .iter()
                .filter(|_| !self.json)
                .try_for_each(print_report);
            // With a comparison to make, the exit status matters even if nobody reads.
            if expectation.is_none() {
                printed?;
            }
        }
        Ok(())
    }

    fn print_summary(&self, log: &Log, comparison: Option<&Comparison>) -> io::Result<()> {
        if !self.json {
            return comparison.map_or(Ok(()), print_comparison);
        }
        let summary = json!({
            "beacons": log.beacons().collect::<Vec<_>>(),
            "packets": log.packets(),
            "skipped_bytes": log.skipped_bytes(),
            "expect": comparison,
        });
        writeln!(io::stdout(), "{summary:#}")
    }
}

fn shown(value: &Option<impl Display>) -> String {
    value.as_ref().map_or("-".into(), ToString::to_string)
}

fn print_report(report: &Report) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{:15}  {:5} {:8}  country {:3}  serial {:5}  count {:3}  {}{}",
        shown(&report.hex_id),
        shown(&report.beacon_type),
        shown(&report.protocol),
        shown(&report.country),
        shown(&report.serial),
        shown(&report.message_count),
        shown(&report.hex),
        if report.self_test { "  self-test" } else { "" },
    )
}

fn print_comparison(comparison: &Comparison) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for hex_id in &comparison.matched {
        writeln!(out, "match  {hex_id}")?;
    }
    for miss in &comparison.misses {
        let reported = miss.reported.as_deref().unwrap_or("nothing");
        writeln!(
            out,
            "MISS   {}  {}: sent {}, reported {reported}",
            miss.hex_id, miss.field, miss.expected
        )?;
    }
    for hex_id in &comparison.unexpected {
        writeln!(out, "note   {hex_id} is not in the recording")?;
    }
    if comparison.sgb_bursts > 0 {
        writeln!(
            out,
            "note   SGB bursts, which the BD406 does not decode: {}",
            comparison.sgb_bursts
        )?;
    }
    Ok(())
}

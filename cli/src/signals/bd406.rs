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

use crate::common::{Outcome, files, stdout, tell, warn};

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
        files::reads(&self.source, "the decoder's stream")?;
        if let Some(recording) = &self.expect {
            files::reads(recording, "the recording")?;
        }
        let expectation = self.expect.as_ref().map(Expectation::read).transpose()?;
        let line = LineSettings {
            baud: self.baud,
            parity: self.parity,
            two_stop_bits: self.stop_bits == 2,
        };
        let mut listener = Listener::open(&self.source, line)?;
        self.listen(&mut listener, expectation.as_ref(), line)?;

        let log = listener.log();
        let (packets, skipped_bytes) = (log.packets(), log.skipped_bytes());
        if packets == 0 {
            let problem = format!(
                "no sound packet in {skipped_bytes} bytes of {}: {NO_PACKETS}",
                self.source.display()
            );
            // Against a recording, hearing nothing is a miss like any other.
            ensure!(expectation.is_some(), problem);
            warn(problem);
        }
        tell(format!(
            "beacons: {}; sound packets: {packets}; damaged bytes skipped: {skipped_bytes}",
            log.beacons().count()
        ));
        let comparison = expectation.map(|expectation| expectation.compare(log));
        let mut out = stdout();
        self.print_summary(&mut out, log, comparison.as_ref())?;
        out.flush()?;
        Ok(match comparison {
            Some(comparison) if !comparison.passed => Outcome::CheckFailed,
            _ => Outcome::Done,
        })
    }

    fn listen(
        &self,
        listener: &mut Listener,
        expectation: Option<&Expectation>,
        line: LineSettings,
    ) -> anyhow::Result<()> {
        static INTERRUPTED: AtomicBool = AtomicBool::new(false);
        if listener.is_live() {
            let _ = ctrlc::try_set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
            tell(format!(
                "listening to {}; Ctrl-C ends it",
                self.source.display()
            ));
        }
        let (mut out, mut begun) = (stdout(), None);
        let started = Instant::now();
        let mut patience = Some(Duration::from_secs(5));
        while let Some(mut news) = listener.listen()? {
            if listener.is_live() {
                let log = listener.log();
                if patience.take_if(|time| started.elapsed() > *time).is_some()
                    && log.packets() == 0
                {
                    warn(format!("no sound packet yet: {NO_PACKETS}"));
                }
                // Counts and messages can still go wrong after all has matched, so hear it out.
                let heard_out = expectation.filter(|e| e.has_begun(log)).map(|expectation| {
                    let begun = *begun.get_or_insert_with(|| started.elapsed());
                    begun.saturating_add(expectation.listening_time(log, line))
                });
                let limit = self.duration.or(heard_out);
                let time_is_up = limit.is_some_and(|time| started.elapsed() >= time);
                if time_is_up || INTERRUPTED.load(Ordering::Relaxed) {
                    news.extend(listener.stop());
                }
            }
            for report in news.iter().filter(|_| !self.json) {
                print_report(&mut out, report)?;
            }
            out.flush()?;
            // With a comparison to make, the exit status matters even if nobody reads.
            if out.is_closed() && expectation.is_none() {
                listener.stop();
            }
        }
        Ok(())
    }

    fn print_summary(
        &self,
        out: &mut impl Write,
        log: &Log,
        comparison: Option<&Comparison>,
    ) -> io::Result<()> {
        if !self.json {
            return comparison.map_or(Ok(()), |comparison| print_comparison(out, comparison));
        }
        let summary = json!({
            "beacons": log.beacons().collect::<Vec<_>>(),
            "packets": log.packets(),
            "skipped_bytes": log.skipped_bytes(),
            "expect": comparison,
        });
        writeln!(out, "{summary:#}")
    }
}

fn shown(value: &Option<impl Display>) -> String {
    value.as_ref().map_or("-".into(), ToString::to_string)
}

fn print_report(out: &mut impl Write, report: &Report) -> io::Result<()> {
    writeln!(
        out,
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

fn print_comparison(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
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
    for (hex_ids, note) in [
        (&comparison.unexpected, "is not in the recording"),
        (
            &comparison.out_of_band,
            "is outside 406.020 to 406.081 MHz, which the BD406 receives",
        ),
        (
            &comparison.no_room,
            "found no room in the BD406's list of 49",
        ),
    ] {
        for hex_id in hex_ids {
            writeln!(out, "note   {hex_id} {note}")?;
        }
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

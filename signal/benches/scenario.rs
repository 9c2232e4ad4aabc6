//! How fast scenarios are made, and how time and memory grow.
//!
//! Each row is a process of its own, which writes cf32 at 2 MS/s to /dev/null. Memory needs Linux.

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use sar406_signal::{Format, SampleWriter, Scenario};

/// Each row's name, beacons that send, beacons that are only listed, and seconds.
const ROWS: [(&str, usize, usize, u32); 5] = [
    ("20 beacons", 20, 0, 60),
    ("ten times the length", 20, 0, 600),
    ("9,980 more, never activated", 20, 9_980, 600),
    ("200 beacons", 200, 0, 60),
    ("noise alone", 0, 0, 60),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Some(row) = env::args()
        .nth(1)
        .and_then(|word| word.parse::<usize>().ok())
    {
        return run(ROWS[row]);
    }
    println!(
        "{:28} {:>8} {:>7} {:>8} {:>12} {:>8}",
        "scenario", "length s", "bursts", "took s", "x real time", "peak MB"
    );
    for row in 0..ROWS.len() {
        assert!(
            Command::new(env::current_exe()?)
                .arg(row.to_string())
                .status()?
                .success()
        );
    }
    Ok(())
}

fn run(
    (name, sending, listed, duration_s): (&str, usize, usize, u32),
) -> Result<(), Box<dyn std::error::Error>> {
    let beacons = (0..sending + listed)
        .map(|number| beacon(number, if number < sending { 0 } else { duration_s }));
    let text = format!(
        "duration_s = {duration_s}\ncn0_dbhz = 42\nnoise_dbfs = -20\n{}",
        beacons.collect::<String>()
    );
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, text)?;

    let started = Instant::now();
    let recording = Scenario::read(&file)?.recording()?;
    let writer = SampleWriter::create("/dev/null", &recording.header(Format::Cf32.into()))?;
    let bursts = recording.write(writer, |_| ())?.bursts;
    let took_s = started.elapsed().as_secs_f64();
    let (speed, memory) = (
        f64::from(duration_s) / took_s,
        peak_megabytes().unwrap_or(f64::NAN),
    );
    println!("{name:28} {duration_s:8} {bursts:7} {took_s:8.2} {speed:12.1} {memory:8.1}");
    Ok(())
}

/// Half of each generation, a quarter with RRC chips, and all under a satellite pass. Each sends
/// every 5 s, the busiest schedule there is, and keeps that up so that the rows compare.
fn beacon(number: usize, delay_s: u32) -> String {
    let identity = match number % 4 {
        0 | 2 => "generation = 'fgb'\nprotocol = 'rls'\ntype = 'test'\ntac = 949\nchannel = 'G'",
        1 => "generation = 'sgb'\ntype = 'plb'\ntac = 9999",
        _ => "generation = 'sgb'\ntype = 'plb'\ntac = 9999\npulse = 'rrc'",
    };
    let serial = number + 1;
    let start_s = f64::from(delay_s) + (number as f64 * 0.193) % 3.9;
    format!(
        "[[beacon]]\n{identity}\ncountry = 201\nserial = {serial}\nstart_s = {start_s}\nperiod_s = 5\n\
         pass.closest_s = {number}\n"
    )
}

fn peak_megabytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status
        .split("VmHWM:")
        .nth(1)?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

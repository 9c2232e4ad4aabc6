//! Times a million messages through `sar406 decode -`, and the making of schedules.
//!
//! ```text
//! cargo build --release -p sar406 && cargo bench -p sar406-beacon
//! ```

use std::error::Error;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use sar406_beacon::schedule::Schedule;
use sar406_beacon::{Beacon, Frame, Generation, Position};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The log is this many different messages, over and over.
const DISTINCT: usize = 10_000;

const FILES: [&str; 4] = [
    "generation = 'sgb'\ntype = 'epirb'\ntac = 9999\nserial = 1\ncountry = 201\ncall_sign = 'ZAB1'",
    "generation = 'sgb'\ntype = 'elt-dt'\ntac = 9999\nserial = 2\ncountry = 201",
    "generation = 'fgb'\nprotocol = 'standard-test'\ncountry = 201\ndata = 1",
    "generation = 'fgb'\nprotocol = 'elt-dt'\ncountry = 201\ntest_identity = 'zeros'",
];

fn main() -> Result<()> {
    let beacons = FILES.iter().map(|file| Beacon::from_file(file.as_bytes()));
    let beacons = beacons.collect::<std::result::Result<Vec<_>, _>>()?;
    let sar406 = env::current_exe()?.with_file_name("../sar406");
    if !sar406.exists() {
        return Err("first run `cargo build --release -p sar406`".into());
    }

    println!("`decode -`, whole process, pipe to pipe, half SGB and half FGB");
    for (name, is_damaged, options, count) in [
        ("sound, text", false, &[][..], 1_000_000),
        ("sound, JSON", false, &["--json"], 100_000),
        ("sound, JSON", false, &["--json"], 1_000_000),
        (
            "6 or 3+2 wrong bits in each, JSON",
            true,
            &["--json"],
            1_000_000,
        ),
    ] {
        let (seconds, peak) = decode(&sar406, options, &log(&beacons, is_damaged)?, count)?;
        println!(
            "{name:<36} {count:>8} messages {:>9.0} a second   peak memory {peak}",
            count as f64 / seconds
        );
    }

    println!("Schedules: the first 100 bursts of each of 10,000 seeds");
    for beacon in &beacons {
        let start = Instant::now();
        let bursts = (0..10_000)
            .flat_map(|seed| Schedule::new(beacon, seed).take(100))
            .map(black_box)
            .count();
        println!(
            "{:<36} {:>9.0} bursts a second",
            beacon.timing().name,
            bursts as f64 / start.elapsed().as_secs_f64()
        );
    }
    Ok(())
}

fn log(beacons: &[Beacon], is_damaged: bool) -> Result<String> {
    let mut log = String::new();
    for (index, beacon) in beacons.iter().cycle().take(DISTINCT).enumerate() {
        let part = index as f64 / DISTINCT as f64;
        let position = Position::from_degrees(180.0 * part - 90.0, 180.0 - 360.0 * part)?;
        let frame = beacon.with_position(position)?.frame();
        log += &format!(
            "{}\n",
            if is_damaged {
                damaged(frame, index)?
            } else {
                frame
            }
        );
    }
    Ok(log)
}

/// As many errors as the codes correct, in places that vary with `index`.
fn damaged(mut frame: Frame, index: usize) -> Result<Frame> {
    let firsts: &[usize] = match frame.generation() {
        Generation::Sgb => &[1, 40, 80, 120, 160, 220],
        Generation::Fgb => &[25, 50, 85, 107, 126],
    };
    for first in firsts {
        frame = frame.with_flipped_bit(first + index % 19)?;
    }
    Ok(frame)
}

/// The time until the last line of output, and the peak memory where the system tells it.
fn decode(sar406: &Path, options: &[&str], log: &str, count: usize) -> Result<(f64, String)> {
    let start = Instant::now();
    let mut command = Command::new(sar406);
    let mut child = command
        .args(["decode", "-"])
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut input, output) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .ok_or("no pipes")?;
    thread::scope(|scope| {
        scope.spawn(|| (0..count / DISTINCT).try_for_each(|_| input.write_all(log.as_bytes())));
        let mut output = BufReader::with_capacity(1 << 16, output);
        (0..count).try_for_each(|_| output.skip_until(b'\n').map(drop))
    })?;
    let seconds = start.elapsed().as_secs_f64();

    // Its input is still open, so it is still there to be asked.
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap_or("unknown");
    drop(input);
    if child.wait()?.success() {
        Ok((seconds, peak.trim().to_owned()))
    } else {
        Err("decode failed".into())
    }
}

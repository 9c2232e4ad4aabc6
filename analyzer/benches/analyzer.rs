//! Sensitivity beside theory, and speed and memory on long recordings.
//!
//! `cargo bench -p sar406-analyzer --bench analyzer [-- sensitivity|audio|scout|stream]`

#[path = "../tests/analyzer/radio.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod radio;
#[path = "../tests/analyzer/synthesis.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod synthesis;

use std::f64::consts::PI;
use std::time::Instant;

use radio::{Audio, PATHS};
use rayon::prelude::*;
use sar406_analyzer::Analyzer;
use synthesis::{Arrival, FGB_ELT_DT, FGB_SHORT, Fgb, Recording, Sgb, random_recording};

const BURSTS: u64 = 100;

fn main() {
    let asked: Vec<_> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let wants = |name: &str| asked.is_empty() || asked.iter().any(|word| word == name);
    // This goes first, since the peak of memory is that of the whole process.
    if wants("stream") {
        stream();
    }
    if wants("sensitivity") {
        sensitivity();
    }
    if wants("audio") {
        audio();
    }
    if wants("scout") {
        scout();
    }
}

/// Short and long messages through an FM receiver, by each path in turn, and an SSB one.
fn audio() {
    println!("receiver  cn0_dbhz  decoded_percent  wrong_messages  wrong_ids");
    for (is_fm, levels) in [(true, [42, 44, 46, 48, 50]), (false, [30, 32, 34, 36, 38])] {
        for cn0_dbhz in levels.map(f64::from) {
            let trial = |seed: u64| {
                let share = seed as f64 / BURSTS as f64;
                let fgb = Fgb {
                    bit_rate_hz: 396.0 + 8.0 * share,
                    ..Fgb::new([FGB_SHORT, FGB_ELT_DT][seed as usize % 2])
                };
                let arrival = Arrival {
                    start_s: 0.1 + 0.3 * share,
                    offset_hz: if is_fm { 0.0 } else { 1500.0 } + 100.0 * (seed % 11) as f64
                        - 500.0,
                    ..Arrival::default()
                };
                let recording = Recording::of(24e3, &fgb, arrival)
                    .with_noise(cn0_dbhz, seed + 1000 * cn0_dbhz as u64);
                let audio = match is_fm {
                    true => PATHS[seed as usize % PATHS.len()].1(Audio::fm(&recording)),
                    false => Audio::ssb(&recording),
                };
                (fgb.frame, audio.analyze().bursts)
            };
            let (mut decoded, mut wrong, mut wrong_ids) = (0, 0, 0);
            for (frame, bursts) in (0..BURSTS).into_par_iter().map(trial).collect::<Vec<_>>() {
                let id = frame.decode().unwrap().hex_id();
                for burst in bursts {
                    decoded += u64::from(burst.frame == Some(frame));
                    wrong += u64::from(burst.frame.is_some_and(|found| found != frame));
                    wrong_ids += u64::from(burst.hex_id.is_some_and(|found| found != id));
                }
            }
            let (name, percent) = (if is_fm { "FM" } else { "SSB" }, 100 * decoded / BURSTS);
            println!("{name:8}  {cn0_dbhz:8}  {percent:15}  {wrong:14}  {wrong_ids:9}");
        }
    }
}

/// SGB bursts 30 to 100 kHz from the centre of a recording whose frequency is not known.
fn scout() {
    const TRIALS: u64 = 40;
    println!("cn0_dbhz  decoded_percent");
    for cn0_dbhz in [35.0, 37.0, 39.0] {
        let is_decoded = |&seed: &u64| {
            let arrival = Arrival {
                start_s: 0.1 + 0.13 * (seed % 7) as f64,
                offset_hz: (30e3 + 1.8e3 * seed as f64) * if seed % 2 == 0 { 1.0 } else { -1.0 },
                ..Arrival::default()
            };
            let mut band =
                Recording::of(300e3, &Sgb::default(), arrival).with_noise(cn0_dbhz, seed);
            band.options.frequency_hz = None;
            (band.analyze().bursts.iter()).any(|burst| burst.frame.is_some())
        };
        let decoded = (0..TRIALS).into_par_iter().filter(is_decoded).count();
        println!("{cn0_dbhz:8}  {:15}", 100 * decoded as u64 / TRIALS);
    }
}

/// A busy band at 2 MS/s: one burst of each generation every 2.5 s, in noise.
fn stream() {
    const LOOP_S: f64 = 2.5;
    let fgb = Arrival {
        start_s: 1.6,
        offset_hz: -13e3,
        ..Arrival::default()
    };
    let band = Recording::silence(2e6, LOOP_S).with(&Sgb::default(), Arrival::default());
    let band = band.with(&Fgb::new(FGB_ELT_DT), fgb).with_noise(50.0, 0);
    println!("recording_s  bursts  wall_s  times_real_time  peak_mb");
    for duration_s in [60.0, 600.0] {
        let began = Instant::now();
        let mut analyzer = Analyzer::new(band.options.clone()).unwrap();
        for _ in 0..(duration_s / LOOP_S) as usize {
            analyzer.push(&band.samples).unwrap();
        }
        let bursts = analyzer.finish().bursts.len();
        let wall_s = began.elapsed().as_secs_f64();
        // The 40 MB of samples that are looped are counted too.
        let peak = peak_mb().map_or("unknown".into(), |peak| format!("{peak:.0}"));
        println!(
            "{duration_s:11}  {bursts:6}  {wall_s:6.1}  {:15.1}  {peak:>7}",
            duration_s / wall_s
        );
    }
}

fn peak_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split("VmHWM:").nth(1)?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn sensitivity() {
    println!(
        "generation  cn0_dbhz  decoded_percent  theory_percent  wrong_ids  false_fails  cn0_error_db"
    );
    for (name, levels) in [
        ("SGB", [27, 28, 29, 30, 32, 34]),
        ("FGB", [29, 30, 31, 32, 33, 34]),
    ] {
        for cn0_dbhz in levels.map(f64::from) {
            let trial = |seed: u64| {
                let (frame, recording) =
                    random_recording(name == "SGB", cn0_dbhz, seed + 1000 * cn0_dbhz as u64);
                (frame, recording.analyze().bursts)
            };
            let (mut decoded, mut wrong, mut false_fails, mut errors_db) = (0, 0, 0, Vec::new());
            for (frame, bursts) in (0..BURSTS).into_par_iter().map(trial).collect::<Vec<_>>() {
                let id = frame.decode().unwrap().hex_id();
                for burst in bursts {
                    decoded += usize::from(burst.frame == Some(frame));
                    wrong += usize::from(burst.hex_id.is_some_and(|found| found != id));
                    // The clocks and the carrier are off on purpose, and the message's bits are random.
                    let is_planted = |key: &str| {
                        ["rate_hz", "offset_hz", "forbidden_codings"]
                            .iter()
                            .any(|end| key.ends_with(end))
                            || (name, key) == ("FGB", "duration_ms")
                    };
                    let failed = burst
                        .measurements
                        .iter()
                        .filter(|row| row.verdict == sar406_analyzer::Verdict::Fail);
                    false_fails += failed.filter(|row| !is_planted(row.key)).count();
                    errors_db.push(burst.cn0_dbhz - cn0_dbhz);
                }
            }
            println!(
                "{name:10}  {cn0_dbhz:8}  {:15.0}  {:14.1}  {wrong:9}  {false_fails:11}  {:12.2}",
                100.0 * decoded as f64 / BURSTS as f64,
                100.0 * theory(name == "SGB", cn0_dbhz),
                (errors_db.iter().map(|error| error * error).sum::<f64>() / errors_db.len() as f64)
                    .sqrt(),
            );
        }
    }
}

/// The share of messages that a receiver with perfect synchronisation and hard decisions decodes.
fn theory(is_sgb: bool, cn0_dbhz: f64) -> f64 {
    let cn0 = 10_f64.powf(cn0_dbhz / 10.0);
    if is_sgb {
        at_most(6, 250, bit_error_rate(cn0 / 300.0))
    } else {
        // What stays in the carrier at 1.1 rad carries no data.
        let errors = bit_error_rate(cn0 * 1.1_f64.sin().powi(2) / 400.0);
        at_most(3, 82, errors) * at_most(2, 38, errors)
    }
}

/// Of antipodal signalling, by Craig's integral.
fn bit_error_rate(eb_n0: f64) -> f64 {
    let angles = (0..1000).map(|n| (f64::from(n) + 0.5) * PI / 2000.0);
    angles
        .map(|angle| (-eb_n0 / angle.sin().powi(2)).exp())
        .sum::<f64>()
        / 2000.0
}

/// The chance of at most `errors` among `bits`.
fn at_most(errors: i32, bits: i32, rate: f64) -> f64 {
    let ways = |count: i32| {
        (0..count)
            .map(|n| f64::from(bits - n) / f64::from(n + 1))
            .product::<f64>()
    };
    (0..=errors)
        .map(|count| ways(count) * rate.powi(count) * (1.0 - rate).powi(bits - count))
        .sum()
}

//! Times whole runs of `sar406` beside `dd`, and beside any other generator. `scripts/bench` runs it.
//!
//! Each argument is another generator's command, with `{}` where its output file goes. It runs in a
//! scratch folder, and the largest file that it leaves there counts as its output.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

const SAR406: &str = env!("CARGO_BIN_EXE_sar406");
const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49 --self-test";
const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";
const ROUNDS: usize = 51;
const TOP_RATE_HZ: f64 = 61_440_000.0;

fn main() -> Result<()> {
    let folder = tempfile::tempdir_in("/dev/shm").context("this needs a RAM disk at /dev/shm")?;
    let folder = folder.path();
    let waveforms = [
        ("half-sine SGB", SGB.to_owned()),
        ("FGB", FGB.to_owned()),
        (
            "RRC with an offset",
            format!("{SGB} --pulse rrc --offset 1200"),
        ),
    ];

    // Padding would flatter sar406, which leaves a hole in the file for it.
    println!("One burst at 2.4576 MS/s, cf32, into memory (median of {ROUNDS}, in turn with dd)");
    for (name, options) in &waveforms {
        beside_dd(
            name,
            SAR406,
            &format!("generate {options} --rate 2457600 --pad 0 -o {{}}"),
            folder,
        )?;
    }
    for peer in env::args().skip(1).filter(|argument| argument != "--bench") {
        let (program, arguments) = peer
            .split_once(' ')
            .filter(|(_, arguments)| arguments.contains("{}"))
            .with_context(|| format!("`{peer}` needs {{}} where its output file goes"))?;
        beside_dd(&peer, program, arguments, folder)?;
    }

    println!("Streaming ci16 to a pipe at 61.44 MS/s (median of 5)");
    for (name, options) in &waveforms {
        let rates = (0..5).map(|_| stream(options)).collect::<Result<_>>()?;
        println!(
            "  {name}: {:.1} times real time",
            median(rates) / TOP_RATE_HZ
        );
    }

    if cfg!(feature = "rtl") {
        let simulate = format!("simulate {SGB} -o {{}}");
        let times = (0..5)
            .map(|_| seconds(SAR406, &simulate, folder))
            .collect::<Result<_>>()?;
        println!(
            "One SGB burst through Verilator at 2 MS/s (median of 5): {:.2} s",
            median(times)
        );
    }
    Ok(())
}

/// Taking turns keeps a machine's changing load out of the ratio.
fn beside_dd(name: &str, program: &str, arguments: &str, folder: &Path) -> Result<()> {
    let (mut own, mut dd, mut bytes) = (Vec::new(), Vec::new(), 0);
    for _ in 0..ROUNDS {
        own.push(seconds(program, arguments, folder)?);
        let sizes = fs::read_dir(folder)?.map(|entry| Ok(entry?.metadata()?.len()));
        let largest = sizes.collect::<Result<Vec<_>>>()?.into_iter().max();
        bytes = largest.with_context(|| format!("{program} wrote no file"))?;
        dd.push(seconds(
            "dd",
            &format!("if=/dev/zero of={{}} bs=1M count={bytes} iflag=count_bytes"),
            folder,
        )?);
    }
    let (own, dd) = (median(own) * 1e3, median(dd) * 1e3);
    println!(
        "  {name}: {bytes} bytes in {own:.1} ms, dd {dd:.1} ms: {:.2} times dd",
        own / dd
    );
    Ok(())
}

/// How long a command takes to make its file in an empty `folder`.
fn seconds(program: &str, arguments: &str, folder: &Path) -> Result<f64> {
    for entry in fs::read_dir(folder)? {
        fs::remove_file(entry?.path())?;
    }
    let file = folder.join("burst.cf32");
    let mut command = Command::new(program);
    command.current_dir(folder).args(
        arguments
            .split_whitespace()
            .map(|word| word.replace("{}", &file.to_string_lossy())),
    );
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let status = status.with_context(|| format!("cannot run {program}"))?;
    ensure!(status.success(), "`{program} {arguments}` failed: {status}");
    Ok(started.elapsed().as_secs_f64())
}

/// Samples a second that reach the far end of a pipe.
fn stream(options: &str) -> Result<f64> {
    let arguments = format!("generate {options} --rate {TOP_RATE_HZ} --pad 0 --format ci16 -o -");
    let mut command = Command::new(SAR406);
    command
        .args(arguments.split_whitespace())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let started = Instant::now();
    let mut child = command.spawn()?;
    let pipe = child.stdout.take().context("the pipe is open")?;
    let bytes = io::copy(
        &mut io::BufReader::with_capacity(1 << 20, pipe),
        &mut io::sink(),
    )?;
    ensure!(child.wait()?.success(), "`sar406 {arguments}` failed");
    Ok(bytes as f64 / 4.0 / started.elapsed().as_secs_f64())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

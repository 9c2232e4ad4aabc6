//! `simulate` and `verilog`, run as a user runs them.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

fn sar406(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sar406"));
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

#[track_caller]
fn assert_exit(output: &Output, code: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(code) && said.contains(words),
        "{}: {said}",
        output.status
    );
}

#[test]
fn verilog_documents_every_port_of_a_named_module() {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(&sar406(folder.path(), "verilog -o core.v"), 0, "");
    let verilog = fs::read_to_string(folder.path().join("core.v")).unwrap();
    let (header, rest) = verilog.split_once("module sar406_modulator(").unwrap();
    let ports: Vec<&str> = rest.split_once(')').unwrap().0.split(',').collect();
    let documented: Vec<&str> = header
        .lines()
        .filter_map(|line| {
            line.strip_prefix("// in  ")
                .or(line.strip_prefix("// out "))
        })
        .map(|line| line.trim_start().split([' ', '[']).next().unwrap())
        .collect();
    assert_eq!((ports.len(), &documented), (19, &ports));
    assert!(!verilog.contains("module top"));
    assert_eq!(
        sar406(folder.path(), "verilog -o -").stdout,
        verilog.as_bytes()
    );
}

#[test]
fn verilog_refuses_an_unwritable_path() {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(
        &sar406(folder.path(), "verilog -o missing/core.v"),
        2,
        "missing",
    );
}

#[test]
#[cfg(not(feature = "rtl"))]
fn simulate_says_how_to_get_the_rtl_feature() {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(
        &sar406(
            folder.path(),
            &format!("simulate {SGB} --self-test -o a.cf32"),
        ),
        2,
        "--features rtl",
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
#[cfg(feature = "rtl")]
fn simulate_writes_the_same_file_as_generate() {
    let folder = tempfile::tempdir().unwrap();
    // 38407.5 chips at 2.5 samples a chip, 1000 ppm fast; 20032 chips at 1.25.
    for (options, count) in [
        (
            format!(
                "{SGB} --self-test --rate 96000 --pulse rrc --offset -1200 --trim-ppm 1000 --invert-q"
            ),
            95_923,
        ),
        (
            "FFFE2F8E390000000AE018A81700EDA84498 --rate 48000 --format ci16 --pad 0".to_owned(),
            25_040,
        ),
    ] {
        let simulated = sar406(
            folder.path(),
            &format!("simulate {options} -o rtl.sigmf-data"),
        );
        assert_exit(
            &simulated,
            0,
            &format!("{count} of {count} simulated samples equal"),
        );
        assert_exit(
            &sar406(
                folder.path(),
                &format!("generate {options} -o model.sigmf-data"),
            ),
            0,
            "",
        );
        for extension in ["data", "meta"] {
            let read =
                |name| fs::read(folder.path().join(format!("{name}.sigmf-{extension}"))).unwrap();
            assert!(read("rtl") == read("model"), "the {extension} files differ");
        }
    }
}

/// What `scripts/demo` ends with.
#[test]
#[cfg(feature = "rtl")]
fn the_gateware_s_own_samples_pass_every_row_of_the_analyzer() {
    let folder = tempfile::tempdir().unwrap();
    let sgb = format!("{SGB} --self-test");
    for (message, rows) in [(&sgb[..], 14), ("FFFE2F8E390000000AE018A81700EDA84498", 12)] {
        let simulate = format!("simulate {message} -o rtl.sigmf-data");
        assert_exit(&sar406(folder.path(), &simulate), 0, "equal the model's");
        let analysis = sar406(folder.path(), "analyze rtl.sigmf-data --report rtl.html");
        let table = String::from_utf8(analysis.stdout).unwrap();
        let summary = format!("{rows} pass, 0 fail, 0 unmeasurable");
        assert!(table.contains(&summary), "{table}");
    }
}

#[test]
#[cfg(feature = "rtl")]
fn simulate_traces_the_samples_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let arguments =
        format!("simulate {SGB} --self-test --rate 76800 -o a.cf32 --vcd a.vcd --vcd-from 1000");
    assert_exit(&sar406(folder.path(), &arguments), 0, "");
    let trace = fs::read_to_string(folder.path().join("a.vcd")).unwrap();
    let times: Vec<u64> = trace
        .lines()
        .filter_map(|line| line.strip_prefix('#')?.parse().ok())
        .collect();
    // 250 clocks write the message, and a sample takes 20 clocks of 20 ns.
    assert_eq!(times[0], (250 + 1000 * 20) * 20);
    assert!((500 * 400..502 * 400).contains(&(times[times.len() - 1] - times[0])));
}

#[test]
#[cfg(feature = "rtl")]
fn a_refused_simulation_leaves_an_existing_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kept.cf32"), "kept").unwrap();
    for (options, words) in [
        ("--rate 96000", "--operational"),
        ("--self-test --rate 48000", "76800"),
        ("--self-test --offset 990000", "half the sample rate"),
        ("--self-test --vcd missing/a.vcd", "missing"),
        (
            "--self-test --vcd a.vcd --vcd-from 9000000",
            "below 2000027",
        ),
    ] {
        assert_exit(
            &sar406(
                folder.path(),
                &format!("simulate {SGB} -o kept.cf32 {options}"),
            ),
            2,
            words,
        );
        assert_eq!(fs::read(folder.path().join("kept.cf32")).unwrap(), b"kept");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

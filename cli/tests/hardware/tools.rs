//! `bitstream` and `board flash`, mostly with mock tools.

use std::{env, fs};

use serde_json::{Value, json};

use crate::{Desk, OPERATIONAL, SELF_TEST};

/// Long enough, and with the right first word.
fn mock_bitstream() -> Vec<u8> {
    [&[0x7E, 0xAA, 0x99, 0x7E], &[0x55; 135_000][..]].concat()
}

/// A desk whose tools keep their inputs there, and hand back set results.
fn desk_with_tools() -> Desk {
    let desk = Desk::new();
    fs::write(desk.path("mock.bin"), mock_bitstream()).unwrap();
    desk.mock(
        "yosys",
        r#"case "$*" in *sar406_cu*) cp design.v "$DESK";; esac"#,
    );
    desk.mock(
        "nextpnr-ice40",
        r#"case "$*" in *--pack-only*) cells=11 ;; *) cells=22; cp design.pcf "$DESK" ;; esac
        echo '{"utilization": {"ICESTORM_LC": {"used": '$cells'}, "ICESTORM_RAM": {"used": 3}},
            "fmax": {"fast": {"achieved": 600}, "slow": {"achieved": 70.129}}}' > report.json"#,
    );
    desk.mock("icepack", r#"cp "$DESK/mock.bin" "$2""#);
    desk
}

fn text(desk: &Desk, name: &str) -> String {
    fs::read_to_string(desk.path(name)).unwrap()
}

#[test]
fn bitstream_writes_the_file_and_reports_what_the_tools_measured() {
    let desk = desk_with_tools();
    let report = desk.expect(
        "bitstream -o out.bin --board CU-V2 --json",
        0,
        "22 logic cells",
    );
    let expected = json!({
        "board": "cu-v2", "logic_cells": 22, "block_rams": 3, "clock_mhz": 50.0, "fmax_mhz": 70.12,
        "core_logic_cells": 11, "core_block_rams": 3,
    });
    assert_eq!(serde_json::from_str::<Value>(&report).unwrap(), expected);
    assert!(fs::read(desk.path("out.bin")).unwrap() == mock_bitstream());
    assert_eq!(
        text(&desk, "design.pcf"),
        include_str!("../../../constraints/cu-v2.pcf")
    );
}

#[test]
fn standalone_bakes_in_the_message_and_its_first_wait() {
    let desk = desk_with_tools();
    let arguments = format!("bitstream -o out.bin --standalone {OPERATIONAL}");
    desk.expect(&arguments, 2, "--operational");
    desk.expect(&format!("{arguments} --self-test"), 0, "after power-up");

    let verilog = text(&desk, "design.v");
    let memory = verilog
        .split("module sar406_cu$front_end$memory(")
        .nth(1)
        .unwrap();
    let bytes = |first: usize, count: usize| -> String {
        let byte = |address| {
            memory
                .split(&format!("mem[12'h{address:x}] = 8'h"))
                .nth(1)
                .unwrap()
        };
        let digits = |address| format!("{:0>2}", byte(address).split(';').next().unwrap());
        (first..first + count)
            .map(digits)
            .collect::<String>()
            .to_uppercase()
    };
    assert_eq!(bytes(0xC09, 14), SELF_TEST);
    // C/S T.001: an ordinary beacon first sends one period after activation.
    assert!((47_500..=52_500).contains(&u32::from_str_radix(&bytes(0x801, 3), 16).unwrap()));
}

#[test]
fn every_example_fits_a_standalone_bitstream() {
    let desk = desk_with_tools();
    let examples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let beacons: Vec<_> = examples
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .filter(|path| path.extension() == Some("toml".as_ref()))
        .collect();
    assert!(beacons.len() >= 5);
    // The program is laid out before the file is begun, and that is as far as this need go.
    for beacon in beacons {
        fs::copy(beacon, desk.path("beacon.toml")).unwrap();
        desk.expect(
            "bitstream -o absent/out.bin --standalone beacon.toml",
            2,
            "after power-up",
        );
    }
}

#[test]
fn a_failing_or_missing_tool_is_named_and_the_old_file_is_kept() {
    let desk = desk_with_tools();
    fs::write(desk.path("out.bin"), "old").unwrap();
    desk.mock("icepack", "exit 0");
    desk.expect(
        "bitstream -o out.bin",
        2,
        "icepack failed: it left no design.bin",
    );
    desk.mock(
        "nextpnr-ice40",
        "echo 'Info: a'; echo 'ERROR: too slow' >&2; exit 1",
    );
    desk.expect(
        "bitstream -o out.bin",
        2,
        "nextpnr-ice40 failed: ERROR: too slow",
    );
    fs::remove_file(desk.path("bin/icepack")).unwrap();
    desk.expect("bitstream -o out.bin", 2, "apt install fpga-icestorm");
    assert_eq!(text(&desk, "out.bin"), "old");
}

#[test]
fn bitstream_refuses_bad_input() {
    let desk = Desk::new();
    desk.expect("bitstream -o absent/out.bin", 2, "absent");
    desk.expect("bitstream -o - --json", 2, "name a file");
    desk.expect("bitstream -o out.bin --board au", 2, "cu-v2");
    desk.expect("bitstream -o out.bin --seed 3", 2, "--standalone");
    desk.expect("bitstream -o out.bin --trim-ppm 1e6", 2, "out of range");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn with_the_real_tools_the_core_and_the_board_are_within_their_budgets() {
    let desk = Desk::new();
    let mut command = desk.command("bitstream -o out.bin --json");
    let output = command
        .env("PATH", env::var_os("PATH").unwrap())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let figure = |key: &str| report[key].as_f64().unwrap();
    assert!(
        (500.0..=1500.0).contains(&figure("core_logic_cells")),
        "{report}"
    );
    assert!(
        (figure("core_logic_cells")..=3000.0).contains(&figure("logic_cells")),
        "{report}"
    );
    assert!(
        figure("core_block_rams") <= 16.0 && figure("fmax_mhz") >= 60.0,
        "{report}"
    );
}

#[test]
fn flash_prefers_iceprog_and_falls_back_on_openfpgaloader() {
    let desk = desk_with_tools();
    desk.expect("board flash mock.bin", 2, "iceprog or openFPGALoader");
    let record = r#"echo "${0##*/} $*" > "$DESK/called"; cp sar406.bin "$DESK/flashed""#;
    desk.mock("openFPGALoader", record);
    desk.expect("board flash mock.bin", 0, "flashed");
    assert_eq!(
        text(&desk, "called"),
        "openFPGALoader --board ice40_generic --verify sar406.bin\n"
    );

    desk.mock("iceprog", record);
    fs::remove_file(desk.path("flashed")).unwrap();
    desk.expect("board --port unused flash", 0, "flashed");
    assert_eq!(text(&desk, "called"), "iceprog sar406.bin\n");
    assert!(fs::read(desk.path("flashed")).unwrap() == mock_bitstream());
    assert_eq!(
        text(&desk, "design.pcf"),
        include_str!("../../../constraints/cu.pcf")
    );
    desk.expect("board flash", 0, "give --board cu-v2");
}

#[test]
fn flash_shows_the_programmers_reason_and_refuses_other_files() {
    let desk = desk_with_tools();
    desk.mock(
        "iceprog",
        "echo \"Can't find iCE FTDI USB device\" >&2; exit 2",
    );
    desk.expect(
        "board flash mock.bin",
        2,
        "iceprog failed: Can't find iCE FTDI USB device",
    );
    desk.expect("board flash absent.bin", 2, "cannot read absent.bin");
    for bytes in [
        &mock_bitstream()[..50_000],
        &mock_bitstream()[1..],
        &mock_bitstream().repeat(8),
    ] {
        fs::write(desk.path("bad.bin"), bytes).unwrap();
        desk.expect("board flash bad.bin", 2, "not a whole bitstream");
    }
}

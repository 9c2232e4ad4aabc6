//! `board` with the gateware at the other end.

use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use sar406_bsp::link::{self, Status, Withheld};
use sar406_bsp::{Host, Platform, Port};
use sar406_golden::{Burst, Config};
use sar406_testbench::board::{Outputs, Probe, Rtl, SimulatedBoard};
use serde_json::Value;

use crate::serial::against;
use crate::{Desk, OPERATIONAL, SELF_TEST};

/// A test-coded ELT(DT), whose schedule begins within seconds.
const ELT_DT: &str = "FFFE2F8E390000000AE018A81700EDA84498";

/// I and Q values, without the zeros at each end.
fn trimmed(values: &[i16]) -> &[i16] {
    let first = values.iter().position(|value| *value != 0).unwrap();
    &values[first - first % 2..=values.iter().rposition(|value| *value != 0).unwrap()]
}

fn capture(desk: &Desk) -> Vec<i16> {
    let bytes = fs::read(desk.path("dac.ci16")).unwrap();
    bytes
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(i16::from_le_bytes)
        .collect()
}

fn rounded_model(hex: &str, config: &Config) -> Vec<i16> {
    let burst = Burst::new(&hex.parse().unwrap(), config).unwrap();
    let values = burst.samples().flat_map(|sample| [sample.re, sample.im]);
    values.map(|value| (value + 2).div_euclid(4) * 4).collect()
}

#[test]
fn the_capture_of_a_burst_is_the_model_rounded_to_14_bits() {
    let desk = Desk::new();
    let settings = "--operational --channel B --trim-ppm -20 --invert-q --on-trigger";
    let arguments =
        format!("board --port sim --armed --capture dac.ci16 send {OPERATIONAL} {settings}");
    desk.expect(
        &arguments,
        0,
        &format!("waiting for the trigger pin\nsent {OPERATIONAL}"),
    );

    let config = Config {
        offset_hz: -25_000.0,
        trim_ppm: -20.0,
        invert_q: true,
        ..Config::default()
    };
    assert!(trimmed(&capture(&desk)) == trimmed(&rounded_model(OPERATIONAL, &config)));
}

#[test]
fn an_unarmed_board_refuses_and_leaves_no_capture() {
    let desk = Desk::new();
    let wrong_parity = ELT_DT.replace("498", "499");
    for (arguments, words) in [
        (
            format!("send {OPERATIONAL} --operational"),
            "withheld a burst: the message is neither",
        ),
        (
            format!("run {OPERATIONAL} --operational"),
            "withhold every burst: the message is neither",
        ),
        (
            format!("send {wrong_parity}"),
            "withheld a burst: its parity is wrong",
        ),
    ] {
        desk.expect(
            &format!("board --port sim --capture dac.cf32 {arguments}"),
            2,
            words,
        );
        assert!(!desk.path("dac.cf32").exists());
    }
    desk.expect(
        &format!("board --port sim --capture absent/x send {SELF_TEST}"),
        2,
        "absent",
    );
}

#[test]
fn status_and_stop_work() {
    let desk = Desk::new();
    let table = desk.expect("board --port sim status", 0, "");
    assert!(table.contains("unarmed") && table.contains("built-in, waiting for the trigger"));
    let report = desk.expect("board status --json --port sim --armed", 0, "");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert!(report["armed"] == true && report["bursts_sent"] == 0 && report["link_version"] == 1);
    assert!(report["power_up_check"] == "passed" && report["front_end"] == "dac");
    desk.expect("board --port sim stop", 0, "stopped");
}

#[test]
fn check_gives_a_line_for_each_dry_burst_and_leaves_the_pins_silent() {
    let desk = Desk::new();
    let lines = desk.expect(
        "board --port sim --capture dac.ci16 check",
        0,
        "makes the model's samples",
    );
    assert_eq!(
        lines.lines().filter(|line| line.contains(" pass ")).count(),
        4,
        "{lines}"
    );
    let captured = capture(&desk);
    assert!(captured.len() > 400_000 && captured.iter().all(|value| *value == 0));
}

#[test]
fn a_wrong_signature_stops_the_board_and_exits_with_1() {
    let mut board = SimulatedBoard::power_up(Rtl::clocked(Platform::ICEBREAKER.clocking()), ());
    let mut through_a_faulty_board = |arguments: &str| {
        let mut deframer = link::Deframer::default();
        against(arguments, |sent, _| {
            board.send(sent).unwrap();
            let bytes = std::iter::from_fn(|| board.receive(Duration::from_millis(1)).unwrap());
            let replies = bytes
                .filter_map(|byte| deframer.push(byte))
                .flat_map(|mut body| {
                    // Page 0 begins with the CRC.
                    body[3] ^= u8::from(body[2] == 16);
                    link::frame(&body)
                });
            Some(replies.collect())
        })
    };
    let output = through_a_faulty_board(&format!("send {SELF_TEST}"));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && said.contains("sent a wrong burst"),
        "{said}"
    );

    let output = through_a_faulty_board("check --json");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.code() == Some(1) && report["passed"] == false);
    // A quarter of a chip a sample, through 6168 + 96 x 112 + 40 chips.
    let last = &report["bursts"][3];
    assert!(last["passed"] == false && last["expected"]["sample_count"] == 4 * 16_960);
    // On a busy machine this board is too slow for the host, which then has no signature at all.
    assert!(last["made"]["crc32"] != last["expected"]["crc32"]);
}

const RADIO: &str = "board --port sim --board icebreaker --front-end sx1255";

#[test]
fn a_faulty_sx1255_or_a_setting_that_it_lacks_is_named() {
    let desk = Desk::new();
    for (options, words) in [
        ("--sim-fault no-lock", "did not lock"),
        ("--frequency 399M", "from 400 to 510 MHz"),
        ("--gain 38", "no gain of 38 dB"),
        ("--offset 120k", "half the sample rate of 250000"),
    ] {
        desk.expect(&format!("{RADIO} send {SELF_TEST} {options}"), 2, words);
    }
    desk.expect(
        "board --port sim --gain 4 status",
        2,
        "need --front-end sx1255",
    );
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn two_rounds_of_calibration_make_a_leaky_sx1255_conform() {
    let desk = Desk::new();
    let sgb = sar406_link::Program::default_slot().frame.to_string();
    let leaky = format!("{RADIO} --sim-leak -8 --sim-imbalance 0.5 --sim-phase-error 3");
    let mut trims = String::new();
    for round in 1..=2 {
        let record = "--sim-tune-aside 100k --capture aside.sigmf-data";
        desk.expect(&format!("{leaky} {record} send {sgb} {trims}"), 0, "sent");
        desk.expect(
            &format!("calibrate aside.sigmf-data -o {round}.toml {trims}"),
            0,
            "",
        );
        trims = format!("--calibration {round}.toml");
    }
    for message in [
        sgb,
        format!("{ELT_DT} --channel B"),
        format!("{ELT_DT} --channel S"),
    ] {
        desk.expect(
            &format!("{leaky} --capture rf.sigmf-data send {message} {trims}"),
            0,
            "sent",
        );
        desk.expect("analyze rf.sigmf-data", 0, "");
    }
}

/// Sends Ctrl-C once the board's LED `led` is lit, and returns the board's status afterwards.
#[track_caller]
fn interrupt(arguments: &str, led: u8, code: i32) -> Status {
    struct Leds(u8);
    impl Probe for Leds {
        fn clock(&mut self, outputs: Outputs) {
            self.0 = outputs.leds;
        }
    }
    const BUILT_IN: u8 = 1 << 2;

    let mut board = SimulatedBoard::power_up(Rtl::default(), Leds(0));
    let mut signaller = None;
    let output = against(arguments, |sent, child| {
        board.send(sent).unwrap();
        let reply = std::iter::from_fn(|| board.receive(Duration::from_micros(100)).unwrap());
        let reply = reply.collect();
        if signaller.is_none() && board.probe.0 & (1 << led | BUILT_IN) == 1 << led {
            let mut kill = Command::new("sh");
            kill.args(["-c", &format!("kill -INT {}", child.id())]);
            // Apart, since the board must go on answering however long a shell takes to start.
            signaller = Some(thread::spawn(move || kill.status().unwrap()));
        }
        Some(reply)
    });
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(code) && said.contains("the board is stopped"),
        "{said}"
    );
    assert!(signaller.unwrap().join().unwrap().success());
    Host::connect(board)
        .unwrap()
        .command(link::Command::Status)
        .unwrap()
}

#[test]
fn ctrl_c_stops_a_schedule_and_cuts_off_a_burst() {
    let status = interrupt(&format!("run {ELT_DT}"), 1, 0);
    assert!(!status.running && !status.built_in, "{status:?}");
    let status = interrupt(&format!("send {ELT_DT}"), 4, 2);
    assert!(
        !status.transmitting && status.last_withheld == Some(Withheld::Stopped),
        "{status:?}"
    );
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn run_sends_what_schedule_lists_when_it_lists_it() {
    let desk = Desk::new();
    let listed = desk.expect(&format!("schedule {ELT_DT} --duration 7s --json"), 0, "");
    let listed: Value = serde_json::from_str(&listed).unwrap();
    let arguments = format!("board --port sim --capture dac.ci16 run {ELT_DT} --duration 7s");
    desk.expect(&arguments, 0, "sent burst 2");

    let mut expected = Vec::new();
    for burst in listed["bursts"].as_array().unwrap() {
        let start_ms = (1000.0 * burst["start_s"].as_f64().unwrap()).round() as usize;
        expected.resize(2 * 2000 * start_ms, 0);
        expected.extend(rounded_model(
            burst["hex"].as_str().unwrap(),
            &Config::default(),
        ));
    }
    assert!(trimmed(&capture(&desk)) == trimmed(&expected));
}

//! `board` with the gateware at the other end.

use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use sar406_bsp::link::{self, Status, Withheld};
use sar406_bsp::{Host, Port};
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
    desk.expect("board --port sim stop", 0, "stopped");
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

//! The host link's bytes, at the host's end and at the board's.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::process::{self, Stdio};
use std::time::Duration;

use sar406_bsp::link::{self, Command, Deframer};
use sar406_bsp::timing::BAUD;
use sar406_bsp::{Host, Port, Slot, Step};
use sar406_golden::{Config, Pulse};
use serialport::{SerialPort, TTYPort};

use crate::facts::{self, Facts};

const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
const LONG: &str = "FFFE2F8E390000000AE018A81700EDA84498";
const SHORT: &str = "FFFED056E6804002202009655250";

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// Every command, and between them every flag of a slot and of a step.
fn commands() -> Vec<(&'static str, Command)> {
    let slot = |message: &str, change: fn(&mut Config)| {
        let mut config = Config::default();
        change(&mut config);
        Command::WriteSlot(15, Slot::new(message.parse().unwrap(), &config).unwrap())
    };
    let step = |change: fn(&mut Step)| {
        let mut step = Step::default();
        change(&mut step);
        Command::WriteStep(255, step)
    };
    vec![
        ("status", Command::Status),
        ("start", Command::Start(b'|')),
        ("finish", Command::Finish),
        ("stop", Command::Stop),
        ("slot, SGB", slot(SGB, |_| {})),
        (
            "slot, SGB self-test",
            slot(&SGB.replacen('0', "8", 1), |_| {}),
        ),
        (
            "slot, wrong parity",
            slot(&SGB.replace("A49", "A48"), |_| {}),
        ),
        ("slot, RRC", slot(SGB, |config| config.pulse = Pulse::Rrc)),
        ("slot, long FGB", slot(LONG, |_| {})),
        ("slot, short FGB", slot(SHORT, |_| {})),
        (
            "slot, inverted",
            slot(LONG, |config| config.invert_q = true),
        ),
        (
            "slot, offset",
            slot(LONG, |config| config.offset_hz = -25e3),
        ),
        ("slot, trimmed", slot(SGB, |config| config.trim_ppm = 12.5)),
        ("step, slot", step(|step| step.slot = 13)),
        (
            "step, wait",
            step(|step| step.wait = Duration::from_millis(0x7B_7C7D)),
        ),
        ("step, trigger", step(|step| step.on_trigger = true)),
        ("step, loop", step(|step| step.loop_point = true)),
        ("step, last", step(|step| step.last = true)),
    ]
}

/// A board of the first release, whose status never changes.
struct OldBoard {
    status: [u8; 8],
    deframer: Deframer,
    replies: VecDeque<u8>,
    time: Duration,
}

impl OldBoard {
    fn new(status: [u8; 8]) -> Self {
        let (deframer, replies, time) = Default::default();
        Self {
            status,
            deframer,
            replies,
            time,
        }
    }
}

impl Port for OldBoard {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        for request in bytes.iter().filter_map(|&byte| self.deframer.push(byte)) {
            let answer = match (request[0], request[2], request.len()) {
                (1, 1 | 4..=6, 4) | (1, 2, 45) | (1, 3, 8) => 0,
                (1, ..) => 3,
                _ => 2,
            };
            let reply = [&[0x81, request[1], answer], &self.status[..]].concat();
            self.replies.extend(link::frame(&reply));
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        if self.replies.is_empty() {
            self.time += timeout;
        }
        Ok(self.replies.pop_front())
    }

    fn now(&self) -> Duration {
        self.time
    }
}

/// `board status --json`, with `board` at the far end of a pseudo-terminal.
fn status_report(mut board: OldBoard) -> serde_json::Value {
    let (mut far_end, terminal) = TTYPort::pair().unwrap();
    far_end.set_timeout(Duration::from_millis(5)).unwrap();
    let mut child = process::Command::new(env!("CARGO_BIN_EXE_sar406"))
        .args([
            "board",
            "--port",
            &terminal.name().unwrap(),
            "status",
            "--json",
        ])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut bytes = [0; 256];
    while child.try_wait().unwrap().is_none() {
        let count = far_end.read(&mut bytes).unwrap_or(0);
        board.send(&bytes[..count]).unwrap();
        far_end
            .write_all(&Vec::from_iter(board.replies.drain(..)))
            .unwrap();
    }
    serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn the_host_sends_and_reads_the_same_bytes() {
    let mut facts = Facts::from([format!("baud: {BAUD}")]);
    for (name, command) in commands() {
        let wire = link::frame(&command.request(b'{').unwrap());
        facts.insert(format!("{name}: {}", hex(&wire)));
    }
    // Each flag alone, and each reason for withholding a burst.
    for index in 0..8 {
        let status = [1 << index, 2, 3, 4, 5, 6, index % 7, 7];
        let mut host = Host::connect(OldBoard::new(status)).unwrap();
        let read = host.command(Command::Status).unwrap();
        let name = format!("status {}", hex(&status));
        facts.insert(format!("{name}: last_request = {}", read.last_request));
        for (key, value) in serde_json::to_value(read).unwrap().as_object().unwrap() {
            facts.insert(format!("{name}: {key} = {value}"));
        }
    }
    let report = status_report(OldBoard::new([0x4E, 0, 0, 0, 1, 1, 2, 0]));
    facts::of_json(&report, "board status", &["link_version"], &mut facts);
    facts::hold("link.txt", &facts);
}

/// The exchange is the first release's, from its `docs/host-link.md`.
#[test]
#[cfg(feature = "rtl")]
fn the_board_answers_with_the_same_bytes() {
    use sar406_testbench::board::{Dac, Rtl, SimulatedBoard};

    let mut board = SimulatedBoard::power_up(Rtl::default(), Dac::default());
    for (request, reply) in [
        ("7B01000100C97086107D", "7B8100004E00000000000000854C46337D"),
        (
            "7B010102008304EA4A8C00000000FFFE2F8E390000000AE018A81700EDA84498\
             00000000000000000000000000003DB505887D",
            "7B8101004E010000000000004A8B8E457D",
        ),
        (
            "7B01020300C0000002FF04361F7D",
            "7B8102004E020000000000001E02CB687D",
        ),
        ("7B010304005C2493EC7D", "7B81030042030000000000006F0FB0BF7D"),
        ("7B010304005C2493EC7D", "7B81030142030000000000009D0F1AD97D"),
    ] {
        let byte = |at| u8::from_str_radix(&request[at..at + 2], 16).unwrap();
        let bytes: Vec<u8> = (0..request.len()).step_by(2).map(byte).collect();
        board.send(&bytes).unwrap();
        let receive = || board.receive(Duration::from_micros(100)).unwrap();
        assert_eq!(hex(&Vec::from_iter(std::iter::from_fn(receive))), reply);
    }
}

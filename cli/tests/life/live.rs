//! `board run` with a GNSS receiver and a board, each played by the test on a pseudo-terminal.
//!
//! This board keeps no time. It sends a burst once its slot holds what the test waits for, so the
//! tests do not depend on the machine's speed.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use sar406_beacon::{Frame, Generation};
use sar406_link::wire::{REPLY_MARK, VERSION, answer, opcode, status_flag};
use sar406_link::{Deframer, frame};
use serde_json::Value;
use serialport::{SerialPort, TTYPort};

use crate::sar406;

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Terminal {
    far_end: TTYPort,
    near_end: TTYPort,
}

impl Terminal {
    fn new() -> Self {
        // The command must inherit neither end, or the far one could never hang up.
        let (far_end, near_end) = TTYPort::pair().unwrap();
        let [mut far_end, near_end] =
            [far_end, near_end].map(|end| end.try_clone_native().unwrap());
        far_end.set_timeout(Duration::from_millis(10)).unwrap();
        Self { far_end, near_end }
    }

    fn name(&self) -> String {
        self.near_end.name().unwrap()
    }

    /// Appears under a name of its own, as a USB device does.
    fn plugged_in_as(path: &Path) -> Self {
        let terminal = Self::new();
        std::os::unix::fs::symlink(terminal.name(), path).unwrap();
        terminal
    }
}

/// A board of the first release, which keeps no signatures.
struct Board {
    terminal: Terminal,
    deframer: Deframer,
    slots: [Option<Frame>; 16],
    is_running: bool,
    sent: u8,
    command: Child,
}

impl Board {
    fn run(arguments: &str) -> Self {
        let terminal = Terminal::new();
        let mut command = sar406(&format!("board --port {} run {arguments}", terminal.name()));
        Self {
            command: command.stderr(Stdio::piped()).spawn().unwrap(),
            terminal,
            deframer: Deframer::default(),
            slots: [None; 16],
            is_running: false,
            sent: 0,
        }
    }

    fn serve(&mut self) {
        let mut bytes = [0; 256];
        let count = self.terminal.far_end.read(&mut bytes).unwrap_or(0);
        for body in bytes[..count]
            .iter()
            .filter_map(|&byte| self.deframer.push(byte))
        {
            match body[2] {
                opcode::WRITE_SLOT => {
                    let bits: Vec<bool> = (0..250)
                        .map(|bit| body[13 + bit / 8] << (bit % 8) >= 128)
                        .collect();
                    self.slots[usize::from(body[3])] =
                        Frame::from_bits(Generation::Sgb, &bits, false).ok();
                }
                opcode::START => self.is_running = true,
                _ => {}
            }
            let answer = if body[2] <= opcode::STOP {
                answer::DONE
            } else {
                answer::NOT_UNDERSTOOD
            };
            let flags = status_flag::RESTED
                | if self.is_running {
                    status_flag::RUNNING
                } else {
                    0
                };
            let reply = [
                REPLY_MARK | VERSION,
                body[1],
                answer,
                flags,
                body[1],
                0,
                0,
                self.sent,
                0,
                0,
                0,
            ];
            self.terminal.far_end.write_all(&frame(&reply)).unwrap();
        }
    }

    /// Sends the next burst once it is as wanted, and gives it.
    #[track_caller]
    fn send_when(&mut self, mut is_wanted: impl FnMut(&Frame) -> bool) -> Frame {
        let deadline = Instant::now() + PATIENCE;
        loop {
            self.serve();
            let next = self.slots[usize::from(self.sent)];
            if let Some(frame) = next.filter(|frame| is_wanted(frame) && self.is_running) {
                self.sent += 1;
                return frame;
            }
            assert!(
                Instant::now() < deadline && self.command.try_wait().unwrap().is_none(),
                "{next:?}"
            );
        }
    }

    /// Requires that the command ends well, and gives what it said.
    fn finish(mut self) -> String {
        let deadline = Instant::now() + PATIENCE;
        while self.command.try_wait().unwrap().is_none() && Instant::now() < deadline {
            self.serve();
        }
        drop(self.terminal);
        let output = self.command.wait_with_output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{said}");
        said
    }
}

/// The latitude and the altitude.
fn place(frame: &Frame) -> Option<(f64, Option<f64>)> {
    let message = frame.decode().unwrap();
    Some((message.position()?.latitude_deg(), message.altitude_m()))
}

#[test]
fn each_burst_has_the_live_fix_and_the_beacon_outlasts_an_unplugging() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("gnss");
    let mut receiver = Terminal::plugged_in_as(&path);
    let mut board = Board::run(&format!(
        "examples/elt-dt.toml --duration 22 --nmea {}",
        path.display()
    ));
    let mut sentences = 0;
    let mut send_at = |board: &mut Board, receiver: &mut Terminal, latitude: u8| {
        board.send_when(|frame| {
            sentences += 1;
            let time = format!("{:09.2}", 120_000.0 + f64::from(sentences % 6000) / 100.0);
            let sentence =
                format!("$GPGGA,{time},{latitude}00.0,N,00500.0,W,1,08,0.9,160,M,0,M,,\r\n");
            // The terminal fills up while the command has not opened it.
            let _ = receiver.far_end.write_all(sentence.as_bytes());
            place(frame) == Some((latitude.into(), Some(160.0)))
        })
    };

    // The file's own position is not the receiver's.
    let mut sent = vec![board.send_when(|_| true)];
    assert_eq!(place(&sent[0]), None);
    sent.push(send_at(&mut board, &mut receiver, 10));
    sent.push(send_at(&mut board, &mut receiver, 20));
    std::fs::remove_file(&path).unwrap();
    drop(receiver);
    sent.push(board.send_when(|frame| place(frame) == Some((20.0, None))));
    let mut receiver = Terminal::plugged_in_as(&path);
    sent.push(send_at(&mut board, &mut receiver, 30));

    let said = board.finish();
    for words in [
        "no fix yet",
        "has a fix: 10.00000N 5.00000W",
        "has gone",
        "is back",
    ] {
        assert!(said.contains(words), "{words}: {said}");
    }
    let reports = said.lines().filter(|line| line.starts_with("sent burst"));
    let reported: Vec<Frame> = reports
        .map(|line| line.rsplit(' ').next().unwrap().parse().unwrap())
        .collect();
    assert_eq!(
        reported.iter().map(place).collect::<Vec<_>>(),
        sent.iter().map(place).collect::<Vec<_>>()
    );
}

#[test]
fn a_live_return_link_message_is_answered() {
    let mut receiver = Terminal::new();
    let mut board = Board::run(&format!(
        "examples/rls.toml --duration 3 --nmea {}",
        receiver.name()
    ));
    let sentences = "$GPGGA,120000,1000.0,N,00500.0,W,1,08,0.9,160,M,0,M,,\n$GARLM,99349C3C0048000,120000,1,8001\n";
    receiver.far_end.write_all(sentences.as_bytes()).unwrap();
    board.send_when(|frame| frame.bit(170));
    board.finish();
}

#[test]
fn a_board_plays_the_life_that_schedule_lists() {
    let life = "examples/elt-dt.toml --duration 50 --seed 3 --crash-at 8 --off-at 20 --reactivate-at 40 \
                --nmea examples/scenarios/flight.nmea";
    let listed = sar406(&format!("schedule {life} --json")).output().unwrap();
    let listed: Value = serde_json::from_slice(&listed.stdout).unwrap();
    let listed = listed["bursts"].as_array().unwrap();
    let mut board = Board::run(life);
    for burst in listed {
        assert_eq!(board.send_when(|_| true).to_string(), burst["hex"]);
    }
    let said = board.finish();
    for burst in listed {
        assert!(
            said.contains(&format!("at {:.3} s", burst["start_s"].as_f64().unwrap())),
            "{said}"
        );
    }
    assert!(listed.len() >= 8);
}

#[test]
fn a_serial_port_is_refused_where_it_cannot_be_followed() {
    let receiver = Terminal::new();
    for (arguments, words) in [
        ("encode examples/plb.toml", "only `board run`"),
        (
            "schedule examples/plb.toml --duration 1h",
            "only `board run`",
        ),
        (
            "board --port absent run examples/plb.toml --self-test",
            "cannot change",
        ),
        (
            "board --port absent run examples/plb.toml --position 1,2",
            "give one of them",
        ),
    ] {
        let output = sar406(&format!("{arguments} --nmea {}", receiver.name()))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && said.contains(words),
            "{said}"
        );
    }
}

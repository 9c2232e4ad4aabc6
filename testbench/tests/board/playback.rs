//! The host's side of a schedule, over a bad line and over a pseudo-terminal.

use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::thread;
use std::time::Duration;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use sar406_bsp::link::Command;
use sar406_bsp::{Cue, Ending, Host, HostError, Port, Progress, SerialPort, Slot, Step};
use serialport::{SerialPort as _, TTYPort};

use crate::bench::{Bench, Board, FGB_SELF_TEST, MS, cue, last, ms, quick_board, seeded, step};
use crate::quick;

/// Bursts 30 ms apart, no two alike.
fn cues() -> impl Iterator<Item = Cue> {
    (0..).map(|n| cue(30 * n, quick::slot(FGB_SELF_TEST, 10.0 * n as f64)))
}

fn slots(count: usize) -> Vec<Slot> {
    cues().take(count).map(|cue| cue.slot).collect()
}

fn carry_on(_: Progress<'_>) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// A board whose line or button is meddled with before each byte that the host sends or receives.
struct Meddled<M> {
    board: Board,
    meddle: M,
}

impl<M: FnMut(&mut Board, u8) -> Option<u8>> Port for Meddled<M> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        for &byte in bytes {
            let byte = (self.meddle)(&mut self.board, byte);
            self.board.send(byte.as_slice())?;
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        Ok(self
            .board
            .receive(timeout)?
            .and_then(|byte| (self.meddle)(&mut self.board, byte)))
    }

    fn now(&self) -> Duration {
        self.board.now()
    }

    fn reply_timeout(&self) -> Duration {
        self.board.reply_timeout()
    }
}

fn meddled<M: FnMut(&mut Board, u8) -> Option<u8>>(meddle: M) -> Host<Meddled<M>> {
    Host::connect(Meddled {
        board: quick_board(),
        meddle,
    })
    .unwrap()
}

/// Loses or damages one byte in 300.
fn noisy(mut random: ChaCha8Rng) -> impl FnMut(&mut Board, u8) -> Option<u8> {
    move |_, byte| match random.random_range(0..600) {
        0 => None,
        1 => Some(byte ^ 1 << random.random_range(0..8)),
        _ => Some(byte),
    }
}

#[test]
fn a_schedule_of_more_messages_than_slots_keeps_exact_time_on_a_noisy_line() {
    let mut host = meddled(noisy(seeded(9)));
    let mut reported = Vec::new();
    let ending = host.play(cues().take(19), |progress| {
        if let Progress::Sent(cue) = progress {
            reported.push(cue.slot);
        }
        ControlFlow::Continue(())
    });
    assert_eq!(ending.unwrap(), Ending::Complete);
    assert!(host.command(Command::Status).unwrap().damaged_frames >= 3);
    assert_eq!(reported, slots(19));
    let board = &mut host.port().board;
    board.run(40 * MS);
    board.probe.assert_sent(&slots(19));
    assert!(
        board
            .probe
            .transmissions
            .windows(2)
            .all(|two| two[1].began - two[0].began == 30 * MS)
    );
}

#[test]
fn a_burst_is_sent_once_though_each_command_is_sent_three_times() {
    let mut closing_marks = 0;
    // Requests and replies take turns, so this spoils two replies in three.
    let mut host = meddled(move |_, byte| {
        closing_marks += u32::from(byte == b'}');
        (byte != b'}' || !matches!(closing_marks % 6, 2 | 4)).then_some(byte)
    });
    assert_eq!(
        host.play(cues().take(1), carry_on).unwrap(),
        Ending::Complete
    );
    host.port().board.run(20 * MS);
    host.port().board.probe.assert_sent(&slots(1));
}

#[test]
fn an_interruption_stops_the_board() {
    let mut bench = Bench::quick();
    let ending = bench.host.play(cues(), |progress| match progress {
        Progress::Sent(_) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(ending.unwrap(), Ending::Interrupted);
    bench.run(40 * MS);
    bench.scope().assert_sent(&slots(1));
}

#[test]
fn a_host_that_stalls_leaves_four_bursts_and_then_silence() {
    let mut stalled = false;
    let mut host = meddled(move |board, byte| {
        if byte == b'{' && !stalled && !board.probe.transmissions.is_empty() {
            stalled = true;
            board.run(140 * MS);
        }
        Some(byte)
    });
    assert!(matches!(
        host.play(cues(), carry_on),
        Err(HostError::FellBehind)
    ));
    host.port().board.probe.assert_sent(&slots(4));
}

#[test]
fn a_board_whose_replies_are_lost_is_still_told_to_stop() {
    let (mut previous, mut deaf) = (0, false);
    // Once a burst has begun, every reply loses its first byte, the version with the reply mark.
    let mut host = meddled(move |board, byte| {
        deaf |= !board.probe.transmissions.is_empty();
        let opens_reply = (std::mem::replace(&mut previous, byte), byte) == (b'{', 0x81);
        (!(deaf && opens_reply)).then_some(byte)
    });
    let far_apart = (0..).map(|n| cue(150 * n, slots(1)[0]));
    assert!(matches!(
        host.play(far_apart, carry_on),
        Err(HostError::FellSilent)
    ));
    host.port().board.run(160 * MS);
    host.port().board.probe.assert_sent(&slots(1));
}

#[test]
fn a_reset_in_mid_schedule_is_reported() {
    let mut pressed = false;
    let mut host = meddled(move |board, byte| {
        board.inputs.reset_n = pressed || board.probe.transmissions.is_empty();
        pressed |= !board.inputs.reset_n;
        Some(byte)
    });
    assert!(matches!(host.play(cues(), carry_on), Err(HostError::Reset)));
}

#[test]
fn playing_replaces_a_list_that_was_left_running() {
    let (mut bench, old) = (Bench::quick(), quick::built_in_slot());
    bench.start(
        &[old],
        &[Step {
            loop_point: true,
            ..last(step(0, 0))
        }],
    );
    bench.until_transmitting(true);
    bench.host.play(cues().take(1), carry_on).unwrap();
    bench.scope().assert_sent(&[old, slots(1)[0]]);
}

#[test]
fn the_serial_path_works_through_a_pseudo_terminal() {
    let (mut bridge, terminal) = TTYPort::pair().unwrap();
    let path = terminal.name().unwrap();
    bridge.set_timeout(ms(1)).unwrap();
    let mut board = quick_board();
    let host = thread::spawn(move || {
        Host::connect(SerialPort::open(&path)?)?.play(cues().take(2), carry_on)
    });
    let mut bytes = [0; 128];
    while !host.is_finished() {
        let count = bridge.read(&mut bytes).unwrap_or(0);
        board.send(&bytes[..count]).unwrap();
        while let Some(byte) = board.receive(ms(1) / 2).unwrap() {
            bridge.write_all(&[byte]).unwrap();
        }
    }
    assert_eq!(host.join().unwrap().unwrap(), Ending::Complete);
    board.probe.assert_sent(&slots(2));
}

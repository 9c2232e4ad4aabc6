//! The host link, byte by byte, on a good line and a bad one.

use rand::Rng;
use sar406_bsp::link::{self, Command, Deframer};
use sar406_bsp::{Port, Slot};

use crate::bench::{
    Bench, Board, FGB_SELF_TEST, FGB_TEST, MS, last, ms, quick_board, seeded, step,
};
use crate::quick;

fn wire(command: Command, number: u8) -> Vec<u8> {
    link::frame(&command.request(number).unwrap())
}

/// Sends `bytes`, and returns all that comes back before the line falls quiet.
fn exchange_bytes(board: &mut Board, bytes: &[u8]) -> Vec<u8> {
    board.send(bytes).unwrap();
    std::iter::from_fn(|| board.receive(ms(1) / 25).unwrap()).collect()
}

/// The answer byte of each reply to `bytes`.
fn answers(board: &mut Board, bytes: &[u8]) -> Vec<u8> {
    let mut deframer = Deframer::default();
    let replies = exchange_bytes(board, bytes)
        .into_iter()
        .filter_map(|byte| deframer.push(byte));
    replies.map(|body| body[2]).collect()
}

/// A board that needs only a start to send the slot that is returned.
fn loaded() -> (Bench, Slot) {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_TEST, 1000.0));
    bench.store(&[slot], &[last(step(0, 0))]);
    (bench, slot)
}

/// Requests that would each show at the pins of a [`loaded`] board.
fn telling_requests() -> [Vec<u8>; 3] {
    [
        wire(Command::Start(0), 0x7B),
        wire(Command::WriteStep(0, last(step(7, 0))), 0x7C),
        wire(
            Command::WriteSlot(0, quick::slot(FGB_SELF_TEST, -3000.0)),
            0x7D,
        ),
    ]
}

#[track_caller]
fn assert_unchanged_and_working(mut bench: Bench, slot: Slot) {
    bench.run(3 * MS);
    let status = bench.status();
    assert!(status.built_in && status.last_request == 2, "{status:?}");
    bench.command(Command::Start(0));
    bench.through_a_burst();
    bench.scope().assert_sent(&[slot]);
}

/// Every `request` and `reply` in the page's example, in order.
#[test]
fn the_documented_exchange_is_what_the_board_does() {
    let mut board = quick_board();
    let page = include_str!("../../../docs/host-link.md");
    let lines = |mark| {
        let bytes = |hex: &str| -> Vec<u8> {
            hex.split_whitespace()
                .map(|byte| u8::from_str_radix(byte, 16).unwrap())
                .collect()
        };
        page.lines()
            .filter_map(move |line| line.strip_prefix(mark))
            .map(bytes)
            .collect::<Vec<_>>()
    };
    let replies = lines("request ")
        .iter()
        .map(|sent| exchange_bytes(&mut board, sent))
        .collect();
    let replies: Vec<_> = replies;
    assert!(
        replies == lines("reply   ") && replies.len() >= 4,
        "{replies:02X?}"
    );
    board.run(3 * MS);
    let sent = Slot::new(FGB_TEST.parse().unwrap(), &Default::default()).unwrap();
    board.probe.transmissions[0].assert_is_part_of(&sent);
}

#[test]
fn every_byte_value_survives_both_ways() {
    let mut board = quick_board();
    for number in 0..=u8::MAX {
        let reply = [0x81, number, 0, 0b0100_1110, 0, 0, 0, 0, 0, 0, 0];
        assert_eq!(
            exchange_bytes(&mut board, &wire(Command::Status, number)),
            link::frame(&reply)
        );
    }
}

#[test]
fn a_request_that_is_not_understood_is_answered_and_not_obeyed() {
    let (mut bench, slot) = loaded();
    let record = quick::slot(FGB_SELF_TEST, 0.0).to_bytes();
    for (body, answer) in [
        (vec![2, 9, 4, 0], Some(2)),
        (vec![0, 9, 4, 0], Some(2)),
        (vec![1, 9, 0, 0], Some(3)),
        (vec![1, 9, 7, 0], Some(3)),
        (vec![1, 9, 0x84, 0], Some(3)),
        (vec![1, 9, 4, 0, 0], Some(3)),
        (vec![1, 9, 3, 0, 0xC7, 0, 0], Some(3)),
        ([&[1, 9, 2, 16], &record[..]].concat(), Some(3)),
        ([&[1, 9, 2, 0], &record[..40]].concat(), Some(3)),
        // Too short for a header; an echo of a reply; a start 64 bytes too long.
        (vec![1, 9, 4], None),
        (vec![0x81, 9, 4, 0], None),
        ([1, 9, 4, 0].repeat(17), None),
    ] {
        assert_eq!(
            answers(bench.board(), &link::frame(&body)),
            answer.as_slice(),
            "{body:02X?}"
        );
    }
    assert_unchanged_and_working(bench, slot);
}

#[test]
fn a_frame_cut_anywhere_changes_nothing() {
    let (mut bench, slot) = loaded();
    let mut cuts = 0;
    for request in telling_requests() {
        for length in 1..request.len() {
            let bytes = [&request[..length], &wire(Command::Status, 0)].concat();
            assert_eq!(answers(bench.board(), &bytes), [0], "cut to {length}");
            cuts += 1;
        }
    }
    assert_eq!(bench.status().damaged_frames, cuts);
    assert_unchanged_and_working(bench, slot);
}

#[test]
fn a_cut_frame_cannot_be_finished_long_after_or_across_a_break_or_a_reset() {
    let (mut bench, slot) = loaded();
    let start = wire(Command::Start(0), 9);
    let (head, tail) = start.split_at(start.len() - 1);
    let interruptions: [fn(&mut Bench); 3] = [
        |bench| bench.run(64 * MS),
        |bench| {
            for (level, clocks) in [(false, 1000), (true, 100)] {
                bench.board().inputs.usb_rx = level;
                bench.run(clocks);
            }
        },
        |bench| {
            bench.press_reset(1);
            bench.run(2 * MS);
        },
    ];
    for interrupt in interruptions {
        bench.board().send(head).unwrap();
        interrupt(&mut bench);
        assert_eq!(answers(bench.board(), tail), [0; 0]);
    }
    assert_unchanged_and_working(bench, slot);
}

#[test]
fn a_slow_host_may_pause_inside_a_frame() {
    let mut board = quick_board();
    let request = wire(Command::Status, 1);
    board.send(&request[..3]).unwrap();
    board.run(60 * MS);
    assert_eq!(answers(&mut board, &request[3..]), [0]);
}

#[test]
fn a_frame_with_wrong_bits_changes_nothing() {
    let ((mut bench, slot), mut random) = (loaded(), seeded(5));
    let [start, longer @ ..] = telling_requests();
    let every_bit = (0..8 * start.len()).map(|bit| (&start, bit));
    let each_byte = longer
        .iter()
        .flat_map(|request| (0..request.len()).map(move |n| (request, n)));
    let some_bits =
        each_byte.map(|(request, byte)| (request, 8 * byte + random.random_range(0..8)));
    for (request, bit) in every_bit.chain(some_bits) {
        let mut damaged = request.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        // The opening mark keeps one frame's loose end from meeting the next one's.
        damaged.push(b'{');
        assert_eq!(answers(bench.board(), &damaged), [0; 0], "bit {bit}");
    }
    assert_unchanged_and_working(bench, slot);
}

#[test]
fn line_noise_changes_nothing() {
    let ((mut bench, slot), mut random) = (loaded(), seeded(6));
    for round in 0..40 {
        let request = &telling_requests()[round % 3];
        let (head, tail) = request.split_at(random.random_range(1..request.len()));
        bench.board().send(head).unwrap();
        // Pulses from a clock to several bits long, and then characters, marks among them.
        for level in [false, true].repeat(50) {
            bench.board().inputs.usb_rx = level;
            let longest = 1 << random.random_range(1..9);
            bench.run(random.random_range(1..longest));
        }
        bench.run(500);
        let mut character = || match random.random_range(0..8) {
            0 => random.random_range(b'{'..=b'}'),
            _ => random.random(),
        };
        let babble: Vec<u8> = (0..20).map(|_| character()).collect();
        assert_eq!(answers(bench.board(), &[&babble, tail].concat()), [0; 0]);
        assert_eq!(
            answers(bench.board(), &wire(Command::Status, 0)),
            [0],
            "round {round}"
        );
    }
    assert_unchanged_and_working(bench, slot);
}

#[test]
fn a_baud_error_of_up_to_four_percent_loses_no_frame() {
    for baud_error in [-0.04, -0.02, 0.02, 0.04] {
        let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_TEST, 0.0));
        bench.board().baud_error = baud_error;
        bench.start(&[slot], &[last(step(0, 0))]);
        bench.through_a_burst();
        bench.scope().assert_sent(&[slot]);
        assert_eq!(bench.status().damaged_frames, 0);
    }
}

#[test]
fn a_retried_start_sends_no_second_burst() {
    let (mut bench, slot) = loaded();
    let start = wire(Command::Start(0), 9);
    assert_eq!(answers(bench.board(), &start), [0]);
    bench.until_transmitting(true);
    assert_eq!(answers(bench.board(), &start), [1]);
    bench.until_transmitting(false);
    bench.status();
    assert_eq!(answers(bench.board(), &start), [1]);
    bench.press_reset(100);
    bench.run(2 * MS);
    assert_eq!(answers(bench.board(), &start), [1]);
    bench.run(5 * MS);
    bench.scope().assert_sent(&[slot]);

    assert_eq!(answers(bench.board(), &wire(Command::Start(0), 10)), [0]);
    bench.through_a_burst();
    bench.scope().assert_sent(&[slot, slot]);
}

#[test]
fn a_request_sent_over_a_reply_is_dropped_whole() {
    let (mut bench, slot) = loaded();
    let bytes = [wire(Command::Status, 8), wire(Command::Start(0), 9)].concat();
    assert_eq!(answers(bench.board(), &bytes), [0]);
    assert_eq!(bench.status().damaged_frames, 1);
    assert_unchanged_and_working(bench, slot);
}

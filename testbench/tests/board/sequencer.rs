//! Steps, triggers, and what happens to a burst when other things do.

use rand::Rng;
use sar406_bsp::link::{self, Command, Withheld};
use sar406_bsp::{Port, Program, Step};

use crate::bench::{Bench, FGB_SELF_TEST, FGB_TEST, MS, last, seeded, step};
use crate::quick;

/// From the clock that first sees the trigger pin high to the DAC's taking the first sample.
pub const TRIGGER_LATENCY_CLOCKS: u64 = 100_066;

/// Milliseconds between the starts of one transmission and the next, which must be whole.
fn intervals_ms(bench: &mut Bench) -> Vec<u64> {
    let pairs = bench.scope().transmissions.windows(2);
    let clocks = pairs.map(|pair| pair[1].began - pair[0].began);
    clocks
        .inspect(|clocks| assert_eq!(clocks % MS, 0))
        .map(|clocks| clocks / MS)
        .collect()
}

#[test]
fn with_no_host_the_board_is_silent_until_its_trigger_rises() {
    let mut bench = Bench::real();
    bench.run(5 * MS);
    bench.board().inputs.trigger = false;
    bench.run(5 * MS);
    bench.scope().assert_sent(&[]);
    bench.trigger();
    bench.run(10 * MS);
    bench.scope().transmissions[0].assert_is_part_of(&Program::default_slot());
}

#[test]
fn the_trigger_latency_is_the_same_at_any_phase_and_under_writes() {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_TEST, 0.0));
    let write = link::frame(&Command::WriteSlot(1, slot).request(0).unwrap());
    bench.store(
        &[slot],
        &[Step {
            on_trigger: true,
            ..last(step(0, 0))
        }],
    );
    for phase in 0..25 {
        bench.command(Command::Start(0));
        // The write's closing mark is taken 25 clocks before its end, so the copy meets the load.
        bench.board().send(&write[..write.len() - 1]).unwrap();
        for level in [false, true, false, true, true, true, true, true, false] {
            bench.board().inputs.usb_rx = level;
            bench.run(50);
        }
        bench.board().inputs.usb_rx = true;
        bench.run(10 + phase);
        let edge = bench.trigger();
        bench.run(2 * MS + 1000);
        assert_eq!(bench.command(Command::Stop).damaged_frames, 0);
        let transmission = bench.scope().transmissions.pop().unwrap();
        transmission.assert_is_part_of(&slot);
        assert_eq!(transmission.began - edge, TRIGGER_LATENCY_CLOCKS);
        bench.run(2 * MS);
    }
}

#[test]
fn triggers_in_a_burst_or_in_the_pause_after_it_are_ignored() {
    let (mut bench, mut random) = (Bench::quick(), seeded(7));
    let first = bench.trigger();
    // The burst ends 14 ms after its trigger, and the pause 2 ms after that.
    while bench.board().clocks() < first + 15 * MS + MS / 2 {
        bench.run(random.random_range(3..MS / 4));
        bench.trigger();
    }
    bench.run(10 * MS);
    bench.scope().assert_sent(&[quick::built_in_slot()]);
    bench.trigger();
    bench.through_a_burst();
    bench.scope().assert_sent(&[quick::built_in_slot(); 2]);
}

#[test]
fn a_trigger_counts_only_after_its_steps_wait() {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_TEST, 0.0));
    bench.start(
        &[slot],
        &[Step {
            on_trigger: true,
            ..last(step(0, 5))
        }],
    );
    bench.run(3 * MS);
    bench.trigger();
    bench.run(5 * MS);
    assert!(bench.status().awaiting_trigger);
    bench.trigger();
    bench.through_a_burst();
    bench.scope().assert_sent(&[slot]);
    assert!(!bench.status().running);
}

#[test]
fn timed_steps_start_on_the_exact_clock_and_return_to_the_loop_point() {
    let (a, b) = (
        quick::slot(FGB_TEST, 2000.0),
        quick::slot(FGB_SELF_TEST, -500.0),
    );
    let mut bench = Bench::quick();
    bench.command(Command::WriteSlot(15, b));
    let steps = [
        step(0, 0),
        Step {
            loop_point: true,
            ..step(15, 19)
        },
        last(step(0, 17)),
    ];
    bench.start(&[a], &steps);
    (0..5).for_each(|_| bench.through_a_burst());
    bench.scope().assert_sent(&[a, b, a, b, a]);
    assert_eq!(intervals_ms(&mut bench), [19, 17, 19, 17]);
}

#[test]
fn all_256_steps_are_played_and_the_list_wraps() {
    // Most name an empty slot, which is refused within the step's 2 ms.
    let mut steps = [step(1, 2); 256];
    (steps[0], steps[1], steps[2], steps[3]) =
        (step(0, 2), last(step(1, 20)), step(0, 0), step(1, 20));
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_SELF_TEST, 0.0));
    bench.store(&[slot], &steps);
    bench.command(Command::Start(2));
    (0..2).for_each(|_| bench.through_a_burst());
    bench.run(12 * MS);
    assert_eq!(intervals_ms(&mut bench), [20 + 253 * 2]);
    let status = bench.status();
    assert_eq!(
        (status.bursts_sent, status.bursts_withheld, status.running),
        (2, 254, false)
    );
    assert_eq!(status.last_withheld, Some(Withheld::EmptySlot));
}

#[test]
fn each_byte_of_a_wait_counts() {
    let mut bench = Bench::quick();
    for wait_ms in [0x100, 0x1_0000, 0x80_0000] {
        bench.start(&[quick::built_in_slot()], &[last(step(0, wait_ms))]);
        bench.run(4 * MS);
        assert!(bench.status().running);
    }
    bench.scope().assert_sent(&[]);
}

#[test]
fn a_step_that_was_never_written_stops_the_list() {
    let mut bench = Bench::quick();
    bench.start(&[quick::built_in_slot()], &[]);
    bench.run(3 * MS);
    assert!(!bench.status().running);
    bench.scope().assert_sent(&[]);
}

#[test]
fn a_step_that_falls_due_too_soon_waits_for_the_pause() {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_SELF_TEST, 0.0));
    bench.start(&[slot], &[step(0, 0), last(step(0, 1))]);
    (0..2).for_each(|_| bench.through_a_burst());
    bench.scope().assert_sent(&[slot, slot]);
    // 12 ms to the end of the trail, 2 of pause, and then the next tick.
    assert_eq!(intervals_ms(&mut bench), [15]);
}

#[test]
fn finish_lets_a_burst_end_and_stop_does_not() {
    let (mut bench, slot) = (Bench::quick(), quick::slot(FGB_SELF_TEST, 0.0));
    bench.store(
        &[slot],
        &[Step {
            loop_point: true,
            ..last(step(0, 0))
        }],
    );
    for command in [Command::Finish, Command::Stop] {
        bench.command(Command::Start(0));
        bench.until_transmitting(true);
        bench.run(3 * MS);
        let status = bench.command(command);
        assert!(!status.running && status.transmitting == (command == Command::Finish));
        assert_eq!(bench.scope().latest.tx_enable, command == Command::Finish);
        bench.run(15 * MS);
    }
    let [finished, stopped] = &bench.scope().transmissions[..] else {
        panic!("not two bursts")
    };
    finished.assert_is(&slot);
    stopped.assert_is_part_of(&slot);
    assert_eq!(bench.status().last_withheld, Some(Withheld::Stopped));
}

#[test]
fn writes_in_mid_burst_change_only_the_next_burst() {
    let (a, b) = (
        quick::slot(FGB_TEST, 2000.0),
        quick::slot(FGB_SELF_TEST, -500.0),
    );
    let mut bench = Bench::quick();
    bench.start(&[a], &[step(0, 0), last(step(0, 0))]);
    bench.until_transmitting(true);
    while bench.scope().latest.tx_enable {
        bench.command(Command::WriteSlot(0, b));
    }
    bench.through_a_burst();
    bench.scope().assert_sent(&[a, b]);
}

#[test]
fn a_write_that_meets_the_load_gives_the_old_message_or_the_new() {
    let (old, new) = (
        quick::slot(FGB_SELF_TEST, 2000.0),
        quick::slot(FGB_TEST, -500.0),
    );
    let write = link::frame(&Command::WriteSlot(0, new).request(0).unwrap());
    let mut bench = Bench::quick();
    let mut were_new = Vec::new();
    // A load takes 325 clocks. The write is obeyed about 20 clocks before its frame ends.
    for lateness in [-60, 0, 14, 18, 22, 40, 120, 300, 380] {
        bench.start(&[old], &[last(step(0, 4))]);
        // With no trigger to move them, the ticks fall on whole milliseconds from power-up.
        let now = bench.board().clocks();
        let due = (now - 8000) / MS * MS + 4 * MS;
        bench.run(due.strict_add_signed(lateness) - 500 * write.len() as u64 - now);
        bench.board().send(&write).unwrap();
        bench.through_a_burst();
        let sent = bench.scope().transmissions.pop().unwrap();
        assert!(
            sent.is_whole(&old) || sent.is_whole(&new),
            "torn at {lateness}"
        );
        were_new.push(sent.is_whole(&new));
    }
    assert!(
        were_new[0] && !were_new[8],
        "the sweep missed the load: {were_new:?}"
    );
}

//! The arm jumper, the watchdog and the reset button, at the pins.

use rand::Rng;
use sar406_bsp::link::{self, Command, Withheld};
use sar406_bsp::timing::clocks_in;
use sar406_bsp::{HostError, Port, Slot, Step};

use crate::bench::{
    Bench, FGB_OPERATIONAL, FGB_SELF_TEST, FGB_TEST, MS, SGB_OPERATIONAL, last, seeded, step,
};
use crate::outputs::fgb_slot;
use crate::quick;

#[track_caller]
fn assert_withheld(bench: &mut Bench, slot: Slot, reason: Withheld) {
    let result = bench.send(slot);
    assert!(
        matches!(result, Err(HostError::Withheld(given)) if given == reason),
        "{result:?}"
    );
}

fn with_wrong_bit(hex: &str, number: usize) -> Slot {
    let slot = quick::slot(hex, 0.0);
    Slot {
        frame: slot.frame.with_flipped_bit(number).unwrap(),
        ..slot
    }
}

#[test]
fn operational_messages_and_wrong_parity_need_the_jumper() {
    let cases = [
        (quick::slot(SGB_OPERATIONAL, 0.0), Withheld::NotHarmless),
        (quick::slot(FGB_OPERATIONAL, 0.0), Withheld::NotHarmless),
        (with_wrong_bit(FGB_TEST, 140), Withheld::HostParity),
    ];
    let mut bench = Bench::quick();
    for (slot, reason) in cases {
        assert_withheld(&mut bench, slot, reason);
        assert_eq!(slot.needs_arming(), Some(reason));
    }
    bench.scope().assert_sent(&[]);
    bench.board().arm();
    for (slot, _) in cases {
        bench.send(slot).unwrap();
    }
    bench.scope().assert_sent(&cases.map(|(slot, _)| slot));
}

#[test]
fn a_self_test_with_wrong_parity_is_sent_as_given_unarmed() {
    let (mut bench, slot) = (Bench::quick(), with_wrong_bit(FGB_SELF_TEST, 90));
    bench.send(slot).unwrap();
    bench.scope().assert_sent(&[slot]);
    assert_eq!(slot.needs_arming(), None);
}

#[test]
fn a_bouncing_jumper_does_not_arm() {
    let mut bench = Bench::quick();
    for _ in 0..5 {
        bench.board().inputs.arm_n = false;
        bench.run(MS);
        assert!(!bench.status().armed);
        bench.board().inputs.arm_n = true;
        bench.run(1);
    }
}

#[test]
fn pulling_the_jumper_cuts_an_operational_burst_and_lets_only_harmless_ones_follow() {
    let (real, test) = (
        quick::slot(FGB_OPERATIONAL, 0.0),
        quick::slot(FGB_TEST, 0.0),
    );
    let mut bench = Bench::quick();
    bench.board().arm();
    bench.start(
        &[real, test],
        &[step(0, 0), step(0, 10), step(1, 3), last(step(0, 20))],
    );
    bench.until_transmitting(true);
    bench.run(4 * MS);
    bench.board().inputs.arm_n = true;
    bench.run(5);
    assert!(!bench.scope().latest.tx_enable);
    assert_eq!(bench.status().last_withheld, Some(Withheld::Disarmed));

    // Nor does the jumper's coming and going disturb a harmless burst.
    bench.until_transmitting(true);
    bench.board().arm();
    bench.board().inputs.arm_n = true;
    bench.run(30 * MS);
    let [cut, whole] = &bench.scope().transmissions[..] else {
        panic!("not two bursts")
    };
    cut.assert_is_part_of(&real);
    whole.assert_is(&test);
    let status = bench.status();
    assert_eq!(
        (status.bursts_withheld, status.last_withheld),
        (3, Some(Withheld::NotHarmless))
    );
}

#[test]
fn the_watchdog_cuts_a_long_burst_and_reset_does_not_shorten_the_lockout() {
    let mut bench = Bench::quick();
    bench.start(&[fgb_slot()], &[last(step(0, 0))]);
    bench.through_a_burst();
    let status = bench.status();
    assert!(status.locked_out && status.last_withheld == Some(Withheld::Watchdog));
    assert_eq!(bench.scope().latest.leds & 0x70, 0x60);
    bench.press_reset(1000);
    bench.run(2 * MS);
    bench.start(&[quick::built_in_slot()], &[]);
    bench.through_a_burst();

    let [cut, next] = &bench.scope().transmissions[..] else {
        panic!("not two bursts")
    };
    cut.assert_is_part_of(&fgb_slot());
    assert_eq!(
        cut.fell.unwrap() - cut.rose,
        clocks_in(quick::LIMITS.on_time)
    );
    assert!(next.rose - cut.fell.unwrap() >= clocks_in(quick::LIMITS.lockout));
    next.assert_is(&quick::built_in_slot());
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_real_watchdog_cuts_a_burst_that_never_ends_at_two_seconds() {
    let mut stuck = fgb_slot();
    stuck.settings.chip_step = 0;
    let mut bench = Bench::real();
    assert_withheld(&mut bench, stuck, Withheld::Watchdog);
    let cut = &bench.scope().transmissions[0];
    assert_eq!(cut.fell.unwrap() - cut.rose, 2000 * MS);
}

#[test]
fn reset_at_a_random_cycle_brings_silence_and_then_the_built_in_program() {
    let (mut bench, mut random) = (Bench::quick(), seeded(8));
    let slot = quick::slot(FGB_SELF_TEST, 700.0);
    bench.store(
        &[slot],
        &[Step {
            loop_point: true,
            ..last(step(0, 2))
        }],
    );
    let mut cut_short = 0;
    for round in 0..24 {
        bench.command(Command::Start(0));
        // Half of them in the wait, the load and the lead, which are brief.
        bench.run(random.random_range(0..[4 * MS, 15 * MS][round % 2]));
        bench.press_reset(random.random_range(1..6));
        bench.run(6);
        assert!(!bench.scope().latest.tx_enable);
        let before = bench.scope().transmissions.len();
        bench.run(5 * MS);
        assert!(before <= 1 && bench.scope().transmissions.len() == before);
        if let Some(sent) = bench.scope().transmissions.pop() {
            sent.compare(&slot).unwrap();
            cut_short += u32::from(!sent.is_whole(&slot));
        }
    }
    assert!(cut_short >= 8, "{cut_short}");
    bench.trigger();
    bench.through_a_burst();
    bench.scope().assert_sent(&[quick::built_in_slot()]);
}

#[test]
fn reset_during_a_write_leaves_the_old_message_or_the_new() {
    let (old, new) = (
        quick::slot(FGB_SELF_TEST, 2000.0),
        quick::slot(FGB_TEST, -500.0),
    );
    let write = link::frame(&Command::WriteSlot(0, new).request(0).unwrap());
    let mut bench = Bench::quick();
    // The write is obeyed about 20 clocks before its frame ends, and copied in the 41 after that.
    for (delay, expected) in [(None, old), (Some(0), new), (Some(10), new)] {
        bench.store(&[old], &[last(step(0, 0))]);
        let (head, closing_mark) = write.split_at(write.len() - 1);
        bench.board().send(head).unwrap();
        bench.board().inputs.reset_n = delay.is_some();
        bench.board().send(closing_mark).unwrap();
        bench.run(delay.unwrap_or(0));
        bench.press_reset(1);
        bench.run(2 * MS);
        bench.command(Command::Start(0));
        bench.through_a_burst();
        bench
            .scope()
            .transmissions
            .pop()
            .unwrap()
            .assert_is(&expected);
    }
}

#[test]
fn nothing_starts_in_reset() {
    let mut bench = Bench::quick();
    bench.store(&[quick::built_in_slot()], &[last(step(0, 0))]);
    bench.board().inputs.reset_n = false;
    bench.run(5);
    bench.trigger();
    assert!(matches!(
        bench.host.command(Command::Start(0)),
        Err(HostError::Silent)
    ));
    bench.board().inputs.reset_n = true;
    bench.run(5 * MS);
    bench.scope().assert_sent(&[]);
}

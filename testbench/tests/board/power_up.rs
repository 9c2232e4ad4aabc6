//! The check at power-up, and the host's own.

use rand::Rng;
use sar406_link::{Command, Host, HostError, PowerUpCheck, Withheld, check_bursts};
use sar406_testbench::board::Rtl;

use crate::bench::{Bench, Board, MS, flip, last, seeded, step};
use crate::scope::Scope;
use crate::{faulty, quick};

const CHECK_LED: u8 = 1 << 7;
const WARNING_LED: u8 = 1 << 5;

fn with_flipped_bit(memory: usize, entry: u16, bit: u32) -> Bench {
    let mut fpga = Rtl::new(faulty::MODULE);
    flip(&mut fpga, memory, entry, bit);
    Bench::around(fpga)
}

fn outcome(bench: &mut Bench) -> PowerUpCheck {
    bench.host.health().unwrap().unwrap().power_up_check
}

#[test]
fn a_sound_board_passes_within_100_ms_and_holds_a_burst_back_until_then() {
    let board = Board::switch_on(Rtl::new(faulty::MODULE), Scope::default());
    let mut bench = Bench {
        host: Host::connect(board).unwrap(),
    };
    // As a host that knows of no check would.
    bench.start(&[quick::built_in_slot()], &[last(step(0, 0))]);
    assert!(!bench.status().rested);
    while bench.scope().latest.leds & CHECK_LED != 0 {
        bench.run(1000);
    }
    let over = bench.board().clocks();
    println!("the check takes {:.1} ms", over as f64 / MS as f64);
    assert!((50 * MS..100 * MS).contains(&over), "{over}");
    bench.scope().assert_sent(&[]);
    assert_eq!(outcome(&mut bench), PowerUpCheck::Passed);
    bench.through_a_burst();
    bench.scope().assert_sent(&[quick::built_in_slot()]);
}

/// The bits that are stored in each memory.
const WIDTHS: [u32; 6] = [15, 16, 14, 15, 8, 8];

fn assert_flips_fail(seed: u64, rounds: u32) {
    let mut random = seeded(seed);
    for (memory, (name, entries)) in faulty::MEMORIES.into_iter().enumerate() {
        for round in 0..rounds {
            let mut entry = random.random_range(entries.clone());
            // The lowest bit is the hardest to see.
            let bit = if round == 0 {
                0
            } else {
                random.random_range(0..WIDTHS[memory])
            };
            if name.ends_with("bursts") {
                // Not all of a slot is used; all of the signature after it is.
                entry |= 56;
            }
            let check = outcome(&mut with_flipped_bit(memory, entry, bit));
            assert_eq!(
                check,
                PowerUpCheck::Failed,
                "{name}, entry {entry}, bit {bit}"
            );
        }
    }
}

#[test]
fn one_flipped_bit_in_any_memory_fails_the_check() {
    assert_flips_fail(10, 1);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn so_do_many_more() {
    assert_flips_fail(11, 10);
}

#[test]
fn after_a_failure_nothing_is_transmitted_by_any_means_and_the_leds_say_so() {
    let (mut bench, slot) = (with_flipped_bit(0, 1234, 0), quick::built_in_slot());
    assert!(matches!(bench.send(slot), Err(HostError::CheckFailed)));
    bench.board().arm();
    bench.start(&[slot], &[last(step(0, 0))]);
    bench.run(4 * MS);
    // Mending the table and pressing reset make no difference.
    flip(bench.board().fpga(), 0, 1234, 0);
    bench.press_reset(100);
    bench.run(2 * MS);
    bench.trigger();
    bench.run(4 * MS);
    bench.scope().assert_sent(&[]);
    // A host that reads only the status is given a reason that it knows.
    let status = bench.status();
    assert_eq!(
        (status.bursts_withheld, status.last_withheld),
        (2, Some(Withheld::Stopped))
    );
    assert_eq!(
        bench.host.health().unwrap().unwrap().last_withheld,
        Some(Withheld::CheckFailed)
    );

    let mut seen = [0; 2];
    for _ in 0..2 {
        let leds = bench.scope().latest.leds;
        assert_ne!(leds & WARNING_LED, 0);
        seen[usize::from(leds & CHECK_LED != 0)] += 1;
        bench.run(64 * MS);
    }
    assert_eq!(seen, [1, 1]);
}

#[test]
fn the_hosts_check_is_silent_and_names_the_bursts_that_a_later_fault_spoils() {
    let mut bench = Bench::around(Rtl::new(faulty::MODULE));
    flip(bench.board().fpga(), 1, 700, 0);
    bench.scope().trace = Some(Vec::new());
    let passed: Vec<_> = check_bursts()
        .iter()
        .map(|burst| bench.host.check(burst).unwrap().passed())
        .collect();
    assert_eq!(passed, [true, false, true, true]);

    let trace = bench.scope().trace.take().unwrap();
    assert!(
        trace
            .iter()
            .all(|pins| !pins.tx_enable && pins.dac == [0x2000; 2])
    );
    assert!(
        trace
            .windows(2)
            .all(|two| two[0].sigma_delta == two[1].sigma_delta.map(|level| !level))
    );
    assert_eq!(bench.command(Command::Status).bursts_sent, 0);
    // The next burst is not dry.
    bench.send(quick::built_in_slot()).unwrap();
    bench.scope().assert_sent(&[quick::built_in_slot()]);
}

//! The bitstreams as shipped: their size, their timing, and what they do.

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use sar406_bsp::flow::Bitstream;
use sar406_bsp::link::Command;
use sar406_bsp::{Board, Ending, Program, Slot, gateware};
use sar406_testbench::board::{Fpga, Outputs};

use crate::bench::{Bench, MS, last, step};
use crate::chip::{Chip, run_tool};
use crate::outputs::{fgb_slot, rrc_slot};
use crate::sequencer::TRIGGER_LATENCY_CLOCKS;

fn shipped(board: Board) -> &'static Bitstream {
    static BUILT: LazyLock<Vec<Bitstream>> =
        LazyLock::new(|| Bitstream::build_each(&Board::ALL, &Program::default()).unwrap());
    &BUILT[Board::ALL.iter().position(|each| *each == board).unwrap()]
}

fn bench(board: Board) -> Bench<Chip> {
    Bench::around(Chip::configured_by(&shipped(board).bytes, board))
}

#[test]
fn the_constraint_files_are_current() {
    for board in Board::ALL {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../constraints/{board}.pcf"));
        let constraints = board.constraints();
        if env::var_os("UPDATE_CONSTRAINTS").is_some() {
            fs::write(&path, &constraints).unwrap();
        }
        let on_file = fs::read_to_string(&path).unwrap();
        assert!(
            on_file == constraints,
            "{board}.pcf is stale: test with UPDATE_CONSTRAINTS=1"
        );

        let pins = constraints
            .lines()
            .filter(|line| line.starts_with("set_io"));
        let balls: HashSet<_> = pins.filter_map(|line| line.rsplit(' ').next()).collect();
        assert_eq!(balls.len(), 52, "a ball is missing or used twice");
    }
}

#[test]
fn the_top_level_passes_verilators_lint() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("top.v"),
        gateware::top(&Program::default()),
    )
    .unwrap();
    // rust-hdl writes every literal in 32 bits, all modules in one file, and a wire for every port.
    let arguments = "--lint-only -Wall -Wno-WIDTH -Wno-DECLFILENAME -Wno-UNUSED top.v";
    run_tool(
        folder.path(),
        "verilator",
        &arguments.split(' ').collect::<Vec<_>>(),
    );
}

#[test]
fn both_boards_fit_in_3000_cells_with_a_fifth_of_their_timing_to_spare() {
    for board in Board::ALL {
        let Bitstream {
            size,
            clock_mhz,
            fmax_mhz,
            ..
        } = shipped(board);
        println!("{board}: {size:?}, {fmax_mhz:.1} MHz");
        assert!(
            (1000..=3000).contains(&size.logic_cells),
            "{board}: {size:?}"
        );
        assert!(
            *clock_mhz == 50.0 && *fmax_mhz >= 60.0,
            "{board}: {fmax_mhz} MHz"
        );
    }
}

/// A triggered burst, cut off by the host, and every output on the way.
fn begin_the_built_in_burst<F: Fpga>(mut bench: Bench<F>) -> Vec<Outputs> {
    bench.scope().trace = Some(Vec::new());
    let edge = bench.trigger();
    bench.run(12 * MS);
    assert!(!bench.command(Command::Stop).running);
    let [sent] = &bench.scope().transmissions[..] else {
        panic!("not one burst")
    };
    assert!(sent.compare(&Program::default_slot()).unwrap() >= 19_000);
    assert_eq!(sent.began - edge, TRIGGER_LATENCY_CLOCKS);
    bench.scope().trace.take().unwrap()
}

#[test]
fn the_bitstream_begins_an_sgb_burst_as_the_model_does_and_every_pin_as_the_verilog_does() {
    assert!(begin_the_built_in_burst(bench(Board::Cu)) == begin_the_built_in_burst(Bench::real()));
}

fn assert_sends_whole(board: Board, slot: Slot) {
    let mut bench = bench(board);
    assert_eq!(bench.send(slot).unwrap(), Ending::Complete);
    bench.scope().assert_sent(&[slot]);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_cu_bitstream_sends_a_whole_sgb_burst() {
    assert_sends_whole(Board::Cu, rrc_slot());
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_cu_v2_bitstream_sends_a_whole_fgb_burst() {
    assert_sends_whole(Board::CuV2, fgb_slot());
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn a_standalone_bitstream_sends_by_itself() {
    let program = Program::new(&[fgb_slot(), rrc_slot()], &[last(step(1, 5))]).unwrap();
    let bitstream = Bitstream::build(Board::Cu, &program).unwrap();
    let mut bench = Bench::around(Chip::configured_by(&bitstream.bytes, Board::Cu));
    bench.run(15 * MS);
    let sent = &bench.scope().transmissions[0];
    sent.assert_is_part_of(&rrc_slot());
    // Reset ends 1.3 ms after power-up; then five ticks of waiting, and one of loading.
    assert_eq!(sent.rose / MS, 7);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_same_source_and_tools_give_the_same_bitstream() {
    for board in Board::ALL {
        let again = Bitstream::build(board, &Program::default()).unwrap();
        assert!(again == *shipped(board), "{board}");
    }
}

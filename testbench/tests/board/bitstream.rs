//! The bitstreams as shipped: their size, their timing, and what they do.

mod toolchains;
mod twins;
mod wiring;

use std::sync::LazyLock;

use sar406_bsp::flow::{Bitstream, Toolchain};
use sar406_bsp::{Board, Ending, Platform, Program, Slot};
use sar406_link::FrontEnd;

use crate::bench::{Bench, MS, last, step};
use crate::chip::Chip;
use crate::chip::gates::YOWASP;
use crate::outputs::{fgb_slot, rrc_slot};
use twins::{Extent, assert_equals_the_model, build};

fn shipped(board: Board) -> &'static Bitstream {
    static BUILT: LazyLock<Vec<Bitstream>> =
        LazyLock::new(|| Bitstream::build_each(&Board::ALL, &Program::default()).unwrap());
    &BUILT[Board::ALL.iter().position(|each| *each == board).unwrap()]
}

fn chip(bitstream: &Bitstream, board: Board) -> Chip {
    Chip::configured_by(&bitstream.bytes, board.platform(), FrontEnd::Dac)
}

#[test]
fn both_cus_fit_in_4000_cells_with_a_fifth_of_their_timing_to_spare() {
    for board in Board::ALL {
        let Bitstream {
            size,
            clock_mhz,
            fmax_mhz,
            ..
        } = shipped(board);
        println!("{board}: {size:?}, {fmax_mhz:.1} MHz");
        assert!(
            (1000..=4000).contains(&size.logic_cells),
            "{board}: {size:?}"
        );
        assert!(
            *clock_mhz == 50.0 && *fmax_mhz >= 60.0,
            "{board}: {fmax_mhz} MHz"
        );
    }
}

#[test]
fn the_cu_passes_its_check_and_begins_a_burst_as_the_model_and_the_verilog_do() {
    let bitstream = shipped(Board::Cu);
    assert_equals_the_model(bitstream, Platform::CU, FrontEnd::Dac, Extent::Start);
}

fn assert_sends_whole(board: Board, slot: Slot) {
    let mut bench = Bench::around(chip(shipped(board), board));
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
    let mut bench = Bench::around(chip(&bitstream, Board::Cu));
    bench.run(15 * MS);
    bench.scope().transmissions[0].assert_is_part_of(&rrc_slot());
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_same_source_and_tools_give_the_same_bitstream() {
    let again = Bitstream::build(Board::CuV2, &Program::default()).unwrap();
    assert!(again == *shipped(Board::CuV2));
}

/// With the tools on the PATH, and the newer ones where those will not do.
fn assert_works(platform: &'static Platform, front_end: FrontEnd, extent: Extent) {
    let path = std::env::var_os("PATH").unwrap();
    let toolchain = Toolchain::in_folders(std::env::split_paths(&path).chain([YOWASP.clone()]));
    let bitstream = build(platform, front_end, &toolchain).unwrap();
    assert_equals_the_model(&bitstream, platform, front_end, extent);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_cu_works_with_an_sx1255() {
    assert_works(Platform::CU, FrontEnd::Sx1255, Extent::Start);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_cu_v2_works_with_an_sx1255() {
    assert_works(Platform::CU_V2, FrontEnd::Sx1255, Extent::Start);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_icebreaker_works_with_its_one_bit_pins() {
    assert_works(Platform::ICEBREAKER, FrontEnd::Dac, Extent::Whole);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_icebreaker_works_with_an_sx1255() {
    assert_works(Platform::ICEBREAKER, FrontEnd::Sx1255, Extent::Whole);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_tang_nano_works_with_its_one_bit_pins() {
    assert_works(Platform::TANG_NANO_9K, FrontEnd::Dac, Extent::Whole);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_tang_nano_works_with_an_sx1255() {
    assert_works(Platform::TANG_NANO_9K, FrontEnd::Sx1255, Extent::Whole);
}

//! Helpers that look at frames bit by bit, knowing nothing of the crate's field tables.

use proptest::test_runner::{Config, RngSeed};
use sar406_beacon::{Beacon, Frame, Generation, Message};

/// The identity of an SGB beacon file; keys are parted by `;` here.
pub const SGB: &str = "generation = 'sgb'; tac = 9999; serial = 999; country = 201";
pub const FGB: &str = "generation = 'fgb'; country = 257";

/// Seeded, and leaving no files behind.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(406),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn frame(hex: &str) -> Frame {
    hex.parse().unwrap()
}

pub fn decode(hex: &str) -> Message {
    frame(hex).decode().unwrap()
}

fn file(keys: &str) -> Vec<u8> {
    keys.replace("; ", "\n").into_bytes()
}

pub fn beacon(keys: &str) -> Beacon {
    Beacon::from_file(&file(keys)).unwrap_or_else(|error| panic!("{keys}: {error}"))
}

pub fn sgb(keys: &str) -> Beacon {
    beacon(&format!("{SGB}; {keys}"))
}

pub fn fgb(keys: &str) -> Beacon {
    beacon(&format!("{FGB}; {keys}"))
}

pub fn refusal(keys: &str) -> String {
    Beacon::from_file(&file(keys)).expect_err(keys).to_string()
}

pub fn number(frame: &Frame, first: usize, last: usize) -> u64 {
    (first..=last).fold(0, |sum, bit| 2 * sum + u64::from(frame.bit(bit)))
}

fn pattern(text: &str) -> impl Iterator<Item = bool> {
    text.chars().filter(|&c| c != ' ').map(|c| c == '1')
}

/// Requires a pattern of ones and zeros, in which spaces mean nothing, from bit `first` on.
#[track_caller]
pub fn assert_bits(frame: &Frame, first: usize, expected: &str) {
    let expected = expected.replace(' ', "");
    let found: String = (first..first + expected.len())
        .map(|bit| if frame.bit(bit) { '1' } else { '0' })
        .collect();
    assert_eq!(found, expected, "from bit {first} of {frame}");
}

pub fn flipped(frame: Frame, bits: &[usize]) -> Frame {
    bits.iter()
        .fold(frame, |frame, &bit| frame.with_flipped_bit(bit).unwrap())
}

/// The frame with a pattern laid over it from bit `first`, and its parity made good.
pub fn patched(frame: Frame, first: usize, bits: &str) -> Frame {
    let changes: Vec<usize> = (first..)
        .zip(pattern(bits))
        .filter(|&(bit, set)| frame.bit(bit) != set)
        .map(|(bit, _)| bit)
        .collect();
    flipped(frame, &changes).with_valid_parity()
}

pub fn from_bits(bits: &[bool]) -> Frame {
    let generation = if bits.len() == 250 {
        Generation::Sgb
    } else {
        Generation::Fgb
    };
    Frame::from_bits(generation, bits, false).unwrap()
}

/// What the decoder's table says of the field that begins at a bit.
pub fn meaning(frame: &Frame, first: usize) -> String {
    let rows = frame.decode().unwrap().fields();
    rows.into_iter()
        .find(|row| row.bits.first == first)
        .map_or("no such row".to_owned(), |row| row.meaning)
}

/// Requires that the rows cover every bit once, that nothing is amiss, and that the written file
/// gives the frame back.
#[track_caller]
pub fn assert_canonical(frame: &Frame) {
    let message = frame.decode().unwrap();
    let covered: Vec<usize> = message
        .fields()
        .iter()
        .flat_map(|row| row.bits.first..=row.bits.last)
        .collect();
    assert_eq!(
        covered,
        (1..=frame.bit_count()).collect::<Vec<_>>(),
        "{frame}"
    );
    assert_eq!(message.notes(), [""; 0], "{frame}");
    let description = message.to_toml();
    assert_eq!(
        description.reads_back_as,
        Ok(*frame),
        "{}",
        description.toml
    );
    assert_eq!(
        Beacon::from_file(description.toml.as_bytes())
            .unwrap()
            .frame(),
        *frame
    );
    assert_eq!(Beacon::from(*frame).frame(), *frame);
}

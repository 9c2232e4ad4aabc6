//! The three BCH codes.

use proptest::prelude::*;
use proptest::sample::subsequence;
use sar406_beacon::{Frame, Parity, bch};

use crate::support::*;
use crate::vectors::*;

/// Long division on a list of bits.
fn is_multiple(frame: &Frame, first: usize, last: usize, generator: u64) -> bool {
    let next = |remainder: u64, bit| {
        let shifted = 2 * remainder + u64::from(frame.bit(bit));
        shifted.min(shifted ^ generator)
    };
    (first..=last).fold(0, next) == 0
}

fn errors(
    first: usize,
    last: usize,
    counts: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Vec<usize>> {
    subsequence((first..=last).collect::<Vec<_>>(), counts)
}

fn parity_for(errors: &[usize]) -> Parity {
    if errors.is_empty() {
        Parity::Valid
    } else {
        Parity::Corrected(errors.len())
    }
}

/// Long, and not orbitography.
fn long_frame(bits: &[bool]) -> Frame {
    patched(patched(from_bits(bits), 25, "1"), 38, "1")
}

#[test]
fn the_second_code_matches_its_worked_example() {
    // T.001 annex B2.
    let example = patched(frame(ELT_DT), 107, "10 0101 0111 0000 0000 0001 0111");
    assert_bits(&example, 133, "0001 0101 0001");
}

#[test]
fn every_error_of_one_or_two_bits_in_the_second_field_is_corrected() {
    for a in 107..=144 {
        for b in a..=144 {
            let bits = if a == b { vec![a] } else { vec![a, b] };
            let damaged = flipped(frame(ELT_DT), &bits);
            assert!(!damaged.has_valid_parity());
            assert_eq!(damaged.correct().frame(), frame(ELT_DT), "{bits:?}");
        }
    }
}

#[test]
fn every_single_error_is_found_where_it_is() {
    for (hex, first, last) in [
        (APPENDIX_B, 1, 250),
        (ANNEX_B, 25, 106),
        (ORBITOGRAPHY, 25, 106),
    ] {
        for bit in first..=last {
            assert_eq!(
                flipped(frame(hex), &[bit]).correct().corrected_bits(),
                [bit]
            );
        }
    }
}

#[test]
fn unprotected_bits_are_left_alone() {
    for (hex, bit) in [
        (ANNEX_B, 24),
        (ANNEX_B, 107),
        (ORBITOGRAPHY, 120),
        (ORBITOGRAPHY, 144),
    ] {
        let changed = flipped(frame(hex), &[bit]);
        assert!(changed.has_valid_parity());
        assert_eq!(changed.with_valid_parity(), changed);
        assert_eq!(
            (changed.correct().frame(), changed.correct().second()),
            (changed, None)
        );
    }
}

#[test]
fn the_published_constants_describe_the_codes() {
    let describe =
        |code: &bch::Code| format!("{} {} {}", code.data, code.parity, code.parity.width());
    assert_eq!(
        [&bch::SGB, &bch::FGB_FIRST, &bch::FGB_SECOND].map(describe),
        ["1-202 203-250 48", "25-85 86-106 21", "107-132 133-144 12"]
    );
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn six_errors_are_corrected_in_sgb(bits in any::<[bool; 250]>(), errors in errors(1, 250, 0..=6)) {
        let sent = from_bits(&bits).with_valid_parity();
        prop_assert!(is_multiple(&sent, 1, 250, 0x1_C7EB_85DF_3C97));
        let correction = flipped(sent, &errors).correct();
        prop_assert_eq!(correction.frame(), sent);
        prop_assert_eq!(correction.first(), parity_for(&errors));
        prop_assert_eq!(correction.corrected_bits(), errors);
        prop_assert!(correction.is_complete());
    }

    #[test]
    fn three_and_two_errors_are_corrected_in_fgb(
        bits in any::<[bool; 144]>(),
        first in errors(25, 106, 0..=3),
        second in errors(107, 144, 0..=2),
    ) {
        let sent = long_frame(&bits);
        prop_assert!(is_multiple(&sent, 25, 106, 0x26_D9E3) && is_multiple(&sent, 107, 144, 0x1539));
        let correction = flipped(flipped(sent, &first), &second).correct();
        prop_assert_eq!(correction.frame(), sent);
        prop_assert_eq!(correction.first(), parity_for(&first));
        prop_assert_eq!(correction.second(), Some(parity_for(&second)));
    }

    #[test]
    fn whatever_is_called_corrected_is_a_codeword_within_reach(
        sgb in errors(1, 250, 7..=12),
        first in errors(25, 106, 4..=8),
        second in errors(107, 144, 3..=6),
    ) {
        for (hex, errors, reach) in [(APPENDIX_B, sgb, 6), (ANNEX_B, first, 3), (ELT_DT, second, 2)] {
            let received = flipped(frame(hex), &errors);
            let correction = received.correct();
            prop_assert!(correction.corrected_bits().len() <= reach);
            prop_assert_eq!(correction.frame(), flipped(received, correction.corrected_bits()));
            prop_assert_eq!(correction.is_complete(), correction.frame().has_valid_parity());
            prop_assert!(correction.is_complete() || correction.frame() == received);
        }
    }
}

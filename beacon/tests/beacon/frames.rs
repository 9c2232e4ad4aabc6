//! Hex, BCH and the harmless check.

use sar406_beacon::{Frame, Hazard, HexError};

use crate::vectors::*;

fn frame(hex: &str) -> Frame {
    hex.parse().unwrap()
}

fn flipped(frame: Frame, bits: &[usize]) -> Frame {
    bits.iter()
        .fold(frame, |frame, &bit| frame.with_flipped_bit(bit).unwrap())
}

#[test]
fn published_frames_have_valid_parity_and_print_as_read() {
    for hex in [
        APPENDIX_B,
        CNES,
        ELT_DT,
        ELT_DT_CANCELLATION,
        RLS_SELF_TEST,
        ORBITOGRAPHY,
    ] {
        assert!(frame(hex).has_valid_parity(), "{hex}");
        assert_eq!(frame(hex).to_string(), hex);
    }
    assert_eq!(frame(&APPENDIX_B[..51]), frame(APPENDIX_B));
    assert_eq!(frame(ANNEX_B).to_string(), format!("FFFE2F{ANNEX_B}"));
}

#[test]
fn errors_within_each_codes_power_are_corrected() {
    for (hex, bits) in [
        (APPENDIX_B, &[1, 43, 64, 65, 202, 250][..]),
        (ELT_DT, &[25, 85, 106, 107, 144]),
    ] {
        let correction = flipped(frame(hex), bits).correct();
        assert_eq!(correction.frame(), frame(hex));
        assert_eq!(correction.corrected_bits(), bits);
    }
}

#[test]
fn a_test_flag_that_correction_would_clear_is_not_harmless() {
    assert_eq!(frame(APPENDIX_B).hazard(), Some(Hazard::OperationalSgb));
    let forged = flipped(frame(APPENDIX_B), &[43]);
    assert_eq!(forged.hazard(), Some(Hazard::OperationalOnceCorrected));
    assert!(forged.with_valid_parity().is_harmless());
}

#[test]
fn padding_on_the_right_is_diagnosed() {
    let bits: Vec<bool> = frame(APPENDIX_B).bits().chain([false; 2]).collect();
    let digit = |bits: &[bool]| bits.iter().fold(0, |sum, &bit| 2 * sum + u8::from(bit));
    let hex: String = bits
        .chunks(4)
        .map(|bits| format!("{:X}", digit(bits)))
        .collect();
    assert_eq!(
        hex.parse::<Frame>(),
        Err(HexError::PaddedOnTheRight(frame(APPENDIX_B)))
    );
}

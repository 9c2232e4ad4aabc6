//! Frames, hex and the harmless check.

use proptest::prelude::*;
use sar406_beacon::{Frame, FrameError, Generation, Hazard, HexError, HexId, Parity};

use crate::support::*;
use crate::vectors::*;

fn hex_of(bits: impl Iterator<Item = bool>) -> String {
    let digit = |bits: &[bool]| bits.iter().fold(0, |sum, &bit| 2 * sum + u8::from(bit));
    bits.collect::<Vec<_>>()
        .chunks(4)
        .map(|bits| format!("{:X}", digit(bits)))
        .collect()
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
        assert_eq!(format!("{:?}", frame(hex)), format!("Frame({hex})"));
    }
}

#[test]
fn each_digit_count_gives_its_kind() {
    let short = format!("FFFE2F{ANNEX_B}");
    for (hex, printed, generation, bits) in [
        (&APPENDIX_B[..51], APPENDIX_B, "SGB", 250),
        (&ELT_DT[6..], ELT_DT, "FGB", 144),
        (ANNEX_B, &short, "FGB", 112),
        (&short, &short, "FGB", 112),
    ] {
        assert_eq!(frame(hex).to_string(), printed);
        assert_eq!(frame(hex).generation().to_string(), generation);
        assert_eq!(frame(hex).bit_count(), bits);
    }
}

#[test]
fn the_two_leading_bits_are_not_part_of_the_message() {
    // T.018 appendix B prints bits 1-202 as 0000 0000 1110 0110 ... 1001 0110 00.
    assert_bits(&frame(APPENDIX_B), 1, "0000 0000 1110 0110");
    assert_bits(&frame(APPENDIX_B), 193, "1001 0110 00");
    assert_eq!(number(&frame(APPENDIX_B), 203, 250), 0x492A_4FC5_7A49);
}

#[test]
fn decoration_is_ignored() {
    for text in [
        "0xfffe2f8e390000000ae018a81700eda84498",
        "\u{FEFF} FFFE2F-8E39\u{2013}0000\t000A\u{A0}E018\r\nA817\u{200B}00ED\u{2212}A8\u{AD}44\u{2060}98\n",
        "0XFF 0xFE 0x2F 0x8E390000000AE018A81700EDA84498",
    ] {
        assert_eq!(frame(text), frame(ELT_DT), "{text}");
    }
}

#[test]
fn bad_hex_is_named() {
    let character = |character, position| HexError::Character {
        character,
        position,
    };
    for (text, error) in [
        ("FFFE2O", character('O', 6)),
        ("FF0x12", character('x', 4)),
        ("0x0x12", character('x', 4)),
        ("1x12", character('x', 2)),
        ("", HexError::DigitCount(0)),
        (&ELT_DT[1..], HexError::DigitCount(35)),
        (&"F".repeat(100), HexError::DigitCount(100)),
        ("ADCD00800440401", HexError::HexId(15)),
        ("9934039823D000000000000", HexError::HexId(23)),
        (&format!("4{}", &APPENDIX_B[1..]), HexError::LeadingBits(4)),
        (
            &format!("8{}", &APPENDIX_B[1..51]),
            HexError::LeadingBits(8),
        ),
    ] {
        assert_eq!(text.parse::<Frame>(), Err(error), "{text}");
    }
}

#[test]
fn padding_on_the_right_is_diagnosed() {
    // Read the usual way, the first of these has valid parity, being a codeword times x^2.
    let cancellation = sgb("type = 'plb'").cancellation_frame().unwrap();
    let with_tac = |bits| patched(frame(APPENDIX_B), 1, bits);
    for right in [
        frame(APPENDIX_B),
        frame(CNES),
        cancellation,
        with_tac("01"),
        with_tac("10"),
    ] {
        for length in [250, 202] {
            let hex = hex_of(right.bits().take(length).chain([false; 2]));
            assert_eq!(hex.parse::<Frame>(), Err(HexError::PaddedOnTheRight(right)));
        }
        let damaged = flipped(right, &[150, 151]);
        let hex = hex_of(damaged.bits().chain([false; 2]));
        assert_eq!(
            hex.parse::<Frame>(),
            Err(HexError::PaddedOnTheRight(damaged))
        );
    }
}

#[test]
fn a_message_that_merely_resembles_a_padded_one_is_read() {
    // A system beacon has ones before its spare bits, so it looks aligned either way if field 12
    // follows; two errors can make it look right only when shifted.
    let system = patched(frame(CNES), 201, "00");
    let hex = hex_of([false; 2].into_iter().chain(system.bits().take(202)));
    assert_eq!(frame(&hex), system);
    for serial in 0..64 {
        let sound = patched(frame(CNES), 25, &format!("{serial:06b}"));
        let damaged = flipped(sound, &[153, 154]);
        assert_eq!(frame(&damaged.to_string()), damaged);
    }
}

#[test]
fn a_short_message_loses_the_padding_of_a_log() {
    for padding in ["00000000", "FFFFFFFF"] {
        assert_eq!(frame(&format!("{ANNEX_B}{padding}")), frame(ANNEX_B));
        assert_eq!(frame(&format!("FFFE2F{ANNEX_B}{padding}")), frame(ANNEX_B));
        // The format flag is believed only after correction.
        assert_eq!(
            frame(&format!("D{}{padding}", &ANNEX_B[1..])).bit_count(),
            112
        );
        assert_eq!(
            frame(&format!("{}{padding}", &ELT_DT[..28])).bit_count(),
            144
        );
    }
    assert_eq!(frame(&format!("{ANNEX_B}00000001")).bit_count(), 144);
}

#[test]
fn a_self_test_differs_only_in_its_mark() {
    assert_eq!(
        frame(APPENDIX_B).as_self_test(),
        frame(&format!("8{}", &APPENDIX_B[1..]))
    );
    assert_eq!(
        frame(APPENDIX_B).as_self_test().to_string(),
        format!("8{}", &APPENDIX_B[1..])
    );
    assert_eq!(
        frame(ELT_DT).as_self_test().to_string(),
        format!("FFFED0{}", &ELT_DT[6..])
    );
    assert!(frame(RLS_SELF_TEST).is_self_test());
    assert!(!frame(ELT_DT).is_self_test() && !frame(APPENDIX_B).is_self_test());
}

#[test]
fn frames_are_made_of_bits_and_refuse_others() {
    for hex in [APPENDIX_B, ELT_DT, ANNEX_B] {
        let (whole, count) = (frame(hex), frame(hex).bit_count());
        let bits: Vec<bool> = whole.bits().collect();
        let generation = whole.generation();
        let expected = if generation == Generation::Sgb {
            whole.as_self_test()
        } else {
            whole
        };
        assert_eq!(Frame::from_bits(generation, &bits, true), Ok(expected));
        let error = FrameError::BitCount {
            generation,
            count: count - 1,
        };
        assert_eq!(Frame::from_bits(generation, &bits[1..], false), Err(error));
        for number in [0, count + 1] {
            assert_eq!(
                whole.with_flipped_bit(number),
                Err(FrameError::NoSuchBit { number, count })
            );
        }
    }
}

#[test]
#[should_panic(expected = "there is no bit 113")]
fn reading_past_the_end_panics() {
    frame(ANNEX_B).bit(113);
}

#[test]
fn only_the_test_protocols_are_harmless() {
    for code in 0..256 {
        for identity in [
            "0".repeat(24),
            "1".repeat(24),
            format!("{:024b}", 1),
            format!("{:024b}", 1 << 23),
        ] {
            let [format, flag, protocol, kind] =
                [code >> 7, code >> 6 & 1, code >> 2 & 15, code & 3];
            let message = patched(
                frame(ELT_DT),
                37,
                &format!("{protocol:04b}{kind:02b}{identity}"),
            );
            let message = patched(message, 25, &format!("{format}{flag}"));
            let is_uniform = !(identity.contains('0') && identity.contains('1'));
            let expected = protocol >= 0b1110
                || (flag, protocol, kind) == (0, 0b1101, 3)
                || ((flag, protocol) == (0, 0b1001) && is_uniform);
            assert_eq!(message.is_harmless(), expected, "{message}");
            assert_eq!(
                message.hazard(),
                (!expected).then_some(Hazard::OperationalFgb)
            );
            assert!(message.as_self_test().is_harmless());
        }
    }
}

#[test]
fn a_damaged_self_test_sync_is_not_a_self_test() {
    let self_test = frame(ANNEX_B).as_self_test();
    for bit in 1..=24 {
        assert_eq!(
            flipped(self_test, &[bit]).hazard(),
            Some(Hazard::OperationalFgb),
            "{bit}"
        );
    }
}

#[test]
fn test_coding_must_hold_before_and_after_correction() {
    assert_eq!(frame(APPENDIX_B).hazard(), Some(Hazard::OperationalSgb));
    // The protocol of annex B's example is 011, one bit from the test protocol.
    for forged in [
        flipped(frame(APPENDIX_B), &[43]),
        flipped(frame(ANNEX_B), &[37]),
    ] {
        assert_eq!(forged.hazard(), Some(Hazard::OperationalOnceCorrected));
        assert!(forged.with_valid_parity().is_harmless());
    }
    assert_eq!(
        flipped(frame(CNES), &[43]).hazard(),
        Some(Hazard::OperationalSgb)
    );
    assert!(flipped(frame(CNES), &[1, 2, 3]).is_harmless());
    assert!(flipped(frame(CNES), &[1, 2, 3, 4, 5, 6, 7, 8]).is_harmless());
}

#[test]
fn a_careless_receivers_correction_counts_too() {
    // Adding x^250 modulo the generator looks like an error in a bit that is never sent.
    let generator = 0x1_C7EB_85DF_3C97_u64;
    let residue = (0..250).fold(1_u64, |power, _| (power << 1).min(power << 1 ^ generator));
    let bits: Vec<usize> = (0..48)
        .filter(|degree| residue >> degree & 1 == 1)
        .map(|degree| 250 - degree)
        .collect();
    let forged = flipped(flipped(frame(APPENDIX_B), &[43]), &bits);
    assert_eq!(forged.correct().first(), Parity::Uncorrectable);
    assert_eq!(forged.hazard(), Some(Hazard::OperationalOnceCorrected));
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn no_text_makes_the_hex_readers_panic(text in "\\PC{0,80}|[0-9A-Fx -]{0,80}|[0-9A-F]{63}|[0-9A-F]{15}") {
        if let Ok(frame) = text.parse::<Frame>() {
            prop_assert_eq!(frame.to_string().parse(), Ok(frame));
        }
        if let Ok(id) = text.parse::<HexId>() {
            prop_assert!(!id.fields().is_empty());
        }
    }
}

#[test]
fn an_alert_that_has_slipped_does_not_pass_for_a_test() {
    // The operational FFFE2F4E378009A400000DCE28D0, one bit early. Its parity is still right.
    let early = frame("FFFC5E9C6F00134800001B9C51A0");
    assert!(early.is_test_coded());
    assert_eq!(early.hazard(), Some(Hazard::LostSync));

    let test = frame("FFFE2F8E390000000AE018A81700EDA84498");
    for late in 1..=24 {
        let sync = (0xFF_FE2F_u64 | u64::MAX << 24) >> late & 0xFF_FFFF;
        let slipped = frame(&format!("{sync:06X}8E390000000AE018A81700EDA84498"));
        assert_eq!(slipped.hazard(), Some(Hazard::LostSync), "{late}");
    }
    for sound in [test, test.as_self_test()] {
        assert!(flipped(sound, &[3, 20]).is_harmless());
        assert_eq!(flipped(sound, &[1, 3, 20]).hazard(), Some(Hazard::LostSync));
    }
}

#[test]
fn wrong_spare_bits_that_look_like_padding_on_the_right_can_be_given_in_51_digits() {
    let given = frame("09C3C00232C1F78F0C438690BF0983F3AFFFFFEF0CFF0FFCFEF");
    // Bits 141-154 should be ones, and so they are if the message is read two places earlier.
    assert_eq!(number(&given, 139, 152), 0x3FFF);
    assert_ne!(number(&given, 141, 154), 0x3FFF);
    let whole = given.to_string().parse::<Frame>();
    assert!(
        matches!(whole, Err(HexError::PaddedOnTheRight(_))),
        "{whole:?}"
    );
}

//! Text files in each way that they get saved.

use proptest::prelude::*;
use sar406_beacon::text::{Lines, decode};
use sar406_beacon::{Frame, HexError, file};

use crate::support::{cases, frame};

const TEXT: &str = "48°21’N\n\n“€🛟”\n";

fn lines(
    chunks: impl IntoIterator<Item = impl AsRef<[u8]>>,
    limit: usize,
) -> Vec<(u64, String, bool)> {
    let (mut reader, mut found) = (Lines::new(limit), Vec::new());
    for chunk in chunks {
        reader.feed(chunk.as_ref(), |line| {
            found.push((line.number, line.text.to_owned(), line.is_cut))
        });
    }
    reader.finish(|line| found.push((line.number, line.text.to_owned(), line.is_cut)));
    found
}

#[test]
fn every_unicode_encoding_is_read_with_or_without_its_mark() {
    for mark in ["", "\u{FEFF}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", TEXT.replace('\n', line_end));
            let files: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars()
                    .flat_map(|c| u32::from(c).to_le_bytes())
                    .collect(),
                text.chars()
                    .flat_map(|c| u32::from(c).to_be_bytes())
                    .collect(),
            ];
            for file in files {
                assert_eq!(decode(&file), TEXT, "{file:X?}");
                assert_eq!(lines(file.chunks(1), 99), lines([&file], 99));
            }
        }
    }
}

#[test]
fn a_line_that_is_not_utf_8_is_windows_1252() {
    assert_eq!(
        decode(b"48\xB021\x92N \x80\x9F\xA0\xFF\n\xC2\xB0"),
        "48°21’N €Ÿ\u{A0}ÿ\n°\n"
    );
    assert_eq!(decode(b"\xEF\xBB\xBF\xB0"), "°\n");
}

#[test]
fn a_stray_byte_spoils_only_itself_and_is_warned_of() {
    let (text, warnings) =
        file::decode(b"a = '48\xB0N'\nb = '\xEB \xC3\xA4'\nc = '\xC3\xA4'\nd = '\xCC\xE8\xF0'");
    assert_eq!(text, "a = '48°N'\nb = 'ë ä'\nc = 'ä'\nd = 'Ìèð'\n");
    let lines: Vec<_> = warnings.iter().map(file::FileError::line).collect();
    assert_eq!(lines, [Some(2), Some(4)]);
}

/// C/S T.018 appendix B, and C/S G.005 annex A example 10 as a self-test.
const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
const LONG: &str = "FFFED090127B92722BC00FF7B3B50443CA54";
/// C/S T.001 annex B.
const SHORT: &str = "FFFE2F56E6804002202009655250";

fn binary(hex: &str) -> String {
    let digits = hex.chars().map(|digit| digit.to_digit(16).unwrap());
    digits.map(|digit| format!("{digit:04b}")).collect()
}

fn in_groups(digits: &str, size: usize, gap: &str) -> String {
    let groups: Vec<_> = digits
        .as_bytes()
        .chunks(size)
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(gap)
}

#[test]
fn a_message_may_be_a_string_of_bits() {
    for hex in [SGB, &SGB[..51], LONG, &LONG[6..], SHORT, &SHORT[6..]] {
        let bits = binary(hex);
        for text in [format!("0b{bits}"), in_groups(&bits, 8, " "), bits] {
            assert_eq!(text.parse(), Ok(frame(hex)), "{text}");
        }
    }
    let bits = binary(SGB);
    assert_eq!([frame(&bits[2..]), frame(&bits[2..204])], [frame(SGB); 2]);
    assert_eq!(bits[3..].parse::<Frame>(), Err(HexError::BitCount(249)));
    assert_eq!(
        "1".repeat(300).parse::<Frame>(),
        Err(HexError::BitCount(300))
    );
}

#[test]
fn a_message_is_found_among_other_words_in_every_form() {
    let sgb_bits = binary(SGB);
    for digits in [
        SGB,
        &SGB[..51],
        &sgb_bits[2..],
        LONG,
        &LONG[6..],
        &binary(LONG),
        SHORT,
        &SHORT[6..],
    ] {
        let forms = [
            digits.to_lowercase(),
            format!("0x{digits}"),
            in_groups(digits, 2, ":"),
            in_groups(digits, 5, " "),
        ];
        // The numbers are of lengths that add up, with some message, to another's.
        let lines = [
            "Bench; test frame; @",
            "{\"hex\": \"@\", \"t\": 0.1234567890123456789012}",
            "2026-01-02 03:04:05,@,41.5,-12",
            "123519 @",
            "20260102 @ ok",
            "ADCD00800440401 @",
            "@ ADCD00800440401 dead beef",
        ];
        for form in forms
            .iter()
            .filter(|form| digits.len() < 64 || !form.starts_with("0x"))
        {
            for line in lines.map(|line| line.replace('@', form)) {
                assert_eq!(Frame::find_all(&line), Ok(vec![frame(digits)]), "{line}");
            }
        }
    }
    assert_eq!(
        Frame::find_all(&format!("sent {SHORT}, heard {LONG}")),
        Ok(vec![frame(SHORT), frame(LONG)])
    );
}

#[test]
fn finding_hides_no_damage_and_invents_no_message() {
    let damaged = format!("{} 000000000000", &SGB[..51]);
    assert_eq!(Frame::find_all(&damaged), Ok(vec![frame(&damaged)]));
    let damaged = LONG.replace('2', "D");
    assert_eq!(
        Frame::find_all(&format!("got {damaged}")),
        Ok(vec![frame(&damaged)])
    );
    assert_eq!(
        Frame::find_all(&format!("got {}", &LONG[1..])),
        Err(HexError::DigitCount(35))
    );
    for line in [
        "",
        "no burst",
        &format!("idle {}", "00 ".repeat(130)),
        "at 1234567890123456789012",
    ] {
        assert!(Frame::find_all(line).is_err(), "{line}");
    }
}

#[test]
fn the_ends_of_a_file_are_tidied() {
    assert_eq!(
        ["", "a", "a\n", "a\x1A"].map(|text| decode(text.as_bytes())),
        ["", "a\n", "a\n", "a\n"]
    );
}

#[test]
fn a_long_line_is_cut_and_says_so() {
    let line = |number, text: &str, is_cut| (number, text.to_owned(), is_cut);
    assert_eq!(
        lines(["abcd\nabcde\nab"], 4),
        [
            line(1, "abcd", false),
            line(2, "abcd", true),
            line(3, "ab", false)
        ]
    );
}

#[test]
fn a_line_is_passed_on_as_soon_as_it_ends() {
    let (mut reader, mut count) = (Lines::new(9), 0);
    for (chunk, expected) in [("abc\n", 1), ("d\n", 2)] {
        reader.feed(chunk.as_bytes(), |_| count += 1);
        assert_eq!(count, expected);
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn short_numbers_among_words_are_no_message(line in "x( [0-9A-F]{1,8}){0,40}") {
        prop_assert!(Frame::find_all(&line).is_err());
    }

    #[test]
    fn no_line_makes_the_finder_panic(line in "(0x|0b|[01]{40}|[0-9A-F]{1,30}|[ ,é-]|\\PC){0,12}") {
        prop_assert!(Frame::find_all(&line) != Ok(vec![]));
    }

    #[test]
    fn how_a_stream_is_cut_up_makes_no_difference(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(b'\n'), Just(b'\r'), Just(0xFE), Just(0xFF)], 0..40),
        size in 1..8_usize,
    ) {
        prop_assert_eq!(lines(bytes.chunks(size), 9), lines([&bytes], 9));
    }
}

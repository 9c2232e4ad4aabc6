//! Text files in each way that they get saved.

use proptest::prelude::*;
use sar406_beacon::text::{Lines, decode};

use crate::support::cases;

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
    fn how_a_stream_is_cut_up_makes_no_difference(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(b'\n'), Just(b'\r'), Just(0xFE), Just(0xFF)], 0..40),
        size in 1..8_usize,
    ) {
        prop_assert_eq!(lines(bytes.chunks(size), 9), lines([&bytes], 9));
    }
}

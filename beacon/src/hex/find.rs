//! Finding messages among the other words of a line, as other programs print them.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{HexError, is_aligned};
use crate::bits::BitRange;
use crate::correction::Parity;
use crate::frame::{FGB_LONG_BITS, Frame, Generation, SGB_BITS};
use crate::layout::fgb_fields as fgb;

/// How many digits a message in groups may have, longest first. The forms that put spare bits
/// before a string of bits are left out: any `10` before a message would make it a self-test.
const GROUPED_DIGITS: [usize; 12] = [250, 202, 144, 120, 112, 88, 63, 51, 36, 30, 28, 22];

/// A word as long as this was meant as a message, and so its fault is the one to report.
const LONG_WORD: usize = 20;

/// Bits 1-15 of an FGB frame are ones. So many of them tell that digits begin with the sync.
const LEADING_ONES: BitRange = BitRange::new(1, 12);

impl Frame {
    /// Every message in a line of text, in any form that [`Frame`] parses. There is at least one,
    /// or else the error says why the likeliest word is none.
    ///
    /// A word of the right length is a message, however damaged. Digits in groups, among other
    /// words, count only if their fixed bits or their parity bear them out.
    ///
    /// ```
    /// use sar406_beacon::Frame;
    ///
    /// let found = Frame::find_all("12:00:07 ch B, FFFED0 8E390000000AE018A81700EDA84498, 41 dB")?;
    /// assert_eq!(found, ["FFFED08E390000000AE018A81700EDA84498".parse()?]);
    /// # Ok::<(), sar406_beacon::HexError>(())
    /// ```
    pub fn find_all(line: &str) -> Result<Vec<Self>, HexError> {
        let whole = line.parse::<Self>();
        let words = || {
            line.split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
        };
        if let Ok(frame) = whole
            && (words().nth(1).is_none() || is_convincing(&frame, &hex_of(words())))
        {
            return Ok(vec![frame]);
        }
        let words: Vec<&str> = words().collect();
        let found = scan(&words);
        // A time or a hex ID before a message can add up to the length of another kind of message.
        let has_later = found.iter().any(|(first_word, _)| *first_word > 0);
        match whole {
            Ok(frame) if !has_later => Ok(vec![frame]),
            Err(error @ HexError::Character { .. }) if found.is_empty() => {
                let long = words.iter().filter(|word| word.len() >= LONG_WORD);
                let faults = long.filter_map(|word| word.parse::<Self>().err());
                let mut faults = faults.filter(|e| !matches!(e, HexError::Character { .. }));
                Err(faults.next().unwrap_or(error))
            }
            Err(error) if found.is_empty() => Err(error),
            Err(error @ HexError::PaddedOnTheRight(_)) if !has_later => Err(error),
            _ => Ok(found.into_iter().map(|(_, frame)| frame).collect()),
        }
    }
}

/// The messages in `words`, each with the index of its first word.
fn scan(words: &[&str]) -> Vec<(usize, Frame)> {
    let (mut found, mut first) = (Vec::new(), 0);
    while first < words.len() {
        let message = in_groups(&words[first..]).or_else(|| Some((alone(words[first])?, 1)));
        found.extend(message.map(|(frame, _)| (first, frame)));
        first += message.map_or(1, |(_, word_count)| word_count);
    }
    found
}

fn alone(word: &str) -> Option<Frame> {
    let frame = word.parse().ok()?;
    // A long decimal number, such as the digits after a point, is hex too.
    let is_decimal = word.len() < 64 && word.bytes().all(|byte| byte.is_ascii_digit());
    (!is_decimal || is_convincing(&frame, word)).then_some(frame)
}

/// The longest convincing message that begins with the first word, and how many words it takes.
fn in_groups(words: &[&str]) -> Option<(Frame, usize)> {
    let (mut digits, mut ends) = (String::new(), Vec::new());
    for word in words.iter().map(|word| without_prefix(word)) {
        if digits.len() > SGB_BITS || !word.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            break;
        }
        digits.push_str(word);
        ends.push(digits.len());
    }
    GROUPED_DIGITS.iter().find_map(|count| {
        let last_word = ends.binary_search(count).ok()?;
        let frame = digits[..*count].parse().ok()?;
        is_convincing(&frame, &digits[..*count]).then_some((frame, last_word + 1))
    })
}

fn hex_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.map(without_prefix).collect()
}

fn without_prefix(word: &str) -> &str {
    let digits = word.strip_prefix("0x").or(word.strip_prefix("0X"));
    digits.unwrap_or(word)
}

/// Whether `digits`, which read as `frame`, are most unlikely to do so by chance.
fn is_convincing(frame: &Frame, digits: &str) -> bool {
    let correction = frame.correct();
    if frame.generation() == Generation::Sgb {
        return correction.is_complete() && is_aligned(frame);
    }
    let is_long = frame.bit_count() == FGB_LONG_BITS;
    let fits_its_flag = fgb::LONG.is_set(&correction.frame().bits) == is_long;
    let has_own_sync = matches!(digits.len(), 144 | 112 | 36 | 28);
    fits_its_flag
        && if has_own_sync {
            frame.bits.get(LEADING_ONES) == LEADING_ONES.ones()
                && correction.first() != Parity::Uncorrectable
        } else {
            // Zeros alone have valid parity.
            correction.first() == Parity::Valid && digits.bytes().any(|digit| digit != b'0')
        }
}

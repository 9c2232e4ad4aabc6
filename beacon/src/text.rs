//! Text as people save and type it.
//!
//! A byte-order mark, or the zero bytes beside a first ASCII character, tells UTF-16 and UTF-32.
//! Any other file is UTF-8, and bytes that cannot be are Windows-1252. Lines end in LF, CRLF or CR.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// Windows-1252 from 0x80 to 0x9F; elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{FFFD}‚ƒ„…†‡ˆ‰Š‹Œ\u{FFFD}Ž\u{FFFD}\u{FFFD}‘’“”•–—˜™š›œ\u{FFFD}žŸ";

const LOST: char = char::REPLACEMENT_CHARACTER;

/// Decodes a whole file. Every line of the result ends in LF.
///
/// ```
/// assert_eq!(sar406_beacon::text::decode(b"48\xB0N\r\n5\xB0W"), "48°N\n5°W\n");
/// ```
pub fn decode(bytes: &[u8]) -> String {
    decode_watching(bytes, |_| {})
}

pub(crate) fn decode_watching(bytes: &[u8], mut watch: impl FnMut(Line<'_>)) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut lines = Lines::new(usize::MAX);
    let mut keep = |line: Line<'_>| {
        watch(line);
        text.push_str(line.text);
        text.push('\n');
    };
    lines.feed(bytes, &mut keep);
    lines.finish(&mut keep);
    text
}

/// One line of a stream, without its line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Its number, from 1.
    pub number: u64,
    /// Its text.
    pub text: &'a str,
    /// It was longer than the limit, and `text` is only its beginning.
    pub is_cut: bool,
    /// Some of it is not valid Unicode, and could as well stand for other characters.
    pub is_guessed: bool,
}

/// Splits a stream of bytes into decoded lines, in constant memory.
#[derive(Clone, Debug)]
pub struct Lines {
    limit: usize,
    /// Known once the stream's first bytes are in.
    encoding: Option<Encoding>,
    /// Bytes that do not yet make a code unit, or do not yet tell the encoding.
    pending: Vec<u8>,
    line: Vec<u32>,
    is_cut: bool,
    after_carriage_return: bool,
    count: u64,
}

#[derive(Clone, Copy, Debug)]
struct Encoding {
    unit_bytes: usize,
    big_endian: bool,
}

impl Encoding {
    fn of(start: &[u8]) -> Self {
        let (unit_bytes, big_endian) = match start {
            [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => (4, true),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, _, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, ..] => (2, true),
            _ => (1, true),
        };
        Self {
            unit_bytes,
            big_endian,
        }
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, byte: &u8| unit * 256 + u32::from(*byte);
        if self.big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        }
    }

    /// The text, and whether any of it is a guess.
    fn text(self, units: &[u32]) -> (String, bool) {
        let text: String = match self.unit_bytes {
            1 => {
                return match String::from_utf8(units.iter().map(|&unit| unit as u8).collect()) {
                    Ok(text) => (text, false),
                    Err(error) => with_stray_bytes(error.as_bytes()),
                };
            }
            2 => char::decode_utf16(units.iter().map(|&unit| unit as u16))
                .map(|c| c.unwrap_or(LOST))
                .collect(),
            _ => units
                .iter()
                .map(|&unit| char::from_u32(unit).unwrap_or(LOST))
                .collect(),
        };
        let is_guessed = text.contains(LOST);
        (text, is_guessed)
    }
}

/// Keeps what is UTF-8, so that one stray byte does not garble the letters around it.
fn with_stray_bytes(bytes: &[u8]) -> (String, bool) {
    // The marks of a position, which are the same in all of Windows' code pages.
    const SURE: &str = "°‘’“”\u{A0}";
    let (mut text, mut is_guessed) = (String::new(), false);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        is_guessed |= !chunk.valid().is_ascii();
        for stray in chunk.invalid().iter().copied().map(from_windows_1252) {
            text.push(stray);
            is_guessed |= !SURE.contains(stray);
        }
    }
    (text, is_guessed)
}

fn from_windows_1252(byte: u8) -> char {
    let special = byte
        .checked_sub(0x80)
        .and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}

impl Lines {
    /// Starts a stream. Of a longer line, only the first `limit` code units are kept.
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            encoding: None,
            pending: Vec::new(),
            line: Vec::new(),
            is_cut: false,
            after_carriage_return: false,
            count: 0,
        }
    }

    /// Takes the next bytes, and passes on each line that they complete.
    pub fn feed(&mut self, bytes: &[u8], mut each: impl FnMut(Line<'_>)) {
        self.pending.extend_from_slice(bytes);
        if self.encoding.is_some() || self.pending.len() >= 4 {
            self.drain(&mut each);
        }
    }

    /// Ends the stream, and passes on a last line that had no line end.
    pub fn finish(mut self, mut each: impl FnMut(Line<'_>)) {
        let encoding = self.drain(&mut each);
        if !self.line.is_empty() {
            self.end_line(encoding, &mut each);
        }
    }

    fn drain(&mut self, each: &mut impl FnMut(Line<'_>)) -> Encoding {
        let pending = core::mem::take(&mut self.pending);
        let encoding = *self.encoding.get_or_insert_with(|| Encoding::of(&pending));
        let units = pending.chunks_exact(encoding.unit_bytes);
        self.pending.extend_from_slice(units.remainder());
        for unit in units.map(|bytes| encoding.unit(bytes)) {
            match unit {
                0x0A if self.after_carriage_return => {}
                0x0A | 0x0D => self.end_line(encoding, each),
                _ if self.line.len() < self.limit => self.line.push(unit),
                _ => self.is_cut = true,
            }
            self.after_carriage_return = unit == 0x0D;
        }
        encoding
    }

    fn end_line(&mut self, encoding: Encoding, each: &mut impl FnMut(Line<'_>)) {
        self.count += 1;
        let units = self
            .line
            .strip_prefix(&[0xEF, 0xBB, 0xBF])
            .unwrap_or(&self.line);
        let (text, is_guessed) = encoding.text(units);
        // Files joined end to end have marks in the middle; DOS ends a file with Ctrl-Z.
        let text = text
            .trim_start_matches('\u{FEFF}')
            .trim_end_matches('\u{1A}');
        each(Line {
            number: self.count,
            text,
            is_cut: self.is_cut,
            is_guessed,
        });
        self.line.clear();
        self.is_cut = false;
    }
}

/// Reads a frequency or a rate, with k, M or G and its unit if wanted. A small m is refused.
///
/// ```
/// use sar406_beacon::text::hertz;
///
/// assert_eq!(hertz("-12.5k"), Some(-12_500.0));
/// assert_eq!(hertz("406.05 MHz"), Some(406_050_000.0));
/// ```
pub fn hertz(text: &str) -> Option<f64> {
    let text = text.trim().replace('_', "").replace('\u{2212}', "-");
    let number = ["Hz", "hz", "HZ", "S/s", "sps"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .unwrap_or(&text);
    let (digits, exponent) = [('k', "e3"), ('K', "e3"), ('M', "e6"), ('G', "e9")]
        .iter()
        .find_map(|(prefix, exponent)| Some((number.strip_suffix(*prefix)?, *exponent)))
        .unwrap_or((number, ""));
    // An exponent, unlike a product, leaves 2.4576M exactly whole.
    let value: f64 = format!("{}{exponent}", digits.trim_end()).parse().ok()?;
    value.is_finite().then_some(value)
}

/// A user's text, made short and safe enough to quote in an error.
pub(crate) fn quoted(text: &str) -> String {
    let short = match text.char_indices().nth(60) {
        Some((end, _)) => Cow::Owned(format!("{}...", &text[..end])),
        None => Cow::Borrowed(text),
    };
    format!("`{}`", short.replace(char::is_control, "\u{FFFD}"))
}

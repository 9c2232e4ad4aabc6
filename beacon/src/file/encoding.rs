//! A file's text, and the lines of it that may have been misread.

use alloc::string::String;
use alloc::vec::Vec;

use super::FileError;
use crate::text::{self, quoted};

/// A file in another code page would otherwise have a warning for every name in it.
const MOST_WARNINGS: usize = 5;

/// As [`text::decode`], with a warning for each line, not a comment, whose letters are a guess.
///
/// ```
/// let (text, warnings) = sar406_beacon::file::decode(b"# Zo\xEB\nname = 'Zo\xEB'");
/// assert_eq!(text, "# Zoë\nname = 'Zoë'\n");
/// assert!(matches!(&warnings[..], [warning] if warning.line() == Some(2)));
/// ```
pub fn decode(bytes: &[u8]) -> (String, Vec<FileError>) {
    let mut warnings = Vec::new();
    let text = text::decode_watching(bytes, |line| {
        let text = line.text.trim();
        if line.is_guessed && !text.starts_with('#') && warnings.len() < MOST_WARNINGS {
            warnings.push(FileError::new(
                usize::try_from(line.number).ok(),
                format_args!(
                    "some bytes here are not valid Unicode, and the line was read as {}; if that \
                     is wrong, correct it and save the file as UTF-8",
                    quoted(text)
                ),
            ));
        }
    });
    (text, warnings)
}

//! Printing that a closed pipe cannot stop, and that keeps users' text as text.
//!
//! A command's exit status must not depend on who is listening, so a reader that has left is no
//! error here: what follows is dropped, and the work goes on to its verdict.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::{Mutex, PoisonError};

/// A failure met while a [`Stdout`] was being dropped, when it could not be returned.
static FAILURE: Mutex<Option<io::Error>> = Mutex::new(None);

const BUFFER_BYTES: usize = 1 << 16;

/// Standard output for text and JSON. It is buffered, and flushed when it is dropped.
pub fn stdout() -> Stdout {
    Stdout {
        buffer: Vec::new(),
        is_closed: false,
    }
}

/// See [`stdout`]. Control characters but for line feeds and tabs are escaped.
pub struct Stdout {
    buffer: Vec<u8>,
    is_closed: bool,
}

impl Stdout {
    /// Whether a flush has found the reader gone. Output with no verdict behind it may then stop.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }
}

impl Write for Stdout {
    /// `bytes` must be whole characters, as those from `write!` and serde_json are.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut result = Ok(());
        if !self.is_closed {
            let mut out = io::stdout().lock();
            result = out
                .write_all(&escape_within_lines(&self.buffer))
                .and_then(|()| out.flush());
        }
        self.buffer.clear();
        result.or_else(|error| {
            self.is_closed = true;
            match error.kind() {
                ErrorKind::BrokenPipe => Ok(()),
                kind => Err(io::Error::new(
                    kind,
                    format!("cannot write standard output: {error}"),
                )),
            }
        })
    }
}

impl Drop for Stdout {
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            *FAILURE.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        }
    }
}

/// Fails if a dropped [`Stdout`] could not write its last text, as on a full disk.
pub fn take_print_failure() -> io::Result<()> {
    let mut failure = FAILURE.lock().unwrap_or_else(PoisonError::into_inner);
    failure.take().map_or(Ok(()), Err)
}

/// Prints one line on standard error. It cannot fail.
///
/// Every control character is escaped, so a line feed in a name cannot pass for one of ours.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", escape(&line.to_string())).as_bytes());
}

/// [`tell`]s a warning.
pub fn warn(line: impl Display) {
    tell(format_args!("warning: {line}"));
}

/// Whether writing samples or another file failed only because the pipe's reader has left.
pub fn reader_left(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        matches!(
            cause.downcast_ref(),
            Some(sar406_signal::Error::Write { source, .. }) if source.kind() == ErrorKind::BrokenPipe
        )
    })
}

/// Text from a file or a name, made fit for one line or one cell of a table.
pub fn escape(text: &str) -> Cow<'_, str> {
    escape_where(text, steers_a_terminal)
}

fn escape_within_lines(bytes: &[u8]) -> Cow<'_, [u8]> {
    // Most output is plain ASCII. With no early exit, this scan is vectorised.
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\n');
    if bytes.iter().fold(true, |all, &byte| all & is_plain(byte)) {
        return bytes.into();
    }
    let must_escape = |c| steers_a_terminal(c) && c != '\n' && c != '\t';
    let text = String::from_utf8_lossy(bytes);
    Vec::from(&*escape_where(&text, must_escape)).into()
}

/// Controls, and Unicode's line separators and overrides of the writing direction.
fn steers_a_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The form `\u001b` means the same character inside a string of JSON or TOML.
fn escape_where(text: &str, must_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&must_escape) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if must_escape(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_is_printed_as_it_is_but_for_its_controls() {
        for byte in 0..128_u8 {
            let expected = match byte {
                0..=8 | 11..=31 | 127 => format!("a\\u{byte:04x}").into_bytes(),
                _ => vec![b'a', byte],
            };
            assert_eq!(escape_within_lines(&[b'a', byte]), expected);
        }
    }

    #[test]
    fn escaped_json_means_the_same() {
        let name = "é\u{1b}[2J\u{7f}\u{9b}\u{202e}\r\n";
        assert_eq!(escape(name), r"é\u001b[2J\u007f\u009b\u202e\u000d\u000a");
        let json = serde_json::to_string_pretty(&[name]).unwrap();
        let printed = String::from_utf8(escape_within_lines(json.as_bytes()).into()).unwrap();
        assert!(!printed.contains(['\u{7f}', '\u{9b}', '\u{202e}']));
        assert_eq!(
            serde_json::from_str::<[String; 1]>(&printed).unwrap(),
            [name]
        );
    }
}

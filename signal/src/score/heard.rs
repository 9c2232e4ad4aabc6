//! The messages in what a receiver printed, as text or as JSON.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sar406_beacon::{Frame, Generation, HexError, text};
use serde_json::Value;

use super::stamp::Stamp;
use crate::Error;
use crate::files::is_dash;

/// Room for a million lines.
const MOST_BYTES: u64 = 200_000_000;

/// Every message that a receiver reported, in its order.
#[derive(Clone, Debug, Default)]
pub struct Heard {
    pub(super) reports: Vec<Report>,
}

#[derive(Clone, Debug)]
pub(super) struct Report {
    pub frame: Frame,
    /// Whether it is a self-test, if the form in which it was printed says.
    pub self_test: Option<bool>,
    pub stamp: Option<Stamp>,
    /// The line that holds it, or on which its JSON value starts.
    pub line: usize,
}

impl Heard {
    /// Reads a file in any usual encoding, or standard input for `-`, to its end.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let source: Box<dyn Read> = match path {
            _ if is_dash(path) => Box::new(io::stdin()),
            _ => Box::new(File::open(path).map_err(Error::reading(path))?),
        };
        let mut bytes = Vec::new();
        let read = source.take(MOST_BYTES + 1).read_to_end(&mut bytes);
        if read.map_err(Error::reading(path))? as u64 > MOST_BYTES {
            return Err(Error::contents(
                path,
                "it is larger than 200 MB: keep only the lines that have messages",
            ));
        }
        Ok(Self::parse(&text::decode(&bytes)))
    }

    /// Finds the messages in text, in every form that [`Frame`] parses, with their times.
    pub fn parse(text: &str) -> Self {
        let (mut heard, mut rest, mut number) = (Self::default(), text, 1);
        // The time on the line before, for programs that print a heading and then the message.
        let mut heading = "";
        while !rest.is_empty() {
            let length = if let Some((value, length)) = json_at_start(rest) {
                heard.add_json(&value, None, number);
                heading = "";
                length
            } else {
                let line = rest.split_inclusive('\n').next().unwrap_or(rest);
                let found = messages(line);
                let stamp = || Stamp::in_line(&plain(line)).or(Stamp::in_line(&plain(heading)));
                heard.add(&found, found.first().and_then(|_| stamp()), number);
                heading = if found.is_empty() { line } else { "" };
                line.len()
            };
            number += rest[..length].matches('\n').count();
            rest = &rest[length..];
        }
        heard
    }

    /// Forgets the times, so that messages alone decide.
    #[must_use]
    pub fn without_times(mut self) -> Self {
        self.reports
            .iter_mut()
            .for_each(|report| report.stamp = None);
        self
    }

    /// Each object is like one line, and lends its time to those inside it.
    fn add_json(&mut self, value: &Value, stamp: Option<Stamp>, line: usize) {
        match value {
            Value::String(text) => self.add(&messages(text), stamp.or(Stamp::in_line(text)), line),
            Value::Array(items) => items
                .iter()
                .for_each(|item| self.add_json(item, stamp, line)),
            Value::Object(members) => {
                let own = members
                    .iter()
                    .find_map(|(name, value)| Stamp::of_member(name, value));
                let texts = members.values().filter_map(Value::as_str);
                self.add(
                    &texts.flat_map(messages).collect::<Vec<_>>(),
                    own.or(stamp),
                    line,
                );
                for inner in members.values().filter(|value| !value.is_string()) {
                    self.add_json(inner, own.or(stamp), line);
                }
            }
            _ => {}
        }
    }

    /// Adds the messages of one line. One that it gives twice was heard once.
    fn add(&mut self, found: &[Found], stamp: Option<Stamp>, line: usize) {
        let previous = self.reports.last().and_then(|report| report.stamp);
        let stamp = stamp.map(|stamp| previous.map_or(stamp, |previous| stamp.following(previous)));
        let mut seen = HashSet::new();
        for (frame, self_test) in found.iter().copied() {
            if seen.insert(frame.as_self_test()) {
                self.reports.push(Report {
                    frame,
                    self_test,
                    stamp,
                    line,
                });
            }
        }
    }
}

/// The JSON object or array that fills the first lines of `text`, and the bytes that it takes.
fn json_at_start(text: &str) -> Option<(Value, usize)> {
    if !text.trim_start_matches([' ', '\t']).starts_with(['{', '[']) {
        return None;
    }
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    let value = values.next()?.ok()?;
    let end = values.byte_offset();
    let tail = text[end..].split_inclusive('\n').next().unwrap_or_default();
    matches!(tail.trim(), "" | ",").then_some((value, end + tail.len()))
}

/// A message, and whether it is a self-test if its form says.
type Found = (Frame, Option<bool>);

fn messages(line: &str) -> Vec<Found> {
    let line = plain(line);
    let frames = match Frame::find_all(&line) {
        Ok(frames) => frames,
        Err(HexError::PaddedOnTheRight(frame)) => return vec![(frame, None)],
        Err(_) => return Vec::new(),
    };
    let digits = line.to_ascii_uppercase().replace("0X", "");
    let digits = digits.replace(|c: char| !c.is_ascii_alphanumeric(), "");
    // A row of decimal numbers can add up to the length of a message.
    let has_letters = digits.contains(|c: char| c.is_ascii_alphabetic());
    let is_bits = digits.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    let is_message =
        |frame: &Frame| has_letters || (is_bits && digits.len() > 63) || frame.has_valid_parity();
    let with_mode = |frame: Frame| {
        let hex = frame.to_string();
        let is_stated = frame.is_self_test()
            || (digits.contains(&hex)
                && (frame.generation() == Generation::Sgb || hex.starts_with("FFFE2F")));
        (frame, is_stated.then_some(frame.is_self_test()))
    };
    frames
        .into_iter()
        .filter(is_message)
        .map(with_mode)
        .collect()
}

/// The line without a terminal's colour codes, whose last letter would join the next word.
fn plain(line: &str) -> String {
    let mut pieces = line.split("\x1B[");
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| {
        piece
            .split_once(|c: char| c.is_ascii_alphabetic())
            .map_or(piece, |(_, rest)| rest)
    });
    [first].into_iter().chain(rest).collect()
}

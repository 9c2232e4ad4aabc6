//! TOML tables whose every value knows its line, and whose unread keys are errors.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::vec::Vec;

use toml::de::DeTable;

use super::spelling::{is_near, same_name};
use super::{Entry, FileError};
use crate::text::quoted;

/// A TOML table being read. Names match in any case, with or without dashes and underscores.
///
/// Ask for every key that is allowed, then call [`finish`](Self::finish) to refuse the rest.
///
/// ```
/// use sar406_beacon::file::Table;
///
/// let mut table = Table::parse("Level_dB = -3\nchanel = 'B'")?;
/// assert_eq!(table.require("level_db")?.number(-60.0..=0.0)?, -3.0);
/// assert!(table.get("channel").is_none());
/// let error = table.finish().unwrap_err();
/// assert_eq!(error.line(), Some(2));
/// assert!(error.message().contains("did you mean `channel`?"));
/// # Ok::<(), sar406_beacon::file::FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Where it begins; the top table has no line.
    line: Option<usize>,
    /// In the file's order, each with whether it has been read.
    entries: Vec<(Entry, bool)>,
    allowed: Vec<&'static str>,
}

impl Table {
    /// Parses a TOML document, which [`text::decode`](crate::text::decode) can supply.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_at = |offset| 1 + line_ends.partition_point(|&end| end < offset);
        let document = DeTable::parse(text);
        // Text pasted from a web page has spaces that look like any other, and that TOML forbids.
        let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
        if document.is_err() && text.contains(is_odd_space) {
            return Self::parse(&text.replace(is_odd_space, " "));
        }
        let document = document.map_err(|error| {
            let line = error.span().map(|span| line_at(span.start));
            let source = line
                .and_then(|line| text.lines().nth(line - 1))
                .unwrap_or_default();
            let reason = error.message().trim();
            FileError::new(
                line,
                format_args!(
                    "{} is not TOML: {reason}. Write `key = 12`, `key = true` or `key = \"text\"`, \
                     with straight quotes",
                    quoted(source.trim())
                ),
            )
        })?;
        Ok(Self::convert(document.get_ref(), None, &line_at))
    }

    pub(super) fn convert(
        table: &DeTable<'_>,
        line: Option<usize>,
        line_at: &dyn Fn(usize) -> usize,
    ) -> Self {
        let mut entries = Vec::new();
        for (key, value) in table {
            let key_line = line_at(key.span().start);
            entries.push((
                Entry::convert(key.get_ref(), key_line, value, line_at),
                false,
            ));
        }
        entries.sort_by_key(|(entry, _)| entry.line);
        Self {
            line,
            entries,
            allowed: Vec::new(),
        }
    }

    /// The line where the table begins. The top table has none.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Whether the key is there. This does not count as reading it.
    pub fn has(&mut self, key: &'static str) -> bool {
        self.find(key).is_some()
    }

    /// Reads a key that may be absent.
    pub fn get(&mut self, key: &'static str) -> Option<Entry> {
        let (entry, is_read) = self.find(key)?;
        *is_read = true;
        Some(entry.clone())
    }

    /// Reads a key that must be there.
    pub fn require(&mut self, key: &'static str) -> Result<Entry, FileError> {
        self.get(key).ok_or_else(|| self.missing(key, ""))
    }

    /// The error for an absent key, which points at its misspelling if there is one.
    pub(crate) fn missing(&self, key: &str, advice: &str) -> FileError {
        match self.unread().find(|entry| is_near(&entry.key, key)) {
            Some(entry) => FileError::new(
                Some(entry.line),
                format_args!("unknown key {}; did you mean `{key}`?", quoted(&entry.key)),
            ),
            None => FileError::new(
                self.line,
                format_args!("the key `{key}` is missing{advice}"),
            ),
        }
    }

    /// Refuses the first key that was never read, and says which are allowed.
    pub fn finish(&self) -> Result<(), FileError> {
        let Some(entry) = self.unread().next() else {
            return Ok(());
        };
        let key = quoted(&entry.key);
        let twins = self
            .entries
            .iter()
            .filter(|(other, _)| same_name(&other.key, &entry.key));
        let message = if twins.count() > 1 {
            format!("{key} is given twice; keep one")
        } else if self
            .allowed
            .iter()
            .any(|allowed| same_name(allowed, &entry.key))
        {
            format!("{key} cannot be combined with the other keys here")
        } else {
            let guess = self
                .allowed
                .iter()
                .find(|allowed| is_near(&entry.key, allowed));
            let guess = guess.map_or(".".to_owned(), |allowed| {
                format!("; did you mean `{allowed}`?")
            });
            format!(
                "unknown key {key}{guess} The keys allowed here are {}",
                self.allowed.join(", ")
            )
        };
        Err(FileError::new(Some(entry.line), message))
    }

    /// Whether the key has been asked for.
    pub(super) fn allows(&self, key: &str) -> bool {
        self.allowed.contains(&key)
    }

    fn find(&mut self, key: &'static str) -> Option<&mut (Entry, bool)> {
        if !self.allows(key) {
            self.allowed.push(key);
        }
        self.entries
            .iter_mut()
            .find(|(entry, _)| same_name(&entry.key, key))
    }

    fn unread(&self) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(|(_, is_read)| !is_read)
            .map(|(entry, _)| entry)
    }
}

//! TOML tables whose every value knows its line, and whose unread keys are errors.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use toml::de::DeTable;

use super::misplaced::{ELSEWHERE, Reasons, beacon_keys};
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
    /// Those that the table around this one allows.
    outer_keys: Vec<&'static str>,
    /// Why keys that are allowed in other such tables may not be in this one.
    pub(super) reasons: Reasons,
    pub(super) warnings: Vec<FileError>,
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
        Ok(Self::of(Entry::all_of(document.get_ref(), &line_at)))
    }

    fn of(entries: Vec<Entry>) -> Self {
        Self {
            entries: entries.into_iter().map(|entry| (entry, false)).collect(),
            ..Self::default()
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
        let mut entry = entry.clone();
        entry.outer_keys.clone_from(&self.allowed);
        Some(entry)
    }

    /// Reads a key that must be there.
    pub fn require(&mut self, key: &'static str) -> Result<Entry, FileError> {
        self.get(key).ok_or_else(|| self.missing(key, ""))
    }

    /// The error for an absent key, which points at its misspelling if there is one.
    pub(crate) fn missing(&self, key: &str, advice: &str) -> FileError {
        if let Some(entry) = self.unread().find(|entry| is_near(&entry.key, key)) {
            let message = format!("unknown key {}{}", quoted(&entry.key), suggest(key));
            return FileError::new(Some(entry.line), message);
        }
        for (outer, _) in &self.entries {
            let mut inner = outer.inner_entries().into_iter();
            if let Some(entry) = inner.find(|entry| same_name(&entry.key, key)) {
                return FileError::new(
                    Some(entry.line),
                    format_args!(
                        "`{key}` is in the table {}, but this kind of file needs it at the top, above any [header]",
                        quoted(&outer.key)
                    ),
                );
            }
        }
        let has = |other| (self.entries.iter()).any(|(entry, _)| same_name(&entry.key, other));
        let advice = match key {
            "generation" if has("duration_s") => "; this is a scenario, and not a beacon file",
            "duration_s" if has("generation") => "; this is a beacon file, and not a scenario",
            _ => advice,
        };
        FileError::new(
            self.line,
            format_args!("the key `{key}` is missing{advice}"),
        )
    }

    /// Refuses the first key that was never read, and says which are allowed.
    pub fn finish(&self) -> Result<(), FileError> {
        self.unread().next().map_or(Ok(()), |entry| {
            Err(FileError::new(Some(entry.line), self.fault_of(entry)))
        })
    }

    /// What was read, but may not do what its writer meant.
    pub fn warnings(&self) -> &[FileError] {
        &self.warnings
    }

    fn fault_of(&self, entry: &Entry) -> String {
        let (key, allowed) = (quoted(&entry.key), self.allowed.join(", "));
        let is_among = |keys: &[&str]| keys.iter().any(|key| same_name(key, &entry.key));
        let twins = self
            .entries
            .iter()
            .filter(|(other, _)| same_name(&other.key, &entry.key));
        if twins.count() > 1 {
            return format!("{key} is given twice; keep one");
        }
        if let Some((_, reason)) = self.reasons.iter().find(|(keys, _)| is_among(keys)) {
            return format!("{key} does not apply here: {reason}");
        }
        if is_among(&self.allowed) {
            return format!("{key} cannot be combined with the other keys here");
        }
        if is_among(&self.outer_keys) {
            return format!(
                "{key} belongs to the table around this one; move it above the first [header] of this kind"
            );
        }
        if let Some((_, place)) = ELSEWHERE.iter().find(|(keys, _)| is_among(keys)) {
            return format!("{key} does not belong here: {place}");
        }
        if self.allows("message") && beacon_keys().any(|known| same_name(known, &entry.key)) {
            return format!(
                "{key} cannot change a `message`: put it in the beacon file, or write all of that file's keys here"
            );
        }
        let guess = self.allowed.iter().find(|name| is_near(&entry.key, name));
        let remedy = match guess {
            Some(name) => suggest(name),
            None if self.allows("beacon") && entry.inner_entries().is_empty() => {
                "; if it describes a beacon, put it below a [[beacon]] header.".into()
            }
            None => ".".into(),
        };
        format!("unknown key {key}{remedy} The keys allowed here are {allowed}")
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

impl Entry {
    /// The value as a table.
    pub fn into_table(mut self) -> Result<Table, FileError> {
        Ok(Table {
            line: Some(self.line),
            outer_keys: core::mem::take(&mut self.outer_keys),
            ..Table::of(self.into_entries()?)
        })
    }
}

fn suggest(key: &str) -> String {
    let example = if key == "position" {
        ", as in `position = \"50.8N 1.1W\"`"
    } else {
        ""
    };
    format!("; did you mean `{key}`{example}?")
}

//! One key of a TOML table, read as the type that its user needs.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;
use core::time::Duration;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::FileError;
use super::spelling::same_name;
use crate::hex::Digits;
use crate::position::{Position, PositionError};
use crate::schedule::parse_duration;
use crate::text::{hertz, quoted};

/// One key and its value.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) key: String,
    pub(super) line: usize,
    value: Value,
    /// The keys that the table around it allows.
    pub(super) outer_keys: Vec<&'static str>,
}

#[derive(Clone, Debug)]
enum Value {
    Boolean(bool),
    /// A string or a time.
    Text(String),
    /// A decimal number, as written.
    Number(String),
    /// An integer written with `0x`, `0o` or `0b`.
    Bits(u64),
    List(Vec<Entry>),
    Table(Vec<Entry>),
}

impl Entry {
    /// A table's entries, in the file's order.
    pub(super) fn all_of(table: &DeTable<'_>, line_at: &dyn Fn(usize) -> usize) -> Vec<Self> {
        let mut entries = Vec::new();
        for (key, value) in table {
            let line = line_at(key.span().start);
            entries.push(Self::convert(key.get_ref(), line, value, line_at));
        }
        entries.sort_by_key(|entry| entry.line);
        entries
    }

    fn convert(
        key: &str,
        line: usize,
        value: &Spanned<DeValue<'_>>,
        line_at: &dyn Fn(usize) -> usize,
    ) -> Self {
        let value = match value.get_ref() {
            DeValue::Boolean(value) => Value::Boolean(*value),
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(integer) => {
                match u64::from_str_radix(integer.as_str(), integer.radix()) {
                    Ok(bits) if integer.radix() != 10 => Value::Bits(bits),
                    _ => Value::Number(integer.to_string()),
                }
            }
            DeValue::Float(float) => Value::Number(float.as_str().to_owned()),
            DeValue::Datetime(time) => Value::Text(time.to_string()),
            DeValue::Array(items) => Value::List(
                items
                    .iter()
                    .map(|item| Self::convert(key, line_at(item.span().start), item, line_at))
                    .collect(),
            ),
            DeValue::Table(table) => Value::Table(Self::all_of(table, line_at)),
        };
        Self {
            key: key.to_owned(),
            line,
            value,
            outer_keys: Vec::new(),
        }
    }

    /// The key's line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// An error at this entry, which reads "`key` is `value`, but " and then `problem`.
    pub fn error(&self, problem: impl fmt::Display) -> FileError {
        let value = match &self.value {
            Value::Boolean(value) => format!("`{value}`"),
            Value::Text(text) | Value::Number(text) => quoted(text),
            Value::Bits(bits) => format!("`{bits:#X}`"),
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
        };
        FileError::new(
            Some(self.line),
            format_args!("{} is {value}, but {problem}", quoted(&self.key)),
        )
    }

    /// The value as `true` or `false`.
    pub fn boolean(&self) -> Result<bool, FileError> {
        match &self.value {
            Value::Boolean(value) => Ok(*value),
            _ if self.is("true") => Ok(true),
            _ if self.is("false") => Ok(false),
            _ => Err(self.error("it must be true or false")),
        }
    }

    /// The value as a whole number within `range`.
    pub fn integer(&self, range: RangeInclusive<u64>) -> Result<u64, FileError> {
        let value = match &self.value {
            Value::Bits(bits) => Some(*bits),
            _ => self.text().ok().and_then(|text| text.parse().ok()),
        };
        value.filter(|value| range.contains(value)).ok_or_else(|| {
            self.error(format_args!(
                "it must be a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    /// The value as a number within `range`. For a key in hertz it may be text such as `"12.5k"`.
    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64, FileError> {
        let key = self.key.to_ascii_lowercase();
        let is_frequency = key.contains("hz") && !key.contains("db");
        let read = |text: &str| {
            if is_frequency {
                hertz(text)
            } else {
                text.parse().ok()
            }
        };
        let value = self.text().ok().and_then(read);
        value.filter(|value| range.contains(value)).ok_or_else(|| {
            self.error(format_args!(
                "it must be a number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    /// The value as text, without spaces around it. A decimal number gives its digits.
    pub fn text(&self) -> Result<&str, FileError> {
        match &self.value {
            Value::Text(text) | Value::Number(text) => Ok(text.trim()),
            _ => Err(self.error("it must be text in quotes")),
        }
    }

    /// The value as a position.
    pub fn position(&self) -> Result<Position, FileError> {
        self.text()?
            .parse()
            .map_err(|error: PositionError| self.error(error.problem))
    }

    /// The value as a length of time: seconds, or text such as `"10min"`.
    pub fn duration(&self) -> Result<Duration, FileError> {
        parse_duration(self.text()?).map_err(|error| FileError::new(Some(self.line), error))
    }

    /// What goes with the name that the value matches.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, FileError> {
        let chosen = choices.iter().find(|(name, _)| self.is(name));
        chosen.map(|(_, value)| *value).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            self.error(format_args!("it must be one of {}", names.join(", ")))
        })
    }

    /// The items of a list, or of an array of tables. Any other value is a list of one.
    pub fn into_list(self) -> Vec<Entry> {
        match self.value {
            Value::List(mut items) => {
                items
                    .iter_mut()
                    .for_each(|item| item.outer_keys.clone_from(&self.outer_keys));
                items
            }
            _ => alloc::vec![self],
        }
    }

    /// The entries of the table that the value is.
    pub(super) fn into_entries(self) -> Result<Vec<Entry>, FileError> {
        match self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.error("it must be a table of keys")),
        }
    }

    /// The entries of the tables that the value is, or lists.
    pub(super) fn inner_entries(&self) -> Vec<&Entry> {
        match &self.value {
            Value::Table(entries) => entries.iter().collect(),
            Value::List(items) => items.iter().flat_map(Self::inner_entries).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the value is this name.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.text().is_ok_and(|text| same_name(text, name))
    }

    /// The value as raw bits, up to `max`.
    pub(crate) fn hex(&self, max: u64) -> Result<u64, FileError> {
        let value = match &self.value {
            Value::Bits(bits) => Some(*bits),
            // A bare 400123 may be meant either way, so only digits that read the same will do.
            Value::Number(digits) => digits.parse().ok().filter(|&value| value < 10),
            Value::Text(text) => text
                .parse::<Digits>()
                .ok()
                .and_then(|digits| digits.value()),
            _ => None,
        };
        value.filter(|&value| value <= max).ok_or_else(|| {
            self.error(format_args!(
                "it must be hex, from 0x0 to {max:#X}, written with its 0x"
            ))
        })
    }
}

//! Short ways to read the optional keys of a table.

use std::ops::RangeInclusive;

use sar406_beacon::file::{Entry, FileError, Table};
use sar406_golden::MAX_SAMPLE_RATE_HZ;

/// What fits at the highest sample rate. The true limit is checked once the rate is settled.
pub const ANY_OFFSET_HZ: RangeInclusive<f64> =
    -(MAX_SAMPLE_RATE_HZ as f64) / 2.0..=MAX_SAMPLE_RATE_HZ as f64 / 2.0;

pub trait Keys {
    fn read<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&Entry) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError>;

    /// The items of a list. One value alone is a list too.
    fn list(&mut self, key: &'static str) -> Vec<Entry>;

    fn number(
        &mut self,
        key: &'static str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, FileError> {
        self.read(key, |entry| entry.number(range))
    }

    fn tables(&mut self, key: &'static str, most: usize) -> Result<Vec<Table>, FileError> {
        let entries = self.list(key);
        if let Some(first_too_many) = entries.get(most) {
            return Err(FileError::new(
                Some(first_too_many.line()),
                format_args!(
                    "`{key}` has {} entries, and the limit is {most}: split the scenario",
                    entries.len()
                ),
            ));
        }
        entries.into_iter().map(Entry::into_table).collect()
    }
}

impl Keys for Table {
    fn read<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(&Entry) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError> {
        self.get(key).as_ref().map(read).transpose()
    }

    fn list(&mut self, key: &'static str) -> Vec<Entry> {
        self.get(key).map(Entry::into_list).unwrap_or_default()
    }
}

/// A time in seconds or as text, which may lie before the start of the recording.
pub fn signed_seconds(entry: &Entry, range: RangeInclusive<f64>) -> Result<f64, FileError> {
    let text = entry.text()?;
    let (sign, length) = text
        .strip_prefix('-')
        .map_or((1.0, text), |length| (-1.0, length));
    let length = sar406_beacon::schedule::parse_duration(length)
        .map_err(|error| FileError::new(Some(entry.line()), error))?;
    Some(sign * length.as_secs_f64())
        .filter(|time_s| range.contains(time_s))
        .ok_or_else(|| {
            entry.error(format_args!(
                "it must be from {} to {} s",
                range.start(),
                range.end()
            ))
        })
}

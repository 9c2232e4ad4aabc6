//! Times of day, as recorders give them.

use std::fmt;
use std::str::FromStr;

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Error;

/// A date and a time of day, in UTC or in a zone that the recorder did not name.
///
/// It is read and printed as ISO 8601, such as `2026-01-01T12:00:00.25Z`, with the `Z` only when
/// it is known to be UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartTime {
    clock: DateTime,
    utc: bool,
}

impl StartTime {
    /// From the year, month, day, hour, minute, second and millisecond, if they make a time.
    pub(crate) fn of_parts(parts: [u16; 7], utc: bool) -> Option<Self> {
        let [year, month, day, hour, minute, second, millisecond] = parts;
        let zone = if utc { "Z" } else { "" };
        let date = format!("{year:04}-{month:02}-{day:02}");
        let text = format!("{date}T{hour:02}:{minute:02}:{second:02}.{millisecond:03}{zone}");
        text.parse().ok()
    }

    /// From milliseconds since 1970. Zero stands for no time.
    pub(crate) fn of_unix_ms(milliseconds: u64) -> Option<Self> {
        let milliseconds = i64::try_from(milliseconds).ok().filter(|ms| *ms > 0)?;
        Timestamp::from_millisecond(milliseconds).ok().map(Self::of)
    }

    fn of(timestamp: Timestamp) -> Self {
        Self {
            clock: Offset::UTC.to_datetime(timestamp),
            utc: true,
        }
    }

    /// How long after `earlier` this is. Both are taken to be in one zone.
    pub fn seconds_since(self, earlier: Self) -> f64 {
        self.clock.duration_since(earlier.clock).as_secs_f64()
    }

    pub(crate) fn earlier_by(self, seconds: f64) -> Option<Self> {
        let duration = SignedDuration::try_from_secs_f64(seconds).ok()?;
        let clock = self.clock.checked_sub(duration).ok()?;
        Some(Self { clock, ..self })
    }

    /// Whether both could be the start of one recording.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        /// A recorder names its file a moment before it writes the header.
        const SLACK_S: f64 = 5.0;
        /// Zones lie whole quarters of an hour from UTC, and at most 14 hours.
        const ZONE_STEP_S: f64 = 900.0;
        let most_steps = if self.utc && other.utc { 0.0 } else { 56.0 };
        let apart_s = self.seconds_since(other).abs();
        let steps = (apart_s / ZONE_STEP_S).round().min(most_steps);
        (apart_s - steps * ZONE_STEP_S).abs() <= SLACK_S
    }
}

impl FromStr for StartTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let zoneless = |_| text.parse().map(|clock| Self { clock, utc: false });
        text.parse().map(Self::of).or_else(zoneless).map_err(|_| {
            Error::Setting(format!(
                "{text:?} is not a time: write one such as 2026-01-01T12:00:00Z"
            ))
        })
    }
}

impl fmt::Display for StartTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.clock.fmt(f)?;
        f.write_str(if self.utc { "Z" } else { "" })
    }
}

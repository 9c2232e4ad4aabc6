//! Lengths of time, and times of day, as people write them.

use alloc::format;
use alloc::string::String;
use core::time::Duration;

use crate::fix::DAY;
use crate::text::quoted;

/// Text that is not a length of time.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0} is not a length of time: write seconds, or a form such as 90s, 10min, 1.5h, 1h30m, 2d or 01:30:00"
)]
pub struct DurationError(String);

/// Reads `90`, `90s`, `250ms`, `10 min`, `1.5h`, `1h30m`, `2 days` or `01:30:00`.
///
/// ```
/// use sar406_beacon::schedule::parse_duration;
///
/// assert_eq!(parse_duration("1h 30min")?.as_secs(), 5400);
/// # Ok::<(), sar406_beacon::schedule::DurationError>(())
/// ```
pub fn parse_duration(text: &str) -> Result<Duration, DurationError> {
    let lowered = text.trim().to_ascii_lowercase();
    let seconds = lowered
        .parse()
        .ok()
        .or_else(|| clock(&lowered))
        .or_else(|| sum_of_parts(&lowered));
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| DurationError(quoted(text)))
}

/// Text that is not a time of day.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0} is not a time of day in UTC: write one from 00:00 to 23:59:59, such as 03:17 or 03:17:30"
)]
pub struct TimeOfDayError(String);

/// Reads a time in UTC as the time since midnight: `03:17`, `03:17:30` or `2026-01-01T03:17:30Z`.
///
/// ```
/// use sar406_beacon::schedule::parse_time_of_day;
///
/// assert_eq!(parse_time_of_day("01:30")?.as_secs(), 5400);
/// # Ok::<(), sar406_beacon::schedule::TimeOfDayError>(())
/// ```
pub fn parse_time_of_day(text: &str) -> Result<Duration, TimeOfDayError> {
    let lowered = text.trim().to_ascii_lowercase();
    let zones = ["z", "utc", "+00:00"];
    let time = zones.iter().find_map(|zone| lowered.strip_suffix(zone));
    let time = time.unwrap_or(&lowered).trim_end();
    let is_date =
        |date: &str| date.len() == 10 && date.split('-').all(|part| part.parse::<u16>().is_ok());
    let time = time
        .split_once(['t', ' '])
        .filter(|(date, _)| is_date(date))
        .map_or(time, |(_, time)| time);
    clock(time)
        .or_else(|| clock(&format!("{time}:00")))
        .map(Duration::from_secs_f64)
        .filter(|time| *time < DAY)
        .ok_or_else(|| TimeOfDayError(quoted(text)))
}

/// All three parts are needed, since 1:30 could be minutes or hours.
fn clock(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    let minutes = minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?;
    let seconds = seconds
        .parse::<f64>()
        .ok()
        .filter(|seconds| (0.0..60.0).contains(seconds))?;
    Some(3600.0 * f64::from(hours.parse::<u32>().ok()?) + 60.0 * f64::from(minutes) + seconds)
}

fn sum_of_parts(mut text: &str) -> Option<f64> {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let mut total = 0.0;
    loop {
        let (number, rest) = text.split_at(text.find(|c| !is_numeric(c))?);
        let (unit, rest) = rest.split_at(rest.find(is_numeric).unwrap_or(rest.len()));
        let unit_s = match unit.trim() {
            "ms" => 0.001,
            "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
            "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
            "d" | "day" | "days" => 86_400.0,
            _ => return None,
        };
        total += number.parse::<f64>().ok()? * unit_s;
        if rest.is_empty() {
            return Some(total);
        }
        text = rest;
    }
}

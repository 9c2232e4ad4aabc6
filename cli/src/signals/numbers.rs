//! Option values that take more than a plain number.

use std::num::NonZeroUsize;

use sar406_beacon::schedule::parse_duration;
use sar406_signal::DroppedSamples;

/// Seconds, or a length with its unit. The caller checks the range.
pub fn seconds(text: &str) -> Result<f64, String> {
    let with_unit = |_| parse_duration(text).map(|length| length.as_secs_f64());
    let parsed = text.trim().parse().or_else(with_unit);
    parsed.map_err(|error| error.to_string())
}

/// With or without its sign.
pub fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').trim_end().parse();
    number.map_err(|_| "give a percentage, such as 95")
}

pub fn thread_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a whole number, 1 or more")
}

/// `I,Q`.
pub fn dc_offset(text: &str) -> Result<(f64, f64), &'static str> {
    pair(text, ',')
        .ok_or("give the offsets of I and Q as fractions of full scale, such as 0.01,-0.02")
}

/// `SECONDS:SAMPLES`.
pub fn dropped_samples(text: &str) -> Result<DroppedSamples, &'static str> {
    let (at_s, samples) = pair(text, ':').ok_or("give a time and a count, such as 0.5:1024")?;
    Ok(DroppedSamples { at_s, samples })
}

fn pair<A: std::str::FromStr, B: std::str::FromStr>(text: &str, mark: char) -> Option<(A, B)> {
    let (first, second) = text.split_once(mark)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

//! Option values that take more than a plain number.

use sar406_signal::DroppedSamples;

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

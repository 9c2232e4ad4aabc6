//! Option values that take more than a plain number.

use sar406_signal::DroppedSamples;

/// A whole number of samples a second: `2000000`, `2e6`, `2.4576M` or `48k`.
pub fn sample_rate(text: &str) -> Result<u32, String> {
    // An exponent, unlike a product, leaves 2.4576M exactly whole.
    let plain = text
        .trim()
        .replace('_', "")
        .replace(['k', 'K'], "e3")
        .replace('M', "e6");
    match plain.parse::<f64>() {
        Ok(hz) if hz.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(&hz) => Ok(hz as u32),
        _ => Err(format!(
            "give a whole number of samples a second, up to {}, such as 2000000, 2.4576M or 48k",
            sar406_golden::MAX_SAMPLE_RATE_HZ
        )),
    }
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

//! Telling the type of raw samples from their bytes.

use super::samples::LARGEST_VALUE;
use crate::files::format::Format;

/// The likeliest format, unless the bytes are all alike and so tell nothing.
pub fn format(bytes: &[u8]) -> Option<Format> {
    if bytes.iter().all(|byte| *byte == bytes[0]) {
        return None;
    }
    Some(if are_floats(bytes) {
        Format::Cf32
    } else if are_words(bytes) {
        Format::Ci16
    } else {
        signedness(bytes).unwrap_or_else(|| quieter(bytes))
    })
}

/// Other bytes, read as floats, are spread over all 76 orders of magnitude.
fn are_floats(bytes: &[u8]) -> bool {
    let words = bytes.as_chunks().0.iter();
    let sizes = words.map(|word| f32::from_le_bytes(*word).abs());
    let sizes = sizes.filter(|size| *size != 0.0);
    let is_odd = |size: &f32| !(1e-20..=LARGEST_VALUE).contains(size);
    10 * sizes.clone().filter(is_odd).count() <= sizes.count()
}

/// The low bytes of 16-bit words vary more than their high bytes, whereas 8-bit I and Q vary alike.
fn are_words(bytes: &[u8]) -> bool {
    // Silence says nothing, and would drown what does.
    let samples = bytes.as_chunks::<4>().0.windows(2);
    let moving = samples.filter(|pair| pair[0] != pair[1]);
    let mut counts = [[0.0_f64; 256]; 2];
    for (place, byte) in moving.flat_map(|pair| pair[1]).enumerate() {
        counts[place % 2][usize::from(byte)] += 1.0;
    }
    // The more often two bytes are equal, the less they vary.
    let [low, high] = counts.map(|counts| counts.iter().map(|count| count * count).sum::<f64>());
    high > 1.3 * low
}

/// `Ci8` or `Cu8`, if these 8-bit values leave no doubt.
///
/// A signal passes through its zero far more often than it comes near full scale, and the zero of
/// one type is the full scale of the other.
pub fn signedness(bytes: &[u8]) -> Option<Format> {
    // How many lie on the two values beside `zero`, where clipping would gather too, and how many
    // on the eight beyond each.
    let around = |zero: u8| {
        let distances = bytes.iter().map(|byte| distance(*byte, zero));
        let on = distances.clone().filter(|distance| *distance == 0).count();
        (on, distances.filter(|d| (1..=8).contains(d)).count())
    };
    let is_clear = |(on, near): (usize, usize), (other_on, other_near): (usize, usize)| {
        near > 20 * (other_near + 1) || (on > 64.max(bytes.len() / 2) && other_on + other_near == 0)
    };
    let (signed, unsigned) = (around(0), around(0x80));
    let signed_is_clear = is_clear(signed, unsigned).then_some(Format::Ci8);
    signed_is_clear.or(is_clear(unsigned, signed).then_some(Format::Cu8))
}

/// The type as which the values lie nearer to zero.
fn quieter(bytes: &[u8]) -> Format {
    let level = |zero| -> u64 { bytes.iter().map(|b| u64::from(distance(*b, zero))).sum() };
    if level(0) < level(0x80) {
        Format::Ci8
    } else {
        Format::Cu8
    }
}

/// From 0 for `zero` and the value below it, to 127 at full scale.
fn distance(byte: u8, zero: u8) -> u8 {
    let value = (byte ^ zero) as i8;
    value.max(!value) as u8
}

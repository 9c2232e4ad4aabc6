//! The `auxi` chunk, in which SDR programs add a centre frequency and a start time to WAV.

use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::source::field;
use crate::files::input::time::StartTime;

pub fn claims(chunk: &[u8]) -> Claims {
    let (centre, start_time) = match chunk {
        [b'<', 0, ..] | [0xFF, 0xFE, b'<', 0, ..] | [b'<', b'?', ..] => xml(chunk),
        _ => binary(chunk),
    };
    Claims {
        centre,
        start_time,
        ..Claims::of(Place::Header)
    }
}

/// As SDRangel, HDSDR and SDRuno write it: the times of start and stop, and then the centre.
fn binary(chunk: &[u8]) -> (Option<Hertz>, Option<StartTime>) {
    // The third word is the day of the week. SDRangel writes local time, so the zone is unknown.
    let parts = [0, 1, 3, 4, 5, 6, 7].map(|word| u16::from_le_bytes(field(chunk, 2 * word)));
    (
        Hertz::known(u32::from_le_bytes(field(chunk, 32))),
        StartTime::of_parts(parts, false),
    )
}

/// As SDR Console writes it: attributes of the element `Definition`, in UTF-16.
fn xml(chunk: &[u8]) -> (Option<Hertz>, Option<StartTime>) {
    // All that is wanted is ASCII.
    let ascii = chunk.iter().filter(|byte| (1..0x80).contains(*byte));
    let text: String = ascii.map(|byte| char::from(*byte)).collect();
    let definition = text.split_once("<Definition").map_or("", |(_, rest)| rest);
    let number = |attribute: &str| {
        let (_, rest) = definition.split_once(&format!("{attribute}="))?;
        let value: f64 = rest.split(['"', '\'']).nth(1)?.trim().parse().ok()?;
        Some(value).filter(|value| value.is_finite())
    };
    (
        number("RadioCenterFreq").and_then(Hertz::known),
        number("UTCSeconds").and_then(|seconds| StartTime::of_unix_ms((seconds * 1e3) as u64)),
    )
}

//! Matching names as people type them.

use alloc::vec::Vec;

/// A name without its case, or the marks that part its words: `ELT(DT)` is `elt-dt`.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_' | ' ' | '(' | ')'))
        .map(|c| c.to_ascii_lowercase())
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// Keys, and other words that people use for them.
#[rustfmt::skip]
const SYNONYMS: &[(&str, &[&str])] = &[
    ("position", &["latitude", "longitude", "lat", "lon", "lng", "location", "coordinates", "gps"]),
    ("altitude_m", &["alt", "height", "elevation"]),
    ("country", &["mid", "country_code"]),
    ("serial", &["serial_number", "serial_no"]),
    ("type", &["beacon_type", "kind"]),
    ("mode", &["self_test"]),
    ("test", &["test_protocol", "test_coded"]),
    ("aircraft_address", &["icao", "icao24", "icao_address"]),
    ("registration", &["tail_number"]),
    ("message", &["hex", "file"]),
    ("track", &["nmea"]),
    ("offset_hz", &["frequency", "freq"]),
    ("sample_rate_hz", &["rate"]),
    ("cn0_dbhz", &["snr"]),
];

/// A name without its last word, which may be its unit.
fn stem(name: &str) -> &str {
    name.rsplit_once('_').map_or(name, |(stem, _)| stem)
}

/// Whether `typed` looks like a slip for `name`: another word for it, a letter or two wrong, or
/// its unit left off.
pub(super) fn is_near(typed: &str, name: &str) -> bool {
    let is_typed = |word: &&str| same_name(typed, word) || same_name(stem(typed), word);
    // This comes first, since `latitude` is spelt much like `altitude_m`.
    if let Some((key, _)) = SYNONYMS
        .iter()
        .find(|(_, words)| words.iter().any(is_typed))
    {
        return *key == name;
    }
    let without_unit = same_name(typed, stem(name));
    let (typed, name): (Vec<char>, Vec<char>) = (letters(typed).collect(), letters(name).collect());
    without_unit || within_edits(&typed, &name, if name.len() > 4 { 2 } else { 1 })
}

/// Whether so many insertions, deletions, changes or swaps turn `a` into `b`.
fn within_edits(a: &[char], b: &[char], edits: usize) -> bool {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[common..], &b[common..]) {
        ([], rest) | (rest, []) => rest.len() <= edits,
        _ if edits == 0 => false,
        ([a0, a1, a @ ..], [b0, b1, b @ ..])
            if (a0, a1) == (b1, b0) && within_edits(a, b, edits - 1) =>
        {
            true
        }
        (a, b) => [(1, 0), (0, 1), (1, 1)]
            .iter()
            .any(|&(i, j)| within_edits(&a[i..], &b[j..], edits - 1)),
    }
}

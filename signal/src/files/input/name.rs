//! What recorders put into a file's name.
//!
//! Only their own patterns count. A bare `406.037MHz` in a name is as likely to be the beacon's
//! frequency as the recording's centre, and a wrong centre would fail a sound beacon.

use std::path::Path;
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::claims::{Claims, Hertz, Place};
use super::time::StartTime;
use crate::files::format::Format;
use crate::files::paths::{extension, file_name};
use crate::files::storage::{Number, Storage};

const DATE_AND_TIME: &str = r"(?<y>\d{4})(?<mo>\d\d)(?<d>\d\d)_(?<h>\d\d)(?<mi>\d\d)(?<s>\d\d)";

/// The first that matches is used. A group named `utc`, `iq` or `cf32` says so by matching.
static PATTERNS: LazyLock<[Regex; 4]> = LazyLock::new(|| {
    [
        // SDR#, HDSDR, SDRuno, hackrf_transfer, airspy_rx: SDRSharp_20260101_120000Z_406000kHz_IQ
        format!(r"{DATE_AND_TIME}(?<utc>Z)?_(?<centre>[\d.]+[kM]?)Hz(?<iq>_IQ|_RF)?"),
        // SDR++, in local time or UTC: baseband_406000000Hz_12-00-00_01-01-2026
        r"(?:(?<iq>baseband)|audio)_(?<centre>\d+)Hz(?:_(?<h>\d\d)-(?<mi>\d\d)-(?<s>\d\d)_(?<d>\d\d)-(?<mo>\d\d)-(?<y>\d{4}))?".into(),
        // gqrx: gqrx_20260101_120000_406000000_250000_fc, or without the last two parts for audio
        format!(r"(?<utc>gqrx)_{DATE_AND_TIME}_(?<centre>\d+)(?:_(?<rate>\d+)(?<cf32>_fc))?"),
        // rtl_433: g001_406M_250k
        r"_(?<centre>[\d.]+M)_(?<rate>[\d.]+k)(?:[._]|$)".into(),
    ]
    .map(|pattern| Regex::new(&pattern).expect("the patterns are sound"))
});

/// What the extension says, and then the rest of the name.
pub fn claims(path: &Path) -> impl Iterator<Item = Claims> + use<> {
    let of_extension = Claims {
        storage: storage_named(&extension(path)),
        ..Claims::of(Place::Name)
    };
    let name = file_name(path);
    let found = PATTERNS.iter().find_map(|pattern| pattern.captures(&name));
    let of_pattern = found.map(|found| Claims {
        place: Place::Name,
        storage: found.name("cf32").map(|_| Storage::complex(Number::F32)),
        sample_rate: found.name("rate").and_then(|rate| hertz(rate.as_str())),
        centre: hertz(&found["centre"]),
        start_time: start_time(&found),
        is_iq: found.name("iq").is_some(),
    });
    [of_extension].into_iter().chain(of_pattern)
}

/// The rate that ends a name such as `capture-250k.cu8`. By rtl_433's rule, `k` marks a rate.
pub fn closing_rate(path: &Path) -> Option<Hertz> {
    let stem = path.file_stem()?.to_str()?;
    let (_, last) = stem.rsplit_once(['_', '-'])?;
    hertz(last).filter(|_| last.ends_with('k'))
}

/// The samples that an extension or a format's name stands for.
pub fn storage_named(name: &str) -> Option<Storage> {
    let number = match name {
        // PortaPack counts the bits of I or Q, and Universal Radio Hacker those of both.
        "c8" | "complex16s" => Number::I8,
        "c16" | "complex32s" => Number::I16,
        "complex16u" => Number::U8,
        "complex32u" => Number::U16,
        "complex" => Number::F32,
        "cs32" => Number::I32,
        _ => {
            let format = name.parse().ok().filter(|format| *format != Format::Wav);
            return format
                .map(Storage::of_format)
                .or(Storage::of_datatype(name));
        }
    };
    Some(Storage::complex(number))
}

fn hertz(text: &str) -> Option<Hertz> {
    let value = sar406_beacon::text::hertz(text)?;
    let step = if text.ends_with(['k', 'M']) { 1e3 } else { 1.0 };
    (value > 0.0).then_some(Hertz { value, step })
}

fn start_time(found: &Captures) -> Option<StartTime> {
    let mut parts = [0; 7];
    for (part, name) in parts.iter_mut().zip(["y", "mo", "d", "h", "mi", "s"]) {
        *part = found.name(name)?.as_str().parse().ok()?;
    }
    StartTime::of_parts(parts, found.name("utc").is_some())
}

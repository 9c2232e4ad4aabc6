//! Fixes from a GNSS receiver's NMEA 0183 log: GGA, GNS, RMC and GSA, from any talker.
//!
//! The sentences are split here, not by a library, so that positions stay exact, and so that
//! multi-constellation mode fields and leap seconds are not mistaken for damage.
//!
//! ```
//! let log = sar406_beacon::nmea::Log::read(
//!     b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n$GPGGA,1235",
//! );
//! assert_eq!(log.fixes[0].position, "48 07.038N 11 31E".parse()?);
//! assert_eq!(log.fixes[0].altitude_m, Some(545.4));
//! assert_eq!(log.broken_lines, 1);
//! # Ok::<(), sar406_beacon::PositionError>(())
//! ```

use alloc::format;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use core::time::Duration;

use crate::fix::{DAY, Fix};
use crate::layout::sgb_fields::{DOP, HIGHEST_TYPED_ALTITUDE_M, LOWEST_TYPED_ALTITUDE_M};
use crate::text::{Line, Lines};

/// A sentence has 82 characters at most, but loggers add their own and join lines.
const LONGEST_LINE: usize = 4096;

/// All that a log holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Log {
    /// The valid fixes, one for each time that the receiver reported.
    pub fixes: Vec<Fix>,
    /// How many lines were skipped as damaged.
    pub broken_lines: u64,
}

impl Log {
    /// Reads a whole log, however it was saved.
    pub fn read(bytes: &[u8]) -> Self {
        let (mut reader, mut fixes) = (Reader::default(), Vec::new());
        reader.feed(bytes, |fix| fixes.push(fix));
        let broken_lines = reader.finish(|fix| fixes.push(fix));
        Self {
            fixes,
            broken_lines,
        }
    }
}

/// Reads a log of any length piece by piece, in constant memory.
#[derive(Clone, Debug)]
pub struct Reader {
    lines: Lines,
    epoch: Epoch,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            lines: Lines::new(LONGEST_LINE),
            epoch: Epoch::default(),
        }
    }
}

impl Reader {
    /// Takes the next bytes. A fix is passed on once the instant after it is over.
    pub fn feed(&mut self, bytes: &[u8], mut each: impl FnMut(Fix)) {
        self.lines
            .feed(bytes, |line| self.epoch.read_line(line, &mut each));
    }

    /// Passes on the last fix, and gives the number of broken lines.
    pub fn finish(mut self, mut each: impl FnMut(Fix)) -> u64 {
        self.lines
            .finish(|line| self.epoch.read_line(line, &mut each));
        self.epoch.end(&mut each);
        self.epoch.previous.into_iter().for_each(each);
        self.epoch.broken_lines
    }
}

/// The sentences of one instant, gathered into one fix.
#[derive(Clone, Debug, Default)]
struct Epoch {
    time: Option<Duration>,
    fix: Option<Fix>,
    /// The fix of the instant before, held back until it is known whether it was then lost.
    previous: Option<Fix>,
    /// GSA has no time. This one came after the instant's first sentence, and the other before.
    geometry: Option<Geometry>,
    earlier_geometry: Option<Geometry>,
    /// Whether this receiver sends GSA ahead of its fix, as far as the log has shown.
    geometry_leads: Option<bool>,
    broken_lines: u64,
}

#[derive(Clone, Copy, Debug)]
struct Geometry {
    dimensions: u8,
    hdop: Option<f64>,
    vdop: Option<f64>,
}

enum Sentence {
    /// GGA, GNS or RMC: a time, and the fix if it is valid.
    Report(Option<Duration>, Option<Fix>),
    Geometry(Geometry),
    Other,
}

struct Broken;

impl Epoch {
    fn read_line(&mut self, line: Line<'_>, each: &mut impl FnMut(Fix)) {
        // Blank lines, comments and AIS sentences are not ours, and not broken either.
        let text = line.text.trim();
        if text.is_empty() || text.starts_with(['#', '!']) {
            return;
        }
        let mut is_broken = line.is_cut || !text.contains('$');
        for sentence in text.split('$').skip(1) {
            match parse(sentence) {
                Ok(sentence) => self.add(sentence, each),
                Err(Broken) => is_broken = true,
            }
        }
        self.broken_lines += u64::from(is_broken);
    }

    fn add(&mut self, sentence: Sentence, each: &mut impl FnMut(Fix)) {
        if !matches!(sentence, Sentence::Other) {
            self.geometry_leads
                .get_or_insert(matches!(sentence, Sentence::Geometry(_)));
        }
        match sentence {
            Sentence::Report(time, fix) => {
                let has_moved = self
                    .fix
                    .zip(fix)
                    .is_some_and(|(old, new)| old.position != new.position);
                if time != self.time || (time.is_none() && has_moved) {
                    self.end(each);
                    self.time = time;
                }
                if let Some(new) = fix {
                    let old = self.fix.unwrap_or(new);
                    let (altitude_m, hdop) =
                        (new.altitude_m.or(old.altitude_m), new.hdop.or(old.hdop));
                    self.fix = Some(Fix {
                        altitude_m,
                        hdop,
                        time_of_day: time,
                        ..new
                    });
                }
            }
            // One GSA comes for each constellation, and an unused one may say "no fix".
            Sentence::Geometry(new) if self.geometry.is_none_or(|old| old.dimensions < 2) => {
                self.geometry = Some(new)
            }
            Sentence::Geometry(_) | Sentence::Other => {}
        }
    }

    fn end(&mut self, each: &mut impl FnMut(Fix)) {
        if let Some(mut previous) = self.previous.take() {
            let times = previous
                .time_of_day
                .zip(self.time)
                .filter(|_| self.fix.is_none());
            previous.lost_after = times.map(|(had, lost)| {
                lost.checked_sub(had)
                    .unwrap_or((lost + DAY).saturating_sub(had))
            });
            each(previous);
        }
        let geometry = self
            .take_geometry()
            .filter(|geometry| geometry.dimensions >= 2);
        let Some(mut fix) = self.fix.take() else {
            return;
        };
        fix.is_3d = geometry.map_or(fix.altitude_m.is_some(), |geometry| {
            geometry.dimensions == 3
        });
        fix.altitude_m = fix.altitude_m.filter(|_| fix.is_3d);
        fix.hdop = fix.hdop.or(geometry.and_then(|geometry| geometry.hdop));
        fix.vdop = geometry.and_then(|geometry| geometry.vdop);
        self.previous = Some(fix);
    }

    /// The GSA of this instant. A log can begin anywhere, so its order is only a guess until the
    /// HDOP of one neighbour, and not of the other, matches the fix's.
    fn take_geometry(&mut self) -> Option<Geometry> {
        let after = self.geometry.take();
        let before = core::mem::replace(&mut self.earlier_geometry, after);
        if let (Some(hdop), Some(before), Some(after)) =
            (self.fix.and_then(|fix| fix.hdop), before, after)
        {
            let [leads, follows] = [before, after].map(|geometry| geometry.hdop == Some(hdop));
            if leads != follows {
                self.geometry_leads = Some(leads);
            }
        }
        if self.geometry_leads == Some(true) {
            before.or(after)
        } else {
            after.or(before)
        }
    }
}

/// Parses what follows a `$`. Without a checksum, a sentence must at least have all its fields.
fn parse(sentence: &str) -> Result<Sentence, Broken> {
    let (body, checksum) = sentence
        .split_once('*')
        .map_or((sentence, None), |(body, rest)| (body, Some(rest)));
    if let Some(checksum) = checksum {
        let sent = checksum
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        if sent != Some(body.bytes().fold(0, |sum, byte| sum ^ byte)) {
            return Err(Broken);
        }
    }
    let body = body.to_ascii_uppercase();
    let fields: Vec<&str> = body.split(',').map(str::trim).collect();
    // Addresses that begin with P are makers' own: PGRMC is no RMC.
    let kind = fields[0].get(2..).filter(|_| !fields[0].starts_with('P'));
    // Dead reckoning, manual input and simulation are not fixes.
    match (kind, &fields[1..]) {
        (Some("GGA"), [time, a, b, c, d, quality, _, hdop, altitude, _, _, ..]) => report(
            time,
            [a, b, c, d],
            matches!(*quality, "1" | "2" | "3" | "4" | "5" | "9"),
            hdop,
            altitude,
        ),
        (Some("GNS"), [time, a, b, c, d, modes, _, hdop, altitude, _, ..]) => report(
            time,
            [a, b, c, d],
            modes.contains(['A', 'D', 'P', 'R', 'F']),
            hdop,
            altitude,
        ),
        (Some("RMC"), [time, status, a, b, c, d, _, _, _, _, rest @ ..]) => {
            let is_valid = *status == "A" && !matches!(rest.get(1), Some(&("N" | "E" | "M" | "S")));
            report(time, [a, b, c, d], is_valid, "", "")
        }
        (Some("GSA"), [_, dimensions, rest @ ..]) if rest.len() >= 15 => {
            Ok(Sentence::Geometry(Geometry {
                dimensions: number(dimensions, 0.0..=3.0)?.unwrap_or(0.0) as u8,
                hdop: dilution(rest[13])?,
                vdop: dilution(rest[14])?,
            }))
        }
        (Some("GGA" | "GNS" | "RMC" | "GSA"), _) => Err(Broken),
        (_, []) if checksum.is_none() => Err(Broken),
        _ => Ok(Sentence::Other),
    }
}

fn report(
    time: &str,
    place: [&str; 4],
    is_valid: bool,
    hdop: &str,
    altitude: &str,
) -> Result<Sentence, Broken> {
    let time = time_of_day(time)?;
    if !is_valid {
        return Ok(Sentence::Report(time, None));
    }
    let whole_digits = |angle: &str| angle.bytes().take_while(u8::is_ascii_digit).count();
    let [latitude, north @ ("N" | "S"), longitude, east @ ("E" | "W")] = place else {
        return Err(Broken);
    };
    if [whole_digits(latitude), whole_digits(longitude)] != [4, 5] {
        return Err(Broken);
    }
    let position = format!("{latitude}{north}{longitude}{east}")
        .parse()
        .map_err(|_| Broken)?;
    let altitude_m = number(altitude, LOWEST_TYPED_ALTITUDE_M..=HIGHEST_TYPED_ALTITUDE_M)?;
    Ok(Sentence::Report(
        time,
        Some(Fix {
            altitude_m,
            hdop: dilution(hdop)?,
            ..Fix::new(position)
        }),
    ))
}

/// Some receivers write zero for a dilution that they do not know.
fn dilution(text: &str) -> Result<Option<f64>, Broken> {
    Ok(number(text, DOP.least..=DOP.most)?.filter(|&value| value > 0.0))
}

fn number(text: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, Broken> {
    if text.is_empty() {
        return Ok(None);
    }
    text.parse()
        .ok()
        .filter(|value| range.contains(value))
        .map(Some)
        .ok_or(Broken)
}

/// `hhmmss`, with any decimals. The 60th second is a leap second.
fn time_of_day(text: &str) -> Result<Option<Duration>, Broken> {
    if text.is_empty() {
        return Ok(None);
    }
    if text.bytes().take_while(u8::is_ascii_digit).count() != 6 {
        return Err(Broken);
    }
    let part = |text, most| number(text, 0.0..=most)?.ok_or(Broken);
    let seconds = 3600.0 * part(&text[..2], 23.0)?
        + 60.0 * part(&text[2..4], 59.0)?
        + part(&text[4..], 60.999)?;
    Ok(Some(Duration::from_millis((seconds * 1000.0 + 0.5) as u64)))
}

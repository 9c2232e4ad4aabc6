//! One NMEA 0183 sentence.
//!
//! Sentences are split here, not by a library, so that positions stay exact, and so that
//! multi-constellation mode fields and leap seconds are not mistaken for damage.

use alloc::format;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use core::time::Duration;

use crate::fix::Fix;
use crate::identity::HexId;
use crate::layout::sgb_fields::{DOP, HIGHEST_TYPED_ALTITUDE_M, LOWEST_TYPED_ALTITUDE_M};
use crate::return_link::ReturnLinkMessage;

pub(super) enum Sentence {
    Place(Place),
    Geometry(Geometry),
    /// RLM, with the time at which the message was received.
    ReturnLink(Option<Duration>, ReturnLinkMessage),
    Other,
}

/// A sentence that has a time and a position, if the receiver knows them.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub kind: Kind,
    pub time: Option<Duration>,
    pub fix: Option<Fix>,
    /// Its date is in 1980, where a receiver's clock starts until it has heard the true time.
    pub is_unset: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Gga,
    Gns,
    Rmc,
    Gll,
}

/// GSA.
#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    pub dimensions: u8,
    pub hdop: Option<f64>,
    pub vdop: Option<f64>,
}

pub(super) struct Broken;

/// Parses what follows a `$`. Without a checksum, a sentence must at least have all its fields.
pub(super) fn parse(sentence: &str) -> Result<Sentence, Broken> {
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
    let is_valid = |status: &str, mode: Option<&&str>| {
        status == "A" && !matches!(mode, Some(&("N" | "E" | "M" | "S")))
    };
    let place = |kind, time, fix, is_unset| {
        let time = time_of_day(time)?;
        Ok(Sentence::Place(Place {
            kind,
            time,
            fix,
            is_unset,
        }))
    };
    match (kind, &fields[1..]) {
        (Some("GGA"), [time, a, b, c, d, quality, _, hdop, altitude, _, _, ..]) => {
            let is_valid = matches!(*quality, "1" | "2" | "3" | "4" | "5" | "9");
            place(
                Kind::Gga,
                time,
                fix([a, b, c, d], is_valid, hdop, altitude)?,
                false,
            )
        }
        (Some("GNS"), [time, a, b, c, d, modes, _, hdop, altitude, _, ..]) => {
            let is_valid = modes.contains(['A', 'D', 'P', 'R', 'F']);
            place(
                Kind::Gns,
                time,
                fix([a, b, c, d], is_valid, hdop, altitude)?,
                false,
            )
        }
        (Some("RMC"), [time, status, a, b, c, d, _, _, date, _, rest @ ..]) => {
            let fix = fix([a, b, c, d], is_valid(status, rest.get(1)), "", "")?;
            place(Kind::Rmc, time, fix, date.ends_with("80"))
        }
        (Some("GLL"), [a, b, c, d, time, status, rest @ ..]) => {
            let fix = fix([a, b, c, d], is_valid(status, rest.first()), "", "")?;
            place(Kind::Gll, time, fix, false)
        }
        // Before version 2.0, GLL had a position and nothing else.
        (Some("GLL"), [a, b, c, d]) => place(
            Kind::Gll,
            "",
            fix([a, b, c, d], !a.is_empty(), "", "")?,
            false,
        ),
        (Some("RLM"), [beacon, time, code, body, ..]) => Ok(Sentence::ReturnLink(
            time_of_day(time)?,
            return_link_message(beacon, code, body).ok_or(Broken)?,
        )),
        (Some("GSA"), [_, dimensions, rest @ ..]) if rest.len() >= 15 => {
            Ok(Sentence::Geometry(Geometry {
                dimensions: number(dimensions, 0.0..=3.0)?.unwrap_or(0.0) as u8,
                hdop: dilution(rest[13])?,
                vdop: dilution(rest[14])?,
            }))
        }
        (Some("GGA" | "GNS" | "RMC" | "GLL" | "GSA" | "RLM"), _) => Err(Broken),
        (_, []) if checksum.is_none() => Err(Broken),
        _ => Ok(Sentence::Other),
    }
}

fn return_link_message(beacon: &str, code: &str, body: &str) -> Option<ReturnLinkMessage> {
    let is_hex = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let beacon: HexId = beacon.parse().ok().filter(|_| beacon.len() == 15)?;
    let code = u8::from_str_radix(code, 16)
        .ok()
        .filter(|_| code.len() == 1)?;
    let parameters = match body.len() {
        4 if is_hex(body) => u16::from_str_radix(body, 16).ok(),
        24 if is_hex(body) => None,
        _ => return None,
    };
    Some(ReturnLinkMessage {
        beacon,
        code,
        parameters,
    })
}

fn fix(
    place: [&str; 4],
    is_valid: bool,
    hdop: &str,
    altitude: &str,
) -> Result<Option<Fix>, Broken> {
    if !is_valid {
        return Ok(None);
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
    Ok(Some(Fix {
        altitude_m,
        hdop: dilution(hdop)?,
        ..Fix::new(position)
    }))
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

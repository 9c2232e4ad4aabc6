//! A field's value in a beacon file, read and written.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::meaning::{MMSI_TAIL_LIMIT, MMSI_TAIL_TEXT, clock};
use super::{Choice, Coding, Field, altitude_code, altitude_m};
use crate::bits::Bits;
use crate::file::{Entry, FileError};
use crate::layout::fgb_fields::COUNTRY;
use crate::layout::sgb_fields::{HIGHEST_TYPED_ALTITUDE_M, LOWEST_TYPED_ALTITUDE_M};

impl Field {
    /// The code for a file's value. `bits` holds the fields before this one.
    pub fn read(&self, entry: &Entry, bits: &Bits) -> Result<u64, FileError> {
        if let Some(code) = self.unknown.filter(|_| entry.is("unknown")) {
            return Ok(code);
        }
        match self.coding {
            Coding::Number(least, most) => entry.integer(least..=most),
            Coding::Digits(count) => entry.integer(0..=10_u64.pow(count) - 1),
            Coding::Count(most, _) => entry.integer(0..=most),
            Coding::Country => entry.integer(0..=999),
            Coding::Flag(..) => entry.boolean().map(u64::from),
            Coding::Choice(choices) => read_choice(entry, choices),
            Coding::Text(text) => text
                .encode(entry.text()?)
                .ok_or_else(|| entry.error(format_args!("it must be {}", text.allowed))),
            Coding::MmsiTail { in_baudot } => read_mmsi_tail(entry, COUNTRY.get(bits), in_baudot),
            Coding::Bands(bands) => entry
                .number(bands.least..=bands.most)
                .map(|value| bands.code(value)),
            Coding::Altitude => entry
                .number(LOWEST_TYPED_ALTITUDE_M..=HIGHEST_TYPED_ALTITUDE_M)
                .map(altitude_code),
            Coding::TimeOfDay => read_clock(entry.text().unwrap_or_default())
                .ok_or_else(|| entry.error("it must be a time from 00:00:00 to 23:59:59")),
            Coding::Raw | Coding::Fixed | Coding::Coordinate(_) | Coding::Offset(_) => {
                entry.hex(self.bits.ones())
            }
        }
    }

    /// The TOML value that reads back as these bits, or `None` if the key is better left out.
    pub fn write(&self, bits: &Bits) -> Option<String> {
        let is_default = Some(self.get(bits)) == self.default;
        let Some(code) = self.known(bits) else {
            return (!is_default).then(|| "\"unknown\"".to_owned());
        };
        Some(match self.coding {
            Coding::Raw if is_default => return None,
            Coding::Number(..) | Coding::Digits(_) | Coding::Count(..) | Coding::Country => {
                code.to_string()
            }
            Coding::Flag(..) => (code == 1).to_string(),
            Coding::Choice(choices) => {
                format!("\"{}\"", choices.iter().find(|choice| choice.0 == code)?.1)
            }
            Coding::Text(text) => format!("\"{}\"", text.decode(code)),
            Coding::MmsiTail { .. } => self.mmsi(bits)?.to_string(),
            Coding::Bands(bands) => match bands.edges.get(code as usize) {
                Some(top) => top.to_string(),
                None => bands.most.min(2.0 * bands.edges.last()?).to_string(),
            },
            Coding::Altitude => altitude_m(code).to_string(),
            Coding::TimeOfDay => format!("\"{}\"", clock(code)),
            Coding::Raw | Coding::Fixed | Coding::Coordinate(_) | Coding::Offset(_) => {
                self.hex(code)
            }
        })
    }

    /// What to tell a user who left the key out.
    pub fn advice(&self) -> String {
        match self.coding {
            Coding::Number(least, most) => format!("; it is a whole number from {least} to {most}"),
            Coding::Choice(choices) => format!("; it is one of {}", words(choices)),
            Coding::Text(text) => format!("; it is {}", text.allowed),
            _ => format!("; it sets bits {} ({})", self.bits, self.name),
        }
    }
}

pub(crate) fn words(choices: &[Choice]) -> String {
    choices
        .iter()
        .map(|choice| choice.1)
        .collect::<Vec<_>>()
        .join(", ")
}

pub(crate) fn read_choice(entry: &Entry, choices: &[Choice]) -> Result<u64, FileError> {
    entry.choice(
        &choices
            .iter()
            .map(|&(code, word, _)| (word, code))
            .collect::<Vec<_>>(),
    )
}

fn read_mmsi_tail(entry: &Entry, country: u64, in_baudot: bool) -> Result<u64, FileError> {
    let mmsi = entry.integer(0..=999_999_999)?;
    if ![0, country].contains(&(mmsi / MMSI_TAIL_LIMIT)) {
        return Err(entry.error(format_args!(
            "only its last six digits are sent, so it must begin with the country code, {country}"
        )));
    }
    let tail = mmsi % MMSI_TAIL_LIMIT;
    Ok(MMSI_TAIL_TEXT
        .encode(&format!("{tail:06}"))
        .filter(|_| in_baudot)
        .unwrap_or(tail))
}

fn read_clock(text: &str) -> Option<u64> {
    let mut parts = text.split(':');
    let mut next = |limit| {
        parts
            .next()?
            .parse::<u64>()
            .ok()
            .filter(|&part| part < limit)
    };
    let seconds = next(24)? * 3600 + next(60)? * 60 + next(60)?;
    parts.next().is_none().then_some(seconds)
}

//! What a field's bits say, in words.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};

use super::baudot::{Symbol, Text};
use super::{Bands, Coding, Field, HIGHEST_ALTITUDE_CODE, SECONDS_A_DAY, altitude_m};
use crate::bits::Bits;
use crate::country::country_name;
use crate::layout::fgb_fields::COUNTRY;
use crate::position::Offset;

pub(super) const MMSI_TAIL_LIMIT: u64 = 1_000_000;
pub(super) const MMSI_TAIL_TEXT: Text = Text {
    symbols: &[Symbol::Any; 6],
    right_justified: true,
    allowed: "",
};

impl Field {
    /// Whether the standard gives this field's bits a meaning.
    pub fn is_valid(&self, bits: &Bits) -> bool {
        let Some(code) = self.known(bits) else {
            return true;
        };
        match self.coding {
            Coding::Number(least, most) => (least..=most).contains(&code),
            Coding::Digits(count) => code < 10_u64.pow(count),
            Coding::Count(..) | Coding::Raw | Coding::Flag(..) | Coding::Altitude => true,
            Coding::Fixed => Some(code) == self.default,
            Coding::Choice(choices) => choices.iter().any(|choice| choice.0 == code),
            Coding::Text(text) => !text.decode(code).contains('?'),
            Coding::Country => code <= 999,
            Coding::MmsiTail { .. } => self.mmsi(bits).is_some(),
            Coding::Bands(bands) => code <= bands.edges.len() as u64,
            Coding::TimeOfDay => code < SECONDS_A_DAY,
            Coding::Coordinate(axis) => axis.decode(code).is_some() || axis.special(code).is_some(),
            Coding::Offset(most_minutes) => Offset::decode(self.bits, code, most_minutes).is_some(),
        }
    }

    pub fn meaning(&self, bits: &Bits) -> String {
        let Some(code) = self.known(bits) else {
            return "not available".to_owned();
        };
        self.valid_meaning(code, bits)
            .filter(|_| self.is_valid(bits))
            .unwrap_or_else(|| match self.coding {
                Coding::Fixed => format!(
                    "invalid: should be {:01$b}",
                    self.default.unwrap_or(0),
                    self.bits.width()
                ),
                Coding::Choice(_) | Coding::Bands(_) => "not an assigned code".to_owned(),
                Coding::Number(least, most) => {
                    format!("invalid: {code} is outside {least} to {most}")
                }
                Coding::Digits(count) => format!("invalid: {code} has more than {count} digits"),
                Coding::Text(text) => format!("invalid: {}", text.decode(code)),
                _ => "invalid: out of range".to_owned(),
            })
    }

    fn valid_meaning(&self, code: u64, bits: &Bits) -> Option<String> {
        Some(match self.coding {
            Coding::Number(..) => code.to_string(),
            Coding::Digits(count) => format!("{code:00$}", count as usize),
            Coding::Count(most, unit) if code == most => format!("{code} {unit} or more"),
            Coding::Count(_, unit) => format!("{code} {unit}"),
            Coding::Raw => self.hex(code),
            Coding::Fixed => "as specified".to_owned(),
            Coding::Flag(clear, set) => if code == 0 { clear } else { set }.to_owned(),
            Coding::Choice(choices) => choices.iter().find(|choice| choice.0 == code)?.2.to_owned(),
            Coding::Text(text) => Some(text.decode(code))
                .filter(|text| !text.is_empty())
                .unwrap_or("none".to_owned()),
            Coding::Country => format!(
                "{code}, {}",
                country_name(code as u16).unwrap_or("not allocated")
            ),
            Coding::MmsiTail { .. } => {
                let mmsi = self.mmsi(bits)?;
                format!("{:06} (MMSI {mmsi:09})", mmsi % MMSI_TAIL_LIMIT)
            }
            Coding::Bands(bands) => bands.meaning(code as usize)?,
            Coding::Altitude if code == 0 => format!("{} m or less", altitude_m(code)),
            Coding::Altitude if code == HIGHEST_ALTITUDE_CODE => {
                format!("{} m or more", altitude_m(code))
            }
            Coding::Altitude => format!("{} m", altitude_m(code)),
            Coding::TimeOfDay => format!("{} UTC", clock(code)),
            Coding::Coordinate(axis) => axis
                .special(code)
                .map(str::to_owned)
                .or_else(|| axis.describe(code))?,
            Coding::Offset(most_minutes) => {
                Offset::decode(self.bits, code, most_minutes)?.to_string()
            }
        })
    }

    pub(super) fn hex(&self, code: u64) -> String {
        format!("0x{code:00$X}", self.bits.width().div_ceil(4))
    }

    /// All nine digits of the MMSI whose last six this field holds, if it holds digits.
    pub fn mmsi(&self, bits: &Bits) -> Option<u64> {
        let tail = match self.coding {
            Coding::MmsiTail { in_baudot: true } => {
                let text = MMSI_TAIL_TEXT.decode(self.get(bits));
                text.parse().ok().filter(|_| text.len() == 6)?
            }
            _ => self.get(bits),
        };
        (tail < MMSI_TAIL_LIMIT).then(|| COUNTRY.get(bits) * MMSI_TAIL_LIMIT + tail)
    }
}

impl Bands {
    fn meaning(&self, band: usize) -> Option<String> {
        let unit = self.unit;
        let below = band.checked_sub(1).and_then(|below| self.edges.get(below));
        match (below, self.edges.get(band)) {
            (None, Some(top)) => Some(format!("up to {top}{unit}")),
            (Some(bottom), Some(top)) => Some(format!("over {bottom}, up to {top}{unit}")),
            (Some(bottom), None) => Some(format!("over {bottom}{unit}")),
            (None, None) => None,
        }
    }
}

pub(crate) fn clock(seconds: u64) -> String {
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

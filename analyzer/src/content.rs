//! The rows on what a burst says: bits that the beacon itself sent wrong, and forbidden codings.

use sar406_beacon::{Frame, Generation, Parity, bch};

use crate::decoding::{Decoding, SoftBit};
use crate::estimate::{Estimate, Reading, TOO_NOISY};
use crate::measurement::{Limit, Measurement, Requirement as Row};

/// A wrong bit is the beacon's only if noise had less than this chance of inverting it.
const SURELY_SENT: f64 = 1e-9;
/// A right bit may be a wrong one that noise put right, if noise had more than this chance.
const MAYBE_INVERTED: f64 = 1e-4;
/// Those chances are for Gaussian noise, which fading and impulses are not. So the beacon is blamed
/// only in a channel whose median bit has log odds above this: 14 dB in a bit, where even twice the
/// noise's amplitude would invert few. That is 39 dB-Hz for SGB and 41 dB-Hz for FGB.
const CLEAR_LOG_ODDS: f64 = 100.0;
/// A bit is taken to be hit by something if its samples are this far from the level that was read,
/// as a share of that level. To invert a bit, a hit must be twice the level.
pub const MAX_MISFIT: f64 = 0.7;

const NOT_DECODED: &str = "the message was not decoded";

/// The bits of a burst as they came, from bit 1 on.
pub struct Received<'a> {
    pub generation: Generation,
    pub bits: &'a [SoftBit],
    /// The numbers of the bits whose samples do not look like a bit's.
    pub hit: Vec<usize>,
}

impl Received<'_> {
    /// How many of some bits were sent wrong. Each comes with its number, and whether it is wrong.
    pub fn count_wrong(&self, bits: impl Iterator<Item = (usize, SoftBit, bool)>) -> Estimate {
        let is_clear = self.is_clear();
        let mut count = Estimate::exact(0.0);
        for (number, bit, is_wrong) in bits {
            let is_sure = is_clear && bit.doubt < SURELY_SENT && !self.hit.contains(&number);
            count.low += f64::from(is_wrong && is_sure);
            count.value += f64::from(is_wrong);
            count.high += f64::from(is_wrong || bit.doubt > MAYBE_INVERTED);
        }
        count
    }

    /// The rows `wrong_message_bits` and `forbidden_codings`.
    pub fn judge(&self, decoding: &Decoding) -> [Measurement; 2] {
        let (parity_clause, coding_clause) = match self.generation {
            Generation::Sgb => ("T.018 3.5", "T.018 3.2-4"),
            Generation::Fgb => ("T.001 3.2", "T.001 annex A"),
        };
        let none = Limit::at_most(0.0);
        let names = ("wrong_message_bits", "Wrong message bits");
        let wrong = Row::new(names, ("bits", 0), none, parity_clause)
            .in_clear_air()
            .despite_distortion()
            .judge(self.wrong_bits(decoding));
        let names = ("forbidden_codings", "Forbidden codings");
        let row = Row::new(names, ("", 0), none, coding_clause).despite_distortion();
        let codings = decoding
            .message
            .as_ref()
            .map(|message| message.forbidden_codings());
        let count = codings.as_ref().ok_or(NOT_DECODED).map(|codings| Estimate {
            // The field that was not read may hold one more.
            high: codings.len() as f64 + f64::from(decoding.frame.is_none()),
            ..Estimate::exact(codings.len() as f64)
        });
        let mut forbidden = row.judge(count);
        if let Some(codings) = codings.filter(|codings| !codings.is_empty()) {
            forbidden.detail = Some(codings.join("; "));
        } else if decoding.frame.is_none() {
            forbidden.withhold(NOT_DECODED);
        }
        [wrong, forbidden]
    }

    fn is_clear(&self) -> bool {
        let doubt = (-CLEAR_LOG_ODDS).exp();
        2 * self.bits.iter().filter(|bit| bit.doubt < doubt).count() > self.bits.len()
    }

    fn wrong_bits(&self, decoding: &Decoding) -> Reading {
        let numbered = (1..).zip(self.bits);
        if decoding.frame.is_some() {
            let is_wrong = |number| decoding.corrected_bits.contains(&number);
            let bits = numbered.map(|(number, &bit)| (number, bit, is_wrong(number)));
            return Ok(self.count_wrong(bits));
        }
        // Which bits are wrong is unknown. If every one is sure, it was the beacon that sent them.
        let all = self.count_wrong(numbered.map(|(number, &bit)| (number, bit, true)));
        let beyond = self.beyond_correction().filter(|_| all.low == all.high);
        Ok(Estimate {
            high: all.high,
            ..Estimate::exact(beyond.ok_or(TOO_NOISY)? as f64)
        })
    }

    /// The fewest wrong bits that would leave a field uncorrectable, if one is.
    fn beyond_correction(&self) -> Option<usize> {
        let values: Vec<_> = self.bits.iter().map(|bit| bit.value).collect();
        let correction = Frame::from_bits(self.generation, &values, false)
            .ok()?
            .correct();
        let code = match (self.generation, correction.first(), correction.second()) {
            (Generation::Sgb, Parity::Uncorrectable, _) => &bch::SGB,
            (Generation::Fgb, Parity::Uncorrectable, _) => &bch::FGB_FIRST,
            (_, _, Some(Parity::Uncorrectable)) => &bch::FGB_SECOND,
            _ => return None,
        };
        Some(code.correctable_bits + 1)
    }
}

//! From a message to a beacon file.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::FileError;
use super::read::{ELT_DT_MESSAGES, GENERATIONS, MODES};
use crate::beacon::{Beacon, Mode};
use crate::bits::Bits;
use crate::field::Field;
use crate::frame::{FGB_SHORT_BITS, Frame};
use crate::kind::{BeaconClass, ProtocolFamily};
use crate::layout::{self, Walker, sgb_fields as sgb};
use crate::message::{Message, SecondField};
use crate::position::PositionFormat;

/// A beacon file written from a message, and how well it serves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The file.
    pub toml: String,
    /// The frame that the file gives, or why it gives none. For a message in current, canonical
    /// coding this is the message's own frame.
    pub reads_back_as: Result<Frame, FileError>,
}

impl Message {
    /// Writes the beacon file that comes nearest to this message.
    pub fn to_toml(&self) -> Description {
        let frame = self.frame();
        let is_cut = frame.bit_count() == FGB_SHORT_BITS
            && self.second_field() == Some(SecondField::Missing);
        let is_cut_self_test = is_cut && frame.is_self_test() && self.class() != BeaconClass::EltDt;
        let last_bit = if is_cut_self_test {
            FGB_SHORT_BITS
        } else {
            self.usable_bits()
        };
        let mut writer = Writer {
            message: self,
            bits: frame.bits,
            last_bit,
            text: String::new(),
        };
        writer.word("generation", word_for(&GENERATIONS, frame.generation()));
        if let Some(protocol) = self.protocol() {
            writer.word("protocol", protocol);
        }
        layout::walk(frame.generation(), &mut writer);
        if frame.rotating_field() == Some(sgb::TWO_WAY) && sgb::RLS.is_set(&frame.bits) {
            writer.line("two_way", "true");
        }
        if is_cut_self_test {
            writer.line("short_self_test", "true");
        }

        let candidates = self.endings().into_iter().map(|ending| {
            let toml = writer.text.clone() + &ending;
            Description {
                reads_back_as: Beacon::from_file(toml.as_bytes()).map(|beacon| beacon.frame()),
                toml,
            }
        });
        let mut candidates: Vec<Description> = candidates.collect();
        let exact = candidates
            .iter()
            .position(|candidate| candidate.reads_back_as == Ok(frame));
        candidates.swap_remove(exact.unwrap_or(candidates.len() - 1))
    }

    /// The ways to say which of the beacon's messages this is, from the briefest to the surest.
    fn endings(&self) -> Vec<String> {
        let turn = match (self.rotating_field(), self.family()) {
            (Some(id), _) => Some(id.to_string()),
            (None, Some(ProtocolFamily::EltDt))
                if self.is_cancellation() || self.carries_operator() =>
            {
                Some(format!(
                    "\"{}\"",
                    word_for(&ELT_DT_MESSAGES, Beacon::from(self.frame()).shown)
                ))
            }
            _ => None,
        };
        let turn = turn
            .map(|turn| format!("rotating_field = {turn}\n"))
            .unwrap_or_default();
        let mode = |mode| format!("mode = \"{}\"\n", word_for(&MODES, mode));
        if self.frame().is_self_test() {
            [
                mode(Mode::SelfTest),
                mode(Mode::GnssSelfTest),
                turn + &mode(Mode::GnssSelfTest),
            ]
            .into()
        } else {
            [String::new(), turn].into()
        }
    }
}

fn word_for<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words
        .iter()
        .find(|(_, meant)| *meant == value)
        .map_or("", |(word, _)| word)
}

struct Writer<'a> {
    message: &'a Message,
    bits: Bits,
    last_bit: usize,
    text: String,
}

impl Writer<'_> {
    fn line(&mut self, key: &str, value: &str) {
        self.text += &format!("{key} = {value}\n");
    }

    fn word(&mut self, key: &str, word: &str) {
        self.line(key, &format!("\"{word}\""));
    }
}

impl Walker for Writer<'_> {
    fn bits(&self) -> &Bits {
        &self.bits
    }

    fn visit(&mut self, field: &Field) {
        if !field.key.is_empty()
            && field.bits.last <= self.last_bit
            && let Some(value) = field.write(&self.bits)
        {
            self.line(field.key, &value);
        }
    }

    fn position(&mut self, format: &PositionFormat) {
        if let Some(text) = self
            .message
            .position_format()
            .and_then(|usable| usable.write_text(&self.bits))
        {
            self.word("position", &text);
        } else if format.says_no_receiver(&self.bits) {
            self.word("position", "no-receiver");
        }
    }
}

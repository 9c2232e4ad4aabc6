//! A received frame, corrected and decoded as far as it can be trusted.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::bch::{FGB_FIRST, FGB_SECOND};
use crate::bits::Bits;
use crate::correction::Parity;
use crate::field::{Coding, Field, altitude_m};
use crate::frame::{FGB_LONG_BITS, FGB_SHORT_BITS, Frame, Generation};
use crate::identity::HexId;
use crate::kind::{BeaconClass, BeaconType, ProtocolFamily};
use crate::layout::{self, Walker, fgb_fields as fgb, sgb_fields as sgb};
use crate::position::{Position, PositionFormat};
use crate::row::{Row, rows};

/// A frame has more wrong bits than its code corrects, so nothing in it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("uncorrectable: more than {correctable_bits} bits are wrong in bits {bits}")]
pub struct Uncorrectable {
    correctable_bits: usize,
    bits: crate::BitRange,
}

/// What became of the second field of a long first-generation message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SecondField {
    /// It is sound, or was corrected.
    Usable,
    /// The frame stops at bit 112, as a self-test may, or a log has filled it with zeros or Fs.
    Missing,
    /// It has more than two wrong bits.
    Uncorrectable,
    /// BCH-2 corrected it, but into bits that no beacon sends: it probably had more than two wrong.
    Doubtful,
}

/// A message whose identity is sound. Nothing that it offers comes from an unusable field.
///
/// ```
/// use sar406_beacon::{BeaconType, Frame};
///
/// let message = "90127B92722BC00FF7B3B50443CA54".parse::<Frame>()?.decode()?;
/// assert_eq!(message.hex_id().to_string(), "2024F724E4FFBFF");
/// assert_eq!(message.beacon_type(), Some(BeaconType::Epirb));
/// assert_eq!(message.position(), Some("43°43'56\"N 0°11'12\"E".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    frame: Frame,
    corrected_bits: Vec<usize>,
    second_field: Option<SecondField>,
}

impl Frame {
    /// Corrects the frame and opens its fields.
    pub fn decode(&self) -> Result<Message, Uncorrectable> {
        let correction = self.correct();
        if correction.first() == Parity::Uncorrectable {
            let code = self.first_code();
            return Err(Uncorrectable {
                correctable_bits: code.correctable_bits,
                bits: code.protected(),
            });
        }
        let (mut frame, mut corrected_bits) =
            (correction.frame(), correction.corrected_bits().to_vec());
        // No location protocol has a second field that ends like padding, but a user protocol can.
        let is_padded = |parity| {
            self.ends_in_padding() && !(parity == Parity::Valid && fgb::USER.is_set(&frame.bits))
        };
        let second_field = match correction.second() {
            None if frame.bit_count() == FGB_SHORT_BITS && fgb::LONG.is_set(&frame.bits) => {
                Some(SecondField::Missing)
            }
            None => None,
            Some(parity) if is_padded(parity) => Some(SecondField::Missing),
            Some(Parity::Uncorrectable) => Some(SecondField::Uncorrectable),
            Some(Parity::Corrected(_)) if !has_likely_second_field(&frame) => {
                Some(SecondField::Doubtful)
            }
            Some(_) => Some(SecondField::Usable),
        };
        if second_field == Some(SecondField::Missing) {
            for number in
                corrected_bits.extract_if(.., |number| FGB_SECOND.protected().contains(*number))
            {
                frame.bits.flip(number);
            }
        }
        Ok(Message {
            frame,
            corrected_bits,
            second_field,
        })
    }
}

/// BCH-2 miscorrects 1 bad field in 5.5, and its fixed bits and ranges catch most of those.
fn has_likely_second_field(frame: &Frame) -> bool {
    let mut is_likely = true;
    layout::each_field(frame, |field| {
        let is_constrained = matches!(
            field.coding,
            Coding::Fixed | Coding::Coordinate(_) | Coding::Offset(_)
        );
        if is_constrained && FGB_SECOND.data.contains(field.bits.first) {
            is_likely &= field.is_valid(&frame.bits);
        }
    });
    is_likely
}

impl Message {
    /// The frame after correction. An unusable second field is in it as well.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The numbers of the bits that were corrected, in rising order.
    pub fn corrected_bits(&self) -> &[usize] {
        &self.corrected_bits
    }

    /// The state of the FGB second field, where the format calls for one.
    pub fn second_field(&self) -> Option<SecondField> {
        self.second_field
    }

    /// The beacon's identity, with its country, serial number and checksum.
    pub fn hex_id(&self) -> HexId {
        HexId::of(&self.frame)
    }

    /// What the beacon is for, where the message says.
    pub fn beacon_type(&self) -> Option<BeaconType> {
        self.frame.beacon_type()
    }

    /// Which limits the beacon's signal must meet.
    pub fn class(&self) -> BeaconClass {
        self.frame.class()
    }

    /// The family of an FGB message's protocol.
    pub fn family(&self) -> Option<ProtocolFamily> {
        self.frame.family()
    }

    /// The name of an FGB message's protocol, as a beacon file has it.
    pub fn protocol(&self) -> Option<&'static str> {
        self.family()?;
        let (field, protocols) = if fgb::USER.is_set(&self.frame.bits) {
            (fgb::USER_PROTOCOL, fgb::USER_PROTOCOLS)
        } else {
            (fgb::LOCATION_PROTOCOL, fgb::LOCATION_PROTOCOLS)
        };
        protocols
            .iter()
            .find(|protocol| protocol.0 == field.get(&self.frame.bits))
            .map(|protocol| protocol.1)
    }

    /// The number of an SGB message's rotating field.
    pub fn rotating_field(&self) -> Option<u8> {
        self.frame.rotating_field().map(|id| id as u8)
    }

    /// Whether the message cancels an alert.
    pub fn is_cancellation(&self) -> bool {
        self.frame.is_cancellation()
    }

    /// Whether this is an FGB ELT(DT) message with its operator in place of the position offsets.
    pub fn carries_operator(&self) -> bool {
        self.is_whole() && self.frame.carries_operator()
    }

    /// The position, as finely as the usable fields give it.
    pub fn position(&self) -> Option<Position> {
        self.position_format()?.read(&self.frame.bits)
    }

    /// The step of the grid on which [`position`](Self::position) lies.
    pub fn position_resolution_deg(&self) -> Option<f64> {
        self.position()
            .and(self.position_format())
            .map(|format| format.resolution_deg(&self.frame.bits))
    }

    /// The altitude in an SGB message's rotating field.
    pub fn altitude_m(&self) -> Option<f64> {
        let has_altitude = matches!(
            self.frame.rotating_field(),
            Some(sgb::OBJECTIVE | sgb::IN_FLIGHT)
        );
        sgb::ALTITUDE
            .known(&self.frame.bits)
            .filter(|_| has_altitude)
            .map(altitude_m)
    }

    /// Every usable field, in the order sent.
    pub fn fields(&self) -> Vec<Row> {
        rows(&self.frame, |field| field.bits.last <= self.usable_bits())
    }

    /// What a reader should know: what is unusable, and what departs from the standard.
    pub fn notes(&self) -> Vec<String> {
        let format = self.note_on_format().map(str::to_owned);
        let others = self.walk_for_notes().map(|note| note.text);
        format.into_iter().chain(others).collect()
    }

    /// Those of the [`notes`](Self::notes) that prove the beacon wrong, each with its clause.
    ///
    /// The rest are only remarks: what reception may have caused, as in bits that no code protects;
    /// a code that a later revision may assign; and a withdrawn format that old beacons still send.
    pub fn forbidden_codings(&self) -> Vec<String> {
        let tables = match self.frame.generation() {
            Generation::Sgb => "T.018 3.2 and 3.3",
            Generation::Fgb => "T.001 annex A",
        };
        let notes = self.walk_for_notes();
        notes
            .filter_map(|note| match note.weight {
                Weight::Remark => None,
                Weight::WrongField => Some(format!("{} ({tables})", note.text)),
                Weight::BrokenRule => Some(note.text),
            })
            .collect()
    }

    fn walk_for_notes(&self) -> impl Iterator<Item = Note> {
        let mut notes = Notes {
            message: self,
            last_visited: 0,
            notes: Vec::new(),
        };
        layout::walk(self.frame.generation(), &mut notes);
        notes.notes.into_iter()
    }

    /// Whether a BCH code vouches for a bit.
    fn protects(&self, bit: usize) -> bool {
        self.frame.first_code().protected().contains(bit)
            || (self.second_field == Some(SecondField::Usable)
                && FGB_SECOND.protected().contains(bit))
    }

    fn note_on_format(&self) -> Option<&'static str> {
        let is_short =
            self.frame.generation() == Generation::Fgb && !fgb::LONG.is_set(&self.frame.bits);
        Some(match self.second_field {
            Some(SecondField::Missing) => {
                "the second field is missing: this long message was cut at bit 112, and only its first field is decoded"
            }
            Some(SecondField::Uncorrectable) => {
                "the second field (bits 107-144) is uncorrectable, and only the first is decoded"
            }
            Some(SecondField::Doubtful) => {
                "the second field (bits 107-144) corrects to bits that no beacon sends, and only the first is decoded"
            }
            None if is_short && self.frame.bit_count() == FGB_LONG_BITS => {
                "the format flag says short, so bits 113-144 are not decoded"
            }
            None if is_short && !fgb::USER.is_set(&self.frame.bits) => {
                "this short location format has been withdrawn"
            }
            _ => return None,
        })
    }

    fn is_whole(&self) -> bool {
        matches!(self.second_field, None | Some(SecondField::Usable))
    }

    pub(crate) fn position_format(&self) -> Option<PositionFormat> {
        layout::position_format(&self.frame, self.is_whole())
    }

    /// The number of the last bit that can be taken as data.
    pub(crate) fn usable_bits(&self) -> usize {
        match self.frame.generation() {
            Generation::Fgb if !self.is_whole() => FGB_FIRST.parity.last,
            Generation::Fgb if !fgb::LONG.is_set(&self.frame.bits) => FGB_SHORT_BITS,
            _ => self.frame.bit_count(),
        }
    }
}

struct Note {
    text: String,
    weight: Weight,
}

enum Weight {
    Remark,
    WrongField,
    /// The text names the clause.
    BrokenRule,
}

/// Collects the departures from the standard in a message's usable fields.
struct Notes<'a> {
    message: &'a Message,
    last_visited: usize,
    notes: Vec<Note>,
}

impl Notes<'_> {
    fn add(&mut self, text: String, weight: Weight) {
        if self.last_visited <= self.message.usable_bits() {
            let is_sure = self.message.protects(self.last_visited);
            let weight = if is_sure { weight } else { Weight::Remark };
            self.notes.push(Note { text, weight });
        }
    }
}

impl Walker for Notes<'_> {
    fn bits(&self) -> &Bits {
        &self.message.frame.bits
    }

    fn visit(&mut self, field: &Field) {
        self.last_visited = field.bits.last;
        if !field.is_valid(self.bits()) {
            let meaning = field.meaning(self.bits());
            let weight = match field.coding {
                Coding::Choice(_) | Coding::Bands(_) => Weight::Remark,
                _ => Weight::WrongField,
            };
            self.add(
                format!("{} (bits {}): {meaning}", field.name, field.bits),
                weight,
            );
        }
    }

    fn forbidden(&mut self, _key: &'static str, rule: &'static str) {
        self.irregular(rule);
    }

    fn irregular(&mut self, rule: &'static str) {
        self.add(rule.to_owned(), Weight::BrokenRule);
    }

    fn remark(&mut self, text: &'static str) {
        self.add(text.to_owned(), Weight::Remark);
    }
}

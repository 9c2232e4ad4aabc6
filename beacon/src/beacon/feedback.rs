//! The fields in which a beacon answers the return link.

use super::{Beacon, BeaconError, SGB_TAIL, Turn};
use crate::bits::Bits;
use crate::field::Field;
use crate::kind::ProtocolFamily;
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};
use crate::return_link::ReturnLinkMessage;

/// The questions in rotating field 4, each with its answer. Zero is none.
pub(crate) type Slots = [(u8, u8); 3];

impl Beacon {
    /// The beacon once the return link has acknowledged its alert.
    pub fn acknowledged(&self) -> Result<Self, BeaconError> {
        if self.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        let mut beacon = *self;
        if self.is_two_way() {
            beacon.set_return_link(&sgb::RECEIVED_TYPE_3, 1);
        } else if self.has_fgb_return_link() && fgb::ACCEPTS_TYPE_1.is_set(&self.status.bits) {
            beacon.set_return_link(&fgb::RECEIVED_TYPE_1, 1);
        } else {
            return self.having_heard(&ReturnLinkMessage::acknowledgement(self.hex_id()));
        }
        Ok(beacon)
    }

    /// The beacon once Galileo has brought it an acknowledgement of type 1, or a test message.
    pub(crate) fn having_heard(&self, message: &ReturnLinkMessage) -> Result<Self, BeaconError> {
        if self.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        let (mut beacon, bits) = (*self, self.return_link_bits());
        let accepts = |flag: Field, provider: Field| {
            flag.is_set(&bits) && provider.get(&bits) == sgb::GALILEO
        };
        if self.has_fgb_return_link() && accepts(fgb::ACCEPTS_TYPE_1, fgb::RLS_PROVIDER) {
            beacon.set_return_link(&fgb::RECEIVED_TYPE_1, 1);
        } else if self.return_link_field() == Some(sgb::RETURN_LINK)
            && accepts(sgb::ACCEPTS_TYPE_1, sgb::RLS_PROVIDER)
        {
            beacon.set_return_link(&sgb::RECEIVED_TYPE_1, 1);
            beacon.set_return_link(&sgb::RLM_COPY, message.feedback());
        } else {
            return Err(BeaconError::NoReturnLink);
        }
        Ok(beacon)
    }

    /// Whether it has a return link on which something may still come. One that accepts only
    /// type 1 need not listen once that has come (T.018 4.5.9.4, T.001 4.5.7.4).
    pub(crate) fn awaits_return_link(&self) -> bool {
        let [received, accepts_more] = match self.return_link_field() {
            Some(sgb::RETURN_LINK) => [sgb::RECEIVED_TYPE_1, sgb::ACCEPTS_TYPE_2],
            None if self.has_fgb_return_link() => [fgb::RECEIVED_TYPE_1, fgb::ACCEPTS_TYPE_2],
            field => return field.is_some(),
        };
        let bits = self.return_link_bits();
        !received.is_set(&bits) || accepts_more.is_set(&bits)
    }

    /// The number of an SGB beacon's return link field, if it has one.
    fn return_link_field(&self) -> Option<u64> {
        self.services[1].map(|_| sgb::ROTATING_FIELD.get(&self.return_link_bits()))
    }

    pub(crate) fn is_two_way(&self) -> bool {
        self.return_link_field() == Some(sgb::TWO_WAY)
    }

    pub(crate) fn slots(&self) -> Slots {
        let bits = self.return_link_bits();
        let read = |index: usize| sgb::DIALOGUE[index].get(&bits) as u8;
        [0, 2, 4].map(|index| (read(index), read(index + 1)))
    }

    pub(crate) fn set_slots(&mut self, slots: Slots) {
        let numbers = slots.into_iter().flat_map(<[u8; 2]>::from);
        for (field, number) in sgb::DIALOGUE.iter().zip(numbers) {
            self.set_return_link(field, number.into());
        }
    }

    /// Feedback lasts only until the beacon is switched off (T.018 4.5.9.4, T.001 4.5.7.4).
    pub(super) fn clear_feedback(&mut self) {
        let feedback: &[Field] = match self.return_link_field() {
            Some(sgb::RETURN_LINK) => &[sgb::RECEIVED_TYPE_1, sgb::RECEIVED_TYPE_2, sgb::RLM_COPY],
            Some(_) => &[sgb::RECEIVED_TYPE_3],
            None if self.has_fgb_return_link() => &[fgb::RECEIVED_TYPE_1, fgb::RECEIVED_TYPE_2],
            None => &[],
        };
        feedback
            .iter()
            .for_each(|field| self.set_return_link(field, 0));
    }

    fn has_fgb_return_link(&self) -> bool {
        self.status.family() == Some(ProtocolFamily::Rls)
    }

    /// The message that has the return link's fields. An FGB beacon has only the one.
    fn return_link_bits(&self) -> Bits {
        self.bits_of(Turn::Service(1))
    }

    fn set_return_link(&mut self, field: &Field, code: u64) {
        let mut bits = self.return_link_bits();
        field.set(&mut bits, code);
        match &mut self.services[1] {
            Some(tail) => *tail = bits.get(SGB_TAIL),
            None => self.status.bits = bits,
        }
    }
}

//! Which fields a message has, and in what order.
//!
//! Each layout is a function that leads a [`Walker`] through the fields, branching on the values
//! that it meets. One walker fills the bits from a beacon file; others read them to make a table,
//! a list of faults or a beacon file. So no bit range is written twice.

pub(crate) mod fgb;
pub(crate) mod sgb;

// Aligned by hand, to read as the standards' tables do, with bits grouped as they are there.
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
pub(crate) mod fgb_fields;
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
pub(crate) mod sgb_fields;

use crate::bits::Bits;
use crate::field::Field;
use crate::frame::{Frame, Generation};
use crate::position::PositionFormat;

/// Something done to each field of a message in turn.
pub(crate) trait Walker {
    /// The message, right at least as far as the walk has come.
    fn bits(&self) -> &Bits;

    fn visit(&mut self, field: &Field);

    /// Meets the position as a whole, before its fields.
    fn position(&mut self, _format: &PositionFormat) {}

    /// Chooses a branch: a file by having `key`, a message by `in_message`.
    fn has(&mut self, _key: &'static str, in_message: bool) -> bool {
        in_message
    }

    /// Meets a combination that the standard forbids, which a file would mend at `key`.
    fn forbidden(&mut self, _key: &'static str, _rule: &'static str) {}

    /// Meets a combination that the standard forbids, but that a file may ask for, to test with.
    fn irregular(&mut self, _rule: &'static str) {}

    /// Meets something that a reader should know of, but that does not prove the beacon wrong.
    fn remark(&mut self, _text: &'static str) {}
}

impl dyn Walker + '_ {
    /// Visits a field, and gives its code.
    fn field(&mut self, field: &Field) -> u64 {
        self.visit(field);
        field.get(self.bits())
    }

    fn fields(&mut self, fields: &[Field]) {
        fields.iter().for_each(|field| self.visit(field));
    }

    /// Visits a field whose code a file implies by the first of `keys` that it has.
    fn implied(&mut self, field: &Field, keys: &[(&'static str, u64)], otherwise: u64) -> u64 {
        let implied = keys.iter().find(|(key, _)| self.has(key, false));
        self.field(&field.or(implied.map_or(otherwise, |(_, code)| *code)))
    }

    fn angles(&mut self, format: &PositionFormat) {
        self.position(format);
        self.fields(&format.angles);
    }

    fn offsets(&mut self, format: &PositionFormat) {
        for offset in format.offsets.iter().flatten() {
            // Without its default, so that a file's position is left as it was written.
            self.visit(&Field {
                default: None,
                ..*offset
            });
        }
        if format.has_offsets_alone(self.bits()) {
            self.irregular("a default position must have default offsets (T.001 A3.2)");
        }
    }

    fn accepted_acknowledgements(&mut self, type_1: &Field, type_2: &Field) {
        if [self.field(type_1), self.field(type_2)] == [0, 0] {
            self.forbidden(
                type_1.key,
                "an RLS beacon must accept acknowledgements of type 1, type 2 or both (T.018 Table 3.5, T.001 A3.3.7.2)",
            );
        }
    }
}

/// Leads a walker through a whole message.
pub(crate) fn walk(generation: Generation, walker: &mut dyn Walker) {
    match generation {
        Generation::Sgb => sgb::message(walker),
        Generation::Fgb => fgb::message(walker),
    }
}

/// Shows each field of a frame to a closure.
pub(crate) fn each_field(frame: &Frame, visit: impl FnMut(&Field)) {
    struct Each<'a, F>(&'a Bits, F);
    impl<F: FnMut(&Field)> Walker for Each<'_, F> {
        fn bits(&self) -> &Bits {
            self.0
        }

        fn visit(&mut self, field: &Field) {
            self.1(field);
        }
    }
    walk(frame.generation(), &mut Each(&frame.bits, visit));
}

/// Where a frame has its position. `whole` says that an FGB second field can be used.
pub(crate) fn position_format(frame: &Frame, whole: bool) -> Option<PositionFormat> {
    match frame.generation() {
        Generation::Sgb => Some(sgb_fields::POSITION),
        Generation::Fgb => fgb::position_format(&frame.bits, whole && frame.has_second_code()),
    }
}

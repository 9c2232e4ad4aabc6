//! Which fields a message has, and in what order.
//!
//! Each layout is a function that leads a [`Walker`] through the fields, branching on the values
//! that it meets. One walker fills the bits from a beacon file; others read them to make a table,
//! a list of faults or a beacon file. So no bit range is written twice.

pub(crate) mod fgb;
pub(crate) mod sgb;
mod walker;

// Aligned by hand, to read as the standards' tables do, with bits grouped as they are there.
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
pub(crate) mod fgb_fields;
#[rustfmt::skip]
#[allow(clippy::unusual_byte_groupings)]
pub(crate) mod sgb_fields;

pub(crate) use self::walker::Walker;
use crate::bits::Bits;
use crate::field::Field;
use crate::frame::{Frame, Generation};
use crate::position::PositionFormat;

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

//! A message as the table that test reports print.

use alloc::string::String;
use alloc::vec::Vec;

use crate::bits::BitRange;
use crate::field::Field;
use crate::frame::Frame;
use crate::layout;

/// One field of a decoded message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Where it lies in the message.
    pub bits: BitRange,
    /// Its name.
    pub name: &'static str,
    /// Its bits, as a number.
    pub code: u64,
    /// What they say.
    pub meaning: String,
}

impl Row {
    /// The field's bits as ones and zeros.
    pub fn binary(&self) -> String {
        alloc::format!("{:01$b}", self.code, self.bits.width())
    }
}

/// The rows of those fields of a frame that are `wanted`.
pub(crate) fn rows(frame: &Frame, wanted: impl Fn(&Field) -> bool) -> Vec<Row> {
    let mut rows = Vec::new();
    layout::each_field(frame, |field| {
        if wanted(field) {
            let (code, meaning) = (field.get(&frame.bits), field.meaning(&frame.bits));
            rows.push(Row {
                bits: field.bits,
                name: field.name,
                code,
                meaning,
            });
        }
    });
    rows
}

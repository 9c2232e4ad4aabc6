//! When a reported message is the one that was sent.
//!
//! Each burst accepts a few keys, and each report offers a few. They match if they share one. Bits
//! are compared as reported: correcting them is the receiver's job.

use sar406_beacon::{Frame, Generation};

use crate::channel::bit_errors::FGB_SYNC_BITS;

/// The bits after an FGB's sync that BCH-1 protects or is made of (C/S T.001 3.1).
const FGB_FIRST_FIELD_BITS: usize = 82;

/// A message's bits without its sync, or only its first protected field; and its mode.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    bits: Vec<bool>,
    self_test: bool,
}

impl Key {
    /// The keys of a whole message, in the mode given or else in both.
    pub fn whole(frame: &Frame, self_test: Option<bool>) -> Vec<Self> {
        Self::in_modes(&payload(frame), self_test)
    }

    /// Those of an FGB message's first protected field alone.
    pub fn first_field(frame: &Frame, self_test: Option<bool>) -> Vec<Self> {
        match frame.generation() {
            Generation::Fgb => Self::in_modes(&payload(frame)[..FGB_FIRST_FIELD_BITS], self_test),
            Generation::Sgb => Vec::new(),
        }
    }

    /// Those that a report offers. Some forms of a message do not state its mode.
    pub fn offered(frame: &Frame, self_test: Option<bool>) -> Vec<Self> {
        [Self::whole, Self::first_field]
            .iter()
            .flat_map(|keys| keys(frame, self_test))
            .collect()
    }

    fn in_modes(bits: &[bool], self_test: Option<bool>) -> Vec<Self> {
        let modes = self_test.map_or(vec![false, true], |mode| vec![mode]);
        let key = |self_test| Self {
            bits: bits.into(),
            self_test,
        };
        modes.into_iter().map(key).collect()
    }
}

fn payload(frame: &Frame) -> Vec<bool> {
    let sync_bits = match frame.generation() {
        Generation::Fgb => FGB_SYNC_BITS,
        Generation::Sgb => 0,
    };
    frame.bits().skip(sync_bits).collect()
}

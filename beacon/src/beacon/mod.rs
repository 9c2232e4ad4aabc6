//! A beacon: everything needed to make each message that it sends.

mod activation;
mod error;
mod feedback;
mod from_frame;
mod navigation;

pub use activation::Trigger;
pub use error::BeaconError;
pub(crate) use feedback::Slots;
pub(crate) use navigation::HeldFix;

use crate::bits::{BitRange, Bits};
use crate::frame::{FGB_LONG_BITS, Frame, Generation};
use crate::identity::HexId;
use crate::kind::BeaconClass;
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};

/// The bits that differ between an SGB beacon's messages.
const SGB_TAIL: BitRange = BitRange::new(sgb::SPARE.bits.first, sgb::SPARE_DATA.bits.last);

/// The bits that an FGB ELT(DT) gives over to its operator.
const FGB_TAIL: BitRange = BitRange::new(
    fgb::ROTATING_MARK.bits.first,
    fgb::ROTATING_OPERATOR.bits.last,
);

/// A beacon, from a [beacon file](Self::from_file) or from [one of its messages](Self::from).
///
/// ```
/// use sar406_beacon::Beacon;
///
/// let beacon = Beacon::from_file(b"
///     generation = 'sgb'
///     type = 'plb'
///     tac = 9999
///     serial = 999
///     country = 201
///     position = '48.8N 5.2W'
/// ")?;
/// assert!(beacon.frame().is_harmless());
/// assert_eq!(beacon.self_test_frame().decode()?.position(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beacon {
    /// The message with the position's details: SGB rotating field 0 or 1, or the usual FGB one.
    /// Its parity is stale, and it is never marked as a self-test.
    pub(crate) status: Frame,
    /// The tails of the messages that take turns with it: first the national or spare field or
    /// the FGB operator, then the return link field.
    pub(crate) services: [Option<u64>; 2],
    /// The tail of an SGB cancellation.
    pub(crate) cancellation: u64,
    /// The message that stands for the beacon.
    pub(crate) shown: Turn,
    pub(crate) mode: Mode,
    /// The self-test stops at bit 112 (T.001 4.5.4).
    pub(crate) short_self_test: bool,
    /// An FGB ELT was set off by a crash, and so does not wait a whole period (T.001 4.5.6).
    pub(crate) g_switch: bool,
    /// A frame that the rest cannot reproduce, as when its parity is wrong.
    pub(crate) verbatim: Option<Frame>,
}

/// One of a beacon's messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    Status,
    Service(usize),
    Cancellation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Normal,
    /// A self-test as the standards define it, with no position.
    SelfTest,
    /// A self-test that keeps its fields.
    GnssSelfTest,
}

impl Beacon {
    /// The beacon's generation.
    pub fn generation(&self) -> Generation {
        self.status.generation()
    }

    /// Its identity.
    pub fn hex_id(&self) -> HexId {
        HexId::of(&self.status)
    }

    /// Which limits its signal must meet.
    pub fn class(&self) -> BeaconClass {
        self.status.class()
    }

    /// The message that it was made from, or that its file describes: usually its first.
    ///
    /// If this is harmless, so is every other message of the beacon.
    pub fn frame(&self) -> Frame {
        match self.mode {
            Mode::SelfTest => self.self_test_frame(),
            _ => self.verbatim.unwrap_or_else(|| self.message(self.shown)),
        }
    }

    /// Its self-test: default position data, and the rotating field of T.018 Table 3.10 or the
    /// operator of T.001 4.5.4.
    pub fn self_test_frame(&self) -> Frame {
        self.idle().message(self.first_service())
    }

    /// The beacon set to send only its [self-test](Self::self_test_frame).
    #[must_use]
    pub fn in_self_test(&self) -> Self {
        Self {
            mode: Mode::SelfTest,
            ..*self
        }
    }

    /// Its cancellation message, if it has one.
    pub fn cancellation_frame(&self) -> Option<Frame> {
        let can_cancel = self.generation() == Generation::Sgb
            || (self.class() == BeaconClass::EltDt && self.status.bit_count() == FGB_LONG_BITS);
        can_cancel.then(|| self.message(Turn::Cancellation))
    }

    /// Whether every burst is the same [`frame`](Self::frame).
    pub(crate) fn is_unchanging(&self) -> bool {
        self.mode != Mode::Normal || self.verbatim.is_some()
    }

    pub(crate) fn first_service(&self) -> Turn {
        self.services
            .iter()
            .position(Option::is_some)
            .map_or(Turn::Status, Turn::Service)
    }

    /// The message of regular burst `number`, counted from 1.
    pub(crate) fn turn(&self, number: u64) -> Turn {
        match (self.generation(), self.services) {
            // T.001 2.2.1: bursts 2, 6, ... 22.
            (Generation::Fgb, [Some(_), _]) if number < 24 && number % 4 == 2 => Turn::Service(0),
            (Generation::Fgb, _) => Turn::Status,
            // T.018 Table 3.10. National use is left to each nation; here it too takes odd bursts.
            (Generation::Sgb, _) if number.is_multiple_of(2) => Turn::Status,
            (Generation::Sgb, [Some(_), Some(_)]) if number % 4 == 3 => Turn::Service(1),
            (Generation::Sgb, _) => self.first_service(),
        }
    }

    /// What a scheduled burst carries.
    pub(crate) fn frame_for(&self, turn: Turn) -> Frame {
        if self.is_unchanging() {
            self.frame()
        } else {
            self.message(turn)
        }
    }

    pub(crate) fn message(&self, turn: Turn) -> Frame {
        let mut bits = self.bits_of(turn);
        if (self.generation(), turn) == (Generation::Fgb, Turn::Cancellation) {
            fgb::CANCELLATION.set(&mut bits, None);
            fgb::CANCELLATION_END.set(&mut bits, None);
        }
        let is_self_test = self.mode != Mode::Normal;
        let frame = match self.generation() {
            Generation::Sgb => Frame::sgb(bits, false),
            Generation::Fgb => {
                let is_cut = is_self_test && self.short_self_test;
                Frame::fgb(bits, self.status.bit_count() == FGB_LONG_BITS && !is_cut)
            }
        };
        if is_self_test {
            frame.with_valid_parity().as_self_test()
        } else {
            frame.with_valid_parity()
        }
    }

    /// The status message with the tail of another laid over it.
    pub(crate) fn bits_of(&self, turn: Turn) -> Bits {
        let mut bits = self.status.bits;
        let tail = match turn {
            Turn::Status => None,
            Turn::Service(index) => self.services[index],
            Turn::Cancellation => {
                Some(self.cancellation).filter(|_| self.generation() == Generation::Sgb)
            }
        };
        if let Some(tail) = tail {
            bits.set(Self::tail(self.generation()), tail);
        }
        bits
    }

    pub(crate) fn tail(generation: Generation) -> BitRange {
        match generation {
            Generation::Sgb => SGB_TAIL,
            Generation::Fgb => FGB_TAIL,
        }
    }
}

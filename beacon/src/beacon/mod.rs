//! A beacon: everything needed to make each message that it sends.

mod navigation;

use crate::bits::{BitRange, Bits};
use crate::file::describe_again;
use crate::frame::{FGB_LONG_BITS, Frame, Generation};
use crate::identity::HexId;
use crate::kind::{BeaconClass, ProtocolFamily};
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};
use crate::return_link::ReturnLinkMessage;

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

/// Something that a beacon cannot do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BeaconError {
    /// Its protocol has no position field.
    #[error(
        "this beacon's messages have no room for a position; use a location protocol, or `long = true`"
    )]
    NoPositionField,
    /// It was made from a frame with wrong parity, or a self-test is asked to change over time.
    #[error("a self-test, or a message with wrong parity, is repeated as it is and cannot change")]
    Unchanging,
    /// It has no return link, or none whose acknowledgement the standard defines.
    #[error(
        "only a beacon with RLS that accepts the acknowledgement can show one; for SGB it must use Galileo"
    )]
    NoReturnLink,
    /// It has no cancellation message.
    #[error("of first-generation beacons, only an ELT(DT) can cancel an alert")]
    NoCancellation,
    /// It would have to self-test while it is active (T.018 4.5.6, T.001 4.5.6).
    #[error(
        "a self-test must lie 2 s or more before activation or after the beacon has stopped, \
         and 2 s from any other"
    )]
    SelfTestWhileActive,
    /// An event would come before it is activated, or after it is switched off.
    #[error("a beacon can be acknowledged, cancelled or switched off only while it is on")]
    NotActive,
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

    /// The number of an SGB beacon's return link field, if it has one.
    pub(crate) fn return_link_field(&self) -> Option<u64> {
        self.services[1].map(|_| sgb::ROTATING_FIELD.get(&self.bits_of(Turn::Service(1))))
    }

    /// Feedback lasts only until the beacon is switched off (T.018 4.5.9.4, T.001 4.5.7.4).
    fn clear_feedback(&mut self) {
        if self.status.family() == Some(ProtocolFamily::Rls) {
            fgb::RECEIVED_TYPE_1.set(&mut self.status.bits, 0);
            fgb::RECEIVED_TYPE_2.set(&mut self.status.bits, 0);
        }
        let feedback = match self.return_link_field() {
            Some(sgb::RETURN_LINK) => {
                &[sgb::RECEIVED_TYPE_1, sgb::RECEIVED_TYPE_2, sgb::RLM_COPY][..]
            }
            Some(_) => &[sgb::RECEIVED_TYPE_3],
            None => return,
        };
        let mut bits = self.bits_of(Turn::Service(1));
        feedback.iter().for_each(|field| field.set(&mut bits, 0));
        self.services[1] = Some(bits.get(SGB_TAIL));
    }

    /// What the avionics triggered, only they may cancel (T.018 4.5.6.1).
    pub(crate) fn cancel_as_triggered(&mut self) {
        if self.status.rotating_field() == Some(sgb::IN_FLIGHT)
            && sgb::TRIGGER.get(&self.status.bits) == sgb::BY_AVIONICS
        {
            let mut bits = self.bits_of(Turn::Cancellation);
            sgb::DEACTIVATION.set(&mut bits, sgb::BY_EXTERNAL_MEANS);
            self.cancellation = bits.get(SGB_TAIL);
        }
    }

    /// The beacon once the return link has acknowledged its alert.
    pub fn acknowledged(&self) -> Result<Self, BeaconError> {
        if self.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        let (mut beacon, mut bits) = (*self, self.bits_of(Turn::Service(1)));
        match self.return_link_field() {
            None if self.status.family() == Some(ProtocolFamily::Rls)
                && fgb::ACCEPTS_TYPE_1.is_set(&bits) =>
            {
                fgb::RECEIVED_TYPE_1.set(&mut beacon.status.bits, 1);
                return Ok(beacon);
            }
            Some(sgb::RETURN_LINK)
                if sgb::ACCEPTS_TYPE_1.is_set(&bits)
                    && sgb::RLS_PROVIDER.get(&bits) == sgb::GALILEO =>
            {
                sgb::RECEIVED_TYPE_1.set(&mut bits, 1);
                sgb::RLM_COPY.set(
                    &mut bits,
                    ReturnLinkMessage::acknowledgement(self.hex_id()).feedback(),
                );
            }
            Some(sgb::TWO_WAY) => sgb::RECEIVED_TYPE_3.set(&mut bits, 1),
            _ => return Err(BeaconError::NoReturnLink),
        }
        beacon.services[1] = Some(bits.get(SGB_TAIL));
        Ok(beacon)
    }
}

impl From<Frame> for Beacon {
    /// The beacon that sent a frame. What its other messages would tell takes default values.
    ///
    /// A self-test, or a frame with wrong parity, gives a beacon that only repeats it.
    fn from(frame: Frame) -> Self {
        let mut beacon = describe_again(&frame.correct().frame());
        if frame.is_self_test() {
            beacon.mode = Mode::GnssSelfTest;
        }
        if beacon.frame() != frame {
            beacon.verbatim = Some(frame);
        }
        beacon
    }
}

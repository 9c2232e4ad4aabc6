//! Whether a frame could start a rescue if it were radiated.

use crate::bits::BitRange;
use crate::frame::{Frame, Generation};
use crate::kind::{BeaconType, ProtocolFamily};
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};

/// Bit and frame synchronisation together (T.001 2.2.4.1 and 2.2.4.2).
const SYNC: BitRange = BitRange::new(1, 24);
/// A normal sync that has slipped by some bits is at least three bits from either sync.
const TOLERATED_SYNC_ERRORS: u32 = 2;

/// Why a frame is not harmless.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Hazard {
    /// A second-generation message in normal mode, without the test protocol flag.
    #[error("it is not a self-test, and its test protocol flag (bit 43) is 0")]
    OperationalSgb,
    /// A first-generation message without the self-test sync or a test protocol.
    #[error("it does not have the self-test sync (FFFED0), and is not coded with a test protocol")]
    OperationalFgb,
    /// Test-coded only until a receiver corrects it.
    #[error("it is test-coded as it stands, but a receiver's BCH correction would undo that")]
    OperationalOnceCorrected,
    /// An FGB frame that may have slipped. BCH-1 is cyclic, so a slipped alert can pass for a test.
    #[error(
        "it starts with neither sync (FFFE2F or FFFED0), so a receiver may find a message \
         elsewhere in it"
    )]
    LostSync,
}

impl Frame {
    /// Whether the bits, as they stand, are coded with a test protocol.
    pub fn is_test_coded(&self) -> bool {
        match self.family() {
            None => sgb::TEST.is_set(&self.bits),
            Some(ProtocolFamily::EltDt) => fgb::DT_TEST.is_valid(&self.bits),
            Some(_) => self.beacon_type() == Some(BeaconType::Test),
        }
    }

    /// Whether this is a self-test, or is test-coded both as it stands and after BCH correction.
    /// An FGB frame's test coding counts only if its sync is in place.
    pub fn is_harmless(&self) -> bool {
        self.hazard().is_none()
    }

    /// The reason why the frame is not harmless, or `None` if it is.
    pub fn hazard(&self) -> Option<Hazard> {
        if self.is_self_test() {
            return None;
        }
        if !self.is_test_coded() {
            return Some(match self.generation() {
                Generation::Sgb => Hazard::OperationalSgb,
                Generation::Fgb => Hazard::OperationalFgb,
            });
        }
        if self.generation() == Generation::Fgb && !self.sync_is_in_place() {
            return Some(Hazard::LostSync);
        }
        // A receiver that decodes the full-length code may apply a pattern that `correct` rejects
        // for touching the unsent zeros, so such a pattern counts here too.
        let mut received = *self;
        for number in self.first_code().locate_errors(&self.bits)?.bits {
            received.bits.flip(number);
        }
        (!received.is_test_coded()).then_some(Hazard::OperationalOnceCorrected)
    }

    fn sync_is_in_place(&self) -> bool {
        [0xFF_FE2F, 0xFF_FED0]
            .iter()
            .any(|sync| (self.bits.get(SYNC) ^ sync).count_ones() <= TOLERATED_SYNC_ERRORS)
    }
}

//! Whether a frame could start a rescue if it were radiated.

use crate::frame::{Frame, Generation};
use crate::kind::{BeaconType, ProtocolFamily};
use crate::layout::{fgb_fields as fgb, sgb_fields as sgb};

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
        // A receiver that decodes the full-length code may apply a pattern that `correct` rejects
        // for touching the unsent zeros, so such a pattern counts here too.
        let mut received = *self;
        for number in self.first_code().locate_errors(&self.bits)?.bits {
            received.bits.flip(number);
        }
        (!received.is_test_coded()).then_some(Hazard::OperationalOnceCorrected)
    }
}

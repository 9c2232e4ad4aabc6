//! A beacon known only by one of its messages.

use super::{Beacon, Mode};
use crate::file::describe_again;
use crate::frame::Frame;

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

//! The MESSAGE argument of every command that makes a signal.

use anyhow::bail;
use sar406_beacon::{Beacon, Frame};

use super::input::Source;
use super::position::PositionArgs;
use crate::common::warn;

/// A message to transmit, and the flags that say how.
#[derive(clap::Args, Clone, Debug)]
pub struct MessageArgs {
    /// Hex (63 or 51 digits for SGB; 36, 30, 28 or 22 for FGB), the same as bits, or the path of a beacon file
    #[arg(value_name = "MESSAGE")]
    pub message: String,

    /// Send a self-test, which raises no alert: hex as it is, or a beacon file's own, with no position
    #[arg(long)]
    pub self_test: bool,

    /// Allow a message that is neither a self-test nor test-coded. Radiated, it starts a rescue
    #[arg(long)]
    pub operational: bool,

    #[command(flatten)]
    pub position: PositionArgs,
}

impl MessageArgs {
    /// The frame to send. Warns of wrong parity, and refuses an operational message unless allowed.
    pub fn frame(&self) -> anyhow::Result<Frame> {
        Ok(self.beacon()?.frame())
    }

    /// The beacon at one position, with the same warning and refusal.
    pub fn beacon(&self) -> anyhow::Result<Beacon> {
        self.placed(|beacon| self.position.apply(beacon))
    }

    /// The same for a schedule, which follows every fix of `--nmea`.
    pub fn beacon_for_schedule(&self) -> anyhow::Result<Beacon> {
        self.placed(|beacon| self.position.for_schedule(beacon))
    }

    fn placed(
        &self,
        place: impl FnOnce(Beacon) -> anyhow::Result<Beacon>,
    ) -> anyhow::Result<Beacon> {
        let beacon = match Source::read(&self.message)? {
            Source::Hex(frame) if self.self_test => place(frame.as_self_test().into())?,
            Source::File(beacon) if self.self_test => self.position.in_self_test(place(beacon)?),
            source => place(source.beacon())?,
        };
        self.permit(&beacon.frame())?;
        self.position.warn_if_dropped(&beacon);
        warn_of_wrong_parity(&beacon.frame());
        Ok(beacon)
    }

    /// Refuses a frame that is not harmless, unless `--operational` was given.
    ///
    /// Whatever changes the bits of [`frame`](Self::frame) must ask again.
    pub fn permit(&self, frame: &Frame) -> anyhow::Result<()> {
        match frame.hazard() {
            Some(hazard) if !self.operational => bail!(
                "this message could start a real rescue: {hazard}. Add --self-test to make it \
                 harmless, or --operational if the signal cannot reach an antenna"
            ),
            _ => Ok(()),
        }
    }
}

pub fn warn_of_wrong_parity(frame: &Frame) {
    if !frame.has_valid_parity() {
        warn("the message's BCH parity is wrong; it is sent as given");
    }
}

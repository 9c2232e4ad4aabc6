//! The MESSAGE argument of every command that makes a signal.

use std::io::{self, Write};

use anyhow::{Context, bail};
use sar406_beacon::Frame;

/// A message to transmit, and the flags that say how.
#[derive(clap::Args, Clone, Debug)]
pub struct MessageArgs {
    /// The message in hex (63 or 51 digits for SGB; 36, 30, 28 or 22 for FGB)
    #[arg(value_name = "MESSAGE")]
    pub message: String,

    /// Send it as a self-test, which the satellite system does not act on
    #[arg(long)]
    pub self_test: bool,

    /// Allow a message that is neither a self-test nor test-coded. Radiated, it starts a rescue
    #[arg(long)]
    pub operational: bool,
}

impl MessageArgs {
    /// The frame to send. Warns of wrong parity, and refuses an operational message unless allowed.
    pub fn frame(&self) -> anyhow::Result<Frame> {
        let mut frame: Frame = self.message.parse().context("cannot read MESSAGE")?;
        if self.self_test {
            frame = frame.as_self_test();
        }
        self.permit(&frame)?;
        if !frame.has_valid_parity() {
            writeln!(
                io::stderr(),
                "warning: the message's BCH parity is wrong; it is sent as given"
            )?;
        }
        Ok(frame)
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

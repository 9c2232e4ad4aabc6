//! Dry bursts at the host's bidding.

use std::time::Duration;

use sar406_golden::Signature;

use super::connection::{Host, POLL_INTERVAL};
use super::error::HostError;
use super::port::Port;
use crate::check::CheckBurst;
use crate::command::{Command, Request};
use crate::record::Step;
use crate::status::Withheld;
use crate::wire::opcode;

/// Several times the longest dry burst, at the slowest clock.
const LONGEST_BURST: Duration = Duration::from_millis(500);

/// How one dry burst came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The model's signature.
    pub expected: Signature,
    /// The board's; `None` if it refused the burst or never ended it, as only a faulty one would.
    pub made: Option<Signature>,
}

impl Checked {
    /// The board made the model's samples.
    pub fn passed(&self) -> bool {
        self.made == Some(self.expected)
    }
}

impl<P: Port> Host<P> {
    /// Stops the board, and has it make `burst` with the transmitter off and the outputs silent. This
    /// works after a failed power-up check too.
    pub fn check(&mut self, burst: &CheckBurst) -> Result<Checked, HostError> {
        // An older bitstream would send the burst in earnest.
        self.health()?.ok_or(HostError::TooOld("a check"))?;
        while !self.command(Command::Stop)?.rested {
            self.idle(POLL_INTERVAL)?;
        }
        self.write_output(burst.output_record())?;
        let record = burst.slot_record().to_vec();
        self.request(&Request {
            opcode: opcode::WRITE_SLOT,
            index: 0,
            record,
        })?;
        let before = self.command(Command::WriteStep(
            0,
            Step {
                last: true,
                ..Step::default()
            },
        ))?;

        let mut status = self.command(Command::Start(0))?;
        let deadline = self.port().now() + LONGEST_BURST;
        let mut late = false;
        while (status.running || status.busy) && !status.built_in && !late {
            self.idle(POLL_INTERVAL / 4)?;
            late = self.port().now() > deadline;
            status = self.command(Command::Status)?;
        }
        self.command(Command::Stop)?;
        let withheld = status.bursts_withheld != before.bursts_withheld;
        if status.built_in || (withheld && status.last_withheld == Some(Withheld::Stopped)) {
            return Err(HostError::Reset);
        }
        let ended = !(status.running || status.busy || withheld);
        Ok(Checked {
            expected: burst.signature(),
            made: self
                .signed()?
                .filter(|_| ended)
                .map(|signed| signed.signature),
        })
    }
}

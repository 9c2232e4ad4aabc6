//! Asking a board what it is and whether it is sound, and fitting slots to it.

use std::time::Duration;

use super::connection::{Host, POLL_INTERVAL};
use super::error::HostError;
use super::port::Port;
use crate::command::{Command, Request};
use crate::layout::{OUTPUT_BYTES, slot_flag};
use crate::output::Output;
use crate::profile::Profile;
use crate::record::Slot;
use crate::report::{Health, PowerUpCheck, Signed};
use crate::status::Status;
use crate::wire::{REPLY_BYTES, opcode, page};

/// The gateware gives its check up within 0.35 s even at the slowest clock.
const LONGEST_CHECK: Duration = Duration::from_secs(1);

impl<P: Port> Host<P> {
    /// Waits for the board's power-up check to end; one that does not has failed. `None` from a
    /// bitstream that has no such check.
    pub fn health(&mut self) -> Result<Option<Health>, HostError> {
        let deadline = self.port().now() + LONGEST_CHECK;
        loop {
            let late = self.port().now() > deadline;
            let Some(page) = self.page(page::HEALTH)? else {
                return Ok(None);
            };
            let mut health = Health::from_page(page).ok_or(HostError::NotUnderstood)?;
            if health.power_up_check == PowerUpCheck::Running {
                if !late {
                    self.idle(POLL_INTERVAL)?;
                    continue;
                }
                health.power_up_check = PowerUpCheck::Failed;
            }
            return Ok(Some(health));
        }
    }

    /// What the board's bitstream was built for. One that cannot say is the Cu's, with its DAC.
    pub fn profile(&mut self) -> Result<Profile, HostError> {
        let mut pages = [[0; REPLY_BYTES]; page::PROFILE_PAGES];
        for (index, place) in (page::PROFILE..).zip(&mut pages) {
            let Some(page) = self.page(index)? else {
                return Ok(Profile::default());
            };
            *place = page;
        }
        Profile::from_pages(pages).ok_or(HostError::NotUnderstood)
    }

    /// Has this connection's bursts use `output` in place of the bitstream's own, and returns the
    /// profile to work their slots out with.
    pub fn fit(&mut self, output: Output) -> Result<Profile, HostError> {
        let mut profile = self.profile()?;
        if output != profile.output && self.health()?.is_none() {
            return Err(HostError::TooOld("calibration"));
        }
        profile.output = output;
        Ok(*self.fitted.insert(profile))
    }

    /// Stores a slot that was worked out for this board's [`Profile`], to be sent with the output
    /// that was [fitted](Self::fit). [`Command::WriteSlot`] is for 2 MS/s and the bitstream's output.
    pub fn write_slot(&mut self, index: u8, slot: Slot) -> Result<Status, HostError> {
        let fitting = self.prepare()?;
        self.write_fitted(&fitting, index, slot)
    }

    /// Readies the board for slots from `write_fitted`.
    pub(super) fn prepare(&mut self) -> Result<Fitting, HostError> {
        let own = self.profile()?;
        let profile = self.fitted.unwrap_or(own);
        let plain = profile == Profile::default() && own == profile;
        if !plain {
            self.write_output(profile.output.to_bytes(false))?;
        }
        Ok(Fitting {
            output: profile.output,
            plain,
        })
    }

    pub(super) fn write_output(&mut self, record: [u8; OUTPUT_BYTES]) -> Result<Status, HostError> {
        self.request(&Request {
            opcode: opcode::WRITE_OUTPUT,
            index: 0,
            record: record.to_vec(),
        })
    }

    pub(super) fn write_fitted(
        &mut self,
        fitting: &Fitting,
        index: u8,
        slot: Slot,
    ) -> Result<Status, HostError> {
        let mut request = Command::WriteSlot(index, slot).parts()?;
        if !fitting.plain {
            request.record[0] |= slot_flag::FITTED;
        }
        self.request(&request)
    }

    pub(super) fn signed(&mut self) -> Result<Option<Signed>, HostError> {
        Ok(self.page(page::SIGNATURE)?.map(Signed::from_page))
    }

    /// The error for a board whose `status` shows that it has withheld a burst.
    pub(super) fn why_withheld(&mut self, status: &Status) -> Result<HostError, HostError> {
        let reason = self
            .health()?
            .map_or(status.last_withheld, |health| health.last_withheld);
        Ok(reason.map_or(HostError::Reset, HostError::Withheld))
    }
}

/// How the slots of one run are written.
pub(super) struct Fitting {
    pub output: Output,
    /// They need no output record, so that every bitstream takes them.
    plain: bool,
}

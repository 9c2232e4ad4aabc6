//! The bursts that a board has been given and has not yet sent.

use std::collections::VecDeque;
use std::time::Duration;

use sar406_beacon::Frame;
use sar406_golden::Signature;

use super::connection::Host;
use super::error::HostError;
use super::port::Port;
use super::reports::Fitting;
use crate::command::Command;
use crate::layout::SLOT_COUNT;
use crate::record::{Slot, Step};
use crate::report::Signed;
use crate::status::Status;

/// Bursts in the board's hands at once. A host that vanishes leaves no more than these to be sent.
const LOOKAHEAD: usize = 4;

/// A burst, and when to send it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cue {
    /// The time from the start of playing, which counts in whole milliseconds.
    pub start: Duration,
    /// What to send.
    pub slot: Slot,
    /// Once it is due, wait for the trigger pin. Later cues slip by as long as that takes.
    pub on_trigger: bool,
}

impl Cue {
    /// The step that plays this cue from `slot`, after one that started at `previous`.
    fn step(&self, slot: u8, previous: Duration) -> Step {
        // Rounding the starts, not their difference, keeps errors from adding up.
        let whole = |time: Duration| Duration::from_millis(time.as_millis() as u64);
        let wait = whole(self.start).saturating_sub(whole(previous));
        Step {
            slot,
            wait,
            on_trigger: self.on_trigger,
            ..Step::default()
        }
    }
}

struct Entry {
    cue: Cue,
    slot_index: u8,
    /// A message that was written just as the burst began, and may have gone in place of the cue's.
    raced: Option<Slot>,
    verified: bool,
}

pub(super) struct Queue {
    fitting: Fitting,
    entries: VecDeque<Entry>,
    /// The index, start and step of the latest entry.
    latest: Option<(u8, Duration, Step)>,
    /// The board's count of signed bursts before the first entry; `None` if it signs none.
    signed_before: Option<u8>,
}

impl Queue {
    pub fn new(fitting: Fitting) -> Self {
        Self {
            fitting,
            entries: VecDeque::new(),
            latest: None,
            signed_before: None,
        }
    }

    pub fn count_signatures_from(&mut self, signed: Option<Signed>) {
        self.signed_before = signed.map(|signed| signed.bursts);
    }

    pub fn next(&self) -> Option<Cue> {
        self.entries.front().map(|entry| entry.cue)
    }

    /// Extends the list in an order that leaves it with a proper end after every write.
    pub fn refill(
        &mut self,
        host: &mut Host<impl Port>,
        cues: &mut impl Iterator<Item = Cue>,
    ) -> Result<(), HostError> {
        for cue in cues.take(LOOKAHEAD - self.entries.len()) {
            let (index, previous) = match self.latest {
                Some((index, start, _)) => (index.wrapping_add(1), start),
                None => (0, Duration::ZERO),
            };
            let step = cue.step(index % SLOT_COUNT as u8, previous);
            host.write_fitted(&self.fitting, step.slot, cue.slot)?;
            host.command(Command::WriteStep(index, Step { last: true, ..step }))?;
            if let Some((index, _, step)) = self.latest.replace((index, cue.start, step)) {
                host.command(Command::WriteStep(index, step))?;
            }
            self.entries.push_back(Entry {
                cue,
                slot_index: step.slot,
                raced: None,
                verified: false,
            });
        }
        Ok(())
    }

    /// Gives the next burst, which had not begun at `before`, another message.
    pub fn replace_next(
        &mut self,
        host: &mut Host<impl Port>,
        frame: Frame,
        before: &Status,
    ) -> Result<(), HostError> {
        let Some(entry) = self
            .entries
            .front_mut()
            .filter(|entry| entry.cue.slot.frame != frame)
        else {
            return Ok(());
        };
        let slot = Slot {
            frame,
            ..entry.cue.slot
        };
        let after = host.write_fitted(&self.fitting, entry.slot_index, slot)?;
        if after.busy || after.bursts_sent != before.bursts_sent {
            entry.raced = Some(slot);
        } else {
            entry.cue.slot = slot;
        }
        Ok(())
    }

    /// Removes the `count` bursts that the board has sent, each with whether its signature was seen.
    pub fn take_sent(
        &mut self,
        host: &mut Host<impl Port>,
        count: usize,
    ) -> Result<Vec<(Cue, bool)>, HostError> {
        let count = count.min(self.entries.len());
        if count > 0
            && let Some(before) = self.signed_before
            && let Some(signed) = host.signed()?
        {
            // By now the board may have ended a later burst than its status told of.
            self.verify(
                signed.bursts.wrapping_sub(before).wrapping_sub(1).into(),
                signed.signature,
            )?;
            self.signed_before = Some(before.wrapping_add(count as u8));
        }
        Ok(self
            .entries
            .drain(..count)
            .map(|entry| (entry.cue, entry.verified))
            .collect())
    }

    fn verify(&mut self, place: usize, made: Signature) -> Result<(), HostError> {
        let calibration = &self.fitting.output.calibration;
        let entry = self.entries.get_mut(place).ok_or(HostError::Reset)?;
        let expected = entry.cue.slot.signature(calibration);
        if made != expected {
            let raced = entry
                .raced
                .filter(|slot| slot.signature(calibration) == made);
            entry.cue.slot = raced.ok_or(HostError::WrongSignature { expected, made })?;
        }
        entry.verified = true;
        Ok(())
    }
}

//! Plays any number of bursts, by keeping the board a few ahead.

use std::ops::ControlFlow;
use std::time::Duration;

use sar406_beacon::Frame;

use super::connection::{Host, POLL_INTERVAL};
use super::error::HostError;
use super::port::Port;
use super::queue::{Cue, Queue};
use crate::command::Command;
use crate::report::PowerUpCheck;
use crate::status::Status;

/// What [`Host::play`] tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The board has been asked how it is, as it is 50 times a second.
    Polled(&'a Status),
    /// This burst has been sent whole.
    Sent(&'a Cue),
    /// Comes before `Sent` if the burst's signature could not be read: the bitstream keeps none, or
    /// the host was held up until the next burst had ended.
    Unverified(&'a Cue),
}

/// How [`Host::play`] ended. Either way the board is silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every burst was sent.
    Complete,
    /// The caller asked to stop.
    Interrupted,
}

impl<P: Port> Host<P> {
    /// Replaces whatever the board is playing with `cues`, and returns when they have been sent.
    ///
    /// The board keeps the time; the host only refills slots that are not in use, and compares each
    /// burst's signature with the model's. If `watch` breaks, or a burst is withheld or wrong, the
    /// board is stopped at once.
    pub fn play(
        &mut self,
        cues: impl IntoIterator<Item = Cue>,
        watch: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, HostError> {
        self.play_live(cues, |_, _| None, watch)
    }

    /// As [`play`](Self::play), but between bursts `refresh` is asked at each poll for a newer message
    /// for the next cue. It is given the time, as the cues count it. [`Progress::Sent`] tells which
    /// message went.
    pub fn play_live(
        &mut self,
        cues: impl IntoIterator<Item = Cue>,
        mut refresh: impl FnMut(Duration, &Cue) -> Option<Frame>,
        mut watch: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, HostError> {
        let ending = self.follow(&mut cues.into_iter().fuse(), &mut refresh, &mut watch);
        match ending {
            Ok(Ending::Complete) | Err(HostError::Lost(_)) => ending,
            Err(HostError::Silent) => {
                // Only the replies may be going astray, so the board may still hear this.
                let _ = self.command(Command::Stop);
                Err(HostError::FellSilent)
            }
            _ => {
                let stopped = self.command(Command::Stop);
                ending.and_then(|ending| stopped.map(|_| ending))
            }
        }
    }

    fn follow(
        &mut self,
        cues: &mut impl Iterator<Item = Cue>,
        refresh: &mut impl FnMut(Duration, &Cue) -> Option<Frame>,
        watch: &mut impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, HostError> {
        self.command(Command::Finish)?;
        let check = self.health()?.map(|health| health.power_up_check);
        if check == Some(PowerUpCheck::Failed) {
            return Err(HostError::CheckFailed);
        }
        let mut queue = Queue::new(self.prepare()?);
        queue.refill(self, cues)?;
        if queue.next().is_none() {
            return Ok(Ending::Complete);
        }

        // Starting on a rested board keeps the first burst, and so all the rest, on time. It is told
        // to finish each time, in case a reset has just set its built-in program going.
        let mut before = loop {
            let status = self.command(Command::Finish)?;
            if watch(Progress::Polled(&status)).is_break() {
                return Ok(Ending::Interrupted);
            }
            if status.rested && !status.busy && !status.running {
                break status;
            }
            self.idle(POLL_INTERVAL)?;
        };
        queue.count_signatures_from(self.signed()?);
        let mut status = self.command(Command::Start(0))?;
        // The port's time at some moment, and the cues' time then.
        let mut anchor = (self.port().now(), Duration::ZERO);
        loop {
            if status.built_in {
                return Err(HostError::Reset);
            }
            let mut flow = watch(Progress::Polled(&status));
            let sent = usize::from(status.bursts_sent.wrapping_sub(before.bursts_sent));
            for (cue, verified) in queue.take_sent(self, sent)? {
                let unverified = !verified && watch(Progress::Unverified(&cue)).is_break();
                if watch(Progress::Sent(&cue)).is_break() || unverified {
                    flow = ControlFlow::Break(());
                }
            }
            if status.bursts_withheld != before.bursts_withheld {
                return Err(self.why_withheld(&status)?);
            }
            if flow.is_break() {
                return Ok(Ending::Interrupted);
            }
            queue.refill(self, cues)?;
            let Some(next) = queue.next() else {
                return Ok(Ending::Complete);
            };
            if !status.running && !status.busy {
                return Err(HostError::FellBehind);
            }
            let now = self.port().now();
            if status.awaiting_trigger || (status.busy && !before.busy) {
                anchor = (now, next.start);
            }
            if !status.busy
                && let Some(frame) = refresh(anchor.1 + (now - anchor.0), &next)
            {
                queue.replace_next(self, frame, &status)?;
            }
            self.idle(POLL_INTERVAL)?;
            before = status;
            status = self.command(Command::Status)?;
        }
    }
}

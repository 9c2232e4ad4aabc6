//! Plays any number of bursts, by keeping the board a few ahead.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::time::Duration;

use super::connection::Host;
use super::error::HostError;
use super::port::Port;
use crate::command::Command;
use crate::layout::SLOT_COUNT;
use crate::record::{Slot, Step};
use crate::status::Status;

/// Bursts in the board's hands at once. A host that vanishes leaves no more than these to be sent.
const LOOKAHEAD: usize = 4;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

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

/// What [`Host::play`] tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The board has been asked how it is, as it is 50 times a second.
    Polled(&'a Status),
    /// This burst has been sent whole.
    Sent(&'a Cue),
}

/// How [`Host::play`] ended. Either way the board is silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every burst was sent.
    Complete,
    /// The caller asked to stop.
    Interrupted,
}

/// The bursts that the board has been given and has not yet sent.
#[derive(Default)]
struct Queue {
    cues: VecDeque<Cue>,
    /// The index, start and step of the latest of them.
    latest: Option<(u8, Duration, Step)>,
}

impl<P: Port> Host<P> {
    /// Replaces whatever the board is playing with `cues`, and returns when they have been sent.
    ///
    /// The board keeps the time; the host only refills slots that are not in use. If `watch` breaks,
    /// or a burst is withheld, the board is stopped at once.
    pub fn play(
        &mut self,
        cues: impl IntoIterator<Item = Cue>,
        mut watch: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, HostError> {
        let ending = self.follow(&mut cues.into_iter().fuse(), &mut watch);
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
        watch: &mut impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Ending, HostError> {
        self.command(Command::Finish)?;
        let mut queue = Queue::default();
        self.refill(&mut queue, cues)?;
        if queue.cues.is_empty() {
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
        let mut status = self.command(Command::Start(0))?;
        loop {
            if status.built_in {
                return Err(HostError::Reset);
            }
            let mut flow = watch(Progress::Polled(&status));
            let sent = usize::from(status.bursts_sent.wrapping_sub(before.bursts_sent));
            for cue in queue.cues.drain(..sent.min(queue.cues.len())) {
                if watch(Progress::Sent(&cue)).is_break() {
                    flow = ControlFlow::Break(());
                }
            }
            if status.bursts_withheld != before.bursts_withheld {
                return Err(status
                    .last_withheld
                    .map_or(HostError::Reset, HostError::Withheld));
            }
            if flow.is_break() {
                return Ok(Ending::Interrupted);
            }
            self.refill(&mut queue, cues)?;
            if queue.cues.is_empty() {
                return Ok(Ending::Complete);
            }
            if !status.running && !status.busy {
                return Err(HostError::FellBehind);
            }
            self.idle(POLL_INTERVAL)?;
            before = status;
            status = self.command(Command::Status)?;
        }
    }

    /// Extends the list in an order that leaves it with a proper end after every write.
    fn refill(
        &mut self,
        queue: &mut Queue,
        cues: &mut impl Iterator<Item = Cue>,
    ) -> Result<(), HostError> {
        for cue in cues.take(LOOKAHEAD - queue.cues.len()) {
            let (index, previous) = match queue.latest {
                Some((index, start, _)) => (index.wrapping_add(1), start),
                None => (0, Duration::ZERO),
            };
            let step = cue.step(index % SLOT_COUNT as u8, previous);
            self.command(Command::WriteSlot(step.slot, cue.slot))?;
            self.command(Command::WriteStep(index, Step { last: true, ..step }))?;
            if let Some((index, _, step)) = queue.latest.replace((index, cue.start, step)) {
                self.command(Command::WriteStep(index, step))?;
            }
            queue.cues.push_back(cue);
        }
        Ok(())
    }
}

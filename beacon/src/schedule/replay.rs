//! A track as the inputs that its receiver gave.

use core::time::Duration;

use super::input::Input;
use crate::fix::Track;
use crate::return_link::ReturnLinkMessage;

#[derive(Clone, Debug)]
pub(super) struct Replay {
    track: Track,
    /// When the first fix comes, by the controller's clock.
    origin: Duration,
    fixes_given: usize,
    messages_given: usize,
    /// When the latest fix is lost, unless another comes first.
    loss: Option<Duration>,
}

impl Replay {
    /// At `activation` comes the receiver's first report if it starts cold, or else its first fix.
    pub fn new(track: Track, activation: Duration, cold_start: bool) -> Self {
        let before = if cold_start {
            Duration::ZERO
        } else {
            track.lead
        };
        Self {
            origin: activation.saturating_add(track.lead - before),
            fixes_given: 0,
            messages_given: track.messages.partition_point(|(time, _)| *time < before),
            loss: None,
            track,
        }
    }

    /// The messages that have been passed over or given.
    pub fn past_messages(&self) -> impl Iterator<Item = ReturnLinkMessage> {
        self.track.messages[..self.messages_given]
            .iter()
            .map(|(_, message)| *message)
    }

    pub fn next_message(&self) -> Option<(Duration, Input)> {
        let (time, message) = self.track.messages.get(self.messages_given)?;
        let time = self.origin.saturating_add(*time) - self.track.lead;
        Some((time, Input::ReturnLink(*message)))
    }

    pub fn peek(&self) -> Option<(Duration, Input)> {
        let fix = self.track.fixes.get(self.fixes_given);
        let fix = fix.map(|(taken, fix)| (self.origin.saturating_add(*taken), Input::Fix(*fix)));
        let loss = self.loss.map(|time| (time, Input::FixLost));
        [fix, loss, self.next_message()]
            .into_iter()
            .flatten()
            .min_by_key(|(time, _)| *time)
    }

    /// Moves past what [`peek`](Self::peek) gives.
    pub fn advance(&mut self) {
        match self.peek() {
            Some((time, Input::Fix(fix))) => {
                self.fixes_given += 1;
                self.loss = fix.lost_after.map(|after| time.saturating_add(after));
            }
            Some((_, Input::FixLost)) => self.loss = None,
            Some(_) => self.messages_given += 1,
            None => {}
        }
    }

    /// Passes over every fix but the last up to a time, so that a dense track costs no more.
    pub fn skip_to(&mut self, time: Duration) {
        if let Some(elapsed) = time.checked_sub(self.origin) {
            self.fixes_given = self.fixes_given.max(self.track.count_until(elapsed) - 1);
        }
    }
}

//! Which burst comes next, and when: an alert, a cancellation or a self-test.

use alloc::boxed::Box;
use core::time::Duration;

use super::alerts::Alerts;
use crate::beacon::Turn;
use crate::frame::Frame;

/// Longer than any burst: the time kept clear after one that was not scheduled with the rest.
pub(super) const CLEARANCE: Duration = Duration::from_secs(2);

/// No control may make a beacon send more often than this (T.018 4.5.6). It still lets a new
/// schedule begin within 5 s.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(4900);

/// T.018 4.5.7 and T.001 3.4.
const CANCELLATION_BURSTS: u32 = 10;
const CANCELLATION_INTERVAL: Duration = Duration::from_secs(10);

/// What a burst carries.
#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    /// This one of the beacon's messages, as it will be then.
    Alert(Turn),
    /// The same in all ten, so it was made at the moment of cancelling.
    Cancellation(Frame),
    SelfTest,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Transmitter {
    pub next: Option<(Duration, Content)>,
    /// The alerts after that one, and the time from which they count.
    alerts: Option<(Duration, Box<Alerts>)>,
    cancellations_left: u32,
    earliest_alert: Duration,
    earliest_self_test: Duration,
}

impl Transmitter {
    pub fn is_alerting(&self) -> bool {
        self.alerts.is_some()
    }

    pub fn is_cancelling(&self) -> bool {
        matches!(self.next, Some((_, Content::Cancellation(_))))
    }

    /// When the first alert is due, if it is still to be sent.
    pub fn first_alert(&self) -> Option<Duration> {
        let (_, alerts) = self.alerts.as_ref()?;
        self.next
            .filter(|_| alerts.sent == 1)
            .map(|(start, _)| start)
    }

    /// Begins a schedule, in place of whatever was to be sent.
    pub fn alert(&mut self, now: Duration, alerts: Alerts) {
        let alerts = alerts.not_before(self.earliest_alert.saturating_sub(now));
        self.alerts = Some((now, Box::new(alerts)));
        self.queue_alert();
    }

    pub fn cancel(&mut self, now: Duration, frame: Frame) {
        self.stop(now);
        self.next = Some((now.saturating_add(CLEARANCE), Content::Cancellation(frame)));
        self.cancellations_left = CANCELLATION_BURSTS;
    }

    /// Ends the alerts or the cancellation.
    pub fn stop(&mut self, now: Duration) {
        if self.is_alerting() || self.is_cancelling() {
            (self.next, self.alerts) = (None, None);
            self.earliest_self_test = now.saturating_add(CLEARANCE);
        }
    }

    /// Plans a self-test burst, and says whether there is room for it.
    pub fn self_test(&mut self, start: Duration) -> bool {
        let is_idle =
            !self.is_alerting() && self.next.is_none() && start >= self.earliest_self_test;
        if is_idle {
            self.next = Some((start, Content::SelfTest));
        }
        is_idle
    }

    /// Gives up the next burst if it is due, and plans the one after.
    pub fn take_due(&mut self, now: Duration) -> Option<Content> {
        let (start, content) = self.next.take_if(|(start, _)| *start <= now)?;
        self.earliest_self_test = start.saturating_add(CLEARANCE);
        self.earliest_alert = start.saturating_add(SHORTEST_INTERVAL);
        match content {
            Content::Alert(_) => self.queue_alert(),
            Content::Cancellation(_) => {
                self.cancellations_left -= 1;
                let following = (start.saturating_add(CANCELLATION_INTERVAL), content);
                self.next = Some(following).filter(|_| self.cancellations_left > 0);
            }
            Content::SelfTest => self.earliest_alert = self.earliest_self_test,
        }
        Some(content)
    }

    fn queue_alert(&mut self) {
        self.next = self.alerts.as_mut().and_then(|(origin, alerts)| {
            let (elapsed, turn) = alerts.next()?;
            Some((origin.saturating_add(elapsed), Content::Alert(turn)))
        });
    }
}

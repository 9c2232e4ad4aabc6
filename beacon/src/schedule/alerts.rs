//! The bursts from activation on, if nothing stops them.

use core::time::Duration;

use super::intervals::Intervals;
use super::timing::extra_burst_delay_ms;
use crate::beacon::{Beacon, Turn};
use crate::frame::Generation;

/// Yields each burst's time since activation, and which message it carries.
#[derive(Clone, Debug)]
pub(super) struct Alerts {
    beacon: Beacon,
    pub intervals: Intervals,
    /// Regular bursts so far.
    pub sent: u64,
    next_regular_ms: Option<u64>,
    next_extra_ms: Option<u64>,
}

impl Alerts {
    pub fn new(beacon: &Beacon, seed: u64) -> Self {
        let mut intervals = Intervals::new(beacon.timing(), seed, beacon.hex_id().to_u64());
        let first_ms = intervals.first_burst_ms(beacon.timing());
        Self {
            beacon: *beacon,
            intervals,
            sent: 0,
            next_regular_ms: Some(first_ms.into()),
            next_extra_ms: None,
        }
    }

    pub fn has_extra_bursts(&self) -> bool {
        self.beacon.generation() == Generation::Fgb && self.beacon.services[0].is_some()
    }
}

impl Iterator for Alerts {
    type Item = (Duration, Turn);

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(start_ms) = self.next_extra_ms.take() {
            return Some((Duration::from_millis(start_ms), Turn::Service(0)));
        }
        let start_ms = self.next_regular_ms?;
        self.sent += 1;
        self.next_regular_ms = self
            .intervals
            .next()
            .map(|interval_ms| start_ms + u64::from(interval_ms));
        if self.has_extra_bursts() {
            self.next_extra_ms =
                extra_burst_delay_ms(self.sent).map(|delay_ms| start_ms + delay_ms);
        }
        let is_cancelling = self.beacon.shown == Turn::Cancellation;
        let turn = if is_cancelling {
            Turn::Cancellation
        } else {
            self.beacon.turn(self.sent)
        };
        Some((Duration::from_millis(start_ms), turn))
    }
}

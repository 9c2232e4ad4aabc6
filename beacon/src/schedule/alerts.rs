//! The bursts from an activation or a crash on, if nothing stops them.

use core::time::Duration;

use super::intervals::Intervals;
use super::timing::{Timing, extra_burst_delay_ms};
use crate::beacon::{Beacon, Turn};

/// Of the 95 bursts after a crash, this many are regular if the rest carry the operator. None
/// carries it after them (T.001 4.5.10.3).
const REGULAR_BURSTS_AFTER_CRASH: u64 = 90;

/// For so long, a combined ELT alternates its position and its operator (T.001 4.5.11.3).
const ALTERNATION_MS: u64 = 300_000;

/// Yields each burst's time since the start, and which message it carries.
#[derive(Clone, Debug)]
pub(super) struct Alerts {
    beacon: Beacon,
    pub intervals: Intervals,
    /// Regular bursts so far.
    pub sent: u64,
    next_regular_ms: Option<u64>,
    next_extra_ms: Option<u64>,
    /// An FGB ELT(DT)'s operator has extra bursts up to this regular one.
    extra_bursts_until: u64,
    alternates: bool,
}

impl Alerts {
    pub fn new(beacon: &Beacon, seed: u64) -> Self {
        Self::with_timing(beacon, beacon.timing(), seed)
    }

    /// Those of an ELT(DT) that has crashed.
    pub fn after_crash(beacon: &Beacon, is_combined: bool, seed: u64) -> Self {
        let mut alerts = Self::with_timing(beacon, beacon.crash_timing(is_combined), seed);
        if beacon.sends_operator() {
            alerts.alternates = is_combined;
            alerts.extra_bursts_until = if is_combined {
                0
            } else {
                REGULAR_BURSTS_AFTER_CRASH
            };
        }
        alerts
    }

    fn with_timing(beacon: &Beacon, timing: &Timing, seed: u64) -> Self {
        let mut intervals = Intervals::new(timing, seed, beacon.hex_id().to_u64());
        let first_ms = intervals.first_burst_ms(timing);
        Self {
            beacon: *beacon,
            intervals,
            sent: 0,
            next_regular_ms: Some(first_ms.into()),
            next_extra_ms: None,
            extra_bursts_until: if beacon.sends_operator() { u64::MAX } else { 0 },
            alternates: false,
        }
    }

    /// Holds the first burst back, if it would come sooner.
    pub fn not_before(self, wait: Duration) -> Self {
        let wait_ms = wait.as_nanos().div_ceil(1_000_000) as u64;
        Self {
            next_regular_ms: self.next_regular_ms.max(Some(wait_ms)),
            ..self
        }
    }

    fn turn(&self, start_ms: u64) -> Turn {
        match self.beacon.shown {
            Turn::Cancellation => Turn::Cancellation,
            _ if !self.alternates => self.beacon.turn(self.sent),
            _ if self.sent.is_multiple_of(2) && start_ms < ALTERNATION_MS => Turn::Service(0),
            _ => Turn::Status,
        }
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
        if self.sent <= self.extra_bursts_until {
            self.next_extra_ms =
                extra_burst_delay_ms(self.sent).map(|delay_ms| start_ms + delay_ms);
        }
        Some((Duration::from_millis(start_ms), self.turn(start_ms)))
    }
}

//! When a beacon's homer is on: T.018 4.5.3 and 4.5.4.1. T.001 gives no times, and takes the same.

use core::ops::Range;
use core::time::Duration;

use super::output::HomerState;

/// The least wait, in which the first bursts say that a homer is fitted. The most is 5 minutes.
const START_DELAY: Duration = Duration::from_secs(30);

/// A self-test sends two or three sweeps before its burst. It may send 3 s.
pub(super) const TEST_LENGTH: Duration = Duration::from_millis(800);

#[derive(Clone, Debug)]
pub(super) struct Homer {
    pub is_fitted: bool,
    pub works: bool,
    /// From when it should transmit. `Duration::MAX` is never.
    start: Duration,
    /// Its part in a self-test.
    pub test: Range<Duration>,
    /// The latest 406 MHz burst.
    pub pause: Range<Duration>,
}

impl Homer {
    pub fn new(is_fitted: bool) -> Self {
        Self {
            is_fitted,
            works: true,
            start: Duration::MAX,
            test: Range::default(),
            pause: Range::default(),
        }
    }

    pub fn start(&mut self, now: Duration) {
        if self.is_fitted {
            self.start = self.start.min(now.saturating_add(START_DELAY));
        }
    }

    pub fn stop(&mut self) {
        self.start = Duration::MAX;
    }

    /// Until it has been started, a message says only that it is fitted (T.018 Table 3.1).
    pub fn is_known_to_have_failed(&self, now: Duration) -> bool {
        !self.works && now >= self.start
    }

    pub fn state(&self, now: Duration) -> HomerState {
        let is_wanted = now >= self.start || self.test.contains(&now);
        match self.is_fitted && self.works && is_wanted {
            true if self.pause.contains(&now) => HomerState::Paused,
            true => HomerState::On,
            false => HomerState::Off,
        }
    }

    pub fn edges(&self) -> [Duration; 2] {
        [self.start, self.pause.end]
    }
}

//! When a beacon listens to the return link: T.018 4.5.9.2.1 and 4.5.17.3.1, T.001 4.5.7.2.1.

use core::ops::Range;
use core::time::Duration;

use crate::beacon::Beacon;

const HOUR: Duration = Duration::from_secs(3600);
const FIRST_WINDOW: Duration = Duration::from_mins(30);
const FIRST_TWO_WAY_WINDOW: Duration = HOUR;
const LATER_WINDOW: Duration = Duration::from_mins(15);
const LISTENING_LIFE: Duration = Duration::from_hours(6);

/// A beacon's knowledge of UTC.
#[derive(Clone, Copy, Debug)]
pub(super) struct Utc {
    /// When it was learnt, by the controller's clock.
    pub learnt: Duration,
    /// The time of day then.
    pub time_of_day: Duration,
}

impl Utc {
    /// The first time from `earliest` on that is so far past an hour.
    fn next(self, past_the_hour: Duration, earliest: Duration) -> Duration {
        let hour = HOUR.as_nanos();
        let now = self.time_of_day.as_nanos() + (earliest - self.learnt).as_nanos();
        let wait = (past_the_hour.as_nanos() + hour - now % hour) % hour;
        earliest.saturating_add(Duration::from_nanos(wait as u64))
    }
}

/// The windows of one activation.
#[derive(Clone, Debug)]
pub(super) struct Windows {
    first: Range<Duration>,
    moffset: Duration,
}

impl Windows {
    pub fn new(beacon: &Beacon, activation: Duration) -> Self {
        let length = if beacon.is_two_way() {
            FIRST_TWO_WAY_WINDOW
        } else {
            FIRST_WINDOW
        };
        Self {
            first: activation..activation.saturating_add(length),
            moffset: Duration::from_mins(beacon.hex_id().moffset_min().into()),
        }
    }

    /// After this there are none.
    pub fn end(&self) -> Duration {
        self.first.start.saturating_add(LISTENING_LIFE)
    }

    /// The window that is open at `now`, or else the next.
    pub fn at(&self, now: Duration, utc: Option<Utc>) -> Option<Range<Duration>> {
        if now < self.first.end {
            return Some(self.first.clone());
        }
        let utc = utc?;
        // A quarter hour that has begun before the beacon is ready for it is left out.
        let still_open = now.saturating_sub(LATER_WINDOW - Duration::from_nanos(1));
        let start = utc.next(self.moffset, still_open.max(self.first.end).max(utc.learnt));
        let end = start.saturating_add(LATER_WINDOW).min(self.end());
        (start.max(now) < end).then_some(start..end)
    }
}

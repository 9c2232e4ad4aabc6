//! What a GNSS receiver tells a beacon, once or over time.

use alloc::vec::Vec;
use core::time::Duration;

use crate::field::SECONDS_A_DAY;
use crate::position::Position;
use crate::return_link::ReturnLinkMessage;

// The smallest microcontrollers have no atomics, and no threads to need them.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;

pub(crate) const DAY: Duration = Duration::from_secs(SECONDS_A_DAY);

/// From one time of day to the next occurrence of another.
pub(crate) fn time_between(earlier: Duration, later: Duration) -> Duration {
    later
        .checked_sub(earlier)
        .unwrap_or_else(|| DAY.saturating_sub(earlier - later))
}

/// One position from a GNSS receiver, with what else it knew.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// Where.
    pub position: Position,
    /// Whether the receiver solved for height too. A 2D fix is sent without an altitude.
    pub is_3d: bool,
    /// The height above sea level.
    pub altitude_m: Option<f64>,
    /// Horizontal dilution of precision.
    pub hdop: Option<f64>,
    /// Vertical dilution of precision.
    pub vdop: Option<f64>,
    /// When, since midnight UTC.
    pub time_of_day: Option<Duration>,
    /// How long afterwards the receiver said that it had no fix, if that was its next report.
    pub lost_after: Option<Duration>,
}

impl Fix {
    /// A 2D fix of which nothing else is known.
    pub fn new(position: Position) -> Self {
        Self {
            position,
            is_3d: false,
            altitude_m: None,
            hdop: None,
            vdop: None,
            time_of_day: None,
            lost_after: None,
        }
    }
}

/// What a receiver reported over time. Its first fix is at time zero, and clones share the fixes.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub(crate) fixes: Shared<[(Duration, Fix)]>,
    /// How long the receiver had been reporting when it got its first fix.
    pub(crate) lead: Duration,
    /// In order, with times that count from its first report.
    pub(crate) messages: Shared<[(Duration, ReturnLinkMessage)]>,
}

/// Fixes that make no track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TrackError {
    /// None of them has a time.
    #[error("a track needs at least one valid fix with a time")]
    Empty,
    /// One, counted from 1, is earlier than the one before it.
    #[error("fix {0} is earlier than the one before it; a track must run forward in time")]
    Backward(usize),
}

impl Track {
    /// Makes a track of those fixes that have a time of day.
    ///
    /// A step back of more than 12 hours is taken as passing midnight.
    pub fn new(fixes: impl IntoIterator<Item = Fix>) -> Result<Self, TrackError> {
        let mut points = Vec::new();
        let (mut elapsed, mut previous) = (Duration::ZERO, None);
        for (number, fix) in (1..).zip(fixes) {
            let Some(time) = fix.time_of_day else {
                continue;
            };
            let before = previous.replace(time).unwrap_or(time);
            if time < before && before - time <= DAY / 2 {
                return Err(TrackError::Backward(number));
            }
            elapsed = elapsed.saturating_add(time_between(before, time));
            points.push((elapsed, fix));
        }
        if points.is_empty() {
            Err(TrackError::Empty)
        } else {
            Ok(Self {
                fixes: points.into(),
                lead: Duration::ZERO,
                messages: [].into(),
            })
        }
    }

    /// The latest fix at a time, and its age then.
    pub fn at(&self, time: Duration) -> (&Fix, Duration) {
        let (taken, fix) = &self.fixes[self.count_until(time) - 1];
        (fix, time - *taken)
    }

    /// How many of the fixes have been taken by a time.
    pub(crate) fn count_until(&self, time: Duration) -> usize {
        self.fixes.partition_point(|(taken, _)| *taken <= time)
    }
}

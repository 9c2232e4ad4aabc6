//! What a GNSS receiver tells a beacon, once or over time.

use alloc::vec::Vec;
use core::time::Duration;

use crate::field::SECONDS_A_DAY;
use crate::position::Position;

// The smallest microcontrollers have no atomics, and no threads to need them.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;

pub(crate) const DAY: Duration = Duration::from_secs(SECONDS_A_DAY);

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

/// Fixes in order of time, the first at time zero. Clones share them.
#[derive(Clone, Debug, PartialEq)]
pub struct Track(Shared<[(Duration, Fix)]>);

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
            let step = match time.checked_sub(before) {
                Some(step) => step,
                None if before - time > DAY / 2 => DAY.saturating_sub(before - time),
                None => return Err(TrackError::Backward(number)),
            };
            elapsed = elapsed.saturating_add(step);
            points.push((elapsed, fix));
        }
        if points.is_empty() {
            Err(TrackError::Empty)
        } else {
            Ok(Self(points.into()))
        }
    }

    /// The latest fix at a time, and its age then.
    pub fn at(&self, time: Duration) -> (&Fix, Duration) {
        let (taken, fix) = &self.0[self.0.partition_point(|(taken, _)| *taken <= time) - 1];
        (fix, time - *taken)
    }
}

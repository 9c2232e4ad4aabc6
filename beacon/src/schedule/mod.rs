//! A beacon over time: when it transmits, and what.
//!
//! ```
//! use core::time::Duration;
//! use sar406_beacon::schedule::{Event, Schedule};
//! use sar406_beacon::{Beacon, Frame};
//!
//! let elt_dt = Beacon::from("FFFE2F8E390000000AE018A81700EDA84498".parse::<Frame>()?);
//! let bursts = Schedule::new(&elt_dt, 1).with_events([(Duration::from_secs(60), Event::Cancel)])?;
//! let last = bursts.last().unwrap();
//! assert_eq!(last.frame.to_string(), "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alerts;
mod cycle;
mod duration;
mod intervals;
mod timing;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::time::Duration;

use alerts::Alerts;
pub use cycle::{Cycle, Step};
pub use duration::{DurationError, parse_duration};
pub use timing::{Phase, Spread, Timing};

use crate::beacon::{Beacon, BeaconError, Turn};
use crate::fix::Track;
use crate::frame::Frame;

/// Longer than any burst: the time kept clear after one that was not scheduled with the rest.
const CLEARANCE: Duration = Duration::from_secs(2);

/// T.018 4.5.7 and T.001 3.4.
const CANCELLATION_BURSTS: u32 = 10;
const CANCELLATION_INTERVAL: Duration = Duration::from_secs(10);

/// Something that happens to a beacon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// It sends one self-test, at once. It must not be active then.
    SelfTest,
    /// The return link acknowledges its alert, and its messages say so from then on.
    Acknowledge,
    /// It stops alerting and, from 2 s later, sends ten cancellation messages.
    Cancel,
    /// It stops, and sends nothing more, not even the rest of a cancellation.
    Off,
}

/// One burst of a [`Schedule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmission {
    /// When it begins.
    pub start: Duration,
    /// What it carries.
    pub frame: Frame,
}

/// A beacon's bursts in order of time, made as they are asked for, and endless unless it is stopped.
///
/// The same beacon and seed give the same bursts on every platform. Beacons with different
/// identities differ even with one seed. A position given with the beacon ages, and only an
/// ELT(DT) ever drops it. A self-test, or a frame with wrong parity, is repeated unchanged.
#[derive(Clone, Debug)]
pub struct Schedule {
    beacon: Beacon,
    alerts: Alerts,
    track: Option<Track>,
    activation: Duration,
    self_tests: VecDeque<Duration>,
    // Each is `Duration::MAX` if it never happens.
    acknowledgement: Duration,
    cancellation: Duration,
    off: Duration,
    /// The alerts have reached the cancellation or the switching off.
    has_stopped: bool,
    cancellations_sent: u32,
}

impl Schedule {
    /// The schedule of a beacon that is activated at time zero.
    pub fn new(beacon: &Beacon, seed: u64) -> Self {
        Self::activated_at(beacon, seed, Duration::ZERO)
    }

    /// The schedule of a beacon that is activated later. Bursts and events go by the same clock.
    pub fn activated_at(beacon: &Beacon, seed: u64, activation: Duration) -> Self {
        Self {
            beacon: *beacon,
            alerts: Alerts::new(beacon, seed),
            track: None,
            activation,
            self_tests: VecDeque::new(),
            acknowledgement: Duration::MAX,
            cancellation: Duration::MAX,
            off: Duration::MAX,
            has_stopped: false,
            cancellations_sent: 0,
        }
    }

    /// Has each burst carry the latest fix of a track, whose first fix is at activation.
    ///
    /// When the track runs out, an FGB beacon drops its position after 4 hours, and an SGB ELT(DT)
    /// after 24.
    pub fn with_track(self, track: Track) -> Result<Self, BeaconError> {
        if self.beacon.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        self.beacon.movable()?;
        Ok(Self {
            track: Some(track),
            ..self
        })
    }

    /// Adds events, in any order.
    pub fn with_events(
        mut self,
        events: impl IntoIterator<Item = (Duration, Event)>,
    ) -> Result<Self, BeaconError> {
        let mut self_tests: Vec<Duration> = self.self_tests.drain(..).collect();
        for (time, event) in events {
            let earliest = match event {
                Event::SelfTest => {
                    self_tests.push(time);
                    continue;
                }
                Event::Acknowledge => self
                    .beacon
                    .acknowledged()
                    .map(|_| &mut self.acknowledgement)?,
                Event::Cancel if self.beacon.cancellation_frame().is_none() => {
                    return Err(BeaconError::NoCancellation);
                }
                Event::Cancel => &mut self.cancellation,
                Event::Off => &mut self.off,
            };
            *earliest = time.min(*earliest);
        }
        let while_on = self.activation..=self.off;
        let is_misplaced = |time: &Duration| *time != Duration::MAX && !while_on.contains(time);
        if [self.acknowledgement, self.cancellation, self.off]
            .iter()
            .any(is_misplaced)
        {
            return Err(BeaconError::NotActive);
        }

        self_tests.sort_unstable();
        let stopped = self
            .off
            .min(self.cancellation_start(CANCELLATION_BURSTS - 1));
        let is_clear =
            |earlier: Duration, later: Duration| later.saturating_sub(earlier) >= CLEARANCE;
        let is_idle = |&time: &Duration| is_clear(time, self.activation) || is_clear(stopped, time);
        if !self_tests.iter().all(is_idle)
            || !self_tests.windows(2).all(|pair| is_clear(pair[0], pair[1]))
        {
            return Err(BeaconError::SelfTestWhileActive);
        }
        Ok(Self {
            self_tests: self_tests.into(),
            ..self
        })
    }

    fn cancellation_start(&self, index: u32) -> Duration {
        self.cancellation
            .saturating_add(CLEARANCE + CANCELLATION_INTERVAL * index)
    }

    /// The beacon as it is at a time.
    fn beacon_at(&self, time: Duration) -> Beacon {
        let elapsed = time - self.activation;
        let beacon = if time >= self.acknowledgement {
            self.beacon.acknowledged().unwrap_or(self.beacon)
        } else {
            self.beacon
        };
        beacon.later(elapsed, self.track.as_ref().map(|track| track.at(elapsed)))
    }

    fn next_self_test(&mut self, before: Duration) -> Option<Transmission> {
        let start = self.self_tests.pop_front_if(|start| *start <= before)?;
        Some(Transmission {
            start,
            frame: self.beacon.self_test_frame(),
        })
    }

    fn next_alert(&mut self) -> Option<Transmission> {
        if self.has_stopped {
            return None;
        }
        let (elapsed, turn) = self.alerts.next()?;
        let start = self.activation.saturating_add(elapsed);
        self.has_stopped = start >= self.cancellation.min(self.off);
        (!self.has_stopped).then(|| Transmission {
            start,
            frame: self.beacon_at(start).frame_for(turn),
        })
    }

    fn next_cancellation(&mut self) -> Option<Transmission> {
        let start = self.cancellation_start(self.cancellations_sent);
        if self.cancellations_sent == CANCELLATION_BURSTS || start >= self.off {
            return None;
        }
        self.cancellations_sent += 1;
        // The ten are identical, so all have the position of the moment of cancelling.
        Some(Transmission {
            start,
            frame: self
                .beacon_at(self.cancellation)
                .message(Turn::Cancellation),
        })
    }
}

impl Iterator for Schedule {
    type Item = Transmission;

    fn next(&mut self) -> Option<Transmission> {
        self.next_self_test(self.activation)
            .or_else(|| self.next_alert())
            .or_else(|| self.next_cancellation())
            .or_else(|| self.next_self_test(Duration::MAX))
    }
}

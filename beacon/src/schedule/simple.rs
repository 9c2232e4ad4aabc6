//! The bursts of a beacon that is activated once.

use core::time::Duration;

use super::input::Input;
use super::output::Transmission;
use super::timeline::{Script, Timeline};
use crate::beacon::{Beacon, BeaconError};
use crate::fix::Track;

/// Something that happens to a beacon on a [`Schedule`]. An [`Input`] can be much more.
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

/// A beacon's bursts in order of time, made as they are asked for, and endless unless it is stopped.
/// For a crash, a cold start or a second activation, use a [`Timeline`].
///
/// The same beacon and seed give the same bursts on every platform. Beacons with different
/// identities differ even with one seed. A position given with the beacon ages, and only an
/// ELT(DT) ever drops it. A self-test, or a frame with wrong parity, is repeated unchanged.
#[derive(Clone, Debug)]
pub struct Schedule {
    beacon: Beacon,
    seed: u64,
    script: Script,
    timeline: Timeline,
    /// The start of the last burst given.
    reached: Option<Duration>,
}

impl Schedule {
    /// The schedule of a beacon that is activated at time zero.
    pub fn new(beacon: &Beacon, seed: u64) -> Self {
        Self::activated_at(beacon, seed, Duration::ZERO)
    }

    /// The schedule of a beacon that is activated later. Bursts and events go by the same clock.
    pub fn activated_at(beacon: &Beacon, seed: u64, activation: Duration) -> Self {
        let script = Script {
            activation,
            ..Script::default()
        };
        Self {
            beacon: *beacon,
            seed,
            timeline: Timeline::new(beacon, &script, seed).expect("any beacon can be activated"),
            script,
            reached: None,
        }
    }

    /// Has each burst carry the latest fix of a track, whose first fix is at activation.
    ///
    /// When the track runs out, an FGB beacon drops its position after 4 hours, and an SGB ELT(DT)
    /// after 24.
    pub fn with_track(mut self, track: Track) -> Result<Self, BeaconError> {
        self.script.track = Some(track);
        self.replanned()
    }

    /// Adds events, in any order. Of each kind but the self-test, only the earliest counts.
    pub fn with_events(
        mut self,
        events: impl IntoIterator<Item = (Duration, Event)>,
    ) -> Result<Self, BeaconError> {
        for (time, event) in events {
            let input = match event {
                Event::SelfTest => Input::SelfTest,
                Event::Acknowledge => Input::Acknowledge,
                Event::Cancel => Input::Cancel,
                Event::Off => Input::CutPower,
            };
            let same = self
                .script
                .events
                .iter_mut()
                .find(|(_, known)| *known == input);
            match same.filter(|_| event != Event::SelfTest) {
                Some((earliest, _)) => *earliest = time.min(*earliest),
                None => self.script.events.push((time, input)),
            }
        }
        self.replanned()
    }

    fn replanned(self) -> Result<Self, BeaconError> {
        let timeline = Timeline::new(&self.beacon, &self.script, self.seed);
        Ok(Self {
            timeline: timeline.map_err(|error| error.reason)?,
            ..self
        })
    }
}

impl Iterator for Schedule {
    type Item = Transmission;

    fn next(&mut self) -> Option<Transmission> {
        // An addition starts the timeline again.
        let mut bursts = core::iter::from_fn(|| self.timeline.next_burst());
        let burst = bursts.find(|burst| Some(burst.start) > self.reached)?;
        self.reached = Some(burst.start);
        Some(burst)
    }
}

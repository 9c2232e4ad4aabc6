//! A controller run through a script.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::time::Duration;

use super::controller::{Controller, Setup};
use super::input::Input;
use super::output::{Output, Transmission, Unheard};
use super::replay::Replay;
use super::transmitter::CLEARANCE;
use crate::beacon::{Beacon, BeaconError};
use crate::fix::Track;
use crate::return_link::ReturnLinkMessage;

/// All that is to happen to a beacon.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Script {
    /// What its messages do not tell of it.
    pub setup: Setup,
    /// When it is first activated. Only a self-test or a change in its homer may come earlier.
    pub activation: Duration,
    /// What its receiver reports. The first fix comes at activation, or with a cold start, the
    /// first report.
    pub track: Option<Track>,
    /// The return link messages of a [log](crate::nmea::Log::messages) that has no fix, and so makes
    /// no track. Their times count from activation.
    pub messages: Vec<(Duration, ReturnLinkMessage)>,
    /// In any order; those of one time happen as listed. A self-test's time is that of its burst.
    pub events: Vec<(Duration, Input)>,
}

/// A script that a beacon cannot follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct ScriptError {
    /// The index of the impossible event, or `None` if the fault is in the setup or the track.
    pub event: Option<usize>,
    /// Why.
    pub reason: BeaconError,
}

/// One entry of a [`Timeline`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Happening {
    /// Something happens to the beacon. A track's fixes are not listed.
    Input(Input),
    /// The beacon does something.
    Output(Output),
}

/// A beacon's life in order of time, made as it is asked for, and endless unless it is stopped.
///
/// ```
/// use sar406_beacon::schedule::{Script, Timeline, parse_event};
/// use sar406_beacon::{Beacon, Frame};
///
/// let elt_dt = Beacon::from("FFFE2F8E390000000AE018A81700EDA84498".parse::<Frame>()?);
/// let mut script = Script::default();
/// script.events.push(parse_event("crash at 10min")?);
///
/// let bursts = Timeline::new(&elt_dt, &script, 1)?.bursts();
/// let starts: Vec<_> = bursts.map(|burst| burst.start.as_secs()).skip_while(|&s| s < 600).take(96).collect();
/// assert!(starts[0] < 605 && starts[95] - starts[94] >= 115);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Timeline {
    controller: Controller,
    cues: VecDeque<Cue>,
    replay: Option<Replay>,
    unheard: Vec<(Duration, Input, Unheard)>,
}

#[derive(Clone, Copy, Debug)]
struct Cue {
    time: Duration,
    rank: Rank,
    input: Input,
    /// Its index in the script, and its time there.
    event: Option<(usize, Duration)>,
}

/// The order of things that happen at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Activation,
    Receiver,
    Event,
    PowerCut,
}

impl Timeline {
    /// Checks every event of the script, however late it comes.
    pub fn new(beacon: &Beacon, script: &Script, seed: u64) -> Result<Self, ScriptError> {
        let general = |reason| ScriptError {
            event: None,
            reason,
        };
        let controller = Controller::new(beacon, &script.setup, seed).map_err(general)?;
        if script.track.is_some() {
            beacon.check_can_follow_fixes().map_err(general)?;
        }
        let mut cues = Vec::from([Cue::of(
            script.activation,
            Rank::Activation,
            Input::Activate,
        )]);
        for (index, &(time, input)) in script.events.iter().enumerate() {
            let mut cue = Cue {
                event: Some((index, time)),
                ..Cue::of(time, Rank::Event, input)
            };
            match input {
                Input::SelfTest => cue.time = time.saturating_sub(controller.self_test_lead()),
                Input::CutPower => cue.rank = Rank::PowerCut,
                _ => {}
            }
            let reason = match input {
                _ if cue.time >= script.activation => None,
                Input::Homer { .. } => None,
                Input::SelfTest if time.saturating_add(CLEARANCE) <= script.activation => None,
                Input::SelfTest => Some(BeaconError::SelfTestWhileActive),
                _ => Some(BeaconError::NotActive),
            };
            if let Some(reason) = reason {
                return Err(ScriptError {
                    event: Some(index),
                    reason,
                });
            }
            cues.push(cue);
        }
        cues.extend(script.messages.iter().map(|&(time, message)| {
            let time = script.activation.saturating_add(time);
            Cue::of(time, Rank::Receiver, Input::ReturnLink(message))
        }));
        cues.sort_by_key(|cue| (cue.time, cue.rank));
        let replay = |track| Replay::new(track, script.activation, script.setup.cold_start);
        let mut timeline = Self {
            controller,
            cues: cues.into(),
            replay: script.track.clone().map(replay),
            unheard: Vec::new(),
        };
        timeline.unheard = timeline.clone().rehearse(beacon)?;
        Ok(timeline)
    }

    /// What the return link will send to this beacon in vain, whatever the seed. Repeats of an
    /// acknowledgement that it has heard are left out.
    pub fn unheard(&self) -> &[(Duration, Input, Unheard)] {
        &self.unheard
    }

    /// Only the bursts.
    pub fn bursts(mut self) -> impl Iterator<Item = Transmission> + use<> {
        core::iter::from_fn(move || self.next_burst())
    }

    /// Adds a report from a live receiver: a fix, its loss, UTC or a return link message.
    pub fn report(&mut self, time: Duration, input: Input) {
        let place = self
            .cues
            .partition_point(|cue| (cue.time, cue.rank) <= (time, Rank::Receiver));
        self.cues
            .insert(place, Cue::of(time, Rank::Receiver, input));
    }

    /// The next entry, if it comes before `limit`.
    pub fn next_before(&mut self, limit: Duration) -> Option<(Duration, Happening)> {
        // The script has been checked, so only what was added to it can have made an input
        // impossible. That one is passed over.
        core::iter::repeat_with(|| self.try_next(limit)).find_map(Result::ok)?
    }

    pub(super) fn next_burst(&mut self) -> Option<Transmission> {
        while self.controller.has_burst_to_come() || !self.cues.is_empty() {
            if let (start, Happening::Output(Output::Burst(frame))) = self.next()? {
                return Some(Transmission { start, frame });
            }
        }
        None
    }

    fn rehearse(mut self, beacon: &Beacon) -> Result<Vec<(Duration, Input, Unheard)>, ScriptError> {
        self.controller.is_rehearsal = true;
        let too_early = self.replay.iter().flat_map(Replay::past_messages);
        let mut unheard: Vec<_> = too_early
            .filter(|message| message.beacon == beacon.hex_id().truncated())
            .map(|message| {
                (
                    Duration::ZERO,
                    Input::ReturnLink(message),
                    Unheard::NotActive,
                )
            })
            .collect();
        loop {
            let has_input = !self.cues.is_empty() || self.next_message().is_some();
            let limit = if has_input {
                Duration::MAX
            } else {
                Duration::ZERO
            };
            match self.try_next(limit)? {
                Some((
                    _,
                    Happening::Output(Output::Unheard(
                        _,
                        Unheard::OtherBeacon | Unheard::AlreadyAcknowledged,
                    )),
                )) => {}
                Some((time, Happening::Output(Output::Unheard(input, why)))) => {
                    unheard.push((time, input, why))
                }
                Some(_) => {}
                None => return Ok(unheard),
            }
        }
    }

    fn next_message(&self) -> Option<Duration> {
        Some(self.replay.as_ref()?.next_message()?.0)
    }

    fn try_next(&mut self, limit: Duration) -> Result<Option<(Duration, Happening)>, ScriptError> {
        loop {
            let (cue, is_replayed) = self
                .next_cue(limit)
                .filter(|(cue, _)| cue.time < limit)
                .unzip();
            if let Some((time, output)) = self
                .controller
                .poll_before(cue.map_or(limit, |cue| cue.time))
            {
                return Ok(Some((time, Happening::Output(output))));
            }
            let Some(Cue {
                time, input, event, ..
            }) = cue
            else {
                return Ok(None);
            };
            match &mut self.replay {
                Some(replay) if is_replayed == Some(true) => replay.advance(),
                _ => drop(self.cues.pop_front()),
            }
            let result = match (input, event) {
                (Input::SelfTest, Some((_, burst))) => {
                    self.controller.at(time, |now| now.self_test(burst))
                }
                _ => self.controller.handle(time, input),
            };
            result.map_err(|reason| ScriptError {
                event: event.map(|(index, _)| index),
                reason,
            })?;
            if !matches!(input, Input::Fix(_) | Input::FixLost) {
                return Ok(Some((time, Happening::Input(input))));
            }
        }
    }

    /// The next input, and whether it is from the track.
    fn next_cue(&mut self, limit: Duration) -> Option<(Cue, bool)> {
        let scripted = self.cues.front().copied();
        let others = [self.controller.next_due(), scripted.map(|cue| cue.time)];
        let replayed = self.replay.as_mut().and_then(|replay| {
            if self.controller.needs_only_the_latest_fix() {
                replay.skip_to(others.into_iter().flatten().fold(limit, Duration::min));
            }
            replay.peek()
        });
        let replayed = replayed.map(|(time, input)| (Cue::of(time, Rank::Receiver, input), true));
        let candidates = replayed.into_iter().chain(scripted.map(|cue| (cue, false)));
        candidates.min_by_key(|(cue, _)| (cue.time, cue.rank))
    }
}

impl Cue {
    fn of(time: Duration, rank: Rank, input: Input) -> Self {
        Self {
            time,
            rank,
            input,
            event: None,
        }
    }
}

impl Iterator for Timeline {
    type Item = (Duration, Happening);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_before(Duration::MAX)
    }
}

//! All that a timeline holds beside its bursts: what was on and when, and what happened.

use std::time::Duration;

use sar406_beacon::Frame;
use sar406_beacon::schedule::{Happening, HomerState, Input, Output, Timeline, Unheard};

/// Something that a beacon turns on and off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Receiver,
    Listening,
    Homer,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Receiver, Self::Listening, Self::Homer];

    pub fn name(self) -> &'static str {
        ["GNSS receiver", "Return link", "Homer"][self as usize]
    }

    pub fn key(self) -> &'static str {
        ["receiver", "listening", "homer"][self as usize]
    }
}

pub struct Window {
    pub part: Part,
    pub start: Duration,
    /// `None` if it is still on at the end.
    pub end: Option<Duration>,
}

pub struct Event {
    pub time: Duration,
    pub input: Input,
    pub unheard: Option<Unheard>,
}

#[derive(Default)]
pub struct Overview {
    /// In the order of their starts. The homer's pauses for bursts are left out.
    pub windows: Vec<Window>,
    /// But for the return link's messages to other beacons, of which a real log has hundreds.
    pub events: Vec<Event>,
}

impl Overview {
    pub fn new(mut timeline: Timeline, end: Duration) -> Self {
        let mut overview = Self::default();
        let mut open = [None; Part::ALL.len()];
        while let Some((time, happening)) = timeline.next_before(end) {
            let Some((part, is_on)) = overview.note(time, happening) else {
                continue;
            };
            match (open[part as usize], is_on) {
                (None, true) => {
                    open[part as usize] = Some(overview.windows.len());
                    overview.windows.push(Window {
                        part,
                        start: time,
                        end: None,
                    });
                }
                (Some(index), false) => {
                    open[part as usize] = None;
                    overview.windows[index].end = Some(time);
                }
                _ => {}
            }
        }
        overview
    }

    /// Keeps an event, or says what is on or off.
    fn note(&mut self, time: Duration, happening: Happening) -> Option<(Part, bool)> {
        match happening {
            Happening::Input(input) => self.events.push(Event {
                time,
                input,
                unheard: None,
            }),
            // This follows its input at once.
            Happening::Output(Output::Unheard(_, Unheard::OtherBeacon)) => drop(self.events.pop()),
            Happening::Output(Output::Unheard(_, reason)) => {
                self.events.last_mut()?.unheard = Some(reason)
            }
            Happening::Output(Output::Receiver(is_on)) => return Some((Part::Receiver, is_on)),
            Happening::Output(Output::Listening(is_on)) => return Some((Part::Listening, is_on)),
            Happening::Output(Output::Homer(state)) => {
                return Some((Part::Homer, state != HomerState::Off));
            }
            _ => {}
        }
        None
    }
}

/// What a burst carries, in a word or two.
pub fn content(frame: &Frame) -> String {
    match frame.decode() {
        Err(_) => "damaged".to_owned(),
        Ok(_) if frame.is_self_test() => "self-test".to_owned(),
        Ok(message) if message.is_cancellation() => "cancellation".to_owned(),
        Ok(message) if message.carries_operator() => "operator".to_owned(),
        Ok(message) => message
            .rotating_field()
            .map_or("alert".to_owned(), |id| format!("field {id}")),
    }
}

//! What happens to a beacon, and the words for it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use super::duration::{DurationError, parse_duration};
use crate::beacon::Trigger;
use crate::fix::Fix;
use crate::return_link::ReturnLinkMessage;
use crate::text::quoted;

/// Something that happens to a beacon. It prints in the words that [`parse_event`] reads.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// It is activated, by the means that its message names.
    Activate,
    /// A trigger is raised, which activates it if it is not active.
    Raise(Trigger),
    /// A trigger is removed. When none is left, an ELT cancels its alert and any other stops.
    Remove(Trigger),
    /// An ELT's G-switch fires. An ELT(DT) starts its schedule again.
    Crash,
    /// The user switches it off. An ELT that has a cancellation message then cancels its alert.
    SwitchOff,
    /// The user cancels its alert, which removes every trigger.
    Cancel,
    /// It loses its power, and sends nothing more, not even the rest of a cancellation.
    CutPower,
    /// It tests its homer, if it has one, and then sends one self-test burst.
    SelfTest,
    /// Its homer fails or recovers.
    Homer {
        /// Whether it works from now on.
        works: bool,
    },
    /// The GNSS receiver can give this fix, if it is on.
    Fix(Fix),
    /// The receiver has no fix.
    FixLost,
    /// The receiver can give the time since midnight UTC, though perhaps no position.
    Utc(Duration),
    /// Galileo sends this message.
    ReturnLink(ReturnLinkMessage),
    /// The return link acknowledges its alert. This is heard at any time, unless the
    /// [`Setup`](super::Setup) has UTC or a cold start: then only in a listening window.
    Acknowledge,
    /// The return link brings the follow-on question or instruction of this number.
    Question(u8),
    /// The user answers a question.
    Answer {
        /// Its number, from 1 to 127.
        question: u8,
        /// The number of the answer, from 1 to 15.
        answer: u8,
    },
    /// The return link acknowledges the answer to the question of this number.
    AcknowledgeAnswer(u8),
}

/// Text that is not an event with its time.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EventError {
    /// The words, which this quotes, name no event.
    #[error(
        "{0} is not an event with its time, such as `crash at 5min`. The events are: activate, \
         crash, switch off, cancel, cut power, self-test, raise TRIGGER, remove TRIGGER (manual, \
         automatic or external), homer fails, homer works, acknowledge, question N, answer N \
         with M, and acknowledge answer N (N from 1 to 127, M from 1 to 15)"
    )]
    Words(String),
    /// The time cannot be read.
    #[error(transparent)]
    Time(#[from] DurationError),
}

/// Reads an event and its time, such as `raise manual at 90s` or `answer 3 with 2 at 5min`.
///
/// ```
/// use sar406_beacon::schedule::{Input, parse_event};
///
/// let (time, input) = parse_event("switch off at 1h")?;
/// assert_eq!((time.as_secs(), input), (3600, Input::SwitchOff));
/// # Ok::<(), sar406_beacon::schedule::EventError>(())
/// ```
pub fn parse_event(text: &str) -> Result<(Duration, Input), EventError> {
    let lowered = text.to_lowercase();
    let words: Vec<&str> = lowered.split_whitespace().collect();
    let event = words.iter().position(|&word| word == "at").and_then(|at| {
        Some((
            words[at + 1..].join(" "),
            Input::from_words(&words[..at].join(" "))?,
        ))
    });
    let (time, input) = event.ok_or_else(|| EventError::Words(quoted(text)))?;
    Ok((parse_duration(&time)?, input))
}

impl Input {
    /// Finds the event that prints as these words, so that each is spelt in one place.
    fn from_words(text: &str) -> Option<Self> {
        let mut numbers = text.split(' ').filter_map(|word| word.parse().ok());
        let [question, answer] = [numbers.next(), numbers.next()].map(Option::unwrap_or_default);
        let others = [
            Self::Activate,
            Self::Crash,
            Self::SwitchOff,
            Self::Cancel,
            Self::CutPower,
            Self::SelfTest,
            Self::Homer { works: true },
            Self::Homer { works: false },
            Self::Acknowledge,
            Self::Question(question),
            Self::Answer { question, answer },
            Self::AcknowledgeAnswer(question),
        ];
        let triggers = Trigger::ALL.map(|trigger| [Self::Raise(trigger), Self::Remove(trigger)]);
        let plain = |text: &str| text.replace(['-', '_'], " ");
        (others.into_iter().chain(triggers.into_iter().flatten()))
            .find(|input| plain(&input.to_string()) == plain(text))
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |trigger: &Trigger| match trigger {
            Trigger::Manual => "manual",
            Trigger::Automatic => "automatic",
            Trigger::External => "external",
        };
        match self {
            Self::Activate => write!(f, "activate"),
            Self::Raise(trigger) => write!(f, "raise {}", name(trigger)),
            Self::Remove(trigger) => write!(f, "remove {}", name(trigger)),
            Self::Crash => write!(f, "crash"),
            Self::SwitchOff => write!(f, "switch off"),
            Self::Cancel => write!(f, "cancel"),
            Self::CutPower => write!(f, "cut power"),
            Self::SelfTest => write!(f, "self-test"),
            Self::Homer { works: true } => write!(f, "homer works"),
            Self::Homer { works: false } => write!(f, "homer fails"),
            Self::Fix(fix) => write!(f, "fix {}", fix.position),
            Self::FixLost => write!(f, "fix lost"),
            Self::Utc(time) => write!(f, "UTC {}", crate::field::clock(time.as_secs())),
            Self::ReturnLink(message) => write!(f, "return link message for {}", message.beacon),
            Self::Acknowledge => write!(f, "acknowledge"),
            Self::Question(question) => write!(f, "question {question}"),
            Self::Answer { question, answer } => write!(f, "answer {question} with {answer}"),
            Self::AcknowledgeAnswer(question) => write!(f, "acknowledge answer {question}"),
        }
    }
}

//! What a beacon does.

use core::time::Duration;

use super::input::Input;
use crate::frame::Frame;

/// One burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmission {
    /// When it begins.
    pub start: Duration,
    /// What it carries.
    pub frame: Frame,
}

/// Something that a beacon does. Its receiver, its listening and its homer all begin off.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Output {
    /// It begins to send this burst.
    Burst(Frame),
    /// Its GNSS receiver goes on or off.
    Receiver(bool),
    /// A window in which it listens to the return link opens or closes.
    Listening(bool),
    /// Its homer changes state.
    Homer(HomerState),
    /// It takes no notice of something from the return link.
    Unheard(Input, Unheard),
}

/// What a homer is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HomerState {
    /// Nothing.
    #[default]
    Off,
    /// Transmitting.
    On,
    /// Waiting for a 406 MHz burst to end (T.018 4.5.3, T.001 4.5.3).
    Paused,
}

/// Why a beacon takes no notice of something from the return link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unheard {
    /// It has another ID.
    #[error("it is for another beacon")]
    OtherBeacon,
    /// The beacon does not act on such a message, or on any.
    #[error("this beacon does not act on such a message")]
    NotAccepted,
    /// The beacon is not sending alerts.
    #[error("the beacon is not active then")]
    NotActive,
    /// The beacon has stopped listening, since all that it waited for has come.
    #[error(
        "the beacon has had its acknowledgement, and listens no more (T.018 4.5.9.4, T.001 4.5.7.4)"
    )]
    AlreadyAcknowledged,
    /// It comes between windows, or after the last.
    #[error("it comes outside the listening windows (T.018 4.5.9.2.1, T.001 4.5.7.2.1)")]
    OutsideWindow,
    /// It comes after the first window, and the beacon cannot place the others.
    #[error(
        "it comes after the first listening window, and the beacon does not know UTC, which it \
         needs for the others (T.018 4.5.9.2.1, T.001 4.5.7.2.1)"
    )]
    NoUtc,
    /// It acknowledges an answer that no burst has carried.
    #[error("no burst has carried that answer yet (T.018 4.5.17.2)")]
    AnswerNotSent,
}

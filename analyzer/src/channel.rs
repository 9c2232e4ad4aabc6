//! The first generation's channels (C/S T.012 Table H.2), and their tolerances (T.001 2.3.1).

use std::fmt;
use std::str::FromStr;

use crate::measurement::Limit;

const A_HZ: f64 = 406.022e6;
const SPACING_HZ: f64 = 3e3;
/// The channels that beacons have or may be given. A is for the system's own beacons, and the
/// other letters are not to be assigned.
const ASSIGNABLE: [u8; 11] = *b"BCDFGJKNORS";

/// An FGB channel, from A (406.022 MHz) to S (406.076 MHz). It is parsed from its letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(u8);

/// Text that is not the letter of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a channel is one letter, from A (406.022 MHz) to S (406.076 MHz)")]
#[non_exhaustive]
pub struct ChannelError;

impl Channel {
    /// Its centre frequency.
    pub fn frequency_hz(self) -> f64 {
        A_HZ + SPACING_HZ * f64::from(self.0 - b'A')
    }

    /// The assignable channel that is nearest to a frequency. If any allows it, this one does.
    pub(crate) fn nearest(frequency_hz: f64) -> Self {
        let distance_hz = |channel: &Self| (channel.frequency_hz() - frequency_hz).abs();
        let channels = ASSIGNABLE.into_iter().map(Self);
        channels
            .min_by(|a, b| distance_hz(a).total_cmp(&distance_hz(b)))
            .expect("there are channels")
    }

    /// How far off a new beacon may be, in hertz.
    pub(crate) fn limit_when_new(self) -> Limit {
        match self.0 {
            b'B' => Limit::between(-2e3, 2e3),
            _ => Limit::between(-1e3, 1e3),
        }
    }

    /// How far off it may be after five years.
    pub(crate) fn limit_when_aged(self) -> Limit {
        match self.0 {
            b'C' => Limit::between(-5e3, 2e3),
            _ => Limit::between(-5e3, 5e3),
        }
    }
}

impl FromStr for Channel {
    type Err = ChannelError;

    fn from_str(text: &str) -> Result<Self, ChannelError> {
        match text.trim().to_ascii_uppercase().as_bytes() {
            &[letter @ b'A'..=b'S'] => Ok(Self(letter)),
            _ => Err(ChannelError),
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let megahertz = self.frequency_hz() / 1e6;
        write!(f, "{} ({megahertz:.3} MHz)", char::from(self.0))
    }
}

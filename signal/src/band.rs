//! The 406 MHz band and its channels.

use std::str::FromStr;

use crate::Error;

/// The frequency at the centre of every recording: the SGB carrier of C/S T.018.
pub const CENTRE_HZ: f64 = 406_050_000.0;

/// A first-generation channel, A to S (C/S T.012 Table H.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FgbChannel(u8);

impl FgbChannel {
    /// The channel's distance above [`CENTRE_HZ`].
    pub fn offset_hz(self) -> f64 {
        const CHANNEL_A_HZ: f64 = 406_022_000.0;
        const SPACING_HZ: f64 = 3_000.0;
        CHANNEL_A_HZ + SPACING_HZ * f64::from(self.0) - CENTRE_HZ
    }
}

impl FromStr for FgbChannel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_ascii_uppercase().as_bytes() {
            [letter @ b'A'..=b'S'] => Ok(Self(letter - b'A')),
            _ => Err(Error::Setting(format!(
                "there is no channel {text:?}: choose a letter from A (406.022 MHz) to S (406.076 MHz)"
            ))),
        }
    }
}

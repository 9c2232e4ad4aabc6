//! What can be wrong with a recording, as against the beacon in it.

use std::fmt;

use serde::Serialize;

/// A fault of the receiver or of the file. The rows that it could explain are unmeasurable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// I or Q was cut off at the largest value that the receiver can give.
    Clipped,
    /// Unsigned samples were read as signed, or the reverse.
    WrongSignedness,
    /// The samples went through a coding such as MP3, which does not keep the waveform.
    LossyCoding,
    /// Unequal I and Q paths have mirrored the burst about the centre of the recording.
    MirrorImage,
    /// The receiver has taken out what was near its centre, and with it a part of the burst.
    DcBlocker,
    /// The burst spans so few steps of the converter that their rounding makes lines of its own.
    Coarse,
}

impl Fault {
    /// The note of a row that it makes unmeasurable.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Clipped => "the recording is clipped",
            Self::WrongSignedness => "the samples seem to have the wrong signedness",
            Self::LossyCoding => "the recording is compressed with loss",
            Self::MirrorImage => "the receiver has a mirror image about the recording's centre",
            Self::DcBlocker => "a DC blocker seems to have bent the burst",
            Self::Coarse => "the samples are too coarse for so weak a burst",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Clipped => "lower the receiver's gain, or add an attenuator",
            Self::WrongSignedness => "read cu8 as ci8, or ci8 as cu8",
            Self::LossyCoding => "record to WAV, FLAC or raw samples",
            Self::MirrorImage => {
                "turn on its I/Q correction, or tune 100 kHz or more off the carrier"
            }
            Self::DcBlocker => "turn it off, or tune 10 kHz or more off the carrier",
            Self::Coarse => "raise the receiver's gain, or record with more bits",
        }
    }
}

/// The fault and its remedy, as a sentence.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.reason(), self.remedy())
    }
}

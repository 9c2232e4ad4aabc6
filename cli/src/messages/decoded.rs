//! A message or a hex ID, as `decode` prints it.

use sar406_beacon::{Frame, HexError, HexId, Message, SecondField, Uncorrectable};

/// What some hex turned out to be.
pub enum Decoded {
    Message(Message),
    Id(HexId),
    Uncorrectable(Frame, Uncorrectable),
}

impl Decoded {
    pub fn from_hex(text: &str) -> Result<Self, HexError> {
        match text.parse() {
            Ok(frame) => Ok(Self::from_frame(frame)),
            Err(HexError::HexId(_)) => text.parse().map(Self::Id),
            Err(error) => Err(error),
        }
    }

    /// The messages in a line of a log, or the hex ID that is the whole of it.
    pub fn from_line(line: &str) -> Result<Vec<Self>, HexError> {
        match Frame::find_all(line) {
            Ok(frames) => Ok(frames.into_iter().map(Self::from_frame).collect()),
            Err(error @ HexError::HexId(_)) if line.parse::<Frame>() != Err(error) => Err(error),
            Err(HexError::HexId(_)) => Ok(vec![Self::Id(line.parse()?)]),
            Err(error) => Err(error),
        }
    }

    pub fn from_frame(frame: Frame) -> Self {
        frame
            .decode()
            .map_or_else(|error| Self::Uncorrectable(frame, error), Self::Message)
    }

    pub fn is_damaged(&self) -> bool {
        match self {
            Self::Message(message) => message.second_field() == Some(SecondField::Uncorrectable),
            Self::Id(_) => false,
            Self::Uncorrectable(..) => true,
        }
    }
}

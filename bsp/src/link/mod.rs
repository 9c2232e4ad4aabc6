//! The host link's protocol, as bytes: what both the gateware and the [`Host`](crate::Host) follow.
//!
//! A request is a version, a number, a command, an index and the command's record. The board
//! answers each sound request with its [`Status`], and a damaged one with nothing.

mod framing;
mod status;

pub use framing::{Deframer, frame};
pub use status::{Status, Withheld};

pub(crate) use framing::{BEGIN, CRC, CRC_BYTES, END, ESCAPE, ESCAPE_MASK};

use crate::program::{self, ProgramError, Slot, Step};

/// The protocol's version. A board obeys no request of another version.
pub const VERSION: u8 = 1;

/// Set in the version byte of a reply, so that neither end takes its own echo for the other.
pub(crate) const REPLY_MARK: u8 = 0x80;

/// Version, number, command and index.
pub(crate) const HEADER_BYTES: usize = 4;

/// What a host can ask of the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Changes nothing.
    Status,
    /// Stores a message in the slot with this index.
    WriteSlot(u8, Slot),
    /// Stores the step with this index.
    WriteStep(u8, Step),
    /// Plays the host's steps, from this one. A burst under way goes on to its end first.
    Start(u8),
    /// Plays no more steps. A burst under way goes on to its end.
    Finish,
    /// Plays no more steps, and cuts off a burst under way.
    Stop,
}

/// The command byte of a request.
pub(crate) mod opcode {
    pub const STATUS: u8 = 1;
    pub const WRITE_SLOT: u8 = 2;
    pub const WRITE_STEP: u8 = 3;
    pub const START: u8 = 4;
    pub const FINISH: u8 = 5;
    pub const STOP: u8 = 6;
}

/// The answer byte of a reply.
pub(crate) mod answer {
    pub const DONE: u8 = 0;
    pub const ALREADY_DONE: u8 = 1;
    pub const WRONG_VERSION: u8 = 2;
    pub const NOT_UNDERSTOOD: u8 = 3;
}

impl Command {
    /// The request's body, ready for [`frame`]. A retry must bear the same `number`, and the next
    /// command another.
    pub fn request(&self, number: u8) -> Result<Vec<u8>, ProgramError> {
        let (opcode, index, record) = match *self {
            Self::Status => (opcode::STATUS, 0, Vec::new()),
            Self::WriteSlot(index, slot) => {
                program::check_slot(index)?;
                (opcode::WRITE_SLOT, index, slot.to_bytes().to_vec())
            }
            Self::WriteStep(index, step) => (opcode::WRITE_STEP, index, step.to_bytes()?.to_vec()),
            Self::Start(index) => (opcode::START, index, Vec::new()),
            Self::Finish => (opcode::FINISH, 0, Vec::new()),
            Self::Stop => (opcode::STOP, 0, Vec::new()),
        };
        Ok([&[VERSION, number, opcode, index], &record[..]].concat())
    }
}

//! The host's requests, as bytes.

use crate::record::{self, ProgramError, Slot, Step};
use crate::wire::{VERSION, opcode};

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

impl Command {
    /// The request's body, ready for [`frame`](crate::frame). A retry must bear the same `number`, and the next
    /// command another.
    pub fn request(&self, number: u8) -> Result<Vec<u8>, ProgramError> {
        Ok(self.parts()?.body(number))
    }

    pub(crate) fn parts(&self) -> Result<Request, ProgramError> {
        let (opcode, index, record) = match *self {
            Self::Status => (opcode::STATUS, 0, Vec::new()),
            Self::WriteSlot(index, slot) => {
                record::check_slot(index)?;
                (opcode::WRITE_SLOT, index, slot.to_bytes().to_vec())
            }
            Self::WriteStep(index, step) => (opcode::WRITE_STEP, index, step.to_bytes()?.to_vec()),
            Self::Start(index) => (opcode::START, index, Vec::new()),
            Self::Finish => (opcode::FINISH, 0, Vec::new()),
            Self::Stop => (opcode::STOP, 0, Vec::new()),
        };
        Ok(Request {
            opcode,
            index,
            record,
        })
    }
}

/// Any request, but for its number.
pub(crate) struct Request {
    pub opcode: u8,
    pub index: u8,
    pub record: Vec<u8>,
}

impl Request {
    pub fn body(&self, number: u8) -> Vec<u8> {
        [
            &[VERSION, number, self.opcode, self.index],
            &self.record[..],
        ]
        .concat()
    }
}

//! The protocol's bytes by name, for the host and the gateware alike.
//!
//! A request is a version, a number, a command, an index and the command's record. The board
//! answers each sound request with a version, that number, an answer and its status, and a damaged
//! one with nothing.

use crc::{CRC_32_MPEG_2, Crc};

/// The protocol's version. A board obeys no request of another version.
pub const VERSION: u8 = 1;

/// Set in the version byte of a reply, so that neither end takes its own echo for the other.
pub const REPLY_MARK: u8 = 0x80;

/// Opens a frame.
pub const BEGIN: u8 = b'{';
/// Stands before a mark that is data.
pub const ESCAPE: u8 = b'|';
/// Closes a frame.
pub const END: u8 = b'}';
/// An escaped byte is sent exclusive-or this.
pub const ESCAPE_MASK: u8 = 0x20;

/// First bit highest and no final inversion, so a sound body and its CRC leave a remainder of zero.
pub const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_MPEG_2);
/// The length of the CRC.
pub const CRC_BYTES: usize = 4;

/// A request's version, number, command and index.
pub const HEADER_BYTES: usize = 4;

/// What follows a reply's version, number and answer.
pub const REPLY_BYTES: usize = 8;

/// The command byte of a request.
#[allow(missing_docs, reason = "`Command` documents each")]
pub mod opcode {
    pub const STATUS: u8 = 1;
    pub const WRITE_SLOT: u8 = 2;
    pub const WRITE_STEP: u8 = 3;
    pub const START: u8 = 4;
    pub const FINISH: u8 = 5;
    pub const STOP: u8 = 6;
}

/// The answer byte of a reply.
pub mod answer {
    /// The command has taken effect.
    pub const DONE: u8 = 0;
    /// It was a retry.
    pub const ALREADY_DONE: u8 = 1;
    /// The request is of another version.
    pub const WRONG_VERSION: u8 = 2;
    /// An unknown command, a wrong length, or no such slot.
    pub const NOT_UNDERSTOOD: u8 = 3;
}

/// The bits of a status's first byte.
#[allow(missing_docs, reason = "`Status` documents each")]
pub mod status_flag {
    pub const ARMED: u8 = 1 << 0;
    pub const RUNNING: u8 = 1 << 1;
    pub const BUILT_IN: u8 = 1 << 2;
    pub const AWAITING_TRIGGER: u8 = 1 << 3;
    pub const BUSY: u8 = 1 << 4;
    pub const TRANSMITTING: u8 = 1 << 5;
    pub const RESTED: u8 = 1 << 6;
    pub const LOCKED_OUT: u8 = 1 << 7;
}

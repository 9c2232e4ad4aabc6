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
#[allow(missing_docs, reason = "`Command` documents the first six")]
pub mod opcode {
    pub const STATUS: u8 = 1;
    pub const WRITE_SLOT: u8 = 2;
    pub const WRITE_STEP: u8 = 3;
    pub const START: u8 = 4;
    pub const FINISH: u8 = 5;
    pub const STOP: u8 = 6;
    /// Asks for a [`page`](super::page). A board that has none does not understand this or the next.
    pub const REPORT: u8 = 0x10;
    /// Stores the host's output record.
    pub const WRITE_OUTPUT: u8 = 0x11;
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
    /// This plus a page's index: the page follows in place of the status.
    pub const PAGE: u8 = 0x10;
}

/// The index of a report.
pub mod page {
    /// The CRC of the last whole burst, its sample count in three bytes, and a count of such bursts.
    pub const SIGNATURE: u8 = 0;
    /// The state of the power-up check, and why the last burst was withheld.
    pub const HEALTH: u8 = 1;
    /// The first of those that hold the board's [`Profile`](crate::Profile).
    pub const PROFILE: u8 = 2;
    /// How many the profile takes.
    pub const PROFILE_PAGES: usize = 3;
    /// How many there are.
    pub const COUNT: u8 = PROFILE + PROFILE_PAGES as u8;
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

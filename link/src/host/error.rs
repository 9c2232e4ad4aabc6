//! What can go wrong between a host and its board.

use std::io;

use sar406_golden::Signature;

use crate::record::ProgramError;
use crate::status::Withheld;
use crate::wire::VERSION;

/// With the usual timeout, a silent device is given up after 1.25 s.
pub(super) const ATTEMPTS: u32 = 5;

/// The board could not be reached, or did not do as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The serial device would not open.
    #[error(
        "cannot open {path}: {reason}. The board is the second of the two serial ports that appear \
         when it is plugged in, often /dev/ttyUSB1; no other program may be using it, and you may \
         need to be in the group `dialout`"
    )]
    Open {
        /// The device.
        path: String,
        /// What the system said.
        reason: String,
    },
    /// The device failed while in use.
    // Not a source: a broken pipe here is a lost board, which must not pass for a closed stdout.
    #[error("the link to the board failed: {0}. Is it still plugged in?")]
    Lost(io::Error),
    /// Nothing like a reply came.
    #[error(
        "no sar406 board answered in {ATTEMPTS} tries: check that this is its second serial port, \
         and that it has been flashed (`sar406 board flash`)"
    )]
    Silent,
    /// Replies ceased while bursts were being played.
    #[error(
        "the board stopped answering. It has been told to stop, but may have sent a burst that is \
         not reported here, and may yet send those that it holds: check the cable, then ask for \
         its status"
    )]
    FellSilent,
    /// The gateware is of another release.
    #[error(
        "the board speaks version {0} of the host link, and this program version {VERSION}: flash \
         it again with `sar406 board flash`"
    )]
    Version(u8),
    /// The board and this program disagree on the protocol.
    #[error("the board did not understand a request: flash it again with `sar406 board flash`")]
    NotUnderstood,
    /// What was asked does not fit the board.
    #[error(transparent)]
    Program(#[from] ProgramError),
    /// A burst was refused or cut off.
    #[error("the board withheld a burst: {0}")]
    Withheld(Withheld),
    /// The board went back to its built-in program.
    #[error("the board was reset, and forgot what it was playing")]
    Reset,
    /// The board came to the end of the steps that it had been given so far.
    #[error("the board ran out of steps, because this program was held up for several bursts")]
    FellBehind,
    /// The samples that left the board were not the model's.
    #[error(
        "the board sent a wrong burst, and has been stopped: its signature is {made}, and the \
         model's {expected}. Trust nothing that it has sent; flash it again, and check it"
    )]
    WrongSignature {
        /// The model's.
        expected: Signature,
        /// The board's.
        made: Signature,
    },
    /// The gateware found at power-up that it does not make the model's samples.
    #[error(
        "the board failed its power-up check, and will not transmit: build its bitstream again, \
         with other versions of the tools if need be, and flash it"
    )]
    CheckFailed,
    /// The bitstream is from before reports, signatures and output records.
    #[error("the board's bitstream is too old for {0}: build a new one, and flash it")]
    TooOld(&'static str),
}

impl HostError {
    /// The board answered, and showed that its samples are wrong.
    pub fn is_failed_check(&self) -> bool {
        matches!(self, Self::WrongSignature { .. } | Self::CheckFailed)
    }
}

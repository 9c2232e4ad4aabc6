//! The computer's end of the host link.

mod playback;
mod port;

use std::io;
use std::time::Duration;

pub use playback::{Cue, Ending, Progress};
pub use port::{Port, SerialPort};

use crate::link::{self, Command, Deframer, REPLY_MARK, Status, VERSION, Withheld, answer};
use crate::program::ProgramError;

/// With the usual timeout, a silent device is given up after 1.25 s.
const ATTEMPTS: u32 = 5;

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
}

/// A connection to a board. Each command is retried until it is answered, and takes effect once.
pub struct Host<P> {
    port: P,
    deframer: Deframer,
    /// That of the last request sent.
    number: u8,
}

impl<P: Port> Host<P> {
    /// Checks that a board of the right version is on `port`.
    pub fn connect(port: P) -> Result<Self, HostError> {
        let mut host = Self {
            port,
            deframer: Deframer::default(),
            number: 0,
        };
        host.number = host.command(Command::Status)?.last_request;
        Ok(host)
    }

    /// Has the board obey `command`, and returns its status just after.
    pub fn command(&mut self, command: Command) -> Result<Status, HostError> {
        // Only the rest are numbered, or polling would bring a number round to the last obeyed.
        if command != Command::Status {
            self.number = self.number.wrapping_add(1);
        }
        let request = link::frame(&command.request(self.number)?);
        for _ in 0..ATTEMPTS {
            self.port.send(&request).map_err(HostError::Lost)?;
            let deadline = self.port.now() + self.port.reply_timeout();
            while let Some(body) = self.next_body(deadline)? {
                if let Some(status) = self.read_reply(&body)? {
                    return Ok(status);
                }
            }
        }
        Err(HostError::Silent)
    }

    /// The port, as when a simulated board's pins are to be driven.
    pub fn port(&mut self) -> &mut P {
        &mut self.port
    }

    /// Ends the connection, and leaves the board as it is.
    pub fn into_port(self) -> P {
        self.port
    }

    /// Lets `time` pass, dropping any late replies.
    fn idle(&mut self, time: Duration) -> Result<(), HostError> {
        let deadline = self.port.now() + time;
        while self.next_body(deadline)?.is_some() {}
        Ok(())
    }

    fn next_body(&mut self, deadline: Duration) -> Result<Option<Vec<u8>>, HostError> {
        while let Some(left) = deadline
            .checked_sub(self.port.now())
            .filter(|left| !left.is_zero())
        {
            let byte = self.port.receive(left).map_err(HostError::Lost)?;
            if let Some(body) = byte.and_then(|byte| self.deframer.push(byte)) {
                return Ok(Some(body));
            }
        }
        Ok(None)
    }

    /// `None` for an echo, or for the reply to an earlier request.
    fn read_reply(&self, body: &[u8]) -> Result<Option<Status>, HostError> {
        match *body {
            [version, ..] if version & REPLY_MARK == 0 => Ok(None),
            [version, ..] if version != REPLY_MARK | VERSION => {
                Err(HostError::Version(version & !REPLY_MARK))
            }
            [_, number, ..] if number != self.number => Ok(None),
            [_, _, answer::DONE | answer::ALREADY_DONE, ref status @ ..] => {
                Status::from_bytes(status)
                    .map(Some)
                    .ok_or(HostError::NotUnderstood)
            }
            _ => Err(HostError::NotUnderstood),
        }
    }
}

//! Requests and their replies.

use std::time::Duration;

use super::error::{ATTEMPTS, HostError};
use super::port::Port;
use crate::command::Command;
use crate::framing::{Deframer, frame};
use crate::status::Status;
use crate::wire::{REPLY_MARK, VERSION, answer};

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
        let request = frame(&command.request(self.number)?);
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
    pub(super) fn idle(&mut self, time: Duration) -> Result<(), HostError> {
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

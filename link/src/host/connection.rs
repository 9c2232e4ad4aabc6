//! Requests and their replies.

use std::time::Duration;

use super::error::{ATTEMPTS, HostError};
use super::port::Port;
use crate::command::{Command, Request};
use crate::framing::{Deframer, frame};
use crate::profile::Profile;
use crate::status::Status;
use crate::wire::{REPLY_BYTES, REPLY_MARK, VERSION, answer, opcode};

/// How long to wait between questions to a board that is busy.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A connection to a board. Each command is retried until it is answered, and takes effect once.
pub struct Host<P> {
    port: P,
    deframer: Deframer,
    /// That of the last request sent.
    number: u8,
    /// What [`fit`](Self::fit) has settled: the board's profile, with the output that the host chose.
    pub(super) fitted: Option<Profile>,
}

impl<P: Port> Host<P> {
    /// Checks that a board of the right version is on `port`.
    pub fn connect(port: P) -> Result<Self, HostError> {
        let mut host = Self {
            port,
            deframer: Deframer::default(),
            number: 0,
            fitted: None,
        };
        host.number = host.command(Command::Status)?.last_request;
        Ok(host)
    }

    /// Has the board obey `command`, and returns its status just after.
    pub fn command(&mut self, command: Command) -> Result<Status, HostError> {
        self.request(&command.parts()?)
    }

    pub(super) fn request(&mut self, request: &Request) -> Result<Status, HostError> {
        // Only the rest are numbered, or polling would bring a number round to the last obeyed.
        if request.opcode != opcode::STATUS {
            self.number = self.number.wrapping_add(1);
        }
        let is_ours = |code: u8| code < answer::PAGE;
        match self.exchange(request, self.number, is_ours)?[..] {
            [answer::DONE | answer::ALREADY_DONE, ref status @ ..] => {
                Status::from_bytes(status).ok_or(HostError::NotUnderstood)
            }
            _ => Err(HostError::NotUnderstood),
        }
    }

    /// One page of the board's report; `None` from a bitstream that has no reports.
    pub(super) fn page(&mut self, index: u8) -> Result<Option<[u8; REPLY_BYTES]>, HostError> {
        let request = Request {
            opcode: opcode::REPORT,
            index,
            record: Vec::new(),
        };
        // A number of its own keeps a late refusal of this from passing for that of a command.
        let is_ours = |code: u8| code < answer::PAGE || code == answer::PAGE + index;
        match self.exchange(&request, self.number ^ 0x80, is_ours)?[..] {
            [answer::NOT_UNDERSTOOD, ..] => Ok(None),
            [answer::PAGE..=u8::MAX, ref page @ ..] => page
                .try_into()
                .map(Some)
                .map_err(|_| HostError::NotUnderstood),
            _ => Err(HostError::NotUnderstood),
        }
    }

    /// Sends `request` until a reply bears its number and an answer that `is_ours`, and returns
    /// that from the answer on. Echoes, and replies to earlier requests, are passed over.
    fn exchange(
        &mut self,
        request: &Request,
        number: u8,
        is_ours: impl Fn(u8) -> bool,
    ) -> Result<Vec<u8>, HostError> {
        let wire = frame(&request.body(number));
        for _ in 0..ATTEMPTS {
            self.port.send(&wire).map_err(HostError::Lost)?;
            let deadline = self.port.now() + self.port.reply_timeout();
            while let Some(body) = self.next_body(deadline)? {
                match body[..] {
                    [version, ..] if version & REPLY_MARK == 0 => {}
                    [version, ..] if version != REPLY_MARK | VERSION => {
                        return Err(HostError::Version(version & !REPLY_MARK));
                    }
                    [_, replied, ..] if replied != number => {}
                    [_, _, code, ..] if !is_ours(code) => {}
                    [_, _, ref reply @ ..] => return Ok(reply.to_vec()),
                    _ => return Err(HostError::NotUnderstood),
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
}

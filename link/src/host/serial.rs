//! A board on a serial device.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use serialport::ClearBuffer;

use super::error::HostError;
use super::port::Port;
use crate::timing::BAUD;

/// A serial device, such as the second channel of the board's USB bridge.
pub struct SerialPort {
    device: Box<dyn serialport::SerialPort>,
    opened: Instant,
}

impl SerialPort {
    /// Opens `path` for this process alone, and drops whatever it had received.
    pub fn open(path: &str) -> Result<Self, HostError> {
        let device = serialport::new(path, BAUD).open();
        let device = device.and_then(|device| device.clear(ClearBuffer::All).map(|()| device));
        match device {
            Ok(device) => Ok(Self {
                device,
                opened: Instant::now(),
            }),
            Err(error) => Err(HostError::Open {
                path: path.to_owned(),
                reason: error.description,
            }),
        }
    }
}

impl Port for SerialPort {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.set_timeout(self.reply_timeout())?;
        self.device.write_all(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        self.device.set_timeout(timeout)?;
        let mut byte = [0];
        match self.device.read(&mut byte) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(_) => Ok(Some(byte[0])),
            Err(error) => match error.kind() {
                io::ErrorKind::TimedOut | io::ErrorKind::Interrupted => Ok(None),
                _ => Err(error),
            },
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

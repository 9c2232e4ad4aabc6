//! The wire to the board.

use std::io;
use std::time::Duration;

/// Carries bytes to and from a board, real or simulated, and keeps that board's time.
pub trait Port {
    /// Sends all of `bytes`.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The next byte, or `None` if none comes within `timeout`.
    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// How long a reply may take before its request is sent again.
    fn reply_timeout(&self) -> Duration {
        Duration::from_millis(250)
    }
}

//! The computer's end of the host link.

mod connection;
mod error;
mod playback;
mod port;
#[cfg(feature = "serial")]
mod serial;

pub use connection::Host;
pub use error::HostError;
pub use playback::{Cue, Ending, Progress};
pub use port::Port;
#[cfg(feature = "serial")]
pub use serial::SerialPort;

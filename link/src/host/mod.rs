//! The computer's end of the host link.

mod check;
mod connection;
mod error;
mod playback;
mod port;
mod queue;
mod reports;
#[cfg(feature = "serial")]
mod serial;

pub use check::Checked;
pub use connection::Host;
pub use error::HostError;
pub use playback::{Ending, Progress};
pub use port::Port;
pub use queue::Cue;
#[cfg(feature = "serial")]
pub use serial::SerialPort;

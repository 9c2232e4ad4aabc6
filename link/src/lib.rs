//! The link between a host and a sar406 board: the protocol, what the board plays, and the host's
//! driver. It knows no FPGA.
//!
//! The host codes messages and works out schedules; the gateware plays them, from [`Slot`]s and
//! [`Step`]s. [`Host`] sends these over a serial port, and a [`Program`] holds them for a bitstream.
//!
//! ```
//! use sar406_link::{Command, frame};
//!
//! // The bytes that stop a board.
//! assert!(frame(&Command::Stop.request(1)?).starts_with(b"{\x01\x01\x06\x00"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod command;
mod framing;
mod host;
pub mod layout;
mod output;
mod profile;
mod program;
mod record;
mod report;
mod status;
pub mod timing;
pub mod wire;

pub use check::{CheckBurst, check_bursts};
pub use command::Command;
pub use framing::{Deframer, frame};
#[cfg(feature = "serial")]
pub use host::SerialPort;
pub use host::{Checked, Cue, Ending, Host, HostError, Port, Progress};
pub use layout::{SLOT_COUNT, STEP_COUNT};
pub use output::{Output, OutputError};
pub use profile::{FrontEnd, Profile};
pub use program::Program;
pub use record::{MAX_WAIT, ProgramError, Slot, Step};
pub use report::{Health, PowerUpCheck};
pub use status::{Status, Withheld};
pub use wire::VERSION;

//! The boards that sar406 runs on: each one's [`Platform`], its top level, and the flow that makes
//! and checks its bitstream.
//!
//! The host codes messages and works out schedules; the gateware plays them, from [`Slot`]s and
//! [`Step`]s. [`Host`] sends these over a serial port, and a [`Program`] bakes them into a
//! [`Bitstream`](flow::Bitstream).
//!
//! ```
//! use sar406_bsp::link::{self, Command};
//! use sar406_bsp::{Program, Slot, gateware};
//! use sar406_golden::Config;
//!
//! // A board that sends a test message each time that its trigger pin rises.
//! let slot = Slot::new("FFFE2F8E390000000AE018A81700EDA84498".parse()?, &Config::default())?;
//! let verilog = gateware::top(&Program::triggered(slot));
//! assert!(verilog.contains("module sar406_cu("));
//!
//! // The bytes that stop it.
//! assert!(link::frame(&Command::Stop.request(1)?).starts_with(b"{\x01\x01\x06\x00"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All of this has been simulated, down to the bitstream. None of it has run on a board.

mod board;
pub mod flow;
pub mod gateware;
mod platform;
pub mod timing;

/// The host link's protocol, from [`sar406_link`].
pub mod link {
    pub use sar406_link::{Command, Deframer, Status, VERSION, Withheld, frame};
}

pub use board::Board;
pub use platform::{Platform, Wire};
#[cfg(feature = "serial")]
pub use sar406_link::SerialPort;
pub use sar406_link::{
    Cue, Ending, Host, HostError, MAX_WAIT, Port, Program, ProgramError, Progress, SLOT_COUNT,
    STEP_COUNT, Slot, Step,
};

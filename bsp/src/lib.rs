//! sar406 on an Alchitry Cu: the gateware around the modulator, the flow that makes its bitstream,
//! and the host's end of the link to it.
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
mod host;
pub mod link;
mod program;
pub mod timing;

pub use board::Board;
pub use host::{Cue, Ending, Host, HostError, Port, Progress, SerialPort};
pub use program::{MAX_WAIT, Program, ProgramError, SLOT_COUNT, STEP_COUNT, Slot, Step};

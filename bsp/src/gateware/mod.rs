//! The board's gateware, as Verilog.
//!
//! ```text
//! usb_rx -> host link -> program memory -> sequencer <- trigger
//!                              |               |
//!                           loader  <----------+--> burst control <- arm_n
//!                     (BCH, interlock)                   |
//!                              |                     watchdog -----> tx_enable
//!                          modulator                     |
//!                              +--------------------> DAC port ----> dac_i, dac_q
//!                                                        +-> sigma-delta pair
//! ```
//!
//! Every block acts on the rising edge of one clock, and every flip-flop powers up at zero.

mod bch_encoder;
mod burst_control;
mod clock_divider;
mod command_decoder;
mod constant;
mod crc;
mod dac_port;
mod debouncer;
mod frame_receiver;
mod frame_sender;
mod front_end;
mod host_link;
mod inputs;
mod interlock;
mod loader;
mod record_writer;
mod sequencer;
mod sigma_delta;
mod slot_reader;
mod timebase;
mod top;
mod uart_receiver;
mod uart_sender;
mod watchdog;

use sar406_hdl::verilog::module;

pub(crate) use top::Top;

use crate::board::Board;
use crate::program::Program;
use crate::timing::WatchdogLimits;

/// The name of the module in [`top`].
pub const TOP_MODULE: &str = "sar406_cu";

/// The design in a bitstream. It is the same for both boards, which differ only in their
/// [constraints](Board::constraints).
pub fn top(program: &Program) -> String {
    module(Top::new(Board::Cu, program), TOP_MODULE)
}

/// All of [`top`] below its clock divider, as a module called `name`. Its ports are the same, but
/// for a 50 MHz `clock`, one pair of DAC strobes and one pair of UART pins.
///
/// # Panics
///
/// If one of the `limits` is out of range.
pub fn front_end(program: &Program, limits: WatchdogLimits, name: &str) -> String {
    module(front_end::FrontEnd::new(program, limits), name)
}

/// The part of [`front_end`] that adds parity and judges messages, alone, as a module called `name`.
pub fn loader(name: &str) -> String {
    module(loader::Loader::default(), name)
}

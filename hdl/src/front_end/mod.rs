//! The gateware around the core, for any board.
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
mod command_decoder;
mod crc;
mod dac_front_end;
mod dac_port;
mod debouncer;
mod design;
mod frame_receiver;
mod frame_sender;
mod host_link;
mod inputs;
mod interlock;
mod loader;
mod record_writer;
mod sequencer;
mod sigma_delta;
mod slot_reader;
mod timebase;
mod uart_receiver;
mod uart_sender;
mod watchdog;

use crate::constant;

pub use dac_front_end::DacFrontEnd;
pub use design::Design;
#[doc(hidden)]
pub use loader::Loader;

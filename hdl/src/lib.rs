//! The sar406 modulator in rust-hdl: one board-free core for both generations of Cospas-Sarsat
//! 406 MHz beacon. Its samples equal those of `sar406-golden`, bit for bit.
//!
//! ```
//! let verilog = sar406_hdl::verilog::core();
//! assert!(verilog.contains("module sar406_modulator("));
//! ```
//!
//! Use [`Modulator`] in a rust-hdl design, or [`verilog::core`] in any other. [`verilog::axi`]
//! gives the core behind AXI4 buses, and [`kit`] gives both with their headers and testbenches.
//!
//! Every block has one clock and acts on its rising edge. "n clocks after" a signal means in the
//! nth cycle after the one in which that signal is high.
//!
//! rust-hdl's own writer copies expressions into Verilog without Rust's widths, signs or
//! precedence; [`verilog::module`] does not. The core must be right under either. So its numbers are
//! `Bits` holding two's complement, each assignment does one piece of arithmetic, and every block is
//! tested as Verilog.

mod accumulator;
pub mod axi;
mod biphase_encoder;
mod burst_control;
mod chip_clock;
mod constant;
pub mod front_end;
pub mod kit;
mod lfsr;
mod message_ram;
mod modulator;
mod nco;
mod oqpsk_mapper;
mod output_stage;
mod phase_shaper;
mod power_ramp;
mod pulse_shaper;
mod rotator;
mod shifter;
mod spreader;
mod steering;
pub mod verilog;
mod words;

pub use burst_control::{LATENCY_CLOCKS, SAMPLE_CLOCKS, START_CLOCKS};
pub use modulator::Modulator;
pub use nco::Nco;

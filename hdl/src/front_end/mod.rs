//! The gateware around the core, for any board.
//!
//! ```text
//! usb_rx -> host link -> program memory -> sequencer <- trigger
//!               ^              |               |
//!           reporter        engine  <----------+--> burst control <- arm_n
//!               ^      (loader, BCH, interlock,          |
//!               +------ core, trims, signature,      watchdog -----> tx_enable
//!                           power-up check)              |
//!                              +--------------------> DAC port and sigma-delta pair, or SX1255 port
//! ```
//!
//! Every flip-flop powers up at zero. All act on the rising edge of one clock, but for the few that
//! shift bits to an SX1255.

mod bch_encoder;
mod burst_control;
mod calibrator;
mod command_decoder;
mod crc;
mod dac_front_end;
mod dac_port;
mod debouncer;
mod design;
mod engine;
mod frame_receiver;
mod frame_sender;
mod host_link;
mod inputs;
mod interlock;
mod loader;
mod power_up_check;
mod program_check;
mod record_writer;
mod reporter;
mod sequencer;
mod sigma_delta;
mod signer;
mod slot_reader;
mod station;
mod sx1255;
mod timebase;
mod uart_receiver;
mod uart_sender;
mod watchdog;

use sar406_link::FrontEnd;

use crate::verilog::module;

pub use dac_front_end::DacFrontEnd;
pub use design::Design;
pub use engine::{ENGINE_LATENCY_CLOCKS, Engine};
pub use sx1255::Sx1255FrontEnd;
#[doc(hidden)]
pub use {calibrator::Calibrator, loader::Loader};

/// The Verilog of a front end of this `kind`, as a module called `name`.
///
/// # Panics
///
/// If one of the design's watchdog limits is out of range.
pub fn verilog(kind: FrontEnd, design: &Design, name: &str) -> String {
    match kind {
        FrontEnd::Sx1255 => module(Sx1255FrontEnd::new(design), name),
        _ => module(DacFrontEnd::new(design), name),
    }
}

#[cfg(test)]
mod tests {
    use sar406_link::Program;
    use sar406_link::timing::Clocking;

    use super::*;

    #[test]
    fn no_front_end_falls_back_on_rust_hdls_own_verilog() {
        for &kind in FrontEnd::ALL {
            let text = verilog(kind, &Design::new(Clocking::CU, Program::default()), "top");
            let first_line = text.lines().next().unwrap();
            assert!(
                !first_line.contains("rust-hdl itself"),
                "{kind}: {first_line}"
            );
        }
    }
}

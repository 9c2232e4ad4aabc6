//! The Alchitry Cu's clocks and time constants.

use std::time::Duration;

pub use sar406_link::timing::{BAUD, Clocking, SAMPLE_RATE_HZ, WatchdogLimits};

/// The oscillator on both versions of the Alchitry Cu.
pub const OSCILLATOR_HZ: u32 = rust_hdl_bsp_alchitry_cu::pins::CLOCK_SPEED_100MHZ as u32;

/// The gateware's one clock.
pub const CLOCK_HZ: u32 = Clocking::CU.clock_hz();
const _: () = assert!(CLOCK_HZ == OSCILLATOR_HZ / 2);

/// The whole clocks in `time`.
pub const fn clocks_in(time: Duration) -> u64 {
    Clocking::CU.clocks_in(time)
}

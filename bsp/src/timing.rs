//! The board's clocks and time constants.

use std::time::Duration;

/// The oscillator on both versions of the Alchitry Cu.
pub const OSCILLATOR_HZ: u32 = rust_hdl_bsp_alchitry_cu::pins::CLOCK_SPEED_100MHZ as u32;

/// The gateware's one clock.
pub const CLOCK_HZ: u32 = OSCILLATOR_HZ / 2;

/// Complex samples a second at the DAC.
pub const SAMPLE_RATE_HZ: u32 = 2_000_000;

/// The host link's bit rate. Its characters are 8N1.
pub const BAUD: u32 = 1_000_000;

pub(crate) const CLOCKS_PER_SAMPLE: u64 = exact_ratio(CLOCK_HZ, SAMPLE_RATE_HZ);
pub(crate) const CLOCKS_PER_BIT: u64 = exact_ratio(CLOCK_HZ, BAUD);
pub(crate) const SAMPLES_PER_MILLISECOND: u64 = exact_ratio(SAMPLE_RATE_HZ, 1000);

/// Fails the build rather than round a rate.
const fn exact_ratio(fast_hz: u32, slow_hz: u32) -> u64 {
    assert!(fast_hz.is_multiple_of(slow_hz));
    (fast_hz / slow_hz) as u64
}

/// The whole clocks in `time`.
pub const fn clocks_in(time: Duration) -> u64 {
    (time.as_nanos() * CLOCK_HZ as u128 / 1_000_000_000) as u64
}

/// What the watchdog allows the transmitter. Each time is from one clock to 10.7 s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WatchdogLimits {
    /// The longest that transmitter enable stays high.
    pub on_time: Duration,
    /// The least that it stays low after any transmission.
    pub pause: Duration,
    /// The least that it stays low after the watchdog has cut a transmission.
    pub lockout: Duration,
}

impl WatchdogLimits {
    /// The limits in every bitstream. The pause lets an FGB burst start on each pulse of 1 PPS.
    pub const BOARD: Self = Self {
        on_time: Duration::from_secs(2),
        pause: Duration::from_millis(250),
        lockout: Duration::from_secs(10),
    };
}

//! A board's clocks and time constants.

use std::time::Duration;

/// Complex samples a second at the Alchitry Cu's DAC, which is the rate that a plain slot is for.
pub const SAMPLE_RATE_HZ: u32 = 2_000_000;

/// Complex samples a second to an SX1255, whose own 32 MHz reference paces them.
pub const SX1255_SAMPLE_RATE_HZ: u32 = 250_000;

/// The host link's bit rate. Its characters are 8N1.
pub const BAUD: u32 = 1_000_000;

/// The gateware's clock, and the rate of the samples that it makes for a DAC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clocking {
    clock_hz: u32,
    sample_rate_hz: u32,
}

impl Clocking {
    /// The Alchitry Cu's: 50 MHz and 2 MS/s.
    pub const CU: Self = Self::new(50_000_000, SAMPLE_RATE_HZ);

    /// # Panics
    ///
    /// Unless the clock is a whole number of megahertz from 12 to 53, a millisecond is a whole number
    /// of samples, and a sample is a whole number of clocks from 24 to 32. In a constant, that fails
    /// the build rather than round a rate.
    pub const fn new(clock_hz: u32, sample_rate_hz: u32) -> Self {
        // Below, a request could overtake the storing of the last. Above, the watchdog's count of
        // ten seconds would outgrow its 29 bits.
        assert!(clock_hz.is_multiple_of(BAUD) && matches!(clock_hz / BAUD, 12..=53));
        assert!(sample_rate_hz.is_multiple_of(1000) && sample_rate_hz <= SAMPLE_RATE_HZ);
        assert!(clock_hz.is_multiple_of(sample_rate_hz));
        assert!(matches!(clock_hz / sample_rate_hz, 24..=32));
        Self {
            clock_hz,
            sample_rate_hz,
        }
    }

    /// The gateware's one clock.
    pub const fn clock_hz(self) -> u32 {
        self.clock_hz
    }

    /// Complex samples a second at the DAC.
    pub const fn sample_rate_hz(self) -> u32 {
        self.sample_rate_hz
    }

    /// The clocks in a sample at the DAC.
    pub const fn clocks_per_sample(self) -> u64 {
        (self.clock_hz / self.sample_rate_hz) as u64
    }

    /// The clocks in a bit of the host link.
    pub const fn clocks_per_bit(self) -> u64 {
        (self.clock_hz / BAUD) as u64
    }

    /// The whole clocks in `time`.
    pub const fn clocks_in(self, time: Duration) -> u64 {
        (time.as_nanos() * self.clock_hz as u128 / 1_000_000_000) as u64
    }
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

//! What the chip asks of whatever drives it.

use std::fmt;

pub(super) const NS: u64 = 1000;
pub(super) const US: u64 = 1000 * NS;
pub(super) const MS: u64 = 1000 * US;

/// A design that breaks a rule may do so in every clock.
const MOST_KEPT: usize = 100;

/// A rule of the chip's. The times are SX1257's, unless another source is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// RESET stays high for 100 us.
    ResetPulse,
    /// SPI waits 10 ms from power-up, and 5 ms from reset. sxxcvr waits those 5 ms too.
    Ready,
    /// SCK is low when NSS changes: mode 0, as in both drivers.
    SpiMode,
    /// SCK stays high for 50 ns.
    SckHigh,
    /// SCK stays low for 50 ns.
    SckLow,
    /// MOSI is steady for 30 ns before SCK rises.
    MosiSetup,
    /// MOSI is steady for 60 ns after SCK rises.
    MosiHold,
    /// NSS falls 30 ns before SCK rises.
    NssSetup,
    /// NSS rises 50 ns after SCK falls.
    NssHold,
    /// NSS stays high for 20 ns.
    NssHigh,
    /// A transfer is an address and at least one whole byte.
    WholeBytes,
    /// Only registers 0x00 to 0x13 are written (sxxcvr), and never the gain's test bit (Perens).
    Documented,
    /// The I2S rate changes only while the transmitter and the receiver are off. Otherwise sxxcvr
    /// saw I and Q swapped.
    RateWhileOff,
    /// The driver is on only while the PLL is locked to the frequency in the registers. This is
    /// stricter than the drivers, which turn all on at once: a chip that is not locked transmits
    /// on some other frequency.
    LockBeforeDriver,
    /// The driver is on only in I2S mode B2, with 32-bit slots aligned on their highest bit, the
    /// chip's own clock and no loop-back. Both drivers use that, and sxxcvr found that narrower
    /// slots did not work.
    FormatBeforeDriver,
    /// The I2S data is steady for 25 ns before the bit clock rises. A 32 MHz bit clock, which the
    /// drivers use, leaves less; then it is 40 % of the period, which is unconfirmed.
    DataSetup,
    /// The I2S data is steady for as long after the bit clock rises.
    DataHold,
    /// I and Q each stay under -3 dBFS while the driver is on. SX1257 asks that of an outside noise
    /// shaper; for the SX1255's own it is unconfirmed.
    Headroom,
}

/// One breach of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Picoseconds from power-up.
    pub time_ps: u64,
    /// What was broken.
    pub rule: Rule,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time_ms = self.time_ps as f64 / MS as f64;
        let rule = self.rule;
        write!(f, "the SX1255's rule {rule:?} is broken at {time_ms:.6} ms")
    }
}

/// Keeps the time, and the violations so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Referee {
    pub now_ps: u64,
    pub violations: Vec<Violation>,
}

impl Referee {
    pub fn require(&mut self, rule: Rule, kept: bool) {
        if !kept && self.violations.len() < MOST_KEPT {
            let time_ps = self.now_ps;
            self.violations.push(Violation { time_ps, rule });
        }
    }

    /// Requires that `least_ps` have passed since `event_ps`.
    pub fn require_gap(&mut self, rule: Rule, event_ps: u64, least_ps: u64) {
        self.require(rule, self.now_ps - event_ps >= least_ps);
    }
}

//! How one chip differs from the ideal, and how its connector is recorded.

use num_complex::Complex;

/// The TCXO of the M17 project's SX1255 hat.
pub(super) const TCXO_HZ: u32 = 32_000_000;

/// Something wrong with the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It is not plugged in.
    Missing,
    /// Its version register holds this.
    Version(u8),
    /// Its PLL does not lock.
    NoLock,
    /// Its bit clock and word select stand still. The transmitter holds its last sample.
    ClockStopped,
}

/// A chip and a recorder on its connector. The default is ideal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// How fast the TCXO runs, against the time that the caller keeps.
    pub clock_ppm: f64,
    /// A fault from power-up. [`Sx1255::set_fault`](super::Sx1255::set_fault) brings one on later.
    pub fault: Option<Fault>,
    /// The carrier leak, as a fraction of an I2S word's full scale. It is there whenever the driver
    /// is on. SX1257 gives -8 dBc as typical, of a signal at -10 dBFS: a magnitude of 0.126.
    pub leak: Complex<f64>,
    /// Q's gain over I's.
    pub gain_imbalance_db: f64,
    /// How much more than 90 degrees Q's carrier leads I's by.
    pub phase_error_deg: f64,
    /// What the recorder is tuned to. It shares the TCXO, so `clock_ppm` does not show in it.
    pub centre_hz: f64,
    /// The recorder's rate, which must divide 32 MHz. At the I2S rate it takes each sample once; at
    /// a higher one it repeats them.
    pub rate_hz: u32,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            clock_ppm: 0.0,
            fault: None,
            leak: Complex::ZERO,
            gain_imbalance_db: 0.0,
            phase_error_deg: 0.0,
            centre_hz: 406_050_000.0,
            rate_hz: 250_000,
        }
    }
}

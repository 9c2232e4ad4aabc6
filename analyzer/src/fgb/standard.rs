//! The timing of a burst, as T.001 has it.

/// T.001 2.2.4.
pub const BIT_S: f64 = 1.0 / 400.0;
/// T.001 2.2.3.
pub const CARRIER_S: f64 = 0.16;
pub const SYNC_BITS: usize = 24;
pub const SHORT_BITS: usize = 112;
pub const LONG_BITS: usize = 144;

/// The clock of the bits. Half bit 0 is the first half of bit 1.
#[derive(Clone, Copy)]
pub struct Clock {
    pub first_s: f64,
    pub bit_s: f64,
}

impl Clock {
    pub fn time_s(&self, half_bits: f64) -> f64 {
        self.first_s + half_bits * self.bit_s / 2.0
    }
}

//! The timing of a burst, as T.018 has it.

/// T.018 2.2.3 f.
pub const CHIP_RATE_HZ: f64 = 38_400.0;
/// On each rail (T.018 2.2.3 e).
pub const CHIPS: usize = 38_400;
/// T.018 2.2.4.
pub const PREAMBLE_CHIPS: usize = 6400;
/// T.018 2.2.3 b. A symbol is one bit on each rail.
pub const SYMBOL_CHIPS: usize = 256;
pub const SYMBOLS: usize = CHIPS / SYMBOL_CHIPS;
pub const PREAMBLE_SYMBOLS: usize = PREAMBLE_CHIPS / SYMBOL_CHIPS;
pub const SYMBOL_S: f64 = SYMBOL_CHIPS as f64 / CHIP_RATE_HZ;
pub const PREAMBLE_S: f64 = PREAMBLE_CHIPS as f64 / CHIP_RATE_HZ;
pub const BURST_S: f64 = CHIPS as f64 / CHIP_RATE_HZ;

//! The USB bridge's UART, written apart from the gateware's.

use std::collections::VecDeque;

/// The ten levels of an 8N1 character.
pub fn levels(byte: u8) -> impl Iterator<Item = bool> {
    let character = 1 << 9 | u16::from(byte) << 1;
    (0..10).map(move |place| character >> place & 1 == 1)
}

/// Samples a line at the middle of each bit.
#[derive(Default)]
pub struct Receiver {
    pub bytes: VecDeque<u8>,
    /// Since the start bit began; zero on an idle line.
    clocks: u32,
    bits_taken: u32,
    character: u16,
}

impl Receiver {
    pub fn clock(&mut self, level: bool, clocks_per_bit: f64) {
        if self.clocks == 0 && level {
            return;
        }
        self.clocks += 1;
        if f64::from(self.clocks) < (f64::from(self.bits_taken) + 0.5) * clocks_per_bit {
            return;
        }
        self.character |= u16::from(level) << self.bits_taken;
        self.bits_taken += 1;
        if self.bits_taken == 10 {
            // A character without its stop bit is lost.
            self.bytes
                .extend(level.then_some((self.character >> 1) as u8));
            (self.clocks, self.bits_taken, self.character) = (0, 0, 0);
        }
    }
}

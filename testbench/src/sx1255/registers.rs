//! The registers, and the PLL and the driver that they control.

use std::ops::RangeInclusive;

use super::rules::{Referee, Rule, US};
use super::setup::{Fault, TCXO_HZ};

const MODE: usize = 0x00;
const FREQUENCY: RangeInclusive<usize> = 0x04..=0x06;
const VERSION: usize = 0x07;
const GAIN: usize = 0x08;
const CLOCK_SELECT: usize = 0x10;
const STATUS: usize = 0x11;
const I2S: usize = 0x12;
const BRIDGE: usize = 0x13;

const OSCILLATOR: u8 = 1 << 0;
const RECEIVER: u8 = 1 << 1;
const TRANSMITTER: u8 = 1 << 2;
const DRIVER: u8 = 1 << 3;
const GAIN_TEST: u8 = 1 << 6;
const CLOCK_OUT: u8 = 1 << 1;
const MODE_B2: u8 = 0x20;
const ALIGN_ON_MSB: u8 = 1 << 2;
const BRIDGE_ERROR: u8 = 1 << 1;

/// The values that sxxcvr calls the defaults, and the frequencies that Perens does. Unconfirmed:
/// 0x0D, 0x12 and 0x13.
#[rustfmt::skip]
const AFTER_RESET: [u8; 0x14] = [
    0x01, 0xC0, 0xE3, 0x8E, 0xC0, 0xE3, 0x8E, 0x11, 0x2E, 0x24,
    0x30, 0x02, 0x3F, 0x00, 0x06, 0x00, 0x02, 0x00, 0x00, 0x00,
];

/// The TCXO's cycles in one of the bit clock, by the low half of register 0x12 (Perens).
const CLOCK_DIVIDERS: [u64; 8] = [1, 2, 4, 8, 12, 16, 24, 32];

/// The chip's stated range. Unconfirmed: that it never locks outside it.
const LOCKS_HZ: RangeInclusive<f64> = 400e6..=510e6;

/// The longest wake-up of the synthesizer (SX1257, Perens), and of the oscillator (SX1257).
const LOCK_PS: u64 = 150 * US;
const OSCILLATOR_PS: u64 = 500 * US;

/// SX1257's typical wake-up of the transmitter.
const DRIVER_PS: u64 = 120 * US;

#[derive(Clone, Debug)]
pub(super) struct Registers {
    values: [u8; AFTER_RESET.len()],
    /// The frequency that the PLL has taken up.
    pub tuned_hz: f64,
    oscillating_ps: u64,
    locked_ps: u64,
    driving_ps: u64,
    pub fault: Option<Fault>,
}

impl Registers {
    pub fn after_reset(fault: Option<Fault>) -> Self {
        Self {
            values: AFTER_RESET,
            tuned_hz: frequency_hz(&AFTER_RESET),
            oscillating_ps: 0,
            locked_ps: 0,
            driving_ps: 0,
            fault,
        }
    }

    pub fn read(&self, address: usize, now_ps: u64) -> u8 {
        match (address, self.fault) {
            (VERSION, Some(Fault::Version(version))) => version,
            // Perens and libsx1255. Bit 1 is the receiver's lock, which is not modelled.
            (STATUS, _) => {
                let oscillating = self.is_on(OSCILLATOR) && now_ps >= self.oscillating_ps;
                u8::from(oscillating) << 2 | u8::from(self.is_locked(now_ps))
            }
            (BRIDGE, _) if self.is_in_mode_b2() && !self.has_32_bit_slots() => {
                self.values[BRIDGE] | BRIDGE_ERROR
            }
            _ => self.values.get(address).copied().unwrap_or(0),
        }
    }

    pub fn write(&mut self, address: usize, value: u8, referee: &mut Referee) {
        let Some(&before) = self.values.get(address) else {
            return referee.require(Rule::Documented, false);
        };
        let now_ps = referee.now_ps;
        match address {
            VERSION | STATUS => return,
            GAIN => referee.require(Rule::Documented, value & GAIN_TEST == 0),
            I2S | BRIDGE => referee.require(Rule::RateWhileOff, !self.is_streaming()),
            _ => {}
        }
        self.values[address] = value;

        let turned_on = if address == MODE { value & !before } else { 0 };
        if turned_on & OSCILLATOR != 0 {
            self.oscillating_ps = now_ps + OSCILLATOR_PS;
        }
        // SX1257 3.3.3.3 and Perens: a frequency counts from its lowest byte, or from waking.
        let retuned = address == *FREQUENCY.end() || turned_on & OSCILLATOR != 0;
        if retuned {
            self.tuned_hz = frequency_hz(&self.values);
        }
        if retuned || turned_on & TRANSMITTER != 0 {
            self.locked_ps = now_ps.max(self.oscillating_ps) + LOCK_PS;
        }
        if turned_on & DRIVER != 0 {
            self.driving_ps = now_ps + DRIVER_PS;
        }
        if self.is_on(DRIVER) {
            let current = self.tuned_hz == frequency_hz(&self.values);
            referee.require(Rule::LockBeforeDriver, current && self.is_locked(now_ps));
            referee.require(Rule::FormatBeforeDriver, self.has_the_drivers_format());
        }
    }

    /// The TCXO's cycles in one of CLK_OUT, and when it starts, if it is turned on.
    pub fn bit_clock(&self) -> Option<(u64, u64)> {
        let on = self.is_on(OSCILLATOR) && self.values[CLOCK_SELECT] & CLOCK_OUT != 0;
        Some((self.clock_divider().filter(|_| on)?, self.oscillating_ps))
    }

    /// Whether word select runs. Unconfirmed, and the harder case for a design: that it needs the
    /// transmitter or the receiver to be on.
    pub fn is_framing(&self) -> bool {
        self.is_streaming() && self.is_in_mode_b2() && self.has_32_bit_slots()
    }

    /// Whether anything reaches the connector.
    pub fn is_transmitting(&self) -> bool {
        self.is_on(OSCILLATOR | TRANSMITTER | DRIVER)
    }

    /// Whether the samples do, and not the leak alone.
    pub fn is_modulating(&self, now_ps: u64) -> bool {
        self.is_transmitting() && now_ps >= self.driving_ps
    }

    /// Over the lowest: the DAC's steps are 3 dB and the mixer's 2 dB, in both drivers.
    pub fn gain_db(&self) -> u8 {
        3 * (self.values[GAIN] >> 4 & 3) + 2 * (self.values[GAIN] & 15)
    }

    fn is_on(&self, parts: u8) -> bool {
        self.values[MODE] & parts == parts
    }

    fn is_streaming(&self) -> bool {
        self.is_on(TRANSMITTER) || self.is_on(RECEIVER)
    }

    fn is_locked(&self, now_ps: u64) -> bool {
        self.is_on(OSCILLATOR | TRANSMITTER)
            && now_ps >= self.locked_ps
            && LOCKS_HZ.contains(&self.tuned_hz)
            && self.fault != Some(Fault::NoLock)
    }

    fn clock_divider(&self) -> Option<u64> {
        CLOCK_DIVIDERS
            .get(usize::from(self.values[I2S] & 15))
            .copied()
    }

    /// Bit 6 would turn the transmitter's I2S off.
    fn is_in_mode_b2(&self) -> bool {
        self.values[I2S] & 0x70 == MODE_B2
    }

    /// A sample lasts (8 or 9) x 3^m x 2^n cycles of the TCXO, in both drivers.
    fn has_32_bit_slots(&self) -> bool {
        let bridge = u64::from(self.values[BRIDGE]);
        let (mantissa, m, n) = (8 + (bridge >> 7), bridge >> 6 & 1, bridge >> 3 & 7);
        let cycles = (mantissa * 3u64.pow(m as u32)) << n;
        n <= 6 && self.clock_divider().map(|divider| 64 * divider) == Some(cycles)
    }

    fn has_the_drivers_format(&self) -> bool {
        self.is_framing()
            && self.values[BRIDGE] & ALIGN_ON_MSB != 0
            && self.values[CLOCK_SELECT] == CLOCK_OUT
    }
}

/// Highest byte first, in steps of the TCXO over 2^20, in both drivers.
fn frequency_hz(values: &[u8]) -> f64 {
    let word = (values[FREQUENCY].iter()).fold(0, |word, byte| word << 8 | u32::from(*byte));
    f64::from(word) * f64::from(TCXO_HZ) / f64::from(1 << 20)
}

//! A stand-in for a Raspberry Pi, which works the chip's pins as the open drivers have it do.

use std::collections::VecDeque;

use num_complex::Complex;
use sar406_testbench::sx1255::{Inputs, Outputs, Rule, Setup, Sx1255};

pub const NS: u64 = 1000;
pub const US: u64 = 1000 * NS;
pub const MS: u64 = 1000 * US;

/// The times of an SPI transfer, in nanoseconds.
#[derive(Clone, Copy)]
pub struct Pace {
    pub nss_high: u64,
    pub nss_setup: u64,
    pub high: u64,
    pub low: u64,
    /// From SCK's rise to MOSI's change.
    pub hold: u64,
    pub nss_hold: u64,
}

/// The least of each in the SX1257's data sheet.
pub const FASTEST: Pace = Pace {
    nss_high: 20,
    nss_setup: 30,
    high: 50,
    low: 50,
    hold: 60,
    nss_hold: 50,
};

pub struct Host {
    pub chip: Sx1255,
    pub now_ps: u64,
    pub pace: Pace,
    /// What I2S has yet to send. Zeros follow.
    pub queue: VecDeque<Complex<i32>>,
    /// Whether the data changes as the bit clock rises, which is wrong.
    pub shifts_on_rise: bool,
    pins: Inputs,
    shifter: u64,
    /// At the last two rises of the bit clock, the newer first.
    word_selects: [bool; 2],
}

impl Host {
    pub fn new(change: impl FnOnce(&mut Setup)) -> Self {
        let mut setup = Setup::default();
        change(&mut setup);
        let mut host = Self {
            chip: Sx1255::new(setup),
            now_ps: 0,
            pace: FASTEST,
            queue: VecDeque::new(),
            shifts_on_rise: false,
            pins: Inputs::default(),
            shifter: 0,
            word_selects: [false; 2],
        };
        host.set(|pins| (pins.sck, pins.data) = (false, false));
        host
    }

    /// After a reset, and the waits that it and power-up need.
    pub fn ready(change: impl FnOnce(&mut Setup)) -> Self {
        let mut host = Self::new(change);
        host.wait(5 * MS);
        host.set(|pins| pins.reset = false);
        host.wait(5 * MS);
        host
    }

    /// At 406.05 MHz and 250 kS/s, with the transmitter locked and its driver off.
    pub fn locked(change: impl FnOnce(&mut Setup)) -> Self {
        let mut host = Self::ready(change);
        host.write(0x04, &[0xCB, 0x06, 0x66]);
        host.write(0x12, &[0x21, 0x24]);
        host.write(0x00, &[0x05]);
        host.wait(150 * US);
        host
    }

    pub fn transmitting(change: impl FnOnce(&mut Setup)) -> Self {
        let mut host = Self::locked(change);
        host.write(0x00, &[0x0D]);
        host.wait(120 * US);
        host
    }

    pub fn set(&mut self, change: impl FnOnce(&mut Inputs)) {
        change(&mut self.pins);
        self.chip.drive(self.pins);
    }

    pub fn wait(&mut self, time_ps: u64) {
        self.now_ps += time_ps;
        self.chip.run_until(self.now_ps, |outputs: Outputs| {
            if outputs.bit_clock {
                self.word_selects = [outputs.word_select, self.word_selects[0]];
            }
            if outputs.bit_clock == self.shifts_on_rise {
                self.shifter <<= 1;
                if self.word_selects == [false, true] {
                    let Complex { re, im } = self.queue.pop_front().unwrap_or_default();
                    self.shifter = u64::from(re as u32) << 32 | u64::from(im as u32);
                }
                self.pins.data = self.shifter >> 63 == 1;
            }
            self.pins
        });
    }

    /// Sends `bits`, and returns the last eight from MISO.
    pub fn transfer(&mut self, bits: &[bool]) -> u8 {
        let pace = self.pace;
        let mut answer = 0;
        self.wait(pace.nss_high * NS);
        self.set(|pins| pins.mosi = bits[0]);
        self.set(|pins| pins.nss = false);
        self.wait(pace.nss_setup * NS);
        for index in 0..bits.len() {
            answer = answer << 1 | u8::from(self.chip.outputs().miso);
            self.set(|pins| pins.sck = true);
            let next = bits.get(index + 1);
            for ns in 1..=pace.high + next.map_or(pace.nss_hold, |_| pace.low) {
                self.wait(NS);
                self.set(|pins| pins.sck = ns < pace.high);
                if let Some(bit) = next.filter(|_| ns == pace.hold) {
                    self.set(|pins| pins.mosi = *bit);
                }
            }
        }
        self.set(|pins| pins.nss = true);
        answer
    }

    pub fn write(&mut self, address: u8, values: &[u8]) -> u8 {
        self.transfer(&bits_of(&[&[address | 0x80], values].concat()))
    }

    pub fn read(&mut self, address: u8) -> u8 {
        self.transfer(&bits_of(&[address, 0]))
    }

    /// Each rule that was broken, once.
    pub fn broken(&self) -> Vec<Rule> {
        let mut rules: Vec<_> = self.chip.violations().iter().map(|v| v.rule).collect();
        rules.dedup();
        rules
    }
}

pub fn bits_of(bytes: &[u8]) -> Vec<bool> {
    let bits = |byte: u8| (0..8).rev().map(move |place| byte >> place & 1 == 1);
    bytes.iter().copied().flat_map(bits).collect()
}

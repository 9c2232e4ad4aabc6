//! The transmitter's I2S port in mode B2.
//!
//! sxxcvr's device tree makes the chip the master of ordinary I2S, with two 32-bit slots. Perens
//! adds that word select is low for I, and one clock ahead of the data. No timing diagram was found,
//! so the edges are those of ordinary I2S: word select changes as the bit clock falls, and the data
//! is taken as it rises.

use num_complex::Complex;

use super::rules::{NS, Referee, Rule};

const FRAME_BITS: u32 = 64;
const SLOT_BITS: u32 = 32;

#[derive(Clone, Debug)]
pub(super) struct I2s {
    /// Which bit of the frame is on the wire. I's highest is 0.
    position: u32,
    bits: u64,
    /// Whether `bits` began at the start of a frame.
    whole: bool,
    data_changed_ps: u64,
    rose_ps: u64,
    steady_ps: u64,
}

impl Default for I2s {
    /// Unconfirmed: where in a frame the port starts. Here, word select rises at the first fall.
    fn default() -> Self {
        Self {
            position: SLOT_BITS - 2,
            bits: 0,
            whole: false,
            data_changed_ps: 0,
            rose_ps: 0,
            steady_ps: 0,
        }
    }
}

impl I2s {
    pub fn word_select(&self) -> bool {
        (self.position + 1) % FRAME_BITS >= SLOT_BITS
    }

    pub fn data_changes(&mut self, referee: &mut Referee) {
        referee.require_gap(Rule::DataHold, self.rose_ps, self.steady_ps);
        self.data_changed_ps = referee.now_ps;
    }

    pub fn clock_falls(&mut self) {
        self.position = (self.position + 1) % FRAME_BITS;
        self.whole |= self.position == 0;
    }

    /// Returns the frame that this bit ends.
    pub fn clock_rises(
        &mut self,
        data: bool,
        period_ps: u64,
        referee: &mut Referee,
    ) -> Option<Complex<i32>> {
        self.steady_ps = (25 * NS).min(period_ps * 2 / 5);
        referee.require_gap(Rule::DataSetup, self.data_changed_ps, self.steady_ps);
        self.rose_ps = referee.now_ps;
        self.bits = self.bits << 1 | u64::from(data);
        let frame = Complex::new((self.bits >> SLOT_BITS) as i32, self.bits as i32);
        (self.whole && self.position == FRAME_BITS - 1).then_some(frame)
    }
}

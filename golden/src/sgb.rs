//! The second-generation waveform: DSSS-OQPSK, from C/S T.018 Issue 1 Rev. 12, 2.2 and 2.3.3.

use num_complex::Complex;
use sar406_beacon::Frame;

use crate::Pulse;
use crate::tables::{
    HALF_SINE, HALF_SINE_PHASE_BITS, RRC, RRC_PHASE_BITS, RRC_SPAN_CHIPS, mirrored,
};
use crate::timebase::ChipTime;

/// Chips on each rail in a burst (2.2.3 e).
pub const BURST_CHIPS: usize = 38_400;
/// Chips that spread one bit (2.2.3 b).
pub const CHIPS_PER_BIT: usize = 256;
/// Chips of zeros before the message (2.2.4).
pub const PREAMBLE_CHIPS: usize = 6_400;

/// Registers in the generator x^23 + x^18 + 1 (2.2.3 c).
pub const LFSR_BITS: usize = 23;
/// The register that is fed back along with register 0 (Figure 2-2).
pub const LFSR_TAP: usize = 18;

/// One of the two components of the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rail {
    /// In phase: the odd bits.
    I,
    /// In quadrature: the even bits, half a chip late.
    Q,
}

impl Rail {
    /// The generator's first state, with register n in bit n (Table 2.2).
    pub const fn seed(self, self_test: bool) -> u32 {
        match (self, self_test) {
            (Self::I, false) => 0x00_0001,
            (Self::Q, false) => 0x1A_C1FC,
            (Self::I, true) => 0x52_C9F0,
            (Self::Q, true) => 0x3C_E928,
        }
    }

    /// When this rail's first pulse starts (2.3.3).
    pub const fn delay(self) -> ChipTime {
        match self {
            Self::I => ChipTime(0),
            Self::Q => ChipTime::HALF_CHIP,
        }
    }
}

/// The endless spreading code that starts from `seed` (Figure 2-2).
pub fn prn(seed: u32) -> impl Iterator<Item = bool> {
    let shift = |state: &u32| {
        let feedback = (state ^ (state >> LFSR_TAP)) & 1;
        Some((state >> 1) | (feedback << (LFSR_BITS - 1)))
    };
    std::iter::successors(Some(seed), shift).map(|state| state & 1 == 1)
}

/// A rail's chips: its code, inverted wherever its bit is 1 (2.2.7).
pub fn spread(frame: &Frame, rail: Rail) -> Vec<bool> {
    let first_bit = match rail {
        Rail::I => 1,
        Rail::Q => 2,
    };
    let mut chips: Vec<bool> = prn(rail.seed(frame.is_self_test()))
        .take(BURST_CHIPS)
        .collect();
    for (pair, bit_chips) in chips[PREAMBLE_CHIPS..]
        .chunks_mut(CHIPS_PER_BIT)
        .enumerate()
    {
        let bit = frame.bit(first_bit + 2 * pair);
        bit_chips.iter_mut().for_each(|chip| *chip ^= bit);
    }
    chips
}

impl Pulse {
    /// How long one chip's pulse lasts. It starts with its chip, so an RRC pulse peaks 3.5 chips
    /// later than a half-sine.
    pub const fn span_chips(self) -> usize {
        match self {
            Self::HalfSine => 1,
            Self::Rrc => RRC_SPAN_CHIPS,
        }
    }

    /// The height of a positive pulse `age` after its start, which must be within its span.
    pub fn height(self, age: ChipTime) -> i16 {
        match self {
            Self::HalfSine => mirrored(&HALF_SINE, age.ticks(HALF_SINE_PHASE_BITS)),
            Self::Rrc => mirrored(&RRC, age.ticks(RRC_PHASE_BITS)),
        }
    }

    /// When the last pulse on Q ends.
    pub const fn burst_end(self) -> ChipTime {
        ChipTime(ChipTime::of_chip(BURST_CHIPS - 1 + self.span_chips()).0 + ChipTime::HALF_CHIP.0)
    }
}

/// One burst, before the rotator.
#[derive(Clone, Debug)]
pub struct Waveform {
    pulse: Pulse,
    i_chips: Vec<bool>,
    q_chips: Vec<bool>,
}

impl Waveform {
    /// Spreads an SGB frame.
    pub fn new(frame: &Frame, pulse: Pulse) -> Self {
        Self {
            pulse,
            i_chips: spread(frame, Rail::I),
            q_chips: spread(frame, Rail::Q),
        }
    }

    /// I + jQ at `time`.
    pub fn at(&self, time: ChipTime) -> Complex<i16> {
        Complex::new(self.rail_at(Rail::I, time), self.rail_at(Rail::Q, time))
    }

    /// The chips of one rail.
    pub fn chips(&self, rail: Rail) -> &[bool] {
        match rail {
            Rail::I => &self.i_chips,
            Rail::Q => &self.q_chips,
        }
    }

    /// The sum of the pulses that have started and not yet ended.
    fn rail_at(&self, rail: Rail, time: ChipTime) -> i16 {
        let Some(time) = time.since(rail.delay()) else {
            return 0;
        };
        let oldest = (time.chip() + 1).saturating_sub(self.pulse.span_chips());
        let newest = time.chip().min(BURST_CHIPS - 1);
        (oldest..=newest)
            .map(|chip| {
                let height = self
                    .pulse
                    .height(ChipTime(time.0 - ChipTime::of_chip(chip).0));
                // Table 2.3: logic 1 is -1.0.
                if self.chips(rail)[chip] {
                    -height
                } else {
                    height
                }
            })
            .sum()
    }
}

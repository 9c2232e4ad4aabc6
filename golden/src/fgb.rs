//! The first-generation waveform: biphase-L, from C/S T.001 Issue 4 Rev. 12, 2.2 and 2.3.
//!
//! ```text
//! chip  0       32            6168              6168 + 96 bits  + 8         + 40
//!       | ramp  |   carrier   | half bits, 48 each |  held      | ramp down |
//! ```

use sar406_beacon::Frame;

use crate::tables::{DEVIATION, EDGE, EDGE_PHASE_BITS, FULL_AMPLITUDE, RAMP, RAMP_PHASE_BITS};
pub use crate::tables::{EDGE_CHIPS, EDGE_TABLE_CHIPS, RAMP_CHIPS};
use crate::timebase::ChipTime;

/// Half a bit at 400 bit/s (2.2.4).
pub const HALF_BIT_CHIPS: usize = 48;
/// Bits in a short frame (2.2.4).
pub const SHORT_FRAME_BITS: usize = 112;
/// Bits in a long frame (2.2.4).
pub const LONG_FRAME_BITS: usize = 144;

/// Where the first edge starts. Power passes 90 % at chip 27.35 and the edge's middle comes 3.5
/// chips after this, which leaves 6144 chips, or 160 ms, of carrier (2.2.3).
pub const DATA_START_CHIP: usize = 6_168;

/// Where the power starts to fall: after the last bit, which ends half an edge after its chips.
/// A multiple of [`RAMP_CHIPS`], so that the chip count's low bits address the ramp.
pub const fn ramp_down_chip(bit_count: usize) -> usize {
    DATA_START_CHIP + 2 * HALF_BIT_CHIPS * bit_count + EDGE_TABLE_CHIPS
}

/// One burst, before the rotator.
#[derive(Clone, Debug)]
pub struct Waveform {
    /// The sign of the phase in each half bit.
    levels: Vec<i16>,
}

impl Waveform {
    /// Codes an FGB frame. A 1 is a phase advance and then a delay (2.3.5, Figure 2.5).
    pub fn new(frame: &Frame) -> Self {
        let halves = |number| if frame.bit(number) { [1, -1] } else { [-1, 1] };
        Self {
            levels: (1..=frame.bit_count()).flat_map(halves).collect(),
        }
    }

    /// The sign of the phase in each half bit.
    pub fn levels(&self) -> &[i16] {
        &self.levels
    }

    /// When the power starts to fall.
    pub fn ramp_down(&self) -> ChipTime {
        ChipTime::of_chip(ramp_down_chip(self.levels.len() / 2))
    }

    /// When the power has fallen to nothing.
    pub fn end(&self) -> ChipTime {
        ChipTime::of_chip(self.ramp_down().chip() + RAMP_CHIPS)
    }

    /// The envelope at `time`.
    pub fn amplitude(&self, time: ChipTime) -> i16 {
        match time.since(self.ramp_down()) {
            None => *RAMP
                .get(time.ticks(RAMP_PHASE_BITS))
                .unwrap_or(&FULL_AMPLITUDE),
            Some(age) => *RAMP
                .iter()
                .nth_back(age.ticks(RAMP_PHASE_BITS))
                .unwrap_or(&0),
        }
    }

    /// The phase at `time`, as a rotator angle. Each half bit starts by fading from the level
    /// before it to its own; the last level is held to the end.
    #[inline]
    pub fn phase(&self, time: ChipTime) -> i16 {
        let Some(time) = time.since(ChipTime::of_chip(DATA_START_CHIP)) else {
            return 0;
        };
        let half_bit = (time.chip() / HALF_BIT_CHIPS).min(self.levels.len() - 1);
        let age = ChipTime(time.0 - ChipTime::of_chip(half_bit * HALF_BIT_CHIPS).0);
        let arrived = *EDGE.get(age.ticks(EDGE_PHASE_BITS)).unwrap_or(&DEVIATION);
        let before = half_bit
            .checked_sub(1)
            .map_or(0, |previous| self.levels[previous]);
        self.levels[half_bit] * arrived + before * (DEVIATION - arrived)
    }
}

//! The sync word, and the bit clock that it starts.

use super::standard::{BIT_S, Clock, SHORT_BITS, SYNC_BITS};
use crate::decoding::SoftBit;

/// T.001 2.2.4.1 and 2.2.4.2: normal, then self-test.
const SYNC_WORDS: [u32; 2] = [0x7FFF << 9 | 0b0_0010_1111, 0x7FFF << 9 | 0b0_1101_0000];
/// The ones that begin either word.
pub const BIT_SYNC_BITS: usize = 15;
/// The bit rate is sought this far from nominal.
pub const RATE_ERROR: f64 = 0.03;
/// The least correlation with a sync word, where 1 is a perfect match.
pub const MIN_SYNC: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct SyncWord {
    pub self_test: bool,
    /// -1 if the modulation is mirrored.
    pub sense: f64,
}

impl SyncWord {
    pub const BOTH: [Self; 2] = [Self::new(false), Self::new(true)];

    const fn new(self_test: bool) -> Self {
        Self {
            self_test,
            sense: 1.0,
        }
    }

    fn is_one(&self, bit: usize) -> bool {
        SYNC_WORDS[usize::from(self.self_test)] >> (SYNC_BITS - 1 - bit) & 1 == 1
    }

    /// The sign that a bit of the sync word has in the recording.
    pub fn level(&self, bit: usize) -> f64 {
        if self.is_one(bit) {
            self.sense
        } else {
            -self.sense
        }
    }

    pub fn agreement(&self, levels: &[f64]) -> f64 {
        let levels = levels.iter().take(SYNC_BITS).enumerate();
        levels.map(|(bit, level)| level * self.level(bit)).sum()
    }

    /// Writes this word over the first bits. Returns them as they came, each with its right value.
    pub fn put_right(&self, bits: &mut [SoftBit]) -> Vec<(SoftBit, bool)> {
        let replace = |(number, bit): (usize, &mut SoftBit)| {
            let value = self.is_one(number);
            (std::mem::replace(bit, SoftBit { value, doubt: 0.0 }), value)
        };
        bits[..SYNC_BITS]
            .iter_mut()
            .enumerate()
            .map(replace)
            .collect()
    }
}

/// A bit that noise, a squelch or a cut has left in doubt does not count.
pub fn wrong_bits(sync: &[(SoftBit, bool)]) -> usize {
    let is_wrong = |(bit, value): &&(SoftBit, bool)| bit.value != *value && bit.doubt < 0.1;
    sync.iter().filter(is_wrong).count()
}

/// Whether a sync word can be believed with no carrier to vouch for it. A looser match turns up
/// inside messages, and one run of bits in 23 is within correction of a codeword.
pub fn is_unmistakable(sync: &[(SoftBit, bool)]) -> bool {
    let frame_sync = sync[BIT_SYNC_BITS..].iter();
    frame_sync
        .filter(|(bit, value)| bit.value != *value)
        .count()
        <= 1
        && wrong_bits(sync) <= 1
}

/// The lengths of a bit at which to seek a sync word: one per cent apart, which loses little.
pub fn trial_bits_s() -> impl Iterator<Item = f64> {
    (-2..=2).map(|percent| BIT_S * (1.0 + f64::from(percent) / 100.0))
}

/// The level of a bit by a clock: positive or negative, and greatest when the clock is right.
pub type Level<'a> = &'a dyn Fn(&Clock, usize) -> f64;

/// The clock that gathers the most from the sync word and the bits of a short message.
pub fn refine_clock(level: Level, clock: Clock, word: &SyncWord) -> Clock {
    let nominal = with_bit_s(clock, BIT_S);
    let clocks = clocks_around(nominal, (BIT_S / 16.0, 0.001), (BIT_S / 8.0, RATE_ERROR));
    polish_clock(
        level,
        best_clock(level, clocks, word).unwrap_or(clock),
        word,
    )
}

/// The same, for a clock that is nearly right.
pub fn polish_clock(level: Level, clock: Clock, word: &SyncWord) -> Clock {
    let clocks = clocks_around(clock, (BIT_S / 100.0, 0.0002), (BIT_S / 20.0, 0.001));
    best_clock(level, clocks, word).unwrap_or(clock)
}

fn best_clock(level: Level, clocks: impl Iterator<Item = Clock>, word: &SyncWord) -> Option<Clock> {
    let gathered = |clock: Clock| {
        let levels: [f64; SHORT_BITS] = std::array::from_fn(|bit| level(&clock, bit));
        let data: f64 = levels[SYNC_BITS..].iter().map(|level| level.abs()).sum();
        (word.agreement(&levels) + data, clock)
    };
    let best = clocks.map(gathered).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|best| best.1)
}

/// The clock turns about the middle of the sync word, where it is best known.
fn with_bit_s(clock: Clock, bit_s: f64) -> Clock {
    Clock {
        first_s: clock.first_s + (clock.bit_s - bit_s) * SYNC_BITS as f64 / 2.0,
        bit_s,
    }
}

/// Every clock within `reach` of one, at `steps` in time and in the share of a bit's length.
fn clocks_around(
    clock: Clock,
    steps: (f64, f64),
    reach: (f64, f64),
) -> impl Iterator<Item = Clock> {
    let range = |reach: f64, step: f64| {
        let count = (reach / step).round() as i32;
        (-count..=count).map(move |n| f64::from(n) * step)
    };
    range(reach.1, steps.1).flat_map(move |error| {
        let turned = with_bit_s(clock, clock.bit_s * (1.0 + error));
        range(reach.0, steps.0).map(move |delay_s| Clock {
            first_s: turned.first_s + delay_s,
            ..turned
        })
    })
}

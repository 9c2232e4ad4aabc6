//! Message bits inverted on purpose.

use rand::Rng;
use sar406_beacon::{Frame, Generation};
use serde::Serialize;

use super::random::{Dice, Purpose};
use crate::Error;

/// The bit and frame sync, which no code protects (C/S T.001 2.2.4).
pub(crate) const FGB_SYNC_BITS: usize = 24;

/// Which bits to invert, after the parity has been worked out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BitErrors {
    /// Bit numbers, as the standard counts them: from 1, and for FGB with the sync bits.
    pub chosen: Vec<usize>,
    /// How many more to draw for each burst. They spare the FGB sync, and never turn a harmless
    /// message into an operational one.
    pub random: usize,
}

impl BitErrors {
    /// The frame as it is sent, and the bits in which it differs, in order.
    pub(crate) fn apply(&self, frame: &Frame, dice: Dice) -> Result<(Frame, Vec<usize>), Error> {
        /// Even with most bits flipped, some draws spare the few that mark a test message.
        const DRAWS: usize = 10_000;
        let mut flipped = self.chosen.clone();
        flipped.sort_unstable();
        if let Some(pair) = flipped.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Setting(format!(
                "bit {} is flipped twice: list it once",
                pair[0]
            )));
        }
        let damaged = flip(frame, &flipped)?;
        if self.random == 0 {
            return Ok((damaged, flipped));
        }

        let first = match frame.generation() {
            Generation::Sgb => 1,
            Generation::Fgb => FGB_SYNC_BITS + 1,
        };
        let mut pool: Vec<_> = (first..=frame.bit_count()).collect();
        pool.retain(|bit| !flipped.contains(bit));
        if self.random > pool.len() {
            return Err(Error::Setting(format!(
                "{} random bit errors are too many: this message has room for {}",
                self.random,
                pool.len()
            )));
        }
        let mut stream = dice.stream(Purpose::BitErrors);
        for _ in 0..DRAWS {
            for place in 0..self.random {
                let other = stream.random_range(place..pool.len());
                pool.swap(place, other);
            }
            let sent = flip(&damaged, &pool[..self.random])?;
            if sent.is_harmless() || !damaged.is_harmless() {
                flipped.extend(&pool[..self.random]);
                flipped.sort_unstable();
                return Ok((sent, flipped));
            }
        }
        Err(Error::Setting(format!(
            "{} random bit errors do not leave this message test-coded: ask for fewer, or send it \
             as a self-test",
            self.random
        )))
    }
}

pub(crate) fn flip(frame: &Frame, bits: &[usize]) -> Result<Frame, Error> {
    bits.iter().try_fold(*frame, |frame, &bit| {
        frame.with_flipped_bit(bit).map_err(|_| {
            let last = frame.bit_count();
            Error::Setting(format!(
                "there is no bit {bit} to flip: choose from 1 to {last}"
            ))
        })
    })
}

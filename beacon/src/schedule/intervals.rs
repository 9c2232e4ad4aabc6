//! Random intervals that pass the standards' statistical tests, whatever the seed.
//!
//! Independent uniform draws fail those tests often: 18 of them miss one or other 0.2 s edge of
//! 27-30 s more than half the time. So the range is cut into strata as wide as an edge, and each
//! block of intervals takes one value from every stratum, in shuffled order. That is still exactly
//! uniform. The two edge strata keep their places from block to block, so any run as long as a
//! block holds both.
//!
//! A block is used only if every window that reaches into it has a proper mean and deviation, even
//! were the block to repeat for ever. So repeating it is always allowed, which is both the fallback
//! that bounds the search and the way to close a loop.

use alloc::vec::Vec;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::timing::{Phase, Spread, Timing};

/// Kept clear of every limit, so that a measurement of the intervals passes too.
const MARGIN_MS: u32 = 5;

/// New blocks tried before the last is used again.
const ATTEMPTS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Intervals {
    random: ChaCha8Rng,
    /// The current phase first.
    phases: &'static [Phase],
    /// Intervals given in the current phase.
    given: u64,
    /// The block in use, after as much of the past as a window can reach.
    recent: Vec<u32>,
    /// Where in each block the lowest and the highest stratum go.
    edge_places: [usize; 2],
    /// An endless phase repeats its first block.
    pub is_looped: bool,
}

impl Phase {
    /// How many intervals make a block.
    pub(super) fn block_length(&self) -> usize {
        let width = self.interval_ms.end() - self.interval_ms.start();
        self.spread
            .as_ref()
            .map_or(1, |spread| (width / spread.edge_ms) as usize)
    }
}

impl Intervals {
    /// Beacons with one seed and different streams are independent.
    pub fn new(timing: &Timing, seed: u64, stream: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(stream);
        Self {
            random,
            phases: timing.phases,
            given: 0,
            recent: Vec::new(),
            edge_places: [0; 2],
            is_looped: false,
        }
    }

    /// The time to the first burst. It comes early in its allowance, while an ELT(DT)'s position is
    /// still current; an ordinary FGB beacon, which must wait, waits at least a nominal period.
    pub fn first_burst_ms(&mut self, timing: &Timing) -> u32 {
        match timing.first_burst_ms.clone().into_inner() {
            (0, latest) => self.between(latest / 10, latest * 2 / 5),
            _ => self.between(50_000, 52_500),
        }
    }

    /// From `low` up to but not including `high`.
    fn between(&mut self, low: u32, high: u32) -> u32 {
        low + ((u64::from(self.random.next_u32()) * u64::from(high - low)) >> 32) as u32
    }

    fn draw_block(&mut self, phase: &Phase, spread: &Spread) -> Vec<u32> {
        let length = phase.block_length() as u32;
        let mut strata: Vec<u32> = (0..length).collect();
        for last in (1..length).rev() {
            strata.swap(last as usize, self.between(0, last + 1) as usize);
        }
        for (place, edge) in self.edge_places.into_iter().zip([0, length - 1]) {
            let shuffled = strata
                .iter()
                .position(|&stratum| stratum == edge)
                .unwrap_or(place);
            strata.swap(place, shuffled);
        }
        let draw = |stratum| {
            let low = phase.interval_ms.start() + stratum * spread.edge_ms;
            self.between(low + MARGIN_MS, low + spread.edge_ms - MARGIN_MS)
        };
        strata.into_iter().map(draw).collect()
    }

    fn start_block(&mut self, phase: &Phase, spread: &Spread) {
        let (length, window) = (phase.block_length(), spread.window as usize);
        if self.given == 0 {
            self.recent.clear();
            // Neither first nor last, where one reading of "over 50 bursts" would leave it out.
            let inner = length as u32 - 2;
            let lowest = self.between(0, inner);
            let highest = (lowest + self.between(1, inner)) % inner;
            self.edge_places = [lowest, highest].map(|place| place as usize + 1);
        }
        self.recent
            .drain(..self.recent.len().saturating_sub(window));
        let attempts = match self.given {
            0 => usize::MAX,
            _ if self.is_looped && phase.count.is_none() => 0,
            _ => ATTEMPTS,
        };
        let past = self.recent.len();
        for _ in 0..attempts {
            let block = self.draw_block(phase, spread);
            self.recent
                .extend(block.iter().cycle().take(length + window));
            let passes = spread.holds_throughout(&self.recent);
            self.recent
                .truncate(if passes { past + length } else { past });
            if passes {
                return;
            }
        }
        self.recent.extend_from_within(past - length..);
    }
}

impl Iterator for Intervals {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        if self.phases.first()?.count.map(u64::from) == Some(self.given) {
            (self.phases, self.given) = (&self.phases[1..], 0);
        }
        let phase = self.phases.first()?;
        let interval = match &phase.spread {
            // The middle of the tolerance, so that a clock's error stays within it either way.
            None => phase.interval_ms.start().midpoint(*phase.interval_ms.end()),
            Some(spread) => {
                let place = (self.given % phase.block_length() as u64) as usize;
                if place == 0 {
                    self.start_block(phase, spread);
                }
                self.recent[self.recent.len() - phase.block_length() + place]
            }
        };
        self.given += 1;
        Some(interval)
    }
}

impl Spread {
    /// "Over 18 bursts" can mean 18 intervals or 17, so both must pass.
    fn holds_throughout(&self, intervals: &[u32]) -> bool {
        let window = self.window as usize;
        intervals
            .windows(window)
            .chain(intervals.windows(window - 1))
            .all(|run| self.holds(run))
    }

    /// The deviation must be within its limits whether it is divided by n or by n - 1.
    fn holds(&self, run: &[u32]) -> bool {
        let count = run.len() as u64;
        let sum: u64 = run.iter().map(|&interval| u64::from(interval)).sum();
        let squares: u64 = run.iter().map(|&interval| u64::from(interval).pow(2)).sum();
        let inside = |limits: &core::ops::RangeInclusive<u32>| {
            [limits.start() + MARGIN_MS, limits.end() - MARGIN_MS].map(u64::from)
        };
        let ([least_mean, most_mean], [least, most]) =
            (inside(&self.mean_ms), inside(&self.deviation_ms));
        (count * least_mean..=count * most_mean).contains(&sum)
            && (count * count * least * least..=count * (count - 1) * most * most)
                .contains(&(count * squares - sum * sum))
    }
}

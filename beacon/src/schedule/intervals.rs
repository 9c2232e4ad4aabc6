//! Random intervals that pass the standards' statistical tests, whatever the seed.
//!
//! Independent uniform draws fail those tests often: 18 of them miss one or other 0.2 s edge of
//! 27-30 s more than half the time. So the range is cut into strata as wide as an edge, and each
//! block of intervals takes one value from every stratum, in shuffled order. That is still
//! flat, but not independent: each block of 10, 15 or 50 intervals takes nearly the same time. The
//! two edge strata keep their places from block to block, so any run as long as a block holds
//! both. The test after a crash is shorter than a block, but takes only the first run, so there
//! the edges are placed within that run.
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

/// Sets of values drawn for a new block, and orders tried of each, before the last is used again.
const DRAWS: usize = 8;
const ORDERS: usize = 256;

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

    /// One value from each stratum, lowest first.
    fn draw_values(&mut self, phase: &Phase, spread: &Spread) -> Vec<u32> {
        let lows = phase
            .interval_ms
            .clone()
            .step_by(spread.edge_ms as usize)
            .take(phase.block_length());
        lows.map(|low| self.between(low + MARGIN_MS, low + spread.edge_ms - MARGIN_MS))
            .collect()
    }

    fn shuffled(&mut self, values: &[u32]) -> Vec<u32> {
        let highest = values.len() - 1;
        let mut block = values[1..highest].to_vec();
        for last in 1..block.len() {
            block.swap(last, self.between(0, last as u32 + 1) as usize);
        }
        block.insert(self.edge_places[0], values[0]);
        block.insert(self.edge_places[1], values[highest]);
        block
    }

    /// Looks for an order of new values that passes. Orders are tried before other values, because
    /// picking among values favours the outer ones.
    fn try_block(&mut self, phase: &Phase, spread: &Spread) -> bool {
        let (values, past) = (self.draw_values(phase, spread), self.recent.len());
        (0..ORDERS).any(|_| {
            let block = self.shuffled(&values);
            self.recent.extend(
                block
                    .iter()
                    .cycle()
                    .take(block.len() + spread.window as usize),
            );
            let passes = spread.holds_throughout(&self.recent);
            self.recent
                .truncate(if passes { past + block.len() } else { past });
            passes
        })
    }

    fn start_block(&mut self, phase: &Phase, spread: &Spread) {
        let length = phase.block_length();
        if self.given > 0 {
            self.recent
                .drain(..self.recent.len().saturating_sub(spread.window as usize));
            if (self.is_looped && phase.count.is_none())
                || !(0..DRAWS).any(|_| self.try_block(phase, spread))
            {
                self.recent.extend_from_within(self.recent.len() - length..);
            }
            return;
        }
        self.recent.clear();
        // Neither first nor last, where one reading of "over 50 bursts" would leave it out. The
        // second is placed among what already holds the first.
        let window = spread.window as usize;
        let reach = if window < length { window - 1 } else { length };
        self.edge_places = [reach - 2, reach - 1].map(|end| self.between(1, end as u32) as usize);
        while !self.try_block(phase, spread) {}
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Strata seldom come near these limits, so whole schedules do not show that they are kept.
    #[test]
    fn a_run_must_be_five_milliseconds_inside_each_limit() {
        let spread = Spread {
            window: 3,
            edge_ms: 500,
            deviation_ms: 500..=2000,
            mean_ms: 48_500..=51_500,
        };
        // These three deviate by `step` when divided by n - 1, and by 0.8165 of it when by n.
        let holds = |mean: u32, step: u32| spread.holds(&[mean - step, mean, mean + step]);
        assert!(holds(48_505, 1000) && !holds(48_504, 1000));
        assert!(holds(51_495, 1000) && !holds(51_496, 1000));
        assert!(holds(50_000, 619) && !holds(50_000, 618));
        assert!(holds(50_000, 1995) && !holds(50_000, 1996));
    }
}

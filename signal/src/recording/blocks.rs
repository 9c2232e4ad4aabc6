//! Cutting the timeline into blocks, each with the bursts that are on the air in it.

use std::iter::Peekable;
use std::ops::Range;
use std::sync::Arc;

use super::emission::{Emission, Emissions};
use crate::{Error, Truth};

/// Long enough to make a write worth its cost, and short enough to stay in a core's cache.
const BLOCK_SAMPLES: u64 = 1 << 15;
/// Silence costs little, and is cut up only so that progress can be shown.
const SILENT_BLOCK_SAMPLES: u64 = 1 << 22;

pub struct Block {
    /// Its place on the timeline, which counts dropped samples too.
    pub samples: Range<u64>,
    pub on_air: Vec<Arc<Emission>>,
    /// The labels of the bursts that first show in this block.
    pub starting: Vec<Truth>,
    /// Whether every sample is zero.
    pub silent: bool,
}

impl Block {
    pub fn sample_count(&self) -> u64 {
        self.samples.end - self.samples.start
    }
}

pub struct Blocks<'a> {
    upcoming: Peekable<Emissions>,
    on_air: Vec<Arc<Emission>>,
    remaining: Range<u64>,
    /// The gaps still ahead.
    gaps: &'a [Range<u64>],
    /// How many samples the gaps behind have dropped.
    dropped: u64,
    silent_between_bursts: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(
        emissions: Emissions,
        timeline_samples: u64,
        gaps: &'a [Range<u64>],
        silent_between_bursts: bool,
    ) -> Self {
        Self {
            upcoming: emissions.peekable(),
            on_air: Vec::new(),
            remaining: 0..timeline_samples,
            gaps,
            dropped: 0,
            silent_between_bursts,
        }
    }

    fn next_block(&mut self) -> Result<Block, Error> {
        let start = self.remaining.start;
        self.on_air
            .retain(|emission| emission.samples().end > start);
        let next_burst = self.next_burst_start();
        let silent = self.silent_between_bursts && self.on_air.is_empty() && next_burst > start;
        let end = if silent {
            next_burst.min(start + SILENT_BLOCK_SAMPLES)
        } else {
            start + BLOCK_SAMPLES
        };
        let end = end.min(
            self.gaps
                .first()
                .map_or(self.remaining.end, |gap| gap.start),
        );

        let mut starting = Vec::new();
        while self.next_burst_start() < end
            && let Some(emission) = self.upcoming.next().transpose()?
        {
            // A burst can lie wholly within a gap.
            if emission.samples().end > start {
                starting.push(self.label(&emission));
                self.on_air.push(Arc::new(emission));
            }
        }

        self.remaining.start = end;
        if let [gap, later @ ..] = self.gaps
            && gap.start == end
        {
            self.remaining.start = gap.end;
            self.dropped += gap.end - gap.start;
            self.gaps = later;
        }
        Ok(Block {
            samples: start..end,
            on_air: self.on_air.clone(),
            starting,
            silent,
        })
    }

    /// An error is due at once.
    fn next_burst_start(&mut self) -> u64 {
        let next = self.upcoming.peek();
        next.map_or(u64::MAX, |next| {
            next.as_ref().map_or(0, |emission| emission.samples().start)
        })
    }

    /// The label of a burst that first shows in the block being cut, moved to its place in the file.
    fn label(&self, emission: &Emission) -> Truth {
        let Range { start, end } = emission.samples();
        let first_kept = start.max(self.remaining.start);
        let inside = self.gaps.iter().take_while(|gap| gap.start < end);
        let lost_inside: u64 = inside.map(|gap| gap.end.min(end) - gap.start).sum();
        let sample_count = end - first_kept - lost_inside;
        Truth {
            sample_start: first_kept - self.dropped,
            sample_count,
            dropped_samples: end - start - sample_count,
            ..emission.truth.clone()
        }
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Block, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.remaining.is_empty()).then(|| self.next_block())
    }
}

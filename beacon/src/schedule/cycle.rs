//! A schedule as a finite list with a loop point, for a player that has no clock fields to update.

use alloc::vec::Vec;
use core::time::Duration;

use super::alerts::Alerts;
use super::timing::EXTRA_BURST_PERIOD;
use crate::beacon::Beacon;
use crate::frame::Frame;

/// A whole schedule in at most 256 steps and 3 different frames.
///
/// Looping keeps every rule of the beacon's [`Timing`](super::Timing), across the join too. The
/// time since activation and the age of the position stay as they were at activation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// From activation to the first step's burst.
    pub first_burst: Duration,
    /// The bursts, in order.
    pub steps: Vec<Step>,
    /// The index of the step that follows the last: where the schedule becomes steady.
    /// A cancellation has none, and stops.
    pub loop_start: Option<usize>,
}

/// One burst of a [`Cycle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What is sent.
    pub frame: Frame,
    /// From this burst's start to the next's. Zero if none follows.
    pub interval: Duration,
}

impl Cycle {
    /// Lays out a beacon's schedule.
    pub fn new(beacon: &Beacon, seed: u64) -> Self {
        let mut alerts = Alerts::new(beacon, seed);
        alerts.intervals.is_looped = true;
        let phases = beacon.timing().phases;
        let lead_in: u64 = phases
            .iter()
            .filter_map(|phase| phase.count)
            .map(u64::from)
            .sum();
        // The loop must hold whole blocks of intervals, and whole rounds of messages.
        let round = if beacon.sends_operator() {
            EXTRA_BURST_PERIOD
        } else {
            4
        };
        let block = phases.last().map_or(1, |phase| phase.block_length() as u64);
        let loop_length = (1..round)
            .map(|blocks| blocks * block)
            .find(|length| length.is_multiple_of(round));
        let end = lead_in + loop_length.unwrap_or(round * block);

        let mut cycle = Self {
            first_burst: Duration::ZERO,
            steps: Vec::new(),
            loop_start: None,
        };
        let mut previous = Duration::ZERO;
        while let Some((start, turn)) = alerts.next() {
            let gap = cycle
                .steps
                .last_mut()
                .map_or(&mut cycle.first_burst, |step| &mut step.interval);
            (*gap, previous) = (start - previous, start);
            if alerts.sent > end {
                return cycle;
            }
            if alerts.sent > lead_in {
                cycle.loop_start.get_or_insert(cycle.steps.len());
            }
            cycle.steps.push(Step {
                frame: beacon.frame_for(turn),
                interval: Duration::ZERO,
            });
        }
        Self {
            loop_start: None,
            ..cycle
        }
    }
}

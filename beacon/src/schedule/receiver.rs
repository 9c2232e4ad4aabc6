//! When a beacon's own GNSS receiver is on, and which fix it holds: T.018 4.5.5 and T.001 4.5.5.
//!
//! The standards give only limits. The times chosen within them for SGB are those of T.018
//! appendix G: an attempt every quarter of an hour, for three minutes, and a long one after three
//! have failed, in which a receiver can read a whole almanac.

use core::ops::Range;
use core::time::Duration;

use crate::beacon::HeldFix;
use crate::fix::Fix;
use crate::frame::Generation;

/// For so long after activation an SGB beacon takes every fix, as any ELT(DT) does after a crash.
const CONTINUOUS: Duration = Duration::from_mins(30);

const SGB_PERIOD: Duration = Duration::from_mins(15);
const SGB_ATTEMPT: Duration = Duration::from_mins(3);
const FAILURES_BEFORE_LONG_ATTEMPT: u32 = 3;
/// Time to finish reporting the fix.
const SGB_AFTER_FIX: Duration = Duration::from_secs(1);

const FGB_FIRST_ATTEMPT: Duration = Duration::from_mins(10);
const FGB_ATTEMPT: Duration = Duration::from_secs(90);
/// T.001 4.5.5.4 allows from 265 s to 15 minutes.
const FGB_REST: Duration = Duration::from_mins(5);
/// The beacon then takes the best fix of this time.
const FGB_AFTER_FIX: Duration = Duration::from_secs(10);

const NEVER: Range<Duration> = Duration::MAX..Duration::MAX;

#[derive(Clone, Debug)]
pub(super) struct Receiver {
    generation: Generation,
    pub held: Option<HeldFix>,
    /// The attempt under way, or else the next.
    attempt: Range<Duration>,
    /// This attempt goes on to its end, and takes every fix.
    is_continuous: bool,
    /// The best fix of this attempt.
    best: Option<HeldFix>,
    /// Attempts in a row that have had no fix.
    failures: u32,
}

impl Receiver {
    pub fn new(generation: Generation) -> Self {
        Self {
            generation,
            held: None,
            attempt: NEVER,
            is_continuous: false,
            best: None,
            failures: 0,
        }
    }

    /// Runs with no rest, as in an armed ELT(DT), or outside the beacon.
    pub fn run(&mut self) {
        self.begin(Duration::ZERO, Duration::MAX, true);
    }

    /// Begins the cycle of an ordinary beacon.
    pub fn activate(&mut self, now: Duration) {
        match self.generation {
            Generation::Sgb => self.run_for_half_an_hour(now),
            Generation::Fgb => self.begin(now, FGB_FIRST_ATTEMPT, false),
        }
    }

    /// The cycle of an ordinary beacon follows.
    pub fn run_for_half_an_hour(&mut self, now: Duration) {
        self.failures = 0;
        self.begin(now, CONTINUOUS, true);
    }

    pub fn stop(&mut self) {
        self.begin(NEVER.start, Duration::ZERO, false);
    }

    fn begin(&mut self, start: Duration, length: Duration, is_continuous: bool) {
        self.attempt = start..start.saturating_add(length);
        (self.is_continuous, self.best) = (is_continuous, None);
    }

    pub fn is_on(&self, now: Duration) -> bool {
        self.attempt.contains(&now)
    }

    pub fn never_rests(&self) -> bool {
        self.is_continuous && self.attempt.end == Duration::MAX
    }

    pub fn edges(&self) -> [Duration; 2] {
        [self.attempt.start, self.attempt.end]
    }

    /// Takes a fix if it is on. Listening to the return link keeps it on too, but an FGB beacon
    /// must leave its position alone between attempts.
    pub fn offer(&mut self, now: Duration, fix: Fix, is_listening: bool) {
        let new = HeldFix {
            fix,
            taken: now,
            is_lost: false,
        };
        let is_sgb = self.generation == Generation::Sgb;
        if self.is_on(now) {
            if !self.is_continuous && self.best.is_none() {
                self.attempt.end =
                    now.saturating_add(if is_sgb { SGB_AFTER_FIX } else { FGB_AFTER_FIX });
            }
            let hdop = |held: &HeldFix| held.fix.hdop.unwrap_or(f64::INFINITY);
            self.best = self
                .best
                .filter(|best| hdop(best) < hdop(&new))
                .or(Some(new));
        }
        if (self.is_on(now) && (is_sgb || self.is_continuous)) || (is_listening && is_sgb) {
            self.held = Some(new);
        }
    }

    pub fn lose_fix(&mut self) {
        if let Some(held) = &mut self.held {
            held.is_lost = true;
        }
    }

    /// Ends the attempt if its time has come, and plans the next.
    pub fn advance(&mut self, now: Duration) {
        let Range { start, end } = self.attempt;
        if now < end {
            return;
        }
        if self.best.is_none() && !self.is_continuous {
            self.lose_fix();
            self.failures = (self.failures + 1) % (FAILURES_BEFORE_LONG_ATTEMPT + 1);
        } else {
            self.failures = 0;
        }
        if self.generation == Generation::Fgb {
            self.held = self.best.filter(|_| !self.is_continuous).or(self.held);
            return self.begin(end.saturating_add(FGB_REST), FGB_ATTEMPT, false);
        }
        let from = if end - start >= SGB_PERIOD {
            end
        } else {
            start
        };
        let is_long = self.failures == FAILURES_BEFORE_LONG_ATTEMPT;
        let length = if is_long { SGB_PERIOD } else { SGB_ATTEMPT };
        self.begin(from.saturating_add(SGB_PERIOD), length, false);
    }
}

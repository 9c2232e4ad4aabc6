//! How far a log has run, and which of its sentences are out of place.

use core::time::Duration;

use super::sentence::{Kind, Place};
use crate::fix::{DAY, time_between};

const SECOND: Duration = Duration::from_secs(1);

/// Sentences further behind than this, if they go on from there, are a second log after the first.
const LONGEST_DELAY: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Default)]
pub(super) struct Clock {
    /// From the first sentence to the latest.
    pub elapsed: Duration,
    /// The time in the latest sentence.
    time: Option<Duration>,
    /// The kind of the first sentence, which comes round once an instant.
    first_kind: Option<Kind>,
    /// The receiver has shown that it does not know the time yet.
    is_unset: bool,
    /// Its first fix with a time has come, so its clock is right from here on.
    has_fixed: bool,
    latest_fix: Option<Duration>,
    /// The time of the sentence before, if that was far behind.
    straggler: Option<Duration>,
}

impl Clock {
    /// Whether a sentence is older than a fix that has come already.
    pub fn is_late(&mut self, place: &Place) -> bool {
        let Some((time, latest)) = place.time.zip(self.latest_fix) else {
            return false;
        };
        let straggler = self.straggler.take();
        match time_between(time, latest) {
            Duration::ZERO => false,
            behind if behind <= LONGEST_DELAY => true,
            behind if time < latest && behind <= DAY / 2 => {
                self.straggler = Some(time);
                straggler.is_none_or(|before| before >= time)
            }
            _ => false,
        }
    }

    /// Moves on to a sentence, and says whether it has the log's first fix with a time.
    pub fn advance(&mut self, place: &Place) -> bool {
        let comes_round = self.first_kind == Some(place.kind);
        self.first_kind.get_or_insert(place.kind);
        let step = (self.time.zip(place.time)).map(|(before, now)| time_between(before, now));
        // A receiver that is starting up gives no time, or one that jumps when it hears the true
        // one. Its reports are then taken to be a second apart, as they nearly always are.
        self.elapsed += match step {
            Some(step) if step <= LONGEST_DELAY => step,
            Some(step) if step < DAY / 2 && (self.has_fixed || !self.is_unset) => step,
            _ if self.has_fixed => step.filter(|_| place.fix.is_some()).unwrap_or_default(),
            None if !comes_round => Duration::ZERO,
            _ => SECOND,
        };
        if place.kind == Kind::Rmc {
            self.is_unset = place.is_unset;
        }
        let is_fix = place.fix.and(place.time).is_some();
        if !self.has_fixed || step.is_some_and(|step| step < DAY / 2) || is_fix {
            self.time = place.time;
        }
        if is_fix {
            self.latest_fix = place.time;
        }
        is_fix && !core::mem::replace(&mut self.has_fixed, true)
    }

    /// How long after the first sentence a return link message came. It may be a little in the
    /// past, or be that first sentence.
    pub fn place_message(&mut self, time: Option<Duration>) -> Duration {
        if self.first_kind.is_none() {
            self.time = self.time.or(time);
        }
        match self
            .time
            .zip(time)
            .map(|(now, then)| time_between(now, then))
        {
            Some(ahead) if ahead < DAY / 2 => self.elapsed + ahead,
            Some(ahead) => self.elapsed.saturating_sub(DAY.saturating_sub(ahead)),
            None => self.elapsed,
        }
    }
}

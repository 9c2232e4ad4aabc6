//! One beacon's bursts, as its schedule is judged from them.

use sar406_beacon::Message;

use crate::burst::Burst;
use crate::hearing::Hearing;
use crate::options::Options;

/// A silence this long would have held a burst of a first stage or of a cancellation.
const SILENCE_S: f64 = 12.0;

/// A burst that is not a self-test, and what the recording can vouch for around it.
#[derive(Clone, Copy)]
pub struct Heard<'a> {
    /// By a true clock.
    pub start_s: f64,
    pub message: &'a Message,
    /// How far the time since the burst before may be off.
    pub error_s: f64,
    /// Whether the beacon surely sent nothing between that burst and this one.
    pub is_next: bool,
    /// Whether it surely sent nothing for a while before this one, or since it was activated.
    pub follows_silence: bool,
    pub precedes_silence: bool,
}

impl<'a> Heard<'a> {
    /// A burst in a recording that vouches for nothing.
    pub fn at(start_s: f64, message: &'a Message) -> Self {
        Self {
            start_s,
            message,
            error_s: 0.0,
            is_next: false,
            follows_silence: false,
            precedes_silence: false,
        }
    }

    pub fn list(bursts: &[&'a Burst], hearing: &Hearing, options: &Options) -> Vec<Self> {
        let heard = |(index, &burst): (usize, &&'a Burst)| {
            let mut heard = Self::at(burst.start_s / options.clock_scale(), burst.message()?);
            if let Some(before) = index.checked_sub(1).map(|index| bursts[index]) {
                heard.error_s = hearing.time_error_s(before.start_s, burst.start_s);
                heard.is_next = [before, burst]
                    .iter()
                    .all(|like| hearing.would_hear(like, before.end_s..burst.start_s));
            }
            // The beacon's own bursts break a silence, as anything does that is as strong.
            let activated_s = options
                .activated_at_s
                .filter(|&time_s| time_s <= burst.start_s);
            let from_s = (burst.start_s - SILENCE_S).max(activated_s.unwrap_or(f64::MIN));
            heard.follows_silence = hearing.would_hear(burst, from_s..burst.start_s);
            heard.precedes_silence =
                hearing.would_hear(burst, burst.end_s..burst.end_s + SILENCE_S);
            Some(heard)
        };
        bursts.iter().enumerate().filter_map(heard).collect()
    }
}

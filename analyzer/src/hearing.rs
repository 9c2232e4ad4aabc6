//! What a recording can vouch for: when it was listening, and whether it would have heard a burst.

use crate::burst::Burst;
use crate::dsp::Span;
use crate::overview::Overview;

/// A burst this strong is never missed: that is 12 dB over the level at which all are decoded.
const STRONG_DBHZ: f64 = 45.0;
/// Anything that comes within this of a burst's level, near its frequency, might have hidden it.
const MASKING_DB: f64 = 12.0;
/// How near in frequency another burst must be for that: the width of an SGB burst.
const MASKING_HZ: f64 = 80e3;
/// A burst shows in the overview for up to this long on either side of itself.
const SMEAR_S: f64 = 0.05;
/// No burst lasts longer than this.
const LONGEST_BURST_S: f64 = 1.01;

/// One capture, on the recording's axis of time.
pub struct Listened {
    pub span: Span,
    /// How far its start may be off. Infinite after a break of unknown length.
    pub time_error_s: f64,
}

pub struct Hearing<'a> {
    /// In order of time, and complete from `complete_from_s` on.
    pub bursts: &'a [Burst],
    pub complete_from_s: f64,
    pub listened: &'a [Listened],
    /// Where something was found that is not among the bursts.
    pub unread: &'a [Span],
    pub overview: &'a Overview,
}

impl Hearing<'_> {
    /// Whether a burst like this one would surely have been decoded, had it come within a span.
    pub fn would_hear(&self, like: &Burst, span: Span) -> bool {
        let is_recorded = |capture: &Listened| {
            capture.span.start.max(self.complete_from_s) <= span.start
                && span.end <= capture.span.end
        };
        let overlaps = |other: &Span| other.start < span.end && span.start < other.end;
        let masking_dbfs = like.level_dbfs - MASKING_DB;
        let may_hide = |other: &Burst| {
            let is_near = (other.offset_hz - like.offset_hz).abs() < MASKING_HZ;
            overlaps(&(other.start_s..other.end_s))
                && (other.hex_id.is_none() || (is_near && other.level_dbfs > masking_dbfs))
        };
        let [first, end] = [span.start - LONGEST_BURST_S, span.end]
            .map(|time_s| self.bursts.partition_point(|burst| burst.start_s < time_s));
        let inside = span.start + SMEAR_S..span.end - SMEAR_S;
        like.cn0_dbhz >= STRONG_DBHZ
            && self.listened.iter().any(is_recorded)
            && !self.unread.iter().any(overlaps)
            && !self.bursts[first..end.max(first)].iter().any(may_hide)
            && 10.0 * f64::from(self.overview.loudest(inside, like.offset_hz)).log10()
                < masking_dbfs
    }

    /// How far the time between two instants may be off, for the breaks between them.
    pub fn time_error_s(&self, from_s: f64, to_s: f64) -> f64 {
        let [first, last] = [from_s, to_s].map(|time_s| {
            let begun = self
                .listened
                .partition_point(|capture| capture.span.start <= time_s);
            begun.saturating_sub(1)
        });
        if first >= last {
            return 0.0;
        }
        let later = self.listened[first + 1..=last].iter();
        let worst_s = later
            .map(|capture| capture.time_error_s)
            .fold(0.0, f64::max);
        // A break of unknown length before the first instant moves both alike.
        let own_s = Some(self.listened[first].time_error_s).filter(|error_s| error_s.is_finite());
        worst_s + own_s.unwrap_or(0.0)
    }
}

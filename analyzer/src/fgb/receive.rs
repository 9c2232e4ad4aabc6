//! From a candidate to a burst, or to a word about what is wrong with it.

use std::ops::Range;

use sar406_beacon::Generation;

use super::demodulate::{LONGEST_S, READABLE, demodulate};
use super::measure::measure;
use super::search::{Beginning, Candidate, ONSET_ERROR_S};
use super::standard::{BIT_S, CARRIER_S, SYNC_BITS};
use crate::dsp::{Span, Spectrogram};
use crate::found::{Flaw, Found, Unread};
use crate::options::Options;

/// A burst whose bits lack more than this at either end is called cut.
const CUT_S: f64 = 0.25 * BIT_S;
/// A carrier this many times the noise is worth a word even if its message is cut off.
const CERTAIN: f32 = 10.0;
/// A DC blocker can take away a carrier that is this near the centre.
const BLOCKED_HZ: f64 = 200.0;
/// A carrier that lasts about this long was meant for a burst.
const BURST_LENGTHS_S: Range<f64> = 0.3..1.1;

/// Decodes and measures what the search found.
pub fn receive(
    spectrogram: &Spectrogram,
    candidate: &Candidate,
    options: &Options,
) -> Option<Found> {
    let demodulated = match demodulate(spectrogram, candidate) {
        Ok(demodulated) => demodulated,
        Err(Beginning::Carrier) => return bare_carrier(spectrogram, candidate),
        Err(_) => return None,
    };
    let clock = demodulated.clock;
    let bits = clock.first_s..clock.time_s(2.0 * demodulated.bits.len() as f64);
    if bits.start < -CUT_S || bits.end > spectrogram.duration_s() + CUT_S {
        return Some(cut_burst(bits, candidate.power.into()));
    }
    Found::measured(measure(spectrogram, demodulated, options))
}

/// A burst whose bits reach out of the recording.
pub fn cut_burst(bits: Span, power: f64) -> Found {
    let start_s = match bits.start - CARRIER_S {
        start_s if bits.start < -CUT_S => start_s,
        start_s => start_s.max(0.0),
    };
    let span = start_s..bits.end;
    unread("an FGB burst", Flaw::cut(&span), span, power)
}

/// Says why no message follows a carrier, if it looks like that of a burst.
fn bare_carrier(spectrogram: &Spectrogram, candidate: &Candidate) -> Option<Found> {
    if candidate.snr < CERTAIN || candidate.is_under_dc || !candidate.is_new(spectrogram) {
        return None;
    }
    let span = candidate.onset_s.max(0.0)..candidate.end_s(spectrogram);
    let duration_s = spectrogram.duration_s();
    let is_on_at_the_end = span.end > duration_s - ONSET_ERROR_S;
    let sync_end_s = candidate.onset_s + CARRIER_S + SYNC_BITS as f64 * BIT_S + ONSET_ERROR_S;
    let power = candidate.power.into();
    if is_on_at_the_end && sync_end_s > duration_s {
        let what = "a carrier, perhaps of an FGB burst,";
        return Some(unread(what, Flaw::CutAtEnd, span.start..duration_s, power));
    }
    // What is on from the first sample, for longer than a burst, is likelier a DC offset.
    let is_like_a_burst = BURST_LENGTHS_S.contains(&(span.end - span.start))
        && (span.end - span.start < LONGEST_S + 3.0 * ONSET_ERROR_S || span.start > ONSET_ERROR_S);
    let flaw = Flaw::NoSync {
        is_on_centre: candidate.offset_hz.abs() < BLOCKED_HZ,
    };
    (is_like_a_burst && candidate.snr > READABLE && !(is_on_at_the_end && span.start == 0.0))
        .then(|| unread("a carrier", flaw, span, power))
}

fn unread(what: &'static str, flaw: Flaw, span: Span, power: f64) -> Found {
    Found::Unread(Unread {
        generation: Generation::Fgb,
        what,
        span,
        power,
        flaw,
    })
}

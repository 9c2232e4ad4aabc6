//! From a candidate to a burst, or to a word about what is wrong with it.

use sar406_beacon::Generation;

use super::demodulate::{self, MIN_CARRIER_S};
use super::measure;
use super::search::{self, Candidate};
use super::standard::{BIT_S, CARRIER_S, SYNC_BITS};
use crate::dsp::{Spectrogram, ZERO};
use crate::found::{Flaw, Found, Unread};
use crate::options::Options;

/// A burst that lacks more than this at its end is called cut.
const CUT_S: f64 = 0.25 * BIT_S;
/// A carrier this many times the noise is worth a word even if its message is cut off.
const CERTAIN: f32 = 10.0;

/// Decodes and measures what the search found.
pub fn receive(
    spectrogram: &Spectrogram,
    candidate: &Candidate,
    options: &Options,
) -> Option<Found> {
    let cut = |what, span| {
        Found::Unread(Unread {
            generation: Generation::Fgb,
            what,
            flaw: Flaw::cut(&span),
            span,
            power: candidate.power.into(),
        })
    };
    let duration_s = spectrogram.duration_s();
    let Some(demodulated) = demodulate::demodulate(spectrogram, candidate) else {
        let sync_end_s =
            candidate.onset_s + CARRIER_S + SYNC_BITS as f64 * BIT_S + search::ONSET_ERROR_S;
        let is_cut = sync_end_s > duration_s
            && candidate.snr > CERTAIN
            && !candidate.is_under_dc
            && lasts_to_the_end(spectrogram, candidate);
        let span = candidate.onset_s.max(0.0)..duration_s;
        return is_cut.then(|| cut("a carrier, perhaps of an FGB burst,", span));
    };
    let start_s = demodulated.clock.first_s - CARRIER_S;
    let end_s = demodulated
        .clock
        .time_s(2.0 * demodulated.bits.len() as f64);
    if end_s > duration_s + CUT_S {
        return Some(cut("an FGB burst", start_s.max(0.0)..end_s));
    }
    if demodulated.clock.first_s < MIN_CARRIER_S {
        return Some(cut("an FGB burst", start_s..end_s));
    }
    Found::measured(measure::measure(spectrogram, demodulated, options))
}

fn lasts_to_the_end(spectrogram: &Spectrogram, candidate: &Candidate) -> bool {
    let end_s = spectrogram.duration_s();
    let last = end_s - 4.0 * spectrogram.hop_s()..end_s;
    let reach_hz = 3.0 * spectrogram.bin_hz();
    let spectrum = spectrogram.spectrum(last, candidate.offset_hz, reach_hz, ZERO);
    // The first bits leave a fifth of the power in the carrier.
    spectrum.is_some_and(|spectrum| spectrum.power(reach_hz) > 0.1 * f64::from(candidate.power))
}

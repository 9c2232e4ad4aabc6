//! From a block of the recording to the bursts that start in it.

use sar406_beacon::Generation;

use super::standard::BURST_S;
use super::{demodulate, measure, search};
use crate::dsp::Spectrogram;
use crate::found::{Flaw, Found, Unread};
use crate::options::Options;

/// A burst that lacks more than this at either end is called cut.
const CUT_S: f64 = 1e-3;

/// Finds, decodes and measures the bursts that start in one block, near one frequency.
pub fn receive_block(
    spectrogram: &Spectrogram,
    from_s: f64,
    centre_hz: f64,
    options: &Options,
) -> Vec<Found> {
    let candidates = search::search(spectrogram, from_s, centre_hz);
    candidates
        .iter()
        .filter_map(|candidate| receive(spectrogram, candidate, options))
        .collect()
}

/// Demodulates again a burst that has been found.
pub fn demodulate_at(
    spectrogram: &Spectrogram,
    start_s: f64,
    offset_hz: f64,
    self_test: bool,
) -> Option<demodulate::Demodulated> {
    let candidate = search::Candidate {
        start_s,
        offset_hz,
        self_test,
        score: 0.0,
    };
    demodulate::demodulate(spectrogram, demodulate::confirm(spectrogram, &candidate)?)
}

fn receive(
    spectrogram: &Spectrogram,
    candidate: &search::Candidate,
    options: &Options,
) -> Option<Found> {
    let preamble = demodulate::confirm(spectrogram, candidate)?;
    let span = preamble.clock.start_s..preamble.clock.start_s + BURST_S;
    if span.start < -CUT_S || span.end > spectrogram.duration_s() + CUT_S {
        return preamble.is_certain().then_some(Found::Unread(Unread {
            generation: Generation::Sgb,
            what: "an SGB burst",
            flaw: Flaw::cut(&span),
            span,
            power: preamble.strength,
        }));
    }
    let demodulated = demodulate::demodulate(spectrogram, preamble)?;
    Found::measured(measure::measure(spectrogram, demodulated, options))
}

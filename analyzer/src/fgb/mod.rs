//! First-generation bursts: C/S T.001 Issue 4 Rev. 12, section 2.

mod demodulate;
mod edges;
mod levels;
mod measure;
mod rows;
mod search;

pub use search::{Candidate, search};

use sar406_beacon::Generation;

use crate::dsp::{Spectrogram, ZERO};
use crate::finds::{Cut, Found};

/// T.001 2.2.4.
const BIT_S: f64 = 1.0 / 400.0;
/// T.001 2.2.3.
const CARRIER_S: f64 = 0.16;
const SYNC_BITS: usize = 24;
pub const SHORT_BITS: usize = 112;
const LONG_BITS: usize = 144;

/// A burst that lacks more than this at its end is called cut.
const CUT_S: f64 = 0.25 * BIT_S;
/// So is one with less of its carrier in the recording than this.
const MIN_CARRIER_S: f64 = 0.13;
/// A carrier this many times the noise is worth a word even if its message is cut off.
const CERTAIN: f32 = 10.0;

/// The clock of the bits. Half bit 0 is the first half of bit 1.
#[derive(Clone, Copy)]
struct Clock {
    first_s: f64,
    bit_s: f64,
}

impl Clock {
    fn time_s(&self, half_bits: f64) -> f64 {
        self.first_s + half_bits * self.bit_s / 2.0
    }
}

/// Decodes and measures what the search found.
pub fn receive(spectrogram: &Spectrogram, candidate: &Candidate) -> Option<Found> {
    let cut = |what, span| {
        Found::Cut(Cut {
            generation: Generation::Fgb,
            what,
            span,
            strength: candidate.power.into(),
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
    let burst = measure::measure(spectrogram, demodulated)?;
    Some(Found::Burst(Box::new(burst)))
}

fn lasts_to_the_end(spectrogram: &Spectrogram, candidate: &Candidate) -> bool {
    let end_s = spectrogram.duration_s();
    let last = end_s - 4.0 * spectrogram.hop_s()..end_s;
    let reach_hz = 3.0 * spectrogram.bin_hz();
    let spectrum = spectrogram.spectrum(last, candidate.offset_hz, reach_hz, ZERO);
    // The first bits leave a fifth of the power in the carrier.
    spectrum.is_some_and(|spectrum| spectrum.power(reach_hz) > 0.1 * f64::from(candidate.power))
}

//! Second-generation bursts: C/S T.018 Issue 1 Rev. 12, section 2.

mod band;
mod charts;
mod code;
mod demodulate;
mod measure;
mod model;
mod modulation;
mod pulse;
mod rows;
mod search;
mod spectrum;
mod tracking;

pub use pulse::Pulse;
pub use search::{BLOCK_S, SEARCH_HZ};

use sar406_beacon::Generation;

use crate::dsp::Spectrogram;
use crate::finds::{Cut, Found};

/// T.018 2.2.3 f.
const CHIP_RATE_HZ: f64 = 38_400.0;
/// On each rail (T.018 2.2.3 e).
const CHIPS: usize = 38_400;
/// T.018 2.2.4.
const PREAMBLE_CHIPS: usize = 6400;
/// T.018 2.2.3 b. A symbol is one bit on each rail.
const SYMBOL_CHIPS: usize = 256;
const SYMBOLS: usize = CHIPS / SYMBOL_CHIPS;
const PREAMBLE_SYMBOLS: usize = PREAMBLE_CHIPS / SYMBOL_CHIPS;
const SYMBOL_S: f64 = SYMBOL_CHIPS as f64 / CHIP_RATE_HZ;
const PREAMBLE_S: f64 = PREAMBLE_CHIPS as f64 / CHIP_RATE_HZ;
const BURST_S: f64 = CHIPS as f64 / CHIP_RATE_HZ;

/// The nominal carrier (T.018 2.3.1.1).
pub const CARRIER_HZ: f64 = 406.05e6;
/// A recording of fewer than two samples a chip is not searched.
pub const MIN_RATE_HZ: f64 = 2.0 * CHIP_RATE_HZ;

/// A burst that lacks more than this at either end is called cut.
const CUT_S: f64 = 1e-3;

/// Finds, decodes and measures the bursts that start in one block, near one frequency.
///
/// `nominal_hz` is where 406.05 MHz is in the recording, if that is known.
pub fn receive_block(
    spectrogram: &Spectrogram,
    from_s: f64,
    centre_hz: f64,
    nominal_hz: Option<f64>,
) -> Vec<Found> {
    let candidates = search::search(spectrogram, from_s, centre_hz);
    candidates
        .iter()
        .filter_map(|candidate| receive(spectrogram, candidate, nominal_hz))
        .collect()
}

fn receive(
    spectrogram: &Spectrogram,
    candidate: &search::Candidate,
    nominal_hz: Option<f64>,
) -> Option<Found> {
    let preamble = demodulate::confirm(spectrogram, candidate)?;
    let span = preamble.clock.start_s..preamble.clock.start_s + BURST_S;
    if span.start < -CUT_S || span.end > spectrogram.duration_s() + CUT_S {
        return preamble.is_certain().then_some(Found::Cut(Cut {
            generation: Generation::Sgb,
            what: "an SGB burst",
            span,
            strength: preamble.strength,
        }));
    }
    let demodulated = demodulate::demodulate(spectrogram, preamble)?;
    let burst = measure::measure(spectrogram, demodulated, nominal_hz)?;
    Some(Found::Burst(Box::new(burst)))
}

//! Watching a whole band for the noise floor to rise, as it does under an SGB burst.
//!
//! A search of 2 MHz would take a hundred times as long as one of 20 kHz. This costs less than one,
//! and tells where a search is worth making.

use super::standard::BURST_S;
use crate::dsp::{Span, Spectrogram, ZERO, median};

/// Nearly every burst this strong is noticed.
pub const SCOUTED_DBHZ: f64 = 39.0;

/// The floor is the median of this many bins, about 4 kHz, which leaves out narrow signals.
const CELL_BINS: usize = 64;
/// A rise is the median of the cells this near, where a burst is within 2 dB of its peak...
const NEAR_CELLS: i64 = 4;
/// ...and its middle is the centroid of those this near.
const LOBE_CELLS: i64 = 9;
/// The floor before a burst is taken over this long.
const BEFORE_S: f64 = 0.2;
/// The least rise, as a share of the floor. It is 3.5 standard deviations of what noise gives.
const MIN_RISE: f32 = 0.07;
/// A rise this many times under the greatest may be its sidelobe, which is 23 dB down.
const SIDELOBE_RATIO: f32 = 100.0;
const MAX_PLACES: usize = 3;

/// The offsets at which a burst may start within a span, which must be well under its length.
pub fn scout(spectrogram: &Spectrogram, starts: &Span) -> Vec<f64> {
    let floors = |span: Span| {
        let spectrum = spectrogram.spectrum(span, 0.0, spectrogram.whole_rate_hz() / 2.0, ZERO)?;
        let cells = spectrum.density.chunks_exact(CELL_BINS);
        Some((cells.map(median).collect::<Vec<_>>(), spectrum.first_hz))
    };
    // Wherever in the span a burst starts, it is on throughout this.
    let Some((during, first_hz)) = floors(starts.end..starts.start + BURST_S) else {
        return Vec::new();
    };
    // At the start of a recording the rest of the band has to stand for what was there before.
    let before = floors(starts.start - BEFORE_S..starts.start)
        .map_or_else(|| vec![median(&during); during.len()], |floors| floors.0);
    let mut rises: Vec<_> = during.iter().zip(&before).map(|(a, b)| a - b).collect();

    let count = rises.len() as i64;
    let around = |cell: i64, reach: i64| {
        (cell - reach..=cell + reach).map(move |n| (n, n.rem_euclid(count) as usize))
    };
    let near = |values: &[f32], cell: i64| {
        median(
            &around(cell, NEAR_CELLS)
                .map(|(_, n)| values[n])
                .collect::<Vec<_>>(),
        )
    };
    let mut offsets_hz = Vec::new();
    let mut least = 0.0;
    while offsets_hz.len() < MAX_PLACES {
        let peak = (0..count)
            .map(|cell| (near(&rises, cell), cell))
            .filter(|&(rise, cell)| rise > (MIN_RISE * near(&before, cell)).max(least))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((rise, cell)) = peak else { break };
        least = least.max(rise / SIDELOBE_RATIO);
        let centroid = |middle: f64| {
            // A cell that an FGB burst fills must not pull it.
            let weight = |n: usize| f64::from(rises[n].clamp(0.0, 2.0 * rise));
            let lobe = || around(middle.round() as i64, LOBE_CELLS);
            lobe().map(|(cell, n)| cell as f64 * weight(n)).sum::<f64>()
                / lobe().map(|(_, n)| weight(n)).sum::<f64>()
        };
        let middle = centroid(centroid(cell as f64));
        let bins = (middle.rem_euclid(count as f64) + 0.5) * CELL_BINS as f64;
        offsets_hz.push(first_hz + bins * spectrogram.bin_hz());
        around(middle.round() as i64, LOBE_CELLS).for_each(|(_, n)| rises[n] = 0.0);
    }
    offsets_hz
}

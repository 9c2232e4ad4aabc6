//! Finding carriers that come on and stay on, anywhere in the recording's band.

use std::ops::Range;

use num_complex::Complex32;
use rayon::prelude::*;

use crate::dsp::{Span, Spectrogram, ZERO, add_powers, median};

/// How far a candidate's onset may be from the true one.
pub const ONSET_ERROR_S: f64 = 0.05;

/// Power is averaged in slots of this many frames, about 27 ms.
const SLOT_FRAMES: i64 = 3;
/// A carrier shows in this many slots running, which fit in 160 ms however they fall.
const CARRIER_SLOTS: usize = 4;
/// It is absent this many slots earlier.
const EARLIER_SLOTS: usize = 2;
/// In every slot it is this many times the noise. Noise passes once in four million tries.
const THRESHOLD: f32 = 2.5;
/// It is this many times what was there before.
const ONSET_RATIO: f32 = 4.0;
/// The noise is the median of this many neighbouring bins.
const NEIGHBOURS: usize = 64;
/// The band is searched in pieces of this many bins.
const PIECE_BINS: usize = 16 * NEIGHBOURS;
const MAX_CANDIDATES: usize = 64;
/// A carrier that comes on with one this many times stronger is taken for its spur.
const SPUR_RATIO: f32 = 1e4;

/// A carrier this many times weaker than the whole band is not sought.
const DYNAMIC_RANGE: f32 = 1e7;
/// The lines of biphase-L are at most 800 Hz apart, so this takes in a sideband's neighbours.
const ALONE_HZ: f64 = 1300.0;
/// A span this long holds a few frames.
const GLANCE_S: f64 = 0.04;
/// The main lobe of biphase-L ends at 800 Hz, and holds eight times the power of the next.
const LOBE_HZ: f64 = 850.0;

/// Where a burst may be.
pub struct Candidate {
    pub onset_s: f64,
    pub offset_hz: f64,
    /// In one bin.
    pub snr: f32,
    pub power: f32,
    /// Whether it shows only against an earlier mean, as the end of a carrier at 0 Hz does too.
    pub is_under_dc: bool,
}

/// What the spectrum around a candidate looks like, just after its onset.
#[derive(Clone, Copy, PartialEq)]
pub enum Beginning {
    /// A line that outweighs all that is around it.
    Carrier,
    /// The line that biphase-L leaves between its two sidebands.
    Bits,
    /// Such as a sideband of a burst.
    Other,
}

impl Candidate {
    pub fn beginning(&self, spectrogram: &Spectrogram, dc: Complex32) -> Beginning {
        let line_hz = 2.5 * spectrogram.bin_hz();
        // The power above the noise between two offsets, from 25 ms after the onset.
        let powers_until = |end_s: f64| {
            let span = self.onset_s + 0.025..self.onset_s + end_s;
            let spectrum = spectrogram.spectrum(span, self.offset_hz, 4.0 * ALONE_HZ, dc)?;
            let noise = spectrum.floor(4.0 * ALONE_HZ);
            Some(move |from_hz: f64, to_hz: f64| {
                let bins = spectrum.density.iter().enumerate();
                let within =
                    bins.filter(|bin| (from_hz..to_hz).contains(&spectrum.offset_hz(bin.0)));
                within.map(|bin| f64::from(*bin.1) - noise).sum::<f64>()
            })
        };
        let stands_alone = powers_until(0.12).is_some_and(|power| {
            2.0 * power(-line_hz, line_hz) > power(-ALONE_HZ, ALONE_HZ).max(0.0)
        });
        let has_sidebands = || {
            powers_until(0.25).is_some_and(|power| {
                let (lower, upper) = (power(-LOBE_HZ, -line_hz), power(line_hz, LOBE_HZ));
                let beyond = power(-2.0 * LOBE_HZ, -LOBE_HZ) + power(LOBE_HZ, 2.0 * LOBE_HZ);
                lower.max(upper) < 2.0 * lower.min(upper)
                    && lower + upper > 2.5 * beyond
                    && lower + upper > 0.5 * power(-line_hz, line_hz)
            })
        };
        if stands_alone {
            Beginning::Carrier
        } else if has_sidebands() && self.is_new(spectrogram) {
            Beginning::Bits
        } else {
            Beginning::Other
        }
    }

    /// Whether the power around it rose, as it does not when a signal only changes its lines.
    pub fn is_new(&self, spectrogram: &Spectrogram) -> bool {
        let before = self.power_around(spectrogram, -2.0 * ONSET_ERROR_S);
        let during = self.power_around(spectrogram, ONSET_ERROR_S / 2.0);
        during.unwrap_or(0.0) - before.unwrap_or(0.0) > 0.5 * f64::from(self.power)
    }

    /// When the power around it falls again, or the recording ends.
    pub fn end_s(&self, spectrogram: &Spectrogram) -> f64 {
        let during = self.power_around(spectrogram, ONSET_ERROR_S / 2.0);
        let least = during.unwrap_or(0.0) - 0.7 * f64::from(self.power);
        let mut after_s = ONSET_ERROR_S;
        while (self.power_around(spectrogram, after_s)).is_some_and(|power| power > least) {
            after_s += spectrogram.hop_s();
        }
        self.onset_s + after_s + GLANCE_S / 2.0
    }

    fn power_around(&self, spectrogram: &Spectrogram, after_s: f64) -> Option<f64> {
        let span = self.onset_s + after_s..self.onset_s + after_s + GLANCE_S;
        let spectrum = spectrogram.spectrum(span, self.offset_hz, ALONE_HZ, ZERO)?;
        Some(spectrum.power(ALONE_HZ))
    }
}

/// The carriers that come on within a span.
pub fn search(spectrogram: &Spectrogram, span: Span) -> Vec<Candidate> {
    let slot_s = SLOT_FRAMES as f64 * spectrogram.hop_s();
    let slots = (span.start / slot_s).ceil() as i64..(span.end / slot_s).ceil() as i64;
    let half = spectrogram.size() as i64 / 2;
    let firsts: Vec<_> = (-half..half).step_by(PIECE_BINS).collect();
    let search_piece = |&first: &i64| {
        onsets(
            spectrogram,
            &slots,
            first..(first + PIECE_BINS as i64).min(half),
            ZERO,
        )
    };
    let mut candidates: Vec<_> = firsts.par_iter().flat_map_iter(search_piece).collect();

    // A DC offset would hide a weak carrier at 0 Hz, so look there again without it.
    let earlier_s = (span.start - 2.0 * ONSET_ERROR_S).max(0.0);
    if let Some(dc) = spectrogram.mean(earlier_s..earlier_s + 0.8 * ONSET_ERROR_S) {
        let near = NEIGHBOURS as i64 / 2;
        candidates.extend(onsets(spectrogram, &slots, -near..near, dc));
    }

    candidates.sort_by(|a, b| {
        a.is_under_dc
            .cmp(&b.is_under_dc)
            .then(b.power.total_cmp(&a.power))
    });
    let mut best: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let comes_from = |other: &Candidate| {
            let is_beside =
                (other.offset_hz - candidate.offset_hz).abs() < 2.5 * spectrogram.bin_hz();
            (other.onset_s - candidate.onset_s).abs() < 2.5 * slot_s
                && (is_beside || other.power > SPUR_RATIO * candidate.power)
        };
        if (best.len() < MAX_CANDIDATES || candidate.is_under_dc) && !best.iter().any(comes_from) {
            best.push(candidate);
        }
    }
    best
}

/// The power in each bin during one slot, with one more bin at either end.
struct Slot(Vec<f32>);

impl Slot {
    /// The median of a mean of three frames is this share of their power.
    const MEDIAN_SHARE: f32 = 0.9;

    fn new(spectrogram: &Spectrogram, slot: i64, bins: &Range<i64>, dc: Complex32) -> Self {
        let mut values = vec![ZERO; bins.clone().count() + 2];
        let mut powers = vec![0.0; values.len()];
        // Before the recording there is no DC offset to take off.
        for frame in (slot * SLOT_FRAMES..(slot + 1) * SLOT_FRAMES).filter(|&frame| frame >= 0) {
            spectrogram.copy_bins_less(dc, frame, bins.start - 1, &mut values);
            add_powers(&mut powers, &values, 1.0 / SLOT_FRAMES as f32);
        }
        Self(powers)
    }

    fn neighbours(&self, index: usize) -> &[f32] {
        let first = 1 + (index - 1) / NEIGHBOURS * NEIGHBOURS;
        &self.0[first..(first + NEIGHBOURS).min(self.0.len() - 1)]
    }

    /// The noise around a bin.
    fn floor(&self, index: usize) -> f32 {
        median(self.neighbours(index)) / Self::MEDIAN_SHARE
    }

    /// Whether a bin is [`THRESHOLD`] times its floor. Counting tells that far sooner than sorting.
    fn stands_out(&self, index: usize) -> bool {
        let (neighbours, ceiling) = (
            self.neighbours(index),
            self.0[index] * Self::MEDIAN_SHARE / THRESHOLD,
        );
        let below: u32 = neighbours
            .iter()
            .map(|&power| u32::from(power < ceiling))
            .sum();
        below as usize > neighbours.len() / 2
    }
}

fn onsets(
    spectrogram: &Spectrogram,
    slots: &Range<i64>,
    bins: Range<i64>,
    dc: Complex32,
) -> Vec<Candidate> {
    let is_held = |slot: i64| spectrogram.holds((slot + 1) * SLOT_FRAMES - 1, bins.start);
    if !slots.clone().any(is_held) {
        return Vec::new();
    }
    let slot_s = SLOT_FRAMES as f64 * spectrogram.hop_s();
    let needed = slots.start - EARLIER_SLOTS as i64..slots.end + CARRIER_SLOTS as i64 - 1;
    let all: Vec<_> = needed
        .map(|slot| Slot::new(spectrogram, slot, &bins, dc))
        .collect();
    let mut found = Vec::new();
    for (slot, window) in slots
        .clone()
        .zip(all.windows(EARLIER_SLOTS + CARRIER_SLOTS))
    {
        // A carrier that the end of the recording cuts short is still found, so as to be named.
        let left = (spectrogram.duration_s() / slot_s - slot as f64) as usize;
        let (earlier, during) = (
            &window[0],
            &window[EARLIER_SLOTS..][..left.min(CARRIER_SLOTS)],
        );
        if during.is_empty() {
            break;
        }
        let faintest = spectrogram.power((slot + 1) * SLOT_FRAMES) / DYNAMIC_RANGE;
        let mut means = vec![0.0; earlier.0.len()];
        for slot in during {
            let powers = means.iter_mut().zip(&slot.0);
            powers.for_each(|(mean, power)| *mean += power / during.len() as f32);
        }
        let rising = (means
            .iter()
            .zip(&earlier.0)
            .enumerate()
            .take(means.len() - 1)
            .skip(1))
        .filter(|(_, (power, earlier))| ONSET_RATIO * **earlier < **power);
        for (index, (&power, _)) in rising {
            let is_peak = power >= means[index - 1] && power > means[index + 1];
            if is_peak
                && power > faintest
                && ONSET_RATIO * during[0].0[index] > power
                && during.iter().all(|slot| slot.stands_out(index))
            {
                let floors = during.iter().map(|slot| slot.floor(index));
                found.push(Candidate {
                    onset_s: (slot as f64 - 0.5) * slot_s,
                    offset_hz: (bins.start + index as i64 - 1) as f64 * spectrogram.bin_hz(),
                    snr: power / floors.fold(f32::MIN_POSITIVE, f32::max),
                    power,
                    is_under_dc: dc != ZERO,
                });
            }
        }
    }
    found
}

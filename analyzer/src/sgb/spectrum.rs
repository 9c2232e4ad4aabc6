//! The mask and the out-of-band power (T.018 2.3.2).

use super::model::Model;
use super::pulse::Pulse;
use super::standard::{BURST_S, CHIP_RATE_HZ};
use crate::dsp::{Span, Spectrogram, Spectrum, Tuning, mean, median};
use crate::emissions::{IMAGE_ALLOWANCE, Mask, silences};
use crate::estimate::{COVERAGE, Estimate, RATE_TOO_LOW, Reading, TOO_NOISY};
use crate::fault::Fault;
use crate::image::Image;

/// T.018 Figure 2-5. A recording must take in the first sidelobes of a half-sine to be judged.
pub const MASK: Mask = Mask {
    corners: &[
        (0.0, -20.0),
        (40e3, -20.0),
        (40e3, -35.0),
        (50e3, -40.0),
        (150e3, -40.0),
    ],
    needed_hz: 95e3,
};
/// Half the width of the band, 406.0 to 406.1 MHz.
pub const BAND_HZ: f64 = 50e3;
/// Out-of-band power is counted this far from the carrier.
const OUT_OF_BAND_HZ: f64 = 1e6;
/// T.018 2.3.2.
pub const MAX_OUT_OF_BAND_PERCENT: f64 = 1.0;
/// Bounds that reach from under the limit to this many times it say nothing.
const USELESS_BOUND: f64 = 3.0;
/// With no silence to go by, the noise outside the band may be this many times that inside it.
const NOISE_TILT: f64 = 1.2;
/// The spectrogram's frames leave out up to 1 % of the burst, at its ends.
const METHOD_SHARE: f64 = 0.01;
/// A bin holds a line if it is this many times the median of so many around it. A half-sine's
/// sidelobes change by less than that in such a stretch, but for their nulls.
const LINE_RATIO: f32 = 5.0;
const LINE_NEIGHBOURS: usize = 64;
/// At least this share of a burst's power is inside the band. Rectangular chips have 0.91 there.
const LEAST_INSIDE: f64 = 0.8;

/// Widens the mask margin and the out-of-band power by what aliases can have done to them.
pub fn allow_for_aliases(
    margin_db: Reading,
    out_of_band: Reading,
    model: &Model,
    rate_hz: f64,
) -> (Reading, Reading) {
    // A half-sine is nearest the mask at its corner, and leaves the band in its first sidelobe.
    let [corner, sidelobe] = [40e3, 75e3].map(|offset_hz| aliases(model, rate_hz, offset_hz));
    (
        margin_db.map(|margin_db| margin_db.widened(-20.0 * (1.0 - corner).log10())),
        out_of_band.map(|percent| Estimate {
            low: percent.low / (1.0 + sidelobe).powi(2),
            high: percent.high / (1.0 - sidelobe).powi(2),
            ..percent
        }),
    )
}

/// How much the amplitude of the spectrum at an offset can be changed by aliases, as a share.
///
/// Half-sine chips that were sampled with no filter have sidelobes beyond half the rate. These add
/// in amplitude, and not in power, where a multiple of the rate is a multiple of the chip rate.
fn aliases(model: &Model, rate_hz: f64, offset_hz: f64) -> f64 {
    /// A faster beat than this averages out in a burst.
    const BEAT_HZ: f64 = 3.0;
    let chip_rate_hz = model.clock.rate_hz;
    let height = |offset_hz: f64| 1.0 / (4.0 * (offset_hz / chip_rate_hz).powi(2) - 1.0).abs();
    let in_step = model.clock.folds_in_step(rate_hz, BEAT_HZ);
    let sum: f64 = in_step
        .map(|(fold_hz, _)| height(fold_hz - offset_hz) + height(fold_hz + offset_hz))
        .sum();
    if model.pulse() == Pulse::Rrc {
        0.0
    } else {
        sum / height(offset_hz)
    }
}

/// The share of the power that is outside the band, taking the carrier as its middle.
///
/// `noise` is the density seen during the burst.
pub fn out_of_band_percent(
    spectrogram: &Spectrogram,
    tuning: &Tuning,
    span: &Span,
    (power, noise): (f64, f64),
    image: Image,
) -> Reading {
    if spectrogram.reach_hz(tuning.centre_hz) < MASK.needed_hz {
        return Err(RATE_TOO_LOW);
    }
    let reach_hz = OUT_OF_BAND_HZ.min(spectrogram.rate_hz() / 2.0);
    let width_hz = 2.0 * (reach_hz - BAND_HZ);
    // Inside the band, and outside it with the uncertainty that it would have as noise.
    let powers = |span: Span| {
        let spectrum = spectrogram.spectrum(span, tuning.centre_hz, reach_hz, tuning.dc)?;
        let inside = spectrum.power(BAND_HZ);
        let outside = spectrum.power(reach_hz) - inside;
        let spread = COVERAGE * (2.0 / (width_hz * spectrum.duration_s)).sqrt();
        Some((inside, outside, spread, spectrum))
    };
    let (inside, outside, _, spectrum) = powers(span.clone()).ok_or(TOO_NOISY)?;
    let silences: Vec<_> = silences(span, &(0.0..spectrogram.duration_s()))
        .into_iter()
        .filter_map(powers)
        .collect();
    let levels = |scale: f64| {
        silences
            .iter()
            .map(move |&(_, outside, spread, _)| outside * (1.0 + scale * spread))
    };
    let background = Estimate {
        value: mean(levels(0.0)),
        // A gain control can make the silences noisier than the burst.
        low: (levels(-1.0).reduce(f64::min)).map_or(0.0, |level| level.min(noise * width_hz)),
        high: levels(1.0)
            .reduce(f64::max)
            .unwrap_or_else(|| NOISE_TILT * noise * width_hz + lines_power(&spectrum)),
    };
    let inside = (inside - mean(silences.iter().map(|silence| silence.0)))
        .clamp(LEAST_INSIDE * power, power);
    // Noise also beats with the burst's own skirts, which are about as wide as the band.
    let own = (outside - background.value).max(0.0);
    let beat = (2.0 * own * background.value / (width_hz * BURST_S)).sqrt();
    let percent = |outside: f64| 100.0 * outside.max(0.0) / (inside + outside.max(0.0));
    let mut outside = Estimate::normal(outside, beat).less(background);
    // The image is counted here once it reaches out of the band, and until it is all out of reach.
    let apart_hz = 2.0 * tuning.centre_hz.abs();
    let image_share = if apart_hz > BAND_HZ - CHIP_RATE_HZ && apart_hz < reach_hz + BAND_HZ {
        1.0
    } else {
        own / power
    };
    outside.low -= IMAGE_ALLOWANCE * image.at_most().powi(2) * image_share * power;
    let percent = outside.map(percent).widened_by_share(METHOD_SHARE);
    if percent.low > MAX_OUT_OF_BAND_PERCENT || percent.high <= MAX_OUT_OF_BAND_PERCENT {
        Ok(percent)
    } else if image.is_plain() {
        Err(Fault::MirrorImage.reason())
    } else if percent.high > USELESS_BOUND * MAX_OUT_OF_BAND_PERCENT {
        Err(TOO_NOISY)
    } else {
        Ok(percent)
    }
}

/// The power of the lines outside the band. With no silence to look at, they may be anyone's.
fn lines_power(spectrum: &Spectrum) -> f64 {
    let inside = spectrum.within(BAND_HZ);
    let sides = [
        &spectrum.density[..inside.start],
        &spectrum.density[inside.end..],
    ];
    let lines = sides
        .into_iter()
        .flat_map(|side| side.chunks(LINE_NEIGHBOURS))
        .flat_map(|bins| {
            let ceiling = LINE_RATIO * median(bins);
            bins.iter().filter(move |&&density| density > ceiling)
        });
    f64::from(lines.sum::<f32>()) * spectrum.step_hz
}

//! Pictures of a second-generation burst's modulation.

use num_complex::Complex64;

use super::model::Model;
use super::standard::{CHIPS, PREAMBLE_CHIPS};
use super::tracking::Errors;
use crate::chart::{Chart, Mark, Path, Series};
use crate::dsp::Baseband;

/// The chips shown begin here, well after the power has risen.
const FIRST_CHIP: usize = PREAMBLE_CHIPS / 2;
const SHOWN_CHIPS: usize = 10;
const EYE_TRACES: usize = 60;
const POINTS_PER_CHIP: usize = 20;

/// The chips of both rails, the eye of I, and the constellation.
pub fn modulation(stripped: &Baseband, model: &Model, errors: &Errors) -> [Chart; 3] {
    let scale = f64::from(model.gains[0].abs().max(model.gains[1].abs()));
    let trace = |rail: usize, first: f64, chips: usize| -> Path {
        let point = |n: usize| {
            let chip = n as f64 / POINTS_PER_CHIP as f64;
            let sample = stripped.at(model.clock.time_s(first + chip));
            (chip, f64::from([sample.re, sample.im][rail]) / scale)
        };
        (0..=chips * POINTS_PER_CHIP).map(point).collect()
    };
    let chips = Chart::new("I and Q chips", "Time (chips)", "Amplitude (relative)")
        .with(Series::line("I", trace(0, FIRST_CHIP as f64, SHOWN_CHIPS)))
        .with(Series::line("Q", trace(1, FIRST_CHIP as f64, SHOWN_CHIPS)))
        .including_y(-1.0, 1.5);

    let firsts = (1..=EYE_TRACES).map(|n| (n * (CHIPS / (EYE_TRACES + 1))) as f64);
    let eyes = |rail| firsts.clone().map(|first| trace(rail, first, 2)).collect();
    let eye = Chart::new("Eye", "Time (chips)", "Amplitude (relative)")
        .with(Series::new("I", Mark::Overlay, eyes(0)))
        .with(Series::new("Q", Mark::Overlay, eyes(1)))
        .including_y(-1.0, 1.5);

    let points = errors
        .symbols
        .iter()
        .zip(&model.signs)
        .map(|(errors, signs)| {
            let rail = |rail: usize| {
                (1.0 + errors[rail]) * f64::from(signs[rail] * model.gains[rail]) / scale
            };
            let point = rail(0) + rail(1) * Complex64::I;
            (point.re, point.im)
        });
    let constellation = Chart::new(
        "Constellation, after despreading",
        "I (relative)",
        "Q (relative)",
    )
    .with(Series::new("", Mark::Dots, vec![points.collect()]))
    .including_y(-1.3, 1.3)
    .square();
    [chips, eye, constellation]
}

//! Reading a burst's last bit before the noise that follows it arrives.
//!
//! When the carrier stops, a discriminator's noise can be far louder than the bits were. A voice
//! filter delays the bits more than it delays that noise, which then lands on the last of them.

use num_complex::Complex64;

use super::equaliser::{Eye, cross_validated};
use crate::dsp::Baseband;
use crate::fgb::standard::{Clock, SYNC_BITS};

/// The audio is summed in slices, of which this many make half a bit.
const SLICES_PER_HALF: usize = 3;
/// A bit is read from the slices of two bits' time.
const SLICES: usize = 4 * SLICES_PER_HALF;
/// An eye with less noise than this shows that enough of each bit has arrived.
const OPEN_EYE_NOISE: f64 = 0.06;

/// The level of the last bit, and the eye of the others when they are read in the same way: from as
/// little of each as will do. `levels` are those of every bit. `None` if no such eye is open.
pub fn read_early(audio: &Baseband, clock: &Clock, levels: &[f64]) -> Option<(f64, Eye)> {
    let slice = |number: usize| {
        let time_s = |number: usize| clock.time_s(number as f64 / SLICES_PER_HALF as f64);
        audio.mean(time_s(number)..time_s(number + 1))
    };
    let per_bit = 2 * SLICES_PER_HALF;
    let slices: Vec<Complex64> = (0..per_bit * levels.len()).map(slice).collect();
    // Two channels share the signal at one angle.
    let squares: Complex64 = slices.iter().map(|slice| slice * slice).sum();
    let turn = Complex64::cis(-squares.arg() / 2.0);
    let mut values = vec![0.0; SLICES];
    values.extend(slices.iter().map(|slice| (slice * turn).re));

    let (_, known) = levels.split_last()?;
    let decisions: Vec<f64> = known.iter().map(|level| level.signum()).collect();
    (0..=per_bit).find_map(|taken| {
        let inputs = |bit: usize| [&values[per_bit * bit + taken..][..SLICES], &[1.0]].concat();
        let inputs: Vec<_> = (0..levels.len()).map(inputs).collect();
        let mut early = cross_validated(&inputs, &decisions);
        let last = early.pop()?;
        let eye = Eye::new(&early[SYNC_BITS..]);
        // A run of equal bits would let each be guessed from the one before.
        let agrees = (early.iter().zip(&decisions).skip(SYNC_BITS))
            .all(|(level, decision)| level * decision > 0.0);
        (eye.noise < OPEN_EYE_NOISE && agrees).then_some((last, eye))
    })
}

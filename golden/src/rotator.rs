//! The CORDIC that turns each sample by the carrier offset and, for FGB, by the data's phase.

use std::f64::consts::TAU;

use num_complex::Complex;

use crate::const_math::{atan_of_shift, sqrt, tabulate};

/// Width of an angle: 2^16 is a whole turn, so angles wrap as `i16` does.
pub const ANGLE_BITS: usize = 16;

/// Bits kept below the last bit of I, Q and the angle while rotating.
pub const GUARD_BITS: usize = 3;

/// Micro-rotations a sample.
pub const STEPS: usize = 18;

/// Extra 45 degree steps at the start. Two of them stretch the reach from 100 to 190 degrees, so
/// no quadrant logic is needed, and their gain is exactly 2, which is one of the guard bits.
pub const EXTRA_STEPS: usize = 2;

/// Step `n` turns by atan(2^-`SHIFTS[n]`).
pub const SHIFTS: [u32; STEPS] = tabulate!(STEPS, |step| step.saturating_sub(EXTRA_STEPS) as u32);

/// The angle of each step, with its guard bits.
pub const ANGLES: [i32; STEPS] = tabulate!(STEPS, |step| {
    let turns = atan_of_shift(SHIFTS[step]) / TAU;
    (turns * (1 << (ANGLE_BITS + GUARD_BITS)) as f64).round() as i32
});

/// How much longer a sample comes out than it went in. The tables are scaled down by this.
pub const GAIN: f64 = {
    let (mut squared, mut step) = (1.0, EXTRA_STEPS);
    while step < STEPS {
        squared *= 1.0 + 1.0 / (1_u64 << (2 * SHIFTS[step])) as f64;
        step += 1;
    }
    sqrt(squared)
};

/// `sample` turned anticlockwise by `angle` and lengthened by [`GAIN`], rounded half up.
///
/// The result must fit 16 bits, as it does for everything in [`crate::tables`].
pub fn rotate(sample: Complex<i16>, angle: i16) -> Complex<i16> {
    let mut x = i32::from(sample.re) << (GUARD_BITS - 1);
    let mut y = i32::from(sample.im) << (GUARD_BITS - 1);
    let mut left = i32::from(angle) << GUARD_BITS;
    for (shift, turn) in SHIFTS.into_iter().zip(ANGLES) {
        let sense = if left < 0 { -1 } else { 1 };
        (x, y) = (x - sense * (y >> shift), y + sense * (x >> shift));
        left -= sense * turn;
    }
    let round = |value: i32| ((value + (1 << (GUARD_BITS - 1))) >> GUARD_BITS) as i16;
    Complex::new(round(x), round(y))
}

//! Sine and cosine in a form that compiles to vector instructions.

use std::f32::consts::PI;

use num_complex::Complex;

/// Angles are integers, and this is a whole turn.
const TURN: f64 = (1_u64 << 32) as f64;

/// The angle of `turns`, with whole turns dropped.
#[inline]
pub fn angle_of(turns: f64) -> u32 {
    (turns * TURN).round() as i64 as u32
}

/// The point on the unit circle at `angle`, within 1e-6.
#[inline(always)]
pub fn phasor(angle: u32) -> Complex<f32> {
    // Half the angle lies within a quarter turn of zero, where Taylor's series need no branches.
    let x = angle as i32 as f32 * (PI / TURN as f32);
    let series = |[a, b, c, d, e, f]: [f32; 6]| {
        let x2 = x * x;
        1.0 / a - x2 * (1.0 / b - x2 * (1.0 / c - x2 * (1.0 / d - x2 * (1.0 / e - x2 * (1.0 / f)))))
    };
    let sin = x * series([1.0, 6.0, 120.0, 5040.0, 362_880.0, 39_916_800.0]);
    let cos = 1.0 - x * x * series([2.0, 24.0, 720.0, 40_320.0, 3_628_800.0, 479_001_600.0]);
    Complex::new(cos * cos - sin * sin, 2.0 * sin * cos)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn phasors_are_within_a_millionth_all_round_the_circle() {
        for angle in (0..=u32::MAX)
            .step_by(65_521)
            .chain([1 << 31, (1 << 31) - 1, u32::MAX])
        {
            let Complex { re, im } = phasor(angle);
            let exact = Complex::cis(TAU * f64::from(angle) / 4_294_967_296.0);
            assert!(
                (exact - Complex::new(re.into(), im.into())).norm() < 1e-6,
                "{angle}"
            );
        }
    }
}

//! The tables and the rotator against the platform's own floating point.

use std::f64::consts::{PI, TAU};

use num_complex::Complex;
use sar406_golden::PEAK;
use sar406_golden::rotator::{GAIN, rotate};
use sar406_golden::tables::{DEVIATION, EDGE, FULL_AMPLITUDE, HALF_SINE, RAMP, RRC};

use crate::float;
use crate::ideal::root_raised_cosine;

fn assert_tabulates(table: &[i16], chips: f64, curve: impl Fn(f64) -> f64) {
    for (index, entry) in table.iter().enumerate() {
        let exact = curve((index as f64 + 0.5) / table.len() as f64 * chips);
        assert_eq!(f64::from(*entry), exact.round(), "entry {index}");
    }
}

#[test]
fn every_table_entry_is_its_formula_rounded() {
    // The limit of the product of sqrt(1 + 4^-n).
    assert!((GAIN - 1.646_760_258).abs() < 1e-8);
    assert_eq!((PEAK, FULL_AMPLITUDE, DEVIATION), (29_204, 17_734, 11_473));
    assert_tabulates(&HALF_SINE, 0.5, |t| 17_734.0 * (PI * t).sin());
    assert_tabulates(&EDGE, 8.0, |t| {
        11_473.0 * (PI / 2.0 * (t / 7.0).min(1.0)).sin().powi(2)
    });
    assert_tabulates(&RAMP, 32.0, |t| {
        17_734.0 * (PI / 2.0 * t / 32.0).sin().powi(2)
    });

    let worst_rail = |t: f64| {
        (-4..4)
            .map(|chip| root_raised_cosine(t + f64::from(chip)).abs())
            .sum::<f64>()
    };
    let times = (0..128).map(|phase| (f64::from(phase) + 0.5) / 256.0);
    let worst = times
        .map(|t| worst_rail(t).hypot(worst_rail(t + 0.5)))
        .fold(0.0, f64::max);
    assert_tabulates(&RRC, 4.0, |t| {
        17_734.0 / worst * root_raised_cosine(t - 4.0)
    });
}

#[test]
fn the_rotator_errs_by_less_than_a_14_bit_step_at_every_angle() {
    let (mut worst, mut squares, mut count) = (0.0_f64, 0.0, 0.0);
    for sample in [
        (FULL_AMPLITUDE, 0),
        (0, -FULL_AMPLITUDE),
        (-12_540, 12_540),
        (3, -1),
    ] {
        let sample = Complex::new(sample.0, sample.1);
        for angle in i16::MIN..=i16::MAX {
            let exact = float(sample)
                * Complex::from_polar(1.646_760_258, TAU * f64::from(angle) / 65_536.0);
            let error = (float(rotate(sample, angle)) - exact).norm();
            (worst, squares, count) = (worst.max(error), squares + error * error, count + 1.0);
        }
    }
    let rms = f64::sqrt(squares / count);
    println!("rotator: {rms:.2} units RMS, {worst:.2} at worst");
    assert!(rms < 1.0 && worst < 4.0);
}

#[test]
fn silence_stays_silent_at_every_angle() {
    assert!((i16::MIN..=i16::MAX).all(|angle| rotate(Complex::ZERO, angle) == Complex::ZERO));
}

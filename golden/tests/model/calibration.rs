//! The trims against floating point, and their headroom.

use std::f64::consts::TAU;

use num_complex::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sar406_golden::calibration::{MAX_DC, MAX_GAIN_DB, MAX_PHASE_DEG};
use sar406_golden::{Calibration, PEAK, TrimError, Trims};

use crate::float;

fn trims(dc_i: f64, dc_q: f64, gain_db: f64, phase_deg: f64) -> Trims {
    Trims {
        dc_i,
        dc_q,
        gain_db,
        phase_deg,
    }
}

/// Seeded trims, in which each value is often zero and often at its limit.
fn allowed_trims() -> impl Iterator<Item = Trims> {
    let mut random = ChaCha8Rng::seed_from_u64(406);
    (0..2_000).map(move |_| {
        let turn = f64::from(random.random_range(0..16)) / 16.0;
        let mut share = || match random.random_range(0..5) {
            0 => -1.0,
            1 => 0.0,
            2 => 1.0,
            _ => random.random_range(-1.0..1.0),
        };
        let dc = Complex::from_polar(share() * (MAX_DC - 1e-12), turn * TAU);
        trims(dc.re, dc.im, share() * MAX_GAIN_DB, share() * MAX_PHASE_DEG)
    })
}

fn circle() -> impl Iterator<Item = Complex<i16>> {
    (0..360).map(|degrees| {
        let point = Complex::from_polar(f64::from(PEAK), f64::from(degrees).to_radians());
        Complex::new(point.re as i16, point.im as i16)
    })
}

#[test]
fn with_no_trims_no_sample_changes() {
    let none = Calibration::new(&Trims::default()).unwrap();
    assert_eq!((none, none.words()), (Calibration::default(), [0; 5]));
    for value in i16::MIN..=i16::MAX {
        let sample = Complex::new(value, !value);
        assert_eq!(none.apply(sample), sample);
    }
}

#[test]
fn a_worked_example_rounds_each_rail_once_and_half_up() {
    // I is halved. Q is a quarter of itself less an eighth of I.
    let calibration = Calibration::from_words([-16_384, -24_576, -4_096, 100, -200]).unwrap();
    for (sample, expected) in [
        ((0, 0), (100, -200)),
        ((3, 0), (102, -200)),
        ((-3, 1), (99, -199)),
        ((4, 0), (102, -200)),
        ((4, -1), (102, -201)),
        ((8_000, -8_000), (4_100, -3_200)),
    ] {
        let trimmed = calibration.apply(Complex::new(sample.0, sample.1));
        assert_eq!((trimmed.re, trimmed.im), expected, "{sample:?}");
    }
    assert_eq!(calibration.rest(), Complex::new(100, -200));
}

#[test]
fn the_words_follow_the_trims_within_four_units() {
    for trims in allowed_trims() {
        let calibration = Calibration::new(&trims).unwrap();
        let dc = Complex::new(trims.dc_i, trims.dc_q) * 32_768.0;
        let level = (float(calibration.apply(Complex::new(PEAK, 0))) - dc).re;
        let (gain, phase) = (
            10_f64.powf(trims.gain_db / 20.0),
            trims.phase_deg.to_radians(),
        );
        for sample in circle() {
            let Complex { re: i, im: q } = float(sample) * level / f64::from(PEAK);
            let ideal = Complex::new(i, gain * (q * phase.cos() + i * phase.sin())) + dc;
            let error = (float(calibration.apply(sample)) - ideal).norm();
            // Each cut word costs up to 0.9; the DC word, the result and `level` are rounded.
            assert!(error < 4.0, "{error} in {level}: {trims:?}");
        }
    }
}

#[test]
fn no_allowed_trim_overflows_or_passes_the_peak() {
    for trims in allowed_trims() {
        let calibration = Calibration::new(&trims).unwrap();
        assert_eq!(
            Calibration::from_words(calibration.words()),
            Some(calibration)
        );
        let envelopes = circle().map(|sample| float(calibration.apply(sample)).norm());
        let highest = envelopes.fold(0.0, f64::max);
        assert!(highest <= f64::from(PEAK) + 1.0, "{highest}: {trims:?}");
        assert!(highest >= 0.65 * f64::from(PEAK), "{highest}: {trims:?}");

        let [gain_i, gain_q, cross, dc_i, dc_q] = calibration.words().map(f64::from);
        for corner in [(-1, -1), (-1, 1), (1, -1), (1, 1)] {
            let end = |sign| if sign < 0 { i16::MIN } else { i16::MAX };
            let sample = Complex::new(end(corner.0), end(corner.1));
            let Complex { re: i, im: q } = float(sample);
            let exact = Complex::new(
                i + gain_i * i / 32_768.0 + dc_i,
                q + (gain_q * q + cross * i) / 32_768.0 + dc_q,
            );
            let error = (float(calibration.apply(sample)) - exact).norm();
            assert!(error < 0.71, "{error}: {trims:?}");
        }
    }
}

#[test]
fn trims_out_of_range_and_words_without_headroom_are_refused() {
    let refusal = |trims| Calibration::new(&trims).unwrap_err();
    assert_eq!(refusal(trims(0.0, -0.66, 0.0, 0.0)), TrimError::Dc(0.66));
    assert!(matches!(
        refusal(trims(0.5, 0.5, 0.0, 0.0)),
        TrimError::Dc(_)
    ));
    assert_eq!(refusal(trims(0.0, 0.0, -3.1, 0.0)), TrimError::Gain(-3.1));
    assert_eq!(refusal(trims(0.0, 0.0, 0.0, 15.1)), TrimError::Phase(15.1));
    assert!(matches!(
        refusal(trims(0.0, 0.0, f64::NAN, 0.0)),
        TrimError::Gain(_)
    ));
    for place in 0..5 {
        let mut words = [0; 5];
        words[place] = 1;
        assert_eq!(Calibration::from_words(words), None, "{words:?}");
    }
}

#[test]
fn the_loss_is_that_of_a_circles_mean_power() {
    for trims in allowed_trims().take(200) {
        let calibration = Calibration::new(&trims).unwrap();
        let (mut before, mut after) = (0.0, 0.0);
        for step in 0..16 {
            let point = Complex::from_polar(f64::from(PEAK) - 1.0, TAU * f64::from(step) / 16.0);
            let sample = Complex::new(point.re as i16, point.im as i16);
            before += float(sample).norm_sqr();
            after += (float(calibration.apply(sample)) - float(calibration.rest())).norm_sqr();
        }
        let error_db = calibration.loss_db() - 10.0 * (before / after).log10();
        assert!(error_db.abs() < 0.005, "{error_db} dB under {trims:?}");
    }
}

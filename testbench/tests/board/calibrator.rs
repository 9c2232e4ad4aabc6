//! The trims' Verilog against the model's arithmetic.

use num_complex::Complex;
use rand::Rng;
use sar406_golden::{Calibration, Trims};
use sar406_testbench::Model;

use crate::bench::seeded;

#[test]
fn any_sample_under_any_trims_is_the_models_19_clocks_later() {
    let (mut model, mut random) = (Model::new("calibrator"), seeded(20));
    let [load, i, q, valid, trimmed_i, trimmed_q] =
        ["load", "i", "q", "valid", "trimmed_i", "trimmed_q"].map(|name| model.port(name));
    let words = ["gain_i", "gain_q", "cross_gain", "dc_i", "dc_q"].map(|name| model.port(name));
    let corners = [i16::MIN, -1, 0, 1, i16::MAX];
    for round in 0..400 {
        let trims = Trims {
            dc_i: random.random_range(-0.45..0.45),
            dc_q: random.random_range(-0.45..0.45),
            gain_db: random.random_range(-3.0..3.0),
            phase_deg: random.random_range(-15.0..15.0),
        };
        let calibration = if round == 0 {
            Calibration::default()
        } else {
            Calibration::new(&trims).unwrap()
        };
        for (port, word) in words.into_iter().zip(calibration.words()) {
            model.set(port, word.cast_unsigned());
        }
        let corners = corners
            .into_iter()
            .flat_map(|i| corners.map(|q| Complex::new(i, q)));
        for sample in corners.chain((0..25).map(|_| Complex::new(random.random(), random.random())))
        {
            model.set(i, sample.re.cast_unsigned());
            model.set(q, sample.im.cast_unsigned());
            for clock in 1..=20 {
                model.set(load, clock == 1);
                model.tick();
                assert_eq!(model.get(valid) == 1, clock == 19);
            }
            let made = Complex::new(model.get(trimmed_i) as i16, model.get(trimmed_q) as i16);
            assert_eq!(
                made,
                calibration.apply(sample),
                "{sample:?} under {calibration:?}"
            );
        }
    }
}

//! The comparison itself must notice every way of differing.

use num_complex::Complex;
use sar406_golden::{Burst, Config};
use sar406_testbench::{Comparison, Mismatch, Tally};

use crate::stimulus::{random_frame, seeded};

#[test]
fn one_changed_missing_or_extra_sample_is_a_mismatch() {
    let config = Config {
        sample_rate_hz: 48_000,
        ..Config::default()
    };
    let burst = Burst::new(&random_frame(&mut seeded(0), 112, false), &config).unwrap();
    let good: Vec<_> = burst.samples().collect();
    let count = good.len() as u64;
    let compare = |samples: &[Complex<i16>]| {
        let mut comparison = Comparison::new(&burst);
        samples.iter().for_each(|sample| comparison.push(*sample));
        comparison.finish()
    };
    let tally = |compared, equal, index, rtl, model| Tally {
        compared,
        equal,
        first_mismatch: Some(Mismatch { index, rtl, model }),
    };
    assert_eq!(
        compare(&good),
        Tally {
            compared: count,
            equal: count,
            first_mismatch: None
        }
    );

    let mut changed = good.clone();
    changed[5].im += 1;
    changed[9].re += 1;
    assert_eq!(
        compare(&changed),
        tally(count, count - 2, 5, Some(changed[5]), Some(good[5]))
    );
    assert_eq!(
        compare(&good[..good.len() - 1]),
        tally(count, count - 1, count - 1, None, good.last().copied())
    );
    assert_eq!(compare(&[]), tally(count, 0, 0, None, Some(good[0])));
    let longer = [good, vec![Complex::ZERO]].concat();
    assert_eq!(
        compare(&longer),
        tally(count + 1, count, count, Some(Complex::ZERO), None)
    );
}

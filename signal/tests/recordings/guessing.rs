//! Raw samples under a name that tells nothing, or that is wrong.

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use sar406_signal::Format;

use crate::support::*;

/// A burst of tone in the second half of some noise, which a converter clips. Full scale is 1.
fn received(format: Format, tone: f64, cycles_a_sample: f64, noise: f64) -> Vec<u8> {
    let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let values = (0..8000).map(|place| {
        let turns = f64::from(place / 2) * cycles_a_sample + f64::from(place % 2) / 4.0;
        let noise = (0..3)
            .map(|_| noise * dice.random_range(-1.0..1.0))
            .sum::<f64>();
        noise + f64::from(place / 4000) * tone * (TAU * turns).cos()
    });
    let stored = |value: f64| match format {
        Format::Cf32 => (value as f32).to_le_bytes().to_vec(),
        Format::Ci16 => ((value * 32_768.0).round() as i16).to_le_bytes().to_vec(),
        Format::Ci8 => vec![(value * 128.0).round() as i8 as u8],
        _ => vec![(value * 127.5 + 127.5).round() as u8],
    };
    values.flat_map(stored).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(406), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_bytes_tell_the_format(tone_db in -30.0..-1.0, cycles in 0.01..0.49, noise_db in -70.0..-20.0) {
        let level = |db: f64| 10_f64.powf(db / 20.0);
        for format in [Format::Cf32, Format::Ci16, Format::Ci8, Format::Cu8] {
            let bytes = received(format, level(tone_db), cycles, level(noise_db));
            let read = read_with(&[("a.bin", &bytes)], &at_rate(1e6)).unwrap();
            read.warns(&[&format!("read as {format}, which its bytes look like")]);
        }
    }

    #[test]
    fn a_rightly_named_file_is_never_doubted_however_it_clips(tone_db in -30.0..50.0, cycles in 0.0..0.5, noise_db in -70.0..10.0) {
        let level = |db: f64| 10_f64.powf(db / 20.0);
        for format in [Format::Ci8, Format::Cu8] {
            let bytes = received(format, level(tone_db), cycles, level(noise_db));
            read(&format!("a-1k.{format}"), &bytes).unwrap().warns(&[]);
        }
    }
}

#[test]
fn the_wrong_signedness_is_noticed_and_the_name_still_obeyed() {
    for (named, real) in [(Format::Ci8, Format::Cu8), (Format::Cu8, Format::Ci8)] {
        for (tone, noise) in [(0.3, 0.03), (0.9, 0.0), (0.0, 0.0)] {
            let read = read(
                &format!("a-1k.{named}"),
                &received(real, tone, 0.148, noise),
            )
            .unwrap();
            read.warns(&[&format!("read as {named}, but its bytes look like {real}")]);
            let stored = read.input.stored();
            assert_eq!(
                (stored.looks_like, stored.rails),
                (Some(real), Some((-1.0, 127.0 / 128.0)))
            );
        }
    }
}

#[test]
fn silence_is_read_as_the_default() {
    read("a-1k.bin", &[0; 64])
        .unwrap()
        .warns(&["read as cf32, the default"]);
}

//! `fill` and `samples` must equal `sample`.

use num_complex::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sar406_golden::{Burst, Pulse, Settings};

use crate::{FGB_LONG, FGB_SHORT, SGB, frame};

const KINDS: [(&str, Pulse); 4] = [
    (SGB, Pulse::HalfSine),
    (SGB, Pulse::Rrc),
    (FGB_LONG, Pulse::HalfSine),
    (FGB_SHORT, Pulse::Rrc),
];

fn check_block(burst: &Burst, first: u64, length: usize) {
    let mut block = vec![Complex::new(1, 1); length];
    burst.fill(first, &mut block);
    for (place, fast) in block.into_iter().enumerate() {
        let index = first.saturating_add(place as u64);
        assert_eq!(
            fast,
            burst.sample(index),
            "sample {index} with {:?}",
            burst.settings()
        );
    }
}

#[test]
fn whole_bursts_are_equal_through_the_iterator() {
    for (hex, pulse) in KINDS {
        for (chip_step, carrier_step) in [
            (u32::MAX, 0),
            (1 << 31, 1 << 20),
            (987_654_321, 0),
            (u32::MAX - 9, u32::MAX / 3),
        ] {
            let burst = Burst::with_settings(
                &frame(hex),
                Settings {
                    pulse,
                    chip_step,
                    carrier_step,
                    invert_q: false,
                },
            );
            let count = burst.sample_count();
            assert_eq!(
                burst.samples().size_hint(),
                (count as usize, Some(count as usize))
            );
            assert!(
                burst
                    .samples()
                    .eq((0..count).map(|index| burst.sample(index))),
                "{:?}",
                burst.settings()
            );
        }
    }
}

#[test]
fn any_block_at_any_rate_is_equal() {
    let mut random = ChaCha8Rng::seed_from_u64(406);
    for (hex, pulse) in KINDS {
        for round in 0..24 {
            let chip_step = (random.random::<u32>() | 1 << 31) >> (round / 2);
            let carrier_step = if round % 2 == 0 { 0 } else { random.random() };
            let burst = Burst::with_settings(
                &frame(hex),
                Settings {
                    pulse,
                    chip_step,
                    carrier_step,
                    invert_q: random.random(),
                },
            );
            let count = burst.sample_count();
            for first in [
                0,
                count - 4_000,
                random.random_range(0..count),
                random.random_range(0..count),
            ] {
                check_block(&burst, first, random.random_range(4_001..9_000));
                check_block(&burst, first, random.random_range(0..4));
            }
        }
    }
}

#[test]
fn past_the_end_there_is_silence() {
    for (hex, pulse) in KINDS {
        let burst = Burst::with_settings(
            &frame(hex),
            Settings {
                pulse,
                chip_step: 1 << 26,
                carrier_step: 1,
                invert_q: true,
            },
        );
        for first in [burst.sample_count(), 1 << 40, u64::MAX - 2] {
            assert_eq!(burst.sample(first), Complex::ZERO);
            check_block(&burst, first, 10);
        }
    }
}

#[test]
fn a_chip_step_of_zero_never_ends_as_in_the_core() {
    for (hex, pulse) in KINDS {
        let burst = Burst::with_settings(
            &frame(hex),
            Settings {
                pulse,
                chip_step: 0,
                carrier_step: 0,
                invert_q: false,
            },
        );
        assert_eq!(burst.sample_count(), u64::MAX);
        check_block(&burst, 1 << 50, 10);
    }
}

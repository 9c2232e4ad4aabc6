//! Each impairment, measured from the file against the model's own samples.

use std::f64::consts::{PI, TAU};

use num_complex::Complex;
use sar406_beacon::Frame;
use sar406_golden::Pulse;
use sar406_signal::{DroppedSamples, Format, SingleBurst};

use crate::support::*;

/// The phase that the channel added to each sample of the burst.
fn added_phase(burst: &SingleBurst) -> Vec<f64> {
    let received = Made::cf32(burst).samples_of(0);
    received
        .iter()
        .zip(&model(burst))
        .map(|(r, m)| (r * to_float(m).conj()).arg())
        .collect()
}

#[test]
fn the_level_is_the_mean_power() {
    for pulse in [Pulse::HalfSine, Pulse::Rrc] {
        let mut burst = burst(SGB, 200_000);
        burst.config.pulse = pulse;
        burst.channel.level_dbfs = Some(-23.0);
        let made = Made::cf32(&burst);
        assert_near(decibels(power(&made.samples_of(0))), -23.0, 0.01);
        assert_eq!(made.truth[0].level_dbfs, -23.0);
    }
}

#[test]
fn cn0_is_true_to_a_tenth_of_a_decibel_with_the_same_noise_in_the_padding() {
    for (hex, pulse, rate_hz, cn0_dbhz) in [
        (SGB, Pulse::HalfSine, 400_000, 50.0),
        (SGB, Pulse::Rrc, 250_001, 62.5),
        (FGB, Pulse::HalfSine, 300_000, 70.0),
    ] {
        let mut burst = burst(hex, rate_hz);
        (burst.config.pulse, burst.pad_s) = (pulse, 0.3);
        burst.channel.cn0_dbhz = Some(cn0_dbhz);
        let made = Made::cf32(&burst);
        let received = made.samples_of(0);
        let clean: Vec<_> = model(&burst).iter().map(to_float).collect();

        // Fit the gain; what the fit leaves is the noise.
        let pairs = || received.iter().zip(&clean);
        let gain = mean(pairs().map(|(r, c)| (r * c.conj()).re)) / power(&clean);
        let noise_power = mean(pairs().map(|(r, c)| (r - c * gain).norm_sqr()));
        let carrier_power = gain * gain * power(&clean[1000..clean.len() - 1000]);
        assert_near(
            decibels(carrier_power / noise_power * f64::from(rate_hz)),
            cn0_dbhz,
            0.1,
        );

        let (all, pad) = (made.samples(), made.truth[0].sample_start as usize);
        for padding in [&all[..pad], &all[all.len() - pad..]] {
            assert_near(decibels(power(padding) / noise_power), 0.0, 0.06);
        }
    }
}

#[test]
fn noise_is_white_circular_and_gaussian() {
    let mut burst = burst(FGB, 40_000);
    (burst.pad_s, burst.channel.cn0_dbhz) = (10.0, Some(30.0));
    let noise = &Made::cf32(&burst).samples()[..400_000];
    let (total, sigma) = (power(noise), 1.0 / (noise.len() as f64).sqrt());
    let average = |terms: &mut dyn Iterator<Item = Complex<f64>>| {
        terms.sum::<Complex<f64>>().norm() / noise.len() as f64 / total
    };
    assert!(
        average(&mut noise.iter().map(|n| n * total.sqrt())) < 4.0 * sigma,
        "mean"
    );
    assert!(
        average(&mut noise.iter().map(|n| n * n)) < 6.0 * sigma,
        "circularity"
    );
    // The long lags are where a repeated block would show.
    for lag in [1, 2, 3, 16, 2048, 32_768, 65_536] {
        let products = &mut noise.iter().zip(&noise[lag..]).map(|(a, b)| a * b.conj());
        assert!(average(products) < 4.0 * sigma, "lag {lag}");
    }
    // The power of complex Gaussian noise is exponentially distributed.
    for threshold in [0.1, 1.0, 3.0, 6.0, 9.0] {
        let expected = noise.len() as f64 * f64::exp(-threshold);
        let count = noise
            .iter()
            .filter(|n| n.norm_sqr() > threshold * total)
            .count();
        assert_near(count as f64, expected, 4.0 * expected.sqrt());
    }
}

#[test]
fn the_automatic_level_never_clips_and_a_chosen_one_reports_it() {
    let mut burst = burst(FGB, 100_000);
    let clipped = |burst: &SingleBurst, format| {
        Made::new(burst.recording().unwrap(), format)
            .summary
            .clipped_values
    };
    (
        burst.channel.receiver.dc_q,
        burst.channel.receiver.iq_gain_db,
    ) = (-0.3, 3.0);
    for cn0_dbhz in [None, Some(20.0), Some(55.0), Some(100.0)] {
        burst.channel.cn0_dbhz = cn0_dbhz;
        assert_eq!(clipped(&burst, Format::Ci8), 0);
    }

    for (level_dbfs, cn0_dbhz) in [(3.0, 100.0), (20.0, 0.0)] {
        (burst.channel.level_dbfs, burst.channel.cn0_dbhz) = (Some(level_dbfs), Some(cn0_dbhz));
        let floats = Made::cf32(&burst).samples();
        let beyond = floats
            .iter()
            .flat_map(|s| [s.re, s.im])
            .filter(|value| value.abs() > 1.0)
            .count();
        assert!(beyond > 1000);
        assert_eq!(clipped(&burst, Format::Cf32), beyond as u64);
        let limited = floats
            .iter()
            .flat_map(|s| [s.re, s.im])
            .map(|v| (v * 32_768.0).round_ties_even() as i16);
        let integers = Made::new(burst.recording().unwrap(), Format::Ci16);
        assert!(integers.words().into_iter().eq(limited));
        assert_near(integers.summary.clipped_values as f64, beyond as f64, 20.0);
    }
}

#[test]
fn noise_that_eight_bits_cannot_carry_is_noticed() {
    let mut burst = burst(FGB, 100_000);
    for (cn0_dbhz, too_faint) in [(40.0, false), (80.0, false), (90.0, true)] {
        burst.channel.cn0_dbhz = Some(cn0_dbhz);
        let recording = burst.recording().unwrap();
        assert_eq!(recording.is_too_faint_for(Format::Ci8.into()), too_faint);
        assert!(!recording.is_too_faint_for(Format::Ci16.into()));
    }
}

#[test]
fn drift_adds_a_phase_that_grows_with_the_square_of_time() {
    let mut burst = burst(SGB, 500_000);
    (burst.config.offset_hz, burst.config.invert_q) = (9_000.0, true);
    burst.channel.drift_hz_per_s = -73.0;
    for (index, phase) in added_phase(&burst).into_iter().enumerate().skip(10) {
        let expected = PI * -73.0 * (index as f64 / 500e3).powi(2);
        assert_near((phase - expected + PI).rem_euclid(TAU), PI, 1e-4);
    }
    let truth = burst.truth().unwrap();
    assert_eq!((truth.offset_hz, truth.drift_hz_per_s), (9_000.0, -73.0));
}

#[test]
fn phase_noise_has_its_deviation_and_bandwidth() {
    let mut burst = burst(SGB, 76_800);
    burst.channel.phase_noise.rms_deg = 12.0;
    burst.channel.phase_noise.bandwidth_hz = 800.0;
    let phase = &added_phase(&burst)[2..];
    assert_near(
        mean(phase.iter().map(|p| p * p)).sqrt().to_degrees(),
        12.0,
        0.5,
    );

    let density = |centre_hz: i32| {
        mean((-150..150).map(|bin| {
            let step = Complex::cis(-TAU * f64::from(centre_hz + bin) * 8.0 / 76_800.0);
            phase
                .iter()
                .step_by(8)
                .fold(Complex::ZERO, |sum, p| sum * step + p)
                .norm_sqr()
        }))
    };
    assert_near(decibels(density(800) / density(151)), -3.0, 0.9);
    assert!(decibels(density(3200) / density(151)) < -20.0);
}

#[test]
fn imbalance_and_dc_follow_their_formula() {
    let mut burst = burst(FGB, 48_000);
    burst.config.offset_hz = 1000.0;
    burst.channel.level_dbfs = Some(-6.0);
    let before = Made::cf32(&burst).samples();
    let receiver = &mut burst.channel.receiver;
    (receiver.iq_gain_db, receiver.iq_phase_deg) = (-6.0206, 30.0);
    (receiver.dc_i, receiver.dc_q) = (0.01, -0.02);
    let after = Made::cf32(&burst).samples();
    assert_eq!(before.len(), after.len());
    for (before, after) in before.iter().zip(after) {
        assert_near(after.re, before.re + 0.01, 1e-6);
        assert_near(
            after.im,
            0.5 * (0.866_025_4 * before.im + 0.5 * before.re) - 0.02,
            1e-6,
        );
    }
}

#[test]
fn dropped_samples_are_cut_out_and_the_labels_follow() {
    let mut burst = burst(FGB, 100_000);
    burst.channel.cn0_dbhz = Some(60.0);
    burst.channel.drift_hz_per_s = 50.0;
    burst.channel.phase_noise.rms_deg = 5.0;
    burst.allow_operational = true;
    let whole = Made::cf32(&burst);
    // Within the burst, over its start, and in the padding.
    let drops = [(0.3, 777), (0.099, 150), (0.01, 5)];
    burst.channel.receiver.drops = drops
        .map(|(at_s, samples)| DroppedSamples { at_s, samples })
        .into();
    let cut = Made::cf32(&burst);

    let mut expected = whole.samples();
    for lost in [30_000..30_777, 9_900..10_050, 1_000..1_005] {
        expected.drain(lost);
    }
    assert!(cut.samples() == expected);
    assert_eq!(
        (cut.truth[0].sample_start, cut.truth[0].dropped_samples),
        (9_895, 827)
    );
    assert_eq!(cut.truth[0].sample_count, whole.truth[0].sample_count - 827);
    let last = &cut.meta["captures"][3];
    assert_eq!(
        (&last["core:sample_start"], &last["core:global_index"]),
        (&29_845.into(), &30_777.into())
    );
}

#[test]
fn the_flipped_bits_in_the_label_are_those_that_were_sent() {
    for (hex, chosen, random) in [(SGB, vec![250, 1], 0), (SGB, vec![7], 5), (FGB, vec![], 3)] {
        let mut burst = burst(hex, 76_800);
        burst.channel.bit_errors.chosen = chosen.clone();
        burst.channel.bit_errors.random = random;
        let made = Made::cf32(&burst);
        let flipped = &made.truth[0].flipped_bits;
        assert_eq!(flipped.len(), chosen.len() + random);
        assert!(chosen.iter().all(|bit| flipped.contains(bit)));

        let bits = (1..)
            .zip(burst.frame.bits())
            .map(|(number, bit)| bit ^ flipped.contains(&number));
        let bits: Vec<_> = bits.collect();
        burst.frame = Frame::from_bits(burst.frame.generation(), &bits, hex == SGB).unwrap();
        assert!(
            made.samples_of(0)
                .into_iter()
                .eq(model(&burst).iter().map(to_float))
        );
    }
}

#[test]
fn bit_errors_do_not_make_a_distress_message_unasked() {
    let mut burst = burst(FGB, 40_000);
    burst.channel.bit_errors.random = 6;
    for seed in 0..50 {
        burst.seed = seed;
        let flipped = burst.truth().unwrap().flipped_bits;
        // This ELT(DT) is test-coded by zeros in bits 43-66; ones in 37-39 would do as well.
        let still_zeros = !flipped.iter().any(|bit| (43..=66).contains(bit));
        assert!(
            still_zeros || [38, 39].iter().all(|bit| flipped.contains(bit)),
            "{flipped:?}"
        );
        assert!(flipped[0] >= 25, "the sync is spared");
    }
    burst.channel.bit_errors.chosen = vec![50];
    assert_refused(burst.recording(), &["bits flipped", "real rescue"]);
    burst.allow_operational = true;
    assert!(burst.recording().is_ok());
}

#[test]
fn a_drop_may_not_slip_an_fgb_into_another_message_unasked() {
    // One bit early, this test-coded frame is a valid ship security alert.
    let (test_coded, self_test) = (
        "FFFE2F4E3E0000091A2B386E8C90",
        "FFFED04E3E0000091A2B386E8C90",
    );
    // Bit 1 begins at 0.2607 s, bit 25 at 0.3207 s and bit 107 at 0.5257 s.
    for (hex, drops, allowed) in [
        (test_coded, vec![(0.321, 4096)], false),
        (test_coded, vec![(0.321, 1200)], true),
        (test_coded, vec![(0.321, 1200), (0.33, 1200)], false),
        (test_coded, vec![(0.25, 40_000)], false),
        (test_coded, vec![(0.2, 4096), (0.53, 4096)], true),
        (test_coded, vec![(0.2, 700_000)], true),
        (self_test, vec![(0.3, 4096)], false),
        (self_test, vec![(0.321, 4096)], true),
        (SGB, vec![(0.321, 4096)], true),
    ] {
        let mut burst = burst(hex, 2_000_000);
        let drop = |&(at_s, samples)| DroppedSamples { at_s, samples };
        burst.channel.receiver.drops = drops.iter().map(drop).collect();
        if !allowed {
            assert_refused(burst.recording(), &["slip", "move the drop"]);
            burst.allow_operational = true;
        }
        assert!(burst.recording().is_ok(), "{hex} {drops:?}");
    }
}

#[test]
fn one_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let bytes = |seed, threads: usize| {
        let mut burst = burst(SGB, 300_000);
        burst.seed = seed;
        burst.channel.cn0_dbhz = Some(45.0);
        burst.channel.phase_noise.rms_deg = 3.0;
        burst.channel.bit_errors.random = 2;
        let mut recording = burst.recording().unwrap();
        recording.set_threads(threads.try_into().unwrap());
        Made::new(recording, Format::Cf32).bytes
    };
    let first = bytes(1, 1);
    assert!(first == bytes(1, 2) && first == bytes(1, 7));
    assert!(first != bytes(2, 1));
}

#[test]
fn settings_out_of_range_are_refused_with_their_limits() {
    let refused = |change: fn(&mut SingleBurst), words: &[&str]| {
        let mut burst = burst(FGB, 48_000);
        change(&mut burst);
        assert_refused(burst.recording(), words);
    };
    refused(|b| b.pad_s = -1.0, &["padding of -1 s", "from 0"]);
    refused(|b| b.pad_s = f64::INFINITY, &["padding of inf"]);
    refused(|b| b.channel.level_dbfs = Some(f64::NAN), &["level of NaN"]);
    refused(
        |b| b.channel.cn0_dbhz = Some(151.0),
        &["C/N0 of 151", "to 150"],
    );
    refused(
        |b| b.channel.phase_noise.bandwidth_hz = 0.0,
        &["bandwidth of 0"],
    );
    refused(|b| b.channel.receiver.dc_q = 0.6, &["DC offset of 0.6"]);
    refused(
        |b| b.channel.bit_errors.chosen = vec![145],
        &["bit 145", "1 to 144"],
    );
    refused(|b| b.channel.bit_errors.chosen = vec![0], &["bit 0"]);
    refused(|b| b.channel.bit_errors.chosen = vec![90, 90], &["twice"]);
    refused(|b| b.channel.bit_errors.random = 121, &["room for 120"]);
    refused(|b| b.channel.bit_errors.random = 120, &["test-coded"]);
    refused(
        |b| {
            b.channel.receiver.drops = vec![DroppedSamples {
                at_s: 0.7,
                samples: 9999,
            }]
        },
        &["end"],
    );
    refused(
        |b| {
            b.channel.receiver.drops = vec![
                DroppedSamples {
                    at_s: 0.2,
                    samples: 9
                };
                2
            ]
        },
        &["join"],
    );
    refused(
        |b| (b.config.offset_hz, b.channel.drift_hz_per_s) = (11_990.0, 100.0),
        &["half the sample rate"],
    );
}

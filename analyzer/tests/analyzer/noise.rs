//! What noise may and may not do.

use sar406_analyzer::Verdict::{Fail, Pass};

use crate::synthesis::{Arrival, Fgb, Recording, Sgb, Spur, Waveform, random_recording};
use crate::{assert_fails, keys_with, only_burst};

#[test]
fn noise_and_steady_carriers_yield_no_burst() {
    let analysis = Recording::silence(100e3, 8.0)
        .with_noise(40.0, 1)
        .with_carrier(0.0, 3.0)
        .with_carrier(2500.0, 1.0)
        .analyze();
    assert!(analysis.bursts.is_empty() && analysis.warnings.is_empty() && !analysis.passes());
}

/// The benchmark draws the whole curve, from many more bursts.
#[test]
fn bursts_decode_at_34_dbhz_with_their_true_cn0() {
    for (is_sgb, count) in [(true, 6), (false, 40)] {
        let decodes = |&seed: &u64| {
            let (frame, recording) = random_recording(is_sgb, 34.0, seed);
            let burst = only_burst(recording.analyze());
            assert!(
                (burst.cn0_dbhz - 34.0).abs() < 1.0,
                "seed {seed}: {:?}",
                burst.facts()
            );
            burst.frame == Some(frame)
        };
        assert!((0..count).filter(decodes).count() as f64 >= 0.95 * count as f64);
    }
}

#[test]
fn under_the_threshold_no_wrong_identity_is_reported() {
    let mut undecoded = 0;
    for seed in 0..150 {
        let (frame, recording) = random_recording(false, 29.0, seed);
        for burst in recording.analyze().bursts {
            undecoded += usize::from(burst.hex_id.is_none());
            assert!(
                burst
                    .hex_id
                    .is_none_or(|id| id == frame.decode().unwrap().hex_id()),
                "seed {seed}"
            );
        }
    }
    assert!(
        undecoded > 40,
        "only {undecoded} bursts put the rule to the test"
    );
}

#[test]
fn noise_fails_no_row_of_a_sound_burst() {
    let cases: [(&dyn Waveform, _); 2] = [(&Sgb::default(), 250e3), (&Fgb::default(), 76e3)];
    for (waveform, rate_hz) in cases {
        let passes = [34.0, 48.0, 58.0, 68.0, 95.0].map(|cn0_dbhz| {
            let burst = only_burst(
                Recording::of(rate_hz, waveform, Arrival::default())
                    .with_noise(cn0_dbhz, 7)
                    .analyze(),
            );
            assert_fails(&burst, &[]);
            assert!(
                (burst.cn0_dbhz - cn0_dbhz).abs() < 0.6,
                "{cn0_dbhz}: {:?}",
                burst.facts()
            );
            (keys_with(&burst, Pass).len(), burst.measurements.len())
        });
        assert!(
            passes.is_sorted() && passes[0].0 < 6 && passes[4].0 == passes[4].1,
            "{passes:?}"
        );
    }
}

#[test]
fn noise_passes_no_row_of_a_faulty_burst() {
    let sgb = Sgb {
        q_delay_chips: 0.488,
        q_gain: 0.84,
        lead: |t| 0.7 * t + 0.35 * t * t,
        symbol_error: 0.027,
        length_s: 1.0024,
        rise_s: 0.55e-3,
        fall_s: 0.55e-3,
        spur: Spur::steady(60e3, -22.0),
        ..Sgb::default()
    };
    let fgb = Fgb {
        positive_rad: 1.22,
        negative_rad: -0.98,
        rise_s: 265e-6,
        fall_s: 265e-6,
        fall_delay_s: 70e-6,
        bit_rate_hz: 395.5,
        carrier_s: 0.162,
        power_rise_s: 5.3e-3,
        spur: Spur::steady(28.1e3, -39.0),
        frame: Fgb::default().frame.with_flipped_bit(20).unwrap(),
        ..Fgb::default()
    };
    let cases: [(&dyn Waveform, _, _); 2] = [(&sgb, 250e3, 20.0), (&fgb, 76e3, 9.0)];
    for (waveform, rate_hz, drift_hz_per_s) in cases {
        let arrival = Arrival {
            offset_hz: 1250.0,
            drift_hz_per_s,
            ..Arrival::default()
        };
        let failures = [36.0, 50.0, 60.0, 70.0, 90.0].map(|cn0_dbhz| {
            let burst = only_burst(
                Recording::of(rate_hz, waveform, arrival)
                    .with_noise(cn0_dbhz, 8)
                    .analyze(),
            );
            // The message is sound, and some FGB channel allows the carrier.
            let mut passes = keys_with(&burst, Pass);
            passes.retain(|key| !["wrong_message_bits", "forbidden_codings"].contains(key));
            passes.retain(|key| burst.pulse.is_some() || *key != "carrier_offset_hz");
            assert_eq!(passes, [""; 0], "{cn0_dbhz}: {:#?}", burst.measurements);
            keys_with(&burst, Fail)
        });
        assert!(
            failures.is_sorted_by_key(Vec::len) && failures[4].len() >= 9,
            "{failures:?}"
        );
    }
}

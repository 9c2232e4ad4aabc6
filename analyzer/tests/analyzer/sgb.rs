//! Every SGB row, with a fault planted on each side of its limit.

use sar406_analyzer::Verdict::{Fail, Pass, Unmeasurable};
use sar406_analyzer::{Burst, Pulse};

use crate::synthesis::{Arrival, Lead, Recording, Sgb, Spur};
use crate::{assert_fails, assert_row, keys_with, only_burst};

const RATE_HZ: f64 = 250e3;

fn measure_arriving(sgb: Sgb, arrival: Arrival) -> Burst {
    let burst = only_burst(Recording::of(RATE_HZ, &sgb, arrival).analyze());
    assert_eq!(burst.frame, Some(sgb.frame));
    burst
}

fn measure(sgb: Sgb) -> Burst {
    measure_arriving(sgb, Arrival::default())
}

fn rrc() -> Sgb {
    Sgb {
        pulse: Pulse::Rrc,
        ..Sgb::default()
    }
}

#[test]
fn an_ideal_burst_passes_every_row() {
    let burst = only_burst(Recording::of(2e6, &Sgb::default(), Arrival::default()).analyze());
    assert_eq!(
        keys_with(&burst, Pass).len(),
        16,
        "{:#?}",
        burst.measurements
    );
    assert_eq!(burst.pulse, Some(Pulse::HalfSine));
    assert!((burst.start_s - Arrival::default().start_s).abs() < 1e-8);
    assert!(burst.level_dbfs.abs() < 0.01);
    assert!(
        burst.waveform_error_percent.unwrap() < 0.01,
        "{:?}",
        burst.facts()
    );
    assert_row(&burst, "evm_percent", 0.0, 0.02, Pass);
    // From the closed form of the half-sine's spectrum.
    assert_row(&burst, "out_of_band_percent", 0.60, 0.02, Pass);
}

#[test]
fn duration() {
    for (length_s, verdict) in [
        (0.9988, Fail),
        (0.9992, Pass),
        (1.0008, Pass),
        (1.0012, Fail),
    ] {
        let burst = measure(Sgb {
            length_s,
            ..Sgb::default()
        });
        assert_row(&burst, "duration_ms", length_s * 1e3, 0.03, verdict);
    }
}

#[test]
fn power_rise_and_fall() {
    let burst = measure(Sgb {
        rise_s: 0.55e-3,
        fall_s: 0.45e-3,
        length_s: 1.0005,
        ..Sgb::default()
    });
    assert_row(&burst, "power_rise_ms", 0.55, 0.01, Fail);
    assert_row(&burst, "power_fall_ms", 0.45, 0.01, Pass);
    assert_fails(&burst, &["power_rise_ms"]);
    let burst = measure(Sgb {
        rise_s: 0.45e-3,
        fall_s: 0.55e-3,
        length_s: 1.0005,
        ..Sgb::default()
    });
    assert_row(&burst, "power_rise_ms", 0.45, 0.01, Pass);
    assert_row(&burst, "power_fall_ms", 0.55, 0.01, Fail);
    assert_fails(&burst, &["power_fall_ms"]);
}

#[test]
fn chip_rate() {
    let cases: [(Lead, _); 4] = [
        (|t| 0.9 * t, Fail),
        (|t| 0.55 * t, Pass),
        (|t| -0.55 * t, Pass),
        (|t| -0.65 * t, Fail),
    ];
    for (lead, verdict) in cases {
        let burst = measure(Sgb {
            lead,
            ..Sgb::default()
        });
        let keys = ["chip_rate_hz", "preamble_chip_rate_hz"];
        keys.iter()
            .for_each(|key| assert_row(&burst, key, 38_400.0 + lead(1.0), 0.005, verdict));
        assert_fails(&burst, if verdict == Fail { &keys } else { &[] });
    }
}

#[test]
fn chip_rate_variation() {
    // The rate is nominal in the middle of the burst.
    let cases: [(Lead, _, _); 4] = [
        (|t| 0.35 * t * (t - 1.0), 0.7, Fail),
        (|t| 0.25 * t * (t - 1.0), 0.5, Pass),
        (|t| -0.25 * t * (t - 1.0), -0.5, Pass),
        (|t| -0.35 * t * (t - 1.0), -0.7, Fail),
    ];
    for (lead, truth, verdict) in cases {
        let burst = measure(Sgb {
            lead,
            ..Sgb::default()
        });
        let keys = [
            "chip_rate_variation_hz_per_s",
            "preamble_chip_rate_variation_hz_per_s",
        ];
        keys.iter()
            .for_each(|key| assert_row(&burst, key, truth, 0.02, verdict));
        assert_fails(&burst, if verdict == Fail { &keys } else { &[] });
    }
}

#[test]
fn a_clock_that_is_wrong_only_in_the_preamble_fails_there() {
    let burst = measure(Sgb {
        lead: |t| 0.9 * t.min(1.0 / 6.0),
        ..Sgb::default()
    });
    assert_row(&burst, "preamble_chip_rate_hz", 38_400.9, 0.05, Fail);
    assert_eq!(burst.measurement("chip_rate_hz").unwrap().verdict, Pass);
}

#[test]
fn carrier_offset() {
    for (offset_hz, verdict) in [
        (-1201.0, Fail),
        (-1199.0, Pass),
        (1199.0, Pass),
        (1201.0, Fail),
    ] {
        let burst = measure_arriving(
            Sgb::default(),
            Arrival {
                offset_hz,
                ..Arrival::default()
            },
        );
        assert_row(&burst, "carrier_offset_hz", offset_hz, 0.01, verdict);
        assert_fails(
            &burst,
            if verdict == Fail {
                &["carrier_offset_hz"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn the_carrier_offset_is_judged_from_406_05_mhz_and_only_if_that_is_known() {
    let arrival = Arrival {
        offset_hz: 20_500.0,
        ..Arrival::default()
    };
    let mut recording = Recording::of(RATE_HZ, &Sgb::default(), arrival);
    recording.options.frequency_hz = Some(406.03e6);
    assert_row(
        &only_burst(recording.analyze()),
        "carrier_offset_hz",
        500.0,
        0.01,
        Pass,
    );
    (
        recording.options.frequency_hz,
        recording.options.sgb_centre_hz,
    ) = (None, Some(15e3));
    assert_row(
        &only_burst(recording.analyze()),
        "carrier_offset_hz",
        20_500.0,
        0.01,
        Unmeasurable,
    );
}

#[test]
fn short_term_stability() {
    for (drift_hz_per_s, verdict) in [(17.0, Pass), (-19.0, Fail)] {
        let burst = measure_arriving(
            Sgb::default(),
            Arrival {
                drift_hz_per_s,
                ..Arrival::default()
            },
        );
        assert_row(
            &burst,
            "short_term_stability_ppb",
            drift_hz_per_s.abs() / 6.0 / 0.406_05,
            0.02,
            verdict,
        );
        assert_fails(
            &burst,
            if verdict == Fail {
                &["short_term_stability_ppb"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn iq_offset() {
    for (q_delay_chips, verdict) in [(0.48, Fail), (0.492, Pass), (0.508, Pass), (0.512, Fail)] {
        let burst = measure(Sgb {
            q_delay_chips,
            ..Sgb::default()
        });
        assert_row(&burst, "iq_offset_chips", q_delay_chips, 0.0005, verdict);
        assert_fails(
            &burst,
            if verdict == Fail {
                &["iq_offset_chips"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn a_q_rail_that_leads_or_is_not_offset_is_measured_as_such() {
    for q_delay_chips in [-0.5, 0.0] {
        let burst = measure(Sgb {
            q_delay_chips,
            ..Sgb::default()
        });
        assert_row(&burst, "iq_offset_chips", q_delay_chips, 0.002, Fail);
    }
}

#[test]
fn iq_imbalance() {
    for (q_gain, truth, verdict) in [
        (0.8, 20.0, Fail),
        (0.86, 14.0, Pass),
        (1.0 / 0.84, 16.0, Fail),
    ] {
        let burst = measure(Sgb {
            q_gain,
            ..Sgb::default()
        });
        assert_row(&burst, "iq_imbalance_percent", truth, 0.05, verdict);
        assert_fails(
            &burst,
            if verdict == Fail {
                &["iq_imbalance_percent"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn evm() {
    for (symbol_error, verdict) in [(0.023, Pass), (0.027, Fail)] {
        let burst = measure(Sgb {
            symbol_error,
            ..Sgb::default()
        });
        assert_row(&burst, "evm_percent", 100.0 * symbol_error, 0.03, verdict);
        assert!((burst.waveform_error_percent.unwrap() - 100.0 * symbol_error).abs() < 0.03);
        assert_fails(
            &burst,
            if verdict == Fail {
                &["evm_percent"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn mask() {
    // In each of its three parts; the slope is at -37.5 dBc halfway.
    for (offset_hz, dbc, margin_db) in [
        (60e3, -41.0, 1.0),
        (-70e3, -39.0, -1.0),
        (45e3, -36.5, -1.0),
        (-37e3, -21.0, 1.0),
    ] {
        let burst = measure(Sgb {
            spur: Spur::steady(offset_hz, dbc),
            ..rrc()
        });
        assert_eq!(burst.pulse, Some(Pulse::Rrc));
        assert_row(
            &burst,
            "mask_margin_db",
            margin_db,
            0.4,
            if margin_db > 0.0 { Pass } else { Fail },
        );
        assert_fails(
            &burst,
            if margin_db > 0.0 {
                &[]
            } else {
                &["mask_margin_db"]
            },
        );
    }
}

#[test]
fn out_of_band_power() {
    for (share, verdict) in [(0.009_f64, Pass), (0.011, Fail)] {
        let spur = Some(Spur {
            from_hz: 55e3,
            to_hz: 110e3,
            dbc: 10.0 * (share / (1.0 - share)).log10(),
        });
        let burst = measure(Sgb { spur, ..rrc() });
        assert_row(&burst, "out_of_band_percent", 100.0 * share, 0.02, verdict);
        assert_fails(
            &burst,
            if verdict == Fail {
                &["out_of_band_percent"]
            } else {
                &[]
            },
        );
    }
}

#[test]
fn rectangular_chips_fail_the_spectrum_and_nothing_else() {
    let sgb = Sgb {
        pulse: Pulse::Rectangular,
        ..Sgb::default()
    };
    let burst = only_burst(Recording::of(1e6, &sgb, Arrival::default()).analyze());
    assert_eq!(
        (burst.frame, burst.pulse),
        (Some(sgb.frame), Some(Pulse::Rectangular))
    );
    assert_fails(&burst, &["mask_margin_db", "out_of_band_percent"]);
    // sinc^2 has 8.6 % of its area beyond 50 kHz. Its first sidelobe is at -39.1 dBc in 100 Hz,
    // and the highest of a few hundred bins is about 1 dB above their mean.
    assert_row(&burst, "out_of_band_percent", 8.6, 0.3, Fail);
    assert_row(&burst, "mask_margin_db", -1.9, 0.7, Fail);
}

#[test]
fn a_rate_too_low_for_the_spectrum_leaves_it_unmeasurable() {
    let burst = only_burst(Recording::of(76_800.0, &Sgb::default(), Arrival::default()).analyze());
    assert_eq!(
        keys_with(&burst, Unmeasurable),
        ["mask_margin_db", "out_of_band_percent"]
    );
    assert_fails(&burst, &[]);
}

#[test]
fn aliases_that_add_up_at_six_samples_a_chip_do_not_fail_a_half_sine() {
    let arrival = Arrival {
        start_s: 0.1,
        ..Arrival::default()
    };
    let burst = only_burst(Recording::of(230_400.0, &Sgb::default(), arrival).analyze());
    assert!(
        burst
            .measurement("out_of_band_percent")
            .unwrap()
            .value
            .unwrap()
            > 1.0
    );
    assert_eq!(keys_with(&burst, Unmeasurable), ["out_of_band_percent"]);
}

#[test]
fn a_strong_burst_is_followed_to_a_chip_rate_1000_ppm_off() {
    let burst = measure(Sgb {
        lead: |t| -38.4 * t,
        length_s: 1.0011,
        ..Sgb::default()
    });
    assert_row(&burst, "chip_rate_hz", 38_361.6, 0.005, Fail);
}

#[test]
fn a_burst_that_lost_samples_fails_its_evm_and_gives_no_other_verdict() {
    let mut recording = Recording::of(RATE_HZ, &Sgb::default(), Arrival::default());
    recording.samples.drain(150_000..151_000);
    let burst = only_burst(recording.analyze());
    assert_fails(&burst, &["evm_percent"]);
    assert!(burst.frame.is_none() && keys_with(&burst, Pass).is_empty());
}

#[test]
fn a_front_ends_filter_moves_no_timing() {
    for rate_hz in [96e3, 768e3] {
        let mut recording = Recording::of(768e3, &Sgb::default(), Arrival::default());
        // Two poles at about 45 kHz.
        let mut state = [num_complex::Complex32::ZERO; 2];
        for sample in &mut recording.samples {
            state[0] += (*sample - state[0]) * 0.3;
            state[1] += (state[0] - state[1]) * 0.3;
            *sample = state[1];
        }
        recording.samples = recording
            .samples
            .into_iter()
            .step_by((768e3 / rate_hz) as usize)
            .collect();
        recording.options.sample_rate_hz = rate_hz;
        let burst = only_burst(recording.analyze());
        assert_fails(&burst, &[]);
        let offset = burst.measurement("iq_offset_chips").unwrap();
        assert!(
            (offset.low.unwrap()..offset.high.unwrap()).contains(&0.5),
            "{offset:#?}"
        );
        assert!(
            rate_hz < 100e3 || (offset.value.unwrap() - 0.5).abs() < 0.0005,
            "{offset:#?}"
        );
    }
}

#[test]
fn a_burst_with_no_q_rail_is_found_and_not_decoded() {
    let sgb = Sgb {
        q_gain: 0.0,
        ..Sgb::default()
    };
    let arrival = Arrival {
        phase_rad: 0.0,
        ..Arrival::default()
    };
    let burst = only_burst(Recording::of(80e3, &sgb, arrival).analyze());
    assert!(
        burst.hex_id.is_none() && burst.offset_hz.abs() < 1.0,
        "{:?}",
        burst.facts()
    );
}

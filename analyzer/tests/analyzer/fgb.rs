//! Every FGB row, with a fault planted on each side of its limit.

use sar406_analyzer::Verdict::{Fail, Pass, Unmeasurable};
use sar406_analyzer::{Burst, Verdict};

use crate::synthesis::{
    Arrival, FGB_ELT_DT, FGB_RLS_SELF_TEST, FGB_SHORT, Fgb, Recording, Spur, frame,
};
use crate::{assert_fails, assert_row, keys_with, only_burst};

/// Wide enough for the mask, and too narrow for the SGB search, which saves time.
const RATE_HZ: f64 = 76e3;

fn measure_arriving(fgb: &Fgb, arrival: Arrival) -> Burst {
    only_burst(Recording::of(RATE_HZ, fgb, arrival).analyze())
}

/// The row has its true value and this verdict, and no other row fails.
#[track_caller]
fn assert_only(fgb: Fgb, key: &str, truth: f64, tolerance: f64, verdict: Verdict) {
    let burst = measure_arriving(
        &fgb,
        Arrival {
            offset_hz: 1234.0,
            ..Arrival::default()
        },
    );
    assert_row(&burst, key, truth, tolerance, verdict);
    assert_fails(&burst, &[key][..usize::from(verdict == Fail)]);
}

#[test]
fn an_ideal_burst_passes_every_row() {
    for hex in [FGB_SHORT, FGB_ELT_DT, FGB_RLS_SELF_TEST] {
        let (fgb, arrival) = (Fgb::new(hex), Arrival::default());
        let burst = measure_arriving(&fgb, arrival);
        assert_eq!(
            (burst.frame, burst.self_test),
            (Some(fgb.frame), hex == FGB_RLS_SELF_TEST)
        );
        assert_eq!(
            keys_with(&burst, Pass).len(),
            15,
            "{:#?}",
            burst.measurements
        );
        assert!((burst.start_s - arrival.start_s - fgb.on_s()).abs() < 1e-5);
    }
}

#[test]
fn deviation() {
    for (size, verdict) in [(0.98, Fail), (1.02, Pass), (1.18, Pass), (1.25, Fail)] {
        assert_only(
            Fgb {
                positive_rad: size,
                ..Fgb::default()
            },
            "phase_positive_rad",
            size,
            0.002,
            verdict,
        );
        assert_only(
            Fgb {
                negative_rad: -size,
                ..Fgb::default()
            },
            "phase_negative_rad",
            -size,
            0.002,
            verdict,
        );
    }
}

#[test]
fn an_inverted_q_changes_no_measurement() {
    let fgb = Fgb {
        positive_rad: 1.15,
        negative_rad: -1.05,
        rise_s: 100e-6,
        fall_s: 200e-6,
        ..Fgb::default()
    };
    let burst = measure_arriving(
        &fgb,
        Arrival {
            invert_q: true,
            offset_hz: -700.0,
            ..Arrival::default()
        },
    );
    assert!(burst.q_inverted && (burst.offset_hz + 700.0).abs() < 0.01);
    assert_row(&burst, "phase_positive_rad", 1.15, 0.002, Pass);
    assert_row(&burst, "rise_us", 100.0, 2.0, Pass);
    assert_row(&burst, "fall_us", 200.0, 2.0, Pass);
}

#[test]
fn rise_and_fall() {
    for (hex, time_us, verdict) in [
        (FGB_SHORT, 240.0, Pass),
        (FGB_SHORT, 300.0, Fail),
        (FGB_ELT_DT, 140.0, Pass),
        (FGB_ELT_DT, 160.0, Fail),
    ] {
        assert_only(
            Fgb {
                rise_s: time_us * 1e-6,
                ..Fgb::new(hex)
            },
            "rise_us",
            time_us,
            2.0,
            verdict,
        );
        assert_only(
            Fgb {
                fall_s: time_us * 1e-6,
                ..Fgb::new(hex)
            },
            "fall_us",
            time_us,
            2.0,
            verdict,
        );
    }
    // Edges this fast need a wider recording.
    let fgb = Fgb {
        rise_s: 44e-6,
        fall_s: 56e-6,
        ..Fgb::default()
    };
    let burst = only_burst(Recording::of(400e3, &fgb, Arrival::default()).analyze());
    assert_row(&burst, "rise_us", 44.0, 1.0, Fail);
    assert_row(&burst, "fall_us", 56.0, 1.0, Pass);
    let fgb = Fgb {
        rise_s: 56e-6,
        fall_s: 44e-6,
        ..fgb
    };
    let burst = only_burst(Recording::of(400e3, &fgb, Arrival::default()).analyze());
    assert_row(&burst, "rise_us", 56.0, 1.0, Pass);
    assert_row(&burst, "fall_us", 44.0, 1.0, Fail);
}

#[test]
fn symmetry() {
    // One pulse gains the delay and the other loses it, out of 2,500 us less the edges' feet.
    for (delay_us, verdict) in [(55.0_f64, Pass), (70.0, Fail), (-70.0, Fail)] {
        let fgb = Fgb {
            fall_delay_s: delay_us * 1e-6,
            ..Fgb::default()
        };
        assert_only(
            fgb,
            "symmetry",
            2.0 * delay_us.abs() / 2478.0,
            0.0005,
            verdict,
        );
    }
}

#[test]
fn bit_rate() {
    let ordinary =
        [(395.5, Fail), (396.5, Pass), (403.5, Pass), (405.0, Fail)].map(|case| (FGB_SHORT, case));
    let elt_dt = [(399.5, Fail), (399.7, Pass)].map(|case| (FGB_ELT_DT, case));
    let rls = [(400.3, Pass), (400.5, Fail)].map(|case| (FGB_RLS_SELF_TEST, case));
    for (hex, (bit_rate_hz, verdict)) in ordinary.into_iter().chain(elt_dt).chain(rls) {
        assert_only(
            Fgb {
                bit_rate_hz,
                ..Fgb::new(hex)
            },
            "bit_rate_hz",
            bit_rate_hz,
            0.005,
            verdict,
        );
    }
}

#[test]
fn carrier_length() {
    for (carrier_ms, verdict) in [(157.0, Fail), (158.7, Pass), (161.3, Pass), (162.0, Fail)] {
        assert_only(
            Fgb {
                carrier_s: carrier_ms / 1e3,
                ..Fgb::default()
            },
            "carrier_ms",
            carrier_ms,
            0.02,
            verdict,
        );
    }
    let burst = measure_arriving(
        &Fgb {
            carrier_s: 0.12,
            ..Fgb::default()
        },
        Arrival::default(),
    );
    assert_row(&burst, "carrier_ms", 120.0, 0.02, Fail);
}

#[test]
fn duration() {
    for (hex, tail_ms, truth, verdict) in [
        (FGB_SHORT, 4.0, 444.0, Pass),
        (FGB_SHORT, 5.0, 445.0, Fail),
        (FGB_ELT_DT, 5.0, 525.0, Pass),
        (FGB_ELT_DT, 5.5, 525.5, Fail),
    ] {
        assert_only(
            Fgb {
                tail_s: tail_ms / 1e3,
                ..Fgb::new(hex)
            },
            "duration_ms",
            truth,
            0.03,
            verdict,
        );
    }
    for (tail_ms, verdict) in [(-0.5, Pass), (-1.0, Fail)] {
        let fgb = Fgb {
            carrier_s: 0.1587,
            bit_rate_hz: 403.5,
            tail_s: tail_ms / 1e3,
            ..Fgb::default()
        };
        assert_only(
            fgb,
            "duration_ms",
            158.7 + 112e3 / 403.5 + tail_ms,
            0.03,
            verdict,
        );
    }
}

#[test]
fn a_self_test_may_stop_at_bit_112_unless_it_is_an_elt_dt_s() {
    let elt_dt = FGB_ELT_DT.replace("FFFE2F", "FFFED0");
    for (hex, verdict) in [(FGB_RLS_SELF_TEST, Pass), (&elt_dt, Fail)] {
        let burst = measure_arriving(&Fgb::new(&hex[..28]), Arrival::default());
        assert_row(&burst, "duration_ms", 440.0, 1.0, verdict);
    }
}

#[test]
fn power_rise() {
    for (hex, time_ms, verdict) in [
        (FGB_SHORT, 4.8, Pass),
        (FGB_SHORT, 5.2, Fail),
        (FGB_ELT_DT, 1.9, Pass),
        (FGB_ELT_DT, 2.1, Fail),
    ] {
        assert_only(
            Fgb {
                power_rise_s: time_ms / 1e3,
                ..Fgb::new(hex)
            },
            "power_rise_ms",
            time_ms,
            0.02,
            verdict,
        );
    }
}

#[test]
fn sync_bits() {
    assert_only(Fgb::default(), "wrong_sync_bits", 0.0, 0.0, Pass);
    for number in [7, 20] {
        let frame = frame(FGB_SHORT).with_flipped_bit(number).unwrap();
        assert_only(
            Fgb {
                frame,
                ..Fgb::default()
            },
            "wrong_sync_bits",
            1.0,
            0.0,
            Fail,
        );
    }
}

#[test]
fn short_term_stability() {
    for (drift_hz_per_s, verdict) in [(-7.5_f64, Pass), (8.7, Fail)] {
        let burst = measure_arriving(
            &Fgb::default(),
            Arrival {
                drift_hz_per_s,
                ..Arrival::default()
            },
        );
        assert_row(
            &burst,
            "short_term_stability_ppb",
            drift_hz_per_s.abs() / 10.0 / 0.406_05,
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
fn mask() {
    for (offset_hz, limit_dbc) in [
        (6.1e3, -20.0),
        (-10.1e3, -30.0),
        (18.1e3, -35.0),
        (-28e3, -40.0),
    ] {
        for (margin_db, verdict) in [(1.0, Pass), (-1.0, Fail)] {
            let fgb = Fgb {
                spur: Spur::steady(offset_hz, limit_dbc - margin_db),
                ..Fgb::default()
            };
            assert_row(
                &measure_arriving(&fgb, Arrival::default()),
                "mask_margin_db",
                margin_db,
                0.45,
                verdict,
            );
        }
    }
}

#[test]
fn a_rate_too_low_for_the_mask_leaves_it_unmeasurable() {
    let burst = only_burst(Recording::of(40e3, &Fgb::default(), Arrival::default()).analyze());
    assert_eq!(keys_with(&burst, Unmeasurable), ["mask_margin_db"]);
    assert_fails(&burst, &[]);
}

#[test]
fn a_limit_that_depends_on_an_unknown_class_gives_no_verdict() {
    let frame = (30..38).fold(frame(FGB_ELT_DT), |frame, number| {
        frame.with_flipped_bit(number).unwrap()
    });
    let burst = measure_arriving(
        &Fgb {
            frame,
            bit_rate_hz: 402.0,
            ..Fgb::default()
        },
        Arrival::default(),
    );
    assert_eq!(burst.hex_id, None);
    assert_row(&burst, "bit_rate_hz", 402.0, 0.005, Unmeasurable);
    assert_row(&burst, "rise_us", 120.0, 2.0, Pass);
}

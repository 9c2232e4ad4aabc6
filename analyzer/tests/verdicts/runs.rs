//! One beacon over many bursts. The schedules' rules have their own tests, beside them.

use sar406_analyzer::Verdict::{self, Fail, Pass, Unmeasurable};
use sar406_analyzer::{Analysis, Analyzer, Capture, Options};
use sar406_beacon::{Beacon, Frame, Position};

use crate::message::FGB_STANDARD;
use crate::synthesis::{Arrival, FGB_ELT_DT, FGB_SHORT, Fgb, Recording, frame};
use crate::{failures, row};

const RATE_HZ: f64 = 8e3;
const CANCELLATION: &str = "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE";

fn record(duration_s: f64, bursts: &[(Frame, f64)]) -> Recording {
    let add = |band: Recording, &(frame, start_s): &(Frame, f64)| {
        band.with(
            &Fgb {
                frame,
                ..Fgb::default()
            },
            Arrival {
                start_s,
                offset_hz: 1e3,
                ..Arrival::default()
            },
        )
    };
    bursts
        .iter()
        .fold(Recording::silence(RATE_HZ, duration_s), add)
}

/// Bursts 50 s apart, each in a capture of its own, with these carriers in parts in a billion.
fn captured(ppbs: &[f64], change: impl Fn(&mut Options)) -> Analysis {
    let mut options = Options::new(RATE_HZ);
    change(&mut options);
    let mut analyzer = Analyzer::new(options).unwrap();
    for (index, ppb) in ppbs.iter().enumerate() {
        let mut capture = Capture::default();
        capture.start_s = 50.0 * index as f64;
        analyzer.begin_capture(capture).unwrap();
        let arrival = Arrival {
            offset_hz: 1e3 + 0.406_05 * ppb,
            ..Arrival::default()
        };
        let recording =
            Recording::of(RATE_HZ, &Fgb::default(), arrival).with_noise(70.0, index as u64);
        analyzer.push(&recording.samples).unwrap();
    }
    analyzer.finish()
}

/// 18 carriers with this slope, and this RMS about it in a pattern that has no slope of its own.
fn carriers(slope_ppb_per_min: f64, residual_ppb: f64) -> Vec<f64> {
    let pattern = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 0.0];
    let scale = residual_ppb * (9.0_f64 / 8.0).sqrt();
    let ppb =
        |n: usize| slope_ppb_per_min * n as f64 * 50.0 / 60.0 + scale * pattern[n.min(17 - n)];
    (0..18).map(ppb).collect()
}

#[test]
fn medium_term_stability_turns_at_its_limits_with_no_centre_known() {
    for (slope, residual, verdicts) in [(-1.1, 2.7, [Fail, Pass]), (0.9, 3.3, [Pass, Fail])] {
        let analysis = captured(&carriers(slope, residual), |_| {});
        let keys = ["medium_term_slope_ppb_per_min", "medium_term_residual_ppb"];
        for ((key, truth), verdict) in keys.into_iter().zip([slope, residual]).zip(verdicts) {
            let row = row(&analysis, key);
            assert!(
                (row.low.unwrap()..row.high.unwrap()).contains(&truth),
                "{row:#?}"
            );
            assert!(
                row.verdict == verdict && row.remark().unwrap().contains("warm-up"),
                "{row:#?}"
            );
        }
        assert_eq!(analysis.beacons[0].verdict, Fail);
    }
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn stability_takes_any_18_bursts_after_the_warm_up() {
    let key = "medium_term_residual_ppb";
    let ppbs = [vec![40.0], vec![0.0; 18]].concat();
    // The second burst is at 50 s.
    for (activated_at_s, verdict) in [
        (None, Fail),
        (Some(-901.0), Fail),
        (Some(-870.0), Pass),
        (Some(-50.0), Unmeasurable),
    ] {
        let analysis = captured(&ppbs, |options| options.activated_at_s = activated_at_s);
        assert_eq!(row(&analysis, key).verdict, verdict, "{activated_at_s:?}");
    }
    assert_eq!(
        row(&captured(&ppbs[..17], |_| {}), key).verdict,
        Unmeasurable
    );
}

#[test]
fn a_run_has_the_least_and_the_greatest_of_each_figure_and_a_report() {
    let add = |band: Recording, (index, positive_rad): (usize, f64)| {
        let fgb = Fgb {
            positive_rad,
            ..Fgb::new(FGB_ELT_DT)
        };
        let start_s = 0.2 + 4.9 * index as f64;
        band.with(
            &fgb,
            Arrival {
                start_s,
                offset_hz: 3e3,
                ..Arrival::default()
            },
        )
    };
    let band = Recording::silence(24e3, 10.8);
    let analysis = [1.05, 1.25, 1.15]
        .into_iter()
        .enumerate()
        .fold(band, add)
        .analyze();
    let [run] = &analysis.beacons[..] else {
        panic!("{:#?}", analysis.beacons)
    };
    let figure = run.figure("phase_positive_rad").unwrap();
    assert_eq!(figure.value_texts(), ["1.050", "1.250", "1.150", "0.100"]);
    assert_eq!(
        (figure.passed, figure.failed, figure.verdict, run.verdict),
        (2, 1, Fail, Fail)
    );

    let page = analysis.report_html("run", None).unwrap();
    let parts = [
        "summary fail",
        "Failed: Positive deviation",
        "class=\"figures\"",
        "in 1 of 3 bursts",
        "The whole recording",
        "Carrier over time",
        "Interval over time",
        "FAIL<small>Positive deviation</small>",
        "<dd>test-coded",
    ];
    let body = page.split("<body>").nth(1).unwrap();
    let places = parts.map(|part| body.find(part).unwrap_or_else(|| panic!("no {part}")));
    assert!(places.is_sorted(), "{places:?}");
}

#[test]
fn the_banner_is_green_only_if_most_rows_were_measured() {
    for (cn0_dbhz, verdict, class) in [
        (90.0, Pass, "summary pass"),
        (35.0, Unmeasurable, "summary unmeasurable"),
    ] {
        let analysis = record(0.8, &[(frame(FGB_SHORT), 0.1)])
            .with_noise(cn0_dbhz, 1)
            .analyze();
        assert!(analysis.passes() && analysis.verdict() == verdict);
        assert!(analysis.report_html("burst", None).unwrap().contains(class));
    }
}

#[test]
fn a_missing_burst_fails_only_if_it_would_have_been_heard() {
    let bursts = [0.2, 5.1, 14.9, 19.8].map(|start_s| (frame(FGB_ELT_DT), start_s));
    let strong = || record(20.5, &bursts).with_noise(60.0, 1);
    let verdict = |recording: Recording| row(&recording.analyze(), "missing_bursts").verdict;
    assert_eq!(verdict(strong()), Fail);
    assert_eq!(
        verdict(record(20.5, &bursts).with_noise(38.0, 1)),
        Unmeasurable
    );
    let mut jammed = strong();
    let jammer = Recording::silence(RATE_HZ, 2.0).with_noise(20.0, 2).samples;
    jammed.samples[9 * 8000..11 * 8000].copy_from_slice(&jammer);
    assert_eq!(verdict(jammed), Unmeasurable);
}

#[test]
fn too_few_cancellations_fail_once_the_silence_after_them_is_heard() {
    let bursts = [
        (frame(FGB_ELT_DT), 0.2),
        (frame(CANCELLATION), 3.0),
        (frame(CANCELLATION), 13.0),
    ];
    for (duration_s, verdict) in [(20.0, Unmeasurable), (26.0, Fail)] {
        assert_eq!(
            row(&record(duration_s, &bursts).analyze(), "cancellations").verdict,
            verdict
        );
    }
}

#[test]
fn the_first_burst_is_timed_from_the_activation() {
    let cases: [(_, _, &[(f64, Verdict)]); 2] = [
        (
            FGB_ELT_DT,
            6.0,
            &[(4.5, Pass), (5.5, Fail), (9.0, Unmeasurable)],
        ),
        (FGB_SHORT, 53.0, &[(42.75, Fail), (52.25, Pass)]),
    ];
    for (hex, start_s, delays) in cases {
        let mut recording = record(start_s + 0.7, &[(frame(hex), start_s)]);
        for &(delay_s, verdict) in delays {
            recording.options.activated_at_s = Some(start_s - delay_s);
            let analysis = recording.analyze();
            let row = row(&analysis, "first_burst_delay_s");
            assert!(
                row.verdict == verdict && (row.value.unwrap() - delay_s).abs() < 0.002,
                "{row:#?}"
            );
        }
    }
}

#[test]
fn the_position_is_held_to_the_limit_of_its_protocol() {
    for (hex, limit_m) in [(FGB_STANDARD, 500.0), (FGB_ELT_DT, 200.0)] {
        let sent = frame(hex).decode().unwrap().position().unwrap();
        let mut recording = record(0.8, &[(frame(hex), 0.1)]);
        for (share, verdict) in [(0.9, Pass), (1.1, Fail)] {
            // A degree of latitude is 111.2 km, to 0.2 %, between 35 and 60 degrees.
            let north_deg = sent.latitude_deg() + share * limit_m / 111_200.0;
            recording.options.true_position =
                Position::from_degrees(north_deg, sent.longitude_deg()).ok();
            let analysis = recording.analyze();
            let row = row(&analysis, "position_error_m");
            assert!(
                row.verdict == verdict && (row.value.unwrap() / limit_m - share).abs() < 0.004,
                "{row:#?}"
            );
        }
    }
}

#[test]
fn a_self_test_fails_for_its_position_or_its_id_only_in_a_lab_run() {
    let alert = frame(FGB_STANDARD);
    let plain = Beacon::from(alert).self_test_frame();
    let stranger = plain.with_flipped_bit(50).unwrap().with_valid_parity();
    let cases: [(_, &[&str]); 3] = [
        (plain, &[]),
        (alert.as_self_test(), &["self_tests_with_position"]),
        (stranger, &["self_tests_with_other_id"]),
    ];
    for (self_test, keys) in cases {
        let mut recording = record(1.8, &[(self_test, 0.1), (alert, 1.1)]);
        let analysis = recording.analyze();
        assert!(
            analysis.passes()
                && keys
                    .iter()
                    .all(|key| row(&analysis, key).verdict == Unmeasurable)
        );
        recording.options.is_lab_run = true;
        assert_eq!(failures(&recording.analyze()), keys);
    }
}

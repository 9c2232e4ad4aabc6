//! Recordings with breaks in them, and streams that do not end.

use num_complex::Complex32;
use sar406_analyzer::Verdict::Unmeasurable;
use sar406_analyzer::{Analyzer, Capture};

use crate::synthesis::{Arrival, FGB_ELT_DT, FGB_SHORT, Fgb, Recording, Sgb, frame};
use crate::{keys_with, only_burst};

fn capture(start_s: f64, time_error_s: f64, frequency_hz: f64) -> Capture {
    let mut capture = Capture::default();
    capture.start_s = start_s;
    capture.time_error_s = time_error_s;
    capture.frequency_hz = Some(frequency_hz);
    capture
}

/// One burst, which starts at 0.1 s.
fn short_recording(hex: &str) -> Recording {
    Recording::of(16e3, &Fgb::new(hex), Arrival::default()).with_noise(60.0, 1)
}

#[test]
fn each_capture_has_its_own_time_and_frequency() {
    let at = |offset_hz| {
        let arrival = Arrival {
            offset_hz,
            ..Arrival::default()
        };
        Recording::of(200e3, &Sgb::default(), arrival).with_noise(45.0, 1)
    };
    let (first, retuned) = (at(300.0), at(-49_700.0));
    let mut analyzer = Analyzer::new(first.options).unwrap();
    analyzer.push(&first.samples).unwrap();
    analyzer
        .begin_capture(capture(30.0, 1e-3, 406.1e6))
        .unwrap();
    analyzer.push(&retuned.samples).unwrap();
    let analysis = analyzer.finish();
    assert_eq!(analysis.bursts.len(), 2);
    for (burst, start_s) in analysis.bursts.iter().zip([0.1, 30.1]) {
        assert!((burst.start_s - start_s).abs() < 1e-4, "{}", burst.start_s);
        let offset_hz = burst.measurement("carrier_offset_hz").unwrap().value;
        assert!((offset_hz.unwrap() - 300.0).abs() < 0.1, "{offset_hz:?}");
    }
    assert!((analysis.duration_s - 31.2).abs() < 1e-3);
}

#[test]
fn a_burst_is_not_spliced_across_a_break() {
    let recording = short_recording(FGB_ELT_DT);
    let (before, after) = recording.samples.split_at(7000);
    let mut analyzer = Analyzer::new(recording.options.clone()).unwrap();
    analyzer.push(before).unwrap();
    analyzer
        .begin_capture(capture(50.0, 1.0, 406.05e6))
        .unwrap();
    analyzer.push(after).unwrap();
    let analysis = analyzer.finish();
    assert!(analysis.bursts.is_empty());
    let warning = &analysis.warnings[0];
    assert!(
        warning.contains("at 0.100 s is cut by a break"),
        "{warning}"
    );
}

#[test]
fn a_burst_with_counted_samples_missing_is_decoded_but_not_judged() {
    let recording = short_recording(FGB_ELT_DT);
    let mut analyzer = Analyzer::new(recording.options.clone()).unwrap();
    analyzer.push(&recording.samples[..7000]).unwrap();
    analyzer
        .begin_capture(capture(7050.0 / 16e3, 0.0, 406.05e6))
        .unwrap();
    analyzer.push(&recording.samples[7050..]).unwrap();
    let burst = only_burst(analyzer.finish());
    assert_eq!(burst.frame, Some(frame(FGB_ELT_DT)));
    assert_eq!(
        keys_with(&burst, Unmeasurable).len(),
        burst.measurements.len()
    );
}

#[test]
fn a_stream_gives_each_burst_once_and_soon_and_a_forgotten_failure_still_counts() {
    let wrong = Fgb {
        bit_rate_hz: 409.0,
        ..Fgb::default()
    };
    let wrong = Recording::of(16e3, &wrong, Arrival::default()).with_noise(60.0, 1);
    let mut analyzer = Analyzer::new(wrong.options.clone()).unwrap();
    for recording in [
        wrong,
        short_recording(FGB_SHORT),
        short_recording(FGB_ELT_DT),
    ] {
        analyzer.push(&recording.samples).unwrap();
        analyzer.push(&[Complex32::ZERO; 16 * 2500]).unwrap();
        assert_eq!(analyzer.new_bursts().len(), 1);
        assert_eq!(analyzer.new_bursts().len(), 0);
        analyzer.forget_all_but(1);
    }
    let analysis = analyzer.finish();
    assert!(!analysis.passes());
    assert!(
        analysis.summary().contains("2 more, of which 1"),
        "{}",
        analysis.summary()
    );
    assert!(only_burst(analysis).passes());
}

#[test]
fn a_stalled_stream_gives_its_whole_bursts_and_does_not_repeat_them() {
    let recording = short_recording(FGB_ELT_DT);
    let (before, after) = recording.samples.split_at(7000);
    let mut analyzer = Analyzer::new(recording.options.clone()).unwrap();
    for (samples, count) in [(before, 0), (after, 1), (&[Complex32::ZERO; 48_000], 0)] {
        analyzer.push(samples).unwrap();
        analyzer.catch_up();
        assert_eq!(analyzer.new_bursts().len(), count);
    }
    assert_eq!(only_burst(analyzer.finish()).frame, Some(frame(FGB_ELT_DT)));
}

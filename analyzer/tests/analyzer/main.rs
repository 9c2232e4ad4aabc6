//! The analyzer against signals that are synthesised here, apart from the modulator.

mod audio;
mod fgb;
mod finding;
mod noise;
mod radio;
mod report;
mod schedule;
mod sgb;
mod streams;
mod synthesis;

use sar406_analyzer::{Analysis, Burst, Verdict};

#[track_caller]
fn only_burst(mut analysis: Analysis) -> Burst {
    let found: Vec<_> = analysis.bursts.iter().map(Burst::facts).collect();
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_eq!(analysis.warnings, [""; 0]);
    analysis.bursts.remove(0)
}

fn keys_with(burst: &Burst, verdict: Verdict) -> Vec<&'static str> {
    let rows = burst
        .measurements
        .iter()
        .filter(|row| row.verdict == verdict);
    rows.map(|row| row.key).collect()
}

/// The row has its true value, within the tolerance, and this verdict.
#[track_caller]
fn assert_row(burst: &Burst, key: &str, truth: f64, tolerance: f64, verdict: Verdict) {
    let row = burst.measurement(key).unwrap();
    assert!(
        row.value
            .is_some_and(|value| (value - truth).abs() <= tolerance),
        "not {truth}: {row:#?}"
    );
    assert_eq!(row.verdict, verdict, "{row:#?}");
}

/// These rows fail, and no other.
#[track_caller]
fn assert_fails(burst: &Burst, keys: &[&str]) {
    assert_eq!(
        keys_with(burst, Verdict::Fail),
        keys,
        "{:#?}",
        burst.measurements
    );
}

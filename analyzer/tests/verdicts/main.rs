//! Whether the analyzer's passes and fails can be trusted.

mod beacons;
mod faults;
mod limits;
mod message;
mod receivers;
mod runs;
#[path = "../analyzer/synthesis.rs"]
#[allow(dead_code, reason = "the other tests use the rest")]
mod synthesis;
mod trials;

use sar406_analyzer::{Analysis, Burst, Measurement, Verdict};

#[track_caller]
fn only_burst(analysis: &Analysis) -> &Burst {
    let found: Vec<_> = analysis.bursts.iter().map(Burst::facts).collect();
    assert_eq!(found.len(), 1, "{found:#?}");
    &analysis.bursts[0]
}

/// The first row with this key: of a burst, a run, a schedule or a stage.
#[track_caller]
fn row<'a>(analysis: &'a Analysis, key: &str) -> &'a Measurement {
    let found = rows(analysis).find(|row| row.key == key);
    found.unwrap_or_else(|| panic!("there is no row {key}"))
}

fn failures(analysis: &Analysis) -> Vec<&'static str> {
    let failed = rows(analysis).filter(|row| row.verdict == Verdict::Fail);
    failed.map(|row| row.key).collect()
}

fn rows(analysis: &Analysis) -> impl Iterator<Item = &Measurement> {
    let stages = analysis
        .schedules
        .iter()
        .flat_map(|schedule| &schedule.stages);
    (analysis.bursts.iter().flat_map(|burst| &burst.measurements))
        .chain(analysis.beacons.iter().flat_map(|run| &run.measurements))
        .chain(
            analysis
                .schedules
                .iter()
                .flat_map(|schedule| &schedule.measurements),
        )
        .chain(stages.flat_map(|stage| &stage.measurements))
}

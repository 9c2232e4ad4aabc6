//! The example scenarios' labels, held against the analyzer, which shares no code with the generator.

use sar406_signal::Truth;
use serde_json::Value;

use crate::support::*;

/// A little above the C/N0 at which the analyzer decodes 95 % of bursts.
const THRESHOLD_DBHZ: f64 = 36.0;

/// Checks that at least `least_checked` bursts are clear and strong enough, and that each is found.
fn analyzer_agrees_with(example: &str, options: &str, least_checked: usize) {
    let folder = Folder::new();
    let file = format!(
        "{}/../examples/scenarios/{example}.toml",
        env!("CARGO_MANIFEST_DIR")
    );
    let made = folder
        .command(&format!("scenario -o a.sigmf-data --format ci16 {options}"))
        .arg(file)
        .output()
        .unwrap();
    assert!(made.status.success(), "{}", stderr(&made));
    assert!(!options.is_empty() || !stderr(&made).contains("warning"));
    let labels = Truth::read_all(folder.path("a.sigmf-meta")).unwrap();
    let rate_hz = folder.json("a.sigmf-meta")["global"]["core:sample_rate"]
        .as_f64()
        .unwrap();

    // Its exit status is about conformance, which Doppler alone can spoil.
    let analysis = folder
        .command("analyze a.sigmf-data --json")
        .output()
        .unwrap();
    let analysis: Value = serde_json::from_slice(&analysis.stdout).unwrap();
    let found = analysis["bursts"].as_array().unwrap();
    let number = |burst: &Value, key: &str| burst[key].as_f64().unwrap();
    let delay_s = |burst: &Value, label: &Truth| {
        number(burst, "start_s") - label.sample_start as f64 / rate_hz - label.lead_s
    };

    let stands_clear =
        |label: &&Truth| labels.iter().filter(|other| overlap(label, other)).count() == 1;
    let is_strong = |label: &&Truth| label.cn0_dbhz >= Some(THRESHOLD_DBHZ);
    let due: Vec<_> = labels
        .iter()
        .filter(stands_clear)
        .filter(is_strong)
        .collect();
    assert!(
        due.len() >= least_checked,
        "only {} bursts are due",
        due.len()
    );
    let mut mean_error_db = 0.0;
    for label in &due {
        let is_it = |burst: &&Value| burst["hex"] == label.hex && delay_s(burst, label).abs() < 0.1;
        let burst = found
            .iter()
            .find(is_it)
            .unwrap_or_else(|| panic!("{label:?} was not found"));
        let middle_hz =
            label.offset_hz + label.drift_hz_per_s * label.sample_count as f64 / rate_hz / 2.0;
        assert!(
            (number(burst, "offset_hz") - middle_hz).abs() < 0.5,
            "{label:?} {burst}"
        );
        // One short burst gives its C/N0 to about 0.2 dB, and the mean of all much more closely.
        let error_db = number(burst, "cn0_dbhz") - label.cn0_dbhz.unwrap();
        assert!(error_db.abs() < 0.8, "{label:?} {burst}");
        mean_error_db += error_db / due.len() as f64;
        // Within a tenth of a chip, or the rise time of an FGB phase edge.
        let tolerance_s = if label.generation == "sgb" {
            2.6e-6
        } else {
            130e-6
        };
        assert!(
            delay_s(burst, label).abs() < tolerance_s,
            "{label:?} {burst}"
        );
    }
    assert!(mean_error_db.abs() < 0.2, "{mean_error_db}");
    for burst in found.iter().filter(|burst| burst["hex"].is_string()) {
        assert!(
            labels.iter().any(|label| delay_s(burst, label).abs() < 0.1),
            "{burst} was never sent"
        );
    }
}

fn overlap(a: &Truth, b: &Truth) -> bool {
    let starts_before_end = |a: &Truth, b: &Truth| {
        a.sample_start < b.sample_start + b.sample_count && a.lower_edge_hz < b.upper_edge_hz
    };
    starts_before_end(a, b) && starts_before_end(b, a)
}

#[test]
fn the_sweep_is_as_labelled_down_to_the_threshold() {
    analyzer_agrees_with("sensitivity-sweep", "--duration 24s", 24);
}

#[test]
fn the_crowded_band_is_as_labelled() {
    analyzer_agrees_with("crowded-band", "", 20);
}

#[test]
fn the_flight_is_as_labelled_up_to_its_first_cancellation() {
    analyzer_agrees_with("flight", "--duration 34s", 7);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_whole_sweep_and_flight_are_as_labelled() {
    analyzer_agrees_with("sensitivity-sweep", "", 24);
    analyzer_agrees_with("flight", "", 16);
}

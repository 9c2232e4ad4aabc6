//! `sar406 analyze`, and through it the conformance of `sar406 generate`.

mod analyze;
mod awkward;
mod conformance;
mod receiving;
#[path = "../signals/support.rs"]
#[allow(dead_code, reason = "the other tests use the rest")]
mod support;

use serde_json::Value;

use support::Folder;

/// The example of C/S T.018 Appendix B, sent as a self-test.
const SGB: &str = "8039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

/// Runs `analyze --json` with these words, and expects this exit status.
#[track_caller]
fn analysis(folder: &Folder, words: &str, status: i32) -> Value {
    serde_json::from_slice(
        &folder
            .run(&format!("analyze --json {words}"), status)
            .stdout,
    )
    .unwrap()
}

#[track_caller]
fn only_burst(analysis: &Value) -> &Value {
    assert_eq!(
        analysis["bursts"].as_array().unwrap().len(),
        1,
        "{analysis:#}"
    );
    &analysis["bursts"][0]
}

fn keys_without<'a>(burst: &'a Value, verdict: &str) -> Vec<&'a str> {
    let rows = burst["measurements"].as_object().unwrap().iter();
    rows.filter(|(_, row)| row["verdict"] != verdict)
        .map(|(key, _)| key.as_str())
        .collect()
}

//! Each sequence as a recording, judged by the analyzer, which learnt its rules from the clauses too.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::sar406;

/// Requires that the analyzer hears so many bursts, and fails nothing.
#[track_caller]
fn assert_lawful(scenario: &str, text: &str, rate: &str, bursts: std::ops::RangeInclusive<usize>) {
    let mut maker = sar406(&format!(
        "scenario {scenario} --rate {rate} --format ci16 -o -"
    ));
    let mut maker = maker
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    maker
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    let mut analyzer = sar406(&format!("analyze - --format ci16 --rate {rate} --json"));
    let output = analyzer
        .stdin(maker.stdout.take().unwrap())
        .output()
        .unwrap();
    assert!(maker.wait().unwrap().success());
    let mut analysis: Value = serde_json::from_slice(&output.stdout).unwrap();
    let heard = analysis["bursts"].take().as_array().unwrap().len();
    assert!(output.status.success(), "{scenario} {text}: {analysis}");
    assert!(bursts.contains(&heard), "{scenario} {text}: {heard} bursts");
}

/// The keys are parted by `;` here.
#[track_caller]
fn assert_life_is_lawful(
    example: &str,
    duration_s: u32,
    keys: &str,
    bursts: std::ops::RangeInclusive<usize>,
) {
    let keys = keys.replace("; ", "\n");
    let text = format!(
        "duration_s = {duration_s}\n[[beacon]]\nmessage = 'examples/{example}.toml'\n{keys}"
    );
    assert_lawful(
        "-",
        &text,
        if example.starts_with("fgb") {
            "40k"
        } else {
            "100k"
        },
        bursts,
    );
}

#[test]
fn a_crash_a_switching_off_and_a_new_activation_are_lawful() {
    let keys = "crash_s = 8; switch_off_s = 18; reactivate_s = 32";
    assert_life_is_lawful("fgb-elt-dt", 42, keys, 7..=9);
}

#[test]
fn a_crash_just_after_an_extra_burst_is_lawful() {
    assert_life_is_lawful("fgb-elt-dt", 160, "crash_s = 130", 30..=34);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn the_examples_are_lawful() {
    assert_lawful("examples/scenarios/crash.toml", "", "100k", 36..=37);
    assert_lawful("examples/scenarios/two-way.toml", "", "100k", 17..=21);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn whole_lives_after_a_crash_are_lawful() {
    assert_life_is_lawful("fgb-elt-dt", 4100, "crash_s = 150", 141..=143);
    assert_life_is_lawful("fgb-elt-dt", 1100, "crash_s = 32; combined = true", 27..=30);
    assert_life_is_lawful("elt-dt", 500, "start_s = -1750; crash_s = -1700", 6..=9);
    assert_life_is_lawful("elt-dt", 170, "crash_s = 22; combined = true", 14..=15);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn other_lives_are_lawful() {
    let cold = "cold_start = true; track = 'examples/scenarios/flight.nmea'";
    let triggers = "events = ['raise manual at 8', 'remove external at 18', 'remove manual at 28']";
    assert_life_is_lawful("elt-dt", 130, triggers, 16..=16);
    assert_life_is_lawful("elt", 110, "switch_off_s = 12", 13..=13);
    assert_life_is_lawful("plb", 150, "switch_off_s = 12; cancel_s = 50", 13..=13);
    assert_life_is_lawful(
        "rls",
        70,
        "acknowledge_s = 5; cancel_s = 14; reactivate_s = 30",
        11..=12,
    );
    assert_life_is_lawful(
        "plb",
        70,
        "start_s = 3; self_test_s = 1; events = ['homer fails at 9']",
        8..=8,
    );
    assert_life_is_lawful(
        "fgb-rls",
        220,
        &format!("{cold}; acknowledge_s = 60"),
        4..=4,
    );
    assert_life_is_lawful(
        "fgb-test",
        300,
        "switch_off_s = 110; reactivate_s = 125",
        5..=5,
    );
}

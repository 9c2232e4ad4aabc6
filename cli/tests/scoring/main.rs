//! `sar406 score`.

#[path = "../signals/support.rs"]
#[allow(dead_code, reason = "the other tests use the rest")]
mod support;

use std::collections::BTreeSet;

use sar406_signal::Truth;
use serde_json::{Value, json};

use support::*;

/// The example sweep's labels, and in `heard.txt` those of its messages that pass `is_heard`.
fn sweep(is_heard: impl Fn(f64) -> bool) -> (Folder, Vec<Truth>) {
    let folder = Folder::new();
    folder.write(
        "sweep.toml",
        include_str!("../../../examples/scenarios/sensitivity-sweep.toml"),
    );
    folder.run("scenario sweep.toml --format ci16 -o sweep.sigmf-data", 0);
    let labels = Truth::read_all(folder.path("sweep.sigmf-meta")).unwrap();
    let heard = labels
        .iter()
        .filter(|label| is_heard(label.cn0_dbhz.unwrap()));
    let lines: Vec<_> = heard
        .map(|label| format!("got {}\r\n", label.hex))
        .collect();
    // As PowerShell would save it.
    let utf16: Vec<u8> = lines
        .concat()
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    folder.write("heard.txt", [&[0xFF, 0xFE], &utf16[..]].concat());
    (folder, labels)
}

fn stdout(output: &std::process::Output) -> String {
    String::from_utf8_lossy(&output.stdout).into()
}

#[test]
fn a_receiver_that_stops_at_36_fails_unless_weaker_bursts_are_let_off() {
    let (folder, labels) = sweep(|dbhz| dbhz >= 36.0);
    assert_eq!(
        labels
            .iter()
            .map(|label| &label.hex)
            .collect::<BTreeSet<_>>()
            .len(),
        36
    );

    let table = stdout(&folder.run("score sweep.sigmf-meta heard.txt --plot a.png", 1));
    assert_says(
        &table,
        &[
            "SGB: threshold 36 dB-Hz",
            "MISS   FGB at 25.300 s",
            "FAIL: 24 of 36 bursts heard, 12 missed",
        ],
    );
    assert!(folder.read("a.png").starts_with(b"\x89PNG"));

    let output = folder.run(
        "score sweep.sigmf-data heard.txt --above 33 --json --plot a.svg",
        0,
    );
    let score: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        [&score["sent"], &score["heard"], &score["wrong"]],
        [36, 24, 0]
    );
    assert_eq!(
        score["generations"][1]["levels"][4],
        json!({ "cn0_dbhz": 33.0, "sent": 3, "heard": 0, "share": 0.0 })
    );
    assert_says(
        &String::from_utf8(folder.read("a.svg")).unwrap(),
        &["FGB, threshold 36 dB-Hz"],
    );

    let wrong = folder.shell(&format!(
        "echo {FGB} | $0 score sweep.sigmf-meta - --above 99"
    ));
    assert_eq!(wrong.status.code(), Some(1));
    assert_says(&stdout(&wrong), &[&format!("WRONG  line 1: {FGB}")]);
}

#[test]
fn whatever_analyze_prints_can_be_scored() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        format!("duration_s = 3\nsample_rate_hz = 48_000\n[[beacon]]\nmessage = '{FGB}'\nstart_s = 0.2\nperiod_s = 1"),
    );
    folder.run("scenario a.toml -o a.sigmf-data", 0);
    for option in ["", "--json"] {
        let output = folder.shell(&format!(
            "$0 analyze a.sigmf-data {option} | $0 score a.sigmf-meta - --json"
        ));
        let score: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            [&score["sent"], &score["heard"], &score["wrong"]],
            [3, 3, 0],
            "{option}"
        );
        assert_eq!(score["times"], json!({ "use": "fitted", "offset_s": 0.0 }));
    }
}

#[test]
fn slips_are_refused_and_a_closed_pipe_hides_no_miss() {
    let folder = Folder::new();
    folder.run(
        &format!("generate {FGB} --rate 48k --cn0 40 -o a.sigmf-data"),
        0,
    );
    folder.write("heard", "nothing\n");
    folder.write(
        "other.sigmf-meta",
        r#"{"global": {"core:sample_rate": 1e6}, "annotations": []}"#,
    );
    for (words, phrase) in [
        (
            "a.sigmf-meta heard --plot heard",
            "is the receiver's output",
        ),
        ("a.sigmf-meta heard --plot a.jpg", ".png or .svg"),
        ("a.sigmf-meta heard --above loud", "dB-Hz"),
        ("a.sigmf-meta a.sigmf-meta", "is a recording"),
        ("a.sigmf-meta missing --plot a.png", "cannot read missing"),
        ("heard a.sigmf-meta", "not SigMF metadata"),
        ("other.sigmf-meta heard", "no labels"),
    ] {
        folder.refuses(&format!("score {words}"), &[phrase]);
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder
        .command("score a.sigmf-meta heard")
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&stderr(&output), &["no whole message"]);
}

#[test]
fn the_extensions_page_defines_every_key_that_is_written_and_its_example_can_be_scored() {
    let page = include_str!("../../../docs/sar406.sigmf-ext.md");
    let folder = Folder::new();
    folder.run(
        &format!("generate {FGB} --rate 48k --cn0 40 -o a.sigmf-data"),
        0,
    );
    let meta = folder.json("a.sigmf-meta");
    let version = meta["global"]["core:extensions"][0]["version"]
        .as_str()
        .unwrap();
    assert!(
        page.lines()
            .next()
            .unwrap()
            .ends_with(&format!(" v{version}"))
    );
    let objects = [
        &meta["global"],
        &meta["captures"][0],
        &meta["annotations"][0],
    ];
    let keys = objects
        .iter()
        .flat_map(|object| object.as_object().unwrap().keys());
    let rows: Vec<_> = keys
        .filter_map(|key| Some(format!("\n|`{}`|", key.strip_prefix("sar406:")?)))
        .collect();
    assert!(rows.len() >= 18);
    rows.iter()
        .for_each(|row| assert!(page.contains(row), "{row}"));

    folder.write(
        "example.sigmf-meta",
        page.split("```").nth(1).unwrap().trim_start_matches("json"),
    );
    folder.write("heard", "FFFED04C9418618618668A26F190");
    folder.run("score example.sigmf-meta heard", 0);
}

//! `sar406 bd406`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};

use crate::support::*;

/// The example of C/S T.001 Annex B, as a self-test.
const MESSAGE: &str = "FFFED056E6804002202009655250";

/// A packet that reports it once.
fn packet() -> Vec<u8> {
    let hex = [
        "A51C4600",
        "000120",
        &MESSAGE[4..],
        "FFFFFFFF",
        "0ADCD00800440401",
        &"FF".repeat(23),
        "0001",
        &"FF".repeat(12),
        "016E",
        "22",
        "2001",
        "DEDD",
    ]
    .concat();
    (0..hex.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
        .collect()
}

fn folder_with_recording_of(message: &str) -> Folder {
    let folder = Folder::new();
    folder.run(
        &format!("generate {message} --rate 80k -o sent.sigmf-data"),
        0,
    );
    folder.write(
        "capture.bin",
        [b"\xA5\x1C".to_vec(), packet(), packet()].concat(),
    );
    folder
}

#[test]
fn a_capture_is_listed_and_matches_its_recording() {
    let folder = folder_with_recording_of(MESSAGE);
    let listed = folder.run("bd406 capture.bin", 0);
    let text = String::from_utf8_lossy(&listed.stdout);
    assert_says(
        &text,
        &[
            "ADCD00800440401  EPIRB USER",
            "country 366",
            "serial 8193",
            MESSAGE,
            "self-test",
        ],
    );
    assert_eq!(text.lines().count(), 1);

    let checked = folder.shell("$0 bd406 - --expect sent.sigmf-meta --json <capture.bin");
    let json: Value = serde_json::from_slice(&checked.stdout).unwrap();
    assert!(checked.status.success() && json["expect"]["passed"] == true);
    assert_eq!(
        (&json["packets"], &json["skipped_bytes"]),
        (&json!(2), &json!(2))
    );
    assert_eq!(
        (
            &json["beacons"][0]["beacon_type"],
            &json["beacons"][0]["hex"]
        ),
        (&json!("EPIRB"), &json!(MESSAGE))
    );
}

#[test]
fn a_miss_exits_with_1() {
    let folder = folder_with_recording_of(FGB);
    let output = folder.run("bd406 capture.bin --expect sent.sigmf-meta", 1);
    assert_says(
        &String::from_utf8_lossy(&output.stdout),
        &["MISS   1C720000003FDFF", "ADCD00800440401 is not in"],
    );
    folder.write("silence.bin", "");
    folder.run("bd406 silence.bin --expect sent.sigmf-meta", 1);
}

#[test]
fn bad_input_is_refused() {
    let folder = folder_with_recording_of(&format!("{OPERATIONAL_SGB} --self-test"));
    folder.refuses(
        "bd406 capture.bin --expect sent.sigmf-meta",
        &["first-generation"],
    );
    folder.refuses(
        "bd406 capture.bin --expect capture.bin",
        &["not SigMF metadata"],
    );
    folder.refuses("bd406 capture.bin --baud 115200", &["1200 to 19200"]);
    folder.refuses("bd406 sent.sigmf-meta", &["no sound packet", "speed"]);
    folder.refuses("bd406 missing", &["cannot read missing"]);
}

#[test]
fn a_serial_port_is_read_until_the_recording_is_over_or_time_is_up() {
    let folder = folder_with_recording_of(MESSAGE);
    for (stream, option, status) in [
        (packet(), "", 0),
        (packet()[1..].into(), "--duration 0.2s", 1),
    ] {
        let (mut decoder, port) = TTYPort::pair().unwrap();
        let words = format!(
            "bd406 {} --expect sent.sigmf-meta {option}",
            port.name().unwrap()
        );
        let mut child = folder
            .command(&words)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut first_line = String::new();
        BufReader::new(child.stderr.take().unwrap())
            .read_line(&mut first_line)
            .unwrap();
        assert_says(&first_line, &["listening"]);
        let started = std::time::Instant::now();
        decoder.write_all(&stream).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert!(
            status == 1 || started.elapsed().as_secs() >= 3,
            "a match does not end it early"
        );
    }
}

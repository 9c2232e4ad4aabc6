//! Audio, homers, breaks and pipes, through the command.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::support::{FGB, Folder, assert_says, stderr};
use crate::{analysis, only_burst};

/// One burst at 48 kS/s, as cf32.
fn burst(options: &str) -> Vec<u8> {
    let words = format!("generate {FGB} --rate 48k --cn0 60 {options} -o -");
    Folder::new().run(&words, 0).stdout
}

fn listen(options: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_sar406"))
        .args(["analyze", "-", "--rate", "48k", "--format", "cf32"])
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn audio_is_recognised_and_either_option_overrides_that() {
    let folder = Folder::new();
    folder.run(&format!("generate {FGB} --audio -o mono.wav"), 0);
    let heard = analysis(&folder, "mono.wav", 0);
    let heard = only_burst(&heard);
    assert_eq!(
        (&heard["hex"], &heard["audio"]),
        (&FGB.into(), &true.into())
    );
    assert_eq!(heard["measurements"]["rise_us"]["verdict"], "unmeasurable");

    // The real part of IQ is what an SSB receiver gives.
    folder.run(
        &format!("generate {FGB} --rate 48k --offset 1500 -o iq.wav"),
        0,
    );
    let mut wav = folder.read("iq.wav");
    let data = wav.windows(4).position(|name| name == b"data").unwrap() + 8;
    wav[data..]
        .chunks_exact_mut(4)
        .for_each(|pair| pair.copy_within(..2, 2));
    folder.write("ssb.wav", wav);
    for (words, is_audio) in [
        ("iq.wav", false),
        ("iq.wav --audio", true),
        ("ssb.wav", true),
    ] {
        assert_eq!(
            only_burst(&analysis(&folder, words, 0))["audio"],
            is_audio,
            "{words}"
        );
    }
    let output = folder.shell("\"$0\" analyze ssb.wav --iq --brief");
    assert_says(&String::from_utf8(output.stdout).unwrap(), &["1500 Hz"]);
}

#[test]
fn a_homer_is_measured_and_is_no_burst() {
    let folder = Folder::new();
    folder.run("homer --duration 3 --rate 48k -o homer.wav", 0);
    let found = analysis(&folder, "homer.wav", 0);
    assert_eq!(found["homers"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&found["bursts"], &found["warnings"]),
        (&Value::Array(vec![]), &Value::Array(vec![]))
    );
    let table = String::from_utf8(folder.run("analyze homer.wav", 0).stdout).unwrap();
    assert_says(&table, &["Homer 1", "1 homer"]);
}

#[test]
fn the_times_of_sigmf_captures_are_those_of_the_bursts() {
    let (folder, burst) = (Folder::new(), burst("--self-test"));
    folder.write("squelched.sigmf-data", burst.repeat(2));
    let captures = [(0, "00"), (burst.len() / 8, "50")].map(|(first, second)| {
        format!(
            r#"{{"core:sample_start": {first}, "core:datetime": "2026-01-01T12:00:{second}Z"}}"#
        )
    });
    let global =
        r#"{"core:datatype": "cf32_le", "core:sample_rate": 48000, "core:version": "1.0.0"}"#;
    let meta = format!(
        r#"{{"global": {global}, "captures": [{}], "annotations": []}}"#,
        captures.join(",")
    );
    folder.write("squelched.sigmf-meta", meta);
    let output = folder.shell("\"$0\" analyze squelched.sigmf-data --brief");
    let lines = String::from_utf8(output.stdout).unwrap();
    let times: Vec<_> = lines
        .lines()
        .map(|line| line.split_whitespace().next().unwrap())
        .collect();
    assert_eq!(times, ["0.101", "50.101"]);
}

#[cfg(unix)]
#[test]
fn a_pipe_prints_each_burst_while_it_is_open_and_ctrl_c_gives_the_summary() {
    for style in ["--brief", "--json-lines"] {
        let mut child = listen(&[style]);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&burst("")).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let line = lines.next().unwrap().unwrap();
        assert_says(&line, &[FGB]);
        assert_eq!(
            serde_json::from_str::<Value>(&line).is_ok(),
            style == "--json-lines"
        );

        // A shell's background jobs ignore SIGINT, and so would their children. This acts the same.
        let signal = format!("kill -TERM {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &signal])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{}", stderr(&output));
        assert_says(&stderr(&output), &["1 burst. Measurements:"]);
        assert_eq!(lines.count(), 0);
    }
}

#[test]
fn an_endless_pipe_stops_when_its_reader_leaves_and_does_not_pass() {
    let (mut child, burst) = (listen(&["--brief"]), burst("--pad 1"));
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    while stdin.write_all(&burst).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&stderr(&output), &["the rest was not checked"]);
}

#[test]
fn a_closed_output_hides_no_failure() {
    let folder = Folder::new();
    folder.run(
        &format!("generate {FGB} --rate 48k --trim-ppm 2000 -o fast.wav"),
        0,
    );
    for style in ["", "--json", "--brief"] {
        let script = format!("{{ \"$0\" analyze fast.wav {style} 2>&-; echo $? >status; }} | true");
        folder.shell(&script);
        assert_eq!(folder.read("status"), b"1\n", "{style}");
    }
}

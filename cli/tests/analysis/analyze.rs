//! The command as a user meets it.

use crate::support::{FGB, Folder, assert_says, stderr};
use crate::{SGB, analysis, keys_without, only_burst};

fn folder_with(words: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("generate {words}"), 0);
    folder
}

#[test]
fn the_table_gives_value_limit_clause_and_verdict_and_a_failure_exits_with_1() {
    let folder = folder_with(&format!("{FGB} --rate 48k --trim-ppm 2000 -o fast.wav"));
    let table = String::from_utf8(folder.run("analyze fast.wav", 1).stdout).unwrap();
    let row = table
        .lines()
        .find(|line| line.contains("Bit rate"))
        .unwrap();
    assert_says(row, &["400.800", "399.6 to 400.4", "T.001 2.2.4", "FAIL"]);
    assert_says(
        &table,
        &[
            FGB,
            "unmeasurable: the sample rate is too low",
            "12 pass, 1 fail, 2 unmeasurable",
        ],
    );
}

#[test]
fn a_weak_burst_comes_through_a_pipe_with_its_labels() {
    let output = Folder::new().shell(&format!(
        "\"$0\" generate {SGB} --rate 100k --cn0 36 --offset -7000 --flip 50,51 --format ci16 -o - | \"$0\" analyze - --rate 100k --format ci16 --json"
    ));
    assert_eq!(output.status.code(), Some(0), "{}", stderr(&output));
    let analysis = serde_json::from_slice(&output.stdout).unwrap();
    let burst = only_burst(&analysis);
    assert_eq!(
        (
            &burst["generation"],
            &burst["hex"],
            &burst["corrected_bits"]
        ),
        (&"sgb".into(), &SGB.into(), &2.into())
    );
    for (key, truth, tolerance) in [
        ("start_s", 0.1, 1e-5),
        ("offset_hz", -7000.0, 0.2),
        ("cn0_dbhz", 36.0, 0.4),
    ] {
        assert!(
            (burst[key].as_f64().unwrap() - truth).abs() < tolerance,
            "{key}: {}",
            burst[key]
        );
    }
    let row = &burst["measurements"]["evm_percent"];
    assert_eq!(
        (&row["verdict"], &row["limit"]["max"], &row["clause"]),
        (&"unmeasurable".into(), &2.5.into(), &"T.018 2.3.3".into())
    );
}

#[test]
fn options_move_the_search_and_name_the_centre_frequency() {
    let folder = folder_with(&format!("{SGB} --rate 160k --offset -20500 -o low.cf32"));
    assert_says(
        &stderr(&folder.run("analyze low.cf32 --rate 160k --centre 0", 1)),
        &["no whole burst", "--centre"],
    );
    let offset = |words| {
        only_burst(&analysis(&folder, words, 0))["measurements"]["carrier_offset_hz"]["verdict"]
            .clone()
    };
    assert_eq!(offset("low.cf32 --rate 160k"), "unmeasurable");
    assert_eq!(
        offset("low.cf32 --rate 160k --frequency 1544.5M"),
        "unmeasurable"
    );
    assert_eq!(offset("low.cf32 --rate 160k --centre -25k"), "unmeasurable");
    assert_eq!(offset("low.cf32 --rate 160k --frequency 406.07M"), "pass");
}

#[test]
fn a_message_that_cannot_be_corrected_has_no_hex_and_exits_with_1() {
    let folder = folder_with(&format!(
        "{FGB} --rate 48k --self-test --flip 70,71,72,73,74,75 -o bad.wav"
    ));
    let analysis = analysis(&folder, "bad.wav", 1);
    let burst = only_burst(&analysis);
    assert!(burst["hex"].is_null() && burst["hex_id"].is_null());
    assert_eq!(
        keys_without(burst, "pass"),
        [
            "wrong_message_bits",
            "forbidden_codings",
            "carrier_offset_hz",
            "mask_margin_db"
        ]
    );
}

#[test]
fn the_report_escapes_the_name_and_the_metadata() {
    let folder = folder_with(&format!("{FGB} --rate 48k -o <b>&.sigmf-data"));
    let mut meta = folder.json("<b>&.sigmf-meta");
    meta["global"]["core:description"] = "<script>alert(1)</script>".into();
    folder.write("<b>&.sigmf-meta", meta.to_string());
    folder.run(
        "analyze <b>&.sigmf-data --report page.html --plot picture.png",
        0,
    );
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert_says(
        &page,
        &[
            "&lt;b&gt;&amp;.sigmf-data",
            "&lt;script&gt;alert(1)",
            "<svg",
            FGB,
        ],
    );
    assert!(!page.contains("<script") && !page.contains("<b>"));
    assert!(folder.read("picture.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_cut_burst_is_named() {
    let folder = folder_with(&format!("{FGB} --rate 48k -o whole.cf32"));
    folder.write("cut.cf32", &folder.read("whole.cf32")[..8 * 24_000]);
    let output = folder.run("analyze cut.cf32 --rate 48k --plot picture.png", 1);
    assert_says(
        &stderr(&output),
        &["FGB burst at 0.10", "cut by the end", "no picture"],
    );
    assert!(!folder.path("picture.png").exists());
}

#[test]
fn bad_input_names_its_cause_and_leaves_no_report() {
    let folder = folder_with(&format!("{FGB} --rate 48k -o good.sigmf-data"));
    folder.run(&format!("generate {FGB} --rate 48k -o good.wav"), 0);
    let good = folder.read("good.sigmf-data");
    folder.write("good.cf32", &good);
    folder.write("empty.cf32", []);
    folder.write("torn.cf32", &good[..803]);
    folder.write("short.sigmf-data", &good[..800]);
    folder.write("short.sigmf-meta", folder.read("good.sigmf-meta"));
    folder.write(
        "nan.cf32",
        [&good[..800], &f32::NAN.to_le_bytes(), &good[804..]].concat(),
    );
    folder.write(
        "huge.cf32",
        [&good[..800], &1e30_f32.to_le_bytes(), &good[804..]].concat(),
    );
    let mut mono = folder.read("good.wav");
    (mono[22], mono[32]) = (1, 2);
    mono[28..32].copy_from_slice(&96_000_u32.to_le_bytes());
    folder.write("mono.wav", mono);
    for (words, phrases) in [
        ("good.cf32", &["--rate"][..]),
        ("missing.cf32 --rate 48k", &["missing.cf32"]),
        ("empty.cf32 --rate 48k", &["empty.cf32"]),
        ("nan.cf32 --rate 48k", &["sample 100", "NaN"]),
        (
            "huge.cf32 --rate 48k",
            &["huge.cf32", "sample 100", "format"],
        ),
        ("mono.wav --iq", &["one channel", "audio"]),
        ("good.wav --iq --audio", &["--iq", "--audio"]),
        ("good.wav --json --brief", &["--json", "--brief"]),
        ("short.sigmf-data", &["contradicts"]),
        ("torn.cf32 --rate 48k", &["cut off"]),
        ("good.cf32 --rate 2", &["8000"]),
        ("good.cf32 --rate fast", &["hertz"]),
        ("good.wav --centre 406.05M", &["outside the recording"]),
        ("good.wav --search 1M", &["500000"]),
        ("good.wav --frequency 406.05", &["406.05M"]),
        ("good.wav --plot picture.svg", &[".png"]),
        ("good.wav --plot nowhere/picture.png", &["nowhere"]),
    ] {
        folder.refuses(&format!("analyze {words} --report page.html"), phrases);
    }
    folder.refuses(
        "analyze good.sigmf-data --report ./good.sigmf-meta",
        &["is the recording"],
    );
}

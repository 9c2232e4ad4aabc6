//! The calibration file, and what it does to the samples.

use crate::support::{FGB, Folder};

/// The DC words are 4096 and -3072, which leave 32768 x (1 - 5120 / 29204) = 27023.2 for the gain.
/// Q's parts are 1.122 x (cos 10, sin 10) = (1.10497, 0.19484), so I
/// gets 27023.2 / 1.29981 = 20790, and Q 22972 and 4050.
const TRIMS: &str = "version = 1\ndc_i = 0.125\ndc_q = -0.09375\ngain_db = 1\nphase_deg = 10\n";

fn trimmed([i, q]: [i16; 2]) -> [i16; 2] {
    let (i, q) = (f64::from(i), f64::from(q));
    let rail = |sum: f64, dc: f64| ((sum / 32_768.0 + 0.5).floor() + dc) as i16;
    [
        rail(20_790.0 * i, 4_096.0),
        rail(22_972.0 * q + 4_050.0 * i, -3_072.0),
    ]
}

fn samples(folder: &Folder, words: &str) -> Vec<[i16; 2]> {
    let bytes = folder
        .run(&format!("{words} --rate 48k --format ci16 -o -"), 0)
        .stdout;
    let pairs = bytes.as_chunks().0.iter();
    pairs
        .map(|&[a, b, c, d]| [i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d])])
        .collect()
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("trims.toml", TRIMS);
    let beacon = format!("duration_s = 6\n[[beacon]]\nmessage = '{FGB}'\ncn0_dbhz = 60\n");
    folder.write("band.toml", beacon);
    folder
}

#[test]
fn every_command_trims_every_sample_whatever_the_level() {
    let folder = folder();
    folder.write(
        "none.toml",
        "version = 1\ndc_i = 0\ndc_q = 0\ngain_db = 0\nphase_deg = 0",
    );
    for words in [
        &format!("generate {FGB} --offset 3k"),
        &format!("generate {FGB} --level -30 --drift 50 --cn0 60"),
        "scenario band.toml",
        "homer --duration 1",
    ] {
        let plain = samples(&folder, words);
        assert!(plain.iter().any(|sample| sample[0] > 500), "{words}");
        let none = samples(&folder, &format!("{words} --calibration none.toml"));
        assert!(none == plain, "{words}");
        let expected: Vec<_> = plain.into_iter().map(trimmed).collect();
        let made = samples(&folder, &format!("{words} --calibration trims.toml"));
        assert!(made == expected, "{words}");
    }
}

#[test]
fn the_metadata_has_the_words() {
    let folder = folder();
    folder.run(
        "homer --duration 0.01 --calibration trims.toml -o a.sigmf-data",
        0,
    );
    assert_eq!(
        folder.json("a.sigmf-meta")["global"]["sar406:calibration"].to_string(),
        r#"{"gain_i":-11978,"gain_q":-9796,"cross":4050,"dc_i":4096,"dc_q":-3072}"#
    );
}

#[test]
fn a_file_saved_on_windows_gives_the_same_samples() {
    let folder = folder();
    let text = format!("\u{FEFF}{}", TRIMS.replace('\n', "\r\n"));
    let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("windows.toml", bytes);
    let with = |name: &str| {
        samples(
            &folder,
            &format!("homer --duration 0.01 --calibration {name}"),
        )
    };
    assert_eq!(with("windows.toml"), with("trims.toml"));
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let folder = folder();
    for (from, to, phrases) in [
        (
            "version = 1",
            "version = 2",
            &["line 1", "reads version 1"][..],
        ),
        ("version = 1", "", &["not a calibration file"]),
        (
            "gain_db = 1",
            "gain_db = 3.5",
            &["line 4", "3.5", "-3 to 3"],
        ),
        ("gain_db = 1", "gain_db = nan", &["line 4"]),
        ("phase_deg = 10", "", &["phase_deg"]),
        ("dc_i = 0.125", "dc_i = 0.65", &["0.6567", "within 0.65"]),
        (
            "version = 1",
            "version = 1\nlevel = 3",
            &["line 2", "level"],
        ),
    ] {
        folder.write("bad.toml", TRIMS.replace(from, to));
        let words = format!("generate {FGB} --calibration bad.toml -o a.cf32");
        folder.refuses(&words, &[&["bad.toml"], phrases].concat());
    }
}

#[test]
fn no_output_replaces_a_calibration_or_a_recording() {
    let folder = folder();
    folder.write("heard.cf32", [0; 80]);
    for words in [
        &format!("generate {FGB}"),
        "scenario band.toml",
        "homer",
        "calibrate heard.cf32 --rate 250k",
    ] {
        let words = format!("{words} --calibration trims.toml -o ./trims.toml");
        folder.refuses(&words, &["the calibration", "would be lost"]);
    }
    let words = "calibrate heard.cf32 --rate 250k -o heard.cf32";
    folder.refuses(words, &["would be lost"]);
    assert_eq!(folder.read("trims.toml"), TRIMS.as_bytes());
}

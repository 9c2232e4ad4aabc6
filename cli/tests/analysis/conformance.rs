//! What docs/conformance.md claims.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{FGB, Folder};
use crate::{SGB, analysis, keys_without, only_burst};

/// The example of C/S T.001 Annex B, sent as a self-test.
const FGB_SHORT: &str = "FFFED056E6804002202009655250";
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn page() -> String {
    fs::read_to_string(Path::new(ROOT).join("docs/conformance.md")).unwrap()
}

/// Generates a burst with the defaults, and expects every row to pass with the page's value.
///
/// A row of the page names its key, and `column` counts its values.
#[track_caller]
fn assert_conforms(message: &str, words: &str, section: &str, column: usize) -> Value {
    let folder = Folder::new();
    folder.run(
        &format!("generate {message} {words} -o burst.sigmf-data"),
        0,
    );
    let analysis = analysis(&folder, "burst.sigmf-data", 0);
    let burst = only_burst(&analysis);
    assert_eq!(
        (&burst["hex"], &burst["corrected_bits"]),
        (&message.into(), &0.into())
    );
    assert_eq!(keys_without(burst, "pass"), [""; 0], "{burst:#}");
    assert_eq!(burst["q_inverted"], false);

    let page = page();
    let section = page
        .split("\n## ")
        .find(|text| text.starts_with(section))
        .unwrap();
    for (key, row) in burst["measurements"].as_object().unwrap() {
        let line = section
            .lines()
            .find(|line| line.contains(&format!("`{key}`")));
        let values = line
            .unwrap_or_else(|| panic!("no row for {key}"))
            .split('|')
            .nth(4)
            .unwrap();
        let text = values
            .split(';')
            .take(column + 1)
            .last()
            .unwrap()
            .trim()
            .replace('−', "-");
        let last_digit = 0.1_f64.powi(text.split('.').nth(1).map_or(0, str::len) as i32);
        let value = row["value"].as_f64().unwrap();
        assert!(
            (value - text.parse::<f64>().unwrap()).abs() < last_digit,
            "{key} is {value}, not {text}"
        );
    }
    burst.clone()
}

#[test]
fn sgb_half_sine_conforms() {
    let burst = assert_conforms(SGB, "", "SGB", 0);
    assert_eq!(burst["pulse"], "half-sine");
    assert!(burst["waveform_error_percent"].as_f64().unwrap() < 0.05);
}

#[test]
fn sgb_rrc_conforms() {
    let burst = assert_conforms(SGB, "--pulse rrc", "SGB", 1);
    assert_eq!(burst["pulse"], "rrc");
    assert!(burst["waveform_error_percent"].as_f64().unwrap() < 1.0);
}

/// An ELT(DT) has the tightest limits.
#[test]
fn fgb_conforms() {
    assert_conforms(FGB, "", "FGB", 0);
}

#[test]
fn a_short_fgb_message_conforms() {
    let folder = Folder::new();
    folder.run(&format!("generate {FGB_SHORT} --rate 75k -o burst.wav"), 0);
    let analysis = analysis(&folder, "burst.wav --frequency 406.05M", 0);
    assert_eq!(keys_without(only_burst(&analysis), "pass"), [""; 0]);
    assert_eq!(
        only_burst(&analysis)["measurements"]["duration_ms"]["limit"]["max"],
        444.4
    );
}

#[test]
fn no_rate_format_or_padding_makes_a_clean_burst_fail() {
    let folder = Folder::new();
    for (message, rate, words, file) in [
        (SGB, "76800", "--pad 0", "a.cu8"),
        (SGB, "76801", "--pulse rrc --invert-q", "a.wav"),
        (SGB, "230400", "--pad 0.01", "a.ci16"),
        (SGB, "4M", "--pulse rrc --pad 0", "a.ci8"),
        (FGB, "40k", "--pad 0", "a.ci8"),
        (FGB_SHORT, "44100", "--invert-q", "a.wav"),
        (FGB_SHORT, "5M", "--pad 0 --offset -1500000", "a.cu8"),
    ] {
        folder.run(
            &format!("generate {message} --rate {rate} {words} -o {file}"),
            0,
        );
        let analysis = analysis(&folder, &format!("{file} --rate {rate}"), 0);
        let burst = only_burst(&analysis);
        assert_eq!(burst["hex"], message, "{rate} {words}");
        assert_eq!(burst["q_inverted"], words.contains("--invert-q"));
    }
}

fn rust_source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| rust_source(&entry.unwrap().path()))
            .collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            fs::read_to_string(path).unwrap()
        }
        Err(_) => String::new(),
    }
}

/// The last cell of a row names tests as `folder: name`, or leaves the row to a laboratory.
#[test]
fn every_test_that_the_page_names_exists() {
    let page = page();
    let rows: Vec<_> = page
        .lines()
        .filter(|line| line.starts_with("| T.0"))
        .collect();
    assert!(rows.len() > 40);
    for row in rows {
        let cell = row.trim_end_matches('|').rsplit('|').next().unwrap();
        let tests: Vec<_> = cell.split('`').skip(1).step_by(2).collect();
        assert!(
            !tests.is_empty() || cell.contains("needs a laboratory"),
            "{row}"
        );
        for test in tests {
            let (folder, name) = test.split_once(": ").unwrap();
            let source = rust_source(&Path::new(ROOT).join(folder).join("tests"));
            assert!(
                source.contains(&format!("#[test]\nfn {name}(")),
                "there is no test {test}"
            );
        }
    }
}

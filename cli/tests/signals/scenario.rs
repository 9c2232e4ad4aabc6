//! `sar406 scenario`.

use crate::support::*;

fn folder_with(beacon: &str) -> Folder {
    let folder = Folder::new();
    folder.write("s.toml", format!("duration_s = 6\nsample_rate_hz = 80000\ncn0_dbhz = 45\n[[beacon]]\nmessage = '{beacon}'"));
    folder
}

#[test]
fn options_replace_the_files_settings_and_the_metadata_makes_it_again() {
    let folder = folder_with(FGB);
    let output = folder.run(
        "scenario s.toml -o a.sigmf-data --format ci16 --rate 50k --duration 10s --seed 4",
        0,
    );
    assert_says(&stderr(&output), &["writing 2.00 MB", "bursts written: "]);

    let global = &folder.json("a.sigmf-meta")["global"];
    let (settings, rate, seed) = (
        &global["sar406:settings"],
        &global["core:sample_rate"],
        &global["sar406:seed"],
    );
    folder.write("again.toml", settings["scenario"].as_str().unwrap());
    let options = format!(
        "--format ci16 --rate {rate} --seed {seed} --duration {}",
        settings["duration_s"]
    );
    let again = folder.shell(&format!("$0 scenario - -o - {options} <again.toml"));
    assert!(again.stdout.len() == 2_000_000 && again.stdout == folder.read("a.sigmf-data"));
}

#[test]
fn a_radio_replaces_a_rate_that_it_cannot_play() {
    let output = folder_with(FGB).run("scenario s.toml -o - --radio hackrf --duration 0.01", 0);
    assert_eq!(output.stdout.len(), 2 * 20_000);
    assert_says(
        &stderr(&output),
        &[
            "hackrf_transfer -t - ",
            "warning: s.toml: line 4",
            "no whole burst",
        ],
    );
}

#[test]
fn refusals_come_before_any_file() {
    let folder = folder_with(OPERATIONAL_SGB);
    folder.refuses(
        "scenario s.toml -o a.sigmf-data",
        &["s.toml: line 4", "--operational"],
    );
    folder.refuses(
        "scenario s.toml -o a.wav --operational --duration 1d",
        &["4 GB"],
    );
    folder.refuses(
        "scenario s.toml -o - --operational --duration 8d",
        &["604800"],
    );
    folder.refuses("scenario none.toml -o a.cf32", &["cannot read none.toml"]);
    folder.run("scenario s.toml -o a.ci8 --operational", 0);
}

#[test]
fn the_output_may_not_be_the_scenario_or_a_file_that_it_names() {
    let folder = Folder::new();
    let example =
        |name: &str| std::fs::read(format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR")));
    folder.write("beacon", example("elt-dt.toml").unwrap());
    folder.write("track", example("scenarios/flight.nmea").unwrap());
    folder.write(
        "band",
        "duration_s = 1\n[[beacon]]\nmessage = 'beacon'\ntrack = 'track'",
    );
    std::fs::hard_link(folder.path("track"), folder.path("link")).unwrap();
    for output in ["band", "beacon", "track", "link", "link --audio"] {
        folder.refuses(&format!("scenario band -o {output}"), &["would be lost"]);
    }
    folder.refuses("generate beacon -o beacon", &["would be lost"]);
}

use super::*;

fn bursts(arguments: &[&str], input: &str) -> Vec<(f64, String)> {
    let list = pipe(&[&["schedule", "--json"], arguments].concat(), input).json();
    let burst = |burst: &Value| {
        (
            burst["start_s"].as_f64().unwrap(),
            burst["hex"].as_str().unwrap().to_owned(),
        )
    };
    list["bursts"]
        .as_array()
        .unwrap()
        .iter()
        .map(burst)
        .collect()
}

#[test]
fn hex_and_a_file_give_the_same_bursts_until_the_seed_changes() {
    let hex = run(&["encode", "examples/plb.toml"]).done();
    let from_file = bursts(&["examples/plb.toml", "--duration", "10min"], "");
    assert_eq!(bursts(&[&hex, "--duration", "600"], ""), from_file);
    assert_ne!(
        bursts(&[&hex, "--duration", "600", "--seed", "1"], ""),
        from_file
    );
    assert_eq!(from_file[0].1, hex.trim());
    assert!((565.0..600.0).contains(&from_file.last().unwrap().0));
}

#[test]
fn a_time_with_no_burst_gives_an_empty_list() {
    assert_eq!(bursts(&[EXAMPLE_10, "--duration", "40s"], ""), []);
}

#[test]
fn the_table_says_what_each_burst_is() {
    let table = run(&[
        "schedule",
        "examples/fgb-elt-dt.toml",
        "--duration",
        "1h",
        "--cancel-at",
        "8",
    ])
    .done();
    let columns: Vec<Vec<&str>> = table
        .lines()
        .skip(1)
        .map(|line| line.split_whitespace().rev().collect())
        .collect();
    let contents: Vec<&str> = columns.iter().map(|row| row[1]).collect();
    assert_eq!(
        contents,
        [&["alert", "operator"][..], &["cancellation"; 10]].concat()
    );
    assert_eq!(columns[11][2..], ["10.000", "100.000", "12"]);
}

#[test]
fn a_track_and_an_acknowledgement_change_the_messages() {
    let list = bursts(
        &[
            "examples/fgb-rls.toml",
            "--duration",
            "2min",
            "--nmea",
            "-",
            "--acknowledge-at",
            "1min",
        ],
        NMEA,
    );
    let state = |(_, hex): &(f64, String)| {
        (
            decoded(hex)["latitude_deg"].as_f64().unwrap().trunc(),
            hex.parse::<sar406_beacon::Frame>().unwrap().bit(111),
        )
    };
    assert_eq!(
        list.iter().map(state).collect::<Vec<_>>(),
        [(48.0, false), (-33.0, true)]
    );
}

#[test]
fn bad_input_is_refused_with_the_cause() {
    let schedule =
        |arguments: &[&str]| run(&[&["schedule", EXAMPLE_10, "--duration"], arguments].concat());
    schedule(&["-5"]).refused("not a length of time");
    schedule(&["0"]).refused("above 0");
    schedule(&["367d"]).refused("at most 366 days");
    schedule(&["1h", "--cancel-at", "1min"]).refused("only an ELT(DT) can cancel");
    schedule(&["1h", "--acknowledge-at", "1min"]).refused("only a beacon with RLS");
    schedule(&["1h", "--nmea", "-"]).refused("at least one valid fix");
    run(&["schedule", "ADCD00800440401", "--duration", "1h"])
        .refused("hex ID, not a whole message");
}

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

/// The hashes are FNV-1a of what the first release printed.
#[test]
fn the_first_releases_options_give_its_bursts() {
    for (options, expected) in [
        (
            "rls.toml --seed 7 --acknowledge-at 40min --nmea examples/scenarios/flight.nmea",
            0x68DF_90C0,
        ),
        ("epirb.toml --seed 1 --cancel-at 33min", 0x02FD_1EB7),
        (
            "elt-dt.toml --seed 2 --nmea examples/scenarios/flight.nmea --cancel-at 100",
            0x9BAA_A224,
        ),
        ("fgb-elt-dt.toml --seed 3", 0x8BE3_AA13),
        (
            "fgb-rls.toml --acknowledge-at 45min --nmea examples/scenarios/flight.nmea",
            0x5F5D_E45F,
        ),
    ] {
        let printed = schedule(&format!("{options} --duration 1h --json")).done();
        let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        assert_eq!(
            printed.bytes().fold(0x811C_9DC5, mix),
            expected,
            "{options}"
        );
    }
}

/// Takes the name of an example, and options parted by spaces. An event has `_` for its spaces.
fn schedule(words: &str) -> Run {
    let words = format!("schedule examples/{words}");
    let words: Vec<String> = words
        .split(' ')
        .map(|word| word.replace('_', " "))
        .collect();
    run(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn each_option_is_its_event() {
    let options =
        "--crash-at 20 --off-at 40 --reactivate-at 60 --event raise_manual_at_70 --cancel-at 80";
    let list = schedule(&format!(
        "elt-dt.toml --duration 1h --windows --json {options}"
    ))
    .json();
    let events = list["events"].as_array().unwrap().iter();
    assert_eq!(
        events
            .map(|event| format!("{} {}", event["time_s"], event["event"].as_str().unwrap()))
            .collect::<Vec<_>>(),
        [
            "0.0 activate",
            "20.0 crash",
            "40.0 switch off",
            "60.0 activate",
            "70.0 raise manual",
            "80.0 cancel"
        ]
    );
    let count = |options| {
        let list = schedule(&format!(
            "elt-dt.toml --duration 1min --json --crash-at 0{options}"
        ))
        .json();
        list["bursts"].as_array().unwrap().len()
    };
    assert!(count("") >= 12 && count(" --combined") <= 7);
}

#[test]
fn windows_follow_utc_and_a_message_outside_them_is_warned_of() {
    // This beacon's Moffset is 23.
    let result = schedule("rls.toml --duration 2h --utc 03:17 --acknowledge-at 40min --windows");
    assert!(
        result
            .stderr
            .contains("`acknowledge` at 2400 s is not heard"),
        "{}",
        result.stderr
    );
    let table = result.done();
    let listening = table
        .lines()
        .filter(|line| line.ends_with("Return link on"));
    assert_eq!(
        listening
            .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>())
            .collect::<Vec<_>>(),
        [["0.000", "1800.000"], ["3960.000", "4860.000"]]
    );
}

#[test]
fn a_cold_start_follows_a_log_with_its_return_link_messages() {
    let log = "$GPGGA,120000,,,,,0,00,,,M,,M,,
$GPGGA,120010,4800.0,N,00500.0,W,1,08,0.9,9,M,0,M,,
$GPGGA,120009,4700.0,N,00500.0,W,1,08,0.9,9,M,0,M,,
$GARLM,9A22BE29630F010,120012,F,5402
$GARLM,99349C3C0048000,120015,1,8001
";
    let arguments = [
        "examples/rls.toml",
        "--duration",
        "24",
        "--cold-start",
        "--nmea",
        "-",
    ];
    let state = |(_, hex): &(f64, String)| {
        let frame: sar406_beacon::Frame = hex.parse().unwrap();
        (
            decoded(hex)["latitude_deg"].as_f64(),
            frame.bit(157) && frame.bit(170),
        )
    };
    let (none, placed) = ((None, false), (Some(48.0), false));
    assert_eq!(
        bursts(&arguments, log)
            .iter()
            .map(state)
            .collect::<Vec<_>>(),
        [none, none, placed, placed, (Some(48.0), true)]
    );
    assert!(
        pipe(&[&["schedule"], &arguments[..]].concat(), log)
            .stderr
            .contains("skipped line 3,")
    );
    let never = bursts(&arguments, log.lines().next().unwrap());
    assert!(never.len() == 5 && never.iter().all(|burst| state(burst) == none));
}

#[test]
fn an_impossible_event_names_its_option_and_its_clause() {
    for (options, words) in [
        (
            "plb.toml --crash-at 1min",
            "--crash-at 60s: only an ELT or an ELT(DT) senses a crash (T.018 4.5.15",
        ),
        ("plb.toml --reactivate-at 5", "add --off-at or --cancel-at"),
        (
            "plb.toml --off-at 5 --cancel-at 4min",
            "--cancel-at 240s: an alert can be cancelled only",
        ),
        ("plb.toml --combined", "--combined: only an ELT(DT)"),
        (
            "plb.toml --cold-start --position 1,2",
            "--position would not be used",
        ),
        (
            "plb.toml --initial-questions 1",
            "--initial-questions: only a two-way",
        ),
        ("plb.toml --utc 25:00", "not a time of day"),
        ("fgb-epirb.toml --cold-start", "--cold-start: a self-test"),
        (
            "two-way.toml --event answer_1_with_2_at_5",
            "at 5s\": question 1 is not waiting",
        ),
        ("plb.toml --plot drawing.png", "must end in .svg"),
    ] {
        schedule(&format!("{options} --duration 1h")).refused(words);
    }
}

#[test]
fn the_drawing_has_every_burst_and_event_and_replaces_no_input() {
    let (_folder, path) = scratch("life.svg", "");
    let arguments = ["--duration", "3min", "--off-at", "20", "--plot", &path];
    run(&[&["schedule", "examples/elt.toml"], &arguments[..]].concat()).done();
    let drawing = fs::read_to_string(&path).unwrap();
    // Four alerts and ten cancellations, none with a position, and one such dot in the legend.
    assert_eq!(drawing.matches("fill='white'/>").count(), 1 + 4 + 10 + 1);
    for words in [">switch off<", ">cancellation<", ">Homer<", "</svg>"] {
        assert!(drawing.contains(words), "{words}");
    }
    fs::copy(root().join("examples/elt.toml"), &path).unwrap();
    run(&[&["schedule", &path], &arguments[..]].concat()).refused("would be lost");
}

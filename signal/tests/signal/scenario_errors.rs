//! Scenario files as people save them, and as they get them wrong.

use proptest::prelude::*;
use sar406_signal::{Error, Format, Recording, SampleWriter};

use crate::support::*;

fn plan(text: impl AsRef<[u8]>) -> Result<Recording, Error> {
    let files = [
        ("plb.toml", PLB_KEYS),
        ("bad.toml", "# A slip.\ngeneration = 'third'"),
        ("empty.nmea", ""),
    ];
    scenario_with(text, &files)?.recording()
}

#[test]
fn encodings_line_ends_and_the_case_of_names_do_not_matter() {
    let plain = format!(
        "duration_s = 6\nsample_rate_hz = 48000\n[[beacon]]\nname = 'Zo\u{EB}'\nmessage = '{FGB}'\nchannel = 'G'\n"
    );
    let loose = format!(
        "Duration-S = '6 s'\r\nSAMPLE_RATE_HZ = 4.8e4\r\n[Beacon]\r\nName = 'Zo\u{EB}'\r\nMessage = '0x{}'\r\nChannel = 'g'",
        FGB.to_lowercase()
    );
    let expected = Made::new(plan(plain).unwrap(), Format::Ci8);
    assert_eq!(expected.truth[0].label, "Zo\u{EB}");
    for bytes in [
        format!("\u{FEFF}{loose}").into_bytes(),
        format!("\u{FEFF}{loose}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        loose.chars().map(|c| c as u8).collect(),
    ] {
        let made = Made::new(plan(bytes).unwrap(), Format::Ci8);
        assert!(made.bytes == expected.bytes && made.truth == expected.truth);
    }
}

#[test]
fn a_beacons_mistake_is_refused_with_its_line() {
    for (keys, words) in [
        ("chanel = 'B'", ["line 5", "did you mean `channel`"]),
        ("channel = 'Z'", ["line 5", "A to S"]),
        ("cn0_dbhz = 200", ["line 5", "0 to 150"]),
        ("cn0_dbhz = nan", ["line 5", "0 to 150"]),
        ("cn0_dbhz = 40\nlevel_dbfs = -3", ["line 6", "keep one"]),
        ("start_s = 'soon'", ["line 5", "length of time"]),
        ("start_s = '-2h'", ["line 5", "-3600"]),
        ("period_s = 0.1", ["line 5", "0.55"]),
        ("period_s = 2\ncancel_s = 5", ["line 6", "period_s"]),
        ("acknowledge_s = 5", ["line 5", "RLS"]),
        ("start_s = 9\noff_s = 5", ["line 6", "while it is on"]),
        ("self_test_s = [5]", ["line 5", "self-test must"]),
        ("crash_s = [\n  1,\n  'x',\n]", ["line 7", "length of time"]),
        ("start_s = 3\ncrash_s = 2", ["line 6", "T.018 4.5.6"]),
        ("reactivate_s = 2", ["line 5", "still active"]),
        ("off_s = 1\nreactivate_s = 2", ["line 6", "power is cut"]),
        (
            "events = [\n  'crash at 1',\n  'remove external at 2',\n]",
            ["line 7", "T.018 4.5.6.1"],
        ),
        ("events = ['boom at 1']", ["line 5", "not an event"]),
        ("events = ['crash at 8d']", ["line 5", "at most 604800"]),
        ("initial_questions = [1]", ["line 5", "T.018 4.5.17"]),
        ("utc = 25", ["line 5", "time of day"]),
        ("period_s = 2\ncold_start = true", ["line 6", "period_s"]),
        ("flip = [1, 145]", ["line 5", "1 to 144"]),
        (
            "pass = { closest_s = 5, altitude_km = 1 }",
            ["line 5", "200 to 40000"],
        ),
        ("pass = 5", ["line 5", "table"]),
        ("track = 'none.nmea'", ["line 5", "cannot be read"]),
        ("track = 'empty.nmea'", ["line 5", "valid fix"]),
        ("position = '91N 0E'", ["line 5", "90"]),
        (
            "position = '1N 0E'\ntrack = 'empty.nmea'",
            ["line 5", "keep one"],
        ),
        ("offset_hz = 12001", ["line 3", "half the sample rate"]),
        ("drift_hz_per_s = 2000", ["line 3", "half the sample rate"]),
        (
            "offset_hz = 4000\npass = { closest_s = 0 }",
            ["line 3", "half the sample rate"],
        ),
        ("flip = 50", ["line 3", "real rescue"]),
        ("[[beacon]]\nmessage = 'plb.toml'", ["line 5", "76800"]),
        (
            "[[beacon]]\nmessage = 'plb.toml'\nchannel = 'B'",
            ["line 7", "no channels"],
        ),
        (
            "[[beacon]]\nmessage = 'bad.toml'",
            ["line 6", "in that file: line 2"],
        ),
        ("[[beacon]]\nmessage = 'FFFE2F'", ["line 6", "neither"]),
        ("[[beacon]]\nmesage = 'plb.toml'", ["line 6", "`message`"]),
        ("[[beacon]]", ["line 5", "`generation`"]),
        (
            "[[carrier]]\noffset_hz = 24000",
            ["line 5", "half the sample rate"],
        ),
        (
            "[[carrier]]\noffset_hz = 0\ncn0_dbhz = 50",
            ["line 3", "needs `cn0_dbhz`"],
        ),
        (
            "[[carrier]]\noffset_hz = 0\nlevel_dbfs = -9",
            ["line 3", "needs `level_dbfs`"],
        ),
        (
            "[receiver]\ndrops = [{ at_s = 11, samples = 1 }]",
            ["line 6", "from 0 to 10 s"],
        ),
        (
            "period_s = 2\n[receiver]\ndrops = { at_s = 8.3, samples = 99 }",
            ["line 3", "slip"],
        ),
        (
            "off_s = 1\nself_test_s = 8\ndrift_hz_per_s = 2000",
            ["line 3", "drift or Doppler"],
        ),
        (
            "start_s = 9\nself_test_s = 1\ndrift_hz_per_s = 2000",
            ["line 3", "drift or Doppler"],
        ),
        ("oops", ["line 5", "not TOML"]),
    ] {
        let text = format!(
            "duration_s = 10\nsample_rate_hz = 48000\n[[beacon]]\nmessage = '{FGB}'\n{keys}"
        );
        assert_refused(plan(text), &["s.toml", words[0], words[1]]);
    }
}

#[test]
fn a_shorter_run_leaves_out_later_drops() {
    let text = "duration_s = 9\nnoise_dbfs = -20\nreceiver.drops = { at_s = 5, samples = 7 }";
    let mut scenario = scenario_with(text, &[]).unwrap();
    scenario.duration = std::time::Duration::from_secs(2);
    assert_eq!(scenario.recording().unwrap().sample_count(), 4_000_000);
}

#[test]
fn the_limits_are_allowed_and_what_passes_them_is_refused() {
    let beacons = |count| format!("[[beacon]]\nmessage = '{FGB}'\n").repeat(count);
    let largest = plan(format!("duration_s = '7d'\n{}", beacons(10_000))).unwrap();
    assert_eq!(largest.sample_count(), 7 * 86_400 * 2_000_000);
    assert_refused(
        plan(format!("duration_s = 1\n{}", beacons(10_001))),
        &["line 20002", "10000"],
    );
    assert_refused(
        plan(format!("duration_s = 604801\n{}", beacons(1))),
        &["line 1", "7 days"],
    );
    assert_refused(
        plan(format!("duration_s = 0\n{}", beacons(1))),
        &["line 1", "1 ms"],
    );
    assert_refused(plan(beacons(1)), &["`duration_s` is missing"]);
    assert_refused(plan("duration_s = 1"), &["nothing to make"]);
    let too_large = plan(vec![b'#'; 16_000_001]).err().unwrap();
    assert!(
        std::error::Error::source(&too_large)
            .unwrap()
            .to_string()
            .contains("16 MB")
    );
}

#[test]
fn one_operational_beacon_stops_the_whole_scenario_even_if_it_never_sends() {
    let text = format!(
        "duration_s = 1\n[[beacon]]\nmessage = '{FGB}'\n[[beacon]]\nstart_s = 99\n{PLB_KEYS}test = false\n"
    );
    let mut scenario = scenario_with(&text, &[]).unwrap();
    assert!(
        matches!(scenario.recording(), Err(Error::Operational { subject, .. }) if subject.contains("line 4"))
    );
    scenario.allow_operational = true;
    assert!(scenario.recording().is_ok());
    assert!(plan(format!("{text}self_test = true")).is_ok());
    assert_refused(
        plan(format!("allow_operational = true\n{text}")),
        &["unknown key"],
    );
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn whatever_is_accepted_can_be_written(
        message in prop::sample::select(vec![FGB, SGB, "plb.toml"]),
        keys in prop::sample::subsequence(vec![
            "start_s", "period_s", "bursts", "off_s", "cancel_s", "acknowledge_s", "self_test_s", "cn0_dbhz",
            "level_dbfs", "offset_hz", "trim_ppm", "doppler_hz", "drift_hz_per_s", "pass.closest_s", "flip",
            "random_flips", "phase_noise_deg", "phase_noise_bandwidth_hz", "position", "track", "name",
            "crash_s", "switch_off_s", "reactivate_s", "cold_start", "combined", "utc", "initial_questions", "events",
        ], 1..4),
        values in prop::array::uniform3(prop::sample::select(vec![
            "0", "0", "1", "1", "2", "0.1", "-0.0", "-1", "150", "1000", "-3600", "20000", "604800", "1e300",
            "nan", "-inf", "''", "'--1'", "'1d'", "[]", "[1, 1]", "{}", "true", "12:00:00",
        ])),
    ) {
        let lines: String = keys.iter().zip(values).map(|(key, value)| format!("{key} = {value}\n")).collect();
        let text = format!("duration_s = 3\nsample_rate_hz = 80000\n[[beacon]]\nmessage = '{message}'\n{lines}");
        match plan(&text) {
            Ok(recording) => {
                let writer = SampleWriter::create("/dev/null", &recording.header(Format::Ci8.into())).unwrap();
                let written = recording.write(writer, |_| ());
                prop_assert!(written.is_ok(), "{text}: {written:?}");
            }
            Err(error) => prop_assert!(error.to_string().contains("line "), "{error}"),
        }
    }
}

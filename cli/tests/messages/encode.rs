use serde_json::json;

use super::*;

#[test]
fn every_example_is_harmless_and_comes_back_through_decode() {
    let files = fs::read_dir(root().join("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|end| end == "toml"))
        .collect();
    assert!(files.len() >= 10);
    for file in files {
        let hex = run(&["encode", file.to_str().unwrap()]).done();
        assert!(
            hex.parse::<sar406_beacon::Frame>().unwrap().is_harmless(),
            "{file:?}"
        );
        let written = run(&["decode", &hex, "--toml"]);
        assert_eq!(written.stderr, "");
        assert_eq!(pipe(&["encode", "-"], written.done()).done(), hex);
    }
}

#[test]
fn a_position_replaces_the_latitude_and_longitude_only() {
    let file = run(&["decode", APPENDIX_B, "--toml"]).done();
    let moved = pipe(&["encode", "-", "--position", "-33.5,-70.25"], file).done();
    // 1 0100001 100000000000000 and 1 01000110 010000000000000, from bit 44.
    assert_eq!(
        &moved[..51],
        "0039823D32650C000A320000000000000003FFF004030680258"
    );
}

#[test]
fn a_position_that_the_message_does_not_bear_out_is_warned_of() {
    let warning =
        |arguments: &[&str]| run(&[&["encode", "--position", "1,2"], arguments].concat()).stderr;
    assert!(
        warning(&["examples/plb.toml", "--self-test"])
            .contains("the position is not in this message")
    );
    assert!(warning(&["examples/elt.toml"]).contains("no position of its own"));
    assert_eq!(warning(&["examples/plb.toml"]), "");
    let without_position = |file| {
        fs::read_to_string(root().join(file))
            .unwrap()
            .replace("\nposition", "\n#")
    };
    let elt_dt = pipe(
        &["encode", "-", "--position", "1,2"],
        without_position("examples/fgb-elt-dt.toml"),
    );
    assert!(elt_dt.stderr.contains("no position of its own"));
    let plb = pipe(&["encode", "-"], without_position("examples/plb.toml"));
    assert!(plb.status == 0 && plb.stderr.contains("an altitude needs a position"));
}

#[test]
fn a_log_gives_its_last_fix_and_a_count_of_broken_lines() {
    let result = pipe(&["encode", "examples/plb.toml", "--nmea", "-"], NMEA);
    assert!(result.stderr.contains("skipped 1 broken line\n"));
    let message = decoded(&result.done());
    assert_eq!(
        json!([
            message["latitude_deg"],
            message["longitude_deg"],
            message["altitude_m"]
        ]),
        json!([-33.5, -70.25, 800.0])
    );
}

#[test]
fn a_self_test_has_no_position() {
    let message = decoded(&run(&["encode", "examples/rls.toml", "--self-test"]).done());
    assert_eq!(
        json!([
            message["self_test"],
            message["latitude_deg"],
            message["rotating_field"]
        ]),
        json!([true, null, 2])
    );
}

#[test]
fn a_file_saved_by_windows_reads_the_same() {
    let text = fs::read_to_string(root().join("examples/plb.toml"))
        .unwrap()
        .replace('\n', "\r\n")
        .replace("8N", "8°N");
    let utf_16: Vec<u8> = format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let code_page: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [utf_16, code_page] {
        assert_eq!(
            pipe(&["encode", "-"], bytes).done(),
            run(&["encode", "examples/plb.toml"]).done()
        );
    }
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let (_folder, bad) = scratch("bad.toml", "generation = 'sgb'\ntac = 65536\n");
    run(&["encode", &bad]).refused(
        "bad.toml: line 2: `tac` is `65536`, but it must be a whole number from 0 to 65535",
    );
    let (_folder, large) = scratch("large.toml", "#".repeat(1_000_001));
    run(&["encode", &large]).refused("larger than 1 MB");
    run(&["encode", "absent.toml"]).refused("cannot read the beacon file absent.toml");
    run(&["encode", "examples"]).refused("cannot read the beacon file examples");
    run(&["encode", "examples/plb.toml", "--position", "91,0"]).refused("within 90 degrees");
    run(&["encode", "examples/fgb-epirb.toml", "--position", "1,2"])
        .refused("no room for a position");
    run(&["encode", "examples/plb.toml", "--nmea", "absent.log"])
        .refused("cannot read the NMEA log absent.log");
    run(&["encode", "examples/plb.toml", "--nmea", "examples/plb.toml"])
        .refused("has no valid fix");
    pipe(
        &["encode", "-", "--nmea", "-"],
        fs::read(root().join("examples/plb.toml")).unwrap(),
    )
    .refused("cannot both");
}

#[test]
fn a_beacon_file_is_a_message_to_other_commands() {
    let samples = |message: &str, flags: &[&str]| {
        let (_folder, output) = scratch("burst.ci8", "");
        let result = run(&[
            &["generate", message, "--rate", "76800", "-o", &output],
            flags,
        ]
        .concat());
        (result, fs::read(output).unwrap())
    };
    for flags in [&[][..], &["--self-test"]] {
        let hex = run(&[&["encode", "examples/plb.toml"], flags].concat()).done();
        let (from_file, from_hex) = (samples("examples/plb.toml", flags).1, samples(&hex, &[]).1);
        assert!(!from_file.is_empty() && from_file == from_hex);
    }
    let (_log_folder, log) = scratch("receiver.log", NMEA);
    let hex = run(&["encode", "examples/plb.toml"]).done();
    for flags in [["--position", "-33.5,-70.25"], ["--nmea", &log]] {
        let moved = run(&[&["encode", "examples/plb.toml"], &flags[..]].concat()).done();
        assert_ne!(moved, hex);
        for message in ["examples/plb.toml", &hex] {
            assert!(samples(message, &flags).1 == samples(&moved, &[]).1);
        }
    }
    let (_folder, operational) =
        scratch("real.toml", run(&["decode", APPENDIX_B, "--toml"]).done());
    samples(&operational, &[]).0.refused("--operational");
    samples(&operational, &["--operational"]).0.done();
    samples("plb", &[])
        .0
        .refused("neither hex nor the name of a beacon file");
}

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;

use super::*;

/// Appendix B with bits 3 and 250 inverted, and with a whole word.
const CORRECTABLE: &str = "0839823D32618658622811F0000000000003FFF004030680258492A4FC57A48";
const UNCORRECTABLE: &str = "00C6723D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// Example 10 with bits 141 to 143 inverted.
const SECOND_DAMAGED: &str = "90127B92722BC00FF7B3B50443CA5A";

#[test]
fn the_table_names_each_field_and_the_corrected_bits() {
    let table = run(&["decode", CORRECTABLE]).done();
    let lines: Vec<String> = table
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for line in [
        &format!("Message {APPENDIX_B}"),
        "Kind SGB ELT, operational",
        "15 hex ID 9934039823D0000",
        "Position 48.79315N 69.00876E",
        "Corrected bits 3, 250",
        "31-40 Country code 0011001001 201, Albania",
    ] {
        assert!(lines.iter().any(|found| found == line), "{line} in {table}");
    }
}

#[test]
fn json_has_the_identity_and_the_position() {
    let message = decoded(CORRECTABLE);
    let expected = json!({
        "generation": "sgb", "hex": APPENDIX_B, "hex_id": "9934039823D000000000000", "country": 201,
        "latitude_deg": 48.0 + 25_990.0 / 32_768.0, "longitude_deg": 69.0 + 287.0 / 32_768.0,
        "self_test": false, "test_protocol": false, "corrected_bits": 2, "corrected_bit_numbers": [3, 250],
        "tac": 230, "serial": 573, "beacon_type": "ELT", "error": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(message.get(key), Some(value), "{key}");
    }
    let first = json!({"first_bit": 1, "last_bit": 16, "name": "TAC number", "binary": "0000000011100110", "meaning": "230"});
    assert_eq!(message["fields"][0], first);
}

#[test]
fn a_hex_id_is_decoded_even_in_unquoted_groups() {
    let id = run(&["decode", "2DCC3", "FB834", "ffbff", "--json"]).json();
    assert_eq!(
        json!([
            id["generation"],
            id["checksum"],
            id["country"],
            id["latitude_deg"]
        ]),
        json!(["fgb", "885BC", 366, null])
    );
    assert!(
        run(&["decode", "9934039823D8000"])
            .done()
            .contains("Moffset     7 min")
    );
}

#[test]
fn an_uncorrectable_message_shows_no_data_and_fails() {
    for flags in [&[][..], &["--json"], &["--toml"]] {
        let result = run(&[&["decode", UNCORRECTABLE], flags].concat());
        assert_eq!(result.status, 1);
        assert!(
            result.stderr.contains("uncorrectable") && !result.stdout.contains("201"),
            "{}",
            result.stdout
        );
    }
}

#[test]
fn a_damaged_second_field_fails_but_a_cut_one_does_not() {
    for (hex, status, state) in [
        (SECOND_DAMAGED, 1, "uncorrectable"),
        (&EXAMPLE_10[..22], 0, "missing"),
    ] {
        let result = run(&["decode", hex, "--json"]);
        let message: Value = serde_json::from_str(&result.stdout).unwrap();
        assert_eq!(
            json!([
                result.status,
                message["second_field"],
                message["latitude_deg"]
            ]),
            json!([status, state, 43.75])
        );
        assert!(
            run(&["decode", hex])
                .stdout
                .contains("43.75000N 0.25000E, to the nearest 15'")
        );
    }
}

#[test]
fn a_file_that_cannot_give_the_message_back_says_so() {
    // Example 8 of G.005 has the withdrawn coarse position.
    let old = run(&["decode", "90127B92922BC02B4968F50450220B", "--toml"]);
    assert!(old.stderr.contains("cannot give back the same hex"));
    assert!(old.done().starts_with("# Warning"));
    // Appendix B with a spare beacon type, 100.
    let spare = run(&[
        "decode",
        &APPENDIX_B[..51].replace("0003FFF", "0013FFF"),
        "--toml",
    ]);
    assert!(spare.status == 1 && spare.stderr.contains("cannot be encoded"));
}

#[test]
fn a_log_is_decoded_past_its_bad_lines() {
    let log = format!(
        "\u{FEFF}# log\r\n{CORRECTABLE}\r\n\r\nnonsense\r\n{UNCORRECTABLE}\r\n{}\r\n{EXAMPLE_10} # last",
        " 0".repeat(600)
    );
    let result = pipe(
        &["decode", "-", "--json"],
        log.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let summary = |line| {
        let object: Value = serde_json::from_str(line).unwrap();
        json!([
            object["line"],
            object["country"],
            object["error"].is_string()
        ])
    };
    let expected = json!([
        [2, 201, false],
        [4, null, true],
        [5, null, true],
        [6, null, true],
        [7, 257, false]
    ]);
    assert_eq!(
        Value::from_iter(result.stdout.lines().map(summary)),
        expected
    );
    assert_eq!(result.status, 2);
    assert!(
        result.stderr.contains("line 4: character 1, 'n'")
            && result.stderr.contains("line 6: it is longer")
    );
    assert!(result.stderr.contains("2 of 5 lines"));
}

#[test]
fn a_log_gives_a_line_for_each_message_or_every_field() {
    let log = format!("{CORRECTABLE}\nADCD00800440401\n");
    let summary = pipe(&["decode", "-"], log.clone()).done();
    assert!(summary.lines().count() == 2 && summary.contains("corrected bits 3, 250"));
    assert!(
        pipe(&["decode", "-", "--fields"], log.clone())
            .done()
            .contains("Line 2\nGeneration  FGB")
    );
    assert!(
        pipe(&["decode", "-", "--fields", "--json"], log)
            .done()
            .contains("first_bit")
    );
    assert_eq!(pipe(&["decode", "-"], UNCORRECTABLE).status, 1);
    assert!(run(&["decode", "-"]).stderr.contains("no message"));
}

#[test]
fn a_log_may_have_other_words_around_its_messages() {
    let log =
        format!("burst #3: {EXAMPLE_10}\n12:00 {APPENDIX_B} and {EXAMPLE_10}\n# {APPENDIX_B}\n");
    let found = pipe(&["decode", "-", "--json"], log).done();
    let summary = found.lines().map(|line| {
        let object: Value = serde_json::from_str(line).unwrap();
        json!([object["line"], object["country"]])
    });
    assert_eq!(
        Value::from_iter(summary),
        json!([[1, 257], [2, 201], [2, 257]])
    );
}

#[test]
fn a_live_stream_is_answered_at_once_and_a_closed_pipe_ends_it_quietly() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sar406"));
    command
        .args(["decode", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(input, "{APPENDIX_B}").unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut answer)
        .unwrap();
    assert!(answer.contains(APPENDIX_B));
    // It stops soon, though its input stays open.
    while writeln!(input, "{APPENDIX_B}").is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn bad_input_is_refused_with_the_cause() {
    run(&["decode", "FFFE2F8E39"]).refused("10 hex digits make no message");
    run(&[
        "decode",
        "00E608F4C986196188A047C000000000000FFFC0100C1A00960",
    ])
    .refused(&format!("on the left: write {APPENDIX_B}"));
    run(&["decode", "ADCD00800440401", "--toml"]).refused("needs a whole message");
    run(&["decode", "-", "--toml"]).refused("one message");
    run(&["decode", "Cargo.toml"]).refused("decode - < FILE");
    run(&["decode", "absent.toml"]).refused("cannot read the beacon file absent.toml");
    assert_eq!(decoded("examples/plb.toml")["serial"], 999);
}

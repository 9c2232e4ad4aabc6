//! `sar406 settings`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{SGB, TRIMS, assert_exit, sar406};

const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";

/// zlib's CRC-32, a bit at a time.
fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| crc >> 1 ^ ((crc & 1) * 0xEDB8_8320);
    !bytes
        .iter()
        .fold(!0, |crc, byte| (0..8).fold(crc ^ u32::from(*byte), shift))
}

#[test]
fn json_has_every_port_and_register_and_the_signature_of_what_generate_writes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("trims.toml"), TRIMS).unwrap();
    let options = format!("{FGB} --rate 96k --offset 3k --invert-q --calibration trims.toml");
    let output = sar406(folder.path(), &format!("settings {options} --json"));
    assert_exit(&output, 0, "");
    let values: Value = serde_json::from_slice(&output.stdout).unwrap();
    let generate = format!("generate {options} --pad 0 -o a.ci16");
    assert_exit(&sar406(folder.path(), &generate), 0, "");
    let samples = fs::read(folder.path().join("a.ci16")).unwrap();

    let bits = FGB
        .chars()
        .map(|digit| format!("{:04b}", digit.to_digit(16).unwrap()));
    let expected = json!({
        "first_generation": true,
        "long_frame": true,
        "self_test": false,
        "rrc": false,
        "invert_q": true,
        // 0.4 of a chip a sample, and 1/32 of a turn backwards because Q is negated afterwards.
        "chip_step": 0x6666_6666,
        "carrier_step": 0xF800_0000_u32,
        "message_bits": bits.collect::<String>(),
        "min_clock_hz": 1_920_000,
        "arm": false,
        "sample_count": samples.len() / 4,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&values[key], value, "{key}");
    }
    assert_eq!(
        values["signature"]["crc32"],
        format!("{:08X}", crc32(&samples))
    );
    let registers = values["registers"].as_array().unwrap();
    assert_eq!(registers.len(), 16);
    for (name, offset, value) in [
        ("MODE", 0x20, 0b1_0011_u32),
        ("CARRIER_STEP", 0x28, 0xF800_0000),
        ("MESSAGE_0", 0x60, 0xFFFE_2F8E),
        ("MESSAGE_4", 0x70, 0x4498_0000),
    ] {
        let register = json!({"name": name, "offset": offset, "value": value});
        assert!(registers.contains(&register), "{register}");
    }
}

#[test]
fn an_operational_message_needs_the_flag_and_then_the_arm_port() {
    let settings = |options| sar406(".".as_ref(), &format!("settings {SGB} {options}"));
    assert_exit(&settings("--rate 96k"), 2, "--operational");
    assert_exit(&settings("--self-test --rate 48k"), 2, "76800");
    for (options, words) in [
        (
            "--rate 96k --operational",
            ["self_test         0", "arm must be high"],
        ),
        (
            "--rate 96k --self-test",
            ["self_test         1", "arm may stay low"],
        ),
    ] {
        let text = String::from_utf8(settings(options).stdout).unwrap();
        assert!(words.iter().all(|words| text.contains(words)), "{text}");
    }
}

//! What is written, byte for byte.

use std::fs;
use std::path::Path;

use num_complex::Complex;
use sar406_golden::Pulse;
use sar406_signal::{FgbChannel, Format, Header, Radio, SampleWriter};
use serde_json::json;

use crate::support::*;

/// I and Q of a clean FGB recording at 48 kS/s, padding included.
fn padded_values() -> Vec<i16> {
    let pad = vec![0; 2 * 4800];
    let values = model(&burst(FGB, 48_000))
        .iter()
        .flat_map(|s| [s.re, s.im])
        .collect();
    [pad.clone(), values, pad].concat()
}

fn rounded(value: i16, step: f64) -> i16 {
    (f64::from(value) / step).round_ties_even() as i16
}

#[test]
fn clean_floats_are_the_models_integers_over_32768() {
    for (hex, pulse) in [
        (SGB, Pulse::HalfSine),
        (SGB, Pulse::Rrc),
        (FGB, Pulse::HalfSine),
    ] {
        let mut burst = burst(hex, 123_457);
        (burst.config.pulse, burst.config.offset_hz) = (pulse, -4_321.0);
        let pad = vec![Complex::ZERO; 12_346];
        let expected = [
            pad.clone(),
            model(&burst).iter().map(to_float).collect(),
            pad,
        ]
        .concat();
        assert!(Made::cf32(&burst).samples() == expected);
    }
}

#[test]
fn integer_formats_and_radios_round_the_model_to_their_scale() {
    let made = |encoding| Made::new(burst(FGB, 48_000).recording().unwrap(), encoding);
    let expected =
        |level: fn(i16) -> i16| padded_values().into_iter().map(level).collect::<Vec<_>>();
    let radio = |radio: Radio| made(radio.encoding(None).unwrap());

    assert!(made(Format::Ci16.into()).words() == padded_values());
    assert!(radio(Radio::Usrp).words() == padded_values());
    assert!(radio(Radio::BladeRf).words() == expected(|value| rounded(value, 16.0)));
    assert!(radio(Radio::Pluto).words() == expected(|value| rounded(value, 16.0) * 16));
    assert_eq!(
        radio(Radio::BladeRf).meta["global"]["sar406:full_scale"],
        2048.0
    );

    let signed = |made: Made| {
        made.bytes
            .iter()
            .map(|b| (*b as i8).into())
            .collect::<Vec<i16>>()
    };
    assert!(signed(made(Format::Ci8.into())) == expected(|value| rounded(value, 256.0)));
    assert!(signed(radio(Radio::HackRf)) == expected(|value| rounded(value, 256.0)));
    let unsigned: Vec<_> = made(Format::Cu8.into())
        .bytes
        .into_iter()
        .map(i16::from)
        .collect();
    assert!(unsigned == expected(|value| rounded(value, 256.0) + 128));
}

#[test]
fn wav_has_a_44_byte_header_that_another_reader_accepts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wav");
    write(
        burst(FGB, 48_000).recording().unwrap(),
        &path,
        Format::Wav.into(),
    );
    let mut reader = hound::WavReader::open(&path).unwrap();
    let spec = reader.spec();
    assert_eq!(
        (spec.channels, spec.sample_rate, spec.bits_per_sample),
        (2, 48_000, 16)
    );
    assert!(reader.samples().map(Result::unwrap).collect::<Vec<i16>>() == padded_values());
    let bytes = fs::read(&path).unwrap();
    assert_eq!(bytes.len(), 44 + 2 * padded_values().len());
    assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
}

#[test]
fn samples_pushed_with_no_known_length_give_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let (made, pushed) = (folder.path().join("made"), folder.path().join("pushed"));
    let burst = burst(FGB, 48_000);
    for format in [
        Format::Cf32,
        Format::Ci16,
        Format::Ci8,
        Format::Cu8,
        Format::Wav,
    ] {
        write(burst.recording().unwrap(), &made, format.into());
        let mut writer =
            SampleWriter::create(&pushed, &Header::new(format.into(), 48_000)).unwrap();
        writer.write_silence(4800).unwrap();
        model(&burst)
            .chunks(20_001)
            .for_each(|block| writer.write(block).unwrap());
        writer.write_silence(4800).unwrap();
        writer.finish().unwrap();
        assert!(
            fs::read(&made).unwrap() == fs::read(&pushed).unwrap(),
            "{format}"
        );
    }
}

#[test]
fn a_wav_may_reach_4_gb_and_not_pass_it() {
    let most = (u64::from(u32::MAX) - 36) / 4;
    let mut header = Header::new(Format::Wav.into(), 48_000);
    header.sample_count = Some(most + 1);
    assert_refused(
        SampleWriter::create("/dev/null", &header),
        &["4 GB", "ci16"],
    );
    header.sample_count = Some(most);
    let mut writer = SampleWriter::create("/dev/null", &header).unwrap();
    assert_refused(writer.write_silence(most + 1), &["4 GB"]);
}

#[test]
fn sigmf_metadata_labels_the_burst_and_declares_its_namespace() {
    let mut burst = burst(FGB, 100_000);
    burst.config.offset_hz = "c".parse::<FgbChannel>().unwrap().offset_hz();
    burst.channel.cn0_dbhz = Some(50.0);
    burst.channel.bit_errors.chosen = vec![140, 90];
    burst.seed = 77;
    let meta = Made::new(burst.recording().unwrap(), Format::Ci16).meta;

    let global = &meta["global"];
    assert_eq!(global["core:datatype"], "ci16_le");
    assert_eq!(global["core:sample_rate"], 100_000);
    assert_eq!(global["core:extensions"][0]["name"], "sar406");
    assert_eq!(global["sar406:version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(global["sar406:seed"], 77);
    assert_eq!(global["sar406:settings"]["message"], FGB);
    assert_eq!(
        meta["captures"],
        json!([{ "core:sample_start": 0, "core:frequency": 406.05e6 }])
    );

    let [label] = meta["annotations"].as_array().unwrap().as_slice() else {
        panic!("not one")
    };
    assert_eq!(label["core:sample_start"], 10_000);
    assert_eq!(label["core:sample_count"], model(&burst).len());
    assert_eq!(label["core:freq_lower_edge"], 406.016e6);
    assert_eq!(label["core:freq_upper_edge"], 406.040e6);
    assert_eq!(label["sar406:hex"], FGB);
    // Bits 26-85, with the position at its default (C/S T.001 3.3).
    assert_eq!(label["sar406:hex_id"], "1C720000003FDFF");
    assert_eq!(label["sar406:cn0_dbhz"], 50.0);
    assert_eq!(label["sar406:offset_hz"], -22_000.0);
    assert_eq!(label["sar406:flipped_bits"], json!([90, 140]));
}

#[test]
fn channels_run_from_406_022_in_steps_of_3_khz() {
    let offset_hz = |letter: &str| letter.parse().map(FgbChannel::offset_hz);
    for (letter, hz) in [
        ("A", -28e3),
        ("b", -25e3),
        ("F", -13e3),
        ("G", -10e3),
        ("S", 26e3),
    ] {
        assert_eq!(offset_hz(letter).unwrap(), hz);
    }
    for letter in ["T", "", "AB", "1"] {
        assert_refused(offset_hz(letter), &["A (406.022 MHz) to S"]);
    }
}

#[test]
fn radios_refuse_what_they_cannot_play() {
    for (radio, lowest_hz) in [
        (Radio::HackRf, 2_000_000),
        (Radio::BladeRf, 520_834),
        (Radio::Pluto, 2_083_334),
    ] {
        radio.check_rate(radio.default_rate_hz()).unwrap();
        radio.check_rate(lowest_hz).unwrap();
        assert_refused(radio.check_rate(lowest_hz - 1), &[lowest_hz.to_string()]);
        assert_refused(radio.encoding(Some(Format::Cf32)), &["not cf32"]);
    }
    assert_eq!(
        Radio::Usrp.encoding(Some(Format::Cf32)).unwrap().format(),
        Format::Cf32
    );
}

#[test]
fn a_play_command_names_the_data_file_as_one_word() {
    let command =
        Radio::HackRf.play_command(Path::new("it's $a.sigmf-meta"), Format::Ci8, 8_000_000);
    assert_eq!(
        command,
        r"hackrf_transfer -t 'it'\''s $a.sigmf-data' -f 406050000 -s 8000000 -a 0 -x 0"
    );
}

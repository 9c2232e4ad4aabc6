//! Reading recordings, sound and unsound.

use std::fs;
use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};
use num_complex::Complex;
use proptest::prelude::*;
use sar406_signal::{Error, Format, SampleReader, Truth};
use serde_json::{Value, json};

use crate::support::*;

/// What every fixture here holds.
const SAMPLES: [Complex<f32>; 2] = [Complex::new(0.5, -0.25), Complex::new(-1.0, 0.0)];
const VALUES: [f32; 4] = [0.5, -0.25, -1.0, 0.0];

fn drain(mut reader: SampleReader) -> Result<(Vec<Complex<f32>>, SampleReader), Error> {
    let mut samples = Vec::new();
    while let Some(block) = reader.next_block()? {
        samples.extend_from_slice(block);
    }
    Ok((samples, reader))
}

/// Reads the first of `files`.
fn read(
    files: &[(&str, &[u8])],
    format: Option<Format>,
    rate_hz: Option<f64>,
) -> Result<(Vec<Complex<f32>>, SampleReader), Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    drain(SampleReader::open(
        folder.path().join(files[0].0),
        format,
        rate_hz,
    )?)
}

fn read_wav(bytes: &[u8]) -> Result<Vec<Complex<f32>>, Error> {
    Ok(read(&[("a.wav", bytes)], None, None)?.0)
}

fn read_sigmf(meta: &Value, data: &[u8]) -> Result<(Vec<Complex<f32>>, SampleReader), Error> {
    read(
        &[
            ("a.sigmf-data", data),
            ("a.sigmf-meta", meta.to_string().as_bytes()),
        ],
        None,
        None,
    )
}

fn wav(channels: u16, bits_per_sample: u16, sample_format: SampleFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let spec = WavSpec {
        channels,
        sample_rate: 96_000,
        bits_per_sample,
        sample_format,
    };
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for value in VALUES {
        match sample_format {
            SampleFormat::Float => writer.write_sample(value),
            SampleFormat::Int => {
                writer.write_sample((value * 2_f32.powi(i32::from(bits_per_sample) - 1)) as i32)
            }
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn meta(datatype: &str) -> Value {
    json!({
        "global": { "core:datatype": datatype, "core:sample_rate": 48_000.5, "core:version": "1.0.0" },
        "captures": [{ "core:sample_start": 0, "core:frequency": 406e6 }],
        "annotations": [{ "core:sample_start": 1, "core:sample_count": 1 }],
    })
}

fn floats() -> Vec<u8> {
    VALUES.map(f32::to_le_bytes).concat()
}

#[test]
fn raw_formats_come_from_the_extension_or_the_caller() {
    let words = [16_384_i16, -8192, -32_768, 0]
        .map(i16::to_le_bytes)
        .concat();
    for (name, bytes, format) in [
        ("a.cf32", floats(), None),
        ("a.CS16", words.clone(), None),
        ("a.bin", words, Some(Format::Ci16)),
        ("a.ci8", vec![64, 0xE0, 0x80, 0], None),
        ("a.cu8", vec![192, 96, 0, 128], None),
    ] {
        let (samples, reader) = read(&[(name, &bytes)], format, Some(1e6)).unwrap();
        assert_eq!(samples, SAMPLES, "{name}");
        assert_eq!(
            (reader.sample_count(), reader.warnings().len()),
            (Some(2), 0)
        );
    }
    let (samples, reader) = read(&[("a.bin", &floats())], None, Some(1e6)).unwrap();
    assert!(samples == SAMPLES && reader.warnings()[0].contains("read as cf32"));
}

#[test]
fn a_long_recording_comes_back_as_it_was_written() {
    let folder = tempfile::tempdir().unwrap();
    let burst = burst(FGB, 250_000);
    let expected = Made::cf32(&burst).samples();
    for (name, format) in [("a.sigmf-meta", Format::Ci16), ("a.wav", Format::Wav)] {
        let path = folder.path().join(name);
        write(burst.recording().unwrap(), &path, format.into());
        let (samples, reader) = drain(SampleReader::open(&path, None, None).unwrap()).unwrap();
        assert_eq!(
            (reader.sample_rate_hz(), reader.sample_count()),
            (250e3, Some(expected.len() as u64))
        );
        assert!(
            samples
                .iter()
                .map(|s| Complex::new(s.re.into(), s.im.into()))
                .eq(expected.iter().copied())
        );
    }
}

#[test]
fn wav_of_every_width_is_read_whatever_its_name() {
    use SampleFormat::{Float, Int};
    for (bits, kind) in [(8, Int), (16, Int), (24, Int), (32, Int), (32, Float)] {
        let (samples, reader) = read(&[("capture", &wav(2, bits, kind))], None, None).unwrap();
        assert_eq!(
            (samples.as_slice(), reader.sample_rate_hz()),
            (SAMPLES.as_slice(), 96e3),
            "{bits}"
        );
    }
}

#[test]
fn wav_may_have_extra_chunks_or_no_length() {
    let plain = wav(2, 16, SampleFormat::Int);
    let (riff, format, data) = (&plain[..12], &plain[12..36], &plain[36..]);
    let odd_chunk = b"auxi\x03\0\0\0abc\0".as_slice();
    assert_eq!(
        read_wav(&[riff, odd_chunk, format, odd_chunk, data, odd_chunk].concat()).unwrap(),
        SAMPLES
    );
    for length in [[0; 4], [0xFF; 4]] {
        assert_eq!(
            read_wav(&[riff, format, b"data", &length, &data[8..]].concat()).unwrap(),
            SAMPLES
        );
    }
    let lengths = [0, 8, 2].map(u64::to_le_bytes).concat();
    let rf64 = [
        b"RF64\xFF\xFF\xFF\xFFWAVEds64\x18\0\0\0",
        &lengths[..],
        format,
        b"data\xFF\xFF\xFF\xFF",
    ];
    assert_eq!(
        read_wav(&[&rf64.concat(), &data[8..], odd_chunk].concat()).unwrap(),
        SAMPLES
    );
}

#[test]
fn sigmf_datatypes_of_either_byte_order_are_read() {
    for (datatype, data) in [
        ("cf32_le", floats()),
        ("cf32_be", VALUES.map(f32::to_be_bytes).concat()),
        (
            "cf64_le",
            VALUES.map(|value| f64::from(value).to_le_bytes()).concat(),
        ),
        ("ci16_be", vec![0x40, 0, 0xE0, 0, 0x80, 0, 0, 0]),
        ("cu16_le", vec![0, 0xC0, 0, 0x60, 0, 0, 0, 0x80]),
        ("cu8", vec![192, 96, 0, 128]),
    ] {
        let (samples, reader) = read_sigmf(&meta(datatype), &data).unwrap();
        assert_eq!(samples, SAMPLES, "{datatype}");
        assert_eq!(
            (reader.sample_rate_hz(), reader.centre_hz()),
            (48_000.5, Some(406e6))
        );
    }
}

#[test]
fn sigmf_may_describe_another_file_and_start_with_a_byte_order_mark() {
    let mut meta = meta("cf32_le");
    meta["global"]["core:dataset"] = "other.bin".into();
    meta["global"]["core:trailing_bytes"] = 1.into();
    meta["captures"][0]["core:header_bytes"] = 4.into();
    let (meta, data) = (
        format!("\u{FEFF}{meta}"),
        [b"head", &floats()[..], b"!"].concat(),
    );
    let files = [("a.sigmf-meta", meta.as_bytes()), ("other.bin", &data)];
    let (samples, reader) = read(&files, None, Some(1e6)).unwrap();
    assert_eq!(samples, SAMPLES);
    assert!(reader.sample_rate_hz() == 1e6 && reader.warnings()[0].contains("48000.5"));
}

#[test]
fn unsound_raw_files_are_refused_with_the_cause() {
    let raw = |bytes: &[u8], rate_hz| read(&[("a.cf32", bytes)], None, rate_hz);
    assert_refused(
        raw(&floats(), None),
        &["a.cf32", "give the true sample rate"],
    );
    assert_refused(raw(&floats(), Some(0.0)), &["rate of 0 Hz"]);
    assert_refused(raw(&[], Some(1e6)), &["empty"]);
    assert_refused(raw(&floats()[..13], Some(1e6)), &["cut off", "13 bytes"]);
    for (value, name) in [
        (f32::NAN, "NaN"),
        (f32::NEG_INFINITY, "-inf"),
        (3e38, "3e38"),
    ] {
        let bytes = [vec![0; 8 * 70_000 + 4], value.to_le_bytes().into()].concat();
        assert_refused(raw(&bytes, Some(1e6)), &["sample 70000", name]);
    }
    assert_refused(
        SampleReader::open("no/such.cf32", None, Some(1e6)),
        &["cannot read no/such"],
    );
}

#[test]
fn unsound_wav_files_are_refused_with_the_cause() {
    let plain = wav(2, 16, SampleFormat::Int);
    assert_refused(
        read_wav(&wav(1, 16, SampleFormat::Int)),
        &["mono", "audio, not IQ"],
    );
    assert_refused(read_wav(&wav(4, 16, SampleFormat::Int)), &["4 channels"]);
    assert_refused(read_wav(&floats()), &["not a WAV file"]);
    for length in 1..plain.len() {
        assert_refused(read_wav(&plain[..length]), &["cut off"]);
    }
    let changed =
        |place: usize, byte| read_wav(&[&plain[..place], &[byte], &plain[place + 1..]].concat());
    assert_refused(changed(20, 0x55), &["coding 0x0055"]);
    assert_refused(changed(34, 24), &["contradicts"]);
    assert_refused(changed(12, b'x'), &["no format chunk"]);
}

#[test]
fn metadata_at_odds_with_its_data_is_refused_with_the_cause() {
    let with = |key: &str, value: Value| {
        let mut meta = meta("cf32_le");
        meta["global"][key] = value;
        read_sigmf(&meta, &floats())
    };
    assert_refused(
        with("core:datatype", "cf64_le".into()),
        &["contradicts", "up to 2", "has 1"],
    );
    assert_refused(
        with("sar406:sample_count", 1.into()),
        &["contradicts", "gives 1 samples"],
    );
    assert_refused(with("core:datatype", "rf32_le".into()), &["audio, not IQ"]);
    assert_refused(
        with("core:datatype", "cf16_le".into()),
        &["cf16_le", "not known"],
    );
    assert_refused(with("core:num_channels", 2.into()), &["2 channels"]);
    assert_refused(
        with("core:sample_rate", Value::Null),
        &["give the true sample rate"],
    );
    assert_refused(with("core:sample_rate", (-1).into()), &["rate of -1 Hz"]);
    assert_refused(
        with("core:sample_rate", "fast".into()),
        &["not SigMF metadata", "line 1"],
    );
    assert_refused(read_sigmf(&meta("cf32_le"), &floats()[..15]), &["cut off"]);
    assert_refused(read_sigmf(&meta("cf32_le"), &[]), &["empty"]);

    let (text, data) = (meta("cf32_le").to_string(), floats());
    let pair = [
        ("a.sigmf-data", data.as_slice()),
        ("a.sigmf-meta", text.as_bytes()),
    ];
    let (samples, reader) = read(&pair, Some(Format::Ci16), None).unwrap();
    assert!(samples.len() == 4 && reader.warnings()[0].contains("type as cf32, but ci16"));
    assert_refused(
        read(&pair[..1], None, None),
        &["rate", "a.sigmf-meta is missing"],
    );
    assert_refused(
        read(&[("a.sigmf-meta", &text.as_bytes()[..40])], None, None),
        &["cut off"],
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_wav_never_panics_or_yields_a_value_that_is_not_finite(
        damage in prop::collection::vec((0..84_usize, prop_oneof![any::<u8>(), 0..5_u8, Just(0xFF)]), 1..4),
        length in 60..120_usize,
    ) {
        let mut bytes = wav(2, 32, SampleFormat::Float);
        damage.into_iter().for_each(|(place, byte)| bytes[place] = byte);
        bytes.truncate(length);
        if let Ok(samples) = read_wav(&bytes) {
            prop_assert!(!samples.is_empty() && samples.iter().all(|sample| sample.is_finite()));
        }
    }

    #[test]
    fn wild_metadata_never_panics_or_yields_more_than_the_data_holds(
        changes in prop::collection::vec((0..11_usize, 0..10_usize), 1..4),
    ) {
        let places = [
            ("/global", "core:datatype"), ("/global", "core:sample_rate"), ("/global", "core:offset"),
            ("/global", "core:trailing_bytes"), ("/global", "core:num_channels"), ("/global", "core:dataset"),
            ("/captures/0", "core:header_bytes"), ("/captures/0", "core:sample_start"),
            ("/annotations/0", "core:sample_start"), ("/annotations/0", "core:sample_count"), ("", "annotations"),
        ];
        let values = json!([0, 1, 8, -1, u64::MAX, 1e300, null, "", "c\u{e9}_", []]);
        let mut meta = meta("cf32_le");
        for (place, value) in changes {
            if let Some(object) = meta.pointer_mut(places[place].0) {
                object[places[place].1] = values[value].clone();
            }
        }
        if let Ok((samples, reader)) = read_sigmf(&meta, &floats()) {
            prop_assert!(samples.len() <= 2 && reader.sample_rate_hz() >= 1.0);
        }
    }
}

#[test]
fn labels_are_read_past_other_programs_annotations() {
    let made = Made::cf32(&burst(FGB, 40_000));
    let file = tempfile::NamedTempFile::new().unwrap();
    let read_with = |note: Value| {
        let mut meta = made.meta.clone();
        meta["annotations"].as_array_mut().unwrap().push(note);
        fs::write(&file, meta.to_string()).unwrap();
        Truth::read_all(&file)
    };
    assert_eq!(
        read_with(json!({ "core:sample_start": 5, "core:label": "mine" })).unwrap(),
        made.truth
    );
    assert_refused(
        read_with(json!({ "sar406:hex": FGB })),
        &["damaged", "core:sample_start"],
    );
}

//! Where each recorder keeps the type, the rate, the centre and the start time.

use sar406_signal::input::{Content, Overrides};
use serde_json::json;

use crate::support::*;

const NOON: &str = "2026-01-01T12:00:00Z";
/// The same with no zone.
const LOCAL_NOON: &str = "2026-01-01T12:00:00";
const NOON_UNIX_S: u64 = 1_767_268_800;

#[track_caller]
fn assert_facts(read: &Read, centre_hz: Option<f64>, start_time: Option<&str>) {
    let input = &read.input;
    assert_eq!(read.samples, SAMPLES);
    assert_eq!(
        (
            input.sample_rate_hz(),
            input.centre_hz(),
            input.start_time().as_deref()
        ),
        (250e3, centre_hz, start_time)
    );
}

fn auxi(centre_hz: u32, hour: u16) -> Vec<u8> {
    let start = [2026, 1, 4, 1, hour, 0, 0, 0]
        .map(u16::to_le_bytes)
        .concat();
    chunk(
        b"auxi",
        &[&start[..], &[0; 16], &centre_hz.to_le_bytes(), &[0; 128]].concat(),
    )
}

fn sdriq(start: u64, bits: u32) -> Vec<u8> {
    let longs = [406_025_000, start].map(u64::to_le_bytes).concat();
    [&250_000_u32.to_le_bytes()[..], &longs, &bits.to_le_bytes()].concat()
}

fn with_crc(header: &[u8]) -> Vec<u8> {
    let covered = [header, &[0; 4]].concat();
    let crc = covered.iter().fold(!0_u32, |crc, byte| {
        (0..8).fold(crc ^ u32::from(*byte), |crc, _| {
            (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320)
        })
    });
    [covered, (!crc).to_le_bytes().into()].concat()
}

#[test]
fn the_name_of_a_wav_file_gives_its_centre_and_time() {
    use Content::{Iq, Unknown};
    for (name, time, content) in [
        ("SDRSharp_20260101_120000Z_406025000Hz_IQ.wav", NOON, Iq),
        ("SDRSharp_20260101_120000Z_406025kHz_IQ (1).wav", NOON, Iq),
        (
            "SDRSharp_20260101_120000Z_406025000Hz_AF.wav",
            NOON,
            Unknown,
        ),
        ("HDSDR_20260101_120000Z_406025kHz_RF.wav", NOON, Iq),
        ("HackRF_20260101_120000Z_406025kHz_IQ.wav", NOON, Iq),
        (
            "baseband_406025000Hz_12-00-00_01-01-2026.wav",
            LOCAL_NOON,
            Iq,
        ),
        (
            "audio_406025000Hz_12-00-00_31-01-2026.wav",
            "2026-01-31T12:00:00",
            Unknown,
        ),
        ("gqrx_20260101_120000_406025000.wav", NOON, Unknown),
    ] {
        let read = read(name, &wav(&[])).unwrap();
        assert_facts(read.warns(&[]), Some(406.025e6), Some(time));
        assert_eq!(read.input.content(), content, "{name}");
        assert_eq!(
            read.sources(),
            ["the header", "the header", "the name", "the name"]
        );
    }
}

#[test]
fn a_frequency_in_any_other_name_is_not_taken_for_the_centre() {
    for name in ["beacon_406.037MHz.wav", "48kHz.wav", "offset_25k.wav"] {
        assert_facts(read(name, &wav(&[])).unwrap().warns(&[]), None, None);
    }
}

#[test]
fn the_name_of_a_raw_file_gives_its_type_and_may_give_the_rest() {
    let gqrx = read("gqrx_20260101_120000_406025000_250000_fc.raw", &cf32()).unwrap();
    assert_facts(gqrx.warns(&[]), Some(406.025e6), Some(NOON));
    let rtl_433 = read("g001_406.025M_250k.cs16", CI16).unwrap();
    assert_facts(rtl_433.warns(&[]), Some(406.025e6), None);
    assert_facts(read("a-250k.cu8", CU8).unwrap().warns(&[]), None, None);

    for (name, bytes) in [
        ("a.complex", &cf32()[..]),
        ("a.complex16s", CI8),
        ("a.complex16u", CU8),
        ("a.complex32s", CI16),
        ("a.complex32u", &[0, 0xC0, 0, 0x60, 0, 0, 0, 0x80]),
        ("offset-25k.cu8", CU8),
    ] {
        let read = read_with(&[(name, bytes)], &at_rate(250e3)).unwrap();
        assert_facts(read.warns(&[]), None, None);
        assert_eq!(read.input.content(), Content::Iq);
    }
}

#[test]
fn an_auxi_chunk_is_read_in_binary_and_in_xml() {
    let binary = read("a.wav", &wav(&auxi(406_025_000, 12))).unwrap();
    assert_facts(binary.warns(&[]), Some(406.025e6), Some(LOCAL_NOON));
    assert_facts(
        &read("a.wav", &wav(&chunk(b"auxi", &[0; 164]))).unwrap(),
        None,
        None,
    );

    let xml = format!(
        r#"<?xml version="1.0"?><SDR-XML-Root Created="é"><Definition Name="x"
           RadioCenterFreq="406025000" UTCSeconds="{NOON_UNIX_S}"/></SDR-XML-Root>"#
    );
    let xml: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let console = read("a.wav", &wav(&chunk(b"auxi", &xml))).unwrap();
    assert_facts(console.warns(&[]), Some(406.025e6), Some(NOON));
}

#[test]
fn sdriq_is_read_with_either_header_and_either_width() {
    for (name, header, data) in [
        ("a.sdriq", with_crc(&sdriq(1000 * NOON_UNIX_S, 24)), ci24()),
        (
            "renamed.bin",
            with_crc(&sdriq(NOON_UNIX_S, 16)),
            CI16.into(),
        ),
        ("old.sdriq", sdriq(NOON_UNIX_S, 24), ci24()),
    ] {
        let read = read(name, &[header, data].concat()).unwrap();
        assert_facts(read.warns(&[]), Some(406.025e6), Some(NOON));
    }
    let mut damaged = [with_crc(&sdriq(NOON_UNIX_S, 16)), CI16.into()].concat();
    damaged[5] ^= 1;
    assert_eq!(
        read("a.sdriq", &damaged).unwrap().warns(&["CRC"]).samples,
        SAMPLES
    );
    assert_refused(read("a.sdriq", &[7; 64]), &["not 16 or 24"]);
    assert_refused(read("a.sdriq", &damaged[..20]), &["cut off"]);
}

#[test]
fn portapack_has_its_rate_and_centre_in_the_text_beside_it() {
    let text = "center_frequency=406025000\r\nsample_rate=250000\r\n";
    let utf16: Vec<u8> = "\u{FEFF}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    for files in [
        [("BBD_0001.C16", CI16), ("BBD_0001.TXT", text.as_bytes())],
        [("a.c8", CI8), ("a.txt", &utf16)],
    ] {
        let read = read_with(&files, &Overrides::default()).unwrap();
        assert_facts(read.warns(&[]), Some(406.025e6), None);
        assert_eq!(read.sources(), ["the name", files[1].0, files[1].0]);
        assert!(read.input.files()[1].ends_with(files[1].0));
    }
    assert_refused(read("a.C16", CI16), &["rate is unknown", "no a.TXT"]);
    let files = [("a.C16", CI16), ("a.TXT", b"center_frequency=high")];
    read_with(&files, &at_rate(1e3))
        .unwrap()
        .warns(&["\"high\", which is not a number"]);
}

#[test]
fn options_come_before_the_header_and_the_header_before_the_name() {
    let (name, file) = (
        "HDSDR_20260101_120000Z_406025kHz_RF.wav",
        wav(&auxi(406_100_000, 12)),
    );
    let header = read(name, &file).unwrap();
    header.warns(&["the name gives the centre as 406.025 MHz, but 406.1 MHz from the header"]);
    assert_eq!(header.input.centre_hz(), Some(406.1e6));

    let mut overrides = at_rate(48e3);
    overrides.format = Some("ci8".parse().unwrap());
    overrides.centre_hz = Some(406.025e6);
    overrides.start_time = Some("2027-02-03T05:05:06.5+01:00".parse().unwrap());
    let read = read_with(&[(name, &file)], &overrides).unwrap();
    read.warns(&[
        "type as ci16",
        "rate as 250000",
        "406.1 MHz",
        "header gives the start",
        "name gives the start",
    ]);
    assert_eq!(read.sources(), ["the options"; 4]);
    assert_eq!((read.samples.len(), read.input.sample_rate_hz()), (4, 48e3));
    assert_eq!(read.input.start_time().unwrap(), "2027-02-03T04:05:06.5Z");
}

#[test]
fn a_name_in_kilohertz_and_a_header_in_local_time_still_agree() {
    let read = read(
        "HDSDR_20260101_120001Z_406025kHz_RF.wav",
        &wav(&auxi(406_025_700, 14)),
    )
    .unwrap();
    assert_eq!(read.warns(&[]).input.centre_hz(), Some(406_025_700.0));
}

#[test]
fn sdrangel_keeps_24_bits_in_the_32_of_sigmf() {
    let mut meta = meta("ci32_le", json!([]));
    let plain = read_pair(&meta, &ci24(), &Overrides::default()).unwrap();
    assert_eq!(plain.samples[0].re, 0.5 / 256.0);
    meta["global"]["sdrangel:rx_bits"] = 24.into();
    let read = read_pair(&meta, &ci24(), &Overrides::default()).unwrap();
    assert_eq!(read.samples, SAMPLES);
    assert_eq!(read.input.stored().step, Some(1.0 / 8_388_608.0));
}

#[test]
fn sigmf_data_is_read_without_its_metadata_if_the_rate_is_known() {
    assert_refused(
        read("a.sigmf-data", &cf32()),
        &["a.sigmf-meta is missing", "rate"],
    );
    let files = [("a.sigmf-data", &cf32()[..]), ("a.sigmf-meta", b"")];
    for (files, state) in [(&files[..1], "missing"), (&files, "empty")] {
        let read = read_with(files, &at_rate(250e3)).unwrap();
        assert_facts(read.warns(&[state, "read as cf32"]), None, None);
    }
    let gqrx = read(
        "gqrx_20260101_120000_406025000_250000_fc.sigmf-data",
        &cf32(),
    )
    .unwrap();
    assert_facts(gqrx.warns(&["missing"]), Some(406.025e6), Some(NOON));
}

#[test]
fn one_channel_is_audio_in_the_real_part() {
    let mut raw = at_rate(8e3);
    raw.format = Some("ri16".parse().unwrap());
    for read in [
        read(
            "a.wav",
            &riff(&[&format(1, 16, 8000), &chunk(b"data", CI16)]),
        ),
        read_with(&[("a.bin", CI16)], &raw),
        read_pair(&meta("rf32_le", json!([])), &cf32(), &Overrides::default()),
    ] {
        let Read { samples, input, .. } = read.unwrap();
        assert_eq!(samples, [0.5, -0.25, -1.0, 0.0].map(Into::into));
        assert_eq!((input.channels(), input.content()), (1, Content::Audio));
    }
}

#[test]
fn a_kind_of_file_that_is_not_read_is_named() {
    assert_refused(
        read("a.sigmf.gz", b"\x1F\x8B\x08\0 and so on"),
        &["gzip", "unpack"],
    );
    assert_refused(read("a.m4a", b"\0\0\0\x20ftypM4A "), &["M4A", "convert"]);
    assert!(read("a-1k.cu8", b"\x1F\x8B\x08\0").is_ok());
}

//! FLAC, MP3 and Ogg Vorbis from their reference encoders. The files in `encoded/` were made so:
//!
//! ```text
//! sox -D -n -r 8000 -b 16 -c 2 tones.wav synth 0.5 sine 1000 sine 500 vol 0.5
//! flac --no-padding --no-seektable -b 1024 tones.wav
//! lame -m s -b 48 tones.wav
//! oggenc -q 6 -s 1 tones.wav
//! ```

use std::f32::consts::TAU;

use num_complex::Complex;
use sar406_signal::input::{Content, Overrides};

use crate::support::*;

const FLAC: &[u8] = include_bytes!("encoded/tones.flac");
const MP3: &[u8] = include_bytes!("encoded/tones.mp3");
const OGG: &[u8] = include_bytes!("encoded/tones.ogg");

/// The RMS distance from the two tones, away from the ends, where sox's filter rings.
fn error(samples: &[Complex<f32>]) -> f32 {
    let tone = |n: usize, period: usize| 0.5 * (TAU * (n % period) as f32 / period as f32).sin();
    let errors =
        (200..3800).map(|n| (samples[n] - Complex::new(tone(n, 8), tone(n, 16))).norm_sqr());
    (errors.sum::<f32>() / 3600.0).sqrt()
}

#[test]
fn each_codec_gives_back_both_channels_on_time() {
    for (name, bytes, codec, most_error) in [
        ("a.flac", FLAC, "FLAC", 1e-4),
        ("renamed.wav", FLAC, "FLAC", 1e-4),
        ("a.MP3", MP3, "MP3", 0.05),
        ("a.ogg", OGG, "Ogg Vorbis", 0.05),
    ] {
        let read = read(name, bytes).unwrap();
        let (input, stored) = (&read.warns(&[]).input, read.input.stored());
        assert_eq!(
            (read.samples.len(), input.sample_rate_hz()),
            (4000, 8e3),
            "{name}"
        );
        assert!(
            error(&read.samples) < most_error,
            "{name}: {}",
            error(&read.samples)
        );
        assert_eq!(
            (stored.to_string(), stored.lossy),
            (codec.into(), codec != "FLAC")
        );
        assert_eq!(input.content(), Content::Unknown);
    }
}

#[test]
fn an_mp3_is_known_by_its_tag_or_by_an_option() {
    let tagged = [b"ID3\x03\0\0\0\0\0\x10", &[0; 16][..], MP3].concat();
    assert_eq!(read("a", &tagged).unwrap().samples.len(), 4000);
    let mut overrides = Overrides::default();
    overrides.format = Some("mp3".parse().unwrap());
    assert_eq!(
        read_with(&[("a", MP3)], &overrides).unwrap().samples.len(),
        4000
    );
    overrides.format = Some("ci16".parse().unwrap());
    assert_refused(
        read_with(&[("a", FLAC)], &overrides),
        &["FLAC", "cannot be read as ci16"],
    );
}

#[test]
fn chained_ogg_streams_are_all_read() {
    assert_eq!(read("a.ogg", &OGG.repeat(2)).unwrap().samples.len(), 8000);
}

#[test]
fn samples_are_never_lost_in_silence() {
    for (name, bytes) in [("a.flac", FLAC), ("a.mp3", MP3), ("a.ogg", OGG)] {
        for place in (0..bytes.len()).step_by(97) {
            let mut damaged = bytes.to_vec();
            damaged[place] ^= 0x55;
            for (fault, file) in [("cut", &bytes[..place]), ("damaged", &damaged)] {
                if let Ok(read) = read(name, file) {
                    let is_told = read.samples.len() >= 4000 || !read.input.warnings().is_empty();
                    assert!(
                        is_told,
                        "{name} {fault} at {place} gave {}",
                        read.samples.len()
                    );
                }
            }
        }
    }
}

#[test]
fn a_lost_frame_is_noticed_in_a_stream_that_gives_no_length() {
    let mut flac = FLAC.to_vec();
    flac[22..26].fill(0);
    read("a.flac", &flac).unwrap().warns(&[]);
    flac[FLAC.len() * 3 / 8] ^= 1;
    read("a.flac", &flac)
        .unwrap()
        .warns(&["1024 samples are lost"]);
}

#[test]
fn a_length_that_lies_costs_nothing() {
    let mut flac = FLAC.to_vec();
    flac[22..26].fill(0xFF);
    read("a.flac", &flac)
        .unwrap()
        .warns(&["after 4000 of its 4294967295 samples"]);
    assert_refused(
        read("a.mp3", &[b"ID3\x03\0\0\x7F\x7F\x7F\x7F", MP3].concat()),
        &["a.mp3"],
    );
}

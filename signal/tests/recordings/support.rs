use std::fs;
use std::path::Path;

use num_complex::Complex;
use sar406_signal::Error;
use sar406_signal::input::{Input, Overrides};
use serde_json::{Value, json};

/// What most files here hold.
pub const SAMPLES: [Complex<f32>; 2] = [Complex::new(0.5, -0.25), Complex::new(-1.0, 0.0)];
pub const CU8: &[u8] = &[192, 96, 0, 128];
pub const CI8: &[u8] = &[64, 0xE0, 0x80, 0];
pub const CI16: &[u8] = &[0, 0x40, 0, 0xE0, 0, 0x80, 0, 0];

pub fn cf32() -> Vec<u8> {
    [0.5_f32, -0.25, -1.0, 0.0].map(f32::to_le_bytes).concat()
}

/// The same samples with 24 bits in 32.
pub fn ci24() -> Vec<u8> {
    [1_i32 << 22, -1 << 21, -1 << 23, 0]
        .map(i32::to_le_bytes)
        .concat()
}

/// A recording that has been read to its end.
pub struct Read {
    pub samples: Vec<Complex<f32>>,
    /// The index of each sample that a block gave as the start of a capture.
    pub starts: Vec<u64>,
    pub input: Input,
}

impl Read {
    /// Fails unless each warning has its phrase, in order.
    #[track_caller]
    pub fn warns(&self, phrases: &[&str]) -> &Self {
        let warnings = self.input.warnings();
        let fits = warnings
            .iter()
            .zip(phrases)
            .all(|(warning, phrase)| warning.contains(phrase));
        assert!(fits && warnings.len() == phrases.len(), "{warnings:?}");
        self
    }

    pub fn sources(&self) -> Vec<String> {
        self.input
            .origins()
            .iter()
            .map(|origin| origin.source.to_string())
            .collect()
    }
}

pub fn read_path(path: &Path, overrides: &Overrides) -> Result<Read, Error> {
    let mut input = Input::open(path, overrides)?;
    let (mut samples, mut starts) = (Vec::new(), Vec::new());
    while let Some(block) = input.next_block()? {
        if block.starts_capture {
            assert_eq!(block.capture.first_sample, samples.len() as u64);
            starts.push(block.capture.first_sample);
        }
        samples.extend_from_slice(block.samples);
    }
    Ok(Read {
        samples,
        starts,
        input,
    })
}

/// Reads the first of `files`, and checks that reading left no other behind.
pub fn read_with(files: &[(&str, &[u8])], overrides: &Overrides) -> Result<Read, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let read = read_path(&folder.path().join(files[0].0), overrides);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), files.len());
    read
}

pub fn read(name: &str, bytes: &[u8]) -> Result<Read, Error> {
    read_with(&[(name, bytes)], &Overrides::default())
}

pub fn at_rate(rate_hz: f64) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.sample_rate_hz = Some(rate_hz);
    overrides
}

#[track_caller]
pub fn assert_refused(read: Result<Read, Error>, phrases: &[&str]) {
    let error = read.err().expect("it was accepted").to_string();
    assert!(
        phrases.iter().all(|phrase| error.contains(phrase)),
        "{error}"
    );
}

pub fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let length = (body.len() as u32).to_le_bytes();
    [name, &length[..], body, &vec![0; body.len() % 2]].concat()
}

/// The `fmt ` chunk of integer samples.
pub fn format(channels: u16, bits: u16, rate_hz: u32) -> Vec<u8> {
    let frame = channels * bits / 8;
    let rates = [rate_hz, rate_hz * u32::from(frame)]
        .map(u32::to_le_bytes)
        .concat();
    let words = |pair: [u16; 2]| pair.map(u16::to_le_bytes).concat();
    chunk(
        b"fmt ",
        &[words([1, channels]), rates, words([frame, bits])].concat(),
    )
}

/// The length of the whole is left at 0, which no reader needs.
pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    [&b"RIFF\0\0\0\0WAVE"[..], &chunks.concat()].concat()
}

/// Stereo at 250 kS/s, with `extra` before the samples.
pub fn wav(extra: &[u8]) -> Vec<u8> {
    riff(&[&format(2, 16, 250_000), extra, &chunk(b"data", CI16)])
}

/// SigMF metadata at 1000 S/s.
pub fn meta(datatype: &str, captures: Value) -> Value {
    json!({
        "global": { "core:datatype": datatype, "core:sample_rate": 1000, "core:version": "1.0.0" },
        "captures": captures,
        "annotations": [],
    })
}

pub fn read_pair(meta: &Value, data: &[u8], overrides: &Overrides) -> Result<Read, Error> {
    let meta = meta.to_string();
    read_with(
        &[("a.sigmf-data", data), ("a.sigmf-meta", meta.as_bytes())],
        overrides,
    )
}

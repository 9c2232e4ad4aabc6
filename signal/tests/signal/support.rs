//! Messages, and ways to get a recording into memory.

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use num_complex::Complex;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use sar406_golden::{Burst, Config};
use sar406_signal::{
    Encoding, Error, Format, Recording, SampleWriter, Scenario, SingleBurst, Summary, Truth,
};
use serde_json::Value;

/// The example of C/S T.018 Appendix B, as a self-test.
pub const SGB: &str = "8039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// A test-coded ELT(DT) message, published by receiver projects.
pub const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";

pub fn burst(hex: &str, sample_rate_hz: u32) -> SingleBurst {
    SingleBurst::new(
        hex.parse().unwrap(),
        Config {
            sample_rate_hz,
            ..Config::default()
        },
    )
}

/// The plain model's samples.
pub fn model(burst: &SingleBurst) -> Vec<Complex<i16>> {
    let burst = Burst::new(&burst.frame, &burst.config).unwrap();
    burst.samples().collect()
}

pub fn to_float(sample: &Complex<i16>) -> Complex<f64> {
    Complex::new(f64::from(sample.re), f64::from(sample.im)) / 32_768.0
}

pub fn write(recording: Recording, path: &Path, encoding: Encoding) -> Summary {
    let writer = SampleWriter::create(path, &recording.header(encoding)).unwrap();
    recording.write(writer, |_| ()).unwrap()
}

/// A SigMF recording, read back without the crate's sample reader.
pub struct Made {
    pub bytes: Vec<u8>,
    pub meta: Value,
    pub truth: Vec<Truth>,
    pub summary: Summary,
}

impl Made {
    pub fn new(recording: Recording, encoding: impl Into<Encoding>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (data, meta) = (
            folder.path().join("a.sigmf-data"),
            folder.path().join("a.sigmf-meta"),
        );
        let summary = write(recording, &data, encoding.into());
        Self {
            bytes: fs::read(&data).unwrap(),
            meta: serde_json::from_slice(&fs::read(&meta).unwrap()).unwrap(),
            truth: Truth::read_all(&meta).unwrap(),
            summary,
        }
    }

    pub fn cf32(burst: &SingleBurst) -> Self {
        Self::new(burst.recording().unwrap(), Format::Cf32)
    }

    /// Of a cf32 recording.
    pub fn samples(&self) -> Vec<Complex<f64>> {
        let values = self
            .bytes
            .as_chunks()
            .0
            .iter()
            .map(|word| f32::from_le_bytes(*word).into());
        values
            .collect::<Vec<f64>>()
            .chunks(2)
            .map(|pair| Complex::new(pair[0], pair[1]))
            .collect()
    }

    /// Of a ci16 recording.
    pub fn words(&self) -> Vec<i16> {
        self.bytes
            .as_chunks()
            .0
            .iter()
            .map(|word| i16::from_le_bytes(*word))
            .collect()
    }

    /// The samples of a cf32 recording that burst `number` covers.
    pub fn samples_of(&self, number: usize) -> Vec<Complex<f64>> {
        let truth = &self.truth[number];
        self.samples()[truth.sample_start as usize..][..truth.sample_count as usize].to_vec()
    }
}

pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    assert!(count > 0);
    values.sum::<f64>() / count as f64
}

pub fn power(samples: &[Complex<f64>]) -> f64 {
    mean(samples.iter().map(Complex::norm_sqr))
}

pub fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected} +- {tolerance}"
    );
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, words: &[impl AsRef<str> + Debug]) {
    let message = result
        .err()
        .unwrap_or_else(|| panic!("accepted; expected {words:?}"))
        .to_string();
    assert!(
        words.iter().all(|word| message.contains(word.as_ref())),
        "{message:?} lacks {words:?}"
    );
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(406);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Reads a scenario from a folder that also holds `files`.
pub fn scenario_with(text: impl AsRef<[u8]>, files: &[(&str, &str)]) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    fs::write(folder.path().join("s.toml"), text).unwrap();
    Scenario::read(folder.path().join("s.toml"))
}

/// The keys of a test-coded second-generation PLB with the return link service.
pub const PLB_KEYS: &str =
    "generation = 'sgb'\ntype = 'plb'\ncountry = 201\ntac = 9999\nserial = 1\nrls = true\n";

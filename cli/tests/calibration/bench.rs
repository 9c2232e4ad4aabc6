//! A transmitter with faults and a receiver with its own, in arithmetic that sar406 does not share.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::support::{Folder, stderr};

/// A test-coded PLB.
pub const SGB: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/plb.toml");
pub const RATE_HZ: f64 = 250e3;
/// The envelope of the model's bursts: -1 dBFS.
const BURST: f64 = 0.891;

/// Two mixers that are not quite alike or at right angles, and an oscillator that leaks past them.
#[derive(Clone, Copy, Debug)]
pub struct Modulator {
    pub leak_dbc: f64,
    pub leak_deg: f64,
    pub gain_db: f64,
    pub skew_deg: f64,
    /// Whether Q is wired the wrong way round.
    pub mirrored: bool,
}

impl Modulator {
    pub const fn new(leak_dbc: f64, leak_deg: f64, gain_db: f64, skew_deg: f64) -> Self {
        Self {
            leak_dbc,
            leak_deg,
            gain_db,
            skew_deg,
            mirrored: false,
        }
    }

    fn apply(&self, sample: Complex64) -> Complex64 {
        let q_axis = polar(self.gain_db, 90.0 + self.skew_deg);
        let sum = sample.re + sample.im * q_axis + BURST * polar(self.leak_dbc, self.leak_deg);
        if self.mirrored { sum.conj() } else { sum }
    }
}

#[derive(Clone, Copy)]
pub struct Receiver {
    pub aside_hz: f64,
    pub drift_hz_per_s: f64,
    pub cn0_dbhz: f64,
    /// The burst's envelope in the recording, which is limited to 1.
    pub level: f64,
}

impl Receiver {
    pub const GOOD: Self = Self {
        aside_hz: 51_234.5,
        drift_hz_per_s: 3.0,
        cn0_dbhz: 75.0,
        level: 0.3,
    };

    /// Its DC is about -13 dBc, and its image -23 dBc.
    pub fn record(&self, connector: &[Complex64]) -> Vec<Complex64> {
        let mixer = Modulator::new(-24.0, 200.0, -0.8, 6.0);
        let noise_rms = self.level * (RATE_HZ / 10_f64.powf(self.cn0_dbhz / 10.0)).sqrt();
        let mut state = connector.len() as u64;
        let mut uniform = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            ((state >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
        };
        let record = |(index, sample): (usize, &Complex64)| {
            let time_s = index as f64 / RATE_HZ;
            let turns = 0.37 + (self.aside_hz + self.drift_hz_per_s * time_s / 2.0) * time_s;
            let noise =
                Complex64::from_polar(noise_rms * (-uniform().ln()).sqrt(), TAU * uniform());
            let sum =
                mixer.apply(sample * Complex64::cis(TAU * turns) * self.level / BURST + noise);
            Complex64::new(sum.re.clamp(-1.0, 1.0), sum.im.clamp(-1.0, 1.0))
        };
        connector.iter().enumerate().map(record).collect()
    }
}

pub struct Bench {
    pub folder: Folder,
    modulator: Modulator,
    rounds: usize,
}

impl Bench {
    pub fn new(modulator: Modulator) -> Self {
        let folder = Folder::new();
        folder.write("sgb.toml", std::fs::read(SGB).unwrap());
        Self {
            folder,
            modulator,
            rounds: 0,
        }
    }

    /// The option that applies the latest trims.
    fn trims(&self) -> String {
        match self.rounds {
            0 => String::new(),
            round => format!("--calibration {round}.toml"),
        }
    }

    fn generate(&self, words: &str) -> Vec<Complex64> {
        let output = self
            .folder
            .run(&format!("generate {words} --rate {RATE_HZ} -o -"), 0);
        let values = output.stdout.as_chunks().0.iter();
        let values: Vec<f64> = values
            .map(|bytes| f32::from_le_bytes(*bytes).into())
            .collect();
        values
            .chunks(2)
            .map(|pair| Complex64::new(pair[0], pair[1]))
            .collect()
    }

    /// The signal at the connector, with the latest trims.
    pub fn send(&self, words: &str) -> Vec<Complex64> {
        let samples = self.generate(&format!("{words} {}", self.trims()));
        samples
            .into_iter()
            .map(|sample| self.modulator.apply(sample))
            .collect()
    }

    pub fn save(&self, name: &str, samples: &[Complex64]) {
        let values = samples.iter().flat_map(|sample| [sample.re, sample.im]);
        let bytes: Vec<u8> = if name.ends_with(".cu8") {
            values
                .map(|value| (127.5 + 127.5 * value).round() as u8)
                .collect()
        } else {
            values
                .flat_map(|value| (value as f32).to_le_bytes())
                .collect()
        };
        self.folder.write(name, bytes);
    }

    /// Sends a burst with `words`, records it and calibrates. Returns what the user is told.
    pub fn round(&mut self, words: &str) -> String {
        let connector = self.send(&format!("sgb.toml {words}"));
        self.save("heard.cu8", &Receiver::GOOD.record(&connector));
        let invert_q = words.split(' ').find(|word| *word == "--invert-q");
        let command = format!(
            "calibrate heard.cu8 --rate {RATE_HZ} {} {} -o {}.toml",
            invert_q.unwrap_or_default(),
            self.trims(),
            self.rounds + 1
        );
        self.rounds += 1;
        stderr(&self.folder.run(&command, 0))
    }

    /// The true leak and image at the connector, in dBc, from the lines of an FGB's plain carrier.
    pub fn faults_dbc(&self) -> (f64, f64) {
        let connector = self.send(&format!("{} --offset 10k --pad 0", crate::support::FGB));
        let carrier = &connector[5_000..30_000];
        let line = |hz: f64| {
            let turned = (0..).zip(carrier).map(|(index, sample)| {
                sample * Complex64::cis(-TAU * hz * f64::from(index) / RATE_HZ)
            });
            20.0 * turned.sum::<Complex64>().norm().log10()
        };
        let (upper, lower) = (line(10e3), line(-10e3));
        (line(0.0) - upper.max(lower), -(upper - lower).abs())
    }
}

fn polar(db: f64, degrees: f64) -> Complex64 {
    Complex64::from_polar(10_f64.powf(db / 20.0), degrees.to_radians())
}

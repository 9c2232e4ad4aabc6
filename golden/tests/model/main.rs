//! The model against the standards, and its fast paths against its definition.
//!
//! `cargo test -p sar406-golden -- --nocapture` prints the measured figures.

mod arithmetic;
mod calibration;
mod fast_paths;
mod fgb;
mod ideal;
mod pinned;
mod settings;
mod sgb;
mod spectrum;

use num_complex::Complex;
use sar406_beacon::Frame;
use sar406_golden::{Burst, Config, Pulse};

/// The worked example of C/S T.018 Appendix B, with its parity.
const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// An ELT(DT) test message.
const FGB_LONG: &str = "FFFE2F8E390000000AE018A81700EDA84498";
/// The worked example of C/S T.001 Annex B.
const FGB_SHORT: &str = "FFFE2F56E6804002202009655250";

fn frame(hex: &str) -> Frame {
    hex.parse().unwrap()
}

fn config(sample_rate_hz: u32, pulse: Pulse) -> Config {
    Config {
        sample_rate_hz,
        pulse,
        ..Config::default()
    }
}

fn float(sample: Complex<i16>) -> Complex<f64> {
    Complex::new(sample.re.into(), sample.im.into())
}

fn floats(frame: &Frame, config: &Config) -> Vec<Complex<f64>> {
    Burst::new(frame, config)
        .unwrap()
        .samples()
        .map(float)
        .collect()
}

/// The places, in samples, where `values` passes `level` either way.
fn crossings(values: &[f64], level: f64) -> Vec<f64> {
    let crossing = |(index, pair): (usize, &[f64])| {
        ((pair[0] < level) != (pair[1] < level))
            .then(|| index as f64 + (level - pair[0]) / (pair[1] - pair[0]))
    };
    values.windows(2).enumerate().filter_map(crossing).collect()
}

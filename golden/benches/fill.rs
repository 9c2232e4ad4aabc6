//! How fast the model makes samples on one core: `cargo bench -p sar406-golden`.

use std::hint::black_box;
use std::time::Instant;

use num_complex::Complex;
use sar406_beacon::Frame;
use sar406_golden::{Burst, Config, Pulse};

const SGB: &str = "3FFFE1A738C95C7BE00BD8BE00000000001FFFF0FFFF7FFFEF0470400A448FD";
const FGB: &str = "FFFE2F8E390000000AE018A81700EDA84498";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut block = vec![Complex::ZERO; 16_384];
    let kinds = [
        ("half-sine", SGB, Pulse::HalfSine),
        ("RRC", SGB, Pulse::Rrc),
        ("FGB", FGB, Pulse::HalfSine),
    ];
    for (name, hex, pulse) in kinds {
        for offset_hz in [0.0, 1234.5] {
            let config = Config {
                sample_rate_hz: 2_457_600,
                pulse,
                offset_hz,
                ..Config::default()
            };
            let burst = Burst::new(&hex.parse::<Frame>()?, &config)?;
            let seconds = |_| {
                let started = Instant::now();
                for first in (0..burst.sample_count()).step_by(block.len()) {
                    burst.fill(first, black_box(&mut block));
                }
                started.elapsed().as_secs_f64()
            };
            let best = (0..30).map(seconds).fold(f64::INFINITY, f64::min);
            let rate = burst.sample_count() as f64 / best / 1e6;
            println!("model, {name}, offset {offset_hz} Hz: {rate:.0} MS/s");
        }
    }
    Ok(())
}

//! From hertz to register values, and the refusals.

use sar406_beacon::Generation::{self, Fgb, Sgb};
use sar406_golden::{Config, Pulse, Settings};

use crate::config;

fn settings(
    generation: Generation,
    rate_hz: u32,
    offset_hz: f64,
    trim_ppm: f64,
) -> Result<Settings, String> {
    let config = Config {
        offset_hz,
        trim_ppm,
        ..config(rate_hz, Pulse::HalfSine)
    };
    Settings::new(&config, generation).map_err(|error| error.to_string())
}

#[test]
fn steps_are_rounded_to_the_nearest() {
    // 2^32 * 38400 / 2e6 = 82463372.08 and 2^32 * 1200 / 2e6 = 2576980.38.
    let default = Settings::new(&Config::default(), Sgb).unwrap();
    assert_eq!(
        default,
        Settings {
            pulse: Pulse::HalfSine,
            chip_step: 82_463_372,
            carrier_step: 0,
            invert_q: false
        }
    );
    // With 10 ppm more, 82464196.72.
    let trimmed = settings(Sgb, 2_000_000, -1_200.0, 10.0).unwrap();
    assert_eq!(
        (trimmed.chip_step, trimmed.carrier_step as i32),
        (82_464_197, -2_576_980)
    );
}

#[test]
fn each_limit_is_itself_allowed() {
    for (generation, rate_hz, offset_hz, trim_ppm) in [
        (Sgb, 76_800, 0.0, 20_000.0),
        (Fgb, 40_000, -8_000.0, 20_000.0),
        (Sgb, 61_440_000, 30_681_600.0, -20_000.0),
    ] {
        settings(generation, rate_hz, offset_hz, trim_ppm).unwrap();
    }
}

#[test]
fn a_refusal_gives_the_value_and_the_limit() {
    for (generation, rate_hz, offset_hz, trim_ppm, value, limit) in [
        (Sgb, 76_799, 0.0, 0.0, "76799 Hz", "from 76800 to 61440000"),
        (Fgb, 39_999, 0.0, 0.0, "39999 Hz", "from 40000 to"),
        (Fgb, 0, 0.0, 0.0, "of 0 Hz", "from 40000 to"),
        (Sgb, 61_440_001, 0.0, 0.0, "61440001 Hz", "to 61440000"),
        (
            Sgb,
            2_000_000,
            -961_600.5,
            0.0,
            "-961600.5 Hz",
            "within 961600 Hz",
        ),
        (Fgb, 48_000, 12_001.0, 0.0, "12001 Hz", "within 12000 Hz"),
        (Fgb, 48_000, f64::NAN, 0.0, "NaN", "within 12000 Hz"),
        (
            Sgb,
            2_000_000,
            0.0,
            20_000.1,
            "20000.1 ppm",
            "from -20000 to 20000",
        ),
        (
            Sgb,
            2_000_000,
            0.0,
            f64::NEG_INFINITY,
            "-inf",
            "from -20000 to 20000",
        ),
    ] {
        let message = settings(generation, rate_hz, offset_hz, trim_ppm).unwrap_err();
        assert!(
            message.contains(value) && message.contains(limit),
            "{message}"
        );
    }
}

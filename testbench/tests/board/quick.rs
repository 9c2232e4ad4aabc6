//! A board for tests of many bursts: the same gateware, with a watchdog that counts milliseconds
//! where the real one counts seconds, one burst in its power-up check, and bursts cut short by a high
//! chip rate.

use std::time::Duration;

use sar406_golden::{Config, Settings, min_sample_rate_hz};
use sar406_hdl::front_end::Design;
use sar406_link::timing::{Clocking, WatchdogLimits};
use sar406_link::{Program, Slot};

pub const MODULE: &str = "quick_board";
pub const RADIO_MODULE: &str = "quick_radio";

pub const LIMITS: WatchdogLimits = WatchdogLimits {
    on_time: Duration::from_millis(50),
    pause: Duration::from_millis(2),
    lockout: Duration::from_millis(30),
};

/// A message with the settings for its lowest sample rate. At the board's rate an FGB burst then
/// lasts 9 or 10 ms, and an SGB burst 38 ms.
pub fn slot(hex: &str, offset_hz: f64) -> Slot {
    let slot = Slot::new(hex.parse().unwrap(), &Config::default()).unwrap();
    let generation = slot.frame.generation();
    let sample_rate_hz = min_sample_rate_hz(generation);
    let config = Config {
        sample_rate_hz,
        offset_hz,
        ..Config::default()
    };
    Slot {
        settings: Settings::new(&config, generation).unwrap(),
        ..slot
    }
}

/// A published RLS self-test.
pub fn built_in_slot() -> Slot {
    slot("FFFED090FD15E0059FEFFC28BEB861F0FABE", 0.0)
}

#[allow(dead_code, reason = "the build script reads this file too")]
pub fn design() -> Design {
    let mut design = Design::new(Clocking::CU, Program::triggered(built_in_slot()));
    design.limits = LIMITS;
    design.check_bursts = vec![design.check_bursts[2]];
    design
}

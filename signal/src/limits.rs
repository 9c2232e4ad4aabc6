//! The range of every setting, for options and scenario files alike.

use std::ops::RangeInclusive;

use crate::Error;

pub struct Limit {
    what: &'static str,
    pub range: RangeInclusive<f64>,
    unit: &'static str,
}

const fn limit(what: &'static str, min: f64, max: f64, unit: &'static str) -> Limit {
    Limit {
        what,
        range: min..=max,
        unit,
    }
}

const MAX_RATE_HZ: f64 = sar406_golden::MAX_SAMPLE_RATE_HZ as f64;
const SEVEN_DAYS_S: f64 = 7.0 * 24.0 * 3600.0;

pub const AUDIO_RATE: Limit = limit("an audio sample rate", 8_000.0, 192_000.0, "Hz");
pub const BAUD: Limit = limit("a line speed", 1200.0, 19_200.0, "baud");
pub const CN0: Limit = limit("a C/N0", 0.0, 150.0, "dB-Hz");
pub const DC: Limit = limit("a DC offset", -0.5, 0.5, "of full scale");
pub const DEPTH: Limit = limit("a depth", 10.0, 100.0, "%");
pub const DRIFT: Limit = limit("a drift", -10_000.0, 10_000.0, "Hz/s");
pub const DURATION: Limit = limit("a duration", 0.001, SEVEN_DAYS_S, "s");
pub const DUTY: Limit = limit("a duty", 10.0, 90.0, "%");
pub const HOMER_RATE: Limit = limit("a sample rate", 8_000.0, MAX_RATE_HZ, "Hz");
pub const IQ_GAIN: Limit = limit("an I/Q gain error", -20.0, 20.0, "dB");
pub const IQ_PHASE: Limit = limit("an I/Q phase error", -45.0, 45.0, "degrees");
pub const LEVEL: Limit = limit("a level", -150.0, 20.0, "dBFS");
pub const PAD: Limit = limit("a padding", 0.0, SEVEN_DAYS_S / 2.0, "s");
pub const PHASE_NOISE: Limit = limit("a phase noise", 0.0, 180.0, "degrees");
pub const PHASE_NOISE_BANDWIDTH: Limit = limit("a phase noise bandwidth", 0.1, 1000.0, "Hz");
pub const RADIO_FREQUENCY: Limit = limit("a radio frequency", 1e6, 1e10, "Hz");
pub const SAMPLE_RATE: Limit = limit("a sample rate", 1.0, MAX_RATE_HZ, "Hz");
pub const SWEEP_RATE: Limit = limit("a sweep rate", 1.0, 8.0, "Hz");
pub const TONE: Limit = limit("a tone", 200.0, 3_000.0, "Hz");

impl Limit {
    /// Refuses a value outside the range, and one that is not a number.
    pub fn check(&self, value: f64) -> Result<(), Error> {
        if self.range.contains(&value) {
            return Ok(());
        }
        let Self { what, range, unit } = self;
        Err(Error::Setting(format!(
            "{what} of {value} {unit} is out of range: choose one from {} to {} {unit}",
            range.start(),
            range.end()
        )))
    }
}

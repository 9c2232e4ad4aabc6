//! The options that spoil one signal on its way into the file.

use sar406_signal::{Channel, DroppedSamples, PhaseNoise};

use super::numbers;
use crate::common::hertz;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Impairments")]
pub struct Impairments {
    /// The signal's mean power [default: the model's, or lower so that nothing clips]
    #[arg(long, value_name = "DBFS", allow_hyphen_values = true)]
    level: Option<f64>,

    /// Add white noise at this carrier to noise density
    #[arg(long, value_name = "DBHZ", allow_hyphen_values = true)]
    cn0: Option<f64>,

    /// Move the carrier at this rate from the start of the signal
    #[arg(
        long,
        value_name = "HZ_PER_S",
        value_parser = hertz,
        default_value_t = 0.0,
        allow_hyphen_values = true
    )]
    drift: f64,

    /// Make the phase wander by this much, RMS
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    phase_noise: Option<f64>,

    /// Where the phase noise is 3 dB down
    #[arg(
        long,
        value_name = "HZ",
        value_parser = hertz,
        requires = "phase_noise",
        allow_hyphen_values = true
    )]
    #[arg(default_value_t = PhaseNoise::default().bandwidth_hz)]
    phase_noise_bandwidth: f64,

    /// The receiver's gain in Q over that in I
    #[arg(
        long,
        value_name = "DB",
        default_value_t = 0.0,
        allow_hyphen_values = true
    )]
    iq_gain: f64,

    /// The receiver's error from a right angle between I and Q
    #[arg(
        long,
        value_name = "DEG",
        default_value_t = 0.0,
        allow_hyphen_values = true
    )]
    iq_phase: f64,

    /// The receiver's DC offset, in fractions of full scale
    #[arg(long, value_name = "I,Q", value_parser = numbers::dc_offset, allow_hyphen_values = true)]
    dc: Option<(f64, f64)>,

    /// Lose this many samples at this time in the file
    #[arg(long, value_name = "SECONDS:SAMPLES,...", value_delimiter = ',')]
    #[arg(value_parser = numbers::dropped_samples)]
    drop: Vec<DroppedSamples>,

    /// The same seed gives the same bytes
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Impairments {
    pub fn channel(self) -> Channel {
        let mut channel = Channel::default();
        channel.level_dbfs = self.level;
        channel.cn0_dbhz = self.cn0;
        channel.drift_hz_per_s = self.drift;
        channel.phase_noise.rms_deg = self.phase_noise.unwrap_or_default();
        channel.phase_noise.bandwidth_hz = self.phase_noise_bandwidth;
        channel.receiver.iq_gain_db = self.iq_gain;
        channel.receiver.iq_phase_deg = self.iq_phase;
        (channel.receiver.dc_i, channel.receiver.dc_q) = self.dc.unwrap_or_default();
        channel.receiver.drops = self.drop;
        channel
    }
}

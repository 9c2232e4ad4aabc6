//! A recording of one burst between two stretches of padding.

use sar406_beacon::Frame;
use sar406_golden::{Calibration, Config, Pulse, Settings};
use serde_json::json;

use super::Recording;
use super::emission::Emission;
use super::link::Link;
use super::mixer::Mixer;
use crate::channel::doppler::Doppler;
use crate::channel::levels;
use crate::channel::random::Dice;
use crate::limits;
use crate::{Channel, Error, Truth};

/// What to put in a file of one burst.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SingleBurst {
    /// The message.
    pub frame: Frame,
    /// The modulator's settings.
    pub config: Config,
    /// The time before the burst, and again after it.
    pub pad_s: f64,
    /// The impairments.
    pub channel: Channel,
    /// The trims of the transmitter that is to play the file. See [`Recording::calibrate`].
    pub calibration: Calibration,
    /// The same seed gives the same noise and bit errors.
    pub seed: u64,
    /// Allows a message that is not harmless, before or after its bit errors.
    pub allow_operational: bool,
}

impl SingleBurst {
    /// The padding on each side, unless it is changed.
    pub const DEFAULT_PAD_S: f64 = 0.1;

    /// A clean burst, which must be harmless.
    pub fn new(frame: Frame, config: Config) -> Self {
        let (pad_s, channel) = (Self::DEFAULT_PAD_S, Channel::default());
        Self {
            frame,
            config,
            pad_s,
            channel,
            calibration: Calibration::default(),
            seed: 0,
            allow_operational: false,
        }
    }

    /// Checks the settings and plans the recording.
    pub fn recording(&self) -> Result<Recording, Error> {
        let (link, emission, mixer) = self.arrange()?;
        let sample_rate_hz = self.config.sample_rate_hz;
        let timeline_samples = emission.samples().end + emission.samples().start;
        let gaps = self
            .channel
            .receiver
            .gaps(sample_rate_hz, timeline_samples)?;
        link.permit_gaps(&self.frame, emission.samples().start, &gaps)?;
        let mut recording = Recording {
            gaps,
            weakest_rms: levels::amplitude(emission.truth.level_dbfs),
            emissions: Box::new([Ok(emission)].into_iter()),
            provenance: vec![("seed", self.seed.into()), ("settings", self.settings())],
            ..Recording::new(sample_rate_hz, timeline_samples, mixer)
        };
        recording.calibrate(self.calibration);
        Ok(recording)
    }

    /// The burst's label, as if no samples were dropped. It starts where the padding ends.
    pub fn truth(&self) -> Result<Truth, Error> {
        Ok(self.arrange()?.1.truth)
    }

    fn arrange(&self) -> Result<(Link, Emission, Mixer), Error> {
        let Self {
            config, channel, ..
        } = self;
        Settings::new(config, self.frame.generation())?;
        limits::PAD.check(self.pad_s)?;
        let model_rms = levels::model_rms(&self.frame, config.pulse);
        let (mixer, gain) =
            Mixer::for_one_signal(channel, model_rms, config.sample_rate_hz, self.seed)?;

        let rate_hz = f64::from(config.sample_rate_hz);
        let start = (self.pad_s * rate_hz).round() as u64;
        let link = Link {
            name: None,
            config: *config,
            doppler: Doppler::drifting(0.0, channel.drift_hz_per_s, start as f64 / rate_hz),
            // This is an oscillator's drift, not motion.
            trim_ppm_per_hz: 0.0,
            gain,
            cn0_dbhz: channel.cn0_dbhz,
            random_phase: false,
            phase_noise: channel.phase_noise,
            bit_errors: channel.bit_errors.clone(),
            allow_operational: self.allow_operational,
        };
        let emission = link.emit(&self.frame, start, Dice::new(self.seed))?;
        Ok((link, emission, mixer))
    }

    fn settings(&self) -> serde_json::Value {
        json!({
            "message": self.frame.to_string(),
            "pulse": match self.config.pulse {
                Pulse::HalfSine => "half-sine",
                Pulse::Rrc => "rrc",
            },
            "offset_hz": self.config.offset_hz,
            "trim_ppm": self.config.trim_ppm,
            "invert_q": self.config.invert_q,
            "pad_s": self.pad_s,
            "channel": self.channel,
        })
    }
}

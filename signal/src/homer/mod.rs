//! The swept tone that leads searchers to a beacon on 121.5 MHz.

mod guard;

use std::time::Duration;

use serde_json::json;

use crate::channel::doppler::Doppler;
use crate::channel::levels::MODEL_PEAK;
use crate::channel::phasor::angle_of;
use crate::channel::random::Dice;
use crate::recording::emission::Rotation;
use crate::recording::mixer::Mixer;
use crate::recording::swept::{Sweep, SweptCarrier};
use crate::{BitErrors, Channel, Error, Recording, limits};

/// What to put in a file of a homer's signal.
///
/// ```
/// use std::time::Duration;
///
/// let mut homer = sar406_signal::Homer::new(48_000, Duration::from_secs(2));
/// assert_eq!(homer.recording()?.sample_count(), 96_000);
///
/// // A homer has no test form.
/// homer.frequency_hz = Some(121.5e6);
/// assert!(homer.recording().is_err());
/// # Ok::<(), sar406_signal::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Homer {
    /// Complex samples a second.
    pub sample_rate_hz: u32,
    /// The recording's length, seven days at most. The homer is on for all of it.
    pub duration: Duration,
    /// The tone, and how it modulates the carrier.
    pub sweep: Sweep,
    /// The carrier's distance above the centre.
    pub offset_hz: f64,
    /// The radio frequency of the centre. Without it, the file names none.
    pub frequency_hz: Option<f64>,
    /// The impairments. There are no bits to invert.
    pub channel: Channel,
    /// The same seed gives the same noise.
    pub seed: u64,
    /// Allows a `frequency_hz` that puts the signal on 121.5 or 243 MHz.
    pub allow_operational: bool,
}

impl Homer {
    /// A clean homer with the default sweep, at the centre of a recording with no radio frequency.
    pub fn new(sample_rate_hz: u32, duration: Duration) -> Self {
        Self {
            sample_rate_hz,
            duration,
            sweep: Sweep::default(),
            offset_hz: 0.0,
            frequency_hz: None,
            channel: Channel::default(),
            seed: 0,
            allow_operational: false,
        }
    }

    /// Checks the settings and plans the recording.
    pub fn recording(&self) -> Result<Recording, Error> {
        let Self { sweep, channel, .. } = self;
        let (rate_hz, duration_s) = (self.sample_rate_hz, self.duration.as_secs_f64());
        limits::HOMER_RATE.check(rate_hz.into())?;
        limits::DURATION.check(duration_s)?;
        sweep.check()?;
        if channel.bit_errors != BitErrors::default() {
            return Err(Error::Setting("a homer has no bits to invert".into()));
        }
        let model_rms = MODEL_PEAK * sweep.rms_over_peak();
        let (mut mixer, gain) = Mixer::for_one_signal(channel, model_rms, rate_hz, self.seed)?;
        let doppler = Doppler::drifting(0.0, channel.drift_hz_per_s, 0.0);
        let carrier_hz = doppler
            .bounds_hz(0.0..duration_s)
            .map(|hz| hz + self.offset_hz);
        self.check_band(carrier_hz)?;
        if let Some(frequency_hz) = self.frequency_hz {
            limits::RADIO_FREQUENCY.check(frequency_hz)?;
            if !self.allow_operational {
                guard::keep_off_distress(frequency_hz, carrier_hz)?;
            }
        }

        mixer.homer = Some(SweptCarrier {
            sweep: *sweep,
            peak: (MODEL_PEAK * gain) as f32,
            step: angle_of(self.offset_hz / f64::from(rate_hz)),
            rotation: Rotation {
                sample_rate_hz: rate_hz,
                doppler,
                start_s: 0.0,
                first_turns: 0.0,
                phase_noise: channel.phase_noise,
                dice: Dice::new(self.seed),
            },
        });
        let timeline_samples = (duration_s * f64::from(rate_hz)).round() as u64;
        let settings = json!({
            "homer": sweep,
            "offset_hz": self.offset_hz,
            "duration_s": duration_s,
            "channel": channel,
        });
        Ok(Recording {
            gaps: channel.receiver.gaps(rate_hz, timeline_samples)?,
            weakest_rms: model_rms * gain,
            centre_hz: self.frequency_hz,
            description: Some("Synthetic swept-tone homing signal. Do not radiate it."),
            provenance: vec![("seed", self.seed.into()), ("settings", settings)],
            ..Recording::new(rate_hz, timeline_samples, mixer)
        })
    }

    /// Refuses a carrier that moves between these offsets, if its sidebands would alias.
    fn check_band(&self, carrier_hz: [f64; 2]) -> Result<(), Error> {
        let rate_hz = self.sample_rate_hz;
        let limit_hz = f64::from(rate_hz) / 2.0 - self.sweep.high_hz;
        let is_outside = |hz: &f64| !(-limit_hz..=limit_hz).contains(hz);
        carrier_hz.into_iter().find(is_outside).map_or(Ok(()), |hz| {
            Err(Error::Setting(format!(
                "a carrier at {hz} Hz, drift included, pushes the tone past half the sample rate of \
                 {rate_hz} Hz: keep it within {limit_hz} Hz of the centre, or raise the rate"
            )))
        })
    }
}

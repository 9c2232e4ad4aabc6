//! From a message and a time to the burst that arrives, and its label.

use std::ops::Range;

use rand::Rng;
use sar406_beacon::bch::FGB_FIRST;
use sar406_beacon::{Frame, Generation};
use sar406_golden::fgb::{DATA_START_CHIP, EDGE_CHIPS, HALF_BIT_CHIPS};
use sar406_golden::timebase::CHIP_RATE_HZ;
use sar406_golden::{Burst, Config, Settings};

use super::emission::{Emission, Rotation};
use crate::channel::bit_errors::FGB_SYNC_BITS;
use crate::channel::doppler::Doppler;
use crate::channel::levels::{decibels, model_rms};
use crate::channel::random::{Dice, Purpose};
use crate::files::format::MODEL_UNIT;
use crate::{BitErrors, Error, PhaseNoise, Truth};

/// Longer than any burst, even at the slowest trim.
pub const LONGEST_BURST_S: f64 = 1.05;

/// How a transmitter is heard, burst after burst.
#[derive(Clone, Debug)]
pub struct Link {
    /// The scenario's name for the beacon.
    pub name: Option<String>,
    /// The modulator's settings, before Doppler.
    pub config: Config,
    /// On the recording's clock.
    pub doppler: Doppler,
    /// By how much the chips speed up for each hertz of `doppler`.
    pub trim_ppm_per_hz: f64,
    /// What the model's samples are multiplied by.
    pub gain: f64,
    pub cn0_dbhz: Option<f64>,
    /// Whether each burst starts at a random phase, instead of the model's.
    pub random_phase: bool,
    pub phase_noise: PhaseNoise,
    pub bit_errors: BitErrors,
    pub allow_operational: bool,
}

impl Link {
    /// The burst that sends `frame` from sample `start` on.
    pub fn emit(&self, frame: &Frame, start: u64, dice: Dice) -> Result<Emission, Error> {
        let (sent, flipped_bits) = self.damage(frame, dice)?;
        let (config, start_s) = (self.config_at(&sent, start), self.seconds(start));
        let burst = Burst::new(&sent, &config)?;
        let length_s = self.seconds(burst.sample_count());
        let change_hz = self.doppler.hz(start_s + length_s) - self.doppler.hz(start_s);
        let end_offset_hz = config.offset_hz + change_hz;
        check_moved(
            &Config {
                offset_hz: end_offset_hz,
                ..config
            },
            frame.generation(),
        )?;

        let truth = Truth::new(frame, config.offset_hz, end_offset_hz);
        let truth = Truth {
            sample_start: start,
            sample_count: burst.sample_count(),
            label: self.name.clone().unwrap_or(truth.label),
            cn0_dbhz: self.cn0_dbhz,
            level_dbfs: thousandths(decibels(model_rms(frame, config.pulse) * self.gain)),
            drift_hz_per_s: thousandths(change_hz / length_s),
            trim_ppm: config.trim_ppm,
            lead_s: lead_s(frame.generation(), &config),
            flipped_bits,
            ..truth
        };
        let moves =
            self.random_phase || !self.doppler.is_steady() || self.phase_noise.rms_deg > 0.0;
        let rotation = moves.then(|| Rotation {
            sample_rate_hz: config.sample_rate_hz,
            doppler: self.doppler,
            start_s,
            first_turns: if self.random_phase {
                dice.stream(Purpose::CarrierPhase).random()
            } else {
                0.0
            },
            phase_noise: self.phase_noise,
            dice,
        });
        Ok(Emission {
            burst,
            scale: self.gain as f32 * MODEL_UNIT,
            rotation,
            truth,
        })
    }

    /// Whether the burst that sends `frame` from sample `start` on is over by sample `end`.
    pub fn ends_by(&self, frame: &Frame, start: u64, end: u64) -> Result<bool, Error> {
        let Some(room) = end.checked_sub(start) else {
            return Ok(false);
        };
        Ok(self.seconds(room) >= LONGEST_BURST_S
            || Burst::new(frame, &self.config_at(frame, start))?.sample_count() <= room)
    }

    /// The frame with its bit errors, and which those are. It must be harmless before and after.
    pub fn damage(&self, frame: &Frame, dice: Dice) -> Result<(Frame, Vec<usize>), Error> {
        self.permit(frame, "this message")?;
        let (sent, flipped_bits) = self.bit_errors.apply(frame, dice)?;
        self.permit(&sent, "this message, with its bits flipped,")?;
        Ok((sent, flipped_bits))
    }

    /// Refuses `gaps` that would slip the bits of the burst that starts at sample `start`.
    ///
    /// BCH-1 is cyclic, so a slipped first field can be another valid message, no longer test-coded.
    /// An SGB is safe: its spreading code slips too.
    pub fn permit_gaps(&self, frame: &Frame, start: u64, gaps: &[Range<u64>]) -> Result<(), Error> {
        if self.allow_operational || frame.generation() == Generation::Sgb {
            return Ok(());
        }
        let chip_samples =
            f64::from(self.config.sample_rate_hz) / chip_rate_hz(&self.config_at(frame, start));
        let samples = |chips: usize| (chips as f64 * chip_samples) as u64;
        let end_of_bit =
            |bit| start + samples(DATA_START_CHIP + EDGE_CHIPS / 2 + 2 * HALF_BIT_CHIPS * bit);
        let first = end_of_bit(0);
        let lost_up_to = |end: u64| -> u64 {
            let later = &gaps[gaps.partition_point(|gap| gap.end <= first)..];
            let within = later.iter().take_while(|gap| gap.start < end);
            within
                .map(|gap| gap.end.min(end) - gap.start.max(first))
                .sum()
        };
        let keeps_self_test = frame.is_self_test()
            && self
                .bit_errors
                .chosen
                .iter()
                .all(|bit| *bit > FGB_SYNC_BITS);
        let field_bits = FGB_FIRST.parity.last;
        let last_bit = if keeps_self_test {
            FGB_SYNC_BITS
        } else {
            field_bits
        };
        let is_gone = lost_up_to(end_of_bit(field_bits)) == end_of_bit(field_bits) - first;
        let quarter_bit = samples(HALF_BIT_CHIPS / 2);
        if is_gone || lost_up_to(end_of_bit(last_bit)) < quarter_bit {
            return Ok(());
        }
        Err(Error::Slip(format!(
            "the samples dropped between {:.4} s and {:.4} s would slip this message's bits, which \
             can make one that starts a real rescue: drop fewer than {quarter_bit} there, or move \
             the drop",
            self.seconds(first),
            self.seconds(end_of_bit(last_bit)),
        )))
    }

    /// The modulator's settings when the carrier has one Doppler shift, and the chips follow another.
    pub fn shifted(&self, carrier_hz: f64, chips_hz: f64) -> Config {
        Config {
            offset_hz: self.config.offset_hz + carrier_hz,
            trim_ppm: self.config.trim_ppm + chips_hz * self.trim_ppm_per_hz,
            ..self.config
        }
    }

    /// The model's rotator takes the shift at the start, which leaves only its change to be added.
    /// The chips keep one rate, that of the burst's middle.
    fn config_at(&self, frame: &Frame, start: u64) -> Config {
        let half_length_s = match frame.generation() {
            Generation::Sgb => 0.5,
            Generation::Fgb => 0.25,
        };
        let start_s = self.seconds(start);
        self.shifted(
            self.doppler.hz(start_s),
            self.doppler.hz(start_s + half_length_s),
        )
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.config.sample_rate_hz)
    }

    fn permit(&self, frame: &Frame, subject: &str) -> Result<(), Error> {
        match frame.hazard() {
            Some(hazard) if !self.allow_operational => Err(Error::Operational {
                subject: subject.into(),
                hazard,
            }),
            _ => Ok(()),
        }
    }
}

/// Refuses settings to which drift or Doppler would carry a burst.
pub fn check_moved(config: &Config, generation: Generation) -> Result<(), Error> {
    let refusal = |error| Error::Setting(format!("with its drift or Doppler shift, {error}"));
    Settings::new(config, generation).map(drop).map_err(refusal)
}

/// From the first sample to the start as the standard counts it.
pub fn lead_s(generation: Generation, config: &Config) -> f64 {
    /// 160 ms (C/S T.001 2.2.3).
    const CARRIER_CHIPS: usize = 6144;
    let chips = match generation {
        // A pulse is centred on its chip.
        Generation::Sgb => (config.pulse.span_chips() - 1) as f64 / 2.0,
        // Bit 1 begins half way through its first edge.
        Generation::Fgb => (DATA_START_CHIP - CARRIER_CHIPS) as f64 + EDGE_CHIPS as f64 / 2.0,
    };
    chips / chip_rate_hz(config)
}

fn chip_rate_hz(config: &Config) -> f64 {
    f64::from(CHIP_RATE_HZ) * (1.0 + config.trim_ppm / 1e6)
}

fn thousandths(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

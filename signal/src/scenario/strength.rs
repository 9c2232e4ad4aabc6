//! How strong each signal is, and the one scale that fits them all under full scale.

use sar406_beacon::file::{FileError, Table};

use super::keys::Keys;
use crate::channel::levels::{self, MODEL_PEAK};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strength {
    Cn0 {
        dbhz: f64,
    },
    Level {
        dbfs: f64,
    },
    /// The model's own level, or less if the signals could clip together.
    Unstated,
}

impl Strength {
    pub fn read(table: &mut Table) -> Result<Self, FileError> {
        let cn0 = table.number("cn0_dbhz", limits::CN0.range)?;
        let level = table.read("level_dbfs", |entry| match cn0 {
            Some(_) => {
                Err(entry.error("`cn0_dbhz` sets the level too: keep one, and see `noise_dbfs`"))
            }
            None => entry.number(limits::LEVEL.range),
        })?;
        let stated = cn0
            .map(|dbhz| Self::Cn0 { dbhz })
            .or(level.map(|dbfs| Self::Level { dbfs }));
        Ok(stated.unwrap_or(Self::Unstated))
    }

    pub fn or(self, usual: Self) -> Self {
        if self == Self::Unstated { usual } else { self }
    }

    pub fn cn0_dbhz(self) -> Option<f64> {
        match self {
            Self::Cn0 { dbhz } => Some(dbhz),
            _ => None,
        }
    }
}

/// A signal's line in the file, its strength, and its RMS when its envelope peaks as the model's does.
pub type Signal = (Option<usize>, Strength, f64);

/// It depends on the signals listed, and not on when they send, so a longer run starts the same.
pub struct Scale {
    rate_hz: u32,
    is_noisy: bool,
    /// The noise's RMS; without noise, the gain of a signal whose strength is unstated.
    unit: f64,
}

impl Scale {
    pub fn new(
        signals: &[Signal],
        noise_dbfs: Option<f64>,
        rate_hz: u32,
        headroom: f64,
    ) -> Result<Self, FileError> {
        let is_noisy =
            noise_dbfs.is_some() || signals.iter().any(|signal| signal.1.cn0_dbhz().is_some());
        let has_levels = signals
            .iter()
            .any(|signal| matches!(signal.1, Strength::Level { .. }));
        for (line, strength, _) in signals {
            let (reason, key) = match strength {
                Strength::Level { .. } | Strength::Unstated if is_noisy => {
                    ("has noise", "cn0_dbhz")
                }
                Strength::Unstated if has_levels => ("sets levels", "level_dbfs"),
                _ => continue,
            };
            return Err(FileError::new(
                *line,
                format_args!(
                    "the scenario {reason}, so this needs `{key}`, here or at the top of the file"
                ),
            ));
        }

        let unscaled = Self {
            rate_hz,
            is_noisy,
            unit: 1.0,
        };
        let envelopes = signals.iter().map(|&(_, strength, model_rms)| {
            unscaled.rms(strength, model_rms) / model_rms * MODEL_PEAK
        });
        let fitting = headroom / levels::worst_peak(envelopes, unscaled.noise_rms().unwrap_or(0.0));
        Ok(Self {
            unit: noise_dbfs.map_or(fitting.min(1.0), levels::amplitude),
            ..unscaled
        })
    }

    pub fn noise_rms(&self) -> Option<f64> {
        self.is_noisy.then_some(self.unit)
    }

    pub fn rms(&self, strength: Strength, model_rms: f64) -> f64 {
        match strength {
            Strength::Cn0 { dbhz } => self.unit * levels::rms_over_noise(dbhz, self.rate_hz),
            Strength::Level { dbfs } => levels::amplitude(dbfs),
            Strength::Unstated => self.unit * model_rms,
        }
    }
}

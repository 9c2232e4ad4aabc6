//! Where in a recording to look for SGB carriers.

use crate::dsp::{Span, Spectrogram};
use crate::options::Options;
use crate::sgb::{MIN_RATE_HZ, SCOUTED_DBHZ, SEARCH_HZ, scout};

/// A search serves for a carrier that is expected this near its centre.
const NEAR_HZ: f64 = 0.6 * SEARCH_HZ;
/// The search goes on at this many of the places where the scout has led to a burst.
const MAX_HAUNTS: usize = 2;

#[derive(Clone)]
pub struct Plan {
    home_hz: f64,
    /// The centres of the searches that together cover what was asked for.
    fixed_hz: Vec<f64>,
    /// Whether all of the band is watched, as it is unless the options name a place. A beacon that
    /// is far off its frequency must not be missed.
    is_open: bool,
    /// Whether nothing says where bursts are expected.
    is_blind: bool,
    haunts_hz: Vec<f64>,
}

impl Plan {
    pub fn new(options: &Options) -> Self {
        let known_hz = options.sgb_centre_hz.or(options.nominal_hz());
        let home_hz = known_hz.unwrap_or(0.0);
        let count = (options.sgb_search_hz / SEARCH_HZ).ceil();
        let steps = (0..count as usize).map(|n| (2.0 * n as f64 + 1.0 - count) * SEARCH_HZ);
        let mut fixed_hz: Vec<_> = steps.map(|step_hz| home_hz + step_hz).collect();
        if options.sgb_centre_hz.is_none() && home_hz.abs() > (count - 1.0) * SEARCH_HZ {
            fixed_hz.push(0.0);
        }
        let rate_hz = options.sample_rate_hz;
        fixed_hz.retain(|hz| rate_hz >= MIN_RATE_HZ && hz.abs() < rate_hz / 2.0 + SEARCH_HZ);
        Self {
            home_hz,
            is_open: options.sgb_centre_hz.is_none() && rate_hz >= MIN_RATE_HZ,
            is_blind: known_hz.is_none(),
            fixed_hz,
            haunts_hz: Vec::new(),
        }
    }

    /// Where SGB bursts are most expected.
    pub fn home_hz(&self) -> f64 {
        self.home_hz
    }

    /// The centres of the searches for bursts that start in a span.
    pub fn centres_hz(&self, spectrogram: &Spectrogram, starts: &Span) -> Vec<f64> {
        let mut centres_hz = [&self.fixed_hz[..], &self.haunts_hz].concat();
        if self.is_open {
            for offset_hz in scout(spectrogram, starts) {
                if !is_covered(offset_hz, &centres_hz, NEAR_HZ) {
                    centres_hz.push(offset_hz);
                }
            }
        }
        centres_hz
    }

    /// Keeps searching where a burst was found. The scout would miss a weaker one there, or one
    /// that follows another with no silence between.
    pub fn return_to(&mut self, offset_hz: f64) {
        if self.is_open
            && !is_covered(offset_hz, &self.fixed_hz, SEARCH_HZ)
            && !is_covered(offset_hz, &self.haunts_hz, NEAR_HZ)
        {
            self.haunts_hz.insert(0, offset_hz);
            self.haunts_hz.truncate(MAX_HAUNTS);
        }
    }

    /// A sentence on what is left to the scout, if anything is.
    pub fn unsearched(&self, spectrogram: &Spectrogram) -> Option<String> {
        let searched_hz = self.fixed_hz.len() as f64 * SEARCH_HZ;
        let beyond = match spectrogram.whole_rate_hz() {
            held_hz if held_hz < spectrogram.rate_hz() => {
                format!(", and none beyond {} kHz", held_hz / 2e3)
            }
            _ => String::new(),
        };
        (self.is_open && self.is_blind && searched_hz < spectrogram.rate_hz() / 2.0).then(|| format!(
            "406.05 MHz is not known to be in the recording, so more than {} kHz from its centre only SGB bursts above about {SCOUTED_DBHZ} dB-Hz were searched for{beyond}",
            searched_hz / 1e3
        ))
    }
}

fn is_covered(offset_hz: f64, centres_hz: &[f64], reach_hz: f64) -> bool {
    (centres_hz.iter()).any(|centre_hz| (centre_hz - offset_hz).abs() <= reach_hz)
}

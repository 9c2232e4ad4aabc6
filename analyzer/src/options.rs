//! What the analyzer must be told about a recording, and how that can be wrong.

use sar406_beacon::Position;

use crate::channel::Channel;
use crate::estimate::{Estimate, Reading};
use crate::fault::Fault;

/// The middle of the band, and the nominal SGB carrier (T.018 2.3.1.1).
pub(crate) const CARRIER_HZ: f64 = 406.05e6;
const SEARCH_HZ: f64 = 10e3;
const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f64> = 8e3..=64e6;
const MAX_SEARCH_HZ: f64 = 500e3;
const MAX_RECEIVER_PPM: f64 = 1000.0;
/// A recording that comes no nearer than this to 406.05 MHz is of a bench or an intermediate
/// frequency, and not of a beacon that is off its channel.
const NEAR_BAND_HZ: f64 = 1e6;
/// What stands for no power at all.
const LEAST_DBM: f64 = -100.0;

/// How to read a recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// From 8 kS/s to 64 MS/s. SGB needs 76.8 kS/s.
    pub sample_rate_hz: f64,
    /// The radio frequency at the centre of the recording. Without it, or if the recording comes
    /// no nearer than 1 MHz to 406.05 MHz, carrier offsets are not judged.
    pub frequency_hz: Option<f64>,
    /// Where to look for SGB carriers, from the centre of the recording. Without it they are
    /// sought at the centre, and at 406.05 MHz if that is known to be elsewhere.
    pub sgb_centre_hz: Option<f64>,
    /// How far on either side to look for them: 10 kHz unless changed, and 500 kHz at most. The
    /// search takes time in proportion.
    pub sgb_search_hz: f64,
    /// The channel that FGB carriers are held to, with the tolerance of a new beacon. Without it a
    /// carrier passes wherever some channel allows a beacon to be after five years.
    pub channel: Option<Channel>,
    /// How many parts in a million the receiver's oscillator is fast, up to 1,000 either way. It is
    /// taken to make both the centre frequency and the sample rate.
    pub receiver_ppm: Option<f64>,
    /// When the beacon was activated, from the first sample; negative if that was earlier.
    pub activated_at_s: Option<f64>,
    /// Where the beacon is, to hold the positions in its messages to.
    pub true_position: Option<Position>,
    /// The beacon's output power that would give samples of magnitude 1.
    pub full_scale_dbm: Option<f64>,
    /// Whether all bursts are known to come from one beacon, and no self-test is a GNSS self-test.
    /// Only then can a self-test fail for its ID or its position.
    pub is_lab_run: bool,
    /// A fault that is known from the file, and that every burst has.
    pub fault: Option<Fault>,
}

/// The analyzer cannot work with what it was given.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate, in hertz, is out of range.
    #[error(
        "a sample rate of {0} S/s is outside 8000 to 64000000; check the rate, or resample the recording"
    )]
    SampleRate(f64),
    /// The radio frequency, in hertz, is not a frequency.
    #[error("{0} Hz is not a centre frequency; give one such as 406.05e6")]
    Frequency(f64),
    /// The place to look for SGB carriers is outside the recording.
    #[error(
        "{centre_hz} Hz is outside the recording, which reaches {reach_hz} Hz to either side; give the offset from its centre"
    )]
    Centre {
        /// The place asked for.
        centre_hz: f64,
        /// Half the sample rate.
        reach_hz: f64,
    },
    /// The width of the SGB search, in hertz, is out of range.
    #[error(
        "a search of {0} Hz to either side is outside 1 to {MAX_SEARCH_HZ}; move its centre instead"
    )]
    Search(f64),
    /// The receiver's error, in parts in a million, is out of range.
    #[error(
        "a receiver's error of {0} ppm is more than {MAX_RECEIVER_PPM} either way; check the sample rate and the centre frequency instead"
    )]
    ReceiverError(f64),
    /// The quantity with this name is NaN or infinite.
    #[error("{0} is not a finite number")]
    NotFinite(&'static str),
    /// The sample with this index is not a number that a receiver could have made.
    #[error(
        "sample {0} is NaN, infinite or above 1e12; the recording is damaged, or is not in this format"
    )]
    Sample(u64),
}

impl Options {
    /// The defaults for a recording at this rate.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            frequency_hz: None,
            sgb_centre_hz: None,
            sgb_search_hz: SEARCH_HZ,
            channel: None,
            receiver_ppm: None,
            activated_at_s: None,
            true_position: None,
            full_scale_dbm: None,
            is_lab_run: false,
            fault: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let reach_hz = self.sample_rate_hz / 2.0;
        if !SAMPLE_RATES_HZ.contains(&self.sample_rate_hz) {
            return Err(Error::SampleRate(self.sample_rate_hz));
        }
        if let Some(frequency_hz) = self
            .frequency_hz
            .filter(|frequency_hz| !frequency_hz.is_finite())
        {
            return Err(Error::Frequency(frequency_hz));
        }
        if let Some(centre_hz) = self
            .sgb_centre_hz
            .filter(|centre_hz| !(-reach_hz..=reach_hz).contains(centre_hz))
        {
            return Err(Error::Centre {
                centre_hz,
                reach_hz,
            });
        }
        if !(1.0..=MAX_SEARCH_HZ).contains(&self.sgb_search_hz) {
            return Err(Error::Search(self.sgb_search_hz));
        }
        if let Some(ppm) = self.receiver_ppm
            && !(-MAX_RECEIVER_PPM..=MAX_RECEIVER_PPM).contains(&ppm)
        {
            return Err(Error::ReceiverError(ppm));
        }
        for (name, value) in [
            ("the time of activation", self.activated_at_s),
            ("the power at full scale", self.full_scale_dbm),
        ] {
            if value.is_some_and(|value| !value.is_finite()) {
                return Err(Error::NotFinite(name));
            }
        }
        Ok(())
    }

    /// What turns a frequency or a rate by the receiver's clock into the true one. A time is
    /// divided by it.
    pub(crate) fn clock_scale(&self) -> f64 {
        1.0 + self.receiver_ppm.unwrap_or(0.0) * 1e-6
    }

    /// A power on the scale of the samples as one at the beacon, if that scale is known.
    pub(crate) fn in_dbm(&self, power: Reading) -> Option<Reading> {
        let full_scale_dbm = self.full_scale_dbm?;
        let dbm = |power: f64| (10.0 * power.max(0.0).log10() + full_scale_dbm).max(LEAST_DBM);
        Some(power.map(|power| power.map(dbm)))
    }

    /// The true frequency of what is at an offset from the centre, if a beacon can be held to it.
    pub(crate) fn radio_frequency_hz(&self, offset_hz: Estimate) -> Reading {
        let centre_hz =
            (self.frequency_hz).ok_or("the recording's centre frequency is not known")?;
        if (centre_hz - CARRIER_HZ).abs() > self.sample_rate_hz / 2.0 + NEAR_BAND_HZ {
            return Err("the recording's centre is far from the 406 MHz band");
        }
        Ok(offset_hz.plus(centre_hz).times(self.clock_scale()))
    }

    /// Where 406.05 MHz is in the recording, if it is known to be in it.
    pub(crate) fn nominal_hz(&self) -> Option<f64> {
        let offset_hz = CARRIER_HZ / self.clock_scale() - self.frequency_hz?;
        (offset_hz.abs() < self.sample_rate_hz / 2.0).then_some(offset_hz)
    }
}

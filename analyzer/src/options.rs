//! What the analyzer must be told about a recording, and how that can be wrong.

/// The middle of the band, and the nominal SGB carrier (T.018 2.3.1.1).
pub(crate) const CARRIER_HZ: f64 = 406.05e6;
const SEARCH_HZ: f64 = 10e3;
const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f64> = 8e3..=64e6;
const MAX_SEARCH_HZ: f64 = 500e3;

/// How to read a recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// From 8 kS/s to 64 MS/s. SGB needs 76.8 kS/s.
    pub sample_rate_hz: f64,
    /// The radio frequency at the centre of the recording. Without it, or if the recording does
    /// not reach 406.05 MHz, the SGB carrier offset is not judged.
    pub frequency_hz: Option<f64>,
    /// Where to look for SGB carriers, from the centre of the recording. Without it they are
    /// sought at the centre, and at 406.05 MHz if that is known to be elsewhere.
    pub sgb_centre_hz: Option<f64>,
    /// How far on either side to look for them: 10 kHz unless changed, and 500 kHz at most. The
    /// search takes time in proportion.
    pub sgb_search_hz: f64,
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
        Ok(())
    }

    /// Where 406.05 MHz is in the recording, if it is known to be in it.
    pub(crate) fn nominal_hz(&self) -> Option<f64> {
        let offset_hz = CARRIER_HZ - self.frequency_hz?;
        (offset_hz.abs() < self.sample_rate_hz / 2.0).then_some(offset_hz)
    }
}

//! What a bitstream was built for, which the host must know to work out a slot.

use std::fmt;

use sar406_beacon::Frame;
use sar406_golden::{Calibration, Config, ConfigError, Settings};

use crate::output::Output;
use crate::record::Slot;
use crate::timing::{Clocking, SX1255_SAMPLE_RATE_HZ};
use crate::wire::{REPLY_BYTES, page::PROFILE_PAGES};

/// Where a board's samples go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrontEnd {
    /// A parallel DAC, and a pair of one-bit pins.
    #[default]
    Dac = 0,
    /// An SX1255 transceiver, over SPI and I2S.
    Sx1255 = 1,
}

impl FrontEnd {
    /// Every front end.
    pub const ALL: &[Self] = &[Self::Dac, Self::Sx1255];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dac => "dac",
            Self::Sx1255 => "sx1255",
        }
    }
}

impl fmt::Display for FrontEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A board's front end, its sample rate and the settings of its output. The default is that of an
/// Alchitry Cu with a DAC and no trims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// Where the samples go.
    pub front_end: FrontEnd,
    /// How many go there in a second.
    pub sample_rate_hz: u32,
    /// The settings of the output.
    pub output: Output,
}

impl Default for Profile {
    fn default() -> Self {
        Self::new(FrontEnd::Dac, Clocking::CU, Output::default())
    }
}

impl Profile {
    /// The profile of this front end on a board with this clock.
    pub fn new(front_end: FrontEnd, clocking: Clocking, output: Output) -> Self {
        let sample_rate_hz = match front_end {
            FrontEnd::Dac => clocking.sample_rate_hz(),
            FrontEnd::Sx1255 => SX1255_SAMPLE_RATE_HZ,
        };
        Self {
            front_end,
            sample_rate_hz,
            output,
        }
    }

    /// Works out the settings for this board. The sample rate in `config` is ignored. For an SX1255
    /// the carrier offset also makes up what the chip's tuning step leaves.
    pub fn slot(&self, frame: Frame, config: &Config) -> Result<Slot, ConfigError> {
        let mut config = Config {
            sample_rate_hz: self.sample_rate_hz,
            ..*config
        };
        // First as it was asked for, so that an error quotes the user's own figure.
        let mut settings = Settings::new(&config, frame.generation())?;
        if self.front_end == FrontEnd::Sx1255 {
            config.offset_hz += self.output.tuning_remainder_hz();
            settings = Settings::new(&config, frame.generation())?;
        }
        Ok(Slot { frame, settings })
    }

    /// As the board reports it.
    pub fn to_pages(&self) -> [[u8; REPLY_BYTES]; PROFILE_PAGES] {
        let mut pages = [[0; REPLY_BYTES]; PROFILE_PAGES];
        let bytes = pages.as_flattened_mut();
        let words = self.output.calibration.words().map(i16::to_be_bytes);
        bytes[..4].copy_from_slice(&self.sample_rate_hz.to_be_bytes());
        bytes[4..8].copy_from_slice(&self.output.frequency_hz().to_be_bytes());
        bytes[8..10].copy_from_slice(&[self.front_end as u8, self.output.gain_db()]);
        bytes[10..20].copy_from_slice(words.as_flattened());
        pages
    }

    /// `None` if `pages` are no profile that this version knows.
    pub(crate) fn from_pages(pages: [[u8; REPLY_BYTES]; PROFILE_PAGES]) -> Option<Self> {
        let bytes = pages.as_flattened();
        let number = |at: usize| u32::from_be_bytes(std::array::from_fn(|place| bytes[at + place]));
        let word =
            |index: usize| i16::from_be_bytes([bytes[10 + 2 * index], bytes[11 + 2 * index]]);
        let output = Output::default().with_frequency_hz(number(4).into()).ok()?;
        let mut output = output.with_gain_db(bytes[9].into()).ok()?;
        output.calibration = Calibration::from_words(std::array::from_fn(word))?;
        Some(Self {
            front_end: *FrontEnd::ALL
                .iter()
                .find(|known| **known as u8 == bytes[8])?,
            sample_rate_hz: number(0),
            output,
        })
    }
}

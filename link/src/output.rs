//! What becomes of the core's samples: their trims and, in an SX1255, their frequency and gain.

use std::ops::RangeInclusive;

use sar406_golden::Calibration;

use crate::layout::{DRY, OUTPUT_BYTES, flags};

/// The SX1255 tunes in steps of its 32 MHz reference over 2^20.
const TUNING_STEP_HZ: f64 = 32e6 / (1 << 20) as f64;

/// A frequency or a gain that an SX1255 cannot give.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// In hertz.
    #[error("a frequency of {} MHz is out of the SX1255's range: choose one from 400 to 510 MHz", .0 / 1e6)]
    Frequency(f64),
    /// In decibels.
    #[error(
        "the SX1255 has no gain of {0} dB above its lowest: choose 0, a whole number from 2 to 37, \
         or 39"
    )]
    Gain(f64),
}

/// The settings of a board's output. The default is 406.05 MHz, the lowest gain and no trims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    frequency_hz: u32,
    gain_db: u8,
    /// The trims.
    pub calibration: Calibration,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            frequency_hz: 406_050_000,
            gain_db: 0,
            calibration: Calibration::default(),
        }
    }
}

impl Output {
    const FREQUENCIES_HZ: RangeInclusive<f64> = 400e6..=510e6;

    /// The same, with an SX1255 centred on this frequency, to the nearest hertz.
    pub fn with_frequency_hz(self, frequency_hz: f64) -> Result<Self, OutputError> {
        if !Self::FREQUENCIES_HZ.contains(&frequency_hz) {
            return Err(OutputError::Frequency(frequency_hz));
        }
        Ok(Self {
            frequency_hz: frequency_hz.round() as u32,
            ..self
        })
    }

    /// The same, with an SX1255's gain this far above its lowest.
    pub fn with_gain_db(self, gain_db: f64) -> Result<Self, OutputError> {
        let whole = gain_db as u8;
        if f64::from(whole) != gain_db || gain_register(whole).is_none() {
            return Err(OutputError::Gain(gain_db));
        }
        Ok(Self {
            gain_db: whole,
            ..self
        })
    }

    /// The frequency of a burst that has no offset.
    pub fn frequency_hz(&self) -> u32 {
        self.frequency_hz
    }

    /// The gain above the lowest.
    pub fn gain_db(&self) -> u8 {
        self.gain_db
    }

    fn tuning_word(&self) -> u32 {
        (f64::from(self.frequency_hz) / TUNING_STEP_HZ).round() as u32
    }

    /// How far the frequency lies above the nearest that the chip can tune to.
    pub(crate) fn tuning_remainder_hz(&self) -> f64 {
        f64::from(self.frequency_hz) - f64::from(self.tuning_word()) * TUNING_STEP_HZ
    }

    /// The record as the board stores it, and as the host link carries it.
    pub(crate) fn to_bytes(self, dry: bool) -> [u8; OUTPUT_BYTES] {
        let mut bytes = [0; OUTPUT_BYTES];
        let gain = gain_register(self.gain_db).expect("the gain was checked when it was set");
        bytes[..4].copy_from_slice(&self.tuning_word().to_be_bytes());
        bytes[0] = flags([(DRY, dry)]) | gain;
        bytes[4..].copy_from_slice(
            self.calibration
                .words()
                .map(i16::to_be_bytes)
                .as_flattened(),
        );
        bytes
    }
}

/// The SX1255's register 0x08: its DAC in four steps of 3 dB, above its mixer in sixteen of 2 dB.
/// The mixer is turned up first, as the driver in tejeez/sxxcvr does.
fn gain_register(gain_db: u8) -> Option<u8> {
    (0..4).find_map(|dac| {
        let mixer_db = gain_db.checked_sub(3 * dac)?;
        (mixer_db.is_multiple_of(2) && mixer_db <= 30).then_some(dac << 4 | (mixer_db / 2))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_the_nearest_step_at_the_lowest_gain() {
        let output = Output::default();
        assert_eq!(output.to_bytes(false)[..4], [0x00, 0xCB, 0x06, 0x66]);
        assert!((output.tuning_remainder_hz() - 12.207).abs() < 0.001);
    }

    #[test]
    fn every_gain_that_the_two_stages_add_up_to_is_taken_and_no_other() {
        for gain_db in 0..=40 {
            let output = Output::default().with_gain_db(gain_db.into());
            let sum = output.ok().map(|output| output.to_bytes(false)[0]);
            let sum = sum.map(|register| 3 * (register >> 4) + 2 * (register & 15));
            assert_eq!(sum, (![1, 38, 40].contains(&gain_db)).then_some(gain_db));
        }
        for gain_db in [-2.0, 2.5, 258.0, f64::NAN] {
            assert!(Output::default().with_gain_db(gain_db).is_err());
        }
    }

    #[test]
    fn a_frequency_outside_the_chips_range_is_refused() {
        for (frequency_hz, taken) in [
            (399.9e6, false),
            (400e6, true),
            (510e6, true),
            (510.1e6, false),
            (f64::NAN, false),
        ] {
            assert_eq!(
                Output::default().with_frequency_hz(frequency_hz).is_ok(),
                taken
            );
        }
    }
}

//! A whole burst: one of the two waveforms, then the rotator and the Q switch.

use std::ops::Range;

use num_complex::Complex;
use sar406_beacon::{Frame, Generation};

use crate::rotator::{GAIN, rotate};
use crate::tables::{FULL_AMPLITUDE, RRC, RRC_PHASE_BITS};
use crate::timebase::{ChipTime, carrier_angle};
use crate::{Config, ConfigError, Pulse, Settings, fast, fgb, sgb};

#[derive(Clone, Debug)]
enum Waveform {
    Sgb(sgb::Waveform),
    Fgb(fgb::Waveform),
}

/// The samples of one burst, in any order and from any number of threads.
///
/// This is arithmetic only: whether the message is harmless is for the caller to check.
#[derive(Clone, Debug)]
pub struct Burst {
    waveform: Waveform,
    settings: Settings,
}

impl Burst {
    /// The burst that sends `frame` as `config` asks.
    pub fn new(frame: &Frame, config: &Config) -> Result<Self, ConfigError> {
        Ok(Self::with_settings(
            frame,
            Settings::new(config, frame.generation())?,
        ))
    }

    /// The burst that the core makes from these register values.
    pub fn with_settings(frame: &Frame, settings: Settings) -> Self {
        let waveform = match frame.generation() {
            Generation::Sgb => Waveform::Sgb(sgb::Waveform::new(frame, settings.pulse)),
            Generation::Fgb => Waveform::Fgb(fgb::Waveform::new(frame)),
        };
        Self { waveform, settings }
    }

    /// The register values that make this burst.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// How many samples the burst has.
    pub fn sample_count(&self) -> u64 {
        let end = match &self.waveform {
            Waveform::Sgb(_) => self.settings.pulse.burst_end(),
            Waveform::Fgb(waveform) => waveform.end(),
        };
        end.samples_before(self.settings.chip_step)
    }

    /// The mean of I^2 + Q^2 while the burst is at full power.
    pub fn mean_power(&self) -> f64 {
        let square = |height: &i16| f64::from(*height).powi(2);
        let before_rotator = match (&self.waveform, self.settings.pulse) {
            // Chips are uncorrelated, so a rail has one pulse's energy a chip. Two rails, two halves.
            (Waveform::Sgb(_), Pulse::Rrc) => {
                4.0 * RRC.iter().map(square).sum::<f64>() / f64::from(1 << RRC_PHASE_BITS)
            }
            _ => square(&FULL_AMPLITUDE),
        };
        before_rotator * GAIN * GAIN
    }

    /// Sample `index`, and zero past the end. This is the definition of the bits.
    pub fn sample(&self, index: u64) -> Complex<i16> {
        if index >= self.sample_count() {
            return Complex::ZERO;
        }
        let time = ChipTime::of_sample(index, self.settings.chip_step);
        let (baseband, phase) = match &self.waveform {
            Waveform::Sgb(waveform) => (waveform.at(time), 0),
            Waveform::Fgb(waveform) => (waveform.amplitude(time).into(), waveform.phase(time)),
        };
        let angle = carrier_angle(index, self.settings.carrier_step).wrapping_add(phase);
        let sample = rotate(baseband, angle);
        if self.settings.invert_q {
            sample.conj()
        } else {
            sample
        }
    }

    /// Fills `block` with [`sample`](Self::sample)`(first)` onwards, many times faster.
    pub fn fill(&self, first: u64, block: &mut [Complex<i16>]) {
        let offset = |index: u64| index.saturating_sub(first).min(block.len() as u64) as usize;
        let steady = self.steady_samples();
        let (start, stop, end) = (
            offset(steady.start),
            offset(steady.end),
            offset(self.sample_count()),
        );
        for place in (0..start).chain(stop..end) {
            block[place] = self.sample(first + place as u64);
        }
        block[end..].fill(Complex::ZERO);

        let (first, block) = (first + start as u64, &mut block[start..stop]);
        match &self.waveform {
            Waveform::Sgb(waveform) => fast::sgb::fill(waveform, &self.settings, first, block),
            Waveform::Fgb(waveform) => fast::fgb::fill(waveform, &self.settings, first, block),
        }
        if self.settings.invert_q {
            block.iter_mut().for_each(|sample| *sample = sample.conj());
        }
    }

    /// Every sample in order, in constant memory.
    pub fn samples(&self) -> Samples<'_> {
        Samples {
            burst: self,
            left: 0..self.sample_count(),
            block: Vec::new(),
        }
    }

    /// The middle of the burst, which the fast paths cover: all pulses there, full power.
    fn steady_samples(&self) -> Range<u64> {
        let (start, end) = match &self.waveform {
            Waveform::Sgb(_) => (
                self.settings.pulse.span_chips(),
                ChipTime::of_chip(sgb::BURST_CHIPS),
            ),
            Waveform::Fgb(waveform) => (fgb::RAMP_CHIPS, waveform.ramp_down()),
        };
        let step = self.settings.chip_step;
        ChipTime::of_chip(start).samples_before(step)..end.samples_before(step)
    }
}

/// The iterator of [`Burst::samples`].
#[derive(Clone, Debug)]
pub struct Samples<'a> {
    burst: &'a Burst,
    left: Range<u64>,
    block: Vec<Complex<i16>>,
}

impl Iterator for Samples<'_> {
    type Item = Complex<i16>;

    #[inline]
    fn next(&mut self) -> Option<Complex<i16>> {
        const BLOCK: usize = 4096;
        let index = self.left.next()?;
        let place = (index % BLOCK as u64) as usize;
        if place == 0 {
            self.block.resize(BLOCK, Complex::ZERO);
            self.burst.fill(index, &mut self.block);
        }
        Some(self.block[place])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

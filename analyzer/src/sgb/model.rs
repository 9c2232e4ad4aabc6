//! The ideal waveform of a burst whose bits are known.

use num_complex::Complex32;

use super::code::code;
use super::pulse::{MAX_REACH, Pulse, Shape};
use super::standard::{CHIP_RATE_HZ, CHIPS, PREAMBLE_SYMBOLS, SYMBOL_CHIPS};
use crate::decoding::SoftBit;
use crate::dsp::Span;

/// Zeros on either side of a rail's chips, for the pulse to reach into.
const PADDING: usize = 2 * MAX_REACH + 2;

/// The chip clock. Chip `n` of the I rail lasts from position `n` to position `n + 1`.
#[derive(Clone, Copy)]
pub struct Clock {
    pub start_s: f64,
    /// At the start.
    pub rate_hz: f64,
    pub change_hz_per_s: f64,
    /// How many chips Q is behind I.
    pub q_delay: f64,
}

impl Clock {
    pub fn nominal(start_s: f64) -> Self {
        Self {
            start_s,
            rate_hz: CHIP_RATE_HZ,
            change_hz_per_s: 0.0,
            q_delay: 0.5,
        }
    }

    pub fn position(&self, time_s: f64) -> f64 {
        let elapsed_s = time_s - self.start_s;
        elapsed_s * (self.rate_hz + 0.5 * self.change_hz_per_s * elapsed_s)
    }

    pub fn time_s(&self, position: f64) -> f64 {
        let about_s = position / self.rate_hz;
        self.start_s + about_s * (1.0 - 0.5 * self.change_hz_per_s * about_s / self.rate_hz)
    }

    /// The first few multiples of a sample rate that are within `beat_hz` of a multiple of the chip
    /// rate, each with that distance. What aliases about them keeps step with the chips.
    pub fn folds_in_step(self, rate_hz: f64, beat_hz: f64) -> impl Iterator<Item = (f64, f64)> {
        let folds_hz = (1..=100).map(move |fold| f64::from(fold) * rate_hz);
        let beat =
            move |fold_hz: f64| (fold_hz - self.rate_hz * (fold_hz / self.rate_hz).round()).abs();
        folds_hz
            .map(move |fold_hz| (fold_hz, beat(fold_hz)))
            .filter(move |fold| fold.1 < beat_hz)
    }

    /// The middle of a symbol, counted from the first of the preamble.
    pub fn symbol_time_s(&self, symbol: usize) -> f64 {
        self.time_s((symbol as f64 + 0.5) * SYMBOL_CHIPS as f64)
    }
}

pub struct Model {
    pub clock: Clock,

    /// The amplitudes of I and Q.
    pub gains: [f32; 2],
    /// The sign of each symbol on I and on Q.
    pub signs: Vec<[f32; 2]>,
    pulse: Pulse,
    shape: &'static Shape,
    chips: [Vec<f32>; 2],
}

impl Model {
    /// A model with the bits as they were received, since a beacon may send a wrong one.
    pub fn new(clock: Clock, self_test: bool, bits: &[SoftBit]) -> Self {
        let sign = |bit: &SoftBit| if bit.value { -1.0 } else { 1.0 };
        let mut signs = vec![[1.0; 2]; PREAMBLE_SYMBOLS];
        signs.extend(
            bits.chunks_exact(2)
                .map(|pair| [sign(&pair[0]), sign(&pair[1])]),
        );
        let chips = [0, 1].map(|rail| {
            let levels = code(self_test)[rail].iter().enumerate();
            let spread = levels.map(|(chip, level)| level * signs[chip / SYMBOL_CHIPS][rail]);
            [0.0; PADDING]
                .into_iter()
                .chain(spread)
                .chain([0.0; PADDING])
                .collect()
        });
        Self {
            clock,

            gains: [0.0; 2],
            signs,
            pulse: Pulse::HalfSine,
            shape: Pulse::HalfSine.shape(),
            chips,
        }
    }

    pub fn pulse(&self) -> Pulse {
        self.pulse
    }

    pub fn set_pulse(&mut self, pulse: Pulse) {
        (self.pulse, self.shape) = (pulse, pulse.shape());
    }

    /// From the start of the first I chip to the end of the last Q chip.
    pub fn span(&self) -> Span {
        self.clock.start_s..self.clock.time_s(CHIPS as f64 + self.clock.q_delay)
    }

    /// The level and the slope of I and of Q, without their gains, at a position of the clock.
    #[inline]
    pub fn rails(&self, position: f64) -> [(f32, f32); 2] {
        let position = position + PADDING as f64;
        [
            self.shape.at(&self.chips[0], position),
            self.shape.at(&self.chips[1], position - self.clock.q_delay),
        ]
    }

    pub fn sample(&self, time_s: f64) -> Complex32 {
        let [(i, _), (q, _)] = self.rails(self.clock.position(time_s));
        Complex32::new(i * self.gains[0], q * self.gains[1])
    }
}

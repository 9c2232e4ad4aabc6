//! The trims that cancel a transmitter's carrier leak and image, applied to the core's samples.
//!
//! ```text
//! i' = round(((2^15 + gain_i) i          ) / 2^15) + dc_i
//! q' = round(((2^15 + gain_q) q + cross i) / 2^15) + dc_q
//! ```
//!
//! All five words are signed, and all zeros change nothing. Each rail is rounded once, half up, so
//! an accumulator that starts at 2^14, adds for one bit of the words a clock and shifts right gives
//! the same bits. `2^15 + gain` is the gain word with its top bit inverted, read as unsigned.

use num_complex::Complex;

use crate::{PEAK, SAMPLE_BITS};

/// Width of each word, in two's complement.
pub const WORD_BITS: usize = 16;
/// How many words there are.
pub const WORD_COUNT: usize = 5;
/// Bits below the point in `gain_i`, `gain_q` and `cross`.
pub const FRACTION_BITS: usize = 15;

/// The longest DC trim, I and Q together, as a fraction of full scale. It cancels a leak of -2.7 dBc.
pub const MAX_DC: f64 = 0.65;
/// The largest gain trim, either way.
pub const MAX_GAIN_DB: f64 = 3.0;
/// The largest phase trim, either way.
pub const MAX_PHASE_DEG: f64 = 15.0;

const UNITY: i32 = 1 << FRACTION_BITS;
const FULL_SCALE: f64 = (1 << (SAMPLE_BITS - 1)) as f64;

/// The trims in physical units. The default is none.
///
/// With gain g and phase p, Q becomes g (Q cos p + I sin p). Both rails are then turned down to
/// leave room for the DC trims, which are added last.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trims {
    /// The constant added to I, as a fraction of full scale.
    pub dc_i: f64,
    /// The constant added to Q.
    pub dc_q: f64,
    /// The gain of Q over that of I.
    pub gain_db: f64,
    /// How far Q's axis leans toward I's.
    pub phase_deg: f64,
}

/// A trim that is out of range.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrimError {
    /// The length of the two DC trims together.
    #[error(
        "a DC trim of {0:.4} of full scale, I and Q together, is out of range: \
         keep it within {MAX_DC}"
    )]
    Dc(f64),
    /// The gain, in decibels.
    #[error("a gain trim of {0:.3} dB is out of range: keep it within {MAX_GAIN_DB} dB either way")]
    Gain(f64),
    /// The phase, in degrees.
    #[error(
        "a phase trim of {0:.3} degrees is out of range: \
         keep it within {MAX_PHASE_DEG} degrees either way"
    )]
    Phase(f64),
}

/// The trims as the gateware holds them. The default changes no sample.
///
/// Every value of this type leaves headroom: no 16-bit sample overflows, and one whose envelope is
/// within [`PEAK`] stays within it, but for one unit of rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Calibration {
    gain_i: i16,
    gain_q: i16,
    cross: i16,
    dc: Complex<i16>,
}

impl Calibration {
    /// Checks `trims` and makes their words, turning the signal down no more than they need.
    pub fn new(trims: &Trims) -> Result<Self, TrimError> {
        let within = |value: f64, limit: f64| (-limit..=limit).contains(&value);
        let dc_length = trims.dc_i.hypot(trims.dc_q);
        if !within(dc_length, MAX_DC) {
            return Err(TrimError::Dc(dc_length));
        }
        if !within(trims.gain_db, MAX_GAIN_DB) {
            return Err(TrimError::Gain(trims.gain_db));
        }
        if !within(trims.phase_deg, MAX_PHASE_DEG) {
            return Err(TrimError::Phase(trims.phase_deg));
        }
        let units = |fraction: f64| (fraction * FULL_SCALE).round() as i16;
        let dc = Complex::new(units(trims.dc_i), units(trims.dc_q));
        let gain = 10_f64.powf(trims.gain_db / 20.0);
        let (sin, cos) = trims.phase_deg.to_radians().sin_cos();
        let (straight, cross) = (gain * cos, gain * sin);
        let scale = room_beside(dc) / (straight.max(1.0) + cross.abs());
        // The casts round toward zero, so the words stay within the room.
        let gain_word = |gain: f64| ((gain * scale) as i32 - UNITY) as i16;
        Ok(Self {
            gain_i: gain_word(1.0),
            gain_q: gain_word(straight),
            cross: (cross * scale) as i16,
            dc,
        })
    }

    /// The calibration that has these [`words`](Self::words), unless they leave no headroom.
    pub fn from_words(words: [i16; WORD_COUNT]) -> Option<Self> {
        let [gain_i, gain_q, cross, dc_i, dc_q] = words;
        let dc = Complex::new(dc_i, dc_q);
        let stretch = UNITY + i32::from(gain_i.max(gain_q)) + i32::from(cross).abs();
        (f64::from(stretch) <= room_beside(dc)).then_some(Self {
            gain_i,
            gain_q,
            cross,
            dc,
        })
    }

    /// `gain_i`, `gain_q`, `cross`, `dc_i` and `dc_q`, in that order.
    pub fn words(&self) -> [i16; WORD_COUNT] {
        [self.gain_i, self.gain_q, self.cross, self.dc.re, self.dc.im]
    }

    /// What a zero sample becomes. A transmitter that is on is silent at this value, not at zero.
    pub fn rest(&self) -> Complex<i16> {
        self.dc
    }

    /// How far the signal is turned down to make the headroom.
    pub fn loss_db(&self) -> f64 {
        let [gain_i, gain_q, cross, ..] =
            self.words().map(|word| f64::from(word) / f64::from(UNITY));
        let power = ((1.0 + gain_i).powi(2) + (1.0 + gain_q).powi(2) + cross * cross) / 2.0;
        10.0 * power.recip().log10()
    }

    /// `sample` with the trims applied. This is the definition of the bits.
    #[inline]
    pub fn apply(&self, sample: Complex<i16>) -> Complex<i16> {
        let (i, q) = (i32::from(sample.re), i32::from(sample.im));
        let gain = |word: i16| UNITY + i32::from(word);
        // The headroom keeps each sum within 31 bits, and each result within 16.
        let rail =
            |sum: i32, dc: i16| (((sum + UNITY / 2) >> FRACTION_BITS) + i32::from(dc)) as i16;
        Complex::new(
            rail(gain(self.gain_i) * i, self.dc.re),
            rail(
                gain(self.gain_q) * q + i32::from(self.cross) * i,
                self.dc.im,
            ),
        )
    }
}

/// The most that the three products may lengthen a sample, times 2^15, if `dc` is then added.
fn room_beside(dc: Complex<i16>) -> f64 {
    let length = (f64::from(dc.re).powi(2) + f64::from(dc.im).powi(2)).sqrt();
    f64::from(UNITY) * (1.0 - length / f64::from(PEAK))
}

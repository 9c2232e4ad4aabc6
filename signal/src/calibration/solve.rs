//! From a measured leak and image to the trims that cancel them.

use std::f64::consts::TAU;

use num_complex::Complex;
use sar406_beacon::Frame;
use sar406_golden::calibration::FRACTION_BITS;
use sar406_golden::{Calibration, Config, Trims};

use crate::channel::levels::{decibels, model_rms};
use crate::files::format::MODEL_UNIT;
use crate::recording::link::lead_s;

/// What was measured of a transmitter while it sent one of the model's bursts: it turned each sample
/// s into a multiple of s + `image` conj(s) + `leak`.
///
/// Here s is the burst as I + jQ with an RMS of 1, and the phase of its offset is taken as zero at
/// the start of the first chip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Faults {
    /// The carrier leak.
    pub leak: Complex<f64>,
    /// The image.
    pub image: Complex<f64>,
}

impl Faults {
    /// The trims that cancel these faults, if the burst was made from `frame` and `config` with
    /// `earlier` applied. They replace `earlier`, and may be out of range.
    pub fn trims(&self, frame: &Frame, config: &Config, earlier: &Calibration) -> Trims {
        let (leak, image) = self.against_the_model(frame, config);
        let [gain_i, gain_q, cross, dc_i, dc_q] = earlier.words().map(f64::from);
        let unity = f64::from(1 << FRACTION_BITS);
        // What the transmitter needs, to put out a change of s: the fault undone, and then `earlier`.
        let drive = |s: Complex<f64>| {
            let Complex { re: i, im: q } = (s - image * s.conj()) / (1.0 - image.norm_sqr());
            Complex::new((unity + gain_i) * i, (unity + gain_q) * q + cross * i) / unity
        };
        let dc = Complex::new(dc_i, dc_q) * f64::from(MODEL_UNIT) - drive(leak);
        // Each rail takes s along one direction. Turning or scaling both alike only changes the
        // carrier's phase and level, so the ratio of the two is all that the trims need.
        let (from_i, from_q) = (drive(Complex::ONE), drive(Complex::I));
        let ratio = Complex::new(from_i.im, from_q.im) / Complex::new(from_i.re, from_q.re);
        Trims {
            dc_i: dc.re,
            dc_q: dc.im,
            gain_db: decibels(ratio.norm()),
            phase_deg: 90.0 - ratio.arg().to_degrees(),
        }
    }

    /// The leak and the image for s as the model made it: at its level, with its sign of Q, and with
    /// the offset's phase starting from its first sample.
    fn against_the_model(&self, frame: &Frame, config: &Config) -> (Complex<f64>, Complex<f64>) {
        let sent = |fault: Complex<f64>| if config.invert_q { fault.conj() } else { fault };
        let turn = Complex::cis(TAU * config.offset_hz * lead_s(frame.generation(), config));
        let leak = sent(self.leak) * turn * model_rms(frame, config.pulse);
        (leak, sent(self.image) * turn * turn)
    }
}

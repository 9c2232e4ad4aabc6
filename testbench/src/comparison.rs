//! Compares a stream of samples with the golden model's, length included.

use std::fmt;

use num_complex::Complex;
use sar406_golden::{Burst, Calibration, Samples};

/// A place where the gateware and the model disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// The sample's number in the burst, from 0.
    pub index: u64,
    /// The gateware's sample, or `None` if its burst had ended.
    pub rtl: Option<Complex<i16>>,
    /// The model's sample, or `None` if its burst had ended.
    pub model: Option<Complex<i16>>,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |sample: Option<Complex<i16>>| match sample {
            Some(Complex { re, im }) => format!("I = {re}, Q = {im}"),
            None => "ended".to_owned(),
        };
        write!(
            f,
            "sample {}: the RTL has {}; the model has {}",
            self.index,
            show(self.rtl),
            show(self.model)
        )
    }
}

/// The result of a [`Comparison`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Samples in the longer of the two bursts.
    pub compared: u64,
    /// Those that both have, with the same value.
    pub equal: u64,
    /// The first of the others.
    pub first_mismatch: Option<Mismatch>,
}

/// A comparison in progress.
pub struct Comparison<'a> {
    expected: Samples<'a>,
    calibration: Calibration,
    tally: Tally,
}

impl<'a> Comparison<'a> {
    /// Starts at the first sample of `burst`.
    pub fn new(burst: &'a Burst) -> Self {
        Self::trimmed(burst, Calibration::default())
    }

    /// The same, for gateware that applies `calibration` to each sample.
    pub fn trimmed(burst: &'a Burst, calibration: Calibration) -> Self {
        Self {
            expected: burst.samples(),
            calibration,
            tally: Tally::default(),
        }
    }

    /// Takes the gateware's next sample.
    pub fn push(&mut self, sample: Complex<i16>) {
        let model = self.expected.next();
        self.count(Some(sample), model);
    }

    /// The result so far, for a burst that is not over.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// Ends the gateware's burst. Whatever the model has left counts as different.
    pub fn finish(mut self) -> Tally {
        while let Some(model) = self.expected.next() {
            self.count(None, Some(model));
        }
        self.tally
    }

    fn count(&mut self, rtl: Option<Complex<i16>>, model: Option<Complex<i16>>) {
        let model = model.map(|sample| self.calibration.apply(sample));
        if rtl == model {
            self.tally.equal += 1;
        } else {
            self.tally.first_mismatch.get_or_insert(Mismatch {
                index: self.tally.compared,
                rtl,
                model,
            });
        }
        self.tally.compared += 1;
    }
}

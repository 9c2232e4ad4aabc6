//! Measuring a transmitter's carrier leak and image from one SGB burst.
//!
//! The burst is demodulated, so its ideal waveform s is known, and the recording is fitted by a
//! multiple of s + `image` conj(s) + `leak`. The receiver's own DC and image would fit those terms
//! too, unless it is tuned aside: they then turn against the carrier, and average out.

mod fit;
mod oscillator;
mod transmitter;

use num_complex::Complex;
use sar406_beacon::Generation;

pub use self::transmitter::{MIN_ASIDE_HZ, MIN_CN0_DBHZ, Refusal, Transmitter};
use crate::analyzer::Analyzer;
use crate::burst::Burst;
use crate::dsp::Spectrogram;
use crate::options::{Error, Options};

/// The recording is kept this long, since the analyzer names a burst some seconds after its start.
const KEPT_S: f64 = 5.0;
/// The analyzer is asked for its bursts at least this often.
const PIECE_S: f64 = 0.1;

/// Measures the first SGB burst that is fit for it, in a recording of any length.
pub struct Meter {
    analyzer: Analyzer,
    spectrogram: Spectrogram,
    best: Best,
}

/// A measurement, or else why the strongest burst so far gave none.
struct Best {
    outcome: Result<Transmitter, Refusal>,
    level_dbfs: f64,
    bursts_seen: usize,
}

impl Meter {
    /// # Errors
    ///
    /// If an option is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        let (rate_hz, home_hz) = (options.sample_rate_hz, options.sgb_centre_hz);
        Ok(Self {
            analyzer: Analyzer::new(options)?,
            spectrogram: Spectrogram::new(rate_hz, home_hz.unwrap_or(0.0)),
            best: Best {
                outcome: Err(Refusal::NoBurst),
                level_dbfs: f64::NEG_INFINITY,
                bursts_seen: 0,
            },
        })
    }

    /// Takes the next samples, as [`Analyzer::push`] does.
    ///
    /// # Errors
    ///
    /// If a sample is not finite.
    pub fn push(&mut self, samples: &[Complex<f32>]) -> Result<(), Error> {
        for piece in samples.chunks((PIECE_S * self.spectrogram.rate_hz()) as usize) {
            self.analyzer.push(piece)?;
            self.spectrogram.push(piece);
            self.best
                .consider(&self.spectrogram, self.analyzer.new_bursts());
            self.spectrogram
                .forget_before(self.spectrogram.duration_s() - KEPT_S);
        }
        Ok(())
    }

    /// Whether a burst has been measured, so that the rest of the recording is not needed.
    pub fn is_done(&self) -> bool {
        self.best.outcome.is_ok()
    }

    /// Ends the recording.
    ///
    /// # Errors
    ///
    /// If it has no burst that is fit to be measured.
    pub fn finish(mut self) -> Result<Transmitter, Refusal> {
        if !self.is_done() {
            self.spectrogram.finish();
            let bursts = self.analyzer.finish().bursts;
            self.best
                .consider(&self.spectrogram, &bursts[self.best.bursts_seen..]);
        }
        self.best.outcome
    }
}

impl Best {
    fn consider(&mut self, spectrogram: &Spectrogram, bursts: &[Burst]) {
        self.bursts_seen += bursts.len();
        for burst in bursts {
            if self.outcome.is_ok() || burst.generation != Generation::Sgb {
                continue;
            }
            let outcome = Transmitter::measure(spectrogram, burst);
            if outcome.is_ok() || burst.level_dbfs > self.level_dbfs {
                (self.outcome, self.level_dbfs) = (outcome, burst.level_dbfs);
            }
        }
    }
}

//! What one burst tells of its transmitter, or why it tells nothing.

use num_complex::{Complex32, Complex64};
use sar406_beacon::Frame;

use super::fit::Residue;
use super::oscillator::Lines;
use crate::burst::Burst;
use crate::dsp::{Baseband, Spectrogram, Tuning, ZERO, decibels};
use crate::fault::Fault;
use crate::sgb::{self, Demodulated, Model, Pulse};

/// Noise leaves an error of about -60 dBc in a second at this C/N0, so a weaker burst would often
/// miss the -55 dBc that a calibration is to reach.
pub const MIN_CN0_DBHZ: f64 = 60.0;
/// The carrier must be this far from the receiver's centre, which is clear of its flicker noise.
pub const MIN_ASIDE_HZ: f64 = 3e3;
/// The burst is fitted at about this rate, which holds its main lobe and most of the next.
const FIT_RATE_HZ: f64 = 200e3;

/// A transmitter's faults. It turned each sample s into a multiple of s + `image` conj(s) + `leak`.
///
/// Here s is the burst as I + jQ, with an RMS of 1. If it was sent with an offset, the phase of that
/// offset is taken as zero at the start of the first chip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transmitter {
    /// The carrier leak.
    pub leak: Complex64,
    /// The image.
    pub image: Complex64,
    /// How far the carrier is above the transmitter's oscillator, in the sense in which the
    /// modulation is I + jQ. It is 0 where leak and image are too faint to tell.
    pub offset_hz: f64,
    /// The burst's power against the noise, and whatever else did not fit, in one hertz.
    pub cn0_dbhz: f64,
    /// A strong line that was not taken for the leak: its distance from the carrier, and its dBc.
    pub stray_line: Option<(f64, f64)>,
    /// The burst's message.
    pub frame: Frame,
    /// The shape of its chips.
    pub pulse: Pulse,
    /// Whether the recording has it as I - jQ.
    pub q_inverted: bool,
    /// When it starts in the recording.
    pub start_s: f64,
}

/// Why a recording cannot calibrate a transmitter.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// It has no whole SGB burst.
    #[error(
        "no whole SGB burst was found: send a second-generation message, even for a transmitter of \
         FGB, and record from before it starts until after it ends, at 250 kS/s or more"
    )]
    NoBurst,
    /// The burst has this C/N0, which is under [`MIN_CN0_DBHZ`].
    #[error(
        "the burst is too weak, at a C/N0 of {0:.1} dB-Hz where {MIN_CN0_DBHZ} are needed: take \
         out some attenuation or raise the receiver's gain, and see that it drops no samples"
    )]
    Weak(f64),
    /// The receiver was overdriven.
    #[error(
        "the recording is clipped, which changes the leak and the image: add attenuation or lower \
         the receiver's gain, and record again"
    )]
    Clipped,
    /// The carrier is this many hertz from the receiver's centre, which is under [`MIN_ASIDE_HZ`].
    #[error(
        "the receiver is tuned on the carrier, {:.0} Hz from it where {MIN_ASIDE_HZ} are needed, so \
         its own DC and image would pass for the transmitter's: tune it aside, by about a fifth of \
         its sample rate, and record again",
        .0.abs()
    )]
    OnCarrier(f64),
}

impl Transmitter {
    /// The leak's power against the burst's.
    pub fn leak_dbc(&self) -> f64 {
        decibels(self.leak.norm_sqr())
    }

    /// The image's power against the burst's.
    pub fn image_dbc(&self) -> f64 {
        decibels(self.image.norm_sqr())
    }

    /// The power of the error that noise leaves in the leak or the image, on average.
    pub fn error_dbc(&self) -> f64 {
        // Finding an offset doubles the error in phase at the burst's start: (1 + 2^2) / 2.
        let share = if self.offset_hz == 0.0 { 1.0 } else { 2.5 };
        decibels(share) - self.cn0_dbhz
    }

    pub(super) fn measure(spectrogram: &Spectrogram, burst: &Burst) -> Result<Self, Refusal> {
        if burst.offset_hz.abs() < MIN_ASIDE_HZ {
            return Err(Refusal::OnCarrier(burst.offset_hz));
        }
        if burst.faults.contains(&Fault::Clipped) {
            return Err(Refusal::Clipped);
        }
        let weak = Refusal::Weak(burst.cn0_dbhz);
        let frame = burst.frame.ok_or(weak)?;
        let Demodulated {
            clock,
            mut carrier,
            self_test,
            bits,
            ..
        } = sgb::demodulate_at(spectrogram, burst.start_s, burst.offset_hz, burst.self_test)
            .ok_or(weak)?;
        let mut model = Model::new(clock, self_test, &bits);
        let tuning = Tuning {
            span: model.span(),
            centre_hz: carrier.offset_hz,
            rate_hz: FIT_RATE_HZ.min(spectrogram.rate_hz()),
            dc: spectrogram.mean(model.span()).unwrap_or(ZERO),
        };
        let baseband = Baseband::new(spectrogram, &tuning);
        sgb::track(&baseband, &mut model, &mut carrier);

        // The model's own gains have followed the imbalance, which is what is to be measured.
        let ideal = |time_s: f64| {
            let [(i, _), (q, _)] = model.rails(model.clock.position(time_s));
            Complex32::new(i, q)
        };
        let mut residue = Residue::new(&carrier.strip(&baseband), model.span(), ideal);
        let receiver_hz = -carrier.sense() * burst.offset_hz;
        let (offset_hz, stray_line) = Lines::of(&residue).find_offset(&residue, receiver_hz);
        let (leak, image) = residue.take_faults(offset_hz);
        let cn0_dbhz = -decibels(Lines::of(&residue).noise());
        if cn0_dbhz.is_nan() || cn0_dbhz < MIN_CN0_DBHZ {
            return Err(Refusal::Weak(cn0_dbhz));
        }
        Ok(Self {
            leak,
            image,
            offset_hz,
            cn0_dbhz,
            stray_line,
            frame,
            pulse: model.pulse(),
            q_inverted: carrier.mirrored,
            start_s: burst.start_s,
        })
    }
}

//! From a demodulated burst to its results: estimate, then judge, then draw.

use sar406_beacon::Generation;

use super::demodulate::Demodulated;
use super::figures::Fitted;
use super::rows;
use crate::burst::{Burst, Reception};
use crate::content::Received;
use crate::decoding::Decoding;
use crate::dsp::Spectrogram;
use crate::fault::Fault;
use crate::options::Options;

pub fn measure(
    spectrogram: &Spectrogram,
    demodulated: Demodulated,
    options: &Options,
) -> Option<Burst> {
    let fitted = Fitted::new(spectrogram, &demodulated)?;
    let figures = fitted.figures();
    let decoding = Decoding::new(Generation::Sgb, &demodulated.bits, demodulated.self_test);
    let received = Received {
        generation: Generation::Sgb,
        bits: &demodulated.bits,
        hit: fitted.hit_bits(),
    };
    let measurements = rows::judge(&figures, received.judge(&decoding), options);
    let reception = Reception {
        generation: Generation::Sgb,
        span: fitted.model.span(),
        self_test: demodulated.self_test,
        decoding,
        radio: Some(fitted.radio()),
    };
    let mut burst = Burst::new(reception, measurements, options);
    if fitted.is_notched() && options.fault.is_none() {
        burst.mark_distorted(Fault::DcBlocker);
    }
    burst.pulse = Some(fitted.model.pulse());
    if burst.faults.is_empty() && !figures.is_lost() {
        burst.waveform_error_percent = fitted.waveform_error_percent();
    }
    burst.charts = fitted.charts();
    Some(burst)
}

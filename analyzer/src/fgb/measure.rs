//! From a demodulated burst to its results: estimate, then judge, then draw.

use sar406_beacon::Generation;

use super::demodulate::{AudioBurst, Demodulated};
use super::figures::Fitted;
use super::rows::{self, BIT_RATE, Figures, Sent};
use crate::burst::{Burst, Reception};
use crate::decoding::Decoding;
use crate::dsp::Spectrogram;
use crate::fault::Fault;
use crate::measurement::Verdict;
use crate::options::Options;

/// Audio that has been through a sound card and an editor can run this far from its stated rate.
const AUDIO_BIT_RATES_HZ: std::ops::RangeInclusive<f64> = 392.0..=408.0;

pub fn measure(
    spectrogram: &Spectrogram,
    demodulated: Demodulated,
    options: &Options,
) -> Option<Burst> {
    let fitted = Fitted::new(spectrogram, &demodulated)?;
    let decoding = Decoding::new(Generation::Fgb, &demodulated.bits, false);
    let sent = Sent {
        bits: &demodulated.bits,
        sync: &demodulated.sync,
        hit: fitted.hit_bits(),
        self_test: demodulated.self_test,
        decoding: &decoding,
    };
    let measurements = rows::judge(&fitted.figures(), sent, options);
    let reception = Reception {
        generation: Generation::Fgb,
        span: fitted.span.clone(),
        self_test: demodulated.self_test,
        decoding,
        radio: Some(fitted.radio()),
    };
    let mut burst = Burst::new(reception, measurements, options);
    if fitted.is_bent() && options.fault.is_none() {
        burst.mark_distorted(Fault::DcBlocker);
    }
    burst.charts = fitted.charts();
    Some(burst)
}

/// A burst heard in a receiver's audio, which shows only its message, its time and its bit rate.
pub fn from_audio(heard: AudioBurst, options: &Options) -> Burst {
    let decoding = Decoding::new(Generation::Fgb, &heard.bits, false);
    let sent = Sent {
        bits: &heard.bits,
        sync: &heard.sync,
        hit: Vec::new(),
        self_test: heard.self_test,
        decoding: &decoding,
    };
    let figures = Figures::but_for_bit_rate(heard.bit_rate_hz, "receiver audio does not show it");
    let mut measurements = rows::judge(&figures, sent, options);
    if options.receiver_ppm.is_none() && AUDIO_BIT_RATES_HZ.contains(&heard.bit_rate_hz.value) {
        let rows = measurements.iter_mut().filter(|row| BIT_RATE.is_for(row));
        rows.filter(|row| row.verdict == Verdict::Fail)
            .for_each(|row| row.withhold("the sound card's clock could be the cause"));
    }
    let reception = Reception {
        generation: Generation::Fgb,
        span: heard.span,
        self_test: heard.self_test,
        decoding,
        radio: None,
    };
    Burst::new(reception, measurements, options)
}

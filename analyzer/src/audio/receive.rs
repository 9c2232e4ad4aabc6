//! Deciding which readings of the audio are bursts. Speech, tones and noise must give none.

use std::collections::BTreeSet;

use sar406_beacon::Generation;

use super::bits::Bits;
use super::fm;
use crate::decoding::Decoding;
use crate::dsp::{Span, Spectrogram};
use crate::estimate::Estimate;
use crate::fgb::standard::{BIT_S, CARRIER_S, SHORT_BITS, SYNC_BITS};
use crate::fgb::sync::{is_unmistakable, wrong_bits};
use crate::fgb::{self, AudioBurst};
use crate::found::Found;
use crate::options::Options;

/// An SSB receiver that puts the carrier lower than this folds its lower sideband over.
const MIN_TONE_HZ: f64 = 300.0;
/// Readings whose first bits are this close are of the same bits.
const SAME_BITS_S: f64 = 2.0 * BIT_S;
/// What cannot be decoded is reported only if its sync word is perfect and its bits are this clean.
const MAX_UNDECODED_NOISE: f64 = 0.12;
/// A message changes between one and zero more often than this, and a tone does not.
const MIN_CHANGES: usize = 4;
/// A held vowel can pass for a sync word, but then repeats itself. Bits 25 to 112 hold 81 runs of
/// eight bits: about 70 differ in random bits, and 41 in a message whose identity is all zeros.
const MIN_UNDECODED_PATTERNS: usize = 36;
/// Bits 107 to 112 of a short message have no code to protect them, and the noise in audio is known
/// less well than in IQ: they are believed only if one is wrong with less than this chance.
const UNPROTECTED_BITS: usize = 6;
const MAX_UNPROTECTED_DOUBT: f64 = 0.003;
/// A burst is read if the recording ends no more than this before its last bit does.
const CUT_S: f64 = 1.5 * BIT_S;
/// The bit rate's standard deviation where noise is as strong as the bits: edges timed to a quarter
/// of a bit, on a line through 112 of them.
const RATE_SIGMA_HZ: f64 = 0.3;
/// The steps of the clock's search, and what the receiver's filters do to each pattern of bits.
const RATE_METHOD_HZ: f64 = 0.2;

/// The bursts in an FM receiver's audio whose first bit lies in a span.
pub fn receive_fm(spectrogram: &Spectrogram, firsts: &Span, options: &Options) -> Vec<Found> {
    let mut readings = fm::demodulate(spectrogram, firsts);
    readings.retain(|reading| is_unmistakable(&reading.sync));
    // Only the cleanest reading is decoded: each further try would be a chance to be wrong.
    readings.sort_by(|a, b| a.noise.total_cmp(&b.noise));
    let mut firsts_s: Vec<f64> = Vec::new();
    readings.retain(|reading| {
        let first_s = reading.clock.first_s;
        let is_new = firsts_s
            .iter()
            .all(|other_s| (other_s - first_s).abs() > SAME_BITS_S);
        firsts_s.push(first_s);
        is_new
    });
    let accept = |reading| accept(reading, spectrogram.duration_s(), options);
    readings.into_iter().filter_map(accept).collect()
}

/// The bursts in an SSB receiver's audio that come on in a span. Its tones are the radio signal
/// itself, with a mirror image at negative frequencies.
pub fn receive_ssb(spectrogram: &Spectrogram, onsets: &Span, options: &Options) -> Vec<Found> {
    fgb::search(spectrogram, onsets.clone())
        .iter()
        .filter(|candidate| candidate.offset_hz > MIN_TONE_HZ)
        .filter_map(|candidate| fgb::demodulate(spectrogram, candidate).ok())
        .map(Bits::from)
        .filter(|reading| is_unmistakable(&reading.sync))
        .filter_map(|reading| accept(reading, spectrogram.duration_s(), options))
        .collect()
}

fn accept(mut reading: Bits, duration_s: f64, options: &Options) -> Option<Found> {
    let clock = reading.clock;
    let span = clock.first_s..clock.time_s(2.0 * reading.bits.len() as f64);
    let pairs = reading.bits[SYNC_BITS..SHORT_BITS].windows(2);
    if pairs.filter(|pair| pair[0].value != pair[1].value).count() < MIN_CHANGES {
        return None;
    }
    let is_plain = wrong_bits(&reading.sync) == 0 && reading.noise < MAX_UNDECODED_NOISE;
    if span.end > duration_s + CUT_S {
        return is_plain.then(|| fgb::cut_burst(span.start.max(0.0)..span.end, 0.0));
    }
    if reading.bits.len() == SHORT_BITS {
        let unprotected = &mut reading.bits[SHORT_BITS - UNPROTECTED_BITS..];
        if unprotected.iter().map(|bit| bit.doubt).sum::<f64>() > MAX_UNPROTECTED_DOUBT {
            unprotected.iter_mut().for_each(|bit| bit.doubt = 0.5);
        }
    }
    let message = Decoding::new(Generation::Fgb, &reading.bits, false).message;
    // All zeros is a codeword too, and no country has the code 0.
    match message.map(|message| message.hex_id().country()) {
        Some(0) | None if !is_plain || patterns(&reading) < MIN_UNDECODED_PATTERNS => return None,
        _ => {}
    }
    let bit_rate_hz = Estimate::normal(1.0 / clock.bit_s, RATE_SIGMA_HZ * reading.noise.sqrt());
    let burst = AudioBurst {
        span: span.start - CARRIER_S..span.end,
        bit_rate_hz: bit_rate_hz.widened(RATE_METHOD_HZ),
        self_test: reading.self_test,
        bits: reading.bits,
        sync: reading.sync,
    };
    Some(Found::Burst(Box::new(fgb::from_audio(burst, options))))
}

/// How many different runs of eight bits follow the sync word, as far as a short message goes.
fn patterns(reading: &Bits) -> usize {
    let data = &reading.bits[SYNC_BITS..SHORT_BITS];
    let values: Vec<bool> = data.iter().map(|bit| bit.value).collect();
    values.windows(8).collect::<BTreeSet<_>>().len()
}

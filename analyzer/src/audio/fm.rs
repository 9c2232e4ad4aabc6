//! From an FM receiver's audio to soft bits.

use num_complex::Complex32;
use sar406_beacon::Generation;

use super::bits::Bits;
use super::equaliser::{Equaliser, Eye};
use super::last_bit::read_early;
use super::view::View;
use crate::decoding::{Decoding, SoftBit};
use crate::dsp::{Baseband, Span, Spectrogram, Tuning, ZERO};
use crate::fgb::standard::{BIT_S, Clock, LONG_BITS, SHORT_BITS, SYNC_BITS};
use crate::fgb::sync::{
    BIT_SYNC_BITS, MIN_SYNC, RATE_ERROR, SyncWord, polish_clock, refine_clock, trial_bits_s,
};

/// Four samples a cycle at the top of a voice channel.
const RATE_HZ: f64 = 12e3;
/// The filters ring for less than this.
const MARGIN_S: f64 = 0.03;
/// Times are tried at this many steps a bit, since a discriminator's pulse is a twelfth of one.
const STEPS: usize = 16;
/// The last nine bits of the sync word must gather this share of all, which a steady tone does not.
const MIN_FRAME_SYNC_SHARE: f32 = 0.2;
/// Of the matches in one view and one search, this many are tried.
const MAX_MATCHES: usize = 4;
/// A burst is named as cut if the recording has this many of its bits.
const MIN_BITS: usize = 48;
/// Noise alone, read as bits, leaves an eye with about 0.5.
const MAX_NOISE: f64 = 0.25;
/// Bits 113 to 144 were sent if their noise is under this, or under three times that of the rest.
const TAIL_NOISE: f64 = 0.2;
/// Near its threshold a discriminator clicks, so the noise is taken to have the heavy tails of
/// Student's t, with this many degrees of freedom.
const FREEDOM: f64 = 6.0;
/// A click can also invert a bit and leave it looking clean. In simulated audio whose eye has more
/// noise than this and that needs a correction, about this share of the sure bits is wrong.
const CLICKING_NOISE: f64 = 0.015;
const CLICK_DOUBT: f64 = 0.01;

struct Match {
    clock: Clock,
    word: SyncWord,
    /// The correlation. Its angle is that of a one.
    sum: Complex32,
    /// The same as a share of the most that it could be.
    likeness: f32,
}

/// Every reading, in any view, of a burst whose first bit lies in a span.
pub fn demodulate(spectrogram: &Spectrogram, firsts: &Span) -> Vec<Bits> {
    let longest_s = LONG_BITS as f64 * BIT_S * (1.0 + RATE_ERROR);
    let span = firsts.start - MARGIN_S..firsts.end + longest_s + MARGIN_S;
    let tuning = Tuning {
        dc: spectrogram.mean(span.clone()).unwrap_or(ZERO),
        span,
        centre_hz: 0.0,
        rate_hz: RATE_HZ,
    };
    let audio = Baseband::new(spectrogram, &tuning);
    let duration_s = spectrogram.duration_s();
    let mut readings = Vec::new();
    for view in View::ALL {
        let band = view.apply(&audio, duration_s.min(tuning.span.end));
        for found in matches(&band, firsts) {
            readings.extend(read(&audio, view, &band, &found, duration_s));
        }
    }
    readings
}

/// The likeliest sync words. They are ranked by shape, as the noise between bursts may be louder.
fn matches(band: &Baseband, firsts: &Span) -> Vec<Match> {
    let mut all = Vec::new();
    for bit_s in trial_bits_s() {
        let clock = |step: usize| Clock {
            first_s: firsts.start + step as f64 * bit_s / STEPS as f64,
            bit_s,
        };
        let starts = STEPS * ((firsts.end - firsts.start) / bit_s + 1.0) as usize;
        let values: Vec<_> = (0..starts + STEPS * SYNC_BITS)
            .map(|step| band.at(clock(step).time_s(1.0)))
            .collect();
        for start in 0..starts {
            let values = std::array::from_fn(|bit| values[start + STEPS * bit]);
            all.extend(correlate(&values, clock(start)));
        }
    }
    all.sort_by(|a, b| b.sum.norm_sqr().total_cmp(&a.sum.norm_sqr()));
    let mut peaks: Vec<Match> = Vec::new();
    for found in all {
        let is_beside =
            |peak: &Match| (peak.clock.first_s - found.clock.first_s).abs() < 0.6 * BIT_S;
        if !peaks.iter().any(is_beside) {
            peaks.push(found);
        }
    }
    peaks.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
    peaks.truncate(MAX_MATCHES);
    peaks
}

/// The sync word that these values are like, at any angle.
fn correlate(values: &[Complex32; SYNC_BITS], clock: Clock) -> Option<Match> {
    let ones: Complex32 = values[..BIT_SYNC_BITS].iter().sum();
    let power: f32 = values.iter().map(Complex32::norm_sqr).sum();
    let squares: Complex32 = values.iter().map(|value| value * value).sum();
    let matches = SyncWord::BOTH.into_iter().filter_map(|word| {
        let frame_sync: Complex32 = (BIT_SYNC_BITS..SYNC_BITS)
            .map(|bit| values[bit] * word.level(bit) as f32)
            .sum();
        let sum = ones + frame_sync;
        let unit = sum.conj() / sum.norm_sqr().sqrt();
        let gathered = (sum * unit).re;
        // What lies across the sum holds the neighbouring bits, and does not count against it.
        let along = (power + (squares * unit * unit).re) / 2.0;
        let likeness = gathered / (SYNC_BITS as f32 * along).sqrt();
        (likeness > MIN_SYNC as f32 && (frame_sync * unit).re > MIN_FRAME_SYNC_SHARE * gathered)
            .then_some(Match {
                clock,
                word,
                sum,
                likeness,
            })
    });
    matches.max_by(|a, b| a.likeness.total_cmp(&b.likeness))
}

fn read(
    audio: &Baseband,
    view: View,
    band: &Baseband,
    found: &Match,
    duration_s: f64,
) -> Option<Bits> {
    let word = &found.word;
    let turn = found.sum.conj() / found.sum.norm();
    let level = |clock: &Clock, bit: usize| {
        f64::from((band.at(clock.time_s((2 * bit + 1) as f64)) * turn).re)
    };
    let clock = refine_clock(&level, found.clock, word);
    let recorded = (((duration_s - clock.first_s) / clock.bit_s) as usize).min(LONG_BITS);
    if recorded < MIN_BITS {
        return None;
    }
    // The last bit of a short message is next to whatever follows the burst.
    let trained = recorded.min(SHORT_BITS - 1);
    let levels: Vec<_> = (0..trained).map(|bit| level(&clock, bit)).collect();
    let equaliser = Equaliser::train(band, &clock, word, &levels);
    let eye = Eye::new(&equaliser.levels(band, &clock, trained)[SYNC_BITS..]);
    if eye.noise.is_nan() || eye.noise > MAX_NOISE {
        return None;
    }
    let clock = polish_clock(&|clock, bit| equaliser.level(band, clock, bit), clock, word);

    let levels = equaliser.levels(band, &clock, LONG_BITS);
    let tail = &levels[SHORT_BITS..recorded.max(SHORT_BITS)];
    let has_tail = Eye::noise_about(eye.amplitude, tail) < TAIL_NOISE.max(3.0 * eye.noise);
    let mut first_field = soft_bits(&levels[..SHORT_BITS], eye);
    word.put_right(&mut first_field);
    // Noise follows a burst, so its length is told by the format flag. A self-test may stop after
    // the first field whatever that says (T.001 4.5.4).
    let is_long = match Decoding::new(Generation::Fgb, &first_field, false).message {
        Some(message) => message.frame().bit(SYNC_BITS + 1) && (has_tail || !word.self_test),
        None => first_field[SYNC_BITS].value && has_tail,
    };

    let count = if is_long { LONG_BITS } else { SHORT_BITS };
    let true_clock = Clock {
        first_s: clock.time_s(equaliser.lag()),
        ..clock
    };
    let band = view.apply(audio, true_clock.time_s(2.0 * count as f64).min(duration_s));
    let levels = equaliser.levels(&band, &clock, count);
    let (first, second) = levels.split_at(SHORT_BITS);
    let eye = Eye::new(&first[SYNC_BITS..recorded.min(SHORT_BITS)]);
    let mut bits = soft_bits(first, eye);
    // A burst can fade, or a squelch close, before its second field.
    let noise = eye.noise.max(Eye::noise_about(eye.amplitude, second));
    bits.extend(soft_bits(second, Eye { noise, ..eye }));
    let may_click = Eye::new(&levels[SYNC_BITS..trained]).noise > CLICKING_NOISE;
    if let Some((level, eye)) = read_early(audio, &true_clock, &levels) {
        let (early, last) = (soft_bits(&[level], eye)[0], &mut bits[count - 1]);
        match early.value == last.value {
            true => last.doubt = last.doubt.min(early.doubt),
            // A click could have spoilt either reading.
            false if may_click => last.doubt = 0.5,
            false => *last = early,
        }
    }
    let sync = word.put_right(&mut bits);
    if may_click {
        allow_for_clicks(&mut bits);
    }
    Some(Bits {
        clock: true_clock,
        self_test: word.self_test,
        sync,
        bits,
        noise: eye.noise,
    })
}

/// One bit that had to be corrected shows that no other is sure.
fn allow_for_clicks(bits: &mut [SoftBit]) {
    let decoding = Decoding::new(Generation::Fgb, bits, false);
    if decoding.frame.is_none() || !decoding.corrected_bits.is_empty() {
        for bit in &mut bits[SYNC_BITS..] {
            bit.doubt = bit.doubt.max(CLICK_DOUBT);
        }
    }
}

fn soft_bits(levels: &[f64], eye: Eye) -> Vec<SoftBit> {
    let soft_bit = |&level: &f64| {
        let spread =
            |centre: f64| FREEDOM * eye.noise + (level.abs() / eye.amplitude - centre).powi(2);
        let odds = (spread(-1.0) / spread(1.0)).powf((FREEDOM + 1.0) / 2.0);
        SoftBit {
            value: level > 0.0,
            doubt: 1.0 / (1.0 + odds),
        }
    };
    levels.iter().map(soft_bit).collect()
}

#[cfg(test)]
mod tests {
    use sar406_beacon::Frame;

    use super::*;

    #[test]
    fn where_clicks_invert_bits_a_correction_at_the_codes_limit_is_refused() {
        let frame: Frame = "FFFE2F8E390000000AE018A81700EDA84498".parse().unwrap();
        let decoded = |wrong: &[usize]| {
            let bit = |number| SoftBit {
                value: frame.bit(number) != wrong.contains(&number),
                doubt: 1e-5,
            };
            let mut bits: Vec<_> = (1..=LONG_BITS).map(bit).collect();
            allow_for_clicks(&mut bits);
            Decoding::new(Generation::Fgb, &bits, false).frame
        };
        assert_eq!(decoded(&[30, 50, 120]), Some(frame));
        assert_eq!(decoded(&[30, 50, 70]), None);
        assert_eq!(decoded(&[120, 130]), None);
    }
}

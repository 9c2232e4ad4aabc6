//! From soft bits to a message that can be trusted, or to the reason why there is none.

use sar406_beacon::bch::{self, Code};
use sar406_beacon::{Frame, Generation, Message, Parity};

/// A short FGB message (T.001 2.2.4).
const FGB_SHORT_BITS: usize = 112;
/// A correction is refused if the chance that another codeword was sent is above this.
const MAX_DOUBT: f64 = 1e-3;
/// However surely a bit was received, the beacon may have sent it wrong.
const SENT_WRONG: f64 = 1e-3;
/// Bits that no code protects are refused if one of them is wrong with more than this chance.
const MAX_UNPROTECTED_DOUBT: f64 = 0.1;

/// A received bit.
#[derive(Clone, Copy)]
pub struct SoftBit {
    pub value: bool,
    /// The chance that noise has inverted it.
    pub doubt: f64,
}

impl SoftBit {
    /// `level` is near `amplitude` for a one and near its negative for a zero.
    pub fn new(level: f64, amplitude: f64, noise_variance: f64) -> Self {
        let odds = (2.0 * amplitude * level.abs() / noise_variance.max(f64::MIN_POSITIVE)).exp();
        Self {
            value: level > 0.0,
            doubt: 1.0 / (1.0 + odds),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Decoding {
    /// The corrected frame, if all of it can be trusted.
    pub frame: Option<Frame>,
    /// The fields, if at least those that name the beacon can be trusted.
    pub message: Option<Message>,
    pub corrected_bits: Vec<usize>,
    /// Why there is no frame, or why to be wary of it.
    pub note: Option<&'static str>,
}

impl Decoding {
    pub fn new(generation: Generation, bits: &[SoftBit], sgb_self_test: bool) -> Self {
        let values: Vec<_> = bits.iter().map(|bit| bit.value).collect();
        let correction = Frame::from_bits(generation, &values, sgb_self_test)
            .expect("the demodulators yield whole frames")
            .correct();
        let corrected = correction.corrected_bits();
        let first_code = match generation {
            Generation::Sgb => &bch::SGB,
            Generation::Fgb => &bch::FGB_FIRST,
        };
        let refusal = |note| Self {
            note: Some(note),
            ..Self::default()
        };
        if correction.first() == Parity::Uncorrectable {
            return refusal("more bits are wrong than the BCH code can correct");
        }
        if correction_doubt(first_code, bits, corrected) > MAX_DOUBT {
            return refusal("the BCH correction is too doubtful to name a beacon");
        }

        let rest_is_sound = match correction.second() {
            Some(Parity::Uncorrectable) => false,
            Some(_) => correction_doubt(&bch::FGB_SECOND, bits, corrected) <= MAX_DOUBT,
            None => expected_errors(&bits[first_code.parity.last..]) <= MAX_UNPROTECTED_DOUBT,
        };
        if !rest_is_sound {
            let first_field = Frame::from_bits(generation, &values[..FGB_SHORT_BITS], false);
            return Self {
                message: first_field.ok().and_then(|frame| frame.decode().ok()),
                ..refusal("the first field is sound, but the bits after it cannot be trusted")
            };
        }
        let at_limit =
            |parity, code: &Code| parity == Some(Parity::Corrected(code.correctable_bits));
        let strained = at_limit(Some(correction.first()), first_code)
            || at_limit(correction.second(), &bch::FGB_SECOND);
        Self {
            frame: Some(correction.frame()),
            message: correction.frame().decode().ok(),
            corrected_bits: corrected.to_vec(),
            note: strained.then_some(
                "corrected at the limit of the BCH code: a message sent with more errors can look the same",
            ),
        }
    }
}

fn expected_errors(bits: &[SoftBit]) -> f64 {
    bits.iter().map(|bit| bit.doubt).sum()
}

/// The chance that noise turned another codeword into what was received.
///
/// It weighs the errors that the correction assumes against all patterns heavy enough to lead to
/// another codeword, of which one in 2^(parity bits) fits the parity.
fn correction_doubt(code: &Code, bits: &[SoftBit], corrected: &[usize]) -> f64 {
    let numbers = code.data.first..=code.parity.last;
    let chance = |number: usize| match bits[number - 1].doubt {
        doubt if corrected.contains(&number) => doubt.max(SENT_WRONG),
        doubt => 1.0 - doubt,
    };
    let assumed: f64 = numbers.clone().map(chance).product();
    let corrections = numbers.filter(|number| corrected.contains(number)).count();
    let least_errors = 2 * code.correctable_bits + 1 - corrections;
    // P(at least n errors) is at most mean^n / n!.
    let expected = expected_errors(&bits[code.data.first - 1..code.parity.last]);
    let heavy: f64 = (1..=least_errors).map(|n| expected / n as f64).product();
    let others = heavy.min(1.0) / 2_f64.powi(code.parity.width() as i32);
    others / (assumed + others)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn received(wrong: &[usize], doubt: f64) -> Decoding {
        let frame: Frame = "FFFE2F8E390000000AE018A81700EDA84498".parse().unwrap();
        let bit = |number| SoftBit {
            value: frame.bit(number) != wrong.contains(&number),
            doubt,
        };
        let bits: Vec<_> = (1..=144).map(bit).collect();
        Decoding::new(Generation::Fgb, &bits, false)
    }

    #[test]
    fn the_same_correction_is_trusted_in_a_clean_channel_and_refused_in_a_bad_one() {
        let clean = received(&[30, 50, 70], 1e-9);
        assert_eq!(clean.corrected_bits, [30, 50, 70]);
        assert!(clean.frame.is_some() && clean.note.unwrap().contains("limit"));
        let bad = received(&[30, 50, 70], 0.05);
        assert!(bad.message.is_none() && bad.note.unwrap().contains("doubtful"));
    }
}

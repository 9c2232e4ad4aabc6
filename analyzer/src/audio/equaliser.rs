//! Undoing what a receiver's filters did to the bits, with the burst itself for training.

use crate::dsp::{Baseband, Fit, mean};
use crate::fgb::standard::{Clock, SYNC_BITS};
use crate::fgb::sync::SyncWord;

/// The bits are dealt into this many hands. Each hand is read with weights fitted to the others, so
/// that a wrong decision cannot vouch for itself.
const HANDS: usize = 8;
/// Decisions and weights improve each other this many times.
const ROUNDS: usize = 3;
/// The first bits are left out of the fit, since a squelch or a cut may have taken them.
const FIRST_TRAINED_BIT: usize = 12;
/// Weights are held back by this share of each input's power, or runs of equal bits would leave
/// them unsettled.
const RIDGE: f64 = 1e-3;

/// Weights for a band's values half a bit apart around a bit, which give +1 for a one and -1 for a
/// zero. Two complex values a bit describe all of biphase-L's main lobe.
pub struct Equaliser {
    /// How many half bits it looks to either side.
    reach: i32,
    /// For each hand.
    weights: Vec<Vec<f64>>,
}

impl Equaliser {
    /// Starts from the `levels` of the first bits. Fewer weights gather less noise, so the band is
    /// left as it is, but for its angle, unless equalising makes the bits cleaner.
    pub fn train(band: &Baseband, clock: &Clock, word: &SyncWord, levels: &[f64]) -> Self {
        let [plain, full] = [0, 2].map(|reach| {
            let inputs: Vec<_> = (0..levels.len())
                .map(|bit| inputs(band, clock, bit, reach))
                .collect();
            let mut levels = levels.to_vec();
            let mut equaliser = Self {
                reach,
                weights: Vec::new(),
            };
            for _ in 0..ROUNDS {
                let decide = |bit: usize| match bit < SYNC_BITS {
                    true => word.level(bit),
                    false => levels[bit].signum(),
                };
                let decisions: Vec<_> = (0..levels.len()).map(decide).collect();
                equaliser.weights = fit_hands(&inputs, &decisions);
                levels = equaliser.levels(band, clock, levels.len());
            }
            (Eye::new(&levels[SYNC_BITS..]).noise, equaliser)
        });
        if full.0 < plain.0 { full.1 } else { plain.1 }
    }

    pub fn level(&self, band: &Baseband, clock: &Clock, bit: usize) -> f64 {
        weigh(&self.weights, bit, &inputs(band, clock, bit, self.reach))
    }

    /// How many half bits after the clock's middle of a bit it finds that bit. In the wrong view a
    /// sync word can match half a bit off, and the weights then make up for it.
    pub fn lag(&self) -> f64 {
        let taps = (-self.reach..).zip(self.weights[0].chunks_exact(2));
        let powers = taps.map(|(half, tap)| (f64::from(half), tap[0].powi(2) + tap[1].powi(2)));
        let moment: f64 = powers.clone().map(|(half, power)| half * power).sum();
        (moment / powers.map(|(_, power)| power).sum::<f64>()).round()
    }

    pub fn levels(&self, band: &Baseband, clock: &Clock, count: usize) -> Vec<f64> {
        (0..count).map(|bit| self.level(band, clock, bit)).collect()
    }
}

/// How cleanly levels fall on two values.
#[derive(Clone, Copy)]
pub struct Eye {
    pub amplitude: f64,
    /// Their variance about those values, as a share of the amplitude's square.
    pub noise: f64,
}

impl Eye {
    pub fn new(levels: &[f64]) -> Self {
        let amplitude = mean(levels.iter().map(|level| level.abs()));
        Self {
            amplitude,
            noise: Self::noise_about(amplitude, levels),
        }
    }

    pub fn noise_about(amplitude: f64, levels: &[f64]) -> f64 {
        mean(
            levels
                .iter()
                .map(|level| (level.abs() / amplitude - 1.0).powi(2)),
        )
    }
}

/// The constant is for audio that is clipped more on one side, which adds the same to every bit.
fn inputs(band: &Baseband, clock: &Clock, bit: usize, reach: i32) -> Vec<f64> {
    let middle = (2 * bit + 1) as f64;
    let values = (-reach..=reach).map(|half| band.at(clock.time_s(middle + f64::from(half))));
    let parts = values.flat_map(|value| [value.re, value.im].map(f64::from));
    parts.chain([1.0]).collect()
}

/// Each bit's level, by weights fitted to the other hands. The last bits need have no decision.
pub fn cross_validated(inputs: &[Vec<f64>], decisions: &[f64]) -> Vec<f64> {
    let weights = fit_hands(inputs, decisions);
    let level = |bit: usize| weigh(&weights, bit, &inputs[bit]);
    (0..inputs.len()).map(level).collect()
}

/// A bit's level, by the weights of its hand.
fn weigh(weights: &[Vec<f64>], bit: usize, inputs: &[f64]) -> f64 {
    let terms = inputs.iter().zip(&weights[bit % HANDS]);
    terms.map(|(input, weight)| input * weight).sum()
}

fn fit_hands(inputs: &[Vec<f64>], decisions: &[f64]) -> Vec<Vec<f64>> {
    (0..HANDS)
        .map(|hand| fit(inputs, decisions, hand))
        .collect()
}

/// The weights that best give the decisions on all bits but those of one hand.
fn fit(inputs: &[Vec<f64>], decisions: &[f64], hand: usize) -> Vec<f64> {
    let bits = || (FIRST_TRAINED_BIT..decisions.len()).filter(|bit| bit % HANDS != hand);
    let count = inputs[0].len();
    let column = |input: usize| {
        let mut column: Vec<_> = bits().map(|bit| inputs[bit][input]).collect();
        let penalty = (RIDGE * column.iter().map(|value| value * value).sum::<f64>()).sqrt();
        column.extend((0..count).map(|other| if other == input { penalty } else { 0.0 }));
        column
    };
    let columns: Vec<_> = (0..count).map(column).collect();
    let mut wanted: Vec<_> = bits().map(|bit| decisions[bit]).collect();
    wanted.resize(columns[0].len(), 0.0);
    Fit::new(&columns, &wanted).coefficients
}

//! Telling from the samples of a burst whether the receiver clipped them.
//!
//! The level at which a receiver clips need not be that of the file's type, so it is found from the
//! samples: clipping gives their cloud a straight side, where a sound burst's is round or frayed.

use num_complex::Complex32;

/// A sample is on a side if it is within this share of it, which allows for a DC offset that was
/// taken off after the clipping.
const SIDE_DEPTH: f32 = 0.002;
/// The four sides of a receiver's range differ by less than this share.
const SIDES_ALIKE: f32 = 0.1;
/// The share of the samples that must be on one side. Gaussian noise that is clipped this often on
/// all four loses 0.03 % of its power, which moves no row.
const MIN_SHARE: f32 = 0.001;
/// A side of a circle counts if it is cut this share of the radius deep. Less than that makes
/// harmonics under -55 dBc.
const MIN_CUT: f32 = 0.01;
/// Rounding alone gives a circle sides of up to this many steps deep.
const ROUNDING_STEPS: f32 = 2.0;
/// A side has at least this many places along it. A few exact points are not a side.
const MIN_PLACES: usize = 5;

pub fn is_clipped(samples: &[Complex32]) -> bool {
    let turns = [Complex32::ONE, Complex32::I, -Complex32::ONE, -Complex32::I];
    let sides = turns.map(|turn| Side::new(samples.iter().map(move |sample| sample * turn)));
    let range = sides.iter().map(|side| side.level).fold(0.0, f32::max);
    let step = sides.iter().map(|side| side.gap).fold(range, f32::min);
    sides.iter().any(|side| {
        // A chord that is d deep in a circle of radius r reaches the root of 2rd to each side.
        let round_reach = (2.0 * range * (MIN_CUT * range + ROUNDING_STEPS * step)).sqrt();
        side.level > (1.0 - SIDES_ALIKE) * range
            && side.is_crowded(samples.len(), step)
            && side.places.len() >= MIN_PLACES
            && side.places[side.places.len() - 1] - side.places[0] > 2.0 * round_reach
    })
}

/// Whether a constant envelope was clipped so deeply that it sits in the corners of a square. With
/// no noise, too few samples may lie between them to show its sides.
pub fn is_cornered(samples: &[Complex32]) -> bool {
    let rails = |sample: &Complex32| [sample.re.abs(), sample.im.abs()];
    let range = samples.iter().flat_map(rails).fold(0.0, f32::max);
    let is_outermost = |rail: &f32| *rail > (1.0 - SIDE_DEPTH) * range;
    let cornered = (samples.iter()).filter(|sample| rails(sample).iter().all(is_outermost));
    2 * cornered.count() > samples.len()
}

/// The samples with the greatest real part.
struct Side {
    level: f32,
    /// From there to the next lower value, which is at least the converter's step.
    gap: f32,
    count: usize,
    /// Their imaginary parts, each once, in rising order.
    places: Vec<f32>,
    /// How far below the level the samples just behind the side are.
    behind: Vec<f32>,
}

impl Side {
    fn new(samples: impl Iterator<Item = Complex32> + Clone) -> Self {
        let level = samples.clone().map(|sample| sample.re).fold(0.0, f32::max);
        let (mut places, mut behind, mut gap) = (Vec::new(), Vec::new(), level);
        for sample in samples {
            let depth = level - sample.re;
            if depth > 0.0 {
                gap = gap.min(depth);
            }
            if depth <= SIDE_DEPTH * level {
                places.push(sample.im);
            } else if depth < SIDES_ALIKE * level {
                behind.push(depth);
            }
        }
        let count = places.len();
        places.sort_by(f32::total_cmp);
        places.dedup();
        Self {
            level,
            gap,
            count,
            places,
            behind,
        }
    }

    /// Whether it holds enough samples, and twice as many as the layer behind it.
    fn is_crowded(&self, total: usize, step: f32) -> bool {
        let layer = (2.0 * SIDE_DEPTH * self.level).max(1.5 * step);
        let behind = self.behind.iter().filter(|&&depth| depth <= layer).count();
        self.count as f32 > MIN_SHARE * total as f32 && self.count > 2 * behind
    }
}

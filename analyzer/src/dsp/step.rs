//! When a noisy rising edge crosses a level.

use crate::estimate::Estimate;

/// Levels are bracketed by this many standard deviations of the noise. Two brackets add in a rise
/// time, and so stand for 5.7 of their difference.
pub const BRACKET_SIGMAS: f64 = 4.0;

/// Values that go from about 0 to about 1, at even times.
pub struct Step {
    pub values: Vec<f32>,
    pub first_s: f64,
    pub step_s: f64,
    /// An index on the edge. Crossings are sought outward from it.
    pub middle: usize,
    /// The standard deviation of the values.
    pub noise: f64,
    /// The width of the average that has been run over the values.
    pub blur_s: f64,
}

impl Step {
    /// When the values cross a level, between the times at which they cross it less and plus the
    /// noise. Blur is not counted.
    pub fn crossing(&self, level: f64) -> Option<Estimate> {
        let margin = BRACKET_SIGMAS * self.noise;
        if margin >= level.min(1.0 - level) {
            return None;
        }
        Some(Estimate {
            value: self.time_at(level)?,
            low: self.time_at(level - margin)?,
            high: self.time_at(level + margin)?,
        })
    }

    /// The time from one level to a higher one. Blur can only have made it longer.
    pub fn rise(&self, from: f64, to: f64) -> Option<Estimate> {
        let mut rise = self.crossing(to)?.less(self.crossing(from)?);
        rise.low = (rise.low - self.blur_s).max(0.0);
        // Widths add roughly as squares.
        rise.value = (rise.value.powi(2) - ((to - from) * self.blur_s).powi(2))
            .max(0.0)
            .sqrt();
        Some(rise)
    }

    fn time_at(&self, level: f64) -> Option<f64> {
        let below = |index: &usize| f64::from(self.values[*index]) < level;
        let last_below = if below(&self.middle) {
            (self.middle..self.values.len()).find(|index| !below(index))? - 1
        } else {
            (0..self.middle).rfind(below)?
        };
        let [from, to] = [0, 1].map(|next| f64::from(self.values[last_below + next]));
        Some(self.first_s + (last_below as f64 + (level - from) / (to - from)) * self.step_s)
    }
}

/// Averages each value with up to `reach` values on either side.
pub fn moving_average(values: &[f32], reach: usize) -> Vec<f32> {
    let mut sums = Vec::with_capacity(values.len() + 1);
    sums.push(0.0);
    sums.extend(values.iter().scan(0.0, |sum, value| {
        *sum += f64::from(*value);
        Some(*sum)
    }));
    (0..values.len())
        .map(|index| {
            let (first, end) = (
                index.saturating_sub(reach),
                (index + reach + 1).min(values.len()),
            );
            ((sums[end] - sums[first]) / (end - first) as f64) as f32
        })
        .collect()
}

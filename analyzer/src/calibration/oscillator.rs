//! Finding the transmitter's oscillator, which need not be at the carrier.
//!
//! With the carrier an offset f above it, the leak is a line at -f. The image is spread, but when
//! it is multiplied by the ideal waveform it becomes a line at -2f.

use num_complex::Complex64;

use super::fit::{Residue, amount};
use crate::dsp::{Transform, ZERO, decibels, fast_size, median, narrow};

/// Within this, either line alone is believed. It covers a synthesizer's step: 30.5 Hz in the SX1255.
const NEAR_HZ: f64 = 40.0;
/// Out to this both are needed, since a lone line may be a spur. Beyond it the image leaves the band.
const FAR_HZ: f64 = 20e3;
/// Noise is measured this far to either side.
const NOISE_HZ: f64 = 1e3;
/// The receiver's DC, and its image of the leak, are avoided by this much.
const RECEIVER_HZ: f64 = 1e3;
/// Noise makes a line this many times its own power once in 50,000 searches of the near range.
const SIGNIFICANT: f64 = 20.0;
/// An offset is believed if it fits better than none by this many times the noise: 3.5 deviations.
const BETTER: f64 = 6.0;
/// A line that was not taken for the leak is worth a mention above this power, -45 dBc.
const STRAY_POWER: f64 = 3e-5;

/// The spectra in which leak and image are lines.
pub struct Lines {
    leak: Powers,
    image: Powers,
    duration_s: f64,
}

/// The power that a steady line at each frequency would have, against the burst's.
struct Powers {
    bins: Vec<f32>,
    step_hz: f64,
    /// What noise alone gives a bin near 0 Hz.
    noise: f64,
}

impl Powers {
    fn new(samples: impl ExactSizeIterator<Item = Complex64>, rate_hz: f64) -> Self {
        let count = samples.len() as f64;
        let mut bins: Vec<_> = samples.map(|sample| narrow(sample / count)).collect();
        // The image's line moves twice as fast as the leak's, and must not fall between two bins.
        bins.resize(fast_size(4.0 * count), ZERO);
        Transform::forward(bins.len()).run(&mut bins);
        let bins: Vec<_> = bins.iter().map(|bin| bin.norm_sqr()).collect();
        let step_hz = rate_hz / bins.len() as f64;
        let reach = (NOISE_HZ / step_hz) as usize;
        let near = [&bins[..reach], &bins[bins.len() - reach..]].concat();
        Self {
            noise: (f64::from(median(&near)) / std::f64::consts::LN_2).max(f64::MIN_POSITIVE),
            bins,
            step_hz,
        }
    }

    fn at(&self, hz: f64) -> f64 {
        let bin = (hz / self.step_hz).round() as i64;
        self.bins[bin.rem_euclid(self.bins.len() as i64) as usize].into()
    }

    /// The frequencies of the bins within `reach_hz` of 0.
    fn within(&self, reach_hz: f64) -> impl Iterator<Item = f64> {
        let reach = (reach_hz / self.step_hz) as i32;
        (-reach..=reach).map(|bin| f64::from(bin) * self.step_hz)
    }
}

impl Lines {
    pub fn of(residue: &Residue) -> Self {
        let Residue { samples, ideal, .. } = residue;
        let despread = samples.iter().zip(ideal).map(|(a, b)| a * b);
        Self {
            leak: Powers::new(samples.iter().copied(), residue.rate_hz),
            image: Powers::new(despread, residue.rate_hz),
            duration_s: samples.len() as f64 / residue.rate_hz,
        }
    }

    /// The noise in one hertz, against the burst: the greater of what leak and image stand in.
    pub fn noise(&self) -> f64 {
        self.leak.noise.max(self.image.noise) * self.duration_s
    }

    /// The carrier's offset from the oscillator, and any stray line's frequency and dBc.
    /// `receiver_hz` is where the receiver's centre is.
    pub fn find_offset(&self, residue: &Residue, receiver_hz: f64) -> (f64, Option<(f64, f64)>) {
        let Self { leak, image, .. } = self;
        let score = |offset_hz: f64| self.weigh([leak.at(-offset_hz), image.at(-2.0 * offset_hz)]);
        let near_hz = best(leak.within(NEAR_HZ), score);

        let is_receivers = |hz: f64| {
            [receiver_hz, 2.0 * receiver_hz].iter().any(|own_hz| {
                (hz - own_hz + RECEIVER_HZ).rem_euclid(residue.rate_hz) < 2.0 * RECEIVER_HZ
            })
        };
        let far = leak.within(residue.rate_hz / 2.0);
        let far = far.filter(|hz| hz.abs() > NEAR_HZ && !is_receivers(*hz));
        let line_hz = best(far, |hz| leak.at(hz));
        let is_strongest = leak.at(line_hz) > leak.at(-near_hz).max(SIGNIFICANT * leak.noise);
        let has_image = image.at(2.0 * line_hz) > SIGNIFICANT * image.noise;
        if is_strongest && has_image && line_hz.abs() < FAR_HZ {
            return (self.refine(residue, -line_hz).0, None);
        }

        let (offset_hz, best_score) = self.refine(residue, near_hz);
        let is_believed = best_score > SIGNIFICANT.max(score(0.0) + BETTER);
        let stray = (is_strongest && leak.at(line_hz) > STRAY_POWER)
            .then(|| (line_hz, decibels(leak.at(line_hz))));
        (if is_believed { offset_hz } else { 0.0 }, stray)
    }

    /// The powers of a leak and an image together, each against its noise.
    fn weigh(&self, [leak, image]: [f64; 2]) -> f64 {
        leak / self.leak.noise + image / self.image.noise
    }

    /// Climbs from a bin to the top of its peak, by parabolas. Returns that and its score.
    fn refine(&self, residue: &Residue, mut offset_hz: f64) -> (f64, f64) {
        let score = |offset_hz: f64| {
            let shapes = residue.fault_shapes(offset_hz);
            self.weigh(shapes.map(|shape| amount(&residue.samples, &shape).norm_sqr()))
        };
        let mut step_hz = self.leak.step_hz / 2.0;
        for _ in 0..2 {
            let [below, here, above] = [-step_hz, 0.0, step_hz].map(|hz| score(offset_hz + hz));
            let bend = (2.0 * here - below - above).max(f64::MIN_POSITIVE);
            offset_hz += step_hz * (0.5 * (above - below) / bend).clamp(-2.0, 2.0);
            step_hz /= 4.0;
        }
        (offset_hz, score(offset_hz))
    }
}

fn best(candidates_hz: impl Iterator<Item = f64>, score: impl Fn(f64) -> f64) -> f64 {
    let scored = candidates_hz.map(|hz| (score(hz), hz));
    let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(0.0, |(_, hz)| hz)
}

//! The receiver's mirror image.
//!
//! Unequal I and Q paths turn a signal s into s + e s*, so that each bin gets e times the conjugate
//! of the bin opposite it. The product of opposite bins then has a mean that does not turn. A
//! transmitter's own image lies about its own oscillator, and leaves no such mean.

use num_complex::{Complex32, Complex64};

use crate::dsp::{Fit, HANN_BINS, Span, Spectrogram, ZERO, energy, mean, widen};
use crate::estimate::Estimate;

/// An image is named from this amplitude, -46 dBc, which is 6 dB under the lowest step of a mask.
const WORTH_NAMING: f64 = 0.005;
/// Where noise hides the image, it is taken to be no stronger than this: -20 dBc is what 1 dB and
/// 10 degrees of error give, which no usable receiver has.
const WORST_UNSEEN: f64 = 0.1;

/// The image's amplitude, as a share of the burst's.
#[derive(Clone, Copy)]
pub struct Image(Estimate);

impl Image {
    /// For a burst so near the centre that it cannot be told from its image.
    pub const UNSEEN: Self = Self(Estimate::exact(0.0));

    /// Looks at the band within `reach_hz` of a carrier, whose noise has the density `noise`.
    pub fn new(
        spectrogram: &Spectrogram,
        span: Span,
        (carrier_hz, reach_hz): (f64, f64),
        dc: Complex32,
        noise: f64,
    ) -> Self {
        let reach = ((reach_hz / spectrogram.bin_hz()) as usize).min(spectrogram.size() / 2 - 1);
        let middle = (carrier_hz / spectrogram.bin_hz()).round() as i64;
        let mut sides = [(); 2].map(|()| vec![ZERO; 2 * reach + 1]);
        let (mut products, mut powers) = (Vec::new(), Vec::new());
        for frame in spectrogram.frames_within(span) {
            for (bins, middle) in sides.iter_mut().zip([middle, -middle]) {
                spectrogram.copy_bins_less(dc, frame, middle - reach as i64, bins);
            }
            let opposite = sides[0].iter().zip(sides[1].iter().rev());
            products.push(opposite.map(|(a, b)| widen(a * b)).sum::<Complex64>());
            powers.push(f64::from(energy(&sides[0]) + energy(&sides[1])));
        }
        let noise_power = 2.0 * sides[0].len() as f64 * noise * HANN_BINS * spectrogram.bin_hz();
        let power = mean(powers) - noise_power;
        if products.len() < 8 || power <= 0.0 {
            return Self::UNSEEN;
        }
        let [re, im] = [
            |product: &Complex64| product.re,
            |product: &Complex64| product.im,
        ]
        .map(|part| Fit::average(&products.iter().map(part).collect::<Vec<_>>()));
        let amplitude = Estimate::exact(re.value.hypot(im.value))
            .widened(re.uncertainty().max(im.uncertainty()));
        Self(amplitude.times(1.0 / power).magnitude())
    }

    pub fn is_plain(self) -> bool {
        self.0.low > WORTH_NAMING
    }

    /// The most that the amplitude can be.
    pub fn at_most(self) -> f64 {
        match self.0.low > 0.0 {
            true => self.0.high,
            false => self.0.high.min(WORST_UNSEEN),
        }
    }

    /// The amplitude, if it stands out of the noise, or else zero.
    pub fn seen(self) -> f64 {
        if self.0.low > 0.0 { self.0.high } else { 0.0 }
    }
}

//! Signal processing that knows nothing of beacons.

mod baseband;
mod carrier;
mod fit;
mod spectrogram;
mod spectrum;
mod step;
mod welch;

use std::cell::RefCell;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use multiversion::multiversion;
use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftDirection, FftPlanner};

pub use baseband::{Baseband, Tuning};
pub use carrier::{Carrier, Course, strongest_chirp};
pub use fit::{Fit, smooth};
pub use spectrogram::{Spectrogram, add_powers};
pub use spectrum::Spectrum;
pub use step::{BRACKET_SIGMAS, Step, moving_average};

/// A stretch of the recording, in seconds from its first sample.
pub type Span = std::ops::Range<f64>;

pub const ZERO: Complex32 = Complex32::new(0.0, 0.0);

thread_local! {
    static PLANNER: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// An unnormalised FFT with its scratch space.
#[derive(Clone)]
pub struct Transform {
    plan: Arc<dyn Fft<f32>>,
    scratch: Vec<Complex32>,
}

// A plan never changes, so a panic cannot leave one half made. `Analyzer` promises both.
impl UnwindSafe for Transform {}
impl RefUnwindSafe for Transform {}

impl Transform {
    pub fn forward(size: usize) -> Self {
        Self::new(size, FftDirection::Forward)
    }

    pub fn inverse(size: usize) -> Self {
        Self::new(size, FftDirection::Inverse)
    }

    fn new(size: usize, direction: FftDirection) -> Self {
        let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft(size, direction));
        let scratch = vec![ZERO; plan.get_inplace_scratch_len()];
        Self { plan, scratch }
    }

    pub fn run(&mut self, values: &mut [Complex32]) {
        self.plan.process_with_scratch(values, &mut self.scratch);
    }
}

/// The next size that is 4, 5, 6 or 7 times a power of two: fast to transform, and even.
pub fn fast_size(at_least: f64) -> usize {
    let at_least = (at_least.ceil() as usize).max(16);
    at_least.next_multiple_of(1 << (at_least.ilog2() - 2))
}

/// The periodic Hann window: copies half a window apart add up to one.
pub fn hann(size: usize) -> Vec<f32> {
    let step = std::f64::consts::PI / size as f64;
    (0..size)
        .map(|n| (step * n as f64).sin().powi(2) as f32)
        .collect()
}

/// The noise bandwidth of the Hann window, in bins.
pub const HANN_BINS: f64 = 1.5;

pub fn widen(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}

pub fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

/// The sum of the squared magnitudes, added in lanes so that it can be vectorised.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn energy(values: &[Complex32]) -> f32 {
    let (whole, rest) = values.as_chunks::<32>();
    let mut lanes = [0.0; 32];
    for values in whole {
        for (sum, value) in lanes.iter_mut().zip(values) {
            *sum += value.norm_sqr();
        }
    }
    lanes.iter().sum::<f32>() + rest.iter().map(Complex32::norm_sqr).sum::<f32>()
}

/// Zero if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0_usize), |(sum, count), value| {
            (sum + value, count + 1)
        });
    sum / count.max(1) as f64
}

/// The standard deviation of a sample of two or more.
pub fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}

/// Zero if there are no values.
pub fn median(values: &[f32]) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let mut values = values.to_vec();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f32::total_cmp).1
}

/// The weights of the cubic through points -1, 0, 1 and 2, at `x` between 0 and 1.
pub fn cubic_weights(x: f32) -> [f32; 4] {
    let (a, c, d) = (x + 1.0, x - 1.0, x - 2.0);
    let (outer, inner) = (x * c * (1.0 / 6.0), a * d * 0.5);
    [-outer * d, inner * c, -inner * x, outer * a]
}

/// A power ratio in decibels, kept finite so that a noiseless signal still has a number.
pub fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.clamp(1e-20, 1e20).log10()
}

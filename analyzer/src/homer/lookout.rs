//! A glance at the whole band, a few times a second, for lines that may be a homer's carrier.

use num_complex::Complex32;

use crate::dsp::{Transform, fast_size, hann, median};

const PERIOD_S: f64 = 0.2;
const LOOK_S: f64 = 0.008;
/// A line stands this many times above the median of the bins around it, which are this many. Noise
/// all but never does, and a carrier does from about 37 dB-Hz.
const LINE_RATIO: f32 = 30.0;
const NEIGHBOURS: usize = 64;
/// What is 60 dB under the strongest line may be only a part of it.
const DYNAMIC_RANGE: f32 = 1e6;

pub struct Lookout {
    rate_hz: f64,
    window: Vec<f32>,
    plan: Transform,
    /// The look so far.
    samples: Vec<Complex32>,
    /// How many samples are to pass before it begins.
    waiting: usize,
}

impl Lookout {
    pub fn new(rate_hz: f64) -> Self {
        let size = fast_size(rate_hz * LOOK_S);
        Self {
            rate_hz,
            window: hann(size),
            plan: Transform::forward(size),
            samples: Vec::with_capacity(size),
            waiting: 0,
        }
    }

    /// The most samples that [`push`](Self::push) can take next.
    pub fn wanted(&self) -> usize {
        match self.waiting {
            0 => self.window.len() - self.samples.len(),
            waiting => waiting,
        }
    }

    /// If these samples complete a look, returns the frequency of its strongest line that `is_free`.
    pub fn push(&mut self, samples: &[Complex32], is_free: impl Fn(f64) -> bool) -> Option<f64> {
        if self.waiting > 0 {
            self.waiting -= samples.len();
            return None;
        }
        self.samples.extend_from_slice(samples);
        if self.samples.len() < self.window.len() {
            return None;
        }
        let weighted = self.samples.iter_mut().zip(&self.window);
        weighted.for_each(|(sample, weight)| *sample *= weight);
        self.plan.run(&mut self.samples);
        let mut powers: Vec<_> = self.samples.drain(..).map(|bin| bin.norm_sqr()).collect();
        let size = powers.len();
        powers.rotate_right(size / 2);
        self.waiting = (PERIOD_S * self.rate_hz) as usize - size;

        let mut to_beat = powers.iter().copied().fold(0.0, f32::max) / DYNAMIC_RANGE;
        let mut line_hz = None;
        for (first, neighbours) in (0..).step_by(NEIGHBOURS).zip(powers.chunks(NEIGHBOURS)) {
            let bins = (first..).zip(neighbours);
            let (bin, &power) = bins.max_by(|a, b| a.1.total_cmp(b.1))?;
            let hz = (f64::from(bin) / size as f64 - 0.5) * self.rate_hz;
            if power > to_beat && is_free(hz) && power > LINE_RATIO * median(neighbours) {
                (to_beat, line_hz) = (power, Some(hz));
            }
        }
        line_hz
    }
}

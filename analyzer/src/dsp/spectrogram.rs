//! The last few seconds of the recording, kept as overlapping spectra.
//!
//! Any band can be had from these for the price of a small inverse transform. A recording too wide
//! to keep whole is pruned to the band of interest and its two loudest other parts.

use std::collections::VecDeque;
use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex32;
use rayon::prelude::*;

use super::{HANN_BINS, Span, Spectrum, Transform, ZERO, energy, fast_size, hann, narrow, widen};

/// Frames last this long or up to a quarter longer, and overlap by half.
const FRAME_S: f64 = 0.016;
/// Where they are pruned, bins are kept or dropped in slices of this many.
const SLICE_BINS: usize = 2048;
/// Recordings up to this rate are never pruned.
const WHOLE_RATE_HZ: f64 = 3.2e6;
/// Pruning spares this much on either side of the centre of interest.
const HOME_HZ: f64 = 1e6;
/// Pruning waits this many frames, so that the start of a burst is not lost.
const UNPRUNED_FRAMES: usize = 3;
/// A slice is remembered by its loudest line for longer than an FGB burst and its margin.
const LOUDNESS_HOLD_S: f64 = 0.75;
const LOUD_SLICES: usize = 2;
/// Samples are gathered up to this many before they are transformed, on every core.
const BATCH_SAMPLES: usize = 1 << 18;
/// Frames of fewer samples than this in all are not worth handing to another core.
const MIN_TASK_SAMPLES: usize = 1 << 16;

/// One spectrum in FFT order, scaled so that a tone reads its amplitude. Pruned slices are empty.
#[derive(Clone)]
struct Frame {
    slices: Vec<Vec<Complex32>>,
    /// Of the whole band.
    power: f32,
}

#[derive(Clone, Copy, Default)]
struct Loudness {
    power: f32,
    frame: i64,
}

/// Frame `k` is centred on sample `k * size / 2`. Whatever is not held reads as zero.
#[derive(Clone)]
pub struct Spectrogram {
    rate_hz: f64,
    home_hz: f64,
    window: Vec<f32>,
    slice_bins: usize,
    /// Samples from the start of the next frame on.
    pending: Vec<Complex32>,
    sample_count: u64,
    frames: VecDeque<Frame>,
    first_frame: i64,
    loudness: Vec<Loudness>,
}

impl Spectrogram {
    pub fn new(rate_hz: f64, home_hz: f64) -> Self {
        let size = fast_size(rate_hz * FRAME_S);
        let scale = 2.0 / size as f32;
        Self {
            rate_hz,
            home_hz,
            window: hann(size).iter().map(|weight| weight * scale).collect(),
            slice_bins: if rate_hz > WHOLE_RATE_HZ {
                SLICE_BINS
            } else {
                size
            },
            pending: vec![ZERO; size / 2],
            sample_count: 0,
            frames: VecDeque::new(),
            first_frame: 0,
            loudness: vec![Loudness::default(); size.div_ceil(SLICE_BINS)],
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The widest band about the centre of interest that is sure to be held.
    pub fn whole_rate_hz(&self) -> f64 {
        if self.rate_hz > WHOLE_RATE_HZ {
            2.0 * HOME_HZ
        } else {
            self.rate_hz
        }
    }

    /// The number of bins in a frame.
    pub fn size(&self) -> usize {
        self.window.len()
    }

    pub fn bin_hz(&self) -> f64 {
        self.rate_hz / self.size() as f64
    }

    /// The time from one frame to the next.
    pub fn hop_s(&self) -> f64 {
        0.5 / self.bin_hz()
    }

    /// The length of the recording so far.
    pub fn duration_s(&self) -> f64 {
        self.sample_count as f64 / self.rate_hz
    }

    /// The time up to which frames have been made.
    pub fn transformed_s(&self) -> f64 {
        (self.next_frame() - 1) as f64 * self.hop_s()
    }

    /// How far the recording reaches on both sides of a frequency.
    pub fn reach_hz(&self, centre_hz: f64) -> f64 {
        self.rate_hz / 2.0 - centre_hz.abs()
    }

    /// The part of a span that the recording covers.
    pub fn recorded(&self, span: Span) -> Span {
        span.start.max(0.0)..span.end.min(self.duration_s())
    }

    pub fn push(&mut self, samples: &[Complex32]) {
        self.sample_count += samples.len() as u64;
        self.pending.extend_from_slice(samples);
        if self.pending.len() >= BATCH_SAMPLES.min(16 * self.size()).max(self.size()) {
            self.transform_pending();
        }
    }

    /// Makes the frames that hold the last samples.
    pub fn finish(&mut self) {
        let hop = self.size() / 2;
        let length = self.pending.len().next_multiple_of(hop) + hop;
        self.pending.resize(length, ZERO);
        self.transform_pending();
    }

    pub fn forget_before(&mut self, time_s: f64) {
        while (self.first_frame as f64) < time_s / self.hop_s() && self.frames.pop_front().is_some()
        {
            self.first_frame += 1;
        }
    }

    /// Copies adjacent bins of a frame in order of frequency, wrapping at half the sample rate.
    pub fn copy_bins(&self, frame: i64, first_bin: i64, mut out: &mut [Complex32]) {
        let Some(frame) = self.frame(frame) else {
            return out.fill(ZERO);
        };
        let mut bin = first_bin.rem_euclid(self.size() as i64) as usize;
        while !out.is_empty() {
            let within = bin % self.slice_bins;
            let count = out
                .len()
                .min(self.slice_bins - within)
                .min(self.size() - bin);
            let (head, tail) = out.split_at_mut(count);
            match frame.slices[bin / self.slice_bins].get(within..within + count) {
                Some(bins) => head.copy_from_slice(bins),
                None => head.fill(ZERO),
            }
            out = tail;
            bin = (bin + count) % self.size();
        }
    }

    /// As [`copy_bins`](Self::copy_bins), with a constant taken off the samples.
    pub fn copy_bins_less(&self, dc: Complex32, frame: i64, first_bin: i64, out: &mut [Complex32]) {
        self.copy_bins(frame, first_bin, out);
        // The window spreads a constant over exactly three bins.
        for (bin, share) in [(-1, -0.5), (0, 1.0), (1, -0.5)] {
            let index = (bin - first_bin).rem_euclid(self.size() as i64) as usize;
            if let Some(value) = out.get_mut(index) {
                *value -= dc * share;
            }
        }
    }

    /// Whether a bin of a frame has been made and has been neither pruned nor forgotten.
    pub fn holds(&self, frame: i64, bin: i64) -> bool {
        let slice = bin.rem_euclid(self.size() as i64) as usize / self.slice_bins;
        self.frame(frame)
            .is_some_and(|frame| !frame.slices[slice].is_empty())
    }

    /// The mean power of the samples in a frame.
    pub fn power(&self, frame: i64) -> f32 {
        self.frame(frame).map_or(0.0, |frame| frame.power)
    }

    /// The frames that lie wholly inside both a span and the recording.
    pub fn frames_within(&self, span: Span) -> Range<i64> {
        let span = self.recorded(span);
        (span.start / self.hop_s()).ceil() as i64 + 1..(span.end / self.hop_s()).floor() as i64
    }

    /// The mean of the samples, if the span holds a frame.
    pub fn mean(&self, span: Span) -> Option<Complex32> {
        let frames = self.frames_within(span);
        let mut sum = widen(ZERO);
        for frame in frames.clone() {
            let mut bin = [ZERO];
            self.copy_bins(frame, 0, &mut bin);
            sum += widen(bin[0]);
        }
        (!frames.is_empty()).then(|| narrow(sum / frames.count() as f64))
    }

    /// The mean spectrum out to `reach_hz` from a frequency, if the span holds a frame.
    pub fn spectrum(
        &self,
        span: Span,
        centre_hz: f64,
        reach_hz: f64,
        dc: Complex32,
    ) -> Option<Spectrum> {
        let frames = self.frames_within(span);
        let count = frames.clone().count();
        let half = ((reach_hz / self.bin_hz()) as usize).min(self.size() / 2);
        let first_bin = (centre_hz / self.bin_hz()).round() as i64 - half as i64;
        let scale = (1.0 / (HANN_BINS * self.bin_hz() * count as f64)) as f32;
        let mut bins = vec![ZERO; 2 * half];
        let mut density = vec![0.0; 2 * half];
        for frame in frames {
            self.copy_bins_less(dc, frame, first_bin, &mut bins);
            add_powers(&mut density, &bins, scale);
        }
        (count > 0).then(|| Spectrum {
            density,
            first_hz: first_bin as f64 * self.bin_hz() - centre_hz,
            step_hz: self.bin_hz(),
            duration_s: count as f64 * self.hop_s(),
        })
    }

    fn frame(&self, frame: i64) -> Option<&Frame> {
        self.frames
            .get(usize::try_from(frame - self.first_frame).ok()?)
    }

    fn next_frame(&self) -> i64 {
        self.first_frame + self.frames.len() as i64
    }

    fn transform_pending(&mut self) {
        let (size, hop) = (self.size(), self.size() / 2);
        let count = (self.pending.len() / hop).saturating_sub(1);
        let plan = Transform::forward(size);
        let transform = |plan: &mut Transform, index: usize| {
            let mut bins = windowed(&self.pending[index * hop..], &self.window);
            plan.run(&mut bins);
            Frame {
                power: energy(&bins) / HANN_BINS as f32,
                slices: match self.slice_bins < size {
                    true => bins.chunks(self.slice_bins).map(<[_]>::to_vec).collect(),
                    false => vec![bins],
                },
            }
        };
        let frames: Vec<_> = (0..count)
            .into_par_iter()
            .with_min_len(MIN_TASK_SAMPLES / size)
            .map_with(plan, transform)
            .collect();
        self.pending.drain(..count * hop);
        for frame in frames {
            self.frames.push_back(frame);
            if self.rate_hz > WHOLE_RATE_HZ {
                self.note_loudness();
                self.prune();
            }
        }
    }

    fn note_loudness(&mut self) {
        let frame = self.next_frame() - 1;
        let hold = (LOUDNESS_HOLD_S / self.hop_s()) as i64;
        let slices = self
            .frames
            .back()
            .into_iter()
            .flat_map(|frame| &frame.slices);
        for (held, slice) in self.loudness.iter_mut().zip(slices) {
            let power = slice.iter().map(Complex32::norm_sqr).fold(0.0, f32::max);
            if power > held.power || frame - held.frame > hold {
                *held = Loudness { power, frame };
            }
        }
    }

    fn prune(&mut self) {
        let Some(index) = self.frames.len().checked_sub(UNPRUNED_FRAMES + 1) else {
            return;
        };
        let count = self.loudness.len();
        let slice_hz = SLICE_BINS as f64 * self.bin_hz();
        let mut keep: Vec<bool> = (0..count)
            .map(|slice| {
                let away_hz =
                    ((slice as f64 + 0.5) * slice_hz - self.home_hz).rem_euclid(self.rate_hz);
                away_hz.min(self.rate_hz - away_hz) < HOME_HZ + slice_hz / 2.0
            })
            .collect();
        let at_home = keep.clone();
        let mut taken = vec![false; count];
        for _ in 0..LOUD_SLICES {
            let power = |slice: &usize| self.loudness[*slice].power;
            // A loud slice on the rim of the home band needs its outer neighbour too.
            let inside =
                |slice: usize| at_home[(slice + 1) % count] && at_home[(slice + count - 1) % count];
            let loudest = (0..count)
                .filter(|&slice| !taken[slice] && !inside(slice))
                .max_by(|a, b| power(a).total_cmp(&power(b)));
            for slice in loudest
                .into_iter()
                .flat_map(|slice| slice + count - 1..=slice + count + 1)
            {
                keep[slice % count] = true;
                taken[slice % count] = true;
            }
        }
        for (slice, keep) in self.frames[index].slices.iter_mut().zip(keep) {
            if !keep {
                *slice = Vec::new();
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn add_powers(sums: &mut [f32], values: &[Complex32], scale: f32) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value.norm_sqr() * scale;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn windowed(samples: &[Complex32], window: &[f32]) -> Vec<Complex32> {
    let pairs = samples.iter().zip(window);
    pairs.map(|(sample, weight)| sample * weight).collect()
}

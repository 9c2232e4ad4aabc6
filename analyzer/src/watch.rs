//! Watching the recording itself, apart from its bursts.

use num_complex::Complex32;

use crate::burst::Burst;
use crate::dsp::{Span, Spectrogram};

pub struct Watch;

pub struct Overview;

impl Watch {
    pub fn new(_sample_rate_hz: f64) -> Self {
        Self
    }

    pub fn begin_capture(&mut self, _start_s: f64, _centre_hz: Option<f64>) {}

    pub fn push(&mut self, _samples: &[Complex32]) {}

    pub fn look(&mut self, _spectrogram: &Spectrogram, _span: Span) {}

    pub fn examine(&self, _burst: &mut Burst) {}

    pub fn finish(self) -> Overview {
        Overview
    }
}

//! A burst's spectrum against a mask, told apart from what is on the air without it.

use num_complex::Complex32;

use crate::chart::{Chart, Path, Series};
use crate::dsp::{Baseband, Span, Spectrogram, Spectrum, decibels, mean};
use crate::envelope::{EDGE_OF_RECORDING, MARGIN_S};
use crate::estimate::{COVERAGE, Estimate, RATE_TOO_LOW, Reading, TOO_NOISY};
use crate::fault::Fault;
use crate::image::Image;
use crate::leak::{OWN_LINE_HZ, Surroundings, neighbour};

/// Both standards measure in this bandwidth (T.018 2.3.2, T.001 2.3.4).
const RESOLUTION_HZ: f64 = 100.0;
/// A transmitter may be on for this long outside its burst (T.018 2.4.1).
const GUARD_S: f64 = 0.025;
/// A shorter silence says too little about the background.
const MIN_SILENCE_S: f64 = 0.035;
/// A bin of the background holds a line if it is this many times the floor.
const LINE_RATIO: f64 = 6.0;
/// A silence gives each bin 3 to 9 averages, and so may show as little as half of a line or of the
/// noise that the burst's longer average finds there.
const SILENCE_ALLOWANCE: f64 = 2.0;
/// An image may be this much stronger in power at one frequency than on the whole, since the
/// receiver's I and Q paths differ in delay as well.
pub const IMAGE_ALLOWANCE: f64 = 2.0;
/// A row that straddles the mask is blamed on the background if that fills this share of the room.
const MOSTLY_BACKGROUND: f64 = 0.5;
/// Under the noise a margin has no upper bound. None is claimed beyond 20 dB over what is likely.
const MAX_DOUBT: f64 = 100.0;
/// A line's level is good to this: 0.03 dB are left of its loss between two bins once its peak is
/// interpolated, and the burst's length, over which it is averaged, is good to 1.5 %.
const PEAK_ERROR_DB: f64 = 0.1;
/// A line is all within this distance, where the window has fallen by 45 dB.
const LINE_REACH_HZ: f64 = 300.0;
const CHART_POINTS: usize = 400;
const CHART_FLOOR_DBC: f64 = -90.0;

/// The highest level allowed, in dBc, against the distance from the carrier.
pub struct Mask {
    /// Hertz and dBc, joined by straight lines. Nothing is limited nearer than the first corner,
    /// and the last one is as far out as the spectrum is judged.
    pub corners: &'static [(f64, f64)],
    /// The recording must reach this far from the carrier for its spectrum to be judged.
    pub needed_hz: f64,
}

impl Mask {
    fn level_dbc(&self, offset_hz: f64) -> Option<f64> {
        let away_hz = offset_hz.abs();
        let mut sides = self.corners.windows(2);
        let side = sides.find(|side| (side[0].0..side[1].0).contains(&away_hz))?;
        let ((from_hz, from), (to_hz, to)) = (side[0], side[1]);
        Some(from + (to - from) * (away_hz - from_hz) / (to_hz - from_hz))
    }
}

/// The stretches just before and after a burst, where the recording has them.
pub fn silences(burst: &Span, recorded: &Span) -> Vec<Span> {
    let before = (burst.start - MARGIN_S).max(recorded.start)..burst.start - GUARD_S;
    let after = burst.end + GUARD_S..(burst.end + MARGIN_S).min(recorded.end);
    let long_enough = |span: &Span| span.end - span.start >= MIN_SILENCE_S;
    [before, after].into_iter().filter(long_enough).collect()
}

/// The spectra of a band with a burst's carrier at 0 Hz: during the burst, and around it.
pub struct Emissions {
    burst: Spectrum,
    /// What turns the mean density of `burst`, which spills over the ends, into that while on.
    spill: f64,
    silences: Vec<Span>,
    background: Vec<Spectrum>,
    reach_hz: f64,
    /// Where the carrier is in the recording.
    carrier_hz: f64,
}

impl Emissions {
    pub fn new(
        spectrogram: &Spectrogram,
        centred: &Baseband,
        burst: &Span,
        carrier_hz: f64,
    ) -> Option<Self> {
        let window_s = Spectrum::window_s(RESOLUTION_HZ);
        let covering = burst.start - window_s..burst.end + window_s;
        let spectrum = Spectrum::welch(centred, covering, RESOLUTION_HZ)?;
        let silences = silences(burst, &(0.0..spectrogram.duration_s()));
        Some(Self {
            spill: spectrum.duration_s / (burst.end - burst.start),
            burst: spectrum,
            background: (silences.iter().cloned())
                .filter_map(|span| Spectrum::welch(centred, span, RESOLUTION_HZ))
                .collect(),
            reach_hz: spectrogram.reach_hz(carrier_hz).min(centred.flat_hz),
            carrier_hz,
            silences,
        })
    }

    /// The density of the noise in the quieter silence, within `reach_hz` of the carrier.
    pub fn background_noise(&self, reach_hz: f64) -> Option<f64> {
        let floors = self.background.iter();
        floors
            .map(|spectrum| spectrum.floor(reach_hz.min(self.reach_hz)))
            .reduce(f64::min)
    }

    /// The power of the carriers in the silences, within `reach_hz` of the burst's own.
    pub fn background_lines(&self, reach_hz: f64) -> f64 {
        let threshold = LINE_RATIO * self.background_noise(self.reach_hz).unwrap_or(0.0);
        let highest = |index: usize| {
            let densities = self
                .background
                .iter()
                .map(|spectrum| spectrum.density[index]);
            densities.reduce(f32::max).map(f64::from)
        };
        let lines = self
            .burst
            .within(reach_hz)
            .filter_map(highest)
            .filter(|&density| density > threshold);
        lines.sum::<f64>() * self.burst.step_hz
    }

    /// What is in the silences within `reach_hz`, where `dc` has been taken off the recording.
    pub fn surroundings(
        &self,
        (centred, drift_hz_per_s): (&Baseband, f64),
        reach_hz: f64,
        dc: Complex32,
    ) -> Surroundings {
        let neighbours = self
            .silences
            .iter()
            .map(|silence| neighbour(centred, silence, drift_hz_per_s));
        let foreign = self.background_lines(reach_hz) - self.background_lines(OWN_LINE_HZ);
        let is_on_centre = self.carrier_hz.abs() < OWN_LINE_HZ;
        Surroundings {
            noise: self.background_noise(reach_hz).unwrap_or(0.0),
            neighbour: neighbours.fold(0.0, f64::max),
            foreign: foreign.max(0.0).sqrt(),
            hidden: if is_on_centre { dc.norm().into() } else { 0.0 },
        }
    }

    /// The least room under the mask, in decibels. `noise` is the density seen during the burst.
    pub fn margin_db(&self, mask: &Mask, power: f64, noise: f64, image: Image) -> Reading {
        if self.reach_hz < mask.needed_hz {
            return Err(RATE_TOO_LOW);
        }
        // Only what is there without the burst is surely not the burst's own.
        let background = self.background_noise(self.reach_hz);
        let sure = background.map_or(0.0, |floor| floor.min(noise));
        let averages = self.burst.duration_s * RESOLUTION_HZ;
        // The greatest share of what is allowed that any bin takes; the least that it would be if
        // the image were the burst's own; and the most that the background takes.
        let mut worst = Estimate::exact(0.0);
        let (mut with_image, mut noise_share) = (0.0_f64, 0.0_f64);
        for index in self.burst.within(self.reach_hz) {
            let Some(limit_dbc) = mask.level_dbc(self.burst.offset_hz(index)) else {
                continue;
            };
            let allowed = power * 10_f64.powf(limit_dbc / 10.0) / RESOLUTION_HZ / self.spill;
            let seen = self.burst.peak(index);
            let densities = self.background.iter();
            let densities =
                densities.map(|other| SILENCE_ALLOWANCE * f64::from(other.density[index]));
            let possible = densities.fold(background.unwrap_or(noise), f64::max);
            // Noise scatters the average by itself and by beating with the signal.
            let scatter =
                |noise: f64| COVERAGE * (noise * (2.0 * seen - noise).max(noise) / averages).sqrt();
            // With no silence to look at, any line may be on the air without the burst.
            let own = if background.is_some() {
                seen
            } else {
                self.under_lines(index)
            };
            let least = (own - possible - scatter(possible)).max(0.0);
            let most = (seen - sure + scatter(sure)).max(0.0);
            // The image may be in step with the burst, so that their amplitudes add or cancel.
            let mirrored = image.at_most() * (IMAGE_ALLOWANCE * self.opposite(index)).sqrt();
            let density = Estimate {
                value: seen - sure,
                low: (least.sqrt() - mirrored).max(0.0).powi(2),
                high: most + 2.0 * mirrored * most.sqrt() * f64::from(image.is_plain()),
            };
            worst = worst.max(density.times(1.0 / allowed));
            with_image = with_image.max(least / allowed);
            noise_share = noise_share.max(possible / allowed);
        }
        let straddles = worst.high > 1.0 && worst.low <= 1.0;
        if straddles && image.is_plain() && with_image > MOSTLY_BACKGROUND {
            return Err(Fault::MirrorImage.reason());
        }
        if straddles && noise_share > MOSTLY_BACKGROUND {
            return Err(if self.background_lines(self.reach_hz) > 0.0 {
                "other signals are on the air"
            } else {
                TOO_NOISY
            });
        }
        if straddles && background.is_none() && worst.value > 1.0 {
            return Err(EDGE_OF_RECORDING);
        }
        worst.low = worst.low.max(worst.value / MAX_DOUBT);
        Ok(worst.map(|ratio| -decibels(ratio)).widened(PEAK_ERROR_DB))
    }

    /// The lowest density around a bin, which no single line can raise.
    fn under_lines(&self, index: usize) -> f64 {
        let reach = (LINE_REACH_HZ / self.burst.step_hz) as usize;
        let near = self.burst.density[index.saturating_sub(reach)..]
            .iter()
            .take(2 * reach + 1);
        near.copied().fold(f32::INFINITY, f32::min).into()
    }

    /// The highest density around the place that is opposite a bin, across the recording's centre.
    fn opposite(&self, index: usize) -> f64 {
        let offset_hz = -2.0 * self.carrier_hz - self.burst.offset_hz(index);
        let middle = ((offset_hz - self.burst.first_hz) / self.burst.step_hz).round() as i64;
        let near = (middle - 1..=middle + 1)
            .filter_map(|index| self.burst.density.get(usize::try_from(index).ok()?));
        near.copied().fold(0.0, f32::max).into()
    }

    pub fn chart(&self, mask: &Mask, power: f64) -> Chart {
        let outermost_hz = mask.corners.last().map_or(0.0, |corner| corner.0);
        let shown_hz = (1.3 * mask.needed_hz)
            .min(outermost_hz)
            .min(self.reach_hz.max(10e3));
        let bins = self.burst.within(shown_hz);
        let size = bins.len().div_ceil(CHART_POINTS).max(1);
        let trace = |spectrum: &Spectrum, level: &dyn Fn(&[f32]) -> f64| -> Path {
            let point = |(n, densities): (usize, &[f32])| {
                let offset_hz = spectrum.offset_hz(bins.start + n * size + densities.len() / 2);
                (
                    offset_hz / 1e3,
                    decibels(level(densities) * RESOLUTION_HZ / power).max(CHART_FLOOR_DBC),
                )
            };
            spectrum.density[bins.clone()]
                .chunks(size)
                .enumerate()
                .map(point)
                .collect()
        };
        // Each point of the burst is the highest of its bins, since that is what the mask limits.
        let burst = trace(&self.burst, &|densities| {
            f64::from(densities.iter().copied().fold(0.0, f32::max)) * self.spill
        });
        let background = self.background.first().map(|spectrum| {
            trace(spectrum, &|densities| {
                mean(densities.iter().copied().map(f64::from))
            })
        });
        let background =
            background.filter(|points| points.iter().any(|point| point.1 > CHART_FLOOR_DBC));
        let side = |sign: f64| {
            let corners = mask
                .corners
                .iter()
                .take_while(|corner| corner.0 < shown_hz)
                .copied();
            let end = mask
                .level_dbc(shown_hz - 1.0)
                .map(|level| (shown_hz, level));
            corners
                .chain(end)
                .map(|(offset_hz, level)| (sign * offset_hz / 1e3, level))
                .collect()
        };
        let mut chart = Chart::new(
            "Spectrum under the mask",
            "Offset from the carrier (kHz)",
            "Power in 100 Hz (dBc)",
        )
        .with(Series::line("burst", burst));
        chart
            .series
            .extend(background.map(|points| Series::line("without it", points)));
        chart
            .with(Series::limit("mask", vec![side(-1.0), side(1.0)]))
            .including_y(-60.0, -10.0)
    }
}

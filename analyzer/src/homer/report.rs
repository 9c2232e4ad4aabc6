//! Joining segments into homers, and judging them.

use serde::Serialize;

use super::rows;
use super::segment::{Figures, Segment};
use super::sweeps::Direction;
use crate::dsp::decibels;
use crate::estimate::Estimate;
use crate::fault::Fault;
use crate::measurement::{Measurement, Verdict, by_key};
use crate::options::Options;

/// A segment continues a homer whose carrier was last heard this near, and this recently.
pub const SAME_CARRIER_HZ: f64 = 1e3;
const SAME_HOMER_S: f64 = 15.0;
/// So many homers are kept. On an endless stream, later ones are left out.
const MAX_HOMERS: usize = 1_000;
/// A homer this much weaker than another, and with the same sweep rate, is its image or a spur.
const GHOST_DB: f64 = 10.0;
/// A carrier further than this from a distress frequency was not meant to be on it.
const MEANT_HZ: f64 = 75e3;
/// What a carrier's mean can be out by, with its phase read at the ends of each sweep.
const CARRIER_ERROR_HZ: f64 = 2.0;

/// A homer, measured over all of its whole sweeps.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Homer {
    /// When the first of those sweeps starts, from the first sample of the recording.
    pub start_s: f64,
    /// When the last ends.
    pub end_s: f64,
    /// How many were measured. About one in every four seconds is passed over.
    pub sweeps: usize,
    /// Which way the tone moves. An ELT's or a PLB's falls, and an EPIRB's may go either way.
    pub direction: Direction,
    /// The carrier's mean frequency, from the centre of the recording.
    pub offset_hz: f64,
    /// Its radio frequency, if that of the centre is known.
    pub frequency_hz: Option<f64>,
    /// The mean power, against a sample of magnitude 1.
    pub level_dbfs: f64,
    /// The results, in the order of a report.
    #[serde(serialize_with = "by_key")]
    pub measurements: Vec<Measurement>,
}

impl Homer {
    /// The measurement with this key, such as `sweep_rate_hz`.
    pub fn measurement(&self, key: &str) -> Option<&Measurement> {
        self.measurements.iter().find(|row| row.key == key)
    }

    /// Whether no measurement fails.
    pub fn passes(&self) -> bool {
        (self.measurements.iter()).all(|row| row.verdict != Verdict::Fail)
    }

    /// Labels and sentences that describe the homer to a reader.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let Self { start_s, end_s, .. } = self;
        // Adding zero takes the sign off a value that has rounded to nothing.
        let offset_hz = (self.offset_hz * 10.0).round() / 10.0 + 0.0;
        let frequency = (self.frequency_hz).map(|hz| format!(", at {:.6} MHz", hz / 1e6));
        let sweeps = format!(
            "{}; {} measured from {start_s:.3} to {end_s:.3} s",
            self.direction, self.sweeps
        );
        let carrier = format!(
            "{offset_hz:+.1} Hz from the centre{}",
            frequency.unwrap_or_default()
        );
        let level = format!("{:.1} dBFS", self.level_dbfs);
        vec![("Sweeps", sweeps), ("Carrier", carrier), ("Level", level)]
    }
}

/// The homers so far.
pub struct Log {
    centre_hz: Option<f64>,
    clock_scale: f64,
    tracks: Vec<Track>,
}

/// The means over one homer's segments, each weighted by its sweeps.
struct Track {
    mean: Segment,
    centre_hz: Option<f64>,
    last_carrier_hz: f64,
    is_clipped: bool,
}

impl Log {
    pub fn new(options: &Options) -> Self {
        Self {
            centre_hz: options.frequency_hz,
            clock_scale: options.clock_scale(),
            tracks: Vec::new(),
        }
    }

    pub fn retune(&mut self, centre_hz: Option<f64>) {
        self.centre_hz = centre_hz;
    }

    pub fn add(&mut self, segment: Segment, is_clipped: bool) {
        let continues = |track: &Track| {
            track.centre_hz == self.centre_hz
                && track.mean.direction == segment.direction
                && (track.last_carrier_hz - segment.carrier_hz).abs() < SAME_CARRIER_HZ
                && segment.span.start < track.mean.span.end + SAME_HOMER_S
        };
        match self.tracks.iter().rposition(continues) {
            Some(index) => self.tracks[index].extend(&segment, is_clipped),
            None if self.tracks.len() < MAX_HOMERS => self.tracks.push(Track {
                centre_hz: self.centre_hz,
                last_carrier_hz: segment.carrier_hz,
                is_clipped,
                mean: segment,
            }),
            None => {}
        }
    }

    pub fn finish(self) -> Vec<Homer> {
        let is_real = |track: &&Track| !self.tracks.iter().any(|other| track.is_ghost_of(other));
        let mut homers: Vec<_> = self
            .tracks
            .iter()
            .filter(is_real)
            .map(|track| track.judge(self.clock_scale))
            .collect();
        homers.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        homers
    }
}

impl Track {
    fn extend(&mut self, segment: &Segment, is_clipped: bool) {
        self.is_clipped |= is_clipped;
        let mean = &mut self.mean;
        mean.sweep_count += segment.sweep_count;
        let share = segment.sweep_count as f64 / mean.sweep_count as f64;
        let blend = |old: &mut f64, new: f64| *old += share * (new - *old);
        blend(&mut mean.carrier_hz, segment.carrier_hz);
        blend(&mut mean.power, segment.power);
        // The bounds are averaged too: most of what they allow for is the same in every segment.
        for (old, new) in mean.figures.iter_mut().zip(segment.figures) {
            blend(&mut old.value, new.value);
            blend(&mut old.low, new.low);
            blend(&mut old.high, new.high);
        }
        mean.span.end = mean.span.end.max(segment.span.end);
        self.last_carrier_hz = segment.carrier_hz;
    }

    fn is_ghost_of(&self, other: &Self) -> bool {
        let rate_hz = |[_, _, rate_hz, ..]: Figures| rate_hz;
        let (this, other) = (&self.mean, &other.mean);
        this.span.start < other.span.end
            && other.span.start < this.span.end
            && decibels(other.power / this.power) > GHOST_DB
            && rate_hz(this.figures)
                .less(rate_hz(other.figures))
                .magnitude()
                .low
                == 0.0
    }

    fn judge(&self, clock_scale: f64) -> Homer {
        let Self { mean, .. } = self;
        let frequency_hz = self
            .centre_hz
            .map(|centre_hz| (centre_hz + mean.carrier_hz) * clock_scale);
        let carrier_ppm = frequency_hz
            .ok_or("the recording's centre frequency is not known")
            .and_then(|hz| {
                let mut distress = rows::DISTRESS_HZ.into_iter();
                let meant_hz = distress.find(|meant_hz| (hz - meant_hz).abs() < MEANT_HZ);
                let meant_hz = meant_hz.ok_or("the carrier is not near 121.5 or 243 MHz")?;
                let offset_hz = Estimate::exact(hz - meant_hz).widened(CARRIER_ERROR_HZ);
                Ok(offset_hz.times(1e6 / meant_hz))
            });
        let [high_hz, low_hz, rate_hz, depth, duty] = mean.figures;
        let unless_clipped = |mut row: Measurement| {
            if self.is_clipped {
                row.withhold(Fault::Clipped.reason());
            }
            row
        };
        Homer {
            start_s: mean.span.start,
            end_s: mean.span.end,
            sweeps: mean.sweep_count,
            direction: mean.direction,
            offset_hz: mean.carrier_hz,
            frequency_hz,
            level_dbfs: decibels(mean.power),
            measurements: vec![
                rows::CARRIER.judge(carrier_ppm),
                rows::HIGH.judge(Ok(high_hz)),
                rows::LOW.judge(Ok(low_hz)),
                rows::RANGE.judge(Ok(high_hz.less(low_hz))),
                rows::RATE.judge(Ok(rate_hz)),
                unless_clipped(rows::DEPTH.judge(Ok(depth))),
                unless_clipped(rows::DUTY.judge(Ok(duty))),
            ],
        }
    }
}

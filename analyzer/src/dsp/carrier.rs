//! A burst's carrier: finding it, following it and taking it off.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};

use super::{Baseband, Fit, Transform, ZERO, mean, narrow, smooth, widen};
use crate::estimate::Estimate;

/// The fastest drift that is searched. A low satellite overhead causes about 80 Hz/s.
const MAX_DRIFT_HZ_PER_S: f64 = 150.0;
/// The times at which a carrier is followed leave out its settling, so that their middle is up to
/// this far from the burst's.
const MIDDLE_ERROR_S: f64 = 0.01;

/// The phase of a carrier against time.
#[derive(Clone)]
pub struct Carrier {
    /// The time at which the frequency is `offset_hz`.
    pub epoch_s: f64,
    pub offset_hz: f64,
    pub drift_hz_per_s: f64,
    /// Whether the modulation is mirrored about the carrier, as when Q is negated.
    pub mirrored: bool,
    /// Times and phases, joined by straight lines, that remain after the mirror is undone.
    wander: Vec<(f64, f64)>,
}

/// What the carrier's frequency did during a burst.
#[derive(Clone, Copy)]
pub struct Course {
    pub mean_hz: Estimate,
    pub drift_hz_per_s: f64,
    /// The largest difference between the frequencies in two gates, one straight after the other.
    pub change_hz: Estimate,
}

impl Carrier {
    pub fn steady(epoch_s: f64, offset_hz: f64) -> Self {
        Self {
            epoch_s,
            offset_hz,
            drift_hz_per_s: 0.0,
            mirrored: false,
            wander: Vec::new(),
        }
    }

    /// Takes the modulation to be the other way round, and leaves the carrier's phase as it is.
    pub fn mirror(&mut self) {
        self.mirrored = !self.mirrored;
        self.wander.iter_mut().for_each(|knot| knot.1 = -knot.1);
    }

    /// The band with this carrier at 0 Hz and 0 rad, and its modulation the right way round.
    pub fn strip(&self, baseband: &Baseband) -> Baseband {
        let mut stripped = baseband.clone();
        let at_epoch = TAU * (baseband.centre_hz * self.epoch_s).fract();
        let beat_hz = self.offset_hz - baseband.centre_hz;
        stripped.derotate(&|time_s| {
            let elapsed_s = time_s - self.epoch_s;
            TAU * beat_hz * elapsed_s - at_epoch + self.excess(time_s)
        });
        if self.mirrored {
            stripped
                .samples
                .iter_mut()
                .for_each(|sample| sample.im = -sample.im);
        }
        stripped
    }

    /// What a constant of 1 in the recording becomes in the stripped band.
    pub fn stripped_constant(&self, time_s: f64) -> Complex64 {
        let phase = TAU * self.offset_hz * (time_s - self.epoch_s) + self.excess(time_s);
        Complex64::cis(-self.sense() * phase)
    }

    /// Takes up the phase errors seen in the stripped band at evenly spaced times, smoothed over
    /// `reach` points on either side.
    pub fn follow(&mut self, times_s: &[f64], errors: &[f64], reach: usize) {
        let seen = times_s.iter().zip(errors);
        let phases: Vec<_> = seen
            .map(|(&time_s, error)| self.wander(time_s) + error)
            .collect();
        self.wander = times_s
            .iter()
            .copied()
            .zip(smooth(&phases, reach))
            .collect();
    }

    /// Measures the frequency from the phase errors seen in the stripped band at even times.
    pub fn course(&self, times_s: &[f64], errors: &[f64], gate_s: f64) -> Course {
        let (elapsed_s, cycles) = self.cycles(times_s, errors);
        let whole = Fit::polynomial(&elapsed_s, &cycles, 2);

        let step_s = elapsed_s[1] - elapsed_s[0];
        let gate = (gate_s / step_s).round() as usize;
        let ramp: Vec<_> = (0..gate)
            .map(|n| (n as f64 - (gate - 1) as f64 / 2.0) * step_s)
            .collect();
        let ramp_energy: f64 = ramp.iter().map(|time_s| time_s * time_s).sum();
        let gated_hz: Vec<f64> = cycles
            .windows(gate)
            .map(|cycles| cycles.iter().zip(&ramp).map(|(a, b)| a * b).sum::<f64>() / ramp_energy)
            .collect();
        let pairs = gated_hz.iter().zip(gated_hz.iter().skip(gate));
        let change_hz = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        let scatter = cycles.iter().zip(smooth(&cycles, gate / 2));
        let variance = mean(scatter.map(|(seen, smoothed)| (seen - smoothed).powi(2)));
        let drift_hz_per_s = 2.0 * whole.coefficients[2];
        Course {
            mean_hz: (whole.estimate(1).plus(self.offset_hz))
                .widened(drift_hz_per_s.abs() * MIDDLE_ERROR_S),
            drift_hz_per_s,
            change_hz: Estimate::normal(change_hz, (2.0 * variance / ramp_energy).sqrt())
                .magnitude(),
        }
    }

    /// The mean frequency over some of the times that [`course`](Self::course) takes.
    pub fn mean_hz(&self, times_s: &[f64], errors: &[f64]) -> Estimate {
        let (elapsed_s, cycles) = self.cycles(times_s, errors);
        let line = Fit::polynomial(&elapsed_s, &cycles, 2);
        line.estimate(1).plus(self.offset_hz)
    }

    /// The times from their middle, and the phase at each beyond that of a steady carrier.
    fn cycles(&self, times_s: &[f64], errors: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let middle_s = mean(times_s.iter().copied());
        let point = |(&time_s, error): (&f64, &f64)| {
            let phase = self.excess(time_s) + self.sense() * error;
            (time_s - middle_s, phase / TAU)
        };
        times_s.iter().zip(errors).map(point).unzip()
    }

    /// -1 if the modulation is mirrored, or else 1.
    pub fn sense(&self) -> f64 {
        if self.mirrored { -1.0 } else { 1.0 }
    }

    /// The phase beyond that of a steady carrier.
    fn excess(&self, time_s: f64) -> f64 {
        PI * self.drift_hz_per_s * (time_s - self.epoch_s).powi(2)
            + self.sense() * self.wander(time_s)
    }

    /// The phase that has been taken up by following, in the stripped band's sense.
    pub fn wander(&self, time_s: f64) -> f64 {
        if self.wander.len() < 2 {
            return 0.0;
        }
        let next = self.wander.partition_point(|knot| knot.0 < time_s);
        let next = next.clamp(1, self.wander.len() - 1);
        let ((from_s, from), (to_s, to)) = (self.wander[next - 1], self.wander[next]);
        from + (to - from) * (time_s - from_s) / (to_s - from_s)
    }
}

/// The frequency at time 0, and the drift, of the strongest chirp in evenly spaced values.
///
/// The values are the carrier raised to `power`; the first is at `first_s`.
pub fn strongest_chirp(
    values: &[Complex32],
    first_s: f64,
    step_s: f64,
    power: f64,
    max_hz: f64,
) -> (f64, f64) {
    let size = (4 * values.len()).next_power_of_two();
    let bin_hz = 1.0 / (size as f64 * step_s);
    let reach = ((power * max_hz / bin_hz) as i64).min(size as i64 / 2 - 1);
    // Half a step off, the phase bows by 0.4 rad from the middle to the ends.
    let drift_step = 1.0 / (power * (values.len() as f64 * step_s).powi(2));
    let steps = (MAX_DRIFT_HZ_PER_S / drift_step) as i64;
    let mut plan = Transform::forward(size);
    let mut bins = vec![ZERO; size];
    let mut best = (0.0, 0.0, 0.0);
    for drift in (-steps..=steps).map(|step| step as f64 * drift_step) {
        bins.fill(ZERO);
        // The phase is a parabola, so its second difference is constant.
        let turn_by = |squared_s: f64| Complex64::cis(-PI * power * drift * squared_s);
        let (mut turn, mut step) = (
            turn_by(first_s * first_s),
            turn_by(step_s * (2.0 * first_s + step_s)),
        );
        let bend = turn_by(2.0 * step_s * step_s);
        for (bin, value) in bins.iter_mut().zip(values) {
            *bin = value * narrow(turn);
            (turn, step) = (turn * step, step * bend);
        }
        plan.run(&mut bins);
        for bin in -reach..=reach {
            let strength = widen(bins[bin.rem_euclid(size as i64) as usize]).norm_sqr();
            if strength > best.0 {
                best = (strength, bin as f64 * bin_hz / power, drift);
            }
        }
    }
    (best.1, best.2)
}

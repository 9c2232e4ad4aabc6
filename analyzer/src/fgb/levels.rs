//! The settled phases of the carrier and of each half bit.

use std::f64::consts::PI;

use num_complex::{Complex32, Complex64};

use super::standard::{BIT_S, Clock};
use crate::decoding::SoftBit;
use crate::dsp::{Baseband, Carrier, Fit, Span, mean, narrow};
use crate::estimate::Estimate;

/// The middle share of a half bit that is taken as settled. It clears an edge of 380 us.
const SETTLED_SHARE: f64 = 0.56;
/// The carrier is followed over 50 ms on either side.
const CARRIER_REACH: usize = 40;
/// The step from carrier to modulation is judged on this many half bits on either side...
const NEAR_STEP: usize = 64;
/// ...if that makes it this certain, in radians. Otherwise the whole burst is used.
const NEAR_STEP_UNCERTAINTY: f64 = 0.02;
/// Fewer plateaus of the carrier than this, 20 ms, give the levels nothing to stand against.
const MIN_REFERENCE: usize = 16;
/// Three equal groups whose amplitudes are evenly spread span this many times their RMS: root 6.
const SPREAD_PER_RMS: f64 = 2.45;
/// A DC offset that the envelope tells no better than this share of the amplitude is left alone.
const MAX_DC_UNCERTAINTY: f64 = 0.2;

/// The settled middle of a half bit, or a like stretch of the carrier.
pub struct Plateau {
    pub time_s: f64,
    /// 1 where the phase is advanced, -1 where it is retarded, 0 in the carrier.
    pub sign: f64,
}

pub struct Levels {
    pub positive_rad: Estimate,
    pub negative_rad: Estimate,
    pub amplitude: f64,
    /// For each plateau, how far the carrier is ahead of the one that was stripped.
    pub errors: Vec<f64>,
    /// For each plateau, how far it is from its level, as a share of the amplitude.
    pub misfits: Vec<f64>,
    /// Whether there was enough of the carrier. If not, only the levels' difference is measured.
    pub has_reference: bool,
    /// The amplitudes of the plateaus of each sign, as shares of the whole's.
    amplitudes: [Vec<f64>; 3],
}

/// The sign of the phase in each half bit (T.001 Figure 2.5).
pub fn half_bit_signs<'a>(bits: impl Iterator<Item = &'a SoftBit>) -> Vec<f64> {
    bits.flat_map(|bit| if bit.value { [1.0, -1.0] } else { [-1.0, 1.0] })
        .collect()
}

/// Evenly spaced plateaus, from `from_s` in the carrier to the last half bit but one.
pub fn plateaus(clock: &Clock, signs: &[f64], from_s: f64) -> Vec<Plateau> {
    let lead = (2.0 * (clock.first_s - from_s) / clock.bit_s).max(0.0) as i32;
    let lead = if (lead as usize) < MIN_REFERENCE {
        0
    } else {
        lead
    };
    let signs = std::iter::repeat_n(&0.0, lead as usize).chain(&signs[..signs.len() - 1]);
    let plateau = |(half_bit, &sign)| Plateau {
        time_s: clock.time_s(f64::from(half_bit) + 0.5),
        sign,
    };
    (-lead..).zip(signs).map(plateau).collect()
}

impl Plateau {
    fn span(&self) -> Span {
        let reach_s = SETTLED_SHARE * BIT_S / 4.0;
        self.time_s - reach_s..self.time_s + reach_s
    }
}

impl Levels {
    /// Measures the deviations, and moves the carrier onto the phase that they are measured from.
    pub fn new(baseband: &Baseband, carrier: &mut Carrier, plateaus: &[Plateau]) -> Self {
        let times_s: Vec<_> = plateaus.iter().map(|plateau| plateau.time_s).collect();
        let first = Self::measure(&carrier.strip(baseband), carrier, plateaus);
        carrier.follow(&times_s, &first.errors, CARRIER_REACH);
        Self::measure(&carrier.strip(baseband), carrier, plateaus)
    }

    pub fn power(&self) -> f64 {
        self.amplitude.powi(2)
    }

    /// The variance that noise of this density gives the amplitude of one plateau.
    pub fn variance(noise: f64) -> f64 {
        noise / (SETTLED_SHARE * BIT_S)
    }

    /// The most that a plateau's mean keeps of a tone this far from the carrier.
    pub fn passed(offset_hz: f64) -> f64 {
        (PI * offset_hz.abs() * SETTLED_SHARE * BIT_S / 2.0)
            .recip()
            .min(1.0)
    }

    /// How far the amplitudes of the plateaus differ, as a share: from one level to another, or
    /// over time. A beacon's envelope is constant, so this is a measure of what was added to it.
    pub fn unevenness(&self, noise: f64) -> Estimate {
        let variance = Self::variance(noise) / self.power();
        let groups = self
            .amplitudes
            .iter()
            .filter(|group| group.len() >= MIN_REFERENCE);
        let level = |group: &Vec<f64>| {
            Estimate::normal(
                mean(group.iter().copied()),
                (variance / group.len() as f64).sqrt(),
            )
        };
        let levels: Vec<_> = groups.clone().map(level).collect();
        let differences = levels
            .iter()
            .flat_map(|a| levels.iter().map(|b| a.less(*b)));

        let count = groups.clone().flatten().count() as f64;
        let seen = mean(groups.flatten().map(|amplitude| (amplitude - 1.0).powi(2)));
        let excess = Estimate::normal(seen - variance, variance * (2.0 / count).sqrt());
        let ripple = excess.map(|excess| SPREAD_PER_RMS * excess.max(0.0).sqrt());
        // A ripple that noise could have made is in the bounds of every row already.
        let ripple = if ripple.low > 0.0 {
            ripple
        } else {
            Estimate::exact(0.0)
        };
        differences.fold(ripple, Estimate::max)
    }

    fn measure(stripped: &Baseband, carrier: &Carrier, plateaus: &[Plateau]) -> Self {
        let means: Vec<_> = plateaus
            .iter()
            .map(|plateau| stripped.mean(plateau.span()))
            .collect();
        let with_sign = |sign: f64| -> Complex64 {
            let alike = plateaus
                .iter()
                .zip(&means)
                .filter(|(plateau, _)| plateau.sign == sign);
            alike.map(|(_, mean)| mean).sum()
        };
        let [negative, rest, positive] = [-1.0, 0.0, 1.0].map(with_sign);
        let amplitude = (negative.norm() + rest.norm() + positive.norm()) / means.len() as f64;
        let rough = |sign: f64| [negative.arg(), 0.0, positive.arg()][(sign + 1.0) as usize];
        let turn = |(plateau, mean): (&Plateau, &Complex64)| {
            mean * Complex64::cis(-rough(plateau.sign)) / amplitude
        };
        let turned: Vec<_> = plateaus.iter().zip(&means).map(turn).collect();
        // Unlike an angle, the part across the expected phase stays linear in strong noise.
        let errors: Vec<_> = turned.iter().map(|turned| turned.im).collect();

        // The carrier's phase is a parabola; each level stands off it by its own amount.
        let step = plateaus.partition_point(|plateau| plateau.sign == 0.0);
        let has_reference = step >= MIN_REFERENCE;
        let fit = |range: std::ops::Range<usize>| {
            let (plateaus, errors) = (&plateaus[range.clone()], &errors[range]);
            let from_step_s: Vec<_> = plateaus
                .iter()
                .map(|plateau| plateau.time_s - plateaus[0].time_s)
                .collect();
            let mut columns = Fit::powers(&from_step_s, 2);
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(has_reference)) {
                columns.push(
                    plateaus
                        .iter()
                        .map(|plateau| f64::from(plateau.sign == sign))
                        .collect(),
                );
            }
            let seen = plateaus.iter().zip(errors);
            let phases: Vec<_> = seen
                .map(|(plateau, error)| carrier.wander(plateau.time_s) + error)
                .collect();
            let fit = Fit::new(&columns, &phases);
            let below = has_reference.then(|| fit.estimate(4));
            [fit.estimate(3), below.unwrap_or(Estimate::exact(0.0))]
        };
        let near = fit(step.saturating_sub(NEAR_STEP)..step + NEAR_STEP);
        let [above, below] = if near[0].uncertainty() < NEAR_STEP_UNCERTAINTY {
            near
        } else {
            fit(0..plateaus.len())
        };
        let correction = |sign: f64| [below.value, 0.0, above.value][(sign + 1.0) as usize];
        let corrected = plateaus
            .iter()
            .zip(errors)
            .map(|(plateau, error)| error - correction(plateau.sign));
        Self {
            positive_rad: above.plus(positive.arg()),
            negative_rad: below.plus(negative.arg()),
            amplitude,
            errors: corrected.collect(),
            misfits: turned.iter().map(|turned| (turned - 1.0).norm()).collect(),
            has_reference,
            amplitudes: [-1.0, 0.0, 1.0].map(|sign| {
                let alike = plateaus
                    .iter()
                    .zip(&turned)
                    .filter(|pair| pair.0.sign == sign);
                alike.map(|pair| pair.1.re).collect()
            }),
        }
    }
}

/// The DC offset that, taken off, gives every plateau the same amplitude; zero if noise hides it.
///
/// With the carrier near 0 Hz and no silence to look at, nothing else tells an offset from a
/// change of deviation.
pub fn dc_from_envelope(stripped: &Baseband, carrier: &Carrier, plateaus: &[Plateau]) -> Complex32 {
    const POINTS: usize = 8;
    let seen = |plateau: &Plateau| {
        let span = plateau.span();
        let time_s =
            |n: usize| span.start + (span.end - span.start) * (n as f64 + 0.5) / POINTS as f64;
        let constant: Complex64 = (0..POINTS)
            .map(|n| carrier.stripped_constant(time_s(n)))
            .sum();
        (stripped.mean(span.clone()), constant / POINTS as f64)
    };
    let seen: Vec<_> = plateaus.iter().map(seen).collect();
    let mut dc = Complex64::ZERO;
    let mut uncertainty = 0.0;
    for _ in 0..4 {
        let points: Vec<_> = seen
            .iter()
            .map(|(mean, constant)| mean - dc * constant)
            .collect();
        let outward: Vec<_> = points
            .iter()
            .zip(&seen)
            .map(|(point, (_, constant))| constant * point.conj() / point.norm())
            .collect();
        let columns = [
            outward.iter().map(|part| part.re).collect(),
            outward.iter().map(|part| -part.im).collect(),
            vec![1.0; points.len()],
        ];
        let fit = Fit::new(
            &columns,
            &points.iter().map(|point| point.norm()).collect::<Vec<_>>(),
        );
        dc += Complex64::new(fit.coefficients[0], fit.coefficients[1]);
        uncertainty = fit
            .estimate(0)
            .uncertainty()
            .hypot(fit.estimate(1).uncertainty());
    }
    let amplitude = mean(seen.iter().map(|(mean, _)| mean.norm()));
    let is_sound = dc.norm() > uncertainty && uncertainty < MAX_DC_UNCERTAINTY * amplitude;
    let dc = if carrier.mirrored { dc.conj() } else { dc };
    narrow(if is_sound { dc } else { Complex64::ZERO })
}

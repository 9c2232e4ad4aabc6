//! The settled phases of the carrier and of each half bit.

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
}

/// The sign of the phase in each half bit (T.001 Figure 2.5).
pub fn half_bit_signs<'a>(bits: impl Iterator<Item = &'a SoftBit>) -> Vec<f64> {
    bits.flat_map(|bit| if bit.value { [1.0, -1.0] } else { [-1.0, 1.0] })
        .collect()
}

/// Evenly spaced plateaus, from `from_s` in the carrier to the last half bit but one.
pub fn plateaus(clock: &Clock, signs: &[f64], from_s: f64) -> Vec<Plateau> {
    let lead = (2.0 * (clock.first_s - from_s) / clock.bit_s).max(0.0) as i32;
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
        // Unlike an angle, the part across the expected phase stays linear in strong noise.
        let across = |(plateau, mean): (&Plateau, &Complex64)| {
            (mean * Complex64::cis(-rough(plateau.sign))).im / amplitude
        };
        let errors: Vec<_> = plateaus.iter().zip(&means).map(across).collect();

        // The carrier's phase is a parabola; each level stands off it by its own amount.
        let step = plateaus.partition_point(|plateau| plateau.sign == 0.0);
        let fit = |range: std::ops::Range<usize>| {
            let (plateaus, errors) = (&plateaus[range.clone()], &errors[range]);
            let from_step_s: Vec<_> = plateaus
                .iter()
                .map(|plateau| plateau.time_s - plateaus[0].time_s)
                .collect();
            let mut columns = Fit::powers(&from_step_s, 2);
            for sign in [1.0, -1.0] {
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
            [fit.estimate(3), fit.estimate(4)]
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
    let is_sound = dc.norm() > uncertainty && uncertainty < 0.2 * amplitude;
    let dc = if carrier.mirrored { dc.conj() } else { dc };
    narrow(if is_sound { dc } else { Complex64::ZERO })
}

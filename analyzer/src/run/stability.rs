//! The medium-term stability of an FGB carrier (T.001 2.3.1).

use sar406_beacon::{BeaconClass, BeaconType, Generation};

use crate::burst::Burst;
use crate::dsp::{Fit, mean, median};
use crate::estimate::{COVERAGE, Estimate};
use crate::measurement::{Limit, Measurement, Requirement as Row, Verdict};
use crate::options::{CARRIER_HZ, Options};

const BURSTS: usize = 18;
const WARM_UP_S: f64 = 15.0 * 60.0;
/// An interval this many times the usual one has a burst missing from it.
const GAP_RATIO: f64 = 1.6;
/// An ELT(DT) is exempt, unless it is acting as an automatic ELT (4.5.11.4 b), as these show.
const AUTOMATIC_ELT_S: std::ops::Range<f64> = 45.0..55.0;

const SLOPE: Row = Row::new(
    ("medium_term_slope_ppb_per_min", "Medium-term slope"),
    ("ppb/min", 3),
    Limit::between(-1.0, 1.0),
    "T.001 2.3.1",
);
const RESIDUAL: Row = Row::new(
    ("medium_term_residual_ppb", "Medium-term residual"),
    ("ppb", 3),
    Limit::at_most(3.0),
    "T.001 2.3.1",
);

/// The slope and the residual, each of the 18 successive bursts over which it fares worst.
pub fn rows(alerts: &[&Burst], options: &Options) -> Vec<Measurement> {
    let Some(message) = alerts.get(1).and_then(|burst| burst.message()) else {
        return Vec::new();
    };
    let is_elt_dt = message.class() == BeaconClass::EltDt;
    let successive = alerts
        .windows(BURSTS)
        .filter(|bursts| are_successive(bursts, is_elt_dt));
    let successive: Vec<_> = successive.collect();
    if alerts[0].generation != Generation::Fgb
        || message.beacon_type() == Some(BeaconType::System)
        || (is_elt_dt && successive.is_empty())
    {
        return Vec::new();
    }
    let mut lines: Vec<_> = successive
        .iter()
        .filter_map(|bursts| Line::through(bursts))
        .collect();
    let is_warm = |line: &Line| {
        options
            .activated_at_s
            .map(|time_s| line.first_s >= time_s + WARM_UP_S)
    };
    if lines.iter().any(|line| is_warm(line) == Some(true)) {
        lines.retain(|line| is_warm(line) == Some(true));
    }
    let worst = |row: Row, figure: fn(&Line) -> Estimate| {
        let judged = lines.iter().map(|line| (row.judge(Ok(figure(line))), line));
        let rank = |row: &Measurement| (row.verdict.gravity(), row.value.map(f64::abs));
        let worst = judged.reduce(|a, b| if rank(&b.0) > rank(&a.0) { b } else { a });
        let Some((mut worst, line)) = worst else {
            return row.judge(Err(match successive.is_empty() {
                true => "it takes 18 successive bursts",
                false => "the carrier was not measured in 18 successive bursts",
            }));
        };
        let mut detail = format!("18 bursts from {:.0} s", line.first_s);
        match is_warm(line) {
            Some(true) => {}
            Some(false) if worst.verdict == Verdict::Fail => {
                worst.withhold("these are within the 15 minutes of warm-up that T.001 allows");
            }
            _ => detail += "; T.001 allows 15 minutes of warm-up after activation",
        }
        worst.detail = Some(detail);
        worst
    };
    vec![
        worst(SLOPE, |line| line.slope_ppb_per_min),
        worst(RESIDUAL, |line| line.residual_ppb),
    ]
}

fn are_successive(bursts: &[&Burst], is_elt_dt: bool) -> bool {
    let intervals_s = bursts
        .windows(2)
        .map(|pair| (pair[1].start_s - pair[0].start_s) as f32);
    let intervals_s: Vec<_> = intervals_s.collect();
    let usual_s = f64::from(median(&intervals_s));
    intervals_s
        .iter()
        .map(|&interval_s| f64::from(interval_s))
        .all(|interval_s| {
            interval_s < GAP_RATIO * usual_s
                && (!is_elt_dt || AUTOMATIC_ELT_S.contains(&interval_s))
        })
}

/// The least-squares line through the carriers of some bursts.
struct Line {
    first_s: f64,
    slope_ppb_per_min: Estimate,
    residual_ppb: Estimate,
}

impl Line {
    fn through(bursts: &[&Burst]) -> Option<Self> {
        // Carriers can be compared only if all are known as radio frequencies, or none is.
        let is_absolute = bursts[0].frequency_hz.is_some();
        let first_hz = bursts[0].gated_hz?.value;
        let ppb = |burst: &&Burst| {
            let gated_hz = burst
                .gated_hz
                .filter(|_| burst.frequency_hz.is_some() == is_absolute)?;
            Some(gated_hz.plus(-first_hz).times(1e9 / CARRIER_HZ))
        };
        let ppbs: Vec<_> = bursts.iter().map(ppb).collect::<Option<_>>()?;
        let middle_s = mean(bursts.iter().map(|burst| burst.start_s));
        let minutes: Vec<_> = bursts
            .iter()
            .map(|burst| (burst.start_s - middle_s) / 60.0)
            .collect();
        let values: Vec<_> = ppbs.iter().map(|ppb| ppb.value).collect();
        let fit = Fit::polynomial(&minutes, &values, 1);

        // The scatter about the line is the beacon's own, so the bounds come from those of each point.
        let spread: f64 = minutes.iter().map(|time| time * time).sum();
        let leverages = minutes
            .iter()
            .zip(&ppbs)
            .map(|(time, ppb)| time / spread * ppb.uncertainty());
        let slope_error = leverages.map(|error| error * error).sum::<f64>().sqrt();
        // Errors move an RMS by no more than their own, and none of that is taken off. Their RMS
        // has a standard deviation of its own, one part in the root of twice their number.
        let sigma = mean(ppbs.iter().map(|ppb| ppb.uncertainty().powi(2))).sqrt() / COVERAGE;
        let rms_error = sigma * (1.0 + COVERAGE / (2.0 * BURSTS as f64).sqrt());
        let rms = mean(fit.residuals.iter().map(|residual| residual * residual)).sqrt();
        Some(Self {
            first_s: bursts[0].start_s,
            slope_ppb_per_min: Estimate::exact(fit.coefficients[1]).widened(slope_error),
            residual_ppb: Estimate::exact(rms).widened(rms_error).magnitude(),
        })
    }
}

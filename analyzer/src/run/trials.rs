//! The rows that need to be told something: when and where the beacon was activated, and that a
//! self-test is its own.

use sar406_beacon::{BeaconClass, BeaconType, Generation, Message, Position, ProtocolFamily};

use crate::burst::Burst;
use crate::estimate::Estimate;
use crate::hearing::Hearing;
use crate::measurement::{Limit, Measurement, Requirement as Row, Verdict};
use crate::options::Options;
use crate::trigger::Trigger;

/// An FGB beacon waits for one repetition period (T.001 4.5.6)...
const LEAST_FGB_DELAY_S: f64 = 47.5;
/// ...but an ELT whose G-switch has tripped, for this at most.
const CRASH_DELAY_S: f64 = 15.0;
/// The start of a burst is known this well, whatever the noise.
const START_ERROR_S: f64 = 0.005;

/// WGS 84.
const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_99e-3;
/// The finest grid of a coarse position is 2 minutes, and that of the offsets 4 seconds.
const COARSE_DEG: f64 = 1.0 / 60.0;
/// T.018's 30 m are the navigation device's. Coding moves its position by up to half a step of
/// 1/32768 degree in each direction.
const SGB_CODING_M: f64 = 2.4;
/// The share of an SGB beacon's positions that must be that near (T.018 4.5.5.2).
const SGB_SHARE: f64 = 0.95;

pub fn first_burst_delay(
    alerts: &[&Burst],
    hearing: &Hearing,
    options: &Options,
) -> Option<Measurement> {
    let activated_s = options.activated_at_s?;
    // Bursts from before then belong to an earlier activation.
    let is_alert = |message: &&Message| {
        !message.is_cancellation() && message.beacon_type() != Some(BeaconType::System)
    };
    let (first, message) = (alerts
        .iter()
        .filter(|burst| burst.start_s + START_ERROR_S >= activated_s))
    .find_map(|burst| Some((burst, burst.message().filter(is_alert)?)))?;
    let (limit, clause) = match (first.generation, message.beacon_type()) {
        (Generation::Sgb, Some(BeaconType::Epirb)) => (Limit::at_most(8.0), "T.018 2.2.1"),
        (Generation::Sgb, _) => (Limit::at_most(5.0), "T.018 2.2.1"),
        (Generation::Fgb, Some(BeaconType::EltDt)) => (Limit::at_most(5.0), "T.001 4.5.6"),
        (Generation::Fgb, _) => (Limit::at_least(LEAST_FGB_DELAY_S), "T.001 4.5.6"),
    };
    let error_s = START_ERROR_S + hearing.time_error_s(activated_s, first.start_s);
    let mut delay_s =
        Estimate::exact((first.start_s - activated_s) / options.clock_scale()).widened(error_s);
    if !hearing.would_hear(first, activated_s..first.start_s) {
        delay_s.low = 0.0;
    }
    let row = Row::new(
        ("first_burst_delay_s", "Delay of the first burst"),
        ("s", 2),
        limit,
        clause,
    );
    let mut row = row.judge_or(Ok(delay_s), "an earlier burst may not have been heard");

    // An FGB ELT's message does not say how it was activated, nor an ELT(DT)'s that it is combined
    // with an automatic ELT (T.001 4.5.11.1).
    let is_lawful_otherwise = first.generation == Generation::Fgb
        && match (message.beacon_type(), Trigger::of(message)) {
            (Some(BeaconType::Elt), _) | (_, Some(Trigger::Crash)) => {
                delay_s.value <= CRASH_DELAY_S
            }
            (_, Some(Trigger::Crew)) => delay_s.value >= LEAST_FGB_DELAY_S,
            _ => false,
        };
    if row.verdict == Verdict::Fail && is_lawful_otherwise {
        row.withhold("the limit depends on how this ELT was activated, which is not known");
    }
    Some(row)
}

/// The distance from the true position to the farthest that was sent or, for SGB, to the farthest
/// of the nearest 95 %.
pub fn position_error(bursts: &[&Burst], options: &Options) -> Option<Measurement> {
    let truth = options.true_position?;
    let message = bursts.first()?.message()?;
    let (limit_m, clause) = match message.family() {
        None => (30.0, "T.018 4.5.5.2"),
        Some(ProtocolFamily::User) => return None,
        Some(ProtocolFamily::UserLocation) => (5250.0, "T.001 4.5.5.3"),
        Some(_) if message.class() == BeaconClass::EltDt => (200.0, "T.001 4.5.5.6"),
        Some(_) => (500.0, "T.001 4.5.5.3"),
    };
    // An FGB message without its offsets has only the coarse position, which is not held to this.
    let is_fine = |message: &&Message| {
        message.family() == Some(ProtocolFamily::UserLocation)
            || message.position_resolution_deg() < Some(COARSE_DEG)
    };
    let whole = bursts.iter().filter(|burst| burst.frame.is_some());
    let positions = whole.filter_map(|burst| burst.message().filter(is_fine)?.position());
    let mut errors_m: Vec<_> = positions.map(|sent| distance_m(sent, truth)).collect();
    errors_m.sort_by(f64::total_cmp);
    let (share, coding_m) = match message.family() {
        None => (SGB_SHARE, SGB_CODING_M),
        Some(_) => (1.0, 0.0),
    };
    let counted = (share * errors_m.len() as f64).ceil() as usize;
    let error_m = errors_m[..counted].last().ok_or("no burst has a position");
    let row = Row::new(
        ("position_error_m", "Position error"),
        ("m", 1),
        Limit::at_most(limit_m),
        clause,
    );
    Some(row.judge(error_m.map(|&error_m| Estimate::exact(error_m).widened(coding_m).magnitude())))
}

/// How many self-tests have a position in place of the default.
pub fn self_test_position(self_tests: &[&Burst], options: &Options) -> Measurement {
    let clause = match self_tests[0].generation {
        Generation::Sgb => "T.018 4.5.4.1",
        Generation::Fgb => "T.001 4.5.4",
    };
    let count = self_tests
        .iter()
        .filter(|burst| burst.position.is_some())
        .count();
    let names = ("self_tests_with_position", "Self-tests with a position");
    none_in_a_lab_run(
        names,
        clause,
        count,
        "a GNSS self-test may have one",
        options,
    )
}

/// `count` self-tests have an ID that no alert has.
pub fn self_test_id(count: usize, options: &Options) -> Measurement {
    let names = ("self_tests_with_other_id", "Self-tests with another ID");
    let doubt = "the alerts have another ID, but may be another beacon's";
    none_in_a_lab_run(names, "T.001, T.018 4.5.4", count, doubt, options)
}

fn none_in_a_lab_run(
    names: (&'static str, &'static str),
    clause: &'static str,
    count: usize,
    doubt: &'static str,
    options: &Options,
) -> Measurement {
    let row = Row::new(names, ("", 0), Limit::at_most(0.0), clause);
    row.judge_or(Ok(Estimate::count(count, options.is_lab_run)), doubt)
}

/// In a straight line, which is within a millimetre of the way over the ground up to 10 km.
fn distance_m(a: Position, b: Position) -> f64 {
    let [a, b] = [a, b].map(|position| {
        let (north, level) = position.latitude_deg().to_radians().sin_cos();
        let (east, ahead) = position.longitude_deg().to_radians().sin_cos();
        let radius_m = EQUATORIAL_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * north * north).sqrt();
        [
            level * ahead,
            level * east,
            north * (1.0 - ECCENTRICITY_SQUARED),
        ]
        .map(|part| part * radius_m)
    });
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}

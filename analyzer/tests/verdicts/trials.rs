//! Seeded beacons, sound and faulty, through seeded receivers.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sar406_analyzer::{Analysis, Pulse, Verdict};

use crate::beacons::{Beacon, Kind, Setting};
use crate::synthesis::Recording;

/// One trial in this many is of an SGB beacon, which takes several times as long.
const SGB_EVERY: u64 = 4;

/// A beacon with each figure anywhere inside its limits, and one outside if it `is_faulty`.
fn random_beacon(
    seed: u64,
    is_faulty: bool,
    random: &mut ChaCha8Rng,
) -> (Beacon, Option<&'static str>) {
    let kinds = match seed % SGB_EVERY {
        0 => [Kind::Sgb(Pulse::HalfSine), Kind::Sgb(Pulse::Rrc)],
        _ => [Kind::Fgb, Kind::FgbEltDt],
    };
    let mut beacon = Beacon::new(*kinds.choose(random).unwrap());
    let ranges = beacon.kind.ranges();
    let faulty = is_faulty.then(|| ranges.choose(random).unwrap().0);
    for (key, usual, min, max) in ranges {
        let limit = min.filter(|_| random.random()).or(max).unwrap();
        let step = (limit - usual)
            .abs()
            .min(limit.abs())
            .copysign(limit - usual);
        let value = if faulty == Some(key) {
            limit + step * random.random_range(0.02..0.5)
        } else if random.random_bool(0.4)
            && !(key == "out_of_band_percent" && faulty == Some("mask_margin_db"))
        {
            limit - step * random.random_range(0.02..1.0)
        } else {
            usual
        };
        beacon.values.insert(key, value);
    }
    (beacon, faulty)
}

/// From one end of a range to the other, as likely in one decade as in another.
fn spread(random: &mut ChaCha8Rng, range: Range<f64>) -> f64 {
    random.random_range(range.start.ln()..range.end.ln()).exp()
}

fn random_setting(kind: Kind, needs_band: bool, random: &mut ChaCha8Rng) -> Setting {
    let rate_hz = match kind {
        Kind::Sgb(_) if needs_band => random.random_range(210e3..230e3),
        Kind::Sgb(_) => random.random_range(80e3..100e3),
        _ => random.random_range(72e3..76e3),
    };
    let furthest_hz = if matches!(kind, Kind::Sgb(_)) {
        9e3
    } else {
        6e3
    };
    let offset_hz = match random.random_bool(0.3) {
        true => spread(random, 3.0..500.0),
        false => random.random_range(500.0..furthest_hz),
    };
    let is_tight = random.random_bool(0.25);
    Setting {
        rate_hz,
        offset_hz: if random.random() {
            offset_hz
        } else {
            -offset_hz
        },
        phase_rad: random.random_range(0.0..TAU),
        silence_s: [(); 2].map(|()| {
            if is_tight {
                random.random_range(0.0..0.04)
            } else {
                0.12
            }
        }),
    }
}

/// Noise always, and each other fault now and then. It also says what it did.
fn through_random_receiver(
    mut recording: Recording,
    random: &mut ChaCha8Rng,
) -> (Recording, String) {
    let cn0_dbhz = random.random_range(45.0..105.0);
    let mut done = format!("{cn0_dbhz:.0} dB-Hz");
    recording = recording.with_noise(cn0_dbhz, random.random());
    if random.random_bool(0.25) {
        let reach_hz = recording.options.sample_rate_hz / 2.0;
        let (offset_hz, amplitude) = (
            random.random_range(-reach_hz..reach_hz),
            spread(random, 0.001..0.1),
        );
        recording = recording.with_carrier(offset_hz, amplitude);
        done += &format!(", spur {amplitude:.3} at {offset_hz:.0} Hz");
    }
    if random.random_bool(0.35) {
        let (gain_db, skew_deg) = (
            random.random_range(-0.7..0.7),
            random.random_range(-4.0..4.0),
        );
        recording = recording.with_imbalance(gain_db, skew_deg);
        done += &format!(", imbalance {gain_db:.2} dB {skew_deg:.1} degrees");
    }
    if random.random_bool(0.15) {
        let corner_hz = spread(random, 1.0..50.0);
        recording = recording.with_dc_blocker(corner_hz);
        done += &format!(", DC blocker {corner_hz:.1} Hz");
    } else if random.random_bool(0.4) {
        let amplitude = spread(random, 0.003..0.3);
        recording = recording.with_carrier(0.0, amplitude);
        done += &format!(", DC {amplitude:.3}");
    }
    if random.random_bool(0.3) {
        let (rail, bits) = (
            spread(random, 0.3..2.0),
            *[8, 12, 16].choose(random).unwrap(),
        );
        recording = recording.converted(rail as f32, bits);
        done += &format!(", {bits} bits to {rail:.2}");
    }
    (recording, done)
}

#[derive(Default)]
struct Score {
    decoded: usize,
    /// For each key, how many rows had bounds, and how many of those missed the truth.
    bounds: BTreeMap<&'static str, (usize, usize)>,
    /// Of the rows that are sound, and of those that are not, how many got a verdict and how many there were.
    judged: [(usize, usize); 2],
    wrong: Vec<String>,
}

impl Score {
    fn of(seeds: Range<u64>, is_faulty: bool) -> Self {
        let mut score = Self::default();
        for seed in seeds {
            let mut random = ChaCha8Rng::seed_from_u64(2 * seed + u64::from(is_faulty));
            let mut beacons =
                std::iter::repeat_with(|| random_beacon(seed, is_faulty, &mut random));
            let (beacon, faulty) = beacons
                .find(|drawn| drawn.0.is_sound() != is_faulty)
                .unwrap();
            let spurs = ["mask_margin_db", "out_of_band_percent"].map(|key| beacon.values.get(key));
            let needs_band =
                spurs.into_iter().flatten().any(|&share| share > 0.0) || random.random_bool(0.2);
            let setting = random_setting(beacon.kind, needs_band, &mut random);
            let (recording, truth) = beacon.record(setting);
            let (recording, done) = through_random_receiver(recording, &mut random);
            let about = format!(
                "seed {seed}, {:?}, {faulty:?}, {setting:.3?}, {done}",
                beacon.kind
            );
            score.add(&recording.analyze(), &truth, &about);
        }
        score
    }

    fn add(&mut self, analysis: &Analysis, truth: &BTreeMap<&'static str, f64>, about: &str) {
        self.decoded += analysis
            .bursts
            .iter()
            .filter(|burst| burst.frame.is_some())
            .count();
        for row in analysis.bursts.iter().flat_map(|burst| &burst.measurements) {
            let truth = truth.get(row.key).copied();
            let is_faulty = truth.is_some_and(|truth| {
                row.limit.min.is_some_and(|min| truth < min)
                    || row.limit.max.is_some_and(|max| truth > max)
            });
            let judged = &mut self.judged[usize::from(is_faulty)];
            *judged = (
                judged.0 + usize::from(row.verdict != Verdict::Unmeasurable),
                judged.1 + 1,
            );
            let line = || {
                format!(
                    "{} is {truth:.4?}, not {:?} to {:?}: {about}",
                    row.key, row.low, row.high
                )
            };
            if row.verdict == [Verdict::Fail, Verdict::Pass][usize::from(is_faulty)] {
                println!("wrong verdict: {}", line());
                self.wrong.push(line());
            }
            if let (Some(truth), Some(low), Some(high)) = (truth, row.low, row.high) {
                let is_missed = !(low..=high).contains(&truth);
                let count = self.bounds.entry(row.key).or_default();
                *count = (count.0 + 1, count.1 + usize::from(is_missed));
                if is_missed {
                    println!("outside its bounds: {}", line());
                }
            }
        }
    }
}

/// Run with `--nocapture` for the figures, and for each miss with its seed.
fn assert_trusted(seeds: Range<u64>, is_faulty: bool) {
    let count = seeds.clone().count();
    let score = Score::of(seeds, is_faulty);
    let (bounded, missed) =
        (score.bounds.values()).fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    println!(
        "{count} bursts, {} decoded; sound and faulty rows with a verdict, of all: {:?}; {} wrong; \
         {missed} of {bounded} outside their bounds: {:?}",
        score.decoded,
        score.judged,
        score.wrong.len(),
        score.bounds,
    );
    assert_eq!(score.wrong, [""; 0]);
    assert!(missed <= bounded / 1000);
    // Withholding every verdict would get none wrong.
    let (given, all) = score.judged[usize::from(is_faulty)];
    assert!(100 * score.decoded >= 95 * count && 4 * given > all);
}

/// `SEEDS=100..200` runs a part, or repeats one trial.
fn seeds(usual: Range<u64>) -> Range<u64> {
    let text = std::env::var("SEEDS").ok();
    text.and_then(|text| {
        text.split_once("..")
            .map(|(a, b)| a.parse().unwrap()..b.parse().unwrap())
    })
    .unwrap_or(usual)
}

#[test]
fn a_few_sound_bursts_fail_no_row() {
    assert_trusted(0..24, false);
}

#[test]
fn a_few_faulty_bursts_pass_no_faulty_row() {
    assert_trusted(0..24, true);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn two_thousand_sound_bursts_fail_no_row() {
    assert_trusted(seeds(0..2000), false);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn two_thousand_faulty_bursts_pass_no_faulty_row() {
    assert_trusted(seeds(0..2000), true);
}

//! The times of bursts, judged in floating point against limits written out from the standards.

use std::time::Duration;

use sar406_beacon::schedule::{Cycle, Schedule, Timing, parse_duration};
use sar406_beacon::{Beacon, Frame};

use crate::support::*;

const FGB_PLB: &str = "protocol = 'standard-test'; data = 1";
const FGB_ELT_DT: &str = "protocol = 'elt-dt'; test_identity = 'zeros'";
const TWO_WAY: &str = "rls = true; two_way = true";

/// Intervals within two limits; if random, each window has both edges and this least deviation.
enum Run {
    Fixed(usize, f64, f64),
    Random {
        count: usize,
        limits: (f64, f64),
        window: usize,
        edge: f64,
        deviation: f64,
    },
}

fn sgb_runs(half_minutes: usize) -> Vec<Run> {
    vec![
        Run::Fixed(5, 4.8, 5.0),
        Run::Random {
            count: half_minutes,
            limits: (25.0, 35.0),
            window: 59,
            edge: 0.2,
            deviation: 2.5,
        },
        Run::Random {
            count: 210,
            limits: (115.0, 125.0),
            window: 50,
            edge: 0.2,
            deviation: 2.5,
        },
    ]
}

fn elt_dt_runs(window: usize) -> Vec<Run> {
    vec![
        Run::Fixed(23, 4.8, 5.0),
        Run::Fixed(18, 9.8, 10.0),
        Run::Random {
            count: 150,
            limits: (27.0, 30.0),
            window,
            edge: 0.2,
            deviation: 0.8,
        },
    ]
}

/// Each kind of beacon, the limits of its first burst, and the runs of its intervals.
fn kinds() -> Vec<(Beacon, (f64, f64), Vec<Run>)> {
    let ordinary = |window| {
        vec![Run::Random {
            count: 100,
            limits: (47.5, 52.5),
            window,
            edge: 0.5,
            deviation: 0.5,
        }]
    };
    vec![
        (sgb("type = 'plb'"), (0.0, 5.0), sgb_runs(59)),
        (
            sgb("type = 'epirb'; rls = true; national_use = 1"),
            (0.0, 8.0),
            sgb_runs(59),
        ),
        (
            sgb(&format!("type = 'plb'; {TWO_WAY}; national_use = 1")),
            (0.0, 5.0),
            sgb_runs(119),
        ),
        (
            sgb("type = 'elt-dt'; national_use = 1"),
            (0.0, 5.0),
            elt_dt_runs(73),
        ),
        (fgb(FGB_PLB), (50.0, 52.5), ordinary(18)),
        (
            fgb(&format!("{FGB_PLB}; g_switch = true")),
            (0.0, 15.0),
            ordinary(18),
        ),
        (fgb(FGB_ELT_DT), (0.0, 2.0), elt_dt_runs(18)),
        // "18 bursts" may mean the 17 intervals between them.
        (fgb(FGB_ELT_DT), (0.0, 2.0), elt_dt_runs(17)),
    ]
}

fn starts(beacon: &Beacon, seed: u64) -> impl Iterator<Item = Duration> + use<> {
    Schedule::new(beacon, seed).map(|burst| burst.start)
}

fn gaps(starts: impl Iterator<Item = Duration>, count: usize) -> Vec<f64> {
    starts
        .take(count + 1)
        .collect::<Vec<_>>()
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).as_secs_f64())
        .collect()
}

fn judge(starts: impl Iterator<Item = Duration>, runs: &[Run]) {
    let count = |run: &Run| match run {
        Run::Fixed(count, ..) | Run::Random { count, .. } => *count,
    };
    let mut rest = gaps(starts, runs.iter().map(count).sum());
    for run in runs {
        let intervals: Vec<f64> = rest.drain(..count(run)).collect();
        match *run {
            Run::Fixed(_, least, most) => assert!(
                intervals.iter().all(|gap| (least..=most).contains(gap)),
                "{intervals:?}"
            ),
            Run::Random {
                limits: (least, most),
                window,
                edge,
                deviation,
                ..
            } => {
                for run in intervals.windows(window) {
                    let mean = run.iter().sum::<f64>() / window as f64;
                    let spread = (run.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>()
                        / window as f64)
                        .sqrt();
                    let (min, max) = run.iter().fold((f64::MAX, 0.0), |(min, max), &gap| {
                        (gap.min(min), gap.max(max))
                    });
                    // Inside each limit by 4 ms or more, so that a measurement passes too.
                    let at_edge = |distance: f64| (0.004..=edge - 0.004).contains(&distance);
                    assert!(at_edge(min - least) && at_edge(most - max), "{run:?}");
                    assert!(
                        spread > deviation + 0.004 && spread < 0.39 * (most - least),
                        "{spread} of {run:?}"
                    );
                    assert!((mean - least.midpoint(most)).abs() < 1.5, "{run:?}");
                }
            }
        }
    }
}

#[test]
fn every_window_of_every_schedule_passes_for_every_seed_tried() {
    for (beacon, (earliest, latest), runs) in kinds() {
        for seed in 0..30 {
            assert!(
                (earliest..=latest).contains(&starts(&beacon, seed).next().unwrap().as_secs_f64())
            );
            judge(starts(&beacon, seed), &runs);
        }
    }
}

#[test]
fn the_edges_are_never_the_first_or_last_of_the_fifty() {
    for seed in 0..100 {
        let inner = &gaps(starts(&sgb("type = 'plb'"), seed), 114)[65..113];
        assert!(
            inner.iter().any(|&gap| gap < 115.2) && inner.iter().any(|&gap| gap > 124.8),
            "{seed}"
        );
    }
}

#[test]
fn intervals_are_flat_and_do_not_repeat() {
    let intervals = &gaps(starts(&fgb(FGB_ELT_DT), 1), 3041)[41..];
    let mut bins = [0_u32; 30];
    for gap in intervals {
        bins[((gap - 27.0) * 10.0) as usize] += 1;
    }
    assert!(
        bins.iter().all(|count| (75..=125).contains(count)),
        "{bins:?}"
    );
    let blocks: Vec<&[f64]> = intervals.chunks(15).collect();
    assert!(blocks.windows(2).all(|pair| pair[0] != pair[1]));
    // But for the two edges, a place in one block says little about that place in the next.
    let alike = intervals
        .iter()
        .zip(&intervals[15..])
        .filter(|(a, b)| (*a - *b).abs() < 0.2)
        .count();
    assert!((400..1000).contains(&alike), "{alike}");
}

#[test]
fn the_seed_and_the_identity_each_change_the_times() {
    let times = |keys: &str, seed| {
        starts(&fgb(keys), seed)
            .take(5)
            .map(|start| start.as_millis())
            .collect::<Vec<_>>()
    };
    assert_ne!(times(FGB_PLB, 1), times(FGB_PLB, 2));
    assert_ne!(times(FGB_PLB, 1), times(&FGB_PLB.replace('1', "2"), 1));
    // Not from any standard: these are pinned, so that a seed keeps its meaning between versions.
    assert_eq!(
        times(FGB_PLB, 1),
        [51_738, 103_434, 152_028, 200_358, 250_037]
    );
    assert_eq!(
        starts(&sgb("type = 'epirb'"), 1)
            .nth(200)
            .unwrap()
            .as_millis(),
        18_112_628
    );
    assert_eq!(
        starts(&fgb(FGB_ELT_DT), 1).nth(500).unwrap().as_millis(),
        13_370_676
    );
}

fn played(cycle: &Cycle) -> impl Iterator<Item = (Duration, Frame)> {
    let steps = cycle
        .steps
        .iter()
        .chain(cycle.steps[cycle.loop_start.unwrap()..].iter().cycle());
    steps.scan(cycle.first_burst, |time, step| {
        Some((std::mem::replace(time, *time + step.interval), step.frame))
    })
}

#[test]
fn a_cycle_keeps_every_rule_across_its_join() {
    for (beacon, _, runs) in kinds() {
        for seed in 0..10 {
            let cycle = Cycle::new(&beacon, seed);
            assert!(cycle.steps.len() <= 256);
            assert_eq!(Some(cycle.first_burst), starts(&beacon, seed).next());
            judge(played(&cycle).map(|(start, _)| start), &runs);
        }
        let field = |frame: Frame| frame.decode().unwrap().rotating_field();
        let scheduled = Schedule::new(&beacon, 0).map(|burst| field(burst.frame));
        assert!(
            played(&Cycle::new(&beacon, 0))
                .map(|(_, frame)| field(frame))
                .take(400)
                .eq(scheduled.take(400))
        );
    }
    let shape = |beacon| {
        (
            Cycle::new(&beacon, 0).loop_start,
            Cycle::new(&beacon, 0).steps.len(),
        )
    };
    assert_eq!(shape(sgb("type = 'plb'")), (Some(64), 164));
    assert_eq!(shape(sgb("type = 'plb'; rotating_field = 15")), (None, 10));
}

#[test]
fn an_fgb_elt_dt_sends_its_operator_when_it_should() {
    let beacon = fgb(&format!("{FGB_ELT_DT}; rotating_operator = 'ZGA'"));
    let cycle = Cycle::new(&beacon, 3);
    let scheduled: Vec<_> = Schedule::new(&beacon, 3)
        .map(|burst| (burst.start, burst.frame))
        .take(250)
        .collect();
    for bursts in [scheduled, played(&cycle).take(250).collect()] {
        let has_operator = |burst: &usize| number(&bursts[burst - 1].1, 113, 117) == 0;
        let numbers: Vec<usize> = (1..=250).filter(has_operator).collect();
        assert_eq!(
            numbers,
            [
                2, 6, 10, 14, 18, 22, 26, 33, 40, 62, 93, 124, 155, 186, 217, 248
            ]
        );
        let delays = numbers[6..]
            .iter()
            .map(|number| (bursts[number - 1].0 - bursts[number - 2].0).as_millis());
        assert!(delays.eq([5000; 3].into_iter().chain([15_000; 7])));
        let regular = (1..=250).filter(|number| *number < 24 || !has_operator(number));
        judge(regular.map(|number| bursts[number - 1].0), &elt_dt_runs(18));
    }
}

#[test]
fn each_beacon_names_its_rules() {
    let mut names = std::collections::HashSet::new();
    for (beacon, timing) in [
        (sgb("type = 'elt'; rls = true"), &Timing::SGB),
        (sgb("type = 'epirb'"), &Timing::SGB_EPIRB),
        (
            sgb(&format!("type = 'plb'; {TWO_WAY}")),
            &Timing::SGB_TWO_WAY,
        ),
        (
            sgb(&format!("type = 'epirb'; {TWO_WAY}")),
            &Timing::SGB_TWO_WAY_EPIRB,
        ),
        (sgb("type = 'elt-dt'"), &Timing::SGB_ELT_DT),
        (
            sgb("type = 'elt-dt'; rotating_field = 15"),
            &Timing::SGB_CANCELLATION,
        ),
        (fgb(FGB_PLB), &Timing::FGB),
        (fgb(FGB_ELT_DT), &Timing::FGB_ELT_DT),
        (
            fgb(&format!("{FGB_ELT_DT}; rotating_field = 'cancellation'")),
            &Timing::FGB_CANCELLATION,
        ),
    ] {
        assert_eq!(
            (beacon.timing(), Beacon::from(beacon.frame()).timing()),
            (timing, timing)
        );
        let latest = if timing.name.contains("EPIRB") {
            8000
        } else if timing.name == "FGB" {
            u32::MAX
        } else {
            5000
        };
        assert_eq!(*timing.first_burst_ms.end(), latest);
        assert!(names.insert(timing.name), "{} is there twice", timing.name);
    }
    assert!(names.insert(Timing::FGB_G_SWITCH.name));
    assert_eq!(
        [
            Timing::SGB_CANCELLATION.clause,
            Timing::FGB_CANCELLATION.clause
        ],
        ["T.018 4.5.7", "T.001 3.4"]
    );
}

#[test]
fn lengths_of_time_are_read_as_people_write_them() {
    for text in [
        "5400",
        " 5400.0 ",
        "5400s",
        "90min",
        "90 M",
        "1.5h",
        "1h30m",
        "1 hour 29 minutes 60 sec",
        "0.0625d",
        "5400000ms",
        "01:30:00",
    ] {
        assert_eq!(
            parse_duration(text),
            Ok(Duration::from_secs(5400)),
            "{text}"
        );
    }
    assert_eq!(
        parse_duration("2:03:04.5"),
        Ok(Duration::from_millis(7_384_500))
    );
    for text in [
        "",
        "h",
        "-1",
        "-1h",
        "1h30",
        "1:30",
        "0:60:00",
        "0:00:60",
        "1 fortnight",
        "1..5h",
        "nan",
        "inf",
        "1e99",
    ] {
        assert!(
            parse_duration(text)
                .expect_err(text)
                .to_string()
                .starts_with(&format!("`{text}` is not"))
        );
    }
}

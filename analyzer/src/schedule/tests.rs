//! Lists of times against the schedules; hours of samples would take too long.

use sar406_beacon::{Beacon, Frame};

use super::*;

const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
const FGB: &str = "FFFE2F56E6804002202009655250";
const ELT_DT: &str = "FFFE2F8E390000000AE018A81700EDA84498";
const ELT_DT_CANCELLATION: &str = "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE";
const WITH_OPERATOR: &str = "FFFE2F8C990000000BB08800CEEE045781C4";

fn schedule(hex: &str, intervals_s: &[f64]) -> Schedule {
    let message = hex.parse::<Frame>().unwrap().decode().unwrap();
    let mut heard = vec![(0.0, &message)];
    for interval_s in intervals_s {
        heard.push((heard[heard.len() - 1].0 + interval_s, &message));
    }
    Schedule::new(&heard)
}

/// An FGB ELT(DT)'s bursts: `r` is regular, `o` has the operator, and `x` lacks its second field.
fn operator_schedule(kinds: &str, intervals_s: &[f64]) -> Schedule {
    let operator: Frame = WITH_OPERATOR.parse().unwrap();
    let mut sent = sar406_beacon::schedule::Schedule::new(&operator.into(), 0);
    let frames = [
        ('r', sent.next().unwrap().frame),
        ('o', operator),
        ('x', WITH_OPERATOR[..28].parse().unwrap()),
    ];
    let messages = HashMap::from(frames.map(|(kind, frame)| (kind, frame.decode().unwrap())));
    assert_eq!(kinds.len(), intervals_s.len() + 1);
    let start_s = |index: usize| intervals_s[..index].iter().sum();
    let heard = kinds.char_indices();
    let heard = heard.map(|(index, kind)| (start_s(index), &messages[&kind]));
    Schedule::new(&heard.collect::<Vec<_>>())
}

fn rows(schedule: &Schedule, verdict: Verdict) -> Vec<String> {
    let of_stage = |stage: &Stage| -> Vec<_> {
        let rows = stage
            .measurements
            .iter()
            .filter(|row| row.verdict == verdict);
        rows.map(|row| format!("{} {}", stage.name, row.key))
            .collect()
    };
    schedule.stages.iter().flat_map(of_stage).collect()
}

#[track_caller]
fn assert_fails(hex: &str, intervals_s: &[f64], expected: &[&str]) {
    assert_eq!(rows(&schedule(hex, intervals_s), Verdict::Fail), expected);
}

/// Evenly spread from one end to the other.
fn spread(count: usize, from_s: f64, to_s: f64) -> Vec<f64> {
    (0..count)
        .map(|n| from_s + (to_s - from_s) * n as f64 / (count - 1) as f64)
        .collect()
}

#[test]
fn whole_schedules_pass_every_row() {
    let sgb = [
        vec![5.0; 5],
        spread(59, 25.1, 34.9),
        spread(50, 115.1, 124.9),
    ]
    .concat();
    let elt_dt = [vec![4.8; 23], vec![10.0; 18], spread(18, 27.1, 29.9)].concat();
    for (hex, intervals_s, count) in [
        (SGB, sgb, 14),
        (ELT_DT, elt_dt, 10),
        (FGB, spread(18, 47.9, 52.1), 6),
        (ELT_DT_CANCELLATION, spread(9, 9.5, 10.5), 3),
    ] {
        let schedule = schedule(hex, &intervals_s);
        assert_eq!(rows(&schedule, Verdict::Pass).len(), count, "{schedule:#?}");
        assert!(schedule.passes() && schedule.gaps == 0);
    }
}

#[test]
fn an_interval_outside_its_stage_fails() {
    assert_fails(SGB, &[4.79, 4.9], &["5 s shortest_s"]);
    assert_fails(SGB, &[4.9, 5.01], &["5 s longest_s"]);
    assert_fails(SGB, &[30.0, 35.1, 30.0], &["30 s longest_s"]);
    assert_fails(FGB, &[47.4, 50.0], &["50 s shortest_s"]);
    assert_fails(ELT_DT, &[10.0, 10.3], &["10 s longest_s"]);
    assert_fails(
        ELT_DT_CANCELLATION,
        &[10.3, 10.6],
        &["cancellation longest_s"],
    );
}

#[test]
fn a_stage_that_goes_on_too_long_fails() {
    assert_fails(SGB, &[4.9; 6], &["5 s successive_intervals"]);
    assert_fails(
        ELT_DT_CANCELLATION,
        &[10.0; 10],
        &["cancellation successive_intervals"],
    );
}

#[test]
fn a_stage_of_the_wrong_length_fails_unless_missed_bursts_would_explain_it() {
    for (count, after_s, verdict) in [
        (3, 28.0, Verdict::Fail),
        (17, 28.0, Verdict::Fail),
        (18, 29.7, Verdict::Pass),
        (20, 28.0, Verdict::Fail),
        // The last two bursts but one of this stage, or one of the stage before, may be missing.
        (15, 29.7, Verdict::Unmeasurable),
        (19, 28.0, Verdict::Unmeasurable),
        // A crash starts the schedule again.
        (3, 4.9, Verdict::Pass),
    ] {
        let intervals_s = [vec![4.9], vec![9.9; count], vec![after_s; 2]].concat();
        let found = rows(&schedule(ELT_DT, &intervals_s), verdict);
        assert!(
            found.contains(&"10 s successive_intervals".into()),
            "{count}"
        );
    }
}

#[test]
fn a_burst_with_the_operator_is_timed_by_the_stage_that_it_is_in() {
    let cases: [(_, &[f64], &[&str]); 9] = [
        ("rorr", &[4.9, 4.9, 4.9], &[]),
        (
            "rorr",
            &[5.4, 4.4, 4.9],
            &["5 s shortest_s", "5 s longest_s"],
        ),
        ("rrorr", &[9.9, 5.4, 4.5, 9.9], &[]),
        ("rrorr", &[9.9, 5.0, 5.3, 9.9], &["10 s longest_s"]),
        (
            "rrorr",
            &[9.9, 5.6, 4.3, 9.9],
            &[
                "operator after 5 s shortest_s",
                "operator after 5 s longest_s",
            ],
        ),
        ("rrorr", &[28.0, 15.0, 13.5, 29.0], &[]),
        ("rrxrr", &[28.0, 15.0, 13.5, 29.0], &[]),
        ("orr", &[13.5, 29.0], &[]),
        ("roror", &[48.0, 50.0, 52.0, 49.0], &[]),
    ];
    for (kinds, intervals_s, expected) in cases {
        let schedule = operator_schedule(kinds, intervals_s);
        assert_eq!(rows(&schedule, Verdict::Fail), expected, "{schedule:#?}");
        assert_eq!(schedule.gaps, 0, "{schedule:#?}");
    }
}

#[test]
fn random_intervals_must_be_spread() {
    let after_first = |intervals_s: Vec<f64>| [vec![5.0], intervals_s].concat();
    assert_fails(
        SGB,
        &after_first(spread(59, 25.3, 34.9)),
        &["30 s run_shortest_s"],
    );
    assert_fails(
        SGB,
        &after_first(spread(59, 25.1, 34.7)),
        &["30 s run_longest_s"],
    );
    assert_fails(
        SGB,
        &after_first([vec![25.0, 35.0], vec![30.0; 57]].concat()),
        &["30 s run_deviation_s"],
    );
    assert_fails(FGB, &[[47.5, 52.5]; 9].concat(), &["50 s run_deviation_s"]);
    assert_fails(
        FGB,
        &[vec![47.5], vec![52.0; 17]].concat(),
        &["50 s run_mean_s"],
    );
}

#[test]
fn what_was_not_heard_is_not_judged() {
    let schedule_with_gaps = schedule(FGB, &[50.0, 101.0, 49.0, 400.0]);
    assert!(schedule_with_gaps.passes() && schedule_with_gaps.gaps == 2);
    assert_eq!(rows(&schedule_with_gaps, Verdict::Unmeasurable).len(), 4);
    assert_fails(SGB, &[4.9, 9.8, 37.0, 30.0, 62.0], &[]);
    // Only the first fifty of the last stage are held to a spread.
    assert_fails(SGB, &[120.0; 60], &[]);
}

/// The rules here and the schedules of `sar406_beacon` were written apart.
#[test]
fn the_schedules_that_beacons_are_given_pass() {
    let sgb_elt_dt = "09C3C0033249740008420008A03FFF15E00FFFF16315569140088A37F84AA71";
    for hex in [SGB, sgb_elt_dt, FGB, ELT_DT, WITH_OPERATOR] {
        let beacon = Beacon::from(hex.parse::<Frame>().unwrap());
        for seed in 0..5 {
            let sent = sar406_beacon::schedule::Schedule::new(&beacon, seed).take(130);
            let sent: Vec<_> = sent
                .map(|burst| (burst.start.as_secs_f64(), burst.frame.decode().unwrap()))
                .collect();
            let heard = sent.iter().map(|(start_s, message)| (*start_s, message));
            let heard: Vec<_> = heard.collect();
            let schedule = Schedule::new(&heard);
            assert!(schedule.passes() && schedule.gaps == 0, "{schedule:#?}");
            assert_eq!(rows(&schedule, Verdict::Unmeasurable), [""; 0]);

            // Nor does a start in mid-schedule, or a few lost bursts in a row, fail any of them.
            for first in 0..70 {
                for lost in [
                    0..first,
                    first..first + 1,
                    first..first + 2,
                    first..first + 3,
                ] {
                    let rest = [&heard[..lost.start], &heard[lost.end..]].concat();
                    let failed = rows(&Schedule::new(&rest), Verdict::Fail);
                    assert_eq!(failed, [""; 0], "{hex} {seed} {lost:?}");
                }
            }
        }
    }
}

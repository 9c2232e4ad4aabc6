//! Lists of times against the schedules; hours of samples would take too long.

use std::collections::HashMap;

use sar406_beacon::{Beacon, Frame, Message};

use super::*;

const SGB: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
const FGB: &str = "FFFE2F56E6804002202009655250";
const ELT_DT: &str = "FFFE2F8E390000000AE018A81700EDA84498";
const ELT_DT_CANCELLATION: &str = "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE";
const WITH_OPERATOR: &str = "FFFE2F8C990000000BB08800CEEE045781C4";
const SGB_ELT_DT: &str = "09C3C0033249740008420008A03FFF15E00FFFF16315569140088A37F84AA71";

/// The message with some bits set, from `first` on.
fn coded(hex: &str, first: usize, bits: &str) -> Message {
    let set = |frame: Frame, (number, bit): (usize, char)| match frame.bit(number) == (bit == '1') {
        true => frame,
        false => frame.with_flipped_bit(number).unwrap(),
    };
    let frame = (first..).zip(bits.chars()).fold(hex.parse().unwrap(), set);
    frame.with_valid_parity().decode().unwrap()
}

fn message(hex: &str) -> Message {
    coded(hex, 1, "")
}

/// Strong bursts, from a silence to a silence. Each message comes after each of its intervals.
fn watched(parts: &[(&Message, &[f64])]) -> Schedule {
    let mut heard: Vec<Heard> = Vec::new();
    for &(message, intervals_s) in parts {
        for interval_s in intervals_s {
            heard.push(Heard {
                is_next: !heard.is_empty(),
                follows_silence: heard.is_empty() || *interval_s > 13.0,
                ..Heard::at(
                    heard.last().map_or(0.0, |last| last.start_s) + interval_s,
                    message,
                )
            });
        }
    }
    heard.last_mut().unwrap().precedes_silence = true;
    Schedule::new(&heard, false)
}

#[track_caller]
fn assert_watched_fails(parts: &[(&Message, &[f64])], expected: &[&str]) {
    let schedule = watched(parts);
    let own = schedule
        .measurements
        .iter()
        .filter(|row| row.verdict == Verdict::Fail);
    let mut failed = rows(&schedule, Verdict::Fail);
    failed.extend(own.map(|row| row.key.to_owned()));
    assert_eq!(failed, expected, "{schedule:#?}");
}

fn schedule(hex: &str, intervals_s: &[f64]) -> Schedule {
    let message = hex.parse::<Frame>().unwrap().decode().unwrap();
    let mut heard = vec![Heard::at(0.0, &message)];
    for interval_s in intervals_s {
        heard.push(Heard::at(
            heard[heard.len() - 1].start_s + interval_s,
            &message,
        ));
    }
    Schedule::new(&heard, false)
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
    let heard = heard.map(|(index, kind)| Heard::at(start_s(index), &messages[&kind]));
    Schedule::new(&heard.collect::<Vec<_>>(), false)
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
        (ELT_DT, elt_dt, 11),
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
    for hex in [SGB, SGB_ELT_DT, FGB, ELT_DT, WITH_OPERATOR] {
        let beacon = Beacon::from(hex.parse::<Frame>().unwrap());
        for seed in 0..5 {
            let sent = sar406_beacon::schedule::Schedule::new(&beacon, seed).take(130);
            let sent: Vec<_> = sent
                .map(|burst| (burst.start.as_secs_f64(), burst.frame.decode().unwrap()))
                .collect();
            let heard = sent
                .iter()
                .map(|(start_s, message)| Heard::at(*start_s, message));
            let heard: Vec<_> = heard.collect();
            let schedule = Schedule::new(&heard, false);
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
                    let schedule = Schedule::new(&rest, false);
                    let failed = schedule.rows().find(|row| row.verdict == Verdict::Fail);
                    assert!(failed.is_none(), "{hex} {seed} {lost:?} {failed:?}");
                }
            }
        }
    }
}

#[test]
fn a_first_stage_has_its_length_unless_a_new_trigger_restarts_it() {
    let [avionics, crash] = ["10", "01"].map(|bits| coded(ELT_DT, 107, bits));
    let wrong = ["5 s successive_intervals"];
    for (bursts, expected) in [(23, &wrong[..]), (24, &[]), (25, &wrong)] {
        assert_watched_fails(
            &[(&avionics, &vec![4.9; bursts]), (&avionics, &[9.9; 2])],
            expected,
        );
    }
    assert_watched_fails(
        &[
            (&avionics, &[4.9; 16]),
            (&crash, &[4.9; 24]),
            (&crash, &[9.9; 2]),
        ],
        &[],
    );
    // A trigger may also come, or go, with no restart.
    assert_watched_fails(
        &[
            (&crash, &[4.9; 16]),
            (&avionics, &[4.9; 8]),
            (&avionics, &[9.9; 2]),
        ],
        &[],
    );
}

#[test]
fn a_schedule_may_start_again_at_any_moment() {
    let [avionics, crash] = ["10", "01"].map(|bits| coded(ELT_DT, 107, bits));
    let sgb = message(SGB);
    for wait_s in [4.9, 7.0, 9.8, 17.3, 31.0, 400.0] {
        for before in [&avionics, &crash] {
            assert_watched_fails(&[(before, &[28.5; 3]), (&crash, &[wait_s, 4.9, 4.9])], &[]);
        }
        assert_watched_fails(
            &[
                (&sgb, &[30.0; 3]),
                (&sgb, &[wait_s.max(5.1)]),
                (&sgb, &[4.9; 5]),
                (&sgb, &[30.0; 2]),
            ],
            &[],
        );
    }
    // But not sooner than its shortest interval, nor for only a part of its first stage.
    assert_watched_fails(&[(&sgb, &[30.0, 30.0, 2.0, 4.9])], &["5 s shortest_s"]);
    assert_watched_fails(
        &[(&sgb, &[30.0, 30.0, 17.0, 4.9, 30.0, 30.0])],
        &["5 s successive_intervals"],
    );
}

#[test]
fn an_elt_dt_may_turn_into_an_automatic_elt_but_not_at_the_avionics_word() {
    let [crash, avionics] = ["0100", "1000"].map(|bits| coded(SGB_ELT_DT, 186, bits));
    let automatic = [vec![4.9; 5], vec![33.0, 26.0]].concat();
    assert_watched_fails(&[(&crash, &[0.0, 33.0, 26.0])], &[]);
    assert_watched_fails(
        &[
            (&avionics, &[28.5; 3]),
            (&crash, &[6.0]),
            (&crash, &automatic),
        ],
        &[],
    );
    assert_watched_fails(
        &[(&avionics, &[0.0, 33.0, 26.0])],
        &["28.5 s shortest_s", "28.5 s longest_s"],
    );
    let [avionics, crash] = ["10", "01"].map(|bits| coded(ELT_DT, 107, bits));
    assert_watched_fails(
        &[(&avionics, &[9.9; 4]), (&crash, &[13.0, 48.0, 52.0])],
        &[],
    );
}

#[test]
fn a_stage_may_not_be_skipped() {
    let sgb = message(SGB);
    assert_watched_fails(
        &[(&sgb, &[4.9; 6]), (&sgb, &[120.0; 2])],
        &["wrong_stage_changes"],
    );
    assert_watched_fails(
        &[(&sgb, &[120.0; 3]), (&sgb, &[30.0; 2])],
        &["wrong_stage_changes"],
    );
}

#[test]
fn strong_bursts_may_not_be_missing_but_a_beacon_may_be_switched_off() {
    let fgb = message(FGB);
    for intervals_s in [[50.0, 100.0, 50.0], [100.0; 3], [120.0; 3]] {
        assert_watched_fails(&[(&fgb, &[0.0]), (&fgb, &intervals_s)], &["missing_bursts"]);
    }
    for pause_s in [80.0, 120.0, 3000.0] {
        assert_watched_fails(&[(&fgb, &[0.0, 50.0, pause_s, 50.0])], &[]);
    }
    assert_watched_fails(&[(&fgb, &[0.0, 50.0, 57.75, 50.0])], &["50 s longest_s"]);
    assert_watched_fails(
        &[(&fgb, &[0.0, 80.0, 80.0])],
        &["50 s shortest_s", "50 s longest_s"],
    );
    assert_watched_fails(
        &[(&message(ELT_DT), &[0.0, 4.9, 9.8, 4.9])],
        &["missing_bursts"],
    );
}

#[test]
fn there_are_ten_cancellations_unless_an_activation_cuts_them_short() {
    let [alert, cancellation] = [ELT_DT, ELT_DT_CANCELLATION].map(message);
    let cancelled = |count: usize, after_s: &[f64], expected| {
        let parts = [
            (&alert, &[4.9; 3][..]),
            (&cancellation, &[2.0]),
            (&cancellation, &vec![10.0; count - 1]),
            (&alert, after_s),
        ];
        assert_watched_fails(&parts, expected);
    };
    cancelled(9, &[], &["cancellations"]);
    cancelled(10, &[], &[]);
    cancelled(
        11,
        &[],
        &["cancellation successive_intervals", "cancellations"],
    );
    cancelled(3, &[7.0, 4.9], &[]);
    cancelled(3, &[60.0, 4.9], &["cancellations"]);
}

#[test]
fn a_return_link_field_and_field_0_come_by_turns() {
    let with_rls = coded(SGB, 42, "1").frame().to_string();
    let sent = |fields: &str, intervals_s: &[f64], expected| {
        let field = |digit: char| {
            coded(
                &with_rls,
                155,
                &format!("{:04b}", digit.to_digit(10).unwrap()),
            )
        };
        let messages: Vec<_> = fields.chars().map(field).collect();
        let parts: Vec<_> = messages.iter().zip(intervals_s.chunks(1)).collect();
        assert_watched_fails(&parts, expected);
    };
    for fields in ["2020", "4040", "3000"] {
        sent(fields, &[4.9; 4], &[]);
    }
    for fields in ["0000", "2222", "0202", "2002", "2050"] {
        sent(fields, &[4.9; 4], &["wrong_rotating_fields"]);
    }
    sent("0200", &[30.0; 4], &["wrong_rotating_fields"]);
    // Switched off and on.
    sent("02202", &[30.0, 30.0, 20.0, 4.9, 4.9], &[]);
}

#[test]
fn every_fourth_burst_of_a_first_stage_carries_the_operator() {
    for (kinds, passes) in [("rorrrorr", true), ("rororror", false), ("rorrrrrr", false)] {
        assert_eq!(
            operator_schedule(kinds, &[4.9; 7]).passes(),
            passes,
            "{kinds}"
        );
    }
}

#[test]
fn an_interval_across_captures_is_no_surer_than_their_times() {
    let message = message(FGB);
    for (error_s, verdicts) in [(0.0, [2, 0]), (1.0, [0, 2]), (f64::INFINITY, [0, 0])] {
        let later = Heard {
            error_s,
            ..Heard::at(47.0, &message)
        };
        let schedule = Schedule::new(&[Heard::at(0.0, &message), later], false);
        let count = |verdict| {
            rows(&schedule, verdict)
                .iter()
                .filter(|row| !row.contains("run_"))
                .count()
        };
        assert_eq!(
            [count(Verdict::Fail), count(Verdict::Unmeasurable)],
            verdicts
        );
    }
}

//! T.018 4.5.15.3 and 4.5.16.3; T.001 4.5.6, 4.5.10.3 and 4.5.11.3.

use super::*;
use crate::support::*;

/// The numbers, counted from 1, of the bursts that carry the operator.
fn operator_bursts(bursts: &[Transmission]) -> Vec<usize> {
    let carries = |count: &usize| number(&bursts[count - 1].frame, 113, 114) == 0;
    (1..=bursts.len()).filter(carries).collect()
}

fn with_operator() -> Beacon {
    fgb(&format!(
        "{FGB_ELT_DT}; rotating_operator = 'ZGA'; position = '1,2'"
    ))
}

fn check_seeds(seeds: std::ops::Range<u64>) {
    let events = script("crash at 7");
    for (beacon, count) in [
        (sgb("type = 'elt-dt'"), 20),
        (fgb(FGB_ELT_DT), 18),
        (with_operator(), 18),
    ] {
        for seed in seeds.clone() {
            let all = Timeline::new(&beacon, &events, seed).unwrap().bursts();
            let after: Vec<_> = all
                .filter(|burst| burst.start >= seconds(7))
                .take(95 + count)
                .collect();
            let intervals = intervals_s(&after);
            let (early, late) = intervals.split_at(94);
            assert!(after[0].start <= seconds(12));
            assert!(early.iter().all(|&interval| interval <= 30.0) && early[93] >= 27.0);
            // "Over 20 bursts" may mean 20 intervals or 19, from burst 95 or from 96.
            for run in [late, &late[1..], &late[..count - 1]] {
                let mean = run.iter().sum::<f64>() / run.len() as f64;
                let variance = run
                    .iter()
                    .map(|interval| (interval - mean).powi(2))
                    .sum::<f64>()
                    / run.len() as f64;
                let least = run.iter().copied().fold(f64::INFINITY, f64::min);
                let most = run.iter().copied().fold(0.0, f64::max);
                assert!(
                    variance.sqrt() > 2.5
                        && (115.0..115.2).contains(&least)
                        && (124.8..125.0).contains(&most),
                    "seed {seed}: {run:?}"
                );
            }
        }
    }
}

#[test]
fn after_95_bursts_the_intervals_pass_their_test() {
    check_seeds(0..10);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn they_pass_for_a_thousand_seeds() {
    check_seeds(10..1000);
}

#[test]
fn a_crash_starts_the_schedule_again_with_the_same_identity() {
    let elt_dt = sgb("type = 'elt-dt'; activation = 'external'");
    let after = bursts(&elt_dt, &script("crash at 1h"), 3600..4000);
    assert_eq!(
        intervals_s(&after)[..41],
        [&[4.9; 23][..], &[9.9; 18]].concat()
    );
    let crashed = sgb("type = 'elt-dt'; activation = 'automatic'").frame();
    assert!(after.iter().all(|burst| burst.frame == crashed));
}

#[test]
fn the_operator_is_sent_only_within_the_95() {
    let after = bursts(&with_operator(), &script("crash at 100"), 100..9000);
    assert!(after.len() > 130);
    assert_eq!(
        operator_bursts(&after),
        [2, 6, 10, 14, 18, 22, 26, 33, 40, 62, 93]
    );
}

#[test]
fn a_combined_elt_goes_on_as_an_ordinary_one() {
    let mut events = script("crash at 400");
    events.setup.is_combined = true;

    let after = bursts(&sgb("type = 'elt-dt'"), &events, 400..3000);
    let intervals = intervals_s(&after);
    assert!(after[0].start <= seconds(405) && intervals[..5] == [4.9; 5]);
    assert!(
        intervals[5..64]
            .iter()
            .all(|interval| (25.0..35.0).contains(interval))
    );
    assert!(
        intervals[64..]
            .iter()
            .all(|interval| (115.0..125.0).contains(interval))
    );
    after
        .iter()
        .for_each(|burst| assert_bits(&burst.frame, 155, "0001"));

    let after = bursts(&with_operator(), &events, 400..3000);
    assert!(after[0].start <= seconds(405));
    assert!(
        intervals_s(&after)
            .iter()
            .all(|interval| (47.5..52.5).contains(interval))
    );
    assert_eq!(operator_bursts(&after), [2, 4, 6]);
}

/// No control may make it send more often than its period (T.018 4.5.6, T.001 4.5.6).
#[test]
fn a_combined_elt_changes_over_within_5_s_and_only_once() {
    let [mut once, mut twice] = ["crash at 400", "crash at 400; crash at 440"].map(script);
    (once.setup.is_combined, twice.setup.is_combined) = (true, true);
    for beacon in [sgb("type = 'elt-dt'"), with_operator()] {
        assert_eq!(
            bursts(&beacon, &twice, 0..999),
            bursts(&beacon, &once, 0..999)
        );
        for seed in 0..20 {
            let mut all = Timeline::new(&beacon, &once, seed).unwrap().bursts();
            let first = all.find(|burst| burst.start >= seconds(400)).unwrap();
            assert!(first.start <= seconds(405), "seed {seed}");
        }
    }
}

#[test]
fn a_crash_hurries_an_ordinary_elt_only_before_its_first_burst() {
    let elt = fgb(FGB_TEST);
    for events in ["crash at 10", "raise automatic at 10"] {
        assert!(bursts(&elt, &script(events), 0..99)[0].start <= seconds(25));
    }
    assert_eq!(
        bursts(&elt, &script("crash at 60"), 0..999),
        bursts(&elt, &script(""), 0..999)
    );

    let elt = sgb("type = 'elt'");
    let [crashed, calm] = ["crash at 3", ""].map(|events| bursts(&elt, &script(events), 0..999));
    assert_eq!(intervals_s(&crashed), intervals_s(&calm));
    assert_bits(&crashed[1].frame, 194, "01");
}

#[test]
fn a_wreck_keeps_its_position_beyond_a_day_but_not_its_time() {
    let keys = "type = 'elt-dt'; position = '1,2'; activation = 'automatic'";
    let elt_dt = sgb(&format!("{keys}; fix_time_utc = 12:00:00"));
    let late = bursts(&elt_dt, &script("crash at 9"), 86_401..86_600);
    assert_eq!(late[0].frame, sgb(keys).frame());
}

/// T.001 4.5.6 excuses only an ELT from waiting a whole period.
#[test]
fn an_fgb_epirb_waits_a_period_even_if_water_activates_it() {
    let epirb = fgb("protocol = 'standard-epirb'; tac = 1; serial = 1");
    for (events, since_s) in [
        ("switch off at 60; raise automatic at 70", 70),
        ("raise automatic at 5", 0),
    ] {
        let first = bursts(&epirb, &script(events), since_s..999)[0];
        assert!(
            first.start.as_secs_f64() >= since_s as f64 + 47.5,
            "{events}"
        );
    }
}

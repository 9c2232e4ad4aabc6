//! Triggers, switching off, cancelling, and the homer.

use sar406_beacon::schedule::{Controller, HomerState, Input, Setup, parse_time_of_day};

use super::*;
use crate::support::*;

fn is_cancellation(burst: &Transmission) -> bool {
    burst.frame.decode().unwrap().is_cancellation()
}

fn homer(output: Output) -> Option<bool> {
    match output {
        Output::Homer(state) => Some(state == HomerState::On),
        _ => None,
    }
}

#[test]
fn the_message_names_the_latest_trigger_and_the_last_removed_cancels() {
    let events = script(
        "raise manual at 20; raise automatic at 40; remove automatic at 60; remove manual at 80; remove external at 100",
    );
    for (beacon, bits, codes) in [
        (
            sgb("type = 'elt-dt'; activation = 'external'"),
            (186, 189),
            [8, 1, 4, 1, 8],
        ),
        (
            fgb(&format!("{FGB_ELT_DT}; activation = 'external'")),
            (107, 108),
            [2, 0, 1, 0, 2],
        ),
    ] {
        let alerts = bursts(&beacon, &events, 0..100);
        for burst in &alerts {
            let code = codes[burst.start.as_secs() as usize / 20];
            assert_eq!(number(&burst.frame, bits.0, bits.1), code);
        }
        assert!(intervals_s(&alerts).iter().all(|&interval| interval == 4.9));
        let rest = bursts(&beacon, &events, 100..9999);
        assert!(rest.len() == 10 && rest.iter().all(is_cancellation));
    }
}

#[test]
fn a_cancellation_says_what_ended_the_alert() {
    let elt_dt = sgb("type = 'elt-dt'; activation = 'external'");
    for (events, method) in [
        ("remove external at 9", 0b01),
        ("cancel at 9", 0b01),
        ("switch off at 9", 0b10),
        ("crash at 5; cancel at 9", 0b10),
        (
            "raise manual at 5; remove external at 7; remove manual at 9",
            0b10,
        ),
    ] {
        let first = bursts(&elt_dt, &script(events), 9..99)[0].frame;
        assert_eq!(number(&first, 201, 202), method, "{events}");
    }
}

#[test]
fn switching_off_cancels_only_on_an_elt_that_can() {
    for (beacon, count) in [
        (sgb("type = 'elt'"), 10),
        (sgb("type = 'elt-dt'"), 10),
        (fgb(FGB_ELT_DT), 10),
        (sgb("type = 'plb'"), 0),
        (sgb("type = 'epirb'"), 0),
        (fgb("protocol = 'standard-elt'; tac = 1; serial = 1"), 0),
    ] {
        let after = bursts(&beacon, &script("switch off at 60"), 60..9999);
        assert!(after.len() == count && after.iter().all(is_cancellation));
    }
}

#[test]
fn an_alert_can_be_cancelled_for_180_s_after_switching_off() {
    let plb = sgb("type = 'plb'");
    let after = bursts(&plb, &script("switch off at 60; cancel at 240"), 60..9999);
    assert!(after.len() == 10 && after.iter().all(is_cancellation));
    assert!((240..245).contains(&after[0].start.as_secs()));
    assert_impossible(
        plb,
        &script("switch off at 60; cancel at 240.001"),
        BeaconError::NothingToCancel,
    );
}

#[test]
fn a_new_activation_ends_a_cancellation_and_starts_afresh() {
    let beacon = sgb("type = 'plb'; rls = true; elapsed_h = 3");
    let events = script("acknowledge at 9; cancel at 2h; activate at 7232.1");
    let all = bursts(&beacon, &events, 7200..7262);
    let (cancellations, alerts) = all.split_at(4);
    assert!(cancellations.iter().all(is_cancellation));
    // The fourth began 0.1 s before the activation, and must have its room.
    assert_eq!(intervals_s(&all[3..]), [4.9; 6]);
    let fresh = bursts(&sgb("type = 'plb'; rls = true"), &script(""), 0..30);
    assert!(
        alerts
            .iter()
            .map(|burst| burst.frame)
            .eq(fresh.iter().map(|burst| burst.frame))
    );
}

#[test]
fn the_homer_starts_after_30_s_and_gives_way_to_every_burst() {
    let (plb, events) = (sgb("type = 'plb'; homing = true"), script("cancel at 100"));
    let starts: Vec<f64> = (bursts(&plb, &events, 30..100).iter())
        .map(|burst| burst.start.as_secs_f64())
        .collect();
    let on = spans(timeline(&plb, &events), 999, homer);
    assert_eq!(
        (on[0].0, on.len(), on[on.len() - 1].1),
        (30.0, starts.len() + 1, 100.0)
    );
    for (pair, start) in on.windows(2).zip(starts) {
        assert!(pair[0].1 == start && (1.0..1.01).contains(&(pair[1].0 - start)));
    }
    assert_eq!(
        spans(timeline(&sgb("type = 'plb'"), &events), 999, homer),
        []
    );
    let in_flight = timeline(
        &sgb("type = 'elt-dt'; homing = true"),
        &script("crash at 200"),
    );
    assert!((230.0..231.01).contains(&spans(in_flight, 999, homer)[0].0));
}

#[test]
fn the_homing_flag_says_fitted_at_first_and_then_working() {
    let events = script("homer fails at 0; homer works at 300");
    for burst in bursts(&sgb("type = 'plb'; homing = true"), &events, 0..400) {
        assert_eq!(
            burst.frame.bit(41),
            !(30..300).contains(&burst.start.as_secs())
        );
    }
    // An FGB user protocol has its homer in its identity, which nothing may change.
    let epirb = fgb("protocol = 'maritime-user'; mmsi = 1; homing_device = '121.5'");
    assert!(
        bursts(&epirb, &events, 0..400)
            .iter()
            .all(|burst| burst.frame == epirb.frame())
    );
    assert!(spans(timeline(&epirb, &events), 999, homer)[0].0 >= 300.0);
}

#[test]
fn a_self_test_sends_its_homer_first() {
    let plb = sgb("type = 'plb'; homing = true");
    let mut controller = Controller::new(&plb, &Setup::default(), 0).unwrap();
    controller.handle(seconds(10), Input::SelfTest).unwrap();
    let planned = controller.next_burst().unwrap();
    let outputs: Vec<_> = std::iter::from_fn(|| controller.poll(seconds(99))).collect();
    assert_eq!(
        outputs,
        [
            (seconds(10), Output::Homer(HomerState::On)),
            (planned.start, Output::Homer(HomerState::Off)),
            (planned.start, Output::Burst(plb.self_test_frame())),
        ]
    );
    assert!(planned.start > seconds(10) && planned.start <= seconds(13));
    assert_eq!(
        (controller.next_due(), controller.next_burst()),
        (None, None)
    );
}

#[test]
fn an_impossible_event_is_named_with_its_clause() {
    use BeaconError::*;
    let plb = sgb("type = 'plb'");
    for (beacon, events, reason) in [
        (plb, "crash at 9", NoCrashSensor),
        (
            fgb("protocol = 'standard-epirb'; tac = 1; serial = 1"),
            "crash at 9",
            NoCrashSensor,
        ),
        (plb, "activate at 9", AlreadyActive),
        (plb, "remove external at 9", NotRaised),
        (plb, "switch off at 5; switch off at 9", NotActive),
        (plb, "cut power at 5; activate at 9", NotActive),
        (plb, "cancel at 5; cancel at 100", NothingToCancel),
        (plb, "cancel at 5; self-test at 50", SelfTestWhileActive),
        (plb, "homer fails at 9", NoHomer),
        (plb, "acknowledge at 300d", NoReturnLink),
        (fgb(FGB_TEST), "cancel at 9", NoCancellation),
    ] {
        assert_impossible(beacon, &script(events), reason);
    }
    let mut combined = script("");
    combined.setup.is_combined = true;
    assert_impossible(sgb("type = 'elt'"), &combined, NotCombinable);
}

#[test]
fn events_and_times_of_day_are_read_as_people_write_them() {
    assert_eq!(
        parse_event(" Switch-Off  AT 1 min "),
        Ok((seconds(60), Input::SwitchOff))
    );
    let answer = Input::Answer {
        question: 17,
        answer: 2,
    };
    assert_eq!(
        parse_event("answer 17 with 2 at 5"),
        Ok((seconds(5), answer))
    );
    for text in [
        "crash",
        "crash at",
        "crash at soon",
        "boom at 5",
        "question at 5",
        "question 300 at 5",
    ] {
        assert!(parse_event(text).is_err(), "{text}");
    }
    for text in [
        "3:17",
        "03:17:00",
        "03:17 UTC",
        "2026-01-01T03:17:00Z",
        "2026-01-01 03:17+00:00",
    ] {
        assert_eq!(parse_time_of_day(text), Ok(seconds(11_820)), "{text}");
    }
    for text in ["24:00", "12", "12:60", "03:17+01:00", "noon"] {
        assert!(parse_time_of_day(text).is_err(), "{text}");
    }
}

#[test]
fn a_beacon_written_as_a_cancellation_alerts_when_it_is_activated_again() {
    let written = fgb(&format!("{FGB_ELT_DT}; rotating_field = 'cancellation'"));
    let sgb_frame = sgb("type = 'elt-dt'").cancellation_frame().unwrap();
    for beacon in [written, Beacon::from(sgb_frame)] {
        for events in [
            "raise manual at 300",
            "crash at 300",
            "switch off at 150; raise manual at 300",
        ] {
            let script = script(events);
            assert!(is_cancellation(&bursts(&beacon, &script, 0..300)[0]));
            let alerts = bursts(&beacon, &script, 300..400);
            assert!(
                !alerts.is_empty() && !alerts.iter().any(is_cancellation),
                "{events}"
            );
        }
    }
}

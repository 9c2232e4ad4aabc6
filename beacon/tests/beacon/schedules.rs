//! What each burst of a schedule carries, and what events do.

use std::time::Duration;

use sar406_beacon::schedule::{Event, Schedule, Transmission};
use sar406_beacon::{Beacon, BeaconError, Track};

use crate::nmea::fix_at;
use crate::support::*;
use crate::vectors::*;

const HOUR: u64 = 3600;
const FGB_ELT_DT: &str = "protocol = 'elt-dt'; test_identity = 'zeros'";
const FGB_RLS: &str = "protocol = 'rls'; type = 'test'; tac = 949; serial = 1";

fn seconds(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn until(schedule: Schedule, end: u64) -> Vec<Transmission> {
    schedule
        .take_while(|burst| burst.start < seconds(end))
        .collect()
}

/// The schedule of a beacon activated at 100 s.
fn with_events(beacon: Beacon, events: &[(u64, Event)]) -> Result<Schedule, BeaconError> {
    Schedule::activated_at(&beacon, 1, seconds(100))
        .with_events(events.iter().map(|&(time, event)| (seconds(time), event)))
}

fn moving(beacon: Beacon) -> Schedule {
    let track = Track::new([
        fix_at(1000, "1,1"),
        fix_at(1100, "2,2"),
        fix_at(1200, "3,3"),
    ])
    .unwrap();
    Schedule::activated_at(&beacon, 1, seconds(100))
        .with_track(track)
        .unwrap()
}

#[test]
fn rotating_fields_take_their_turns() {
    for (keys, turns) in [
        ("type = 'plb'", [0, 0, 0, 0]),
        ("type = 'elt-dt'", [1, 1, 1, 1]),
        ("type = 'plb'; rls = true", [2, 0, 2, 0]),
        ("type = 'plb'; rls = true; rotating_field = 0", [2, 0, 2, 0]),
        ("type = 'plb'; rls = true; two_way = true", [4, 0, 4, 0]),
        ("type = 'plb'; national_use = 1", [3, 0, 3, 0]),
        ("type = 'elt-dt'; national_use = 1", [3, 1, 3, 1]),
        ("type = 'plb'; national_use = 1; rls = true", [3, 0, 2, 0]),
    ] {
        let from_file = sgb(keys);
        let from_hex = Beacon::from(from_file.frame());
        for beacon in [from_file, from_hex] {
            let fields = Schedule::new(&beacon, 0).map(|burst| number(&burst.frame, 155, 158));
            assert!(
                fields.take(80).eq(turns.into_iter().cycle().take(80)),
                "{keys}"
            );
        }
        assert!(
            Schedule::new(&from_file, 0)
                .take(80)
                .eq(Schedule::new(&from_hex, 0).take(80)),
            "{keys}"
        );
    }
}

#[test]
fn the_clocks_advance_from_the_message_given_and_stop_at_their_tops() {
    // Appendix B is 1 hour after activation, with a position 6 minutes old.
    let given = frame(APPENDIX_B);
    for Transmission { start, frame, .. } in until(Schedule::new(&given.into(), 0), 64 * HOUR) {
        let (hours, minutes) = (
            (1 + start.as_secs() / 3600).min(63),
            (6 + start.as_secs() / 60).min(2046),
        );
        assert_eq!(
            frame,
            patched(given, 159, &format!("{hours:06b}{minutes:011b}"))
        );
    }
    let lost = until(Schedule::new(&sgb("type = 'plb'"), 0), 2 * HOUR);
    assert_bits(&lost.last().unwrap().frame, 159, "000001 11111111111");
}

#[test]
fn an_elt_dts_position_grows_old() {
    for (keys, best) in [
        ("position = '1,2'", 3),
        ("position = '1,2'; freshness = 'recent'", 2),
        ("", 1),
    ] {
        for burst in until(
            Schedule::new(&fgb(&format!("{FGB_ELT_DT}; {keys}")), 0),
            100,
        ) {
            let by_age =
                1 + u64::from(burst.start <= seconds(60)) + u64::from(burst.start <= seconds(2));
            assert_eq!(number(&burst.frame, 113, 114), by_age.min(best));
        }
    }
    for (keys, life) in [
        (format!("{SGB}; type = 'elt-dt'"), 24 * HOUR),
        (format!("{FGB}; {FGB_ELT_DT}"), 4 * HOUR),
    ] {
        let (lost, placed) = (
            beacon(&keys).frame(),
            beacon(&format!("{keys}; position = '1,2'; altitude_m = 9")),
        );
        for burst in until(Schedule::new(&placed, 0), life + 100) {
            assert_eq!(burst.frame == lost, burst.start > seconds(life));
        }
    }
    let blind = sgb("type = 'elt-dt'; position = 'no-receiver'");
    assert_eq!(
        Schedule::new(&blind, 0).nth(3200).unwrap().frame,
        blind.frame()
    );
}

#[test]
fn some_beacons_repeat_one_frame() {
    let self_test = sgb("type = 'plb'; rls = true; position = '1,2'")
        .in_self_test()
        .frame();
    let fgb_frames = [
        ANNEX_A[9].0,
        ANNEX_B,
        RLS_SELF_TEST,
        &ELT_DT[..28],
        ORBITOGRAPHY,
    ]
    .map(frame);
    for given in fgb_frames.into_iter().chain([
        self_test,
        frame(APPENDIX_B).as_self_test(),
        flipped(frame(CNES), &[9]),
    ]) {
        assert!(
            Schedule::new(&given.into(), 0)
                .take(400)
                .all(|burst| burst.frame == given),
            "{given}"
        );
    }
}

#[test]
fn a_beacon_known_only_by_its_operator_message_sends_the_coarse_position() {
    let keys = format!("{FGB_ELT_DT}; rotating_operator = 'AFR'; altitude_m = 500");
    let given = fgb(&format!(
        "{keys}; position = '1.1,2.4'; rotating_field = 'operator'"
    ))
    .frame();
    let bursts = until(Schedule::new(&given.into(), 0), 10);
    assert_eq!(
        bursts[0].frame,
        patched(
            fgb(&format!("{keys}; position = '1,2.5'; freshness = 'old'")).frame(),
            115,
            "1 0000 1111 1 0000 1111"
        )
    );
    assert_eq!(bursts[1].frame, given);
}

#[test]
fn each_burst_has_the_latest_fix_of_a_track() {
    for burst in until(
        moving(sgb("type = 'plb'; position = '9,9'; fix_age_min = 50")),
        25 * HOUR,
    ) {
        let elapsed = burst.start.as_secs() - 100;
        let index = (elapsed / 100).min(2);
        assert_eq!(number(&burst.frame, 45, 66), (index + 1) << 15);
        assert_eq!(
            (
                number(&burst.frame, 159, 164),
                number(&burst.frame, 165, 175)
            ),
            (elapsed / 3600, (elapsed - 100 * index) / 60)
        );
    }
}

#[test]
fn a_position_expires_after_its_track_has_ended() {
    for (beacon, life) in [
        (fgb(FGB_RLS), 4 * HOUR),
        (sgb("type = 'elt-dt'"), 24 * HOUR),
    ] {
        let end = 300 + life;
        for burst in until(moving(beacon), end + 200)
            .iter()
            .filter(|burst| burst.start > seconds(end - 200))
        {
            assert_eq!(burst.frame == beacon.frame(), burst.start > seconds(end));
        }
    }
}

#[test]
fn a_cancellation_is_ten_identical_bursts_and_then_silence() {
    for beacon in [sgb("type = 'plb'; rls = true"), fgb(FGB_ELT_DT)] {
        let bursts: Vec<_> = moving(beacon)
            .with_events([(seconds(250), Event::Cancel), (seconds(900), Event::Cancel)])
            .unwrap()
            .collect();
        let (alerts, cancellations) = bursts.split_at(bursts.len() - 10);
        assert_eq!(alerts, until(moving(beacon), 250));
        let expected = beacon
            .with_position("2,2".parse().unwrap())
            .unwrap()
            .cancellation_frame()
            .unwrap();
        assert!(cancellations.iter().all(|burst| burst.frame == expected));
        assert!(
            cancellations
                .iter()
                .map(|burst| burst.start)
                .eq((0..10).map(|index| seconds(252 + 10 * index)))
        );

        let from_hex: Vec<_> = Schedule::new(&expected.into(), 0).collect();
        assert!(from_hex.len() == 10 && from_hex.iter().all(|burst| burst.frame == expected));
        assert!(
            from_hex[0].start < seconds(5) && from_hex[9].start == from_hex[0].start + seconds(90)
        );
    }
}

#[test]
fn switching_off_ends_everything() {
    let plb = sgb("type = 'plb'");
    let count = |events| with_events(plb, events).unwrap().count();
    assert_eq!(count(&[(100, Event::Off)]), 0);
    assert_eq!(count(&[(140, Event::Off)]), 6);
    assert_eq!(count(&[(140, Event::Cancel), (162, Event::Off)]), 8);
}

#[test]
fn an_acknowledgement_shows_from_then_on() {
    for (beacon, bit) in [
        (sgb("type = 'plb'; rls = true"), 170),
        (sgb("type = 'plb'; rls = true; two_way = true"), 167),
        (fgb(FGB_RLS), 111),
    ] {
        for burst in until(
            with_events(beacon, &[(300, Event::Acknowledge)]).unwrap(),
            900,
        )
        .iter()
        .step_by(2)
        {
            assert_eq!(burst.frame.bit(bit), burst.start >= seconds(300));
        }
        assert_canonical(&beacon.acknowledged().unwrap().frame());
    }
    for serial in 1..5 {
        let beacon = beacon(&format!(
            "generation = 'sgb'; type = 'plb'; tac = 1; serial = {serial}; country = 201; rls = true"
        ));
        let copy = number(&beacon.acknowledged().unwrap().frame(), 172, 191);
        assert_eq!(
            (
                copy >> 1,
                (copy.count_ones() + beacon.hex_id().to_u64().count_ones()) % 2
            ),
            (0xC000, 0)
        );
    }
}

#[test]
fn self_tests_come_before_activation_or_after_the_end() {
    let plb = sgb("type = 'plb'; position = '1,2'");
    let events = [
        (234, Event::SelfTest),
        (98, Event::SelfTest),
        (96, Event::SelfTest),
        (140, Event::Cancel),
    ];
    let bursts: Vec<_> = with_events(plb, &events).unwrap().collect();
    assert!(bursts.len() == 19 && bursts.is_sorted_by_key(|burst| burst.start));
    let tests = bursts
        .iter()
        .filter(|burst| burst.frame == plb.self_test_frame());
    assert!(
        tests
            .map(|burst| burst.start)
            .eq([96, 98, 234].map(seconds))
    );
}

#[test]
fn what_a_beacon_cannot_do_is_refused() {
    use BeaconError::*;
    use Event::*;
    let (plb, rls) = (sgb("type = 'plb'"), sgb("type = 'plb'; rls = true"));
    let refuses = "accepts_type_1 = false; accepts_type_2 = true";
    for (beacon, events, error) in [
        (plb, &[(99, SelfTest)][..], SelfTestWhileActive),
        (plb, &[(9000, SelfTest)], SelfTestWhileActive),
        (plb, &[(1, SelfTest), (2, SelfTest)], SelfTestWhileActive),
        (plb, &[(200, Off), (201, SelfTest)], SelfTestWhileActive),
        (plb, &[(140, Cancel), (233, SelfTest)], SelfTestWhileActive),
        (plb, &[(99, Off)], NotActive),
        (plb, &[(200, Off), (201, Cancel)], NotActive),
        (rls, &[(99, Acknowledge)], NotActive),
        (plb, &[(200, Acknowledge)], NoReturnLink),
        (
            sgb("type = 'plb'; rls = true; rls_provider = 'bds'"),
            &[(200, Acknowledge)],
            NoReturnLink,
        ),
        (
            sgb(&format!("type = 'plb'; rls = true; {refuses}")),
            &[(200, Acknowledge)],
            NoReturnLink,
        ),
        (
            fgb(&format!("{FGB_RLS}; {refuses}")),
            &[(200, Acknowledge)],
            NoReturnLink,
        ),
        (fgb(FGB_ELT_DT), &[(200, Acknowledge)], NoReturnLink),
        (rls.in_self_test(), &[(200, Acknowledge)], Unchanging),
        (fgb(FGB_RLS), &[(200, Cancel)], NoCancellation),
        (
            frame(&ELT_DT[..28]).into(),
            &[(200, Cancel)],
            NoCancellation,
        ),
    ] {
        assert_eq!(with_events(beacon, events).err(), Some(error), "{events:?}");
    }
    let track = Track::new([fix_at(0, "1,1")]).unwrap();
    assert_eq!(
        Schedule::new(&plb.in_self_test(), 0)
            .with_track(track.clone())
            .err(),
        Some(Unchanging)
    );
    assert_eq!(
        Schedule::new(&frame(ANNEX_B).into(), 0)
            .with_track(track)
            .err(),
        Some(NoPositionField)
    );
}

#[test]
fn a_self_testing_beacon_stays_harmless_when_it_cancels() {
    let operational = Beacon::from(frame(APPENDIX_B).as_self_test());
    assert!(
        with_events(operational, &[(140, Event::Cancel)])
            .unwrap()
            .all(|burst| burst.frame.is_harmless())
    );
}

#[test]
fn a_lost_fix_keeps_its_position_but_not_its_altitude_or_status() {
    let mut fix = fix_at(0, "1,1");
    (fix.is_3d, fix.altitude_m, fix.lost_after) = (true, Some(0.0), Some(seconds(10)));
    for (keys, status) in [("type = 'plb'", 199), ("type = 'elt-dt'", 190)] {
        let schedule = Schedule::new(&sgb(keys), 0).with_track(Track::new([fix]).unwrap());
        for Transmission { start, frame, .. } in until(schedule.unwrap(), 100) {
            let expected = if start < seconds(10) {
                [25, 0b10]
            } else {
                [1023, 0b00]
            };
            assert_eq!(
                [number(&frame, 176, 185), number(&frame, status, status + 1)],
                expected
            );
            assert_eq!(number(&frame, 45, 51), 1);
        }
    }
}

#[test]
fn what_the_avionics_triggered_they_cancel() {
    let method = |beacon: Beacon| number(&beacon.cancellation_frame().unwrap(), 201, 202);
    let triggered = sgb("type = 'elt-dt'; activation = 'external'");
    assert_eq!(
        [method(triggered), method(triggered.frame().into())],
        [0b01; 2]
    );
    for keys in [
        "type = 'elt-dt'",
        "type = 'elt-dt'; activation = 'external'; deactivation = 'manual'",
        "type = 'plb'; hdop = 9",
    ] {
        assert_eq!(method(sgb(keys)), 0b10);
    }
}

#[test]
fn a_self_test_has_had_no_acknowledgement() {
    for beacon in [
        sgb("type = 'plb'; rls = true"),
        sgb("type = 'plb'; rls = true; two_way = true"),
        fgb(FGB_RLS),
    ] {
        assert_eq!(
            beacon.acknowledged().unwrap().self_test_frame(),
            beacon.self_test_frame()
        );
    }
}

#[test]
fn an_fgb_elt_dts_gnss_self_test_has_its_whole_position() {
    let keys = format!("{FGB_ELT_DT}; rotating_operator = 'ZGA'");
    let tested = fgb(&keys)
        .in_self_test()
        .with_fix(&fix_at(0, "1.1,2.2"))
        .unwrap();
    assert_eq!(
        tested.frame(),
        fgb(&format!("{keys}; position = '1.1,2.2'"))
            .frame()
            .as_self_test()
    );
    let placed = fgb(&keys)
        .in_self_test()
        .with_position("1.1,2.2".parse().unwrap());
    assert_eq!(placed.unwrap().frame(), tested.frame());

    // T.001 4.5.4 wants the same of a beacon that is known only by the hex of its self-test.
    let known = Beacon::from(fgb(&keys).self_test_frame());
    for moved in [
        known.with_position("1.1,2.2".parse().unwrap()),
        known.with_fix(&fix_at(0, "1.1,2.2")),
    ] {
        assert_eq!(moved.unwrap().frame(), tested.frame());
    }
}

/// Bits 113-114 are an ELT(DT)'s freshness, but part of any other beacon's position.
#[test]
fn time_does_not_move_an_ordinary_fgb_beacon() {
    let beacon = fgb("protocol = 'standard-test'; data = 1; position = '1.1,2.1'");
    assert_bits(&beacon.frame(), 113, "1");
    for burst in until(Schedule::new(&beacon, 0), 300) {
        assert_eq!(burst.frame, beacon.frame());
    }
}

#[test]
fn a_beacon_known_by_its_hex_can_be_moved() {
    for keys in ["protocol = 'standard-test'; data = 1", FGB_ELT_DT, FGB_RLS] {
        let at = |position| fgb(&format!("{keys}; position = '{position}'")).frame();
        let moved = Beacon::from(at("1.1,2.1")).with_position("3.3,4.4".parse().unwrap());
        assert_eq!(moved.unwrap().frame(), at("3.3,4.4"));
    }
}

#[test]
fn a_new_fix_changes_which_message_is_sent_only_in_a_self_test() {
    let fix = fix_at(0, "1,2");
    let cancelling = fgb(&format!("{FGB_ELT_DT}; rotating_field = 'cancellation'"));
    assert_eq!(
        cancelling.with_fix(&fix).unwrap().frame(),
        cancelling.frame()
    );

    // A self-test of an RLS beacon carries field 2, whichever field the file shows.
    let tested = sgb("type = 'plb'; rls = true; rotating_field = 0").in_self_test();
    assert_eq!(number(&tested.with_fix(&fix).unwrap().frame(), 155, 158), 2);
}

//! Listening windows and feedback: T.018 4.5.9 and appendix G; T.001 4.5.7 and annex C.

use sar406_beacon::ReturnLinkMessage;
use sar406_beacon::schedule::{Input, Unheard, parse_time_of_day};

use super::*;
use crate::support::*;

fn listening(output: Output) -> Option<bool> {
    match output {
        Output::Listening(is_open) => Some(is_open),
        _ => None,
    }
}

fn clock(text: &str) -> Duration {
    parse_time_of_day(text).unwrap()
}

fn in_clock_time(spans: Vec<(f64, f64)>) -> String {
    let clock = |time_s: f64| format!("{}:{:02}", time_s as u64 / 3600, time_s as u64 / 60 % 60);
    let spans = spans
        .into_iter()
        .map(|(from, to)| format!("{}-{}", clock(from), clock(to)));
    spans.collect::<Vec<_>>().join(" ")
}

/// A beacon of each generation whose ID gives this Moffset.
fn with_moffset(minutes: u8) -> [Beacon; 2] {
    [
        "generation = 'sgb'; type = 'plb'; tac = 9999; rls = true",
        "generation = 'fgb'; protocol = 'rls'; type = 'test'; tac = 949",
    ]
    .map(|keys| {
        let mut beacons =
            (1..).map(|serial| beacon(&format!("{keys}; country = 201; serial = {serial}")));
        beacons
            .find(|beacon| beacon.hex_id().moffset_min() == minutes)
            .unwrap()
    })
}

fn acknowledgement(beacon: &Beacon) -> Input {
    Input::ReturnLink(ReturnLinkMessage::acknowledgement(beacon.hex_id()))
}

/// The controller's clock is UTC here, but the beacon must learn that: from `utc` on, its receiver
/// offers the time twice a minute.
fn appendix_g(beacon: &Beacon, activation: &str, utc: Duration, message: Option<&str>) -> Timeline {
    let mut script = script("");
    (script.activation, script.setup.cold_start) = (clock(activation), true);
    let offers = (0..30).map(|step| utc + seconds(30 * step));
    script
        .events
        .extend(offers.map(|time| (time, Input::Utc(time))));
    script
        .events
        .extend(message.map(|time| (clock(time), acknowledgement(beacon))));
    timeline(beacon, &script)
}

#[track_caller]
fn assert_windows(moffset: u8, activation: &str, utc: &str, message: Option<&str>, expected: &str) {
    for beacon in with_moffset(moffset) {
        let life = appendix_g(&beacon, activation, clock(utc), message);
        let windows = spans(life.clone(), 9 * 3600, listening);
        let on = spans(life, 9 * 3600, receiver);
        assert!(
            windows
                .iter()
                .all(|window| on.iter().any(|on| on.0 <= window.0 && window.1 <= on.1))
        );
        assert_eq!(in_clock_time(windows), expected);
    }
}

#[test]
fn appendix_g_example_1_has_its_last_window_cut_at_six_hours() {
    let expected = "0:00-0:30 0:59-1:14 1:59-2:14 2:59-3:14 3:59-4:14 4:59-5:14 5:59-6:00";
    assert_windows(59, "0:00", "0:01", None, expected);
}

#[test]
fn appendix_g_example_2_has_no_later_window_until_it_learns_utc() {
    assert_windows(
        1,
        "0:17",
        "2:34",
        Some("4:07"),
        "0:17-0:47 3:01-3:16 4:01-4:07",
    );

    // The table also lists the attempts at a fix. It rests from 2:02 to 2:32, but 4.5.5.2 allows
    // only 15 minutes, so there is one more here, at 2:17.
    let life = appendix_g(&with_moffset(1)[0], "0:17", clock("2:34"), None);
    assert_eq!(
        in_clock_time(spans(life, clock("2:34").as_secs(), receiver)),
        "0:17-0:47 1:02-1:05 1:17-1:20 1:32-1:35 1:47-2:02 2:17-2:20 2:32-2:34"
    );
}

#[test]
fn appendix_g_example_3_leaves_out_the_quarter_hour_that_has_begun() {
    let expected = "0:58-1:28 2:17-2:32 3:17-3:32 4:17-4:32 5:17-5:32 6:17-6:32";
    assert_windows(17, "0:58", "0:59", None, expected);
}

#[test]
fn appendix_g_example_4_stops_in_its_third_window() {
    assert_windows(
        20,
        "0:14",
        "0:15",
        Some("2:29"),
        "0:14-0:44 1:20-1:35 2:20-2:29",
    );
}

#[test]
fn appendix_g_example_5_stops_in_its_first_window() {
    assert_windows(11, "0:40", "0:41", Some("0:45"), "0:40-0:45");
}

#[test]
fn a_two_way_beacon_listens_for_an_hour_and_goes_on_after_a_message() {
    let beacon = sgb("type = 'plb'; rls = true; two_way = true");
    let mut events = script("acknowledge at 5min");
    events.setup.utc = Some(seconds(60 * u64::from(beacon.hex_id().moffset_min() + 40)));
    assert_eq!(
        in_clock_time(spans(timeline(&beacon, &events), 9 * 3600, listening)),
        "0:00-1:00 1:20-1:35 2:20-2:35 3:20-3:35 4:20-4:35 5:20-5:35"
    );
}

#[test]
fn only_its_own_message_in_a_window_is_heard() {
    use Unheard::*;
    let other = sgb("type = 'plb'");
    for (beacon, bit) in with_moffset(40).into_iter().zip([170, 111]) {
        let own = acknowledgement(&beacon);
        let command = Input::ReturnLink(ReturnLinkMessage::short(beacon.hex_id(), 2, 0));
        for (utc, time_s, input, expected) in [
            (true, 1799, own, None),
            (true, 1800, own, Some(OutsideWindow)),
            (true, 2399, own, Some(OutsideWindow)),
            (true, 2400, own, None),
            (true, 3299, own, None),
            (true, 3300, own, Some(OutsideWindow)),
            (true, 3300, Input::Acknowledge, Some(OutsideWindow)),
            (false, 3300, Input::Acknowledge, None),
            (false, 2400, own, Some(NoUtc)),
            (true, 60, acknowledgement(&other), Some(OtherBeacon)),
            (true, 60, command, Some(NotAccepted)),
        ] {
            let mut events = script("");
            events.setup.utc = utc.then_some(Duration::ZERO);
            events.events.push((seconds(time_s), input));
            let life = timeline(&beacon, &events);
            let listed = life.unheard().first().map(|(_, _, why)| *why);
            assert_eq!(listed, expected.filter(|&why| why != OtherBeacon));
            let deadline_s = if bit == 170 { 254 } else { 60 };
            let answers = bursts(&beacon, &events, time_s..time_s + deadline_s);
            let has_feedback =
                |burst: &Transmission| burst.frame.bit(bit) && (bit == 111 || burst.frame.bit(157));
            assert_eq!(
                answers.iter().any(has_feedback),
                expected.is_none(),
                "{time_s} {input}"
            );
        }
    }
}

#[test]
fn feedback_copies_the_message_and_is_in_time_even_beside_national_use() {
    let beacon = sgb("type = 'plb'; rls = true; national_use = 1");
    let test = Input::ReturnLink(ReturnLinkMessage::short(beacon.hex_id(), 0xF, 0x5402));
    for time_s in (2400..2900).step_by(100) {
        let mut events = script("");
        events.setup.utc = Some(seconds(60 * u64::from(beacon.hex_id().moffset_min() + 20)));
        events.events.push((seconds(time_s), test));
        let answers = bursts(&beacon, &events, time_s..time_s + 254);
        let answer = answers
            .iter()
            .find(|burst| number(&burst.frame, 155, 158) == 2)
            .unwrap();
        assert_eq!(number(&answer.frame, 170, 191), 0b10 << 20 | 0xF_5402);
    }
}

/// T.018 4.5.9.2.1 a and e: the first window needs neither a fix nor UTC, but the others need UTC.
#[test]
fn a_beacon_with_no_fix_hears_in_its_first_window() {
    for beacon in with_moffset(40) {
        let message = ReturnLinkMessage::acknowledgement(beacon.hex_id());
        let life = |time_s| {
            let mut events = script("");
            (events.activation, events.setup.cold_start) = (seconds(100), true);
            events.messages.push((seconds(time_s), message));
            timeline(&beacon, &events)
        };
        assert_eq!(spans(life(60), 9999, listening), [(100.0, 160.0)]);
        assert_eq!(life(2500).unheard()[0].2, Unheard::NoUtc);
    }
}

#[test]
fn a_beacon_that_accepts_type_2_goes_on_listening() {
    let beacon = fgb(&format!("{FGB_RLS}; accepts_type_2 = true"));
    let life = timeline(&beacon, &script("acknowledge at 60"));
    assert_eq!(spans(life, 9999, listening), [(0.0, 1800.0)]);
}

#[test]
fn a_logged_message_that_finds_the_receiver_off_is_listed() {
    let beacon = fgb(FGB_RLS);
    let mut events = script("");
    let message = ReturnLinkMessage::short(beacon.hex_id(), 0xF, 0x5402);
    events.messages.push((seconds(2500), message));
    let life = timeline(&beacon, &events);
    let times: Vec<_> = life.unheard().iter().map(|unheard| unheard.0).collect();
    assert_eq!(times, [seconds(2500)]);
}

#[test]
fn a_live_report_takes_its_place_among_the_events() {
    let beacon = fgb(FGB_RLS);
    let mut life = timeline(&beacon, &script("raise automatic at 20; switch off at 90"));
    let message = ReturnLinkMessage::short(beacon.hex_id(), 0xF, 0x5402);
    life.report(seconds(50), Input::ReturnLink(message));
    let inputs = life.take_while(|(time, _)| *time < seconds(100));
    let inputs = inputs.filter(|(_, happening)| matches!(happening, Happening::Input(_)));
    let times_s: Vec<_> = inputs.map(|(time, _)| time.as_secs()).collect();
    assert!(times_s.ends_with(&[20, 50, 90]), "{times_s:?}");
}

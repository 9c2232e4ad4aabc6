//! Receivers' logs, and tracks.

use std::time::Duration;

use proptest::prelude::*;
use sar406_beacon::nmea::{Log, Reader};
use sar406_beacon::{Fix, ReturnLinkMessage, Track, TrackError};

use crate::support::*;

const GGA: &str = "GPGGA,123519.25,3546.295,N,14821.291,W,1,08,0.9,545.4,M,46.9,M,,";
const RMC: &str = "GNRMC,123519.25,A,3546.295,N,14821.291,W,022.4,084.4,230394,003.1,W,A";
const GNS: &str = "GNGNS,123519.25,3546.295,N,14821.291,W,NNAN,13,0.9,545.4,46.9,,,V";
const GLL: &str = "GPGLL,3546.295,N,14821.291,W,123519.25,A,D";
const RLM: &str = "GARLM,9A22BE29630F010,125713.000,F,5402";
const GSA: &str = "GNGSA,A,3,04,05,,09,12,,,24,,,,,2.5,1.3,2.1,1";

pub fn sentence(body: &str) -> String {
    format!(
        "${body}*{:02X}\r\n",
        body.bytes().fold(0, |sum, byte| sum ^ byte)
    )
}

fn log(bodies: &[&str]) -> Log {
    Log::read(
        bodies
            .iter()
            .map(|body| sentence(body))
            .collect::<String>()
            .as_bytes(),
    )
}

/// Whether each fix is 3D, and its altitude, HDOP and VDOP.
fn details(bodies: &[&str]) -> Vec<String> {
    assert_eq!(log(bodies).broken_lines, 0, "{bodies:?}");
    let show = |value: Option<f64>| value.map_or("-".to_owned(), |value| value.to_string());
    let describe = |fix: &Fix| {
        format!(
            "{} {} {} {}",
            fix.is_3d,
            show(fix.altitude_m),
            show(fix.hdop),
            show(fix.vdop)
        )
    };
    log(bodies).fixes.iter().map(describe).collect()
}

fn at(time: &str, body: &str) -> String {
    body.replace("123519.25", time)
}

fn later(body: &str) -> String {
    at("123520", body)
}

pub fn fix_at(seconds: u64, position: &str) -> Fix {
    let mut fix = Fix::new(position.parse().unwrap());
    fix.time_of_day = Some(Duration::from_secs(seconds));
    fix
}

#[test]
fn each_sentence_gives_its_position_and_time() {
    for body in [
        GGA,
        RMC,
        GNS,
        GLL,
        GLL.trim_end_matches(",D"),
        &GGA.replace("GP", "BD"),
        &RMC.to_lowercase(),
        RMC.trim_end_matches(",A"),
    ] {
        let [fix] = log(&[body]).fixes[..] else {
            panic!("{body}")
        };
        assert_eq!(fix.position, "35 46.295 N 148 21.291 W".parse().unwrap());
        assert_eq!(fix.time_of_day, Some(Duration::from_millis(45_319_250)));
    }
    let leap = log(&[&GGA.replace("123519.25", "235960")]);
    assert_eq!(leap.fixes[0].time_of_day, Some(Duration::from_secs(86_400)));
}

#[test]
fn the_sentences_of_one_instant_make_one_fix() {
    let (flat, none) = (GSA.replace(",3,", ",2,"), "GLGSA,A,1,,,,,,,,,,,,,,,");
    assert_eq!(details(&[RMC]), ["false - - -"]);
    assert_eq!(details(&[GNS]), ["true 545.4 0.9 -"]);
    assert_eq!(details(&[RMC, GSA]), ["true - 1.3 2.1"]);
    assert_eq!(details(&[GGA, GSA, RMC]), ["true 545.4 0.9 2.1"]);
    assert_eq!(details(&[GSA, RMC, GGA]), ["true 545.4 0.9 2.1"]);
    assert_eq!(details(&[GGA, &flat]), ["false - 0.9 2.1"]);
    assert_eq!(details(&[GGA, none]), ["true 545.4 0.9 -"]);
    assert_eq!(details(&[GGA, none, GSA, &flat]), ["true 545.4 0.9 2.1"]);
    assert_eq!(details(&[GGA, &flat, GSA]), ["false - 0.9 2.1"]);
    assert_eq!(details(&[&GGA.replace("0.9", "0.0")]), ["true 545.4 - -"]);
}

#[test]
fn a_fix_does_not_borrow_from_other_instants() {
    assert_eq!(
        details(&[GGA, &later(RMC), &at("123521", RMC)]),
        ["true 545.4 0.9 -", "false - - -", "false - - -"]
    );
    let lost = later(GGA).replace(",W,1,", ",W,0,");
    assert_eq!(
        details(&[GGA, GSA, &lost, &GSA.replace(",3,", ",2,")]),
        ["true 545.4 0.9 2.1"]
    );
    assert_eq!(
        details(&[GGA, GSA, &lost, &at("123521", GGA)]),
        ["true 545.4 0.9 2.1", "true 545.4 0.9 -"]
    );
    // Without times, only a move shows a new instant.
    let timeless = |body: &str| body.replace("123519.25", "");
    assert_eq!(details(&[&timeless(GGA), &timeless(RMC)]).len(), 1);
    assert_eq!(
        details(&[&timeless(GGA), &timeless(RMC).replace("3546", "3547")]).len(),
        2
    );
    assert_eq!(
        details(&[GGA, &RMC.replace("3546.295", "3546.2951")]).len(),
        1
    );
}

#[test]
fn what_the_receiver_does_not_vouch_for_is_no_fix() {
    for body in [
        "GPGGA,,,,,,0,00,,,M,,M,,".to_owned(),
        GGA.replace(",W,1,", ",W,6,"),
        RMC.replace(",A,", ",V,"),
        RMC.replace(",W,A", ",W,E"),
        GNS.replace("NNAN", "NN"),
        GLL.replace(",A,", ",V,"),
        GLL.replace(",D", ",E"),
        "GPGLL,,,,".to_owned(),
        RMC.replace("GNRMC", "PGRMC"),
        "GPGSV,1,1,00".to_owned(),
        "PMTK605".to_owned(),
    ] {
        assert_eq!(log(&[&body]), Log::default(), "{body}");
    }
}

#[test]
fn broken_lines_are_skipped_and_counted() {
    let wrong = |from, to| sentence(&later(GGA).replace(from, to));
    for line in [
        sentence(&later(GGA)).replace("545.4", "645.4"),
        sentence(&later(GGA)).replace('*', "*Z"),
        format!("${}\n", &later(GGA)[..49]),
        "$GPG\n".to_owned(),
        "garbage\n".to_owned(),
        sentence("GNGSA,A,3,04,05,,09,12,,,24,,,,,2.5,1.3"),
        sentence(&GSA.replace(",3,", ",4,")),
        sentence(&RLM.replace("5402", "540")),
        sentence(&RLM.replace("5402", "+402")),
        sentence(&RLM.replace(",F,", ",1F,")),
        sentence(&RLM.replace("9A22", "9A2")),
        wrong("3546.295", "9146.295"),
        wrong("14821.291", "19121.291"),
        wrong("3546.295,N,14821.291", "35.46,N,148.21"),
        wrong(",N,", ",X,"),
        wrong("545.4", "high"),
        wrong("123520", "243520"),
        wrong("123520", "126020"),
        wrong("123520", "12352"),
        format!("$GPTXT,{}\n", "x".repeat(5000)),
    ] {
        let found = Log::read(format!("{}{line}", sentence(GGA)).as_bytes());
        assert_eq!(
            (&found.fixes, found.broken_lines),
            (&log(&[GGA]).fixes, 1),
            "{line}"
        );
    }
}

#[test]
fn what_loggers_add_is_passed_over() {
    let stamped = sentence(GGA).replace("\r\n", ",1700000000\n");
    let text = format!(
        "# a comment\n\n!AIVDM,1,1\n12:35:19 {stamped}${}\n$GPGG{}",
        later(RMC),
        sentence(GSA)
    );
    let found = Log::read(text.as_bytes());
    assert_eq!(
        (found.fixes, found.broken_lines),
        (log(&[GGA, &later(RMC), GSA]).fixes, 1)
    );
}

#[test]
fn a_fix_fills_each_field_that_a_message_has_for_it() {
    let fix = log(&[&GGA.replace("19.25", "19.5"), GSA]).fixes[0];
    let with_fix = |beacon: sar406_beacon::Beacon, fix: &Fix| beacon.with_fix(fix).unwrap().frame();
    let place = "position = '35 46.295 N 148 21.291 W'";
    let stale = sgb(
        "type = 'plb'; position = '1,2'; fix_age_min = 9; elapsed_h = 1; altitude_m = 9; hdop = 9; vdop = 9",
    );
    assert_eq!(
        with_fix(stale, &fix),
        sgb(&format!(
            "type = 'plb'; {place}; elapsed_h = 1; altitude_m = 545; hdop = 1; vdop = 3"
        ))
        .frame()
    );
    let mut flat = Fix::new(fix.position);
    flat.altitude_m = Some(545.0);
    assert_eq!(
        with_fix(stale, &flat),
        sgb(&format!("type = 'plb'; {place}; elapsed_h = 1")).frame()
    );

    let in_flight = sgb("type = 'elt-dt'");
    assert_eq!(
        with_fix(in_flight, &fix),
        sgb(&format!(
            "type = 'elt-dt'; {place}; altitude_m = 545; fix_time_utc = 12:35:20"
        ))
        .frame()
    );
    assert_eq!(
        number(&with_fix(in_flight, &fix_at(86_400, "1,2")), 159, 175),
        0
    );

    let elt_dt = "protocol = 'elt-dt'; test_identity = 'zeros'";
    assert_eq!(
        with_fix(fgb(elt_dt), &fix),
        fgb(&format!("{elt_dt}; {place}; altitude_m = 545")).frame()
    );
    let standard = "protocol = 'standard-test'; data = 1";
    assert_eq!(
        with_fix(fgb(standard), &fix),
        fgb(&format!("{standard}; {place}")).frame()
    );
}

#[test]
fn a_track_runs_from_its_first_fix_and_through_midnight() {
    let fixes = [
        fix_at(86_390, "1,1"),
        Fix::new("9,9".parse().unwrap()),
        fix_at(86_395, "2,2"),
        fix_at(5, "3,3"),
    ];
    let track = Track::new(fixes).unwrap();
    for (time, index, age) in [
        (0, 0, 0),
        (4, 0, 4),
        (5, 2, 0),
        (14, 2, 9),
        (15, 3, 0),
        (100, 3, 85),
    ] {
        assert_eq!(
            track.at(Duration::from_secs(time)),
            (&fixes[index], Duration::from_secs(age))
        );
    }
    assert_eq!(Track::new([fixes[1]]), Err(TrackError::Empty));
    assert_eq!(
        Track::new([fix_at(43_200, "1,1"), fix_at(0, "1,1")]),
        Err(TrackError::Backward(2))
    );
    assert!(Track::new([fix_at(43_201, "1,1"), fix_at(0, "1,1")]).is_ok());
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn no_log_makes_the_reader_panic(
        body in prop::sample::select(&[GGA, RMC, GNS, GSA, GLL, RLM][..]),
        place: prop::sample::Index,
        field in "\\PC{0,8}|[0-9.eE+-]{0,12}|[0-9]{6}\\PC{0,2}|inf|NaN",
        noise in prop::collection::vec(any::<u8>(), 0..20),
    ) {
        let mut fields: Vec<&str> = body.split(',').collect();
        *place.get_mut(&mut fields) = &field;
        let found = Log::read(&[sentence(&fields.join(",")).as_bytes(), &noise].concat());
        for fix in &found.fixes {
            prop_assert!(sgb("type = 'elt-dt'").with_fix(fix).unwrap().frame().decode().unwrap().notes().is_empty());
        }
    }
}

#[test]
fn a_fix_knows_when_it_was_lost() {
    let lost = |time| GGA.replace("123519.25", time).replace(",W,1,", ",W,0,");
    let lost_after = |bodies: &[&str]| {
        log(bodies)
            .fixes
            .iter()
            .map(|fix| fix.lost_after.map(|time| time.as_millis()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        lost_after(&[GGA, &later(GGA), &lost("123530"), &lost("123540")]),
        [None, Some(10_000)]
    );
    assert_eq!(
        lost_after(&[&GGA.replace("123519.25", "235959"), &lost("000001")]),
        [Some(2000)]
    );
}

#[test]
fn gsa_goes_with_its_own_fix_whichever_comes_first() {
    let (flat, second) = (
        "GNGSA,A,2,04,05,09,,,,,,,,,,9.0,9.0,7.0",
        later(GGA).replace("0.9", "9.0"),
    );
    let expected = ["true 545.4 0.9 2.1", "false - 9 7"];
    assert_eq!(details(&[GSA, GGA, flat, &second]), expected);
    assert_eq!(
        details(&[GGA, &GSA.replace("1.3", "0.9"), &second, flat]),
        expected
    );
    // A log that begins in the middle of an instant only seems to send GSA first.
    assert_eq!(
        details(&[flat, GGA, &GSA.replace("1.3", "0.9"), &second, flat]),
        expected
    );
}

#[test]
fn a_log_cut_short_keeps_the_altitude_of_the_second_before() {
    let last = |bodies: &[&str]| details(bodies).pop().unwrap();
    assert_eq!(last(&[RMC, GGA, GSA, &later(RMC)]), "true 545.4 1.3 2.1");
    assert_eq!(last(&[RMC, GGA, &later(RMC)]), "true 545.4 - -");
    assert_eq!(last(&[RMC, GGA, &at("123522", RMC)]), "false - - -");
}

#[test]
fn a_fix_that_has_flattened_is_not_called_3d() {
    let last = |bodies: &[&str]| details(bodies).pop().unwrap();
    let flat = GSA.replace(",3,", ",2,");
    assert_eq!(
        last(&[GGA, GSA, RMC, &flat, &later(RMC)]),
        "false - 1.3 2.1"
    );
    let no_altitude = later(GGA).replace("545.4", "");
    assert_eq!(last(&[GGA, GSA, &no_altitude]), "false - 0.9 -");
}

#[test]
fn gll_counts_only_where_nothing_better_tells_of_its_second() {
    let coarse = at("123519", GLL).replace(".295", ".3");
    let timeless = "GPGLL,3546.3,N,14821.3,W";
    assert_eq!(log(&[GGA, &coarse, timeless]), log(&[GGA]));
    assert_eq!(log(&[GLL, GGA]), log(&[GGA]));
    assert_eq!(log(&[GGA, &at("123521", GLL)]).fixes.len(), 2);
    assert_eq!(log(&[timeless]).fixes.len(), 1);
}

#[test]
fn a_late_sentence_is_skipped_with_its_line() {
    let read = |times: &[&str]| {
        let bodies: Vec<String> = times.iter().map(|time| at(time, GGA)).collect();
        log(&bodies.iter().map(String::as_str).collect::<Vec<_>>())
    };
    for (times, late) in [
        (["120000", "120004", "120003", "120006"], &[3][..]),
        (["120004", "120001", "120002", "120006"], &[2, 3]),
        (["235958", "000001", "235959", "000002"], &[3]),
        (["120000", "120004", "110000", "120006"], &[3]),
        (["120000", "230000", "000100", "060000"], &[]),
    ] {
        let found = read(&times);
        assert_eq!(found.late_lines, late, "{times:?}");
        assert_eq!(found.fixes.len(), 4 - late.len());
        assert!(found.into_track().is_ok());
    }
    assert_eq!(
        read(&["120004", "120003"]).warnings(),
        ["skipped line 2, whose time is earlier than that of a fix before"]
    );
    // A second log after the first is not late, and makes no track with it.
    let joined = read(&["180000", "090000", "090001", "090002"]);
    assert_eq!((&joined.late_lines[..], joined.fixes.len()), (&[2][..], 3));
    assert_eq!(joined.into_track(), Err(TrackError::Backward(2)));
}

#[test]
fn the_wait_for_the_first_fix_is_timed_however_the_receiver_starts() {
    let wait_s = |bodies: &[&str]| log(bodies).first_fix_after.as_secs_f64();
    let searching = |time: &str, date: &str| format!("GPRMC,{time},V,,,,,,,{date},,,N");
    let (blank, blank_gga) = (searching("", ""), "GPGGA,,,,,,0,00,,,M,,M,,");
    assert_eq!(wait_s(&[GGA]), 0.0);
    assert_eq!(wait_s(&[&searching("103519", "010126"), GGA]), 7200.25);
    assert_eq!(
        wait_s(&[&blank, blank_gga, &blank, blank_gga, RMC, GGA]),
        2.0
    );
    assert_eq!(wait_s(&[&blank, &searching("123509.25", ""), RMC]), 11.0);
    // Some count on from midnight in 1980 until they hear the time.
    let unset = [searching("235958", "050180"), searching("000003", "060180")];
    assert_eq!(wait_s(&[&unset[0], &unset[1], &at("010000", GGA)]), 6.0);
}

#[test]
fn return_link_messages_are_read_with_their_times() {
    // The sentence and its checksum are from a receiver.
    let text = sentence(&at("125710", GGA)) + "$GARLM,9A22BE29630F010,125713.000,F,5402*3B\n";
    let expected = ReturnLinkMessage::short("9A22BE29630F010".parse().unwrap(), 15, 0x5402);
    assert_eq!(
        Log::read(text.as_bytes()).messages,
        [(Duration::from_secs(3), expected)]
    );

    let long = RLM.replace("5402", &"AB".repeat(12));
    let found = log(&[&at("125700", GGA), &at("125715", GGA), &long]);
    let [(time, message)] = found.messages[..] else {
        panic!("{found:?}")
    };
    assert_eq!((time.as_secs(), message.calls_for_feedback()), (13, false));
}

#[test]
fn time_runs_from_a_return_link_message_that_is_the_first_sentence() {
    let found = log(&[RLM, &RLM.replace("125713", "125720"), &at("125733", GGA)]);
    let times_s: Vec<_> = found
        .messages
        .iter()
        .map(|(time, _)| time.as_secs())
        .collect();
    assert_eq!((times_s, found.first_fix_after.as_secs()), (vec![0, 7], 20));
}

#[test]
fn a_live_fix_is_known_from_its_first_sentence() {
    let mut reader = Reader::default();
    let mut hear = |body: &str| {
        reader.read(sentence(body).as_bytes(), |_| {});
        reader
            .current_fix()
            .map(|fix| (fix.time_of_day.unwrap().as_secs() % 60, fix.altitude_m))
    };
    assert_eq!(hear(GGA), Some((19, Some(545.4))));
    assert_eq!(hear(&later(RMC)), Some((20, Some(545.4))));
    assert_eq!(
        hear(&later(GGA).replace("545.4", "550")),
        Some((20, Some(550.0)))
    );
    assert_eq!(hear(&at("123521", RMC).replace(",A,", ",V,")), None);
}

#[test]
fn a_reader_counts_its_broken_lines_and_an_unended_last_one() {
    let broken = format!("${GGA}*00");
    let mut reader = Reader::default();
    let text = format!("{broken}\n{}{broken}\n{broken}", sentence(RMC));
    reader.feed(text.as_bytes(), drop);
    assert_eq!(reader.finish(drop), 3);
}

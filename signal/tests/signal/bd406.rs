//! The BD406's stream, built here from the manual's layout.

use proptest::prelude::*;
use sar406_signal::Truth;
use sar406_signal::bd406::{
    BeaconType, Comparison, Expectation, LineSettings, Log, Parity, Protocol,
};

use crate::support::*;

/// The example of C/S T.001 Annex B, as a self-test: a serial EPIRB of country 366, number 8193.
const SHORT: &str = "FFFED056E6804002202009655250";
const SHORT_ID: &str = "ADCD00800440401";

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
        .collect()
}

fn packet(frame: &[u8]) -> Vec<u8> {
    let covered = [&[0xA5, 0x1C, frame.len() as u8], frame].concat();
    let crc = covered.iter().fold(0_u16, |crc, byte| {
        (0..8).fold(crc ^ (u16::from(*byte) << 8), |crc, _| {
            (crc << 1) ^ ((crc >> 15) * 0x8005)
        })
    });
    [covered, crc.to_be_bytes().into()].concat()
}

/// A report of [`SHORT`], with `changes` made to its values.
fn beacon_packet(changes: &[(usize, &[u8])]) -> Vec<u8> {
    let mut values = [0xFF; 69];
    let usual: [(usize, &[u8]); 6] = [
        (0, &[0, 1, 0x22]),
        (3, &bytes(&SHORT[4..])),
        (19, &bytes(&format!("0{SHORT_ID}"))),
        (27, &[24, 10, 5, 13, 7, 59]),
        (50, &[0, 2, 0x07, 0x09, 0, 100]),
        (64, &[0x01, 0x6E, 0x22, 0x20, 0x01]),
    ];
    for (place, field) in usual.iter().chain(changes) {
        values[*place..][..field.len()].copy_from_slice(field);
    }
    packet(&[&[0], &values[..]].concat())
}

fn truth(hex: &str, flips: &[usize]) -> Truth {
    let mut burst = burst(hex, 80_000);
    (burst.channel.bit_errors.chosen, burst.allow_operational) = (flips.into(), true);
    burst.truth().unwrap()
}

fn compare(truth: &[Truth], stream: &[u8]) -> Comparison {
    let mut log = Log::default();
    log.push(stream);
    Expectation::new(truth, 80e3).unwrap().compare(&log)
}

#[test]
fn every_value_of_a_report_is_read() {
    let [report] = Log::default().push(&beacon_packet(&[])).try_into().unwrap();
    assert_eq!(
        (report.hex.as_deref(), report.hex_id.as_deref()),
        (Some(SHORT), Some(SHORT_ID))
    );
    assert_eq!(
        (report.self_test, report.pdf2_valid, report.message_count),
        (true, false, Some(2))
    );
    assert_eq!((report.country, report.serial), (Some(366), Some(8193)));
    assert_eq!(
        (report.beacon_type, report.protocol),
        (Some(BeaconType::Epirb), Some(Protocol::User))
    );
    assert_eq!(report.first_heard.as_deref(), Some("24-10-05 13:07:59"));
    assert_eq!(
        (report.bearing_deg, report.distance_km),
        (Some(180.1), Some(18.52))
    );

    let long = beacon_packet(&[(2, &[0x04]), (3, &bytes(&FGB[4..])), (27, &[0xFF; 42])]);
    let [report] = Log::default().push(&long).try_into().unwrap();
    assert_eq!(
        (report.hex.as_deref(), report.self_test, report.pdf2_valid),
        (Some(FGB), false, true)
    );
    assert_eq!(
        (
            report.country,
            report.serial,
            report.beacon_type,
            report.first_heard
        ),
        (None, None, None, None)
    );
}

#[test]
fn repeats_empty_lists_and_navigation_frames_are_not_news() {
    let stream = [
        beacon_packet(&[(1, &[0])]),
        packet(&[1; 54]),
        beacon_packet(&[]),
        beacon_packet(&[]),
        beacon_packet(&[(51, &[3])]),
    ];
    let mut log = Log::default();
    let counts: Vec<_> = log
        .push(&stream.concat())
        .iter()
        .map(|report| report.message_count)
        .collect();
    assert_eq!(counts, [Some(2), Some(3)]);
    assert_eq!(
        (log.packets(), log.skipped_bytes(), log.beacons().count()),
        (5, 0, 1)
    );
}

#[test]
fn any_flipped_bit_or_cut_costs_only_its_own_packet() {
    let (first, second) = (beacon_packet(&[]), beacon_packet(&[(51, &[3])]));
    let flipped = (0..8 * first.len()).map(|bit| {
        let mut damaged = first.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        damaged
    });
    let cut = (1..first.len()).map(|length| first[..length].to_vec());
    for damaged in flipped
        .chain(cut)
        .chain([packet(&[0; 69]), packet(&[1; 71])])
    {
        let mut log = Log::default();
        let [report] = log
            .push(&[&damaged[..], &second].concat())
            .try_into()
            .unwrap();
        assert_eq!(
            (report.message_count, log.skipped_bytes()),
            (Some(3), damaged.len() as u64)
        );
    }
}

#[test]
fn each_wrong_value_is_a_miss_of_its_own() {
    let sent = [truth(SHORT, &[]), truth(SHORT, &[30, 40]), truth(SGB, &[])];
    let right = compare(&sent, &beacon_packet(&[]));
    assert!(right.passed && right.matched == [SHORT_ID] && right.sgb_bursts == 1);
    for (field, place, byte) in [
        ("message", 14, 0x51),
        ("hex_id", 26, 0),
        ("country", 65, 0x6F),
        ("type", 66, 0x12),
        ("protocol", 66, 0x23),
        ("serial", 68, 2),
        ("count", 51, 1),
        ("count", 51, 3),
        ("self_test", 2, 0),
    ] {
        let comparison = compare(&sent, &beacon_packet(&[(place, &[byte])]));
        let fields: Vec<_> = comparison.misses.iter().map(|miss| miss.field).collect();
        assert_eq!((comparison.passed, fields), (false, vec![field]));
        assert_eq!(comparison.unexpected.len(), usize::from(field == "hex_id"));
    }
    let wrong_then_right = [beacon_packet(&[(14, &[0x51])]), beacon_packet(&[])].concat();
    assert!(!compare(&sent, &wrong_then_right).passed);
}

#[test]
fn a_burst_beyond_repair_may_be_counted_or_not_and_proves_nothing_alone() {
    let ruined = truth(SHORT, &[30, 40, 50, 60]);
    for count in 0..4 {
        let comparison = compare(
            &[truth(SHORT, &[]), ruined.clone()],
            &beacon_packet(&[(51, &[count])]),
        );
        assert_eq!(comparison.passed, count == 1 || count == 2);
    }
    assert_refused(
        Expectation::new(&[ruined, truth(SGB, &[])], 80e3),
        &["none of the recording's 2"],
    );
}

#[test]
fn a_sound_long_message_must_be_flagged_as_sound() {
    for (flags, fields) in [
        (0x04, vec![]),
        (0x00, vec!["pdf2_valid"]),
        (0x24, vec!["self_test"]),
    ] {
        let (message, id) = (bytes(&FGB[4..]), bytes("01C720000003FDFF"));
        let report = beacon_packet(&[
            (2, &[flags]),
            (3, &message),
            (19, &id),
            (51, &[1]),
            (64, &[0, 227]),
        ]);
        let misses = compare(&[truth(FGB, &[])], &report).misses;
        assert_eq!(
            misses.iter().map(|miss| miss.field).collect::<Vec<_>>(),
            fields
        );
    }
}

#[test]
fn the_span_runs_from_the_first_fgb_burst_to_the_last() {
    let mut labels = [truth(SHORT, &[]), truth(FGB, &[]), truth(SGB, &[])];
    (labels[1].sample_start, labels[2].sample_start) = (8_000 + 4_000_000, 9_000_000);
    assert_eq!(
        Expectation::new(&labels, 80e3)
            .unwrap()
            .span()
            .as_secs_f64(),
        50.0
    );
}

#[test]
fn a_beacon_outside_the_decoders_band_is_not_missed() {
    let heard = beacon_packet(&[(51, &[1])]);
    for (offset_hz, is_due) in [
        (-30_001.0, false),
        (-30_000.0, true),
        (31_000.0, true),
        (31_001.0, false),
    ] {
        let mut other = truth(FGB, &[]);
        other.offset_hz = offset_hz;
        let comparison = compare(&[truth(SHORT, &[]), other.clone()], &heard);
        assert_eq!(
            (comparison.passed, comparison.out_of_band.is_empty()),
            (!is_due, is_due)
        );
        assert_eq!(Expectation::new(&[other], 80e3).is_ok(), is_due);
    }
}

#[test]
fn a_beacon_is_not_missed_only_if_the_list_of_49_is_full() {
    let sent = [truth(SHORT, &[]), truth(FGB, &[])];
    for (strangers, is_full) in [(47, false), (48, true)] {
        let others = (0..strangers).flat_map(|number| beacon_packet(&[(25, &[0xEE, number])]));
        let stream: Vec<u8> = others.chain(beacon_packet(&[(51, &[1])])).collect();
        let comparison = compare(&sent, &stream);
        assert_eq!(
            (comparison.passed, comparison.no_room.len()),
            (is_full, is_full.into())
        );
    }
}

#[test]
fn a_slow_line_is_given_time_to_carry_the_whole_list_twice() {
    let expectation = Expectation::new(&[truth(SHORT, &[])], 80e3).unwrap();
    let mut log = Log::default();
    log.push(&beacon_packet(&[(1, &[49])]));
    let slow = LineSettings {
        baud: 1200,
        parity: Some(Parity::Odd),
        two_stop_bits: true,
    };
    // A beacon's packet has 75 bytes and a navigation packet 59, here at 100 bytes a second.
    let time = expectation.listening_time(&log, slow).as_secs_f64();
    assert!((time - (3.0 + 2.0 * 49.0 * 1.34)).abs() < 1e-6, "{time}");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn packets_are_found_among_any_bytes_however_they_arrive(
        noise in prop::collection::vec(prop::collection::vec(
            prop_oneof![any::<u8>(), Just(0xA5), Just(0x1C), Just(70), Just(0)], 0..90), 1..5),
        wild in prop::collection::vec(any::<u8>(), 48),
        piece in 1..100_usize,
    ) {
        let reports = (0..).map(|count| beacon_packet(&[(2, &wild[..17]), (27, &wild[17..]), (50, &[0, count])]));
        let stream: Vec<u8> = noise.iter().zip(reports).flat_map(|(noise, report)| [noise.clone(), report].concat()).collect();
        let mut log = Log::default();
        let news = stream.chunks(piece).map(|piece| log.push(piece).len()).sum::<usize>();
        prop_assert_eq!(news + log.finish().len(), noise.len());
    }
}

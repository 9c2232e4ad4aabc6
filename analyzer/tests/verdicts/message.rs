//! The rows on what a burst says, and on its carrier's channel.

use num_complex::Complex32;
use sar406_analyzer::Verdict::{Fail, Pass, Unmeasurable};
use sar406_analyzer::{Analysis, Analyzer, Error, Mode, Options};
use sar406_beacon::Frame;

use crate::synthesis::{
    Arrival, FGB_ELT_DT, FGB_RLS_SELF_TEST, FGB_SHORT, Fgb, Recording, SGB, Sgb, frame,
};
use crate::{failures, only_burst, row};

/// A standard location message, coded for a test.
pub const FGB_STANDARD: &str = "FFFE2F8E3E12345631401FB07DF58521EDA3";

fn flipped(hex: &str, numbers: &[usize]) -> Frame {
    let flip = |frame: Frame, &number: &usize| frame.with_flipped_bit(number).unwrap();
    numbers.iter().fold(frame(hex), flip)
}

fn record(frame: Frame) -> Recording {
    let arrival = Arrival {
        offset_hz: 900.0,
        ..Arrival::default()
    };
    match frame.bit_count() {
        250 => Recording::of(
            80e3,
            &Sgb {
                frame,
                ..Sgb::default()
            },
            arrival,
        ),
        _ => Recording::of(
            24e3,
            &Fgb {
                frame,
                ..Fgb::default()
            },
            arrival,
        ),
    }
}

#[test]
fn bits_that_the_beacon_sent_wrong_fail_whether_or_not_they_can_be_corrected() {
    let cases: [(_, &[usize], _); 6] = [
        (FGB_STANDARD, &[30, 60, 100], 3.0),
        (FGB_STANDARD, &[140], 1.0),
        (FGB_STANDARD, &[30, 31, 32, 33, 34, 35], 4.0),
        (FGB_ELT_DT, &[110, 111, 112], 3.0),
        (SGB, &[250], 1.0),
        (SGB, &[1, 40, 99, 150, 203, 249, 250], 7.0),
    ];
    for (hex, numbers, at_least) in cases {
        let analysis = record(flipped(hex, numbers)).with_noise(50.0, 1).analyze();
        assert_eq!(failures(&analysis), ["wrong_message_bits"], "{numbers:?}");
        assert_eq!(row(&analysis, "wrong_message_bits").low, Some(at_least));
    }
}

#[test]
fn bits_that_the_channel_got_wrong_fail_nothing() {
    let noisy = |seed| record(frame(FGB_STANDARD)).with_noise(32.0, seed).analyze();
    let mut analyses: Vec<Analysis> = (0..8).map(noisy).collect();
    // An impulse turns over bit 61 of a strong burst.
    let mut hit = record(frame(FGB_STANDARD)).with_noise(60.0, 1);
    let first = ((0.100_453 + 0.16 + 60.0 / 400.0) * 24e3) as usize;
    hit.samples[first..first + 30]
        .iter_mut()
        .for_each(|sample| *sample *= Complex32::new(-2.5, 0.0));
    analyses.push(hit.analyze());

    let corrected = |analysis: &&Analysis| !only_burst(analysis).corrected_bits.is_empty();
    assert!(analyses.iter().filter(corrected).count() > 3 && corrected(&&analyses[8]));
    for analysis in analyses.iter().filter(corrected) {
        assert_eq!(row(analysis, "wrong_message_bits").verdict, Unmeasurable);
    }
}

#[test]
fn wrong_fixed_bits_fail_under_sound_parity() {
    for (hex, number, named) in [(FGB_STANDARD, 107, "107"), (SGB, 150, "141")] {
        let analysis = record(flipped(hex, &[number]).with_valid_parity()).analyze();
        assert_eq!(failures(&analysis), ["forbidden_codings"]);
        let detail = row(&analysis, "forbidden_codings").detail.clone().unwrap();
        assert!(detail.contains(named), "{detail}");
    }
}

#[test]
fn a_burst_says_its_mode_and_its_position() {
    for (hex, mode, has_position) in [
        (FGB_SHORT, Mode::Operational, false),
        (FGB_STANDARD, Mode::TestCoded, true),
        (FGB_RLS_SELF_TEST, Mode::SelfTest, false),
    ] {
        let analysis = record(frame(hex)).analyze();
        let burst = only_burst(&analysis);
        assert_eq!(
            (burst.mode, burst.position.is_some()),
            (Some(mode), has_position)
        );
    }
}

#[test]
fn an_fgb_carrier_is_held_to_some_channel_or_to_the_one_named() {
    let mut recording = record(frame(FGB_STANDARD));
    for (carrier_hz, letter, from_channel_hz, verdict) in [
        (406.2e6, None, Some(124e3), Fail),
        (406.0195e6, None, Some(-5500.0), Fail),
        (406.0205e6, None, Some(-4500.0), Pass),
        (406.0805e6, None, Some(4500.0), Pass),
        (406.0815e6, None, Some(5500.0), Fail),
        (406.0268e6, Some("B"), Some(1800.0), Pass),
        (406.0272e6, Some("b"), Some(2200.0), Fail),
        (406.0268e6, Some("C"), Some(-1200.0), Fail),
        (433.65e6, Some("F"), None, Unmeasurable),
    ] {
        recording.options.frequency_hz = Some(carrier_hz - 900.0);
        recording.options.channel = letter.map(|letter| letter.parse().unwrap());
        let analysis = recording.analyze();
        let row = row(&analysis, "carrier_offset_hz");
        assert_eq!(
            (row.value.map(f64::round), row.verdict),
            (from_channel_hz, verdict)
        );
    }
    recording.options.frequency_hz = None;
    assert_eq!(
        row(&recording.analyze(), "carrier_offset_hz").verdict,
        Unmeasurable
    );
}

#[test]
fn the_receivers_known_error_is_taken_off_carrier_and_clock() {
    // An oscillator that is 40 ppm fast tunes 16 kHz high, and takes its samples too soon.
    let scale = 1.0 + 40e-6;
    let arrival = Arrival {
        offset_hz: 406.05e6 * (1.0 - scale),
        ..Arrival::default()
    };
    let mut recording = Recording::of(120e3 * scale, &Sgb::default(), arrival);
    (
        recording.options.sample_rate_hz,
        recording.options.sgb_search_hz,
    ) = (120e3, 20e3);
    let keys = ["chip_rate_hz", "preamble_chip_rate_hz", "carrier_offset_hz"];
    assert_eq!(failures(&recording.analyze()), keys);

    (
        recording.options.receiver_ppm,
        recording.options.sgb_search_hz,
    ) = (Some(40.0), 10e3);
    let analysis = recording.analyze();
    for (key, truth) in keys.into_iter().zip([38_400.0, 38_400.0, 0.0]) {
        assert!(
            (row(&analysis, key).value.unwrap() - truth).abs() < 0.01,
            "{key}"
        );
    }

    let mut options = Options::new(48e3);
    options.receiver_ppm = Some(-1001.0);
    assert_eq!(
        Analyzer::new(options).err(),
        Some(Error::ReceiverError(-1001.0))
    );
}

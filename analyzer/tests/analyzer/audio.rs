//! Bursts in a receiver's audio, and what must not pass for one.

use num_complex::Complex32;
use sar406_analyzer::audio::Content;
use sar406_analyzer::{Analysis, Burst};

use crate::only_burst;
use crate::radio::{Audio, PATHS, analyze_as};
use crate::synthesis::{
    Arrival, FGB_ELT_DT, FGB_RLS_SELF_TEST, FGB_SHORT, Fgb, Recording, Waveform, frame,
};

const START_S: f64 = 0.2;

fn on_air(rate_hz: f64, fgb: &Fgb, offset_hz: f64, cn0_dbhz: f64, seed: u64) -> Recording {
    let arrival = Arrival {
        start_s: START_S - fgb.on_s(),
        offset_hz,
        ..Arrival::default()
    };
    Recording::of(rate_hz, fgb, arrival).with_noise(cn0_dbhz, seed)
}

fn fm(hex: &str) -> Audio {
    Audio::fm(&on_air(24e3, &Fgb::new(hex), 300.0, 65.0, 1))
}

fn messages(analysis: &Analysis) -> Vec<String> {
    let text = |burst: &Burst| burst.frame.map_or("?".into(), |frame| frame.to_string());
    analysis.bursts.iter().map(text).collect()
}

#[test]
fn fm_audio_gives_message_time_and_bit_rate_by_every_path() {
    let cases = [
        (FGB_SHORT, 396.0, 32e3, 4),
        (FGB_ELT_DT, 404.0, 44.1e3, 2),
        (FGB_RLS_SELF_TEST, 400.7, 96e3, 1),
    ];
    for (hex, bit_rate_hz, rate_hz, step) in cases {
        let fgb = Fgb {
            bit_rate_hz,
            ..Fgb::new(hex)
        };
        let discriminator = Audio::fm(&on_air(rate_hz, &fgb, -700.0, 60.0, 2));
        for (name, path) in PATHS {
            let analysis = path(discriminator.clone()).decimated(step).analyze();
            assert_eq!(messages(&analysis), [hex], "{name}");
            let burst = only_burst(analysis);
            assert!(burst.audio && burst.passes(), "{name}: {burst:#?}");
            assert!(
                (burst.start_s - START_S).abs() < 2e-3,
                "{name}: {}",
                burst.start_s
            );
            let row = burst.measurement("bit_rate_hz").unwrap();
            let bounds = row.low.unwrap()..row.high.unwrap();
            assert!(bounds.contains(&bit_rate_hz), "{name}: {bounds:?}");
        }
    }
}

#[test]
fn ssb_audio_gives_one_burst_at_any_pitch_and_on_either_sideband() {
    for (hex, pitch_hz) in [
        (FGB_SHORT, 800.0),
        (FGB_ELT_DT, -1500.0),
        (FGB_ELT_DT, 2200.0),
    ] {
        let audio = Audio::ssb(&on_air(24e3, &Fgb::new(hex), pitch_hz, 48.0, 3)).decimated(3);
        for from_s in [0.0, START_S + 0.155] {
            let analysis = audio.clone().cut(from_s, 9.0).analyze();
            assert_eq!(messages(&analysis), [hex], "{pitch_hz} Hz from {from_s} s");
            assert!(analysis.bursts[0].audio);
        }
    }
}

#[test]
fn audio_may_be_cut_to_the_bits_and_even_into_the_first_of_them() {
    for hex in [FGB_SHORT, FGB_ELT_DT] {
        let end_s = START_S + Fgb::new(hex).length_s();
        for (name, path) in PATHS {
            for from_s in [START_S + 0.16, START_S + 0.175] {
                let analysis = path(fm(hex)).cut(from_s, end_s + 1e-3).analyze();
                assert_eq!(messages(&analysis), [hex], "{name} from {from_s} s");
            }
        }
    }
}

#[test]
fn audio_that_ends_inside_a_message_names_it_as_cut() {
    for to_s in [0.55, 0.69] {
        let analysis = fm(FGB_ELT_DT).cut(0.0, to_s).analyze();
        assert_eq!(messages(&analysis), [""; 0]);
        let cut = "an FGB burst at 0.200 s is cut by the end of the recording; record for longer";
        assert_eq!(analysis.warnings, [cut]);
    }
}

#[test]
fn a_self_test_that_stops_after_its_first_field_is_short() {
    let audio = Audio::fm(&on_air(
        24e3,
        &Fgb::new(&FGB_RLS_SELF_TEST[..28]),
        0.0,
        60.0,
        4,
    ));
    assert_eq!(messages(&audio.analyze()), [&FGB_RLS_SELF_TEST[..28]]);
}

#[test]
fn stereo_is_told_from_iq_by_the_samples_around_the_burst() {
    let mono = fm(FGB_ELT_DT);
    // A second of the sound card's own noise, which differs between the channels, comes first.
    let [left, right] = [5, 6].map(|seed| Audio::noise(24e3, 2.0, seed).map(|x| 1e-3 * x).samples);
    for (gain, lag) in [(1.0, 0), (0.0, 0), (-0.7, 0), (1e3, 0), (1.0, 2)] {
        let sound = |n: usize| {
            n.checked_sub(24_000)
                .and_then(|n| mono.samples.get(n))
                .unwrap_or(&0.0)
        };
        let stereo =
            |n: usize| Complex32::new(left[n] + sound(n + lag), right[n] + gain * sound(n));
        let samples: Vec<_> = (0..left.len()).map(stereo).collect();
        let analysis = analyze_as(Content::Unknown, 24e3, &samples);
        assert_eq!(messages(&analysis), [FGB_ELT_DT], "{gain}, {lag}");
        assert!(analysis.bursts[0].audio, "{gain}, {lag}");
    }
    // With no noise and its carrier at 0 Hz, Q is silent for the first 160 ms, and I nearly steady.
    let fgb = Fgb::new(FGB_ELT_DT);
    let arrival = Arrival {
        start_s: 0.0,
        phase_rad: 0.0,
        ..Arrival::default()
    };
    let iq = Recording::silence(48e3, fgb.length_s()).with(&fgb, arrival);
    assert!(!only_burst(analyze_as(Content::Unknown, 48e3, &iq.samples)).audio);
}

#[test]
fn a_sync_word_inside_a_message_starts_no_second_burst() {
    // Bits 33 to 56 repeat the sync word, and 88 clean bits follow them.
    let outer = frame(FGB_ELT_DT);
    let repeated = (33..=56).filter(|&number| outer.bit(number) != outer.bit(number - 32));
    let outer = repeated.fold(outer, |frame, number| {
        frame.with_flipped_bit(number).unwrap()
    });
    let hex = outer.with_valid_parity().to_string();
    assert_eq!(messages(&fm(&hex).analyze()), [hex]);
}

#[test]
fn a_message_beyond_correction_is_a_burst_with_no_hex() {
    let wrong = [70, 71, 72, 73, 74, 75];
    let frame = (wrong.iter()).fold(frame(FGB_ELT_DT), |frame, &n| {
        frame.with_flipped_bit(n).unwrap()
    });
    let fgb = Fgb {
        frame,
        ..Fgb::default()
    };
    let analysis = Audio::fm(&on_air(24e3, &fgb, 0.0, 65.0, 1)).analyze();
    assert_eq!(messages(&analysis), ["?"]);
}

#[test]
fn the_noise_after_a_short_message_does_not_change_its_last_bit() {
    let (name, loudspeaker) = PATHS[4];
    assert_eq!(name, "loudspeaker");
    let mut decoded = 0;
    for seed in 0..40 {
        let fgb = Fgb {
            bit_rate_hz: 396.0 + 0.2 * seed as f64,
            ..Fgb::new(FGB_SHORT)
        };
        let offset_hz = 100.0 * (seed % 11) as f64 - 500.0;
        let audio = loudspeaker(Audio::fm(&on_air(24e3, &fgb, offset_hz, 65.0, seed)));
        if let Some(found) = only_burst(audio.analyze()).frame {
            assert_eq!(found, frame(FGB_SHORT), "seed {seed}");
            decoded += 1;
        }
    }
    assert!(decoded >= 38, "{decoded} of 40");
}

#[test]
fn under_the_fm_threshold_messages_are_lost_but_none_is_wrong() {
    let mut decoded = 0;
    for seed in 0..60 {
        let hex = [FGB_SHORT, FGB_ELT_DT][seed % 2];
        let cn0_dbhz = 43.0 + (seed % 5) as f64;
        let audio = Audio::fm(&on_air(16e3, &Fgb::new(hex), 0.0, cn0_dbhz, seed as u64));
        for burst in PATHS[seed % 7].1(audio).analyze().bursts {
            let id = frame(hex).decode().unwrap().hex_id();
            assert!(burst.hex_id.is_none_or(|found| found == id), "seed {seed}");
            assert!(
                burst.frame.is_none_or(|found| found == frame(hex)),
                "seed {seed}"
            );
            decoded += usize::from(burst.frame.is_some());
        }
    }
    assert!(
        (10..50).contains(&decoded),
        "{decoded} of 60 is not the threshold"
    );
}

fn assert_silent(duration_s: f64) {
    for audio in [
        Audio::noise(8e3, duration_s, 1),
        Audio::babble(8e3, duration_s, 2),
    ] {
        let analysis = audio.analyze();
        assert!(analysis.bursts.is_empty(), "{:#?}", analysis.bursts);
        assert_eq!(analysis.warnings, [""; 0]);
    }
}

#[test]
fn noise_and_voices_give_no_burst() {
    assert_silent(20.0);
}

#[test]
#[ignore = "slow: two hours of audio"]
fn an_hour_of_noise_and_an_hour_of_voices_give_no_burst() {
    assert_silent(3600.0);
}

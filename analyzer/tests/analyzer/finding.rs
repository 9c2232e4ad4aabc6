//! Finding and decoding with no hints.

use num_complex::{Complex32, Complex64};
use sar406_analyzer::Verdict::{Pass, Unmeasurable};
use sar406_analyzer::{Analyzer, Error, Options, Pulse};

use crate::synthesis::{
    Arrival, FGB_ELT_DT, FGB_RLS_SELF_TEST, FGB_SHORT, Fgb, Lead, Recording, SGB, Sgb, Waveform,
    frame,
};
use crate::{assert_fails, assert_row, keys_with, only_burst};

fn at(start_s: f64, offset_hz: f64, amplitude: f64) -> Arrival {
    Arrival {
        start_s,
        offset_hz,
        amplitude,
        ..Arrival::default()
    }
}

#[test]
fn sgb_is_found_at_the_corners_of_the_search() {
    let cases: [(_, _, Lead, _); 3] = [
        (Pulse::HalfSine, 10e3, |t| 3.84 * t, 1e-6),
        (Pulse::Rrc, -10e3, |t| -3.84 * t, 3e4),
        (Pulse::Rectangular, 7e3, |t| 3.84 * t, 1.0),
    ];
    for (pulse, offset_hz, lead, amplitude) in cases {
        let invert_q = pulse != Pulse::HalfSine;
        let frame = if pulse == Pulse::Rrc {
            frame(SGB)
        } else {
            frame(SGB).as_self_test()
        };
        let arrival = Arrival {
            drift_hz_per_s: 5.0,
            invert_q,
            ..at(0.2345, offset_hz, amplitude)
        };
        let recording = Recording::of(
            234_567.0,
            &Sgb {
                frame,
                pulse,
                lead,
                ..Sgb::default()
            },
            arrival,
        );
        let burst = only_burst(recording.with_carrier(0.0, 0.3 * amplitude).analyze());
        assert_eq!(
            (burst.frame, burst.pulse, burst.q_inverted),
            (Some(frame), Some(pulse), invert_q)
        );
        assert!(
            (burst.start_s - 0.2345).abs() < 1e-6
                && (burst.offset_hz - offset_hz - 2.5).abs() < 0.05,
            "{:?}",
            burst.facts()
        );
        assert_row(&burst, "iq_imbalance_percent", 0.0, 0.5, Pass);
    }
}

#[test]
fn the_sgb_search_can_be_widened() {
    let mut recording =
        Recording::of(200e3, &Sgb::default(), at(0.01, -21e3, 1.0)).with_noise(33.0, 1);
    // It is too weak to raise the noise floor where that is watched.
    assert_eq!(recording.analyze().bursts.len(), 0);
    recording.options.sgb_search_hz = 30e3;
    assert_eq!(only_burst(recording.analyze()).frame, Some(frame(SGB)));
}

#[test]
fn a_carrier_one_chip_rate_outside_the_search_is_not_taken_for_one_inside() {
    for cn0_dbhz in [45.0, 90.0] {
        let recording = Recording::of(200e3, &Sgb::default(), at(0.01, -31e3, 1.0));
        let burst = only_burst(recording.with_noise(cn0_dbhz, 1).analyze());
        assert!(
            !burst.q_inverted && (burst.offset_hz + 31e3).abs() < 0.1,
            "{:?}",
            burst.facts()
        );
    }
}

#[test]
fn the_doppler_of_a_satellite_overhead_is_followed() {
    let waveforms: [&dyn Waveform; 2] = [&Sgb::default(), &Fgb::new(FGB_ELT_DT)];
    for waveform in waveforms {
        let arrival = Arrival {
            drift_hz_per_s: -95.0,
            ..at(0.05, 300.0, 1.0)
        };
        let burst = only_burst(
            Recording::of(160e3, waveform, arrival)
                .with_noise(36.0, 2)
                .analyze(),
        );
        assert!(
            burst.frame.is_some() && (burst.drift_hz_per_s + 95.0).abs() < 3.0,
            "{:?}",
            burst.facts()
        );
        assert!((burst.cn0_dbhz - 36.0).abs() < 0.7, "{:?}", burst.facts());
    }
}

#[test]
fn the_fastest_drift_with_the_worst_clock_is_not_taken_for_an_alias() {
    let sgb = Sgb {
        lead: |t| 7.68 * t,
        ..Sgb::default()
    };
    let arrival = Arrival {
        drift_hz_per_s: 148.0,
        ..Arrival::default()
    };
    for cn0_dbhz in [34.0, 60.0] {
        let burst = only_burst(
            Recording::of(100e3, &sgb, arrival)
                .with_noise(cn0_dbhz, 1)
                .analyze(),
        );
        assert!(
            burst.frame.is_some() && (burst.offset_hz - 74.0).abs() < 1.0,
            "{:?}",
            burst.facts()
        );
    }
}

#[test]
fn fgb_is_found_far_out_in_a_recording_too_wide_to_keep() {
    let fgb = Fgb::default();
    let burst = only_burst(Recording::of(5e6, &fgb, at(0.06, -2.1e6, 1.0)).analyze());
    assert_eq!(burst.frame, Some(fgb.frame));
    assert_eq!(
        keys_with(&burst, Pass).len(),
        14,
        "{:#?}",
        burst.measurements
    );
}

#[test]
fn a_dc_offset_under_an_fgb_carrier_moves_no_measurement() {
    let fgb = Fgb::default();
    let padded = Recording::of(48e3, &fgb, Arrival::default());
    let bare = Recording::silence(48e3, fgb.length_s()).with(&fgb, at(0.0, 0.0, 1.0));
    for recording in [padded, bare] {
        let burst = only_burst(recording.with_carrier(0.0, 0.2).analyze());
        assert_row(&burst, "phase_positive_rad", 1.1, 0.003, Pass);
        assert_row(&burst, "phase_negative_rad", -1.1, 0.003, Pass);
        assert_fails(&burst, &[]);
    }
    let buried = Recording::of(48e3, &fgb, at(0.3, 0.0, 1.0))
        .with_noise(38.0, 3)
        .with_carrier(0.0, 10.0);
    assert_eq!(only_burst(buried.analyze()).frame, Some(fgb.frame));
}

#[test]
fn a_crowded_band_is_taken_apart() {
    let sgb = Sgb::default();
    let fgbs = [FGB_SHORT, FGB_ELT_DT, FGB_RLS_SELF_TEST].map(Fgb::new);
    let sent: [(&dyn Waveform, _, _); 4] = [
        (&fgbs[0], fgbs[0].frame, at(0.10, -25e3, 1.0)),
        (&fgbs[1], fgbs[1].frame, at(0.21, -22e3, 3.0)),
        (&sgb, sgb.frame, at(0.25, 700.0, 0.5)),
        (&fgbs[2], fgbs[2].frame, at(0.33, -13e3, 1.0)),
    ];
    let band = Recording::silence(200e3, 1.4)
        .with_noise(45.0, 4)
        .with_carrier(5e3, 10.0)
        .with_carrier(-31e3, 3.0);
    let analysis = sent
        .iter()
        .fold(band, |band, (waveform, _, arrival)| {
            band.with(*waveform, *arrival)
        })
        .analyze();
    assert_eq!(analysis.bursts.len(), sent.len());
    for (burst, (_, frame, arrival)) in analysis.bursts.iter().zip(sent) {
        assert_eq!(burst.frame, Some(frame));
        assert!(
            (burst.start_s - arrival.start_s).abs() < 1e-3,
            "{:?}",
            burst.facts()
        );
        assert!(
            (burst.cn0_dbhz - 45.0 - 20.0 * arrival.amplitude.log10()).abs() < 1.0,
            "{:?}",
            burst.facts()
        );
        assert_fails(burst, &[]);
    }
}

#[test]
fn a_steady_carrier_is_not_blamed_on_the_burst() {
    let waveforms: [&dyn Waveform; 2] = [&Sgb::default(), &Fgb::default()];
    for waveform in waveforms {
        let burst = only_burst(
            Recording::of(250e3, waveform, Arrival::default())
                .with_carrier(60e3, 0.2)
                .analyze(),
        );
        assert_eq!(
            burst.measurement("mask_margin_db").unwrap().verdict,
            Unmeasurable
        );
        assert_fails(&burst, &[]);
    }
}

#[test]
fn the_image_of_a_burst_is_not_a_second_burst() {
    let mut recording = Recording::of(48e3, &Fgb::default(), at(0.1, 9e3, 1.0));
    recording
        .samples
        .iter_mut()
        .for_each(|sample| sample.im *= 0.9);
    let bursts = recording.analyze().bursts;
    assert!(matches!(&bursts[..], [burst] if (burst.offset_hz - 9e3).abs() < 0.1));
}

#[test]
fn wrong_bits_are_corrected_as_far_as_the_code_goes_and_no_further() {
    let flipped = |hex, numbers: &[usize]| {
        numbers.iter().fold(frame(hex), |frame, &number| {
            frame.with_flipped_bit(number).unwrap()
        })
    };
    let sgb = |numbers: &[usize]| {
        let sgb = Sgb {
            frame: flipped(SGB, numbers),
            ..Sgb::default()
        };
        only_burst(Recording::of(100e3, &sgb, Arrival::default()).analyze())
    };
    let burst = sgb(&[1, 40, 99, 150, 203, 250]);
    assert_eq!(
        (burst.frame, burst.corrected_bits),
        (Some(frame(SGB)), vec![1, 40, 99, 150, 203, 250])
    );
    let burst = sgb(&[1, 40, 99, 150, 203, 249, 250]);
    assert!(burst.frame.is_none() && burst.hex_id.is_none() && !burst.passes());

    let fgb = |numbers: &[usize]| {
        let fgb = Fgb {
            frame: flipped(FGB_ELT_DT, numbers),
            ..Fgb::default()
        };
        only_burst(Recording::of(48e3, &fgb, Arrival::default()).analyze())
    };
    assert_eq!(fgb(&[25, 60, 106, 107, 144]).frame, Some(frame(FGB_ELT_DT)));
    let burst = fgb(&[110, 111, 112]);
    assert_eq!((burst.frame, burst.hex_id), (None, fgb(&[]).hex_id));
}

#[test]
fn a_burst_cut_by_the_recording_is_named_and_not_measured() {
    let (sgb, fgb) = (Sgb::default(), Fgb::new(FGB_ELT_DT));
    let cases: [(&dyn Waveform, _, _, _); 7] = [
        (&sgb, 0.1, 0.2, "an SGB burst at 0.100 s is cut by the end"),
        (&sgb, 0.1, 1.09, "an SGB burst at 0.100 s is cut by the end"),
        (&sgb, -0.05, 1.0, "an SGB burst is cut by the start"),
        (&fgb, 0.1, 0.22, "a carrier, perhaps of an FGB burst, at 0."),
        (&fgb, -0.17, 0.6, "an FGB burst is cut by the start"),
        (&fgb, 0.1, 0.45, "an FGB burst at 0.100 s is cut by the end"),
        (&fgb, 0.1, 0.6, "an FGB burst at 0.100 s is cut by the end"),
    ];
    for (waveform, start_s, duration_s, sentence) in cases {
        let analysis = Recording::silence(100e3, duration_s)
            .with(waveform, at(start_s, 500.0, 1.0))
            .analyze();
        assert!(analysis.bursts.is_empty() && !analysis.passes());
        assert!(
            matches!(&analysis.warnings[..], [warning] if warning.starts_with(sentence)),
            "{:?}",
            analysis.warnings
        );
    }
}

#[test]
fn a_carrier_that_began_before_the_recording_has_no_length() {
    let burst = only_burst(Recording::of(48e3, &Fgb::default(), at(-0.02, 500.0, 1.0)).analyze());
    assert_eq!(
        keys_with(&burst, Unmeasurable),
        [
            "carrier_ms",
            "duration_ms",
            "power_rise_ms",
            "mask_margin_db"
        ]
    );
    assert_fails(&burst, &[]);
}

#[test]
fn an_fgb_burst_is_decoded_with_little_or_none_of_its_carrier() {
    for carrier_s in [0.12, 0.08, 0.03, 0.0] {
        let fgb = Fgb::new(FGB_ELT_DT);
        let cut = Recording::of(48e3, &fgb, at(carrier_s - 0.16 - fgb.on_s(), 3e3, 1.0));
        let hasty = Fgb {
            carrier_s,
            ..fgb.clone()
        };
        let hasty = Recording::of(48e3, &hasty, at(0.7, -9e3, 1.0));
        for (recording, cn0_dbhz) in [(cut, 44.0), (hasty, 80.0)] {
            let analysis = recording.with_noise(cn0_dbhz, 1).analyze();
            assert_eq!(analysis.bursts.len(), 1, "{carrier_s} s at {cn0_dbhz}");
            let burst = only_burst(analysis);
            assert_eq!(burst.frame, Some(fgb.frame), "{carrier_s} s");
            assert_ne!(burst.measurement("carrier_ms").unwrap().verdict, Pass);
        }
    }
}

#[test]
fn a_recording_that_starts_inside_an_fgb_message_gives_no_burst() {
    for bits in (16..60).step_by(4) {
        let arrival = at(-0.16 - f64::from(bits) / 400.0, 2e3, 1.0);
        let recording = Recording::of(16e3, &Fgb::new(FGB_RLS_SELF_TEST), arrival);
        assert_eq!(recording.with_noise(60.0, 1).analyze().bursts.len(), 0);
    }
}

/// A carrier, and then a message in some other code: the phase at a time into a bit, from 0 to 1.
struct Miscoded(fn(bool, f64) -> f64);

impl Waveform for Miscoded {
    fn length_s(&self) -> f64 {
        0.52
    }

    fn sampler(&self) -> Box<dyn Fn(f64) -> Complex64 + '_> {
        let bits: Vec<_> = frame(FGB_ELT_DT).bits().collect();
        Box::new(move |time_s| match (time_s - 0.16) * 400.0 {
            ..0.0 => Complex64::ONE,
            place => Complex64::cis(self.0(bits[place as usize % 144], place.fract())),
        })
    }
}

#[test]
fn a_carrier_that_is_far_too_long_is_measured_and_fails() {
    for carrier_s in [0.25, 0.48] {
        let fgb = Fgb {
            carrier_s,
            ..Fgb::new(FGB_ELT_DT)
        };
        let recording = Recording::of(16e3, &fgb, at(0.1, 500.0, 1.0));
        let burst = only_burst(recording.with_noise(70.0, 1).analyze());
        let row = burst.measurement("carrier_ms").unwrap();
        assert!(!burst.passes() && (row.value.unwrap() - 1e3 * carrier_s).abs() < 1.0);
    }
}

#[test]
fn a_burst_that_is_not_biphase_l_is_named_as_that() {
    let codes = [
        Miscoded(|bit, _| if bit { 1.1 } else { -1.1 }),
        Miscoded(|bit, along| if bit && along < 0.5 { 1.1 } else { -1.1 }),
        Miscoded(|bit, along| {
            if bit == ((2.0 * along).fract() < 0.5) {
                1.1
            } else {
                -1.1
            }
        }),
        Miscoded(|_, _| 0.0),
    ];
    for (number, code) in codes.iter().enumerate() {
        for duration_s in [0.62, 0.72, 3.0] {
            let recording = Recording::silence(16e3, duration_s).with(code, at(0.1, 500.0, 1.0));
            let analysis = recording.with_noise(70.0, 1).analyze();
            let warnings = analysis.warnings.concat();
            assert!(
                analysis.bursts.is_empty()
                    && warnings.contains("biphase-L")
                    && !warnings.contains("longer"),
                "code {number} in {duration_s} s: {} bursts, {warnings}",
                analysis.bursts.len()
            );
        }
    }
}

#[test]
fn the_sidelobe_of_an_sgb_code_is_no_burst() {
    let flip = |frame: sar406_beacon::Frame, n: usize| frame.with_flipped_bit(10 * n).unwrap();
    let sgb = Sgb {
        frame: (1..=8).fold(frame(SGB).as_self_test(), flip),
        ..Sgb::default()
    };
    let recorded = |duration_s| Recording::silence(250e3, duration_s).with(&sgb, at(0.2, 0.0, 1.0));
    let burst = only_burst(recorded(1.4).analyze());
    assert!(
        (burst.start_s - 0.2).abs() < 1e-6 && burst.level_dbfs.abs() < 0.1,
        "{burst:#?}"
    );
    // The sidelobes come early enough to be whole where the burst is not.
    let analysis = recorded(1.18).analyze();
    assert_eq!(analysis.bursts.len(), 0);
    assert!(analysis.warnings[0].starts_with("an SGB burst at 0.200 s is cut"));
}

#[test]
fn with_no_centre_known_sgb_is_found_anywhere_in_the_band() {
    let sgb = Sgb::default();
    // The third is too weak to be noticed, but for the first having been found there.
    let sent = [
        at(0.0, 141e3, 2.0),
        at(1.4, -77e3, 1.0),
        at(2.8, 143e3, 0.4),
    ];
    let band = Recording::silence(400e3, 3.9).with_noise(39.0, 1);
    let mut band = sent
        .iter()
        .fold(band, |band, arrival| band.with(&sgb, *arrival));
    band.options.frequency_hz = None;
    let found: Vec<_> = (band.analyze().bursts.iter())
        .map(|burst| (burst.frame, burst.offset_hz.round()))
        .collect();
    assert_eq!(
        found,
        sent.map(|arrival| (Some(sgb.frame), arrival.offset_hz))
    );
}

#[test]
fn an_open_search_that_finds_no_sgb_burst_says_what_it_could_have_missed() {
    let mut band = Recording::silence(250e3, 0.1);
    for frequency_hz in [None, Some(433.65e6)] {
        band.options.frequency_hz = frequency_hz;
        let warnings = band.analyze().warnings;
        assert!(
            warnings[0].contains("more than 10 kHz from its centre"),
            "{warnings:?}"
        );
    }
}

#[test]
fn how_the_samples_are_split_changes_nothing() {
    let recording = Recording::of(48e3, &Fgb::default(), at(2.0, 500.0, 1.0)).with_noise(50.0, 5);
    let mut analyzer = Analyzer::new(recording.options.clone()).unwrap();
    recording
        .samples
        .chunks(97)
        .for_each(|block| analyzer.push(block).unwrap());
    assert_eq!(
        format!("{:?}", only_burst(analyzer.finish())),
        format!("{:?}", only_burst(recording.analyze()))
    );
}

#[test]
fn bad_options_and_samples_are_refused() {
    let refusal = |change: fn(&mut Options)| {
        let mut options = Options::new(2e6);
        change(&mut options);
        Analyzer::new(options).err()
    };
    assert_eq!(
        refusal(|options| options.sample_rate_hz = 2.0),
        Some(Error::SampleRate(2.0))
    );
    assert_eq!(
        refusal(|options| options.sgb_search_hz = -1.0),
        Some(Error::Search(-1.0))
    );
    assert!(matches!(
        refusal(|options| options.sgb_centre_hz = Some(406e6)),
        Some(Error::Centre { .. })
    ));
    assert!(matches!(
        refusal(|options| options.frequency_hz = Some(f64::NAN)),
        Some(Error::Frequency(_))
    ));

    let mut analyzer = Analyzer::new(Options::new(2e6)).unwrap();
    analyzer.push(&[Complex32::ONE; 5]).unwrap();
    assert_eq!(
        analyzer.push(&[Complex32::ONE, Complex32::new(0.0, f32::NAN)]),
        Err(Error::Sample(6))
    );
    assert_eq!(analyzer.finish().summary(), "No burst found.");
}

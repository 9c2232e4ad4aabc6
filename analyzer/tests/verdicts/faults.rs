//! Faults of the recording are named, and are not blamed on the beacon.

use num_complex::Complex32;
use sar406_analyzer::Verdict::{Fail, Pass, Unmeasurable};
use sar406_analyzer::{Analysis, Fault, Pulse};

use crate::synthesis::{Arrival, Fgb, Recording, Sgb, Spur, Waveform};
use crate::{failures, only_burst, row};

fn off_centre(rate_hz: f64, waveform: &dyn Waveform, offset_hz: f64) -> Recording {
    let mut recording = Recording::of(
        rate_hz,
        waveform,
        Arrival {
            offset_hz,
            ..Arrival::default()
        },
    );
    recording.options.frequency_hz = None;
    recording
}

/// The fault is named with its remedy, it is why the row is unmeasurable, and nothing fails.
#[track_caller]
fn assert_excuses(analysis: &Analysis, fault: Fault, key: &str) {
    assert_eq!(only_burst(analysis).faults, [fault]);
    assert_eq!(analysis.warnings.last(), Some(&fault.to_string()));
    let row = row(analysis, key);
    assert!(
        row.verdict == Unmeasurable && fault.to_string().starts_with(row.note.unwrap()),
        "{row:#?}"
    );
    assert_eq!(failures(analysis), [""; 0]);
}

#[test]
fn clipping_is_found_at_any_level_and_a_full_range_is_not_taken_for_it() {
    let fgb = || off_centre(76e3, &Fgb::default(), 7e3).with_noise(85.0, 1);
    for (rail, bits) in [(0.1, 8), (0.6, 8), (0.9, 16)] {
        let analysis = fgb().converted(rail, bits).analyze();
        assert_excuses(&analysis, Fault::Clipped, "mask_margin_db");
        assert_eq!(row(&analysis, "bit_rate_hz").verdict, Pass);
    }
    let sgb = off_centre(80e3, &Sgb::default(), 500.0).converted(0.7, 12);
    assert_excuses(&sgb.analyze(), Fault::Clipped, "evm_percent");

    let rrc = Sgb {
        pulse: Pulse::Rrc,
        ..Sgb::default()
    };
    for recording in [
        off_centre(76e3, &Fgb::default(), 7e3).converted(1.0, 8),
        off_centre(76e3, &Fgb::default(), 0.0)
            .with_carrier(0.0, 0.2)
            .converted(1.25, 8),
        fgb().converted(30.0, 8),
        off_centre(76_800.0, &rrc, 0.0).converted(1.6, 8),
    ] {
        let analysis = recording.analyze();
        assert!(!only_burst(&analysis).faults.contains(&Fault::Clipped));
    }
}

#[test]
fn a_fault_that_the_file_shows_takes_back_the_waveform_rows() {
    let mut recording = off_centre(76e3, &Fgb::default(), 7e3)
        .with_noise(70.0, 1)
        .converted(3.0, 8);
    let misread = |value: f32| value - 3.0_f32.copysign(value + 1e-6);
    for sample in &mut recording.samples {
        *sample = Complex32::new(misread(sample.re), misread(sample.im));
    }
    recording.options.fault = Some(Fault::WrongSignedness);
    assert_excuses(
        &recording.analyze(),
        Fault::WrongSignedness,
        "mask_margin_db",
    );
}

#[test]
fn the_receivers_image_is_excused_and_the_transmitters_is_not() {
    // The image is at -29 dBc, 14 kHz from the carrier, where the mask allows -35.
    let through_receiver = |spur| {
        let fgb = Fgb {
            spur,
            ..Fgb::default()
        };
        off_centre(76e3, &fgb, -7e3)
            .with_noise(90.0, 1)
            .with_imbalance(0.4, 3.0)
            .analyze()
    };
    assert_excuses(
        &through_receiver(None),
        Fault::MirrorImage,
        "mask_margin_db",
    );
    assert_eq!(
        failures(&through_receiver(Spur::steady(-14e3, -30.0))),
        ["mask_margin_db"]
    );

    // The same imbalance in a transmitter whose oscillator is 3 kHz above the receiver's.
    let mut sent = off_centre(76e3, &Fgb::default(), -10e3).with_imbalance(0.4, 3.0);
    for (n, sample) in sent.samples.iter_mut().enumerate() {
        *sample *= Complex32::cis((std::f64::consts::TAU * (n as f64 * 3e3 / 76e3).fract()) as f32);
    }
    let analysis = sent.analyze();
    assert_eq!(
        (failures(&analysis), only_burst(&analysis).faults.len()),
        (vec!["mask_margin_db"], 0)
    );
}

#[test]
fn an_image_that_lies_on_an_sgb_burst_does_not_fail_its_evm() {
    let analysis = off_centre(80e3, &Sgb::default(), 15.0)
        .with_imbalance(0.6, 4.0)
        .analyze();
    let evm = row(&analysis, "evm_percent");
    assert!(
        evm.value.unwrap() > 2.5 && evm.verdict == Unmeasurable,
        "{evm:#?}"
    );
    assert_eq!(only_burst(&analysis).faults, [Fault::MirrorImage]);
}

#[test]
fn a_dc_blocker_is_named_near_the_centre_and_harmless_off_it() {
    let blocked = |offset_hz| {
        off_centre(48e3, &Fgb::default(), offset_hz)
            .with_noise(70.0, 1)
            .with_dc_blocker(8.0)
    };
    for offset_hz in [20.0, -60.0] {
        assert_excuses(
            &blocked(offset_hz).analyze(),
            Fault::DcBlocker,
            "phase_negative_rad",
        );
    }
    assert_eq!(
        row(&blocked(10e3).analyze(), "phase_negative_rad").verdict,
        Pass
    );
    let sgb = off_centre(80e3, &Sgb::default(), 300.0).with_dc_blocker(400.0);
    assert_excuses(&sgb.analyze(), Fault::DcBlocker, "evm_percent");
}

#[test]
fn noise_that_comes_with_the_burst_is_never_taken_off_its_evm() {
    // 55 dB-Hz is an EVM of 3.1 %.
    let sgb = Sgb::default();
    let bare = Recording::silence(80e3, sgb.length_s()).with(
        &sgb,
        Arrival {
            start_s: 0.0,
            ..Arrival::default()
        },
    );
    let noisy = bare.with_noise(55.0, 1).samples;
    for (silence_s, verdict) in [(0.03, Unmeasurable), (0.1, Fail)] {
        let mut recording = Recording::silence(80e3, silence_s);
        recording.samples = [&recording.samples[..], &noisy, &recording.samples].concat();
        let analysis = recording.analyze();
        let evm = row(&analysis, "evm_percent");
        assert!(
            evm.verdict == verdict && (evm.value.unwrap() - 3.1).abs() < 0.3,
            "{evm:#?}"
        );
    }
}

#[test]
fn a_steady_signal_is_not_blamed_on_the_beacon_for_being_near_or_for_want_of_silence() {
    let fgb = Fgb::default();
    let mut near = off_centre(48e3, &fgb, 5e3).with_carrier(5020.0, 0.03);
    near.options.full_scale_dbm = Some(37.0);
    assert_eq!(
        row(&near.analyze(), "power_before_dbm").verdict,
        Unmeasurable
    );

    let arrival = Arrival {
        start_s: 0.01,
        ..Arrival::default()
    };
    let tight = Recording::silence(76e3, fgb.length_s() + 0.02).with(&fgb, arrival);
    let analysis = tight.with_carrier(-10e3, 0.1).analyze();
    assert_eq!(row(&analysis, "mask_margin_db").verdict, Unmeasurable);
}

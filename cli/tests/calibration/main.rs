//! `calibrate` and `--calibration`, in a loop through a modelled transmitter and receiver.
//!
//! `cargo test -p sar406 --test calibration -- --include-ignored --nocapture` prints
//! the measured figures.

#![cfg(unix)]

mod applying;
mod bench;
#[path = "../signals/support.rs"]
#[allow(dead_code, reason = "it serves other tests too")]
mod support;

use bench::{Bench, Modulator, RATE_HZ, Receiver};
use support::{FGB, assert_says, stderr};

const TARGET_DBC: f64 = -55.0;
const BAD: Modulator = Modulator::new(-8.0, 130.0, 0.5, 3.0);
const FAIR: Modulator = Modulator::new(-20.0, -70.0, -0.5, 3.0);

#[track_caller]
fn assert_calibrated(bench: &Bench, case: &str) {
    let (leak_dbc, image_dbc) = bench.faults_dbc();
    println!("{case}: leak {leak_dbc:.1} dBc, image {image_dbc:.1} dBc");
    assert!(leak_dbc < TARGET_DBC && image_dbc < TARGET_DBC, "{case}");
}

fn assert_conforms(bench: &Bench) {
    for words in [
        "sgb.toml",
        &format!("{FGB} --channel B"),
        &format!("{FGB} --channel S"),
    ] {
        bench.save("connector.cf32", &bench.send(words));
        let analyze = format!("analyze connector.cf32 --rate {RATE_HZ} --frequency 406.05M --json");
        let output = bench.folder.run(&analyze, 0);
        let analysis: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let mask = &analysis["bursts"][0]["measurements"]["mask_margin_db"];
        assert_eq!(mask["verdict"], "pass", "{words}: {mask}");
    }
}

#[test]
fn a_leak_of_minus_8_dbc_is_gone_in_two_rounds_and_every_burst_then_conforms() {
    let mut bench = Bench::new(BAD);
    // Half a decibel and three degrees leave sqrt(0.0576^2 + 0.0524^2) / 2, or -28.2 dBc. Both
    // figures are against the mean of the two rails, which is 0.25 dB up.
    let (leak_dbc, image_dbc) = bench.faults_dbc();
    assert!((leak_dbc + 8.25).abs() < 0.05 && (image_dbc + 28.2).abs() < 0.05);
    assert_says(
        &bench.round(""),
        &["leak -8.2 dBc", "image -28.", "calibrate again"],
    );
    assert_says(&bench.round(""), &["no further round"]);
    assert_calibrated(&bench, "-8 dBc, two rounds");
    assert_conforms(&bench);
}

#[test]
fn a_leak_of_minus_20_dbc_is_gone_in_one_round_and_every_burst_then_conforms() {
    let mut bench = Bench::new(FAIR);
    bench.save("before.cf32", &bench.send(&format!("{FGB} --channel B")));
    let before = bench
        .folder
        .command("analyze before.cf32 --rate 250k --json")
        .output();
    let before: serde_json::Value = serde_json::from_slice(&before.unwrap().stdout).unwrap();
    let mask = &before["bursts"][0]["measurements"]["mask_margin_db"];
    assert!(
        mask["verdict"].is_string() && mask["verdict"] != "pass",
        "{mask}"
    );
    bench.round("");
    assert_calibrated(&bench, "-20 dBc, one round");
    assert_conforms(&bench);
}

#[test]
fn the_carrier_may_be_12_hz_from_the_oscillator_as_on_an_sx1255() {
    let mut bench = Bench::new(FAIR);
    assert_says(
        &bench.round("--offset 12.2"),
        &["12.2 Hz from the transmitter's"],
    );
    assert_calibrated(&bench, "-20 dBc and 12.2 Hz, one round");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn a_leak_of_minus_8_dbc_at_12_hz_is_gone_in_two_rounds() {
    let mut bench = Bench::new(BAD);
    bench.round("--offset 12.2");
    bench.round("--offset 12.2");
    assert_calibrated(&bench, "-8 dBc and 12.2 Hz, two rounds");
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn a_recording_that_is_barely_strong_enough_gets_a_warning() {
    let bench = Bench::new(FAIR);
    let receiver = Receiver {
        cn0_dbhz: 62.0,
        ..Receiver::GOOD
    };
    bench.save("faint.cf32", &receiver.record(&bench.send("sgb.toml")));
    let output = bench.folder.run("calibrate faint.cf32 --rate 250k -o -", 0);
    assert_says(&stderr(&output), &["warning", "may miss -55 dBc"]);
    assert_says(&String::from_utf8_lossy(&output.stdout), &["version = 1"]);
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn a_second_round_corrects_wrong_trims() {
    let mut bench = Bench::new(BAD);
    bench.round("");
    let wrong = "version = 1\ndc_i = 0.1\ndc_q = -0.4\ngain_db = 2\nphase_deg = -11";
    bench.folder.write("1.toml", wrong);
    bench.round("");
    assert_calibrated(&bench, "after wrong trims");
}

#[test]
fn the_burst_may_have_rrc_chips_an_offset_and_either_sign_of_q() {
    let mirrored = Modulator {
        mirrored: true,
        ..FAIR
    };
    for (modulator, words, is_warned) in [
        (FAIR, "--pulse rrc --offset 2.5k --invert-q", false),
        (mirrored, "--offset -300 --trim-ppm 40 --self-test", true),
    ] {
        let mut bench = Bench::new(modulator);
        let told = bench.round(words);
        assert_eq!(told.contains("is mirrored"), is_warned, "{told}");
        assert_calibrated(&bench, words);
    }
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn a_lone_line_away_from_the_carrier_is_named_and_not_trimmed() {
    let mut bench = Bench::new(Modulator::new(-30.0, 0.0, 0.0, 0.0));
    assert_says(
        &bench.round("--offset 7k"),
        &["-30.0 dBc, 7000 Hz", "--offset"],
    );
    let (leak_dbc, image_dbc) = bench.faults_dbc();
    assert!((leak_dbc + 30.0).abs() < 0.5 && image_dbc < TARGET_DBC);
}

#[test]
fn a_recording_that_would_give_wrong_trims_is_refused_with_the_remedy() {
    let bench = Bench::new(FAIR);
    let (sgb, fgb) = (bench.send("sgb.toml"), bench.send(FGB));
    let with = |change: fn(&mut Receiver)| {
        let mut receiver = Receiver::GOOD;
        change(&mut receiver);
        receiver.record(&sgb)
    };
    let good = |connector: &[_]| Receiver::GOOD.record(connector);
    for (name, samples, phrases) in [
        (
            "weak.cf32",
            with(|it| it.cn0_dbhz = 55.0),
            ["too weak", "attenuation"],
        ),
        (
            "clipped.cf32",
            with(|it| it.level = 1.1),
            ["is clipped", "lower the receiver's gain"],
        ),
        (
            "on.cf32",
            with(|it| it.aside_hz = 400.0),
            ["on the carrier", "tune it aside"],
        ),
        (
            "cut.cf32",
            good(&sgb[..200_000]),
            ["no whole SGB", "until after it ends"],
        ),
        (
            "fgb.cf32",
            good(&fgb),
            ["no whole SGB", "second-generation"],
        ),
    ] {
        bench.save(name, &samples);
        let words = format!("calibrate {name} --rate {RATE_HZ} -o trims.toml");
        bench.folder.refuses(&words, &phrases);
    }
}

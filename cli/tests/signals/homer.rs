//! `sar406 homer`, against the sweep's own arithmetic.

use num_complex::Complex32;

use crate::support::{Folder, assert_says, stderr};

const RATE_HZ: f32 = 192e3;

fn samples(words: &str) -> Vec<Complex32> {
    let output = Folder::new().run(&format!("homer --duration 1s --rate 192k {words} -o -"), 0);
    let values = output.stdout.as_chunks().0.iter();
    let values: Vec<_> = values.map(|bytes| f32::from_le_bytes(*bytes)).collect();
    values
        .chunks(2)
        .map(|pair| Complex32::new(pair[0], pair[1]))
        .collect()
}

#[test]
fn each_cycle_of_the_envelope_has_the_tone_depth_and_duty_that_were_asked_for() {
    let custom = "--sweep up --low 300 --high 1.6k --sweep-rate 2 --depth 60 --duty 35 --offset 9k";
    for (words, from_hz, to_hz, rate_hz, depth, duty) in [
        ("", 1400.0, 400.0, 3.0, 0.95, 0.5),
        (custom, 300.0, 1600.0, 2.0, 0.6, 0.35),
    ] {
        let envelope: Vec<_> = samples(words).iter().map(|sample| sample.norm()).collect();
        assert_eq!(envelope.len(), 192_000);
        let crest = envelope.iter().copied().fold(0.0, f32::max);
        let trough = envelope.iter().copied().fold(1.0, f32::min);
        assert!((20.0 * crest.log10() + 1.0).abs() < 0.01, "{crest}");
        assert!(((crest - trough) / (crest + trough) - depth).abs() < 1e-3);

        let is_high = |index: &usize| envelope[*index] > (crest + trough) / 2.0;
        let share = (0..envelope.len()).filter(is_high).count() as f32 / RATE_HZ;
        assert!((share - duty).abs() < 0.003, "{share}");
        let rises = (1..envelope.len()).filter(|index| is_high(index) && !is_high(&(index - 1)));
        let rises_s: Vec<_> = rises.map(|index| index as f32 / RATE_HZ).collect();
        assert!((rises_s.len() as f32 - (from_hz + to_hz) / 2.0).abs() <= 1.0);
        for cycle in rises_s.windows(2) {
            let [from, to] = [cycle[0], cycle[1]].map(|time_s| (time_s * rate_hz).fract());
            let tone_hz = from_hz + (to_hz - from_hz) * (from + to) / 2.0;
            let error = (cycle[1] - cycle[0]) * tone_hz - 1.0;
            assert!(to < from || error.abs() < 0.012, "{error} at {cycle:?}");
        }
    }
}

#[test]
fn the_carrier_has_its_level_offset_and_drift() {
    let samples = samples("--level -20 --duty 30 --offset -1.8k --drift 200");
    let power = samples
        .iter()
        .map(|sample| f64::from(sample.norm_sqr()))
        .sum::<f64>()
        / 192e3;
    assert!((10.0 * power.log10() + 20.0).abs() < 0.02, "{power}");
    for (index, hz) in [(0, -1800.0), (190_000, -1602.0)] {
        let turn = (samples[index + 48] * samples[index].conj()).arg();
        assert!((turn / std::f32::consts::TAU * 4e3 - hz).abs() < 0.5);
    }
}

#[test]
fn the_file_names_a_radio_frequency_only_if_it_is_given() {
    let folder = Folder::new();
    let homer = |words: &str| {
        let output = folder.run(&format!("homer --duration 0.01 -o a.sigmf-data {words}"), 0);
        let meta = String::from_utf8(folder.read("a.sigmf-meta")).unwrap();
        assert!(
            !meta.contains("406050000") && !meta.contains("406 MHz"),
            "{meta}"
        );
        let frequency = folder.json("a.sigmf-meta")["captures"][0]["core:frequency"].as_f64();
        (frequency, stderr(&output))
    };
    assert_eq!(homer("").0, None);
    assert_eq!(homer("--frequency 121.5M --operational").0, Some(121.5e6));
    let (frequency, told) = homer("--frequency 121.65M --radio hackrf");
    assert_eq!(frequency, Some(121.65e6));
    assert_says(&told, &["-f 121650000 ", "cable"]);
}

#[test]
fn nothing_reaches_a_distress_frequency_without_operational() {
    let folder = Folder::new();
    for (words, megahertz) in [
        ("--frequency 121.5M", "121.5 MHz"),
        ("--frequency 243M", "243 MHz"),
        ("--frequency 121.51M", "121.5 MHz"),
        ("--frequency 121.3M --offset 200k", "121.5 MHz"),
        (
            "--frequency 121.3M --offset -200k --iq-gain 20",
            "121.5 MHz",
        ),
        ("--frequency 243M --offset 500k", "243 MHz"),
        ("--frequency 121.3M --drift 10k --duration 40s", "121.5 MHz"),
    ] {
        folder.refuses(
            &format!("homer {words} -o a.ci8"),
            &[megahertz, "--operational"],
        );
    }
}

#[test]
fn bad_settings_are_refused_with_their_limits() {
    let folder = Folder::new();
    for (words, phrases) in [
        ("--frequency 121.5", &["121.5 Hz", "1000000"][..]),
        ("--radio pluto", &["--frequency"]),
        ("--rate 4k", &["4000", "8000"]),
        ("--rate 48k --offset 23k", &["23000", "22600"]),
        ("--rate 48k --drift 3k", &["30000", "22600"]),
        ("--low 1500", &["1500", "1400"]),
        ("--depth 120", &["120", "100"]),
        ("--duty nan", &["NaN"]),
        ("--duration 8d", &["duration"]),
    ] {
        folder.refuses(&format!("homer {words} -o a.ci16"), phrases);
    }
}

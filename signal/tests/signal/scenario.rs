//! What a scenario's recording holds.

use std::f64::consts::{PI, TAU};

use num_complex::Complex;
use sar406_beacon::schedule::Schedule;
use sar406_beacon::{Beacon, Frame, Message};
use sar406_golden::{Burst, Config};
use sar406_signal::{Format, Truth};

use crate::support::*;

fn made(text: &str) -> Made {
    Made::new(
        scenario_with(text, &[]).unwrap().recording().unwrap(),
        Format::Cf32,
    )
}

fn message(truth: &Truth) -> Message {
    truth.hex.parse::<Frame>().unwrap().decode().unwrap()
}

/// The model's samples for what the label says.
fn labelled_model(truth: &Truth, sample_rate_hz: u32) -> Vec<Complex<f64>> {
    let config = Config {
        sample_rate_hz,
        offset_hz: truth.offset_hz,
        trim_ppm: truth.trim_ppm,
        ..Config::default()
    };
    Burst::new(&truth.hex.parse().unwrap(), &config)
        .unwrap()
        .samples()
        .map(|s| to_float(&s))
        .collect()
}

#[test]
fn one_clean_beacon_keeps_the_models_bits_on_the_standards_schedule() {
    let made = made(&format!(
        "duration_s = 19\nsample_rate_hz = 48000\nseed = 5\n[[beacon]]\nmessage = '{FGB}'\nstart_s = 2"
    ));
    let beacon = Beacon::from(FGB.parse::<Frame>().unwrap());
    let mut expected = vec![Complex::ZERO; 19 * 48_000];
    let schedule =
        Schedule::new(&beacon, 5).map(|burst| (2.0 + burst.start.as_secs_f64(), burst.frame));
    let bursts: Vec<_> = schedule
        .take_while(|(start_s, _)| *start_s < 18.47)
        .collect();
    assert!(bursts.len() >= 3 && bursts.len() == made.truth.len());
    for ((start_s, frame), truth) in bursts.iter().zip(&made.truth) {
        assert_eq!(
            (truth.sample_start, &truth.hex),
            ((start_s * 48e3).round() as u64, &frame.to_string())
        );
        let model = labelled_model(truth, 48_000);
        expected[truth.sample_start as usize..][..model.len()].copy_from_slice(&model);
    }
    assert!(made.samples() == expected);
}

#[test]
fn overlapping_beacons_and_a_carrier_each_have_their_cn0() {
    let made = made(&format!(
        "duration_s = 1.5\nsample_rate_hz = 250e3\ncn0_dbhz = 58
         [[beacon]]\nmessage = '{SGB}'\nperiod_s = 9\nstart_s = 0.1\ndoppler_hz = 4060.5
         [[beacon]]\nmessage = '{FGB}'\nperiod_s = 9\nstart_s = 0.4\nchannel = 'b'\ncn0_dbhz = 52
         [[carrier]]\noffset_hz = 100e3\ncn0_dbhz = 55"
    ));
    assert_eq!(
        [made.truth[0].sample_start, made.truth[1].sample_start],
        [25_000, 100_000]
    );
    assert_eq!(
        [made.truth[0].offset_hz, made.truth[1].offset_hz],
        [4060.5, -25_000.0]
    );
    assert_near(made.truth[0].trim_ppm, 10.0, 1e-9);

    // Fit each signal and take it away; what is left is the noise.
    let mut rest = made.samples();
    let tone = (0..rest.len())
        .map(|n| Complex::cis(TAU * 0.4 * n as f64))
        .collect();
    let signals = made
        .truth
        .iter()
        .map(|truth| (truth.sample_start as usize, labelled_model(truth, 250_000)));
    let powers: Vec<_> = signals
        .chain([(0, tone)])
        .map(|(start, model)| {
            let span = &mut rest[start..][..model.len()];
            let product: Complex<f64> = span.iter().zip(&model).map(|(r, m)| r * m.conj()).sum();
            let gain = product / (power(&model) * model.len() as f64);
            span.iter_mut()
                .zip(&model)
                .for_each(|(r, m)| *r -= gain * m);
            gain.norm_sqr() * model[model.len() / 2].norm_sqr()
        })
        .collect();
    for (carrier_power, cn0_dbhz) in powers.into_iter().zip([58.0, 52.0, 55.0]) {
        assert_near(
            decibels(carrier_power / power(&rest) * 250e3),
            cn0_dbhz,
            0.1,
        );
    }
    assert_near(
        made.meta["global"]["sar406:noise_dbfs"].as_f64().unwrap(),
        decibels(power(&rest)),
        0.05,
    );
    assert_eq!(made.summary.clipped_values, 0);
}

#[test]
fn a_satellite_pass_moves_carrier_and_chips_as_its_geometry_says() {
    let made = made(&format!(
        "duration_s = 30\nsample_rate_hz = 48000\n[[beacon]]\nmessage = '{FGB}'\nperiod_s = 14
         pass = {{ closest_s = 20, max_elevation_deg = 40, altitude_km = 700 }}"
    ));
    // In three dimensions: the orbit is in the plane z = 0, and the beacon lies north of it.
    let (earth_km, orbit_km) = (6371.0, 7071.0);
    let line_of_sight = |latitude: f64, angle: f64| {
        let beacon = [latitude.cos(), 0.0, latitude.sin()].map(|x| x * earth_km);
        let satellite = [angle.cos(), angle.sin(), 0.0].map(|x| x * orbit_km);
        let path = [0, 1, 2].map(|axis| satellite[axis] - beacon[axis]);
        let length = path.iter().map(|x| x * x).sum::<f64>().sqrt();
        let upward = (0..3).map(|axis| path[axis] * beacon[axis]).sum::<f64>() / earth_km;
        (length, (upward / length).asin().to_degrees())
    };
    let latitude = (0..60).fold(0.0, |low, bit| {
        let tried = low + 0.5_f64.powi(bit + 1);
        if line_of_sight(tried, 0.0).1 > 40.0 {
            tried
        } else {
            low
        }
    });
    let turns = |time_s: f64| {
        let angle = (398_600.441_8 / orbit_km.powi(3)).sqrt() * (time_s - 20.0);
        -line_of_sight(latitude, angle).0 * 406.05e6 / 299_792.458
    };
    let hz = |time_s: f64| (turns(time_s + 0.01) - turns(time_s - 0.01)) / 0.02;

    assert_eq!(made.truth.len(), 3);
    assert!(made.truth[0].offset_hz > 1000.0 && made.truth[2].offset_hz < -400.0);
    for (number, truth) in made.truth.iter().enumerate() {
        let start_s = 14.0 * number as f64;
        assert_near(truth.offset_hz, hz(start_s), 0.01);
        assert_near(truth.trim_ppm, hz(start_s + 0.26) / 406.05, 0.01);
        let pairs = made
            .samples_of(number)
            .into_iter()
            .zip(labelled_model(truth, 48_000));
        for (index, (received, model)) in pairs.enumerate().skip(100).take(24_000).step_by(7) {
            let time_s = index as f64 / 48e3;
            let expected =
                TAU * (turns(start_s + time_s) - turns(start_s) - truth.offset_hz * time_s);
            assert_near(
                ((received * model.conj()).arg() - expected + PI).rem_euclid(TAU),
                PI,
                1e-3,
            );
        }
    }
}

#[test]
fn drift_counts_from_activation_even_before_the_recording() {
    let made = made(&format!(
        "duration_s = 7\nsample_rate_hz = 48000\n[[beacon]]\nmessage = '{FGB}'\nstart_s = '-1min'
         period_s = 2.5\noff_s = 4\noffset_hz = 100\ndoppler_hz = 1000\ndrift_hz_per_s = -10"
    ));
    let found: Vec<_> = made
        .truth
        .iter()
        .map(|t| (t.sample_start, t.offset_hz, t.drift_hz_per_s))
        .collect();
    assert_eq!(found, [(0, 500.0, -10.0), (120_000, 475.0, -10.0)]);
}

#[test]
fn events_and_a_track_change_the_messages() {
    let track = "$GPGGA,120000,4800.000,N,00500.000,W,1,08,0.9,5,M,,M,,*5E\nnoise\n\
                 $GPGGA,120012,4900.000,N,00500.000,W,1,08,0.9,5,M,,M,,*5C\n";
    let text = "duration_s = 58\nsample_rate_hz = 76800\n[[beacon]]\nmessage = 'plb.toml'\ntrack = 'walk.nmea'
                self_test_s = 0.5\nstart_s = 3\nacknowledge_s = 22\ncancel_s = 38\noff_s = 55";
    let scenario = scenario_with(text, &[("plb.toml", PLB_KEYS), ("walk.nmea", track)]).unwrap();
    let recording = scenario.recording().unwrap();
    assert_eq!(
        recording.warnings(),
        ["line 5: in that file: skipped 1 broken line"]
    );
    let made = Made::new(recording, Format::Ci8);
    assert_eq!(
        made.meta["global"]["sar406:settings"]["scenario"],
        format!("{text}\n")
    );
    assert_eq!(
        made.meta["global"]["sar406:settings"]["files"]["plb.toml"],
        PLB_KEYS
    );

    let time_s = |truth: &Truth| truth.sample_start as f64 / 76_800.0;
    let [self_test, alerts @ .., cancel, cancel_again] = made.truth.as_slice() else {
        panic!()
    };
    assert!(self_test.self_test && time_s(self_test) == 0.5);
    assert_eq!(
        [cancel, cancel_again].map(|t| (time_s(t), message(t).is_cancellation())),
        [(40.0, true), (50.0, true)]
    );
    let mut acknowledgements = Vec::new();
    for alert in alerts {
        let message = message(alert);
        assert!(
            !alert.self_test && !message.is_cancellation() && (3.0..38.0).contains(&time_s(alert))
        );
        assert_eq!(
            message.position().unwrap().latitude_deg(),
            if time_s(alert) < 15.0 { 48.0 } else { 49.0 }
        );
        if message.rotating_field() == Some(2) {
            // C/S T.018 Table 3.5: bit 170 says that a type 1 acknowledgement has come.
            assert_eq!(message.frame().bit(170), time_s(alert) >= 22.0);
            acknowledgements.push(message.frame().bit(170));
        }
    }
    assert!(acknowledgements.contains(&true) && acknowledgements.contains(&false));
}

#[test]
fn a_seed_fixes_the_bytes_for_any_threads_and_a_longer_run_starts_the_same() {
    let beacon = format!("[[beacon]]\nmessage = '{FGB}'\nrandom_flips = 1\nphase_noise_deg = 2\n");
    let text = format!(
        "duration_s = 8\nsample_rate_hz = 48000\ncn0_dbhz = 50\n{}",
        beacon.repeat(3)
    );
    let run = |seed, threads: usize, duration_s| {
        let mut scenario = scenario_with(&text, &[]).unwrap();
        (scenario.seed, scenario.duration) = (seed, std::time::Duration::from_secs(duration_s));
        let mut recording = scenario.recording().unwrap();
        recording.set_threads(threads.try_into().unwrap());
        Made::new(recording, Format::Ci16)
    };
    let first = run(1, 1, 8);
    assert!(first.bytes == run(1, 5, 8).bytes && first.bytes != run(2, 1, 8).bytes);
    assert!(
        run(1, 2, 16)
            .bytes
            .starts_with(&first.bytes[..4 * 7 * 48_000])
    );
    let starts: Vec<_> = first.truth.iter().map(|truth| truth.sample_start).collect();
    assert!(
        starts.len() >= 3 && starts.is_sorted_by(|a, b| a < b),
        "copies keep apart: {starts:?}"
    );
}

#[test]
fn beacons_that_all_collide_do_not_clip_unless_their_levels_say_so() {
    let beacons = format!("[[beacon]]\nmessage = '{FGB}'\nperiod_s = 1\n").repeat(5);
    let run = |top: &str| {
        made(&format!(
            "duration_s = 0.6\nsample_rate_hz = 40000\n{top}\n{beacons}"
        ))
    };
    let fitted = run("");
    let peak = fitted
        .samples()
        .iter()
        .map(|sample| sample.norm())
        .fold(0.0, f64::max);
    assert!((0.98..1.0).contains(&peak), "{peak}");
    assert_eq!(run("cn0_dbhz = 90").summary.clipped_values, 0);
    let loud = run("level_dbfs = -10");
    assert!(loud.summary.clipped_values > 0 && loud.truth[4].level_dbfs == -10.0);
}

#[test]
fn noise_alone_has_the_level_asked_for() {
    let made = made(
        "duration_s = 2\nsample_rate_hz = 100000\nnoise_dbfs = -30\n[receiver]\ndrops = { at_s = 1, samples = 7 }",
    );
    assert_eq!((made.truth.len(), made.samples().len()), (0, 199_993));
    assert_near(decibels(power(&made.samples())), -30.0, 0.05);
}

#[test]
fn a_burst_that_would_be_cut_is_left_out_with_a_warning() {
    let text = format!(
        "duration_s = 1\nsample_rate_hz = 40000\n[[beacon]]\nmessage = '{FGB}'\nperiod_s = 1\nstart_s = 0.5"
    );
    let recording = scenario_with(text, &[]).unwrap().recording().unwrap();
    assert!(recording.warnings()[0].starts_with("line 3: this beacon has no whole burst"));
    let made = Made::new(recording, Format::Ci16);
    assert!(made.truth.is_empty() && made.bytes == [0; 160_000]);
}

#[test]
fn switching_off_cancels_where_cutting_the_power_does_not() {
    let cancellations = |keys: &str| {
        let text = format!(
            "duration_s = 24\nsample_rate_hz = 40000\n[[beacon]]\nmessage = '{FGB}'\n{keys}"
        );
        let kinds = made(&text)
            .truth
            .into_iter()
            .map(|truth| message(&truth).is_cancellation());
        kinds
            .map(|is_cancellation| if is_cancellation { 'c' } else { 'a' })
            .collect::<String>()
    };
    assert_eq!(cancellations("off_s = 3"), "a");
    assert_eq!(cancellations("switch_off_s = 3"), "acc");
    assert_eq!(
        cancellations("switch_off_s = [3, 20]\nreactivate_s = 16"),
        "accac"
    );
    assert_eq!(
        cancellations("cancel_s = 3\nevents = ['raise manual at 11', 'cut power at 15']"),
        "aca"
    );
}

#[test]
fn a_crash_before_the_recording_sets_its_intervals() {
    let count = |keys: &str| {
        let start = "duration_s = 100\nsample_rate_hz = 40000\n[[beacon]]\nstart_s = '-1h'";
        made(&format!("{start}\nmessage = '{FGB}'\n{keys}"))
            .truth
            .len()
    };
    assert!(count("") >= 3 && count("crash_s = '-50min'") <= 1);
    // One within 5 s, and then one each 47.5 to 52.5 s.
    assert!((2..=3).contains(&count("crash_s = 0\ncombined = true")));
}

#[test]
fn utc_is_that_of_the_activation_and_what_is_not_heard_is_warned_of() {
    // This beacon's Moffset is 23, so its second window opens 33 minutes after 11:50.
    let warnings = |time: &str| {
        let keys =
            "generation = 'sgb'\ntype = 'plb'\ntac = 9999\nserial = 4\ncountry = 201\nrls = true";
        let text = format!(
            "duration_s = 605\n[[beacon]]\nacknowledge_s = '{time}'\nstart_s = '10min'\nutc = 11:50:00\n{keys}"
        );
        let recording = scenario_with(&text, &[]).unwrap().recording().unwrap();
        recording.warnings().to_vec()
    };
    assert_eq!(warnings("43min"), [""; 0]);
    assert!(warnings("42min")[0].starts_with("line 3: `acknowledge` at 2520 s is not heard"));
}

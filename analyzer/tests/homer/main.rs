//! The homer's measurements, on signals made here and not by `sar406 homer`.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use sar406_analyzer::homer::{Direction, Finder, Homer};
use sar406_analyzer::{Options, Verdict};

/// A homer as the cheap ones are built: a keyed carrier, whose tone follows a capacitor.
#[derive(Clone, Copy, Debug)]
struct Signal {
    rate_hz: f64,
    duration_s: f64,
    carrier_hz: f64,
    from_hz: f64,
    to_hz: f64,
    sweep_rate_hz: f64,
    /// How many time constants a sweep lasts. Near 0 it is straight.
    curve: f64,
    depth: f64,
    duty: f64,
    /// How far the keying pulls the carrier's phase.
    pull_rad: f64,
    cn0_dbhz: f64,
}

/// After a type-approved EPIRB's test report, but for the curve and the pull.
const EPIRB: Signal = Signal {
    rate_hz: 48e3,
    duration_s: 3.0,
    carrier_hz: -1_863.0,
    from_hz: 1_119.0,
    to_hz: 350.0,
    sweep_rate_hz: 1.0 / 0.33,
    curve: 0.7,
    depth: 1.0,
    duty: 0.4,
    pull_rad: 0.3,
    cn0_dbhz: 70.0,
};

impl Signal {
    fn samples(&self, seed: u64) -> Vec<Complex32> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut cycles, first): (f64, f64) = random.random();
        let noise = (self.rate_hz / 2.0 / 10_f64.powf(self.cn0_dbhz / 10.0)).sqrt();
        let sample = |index: usize| {
            let time_s = index as f64 / self.rate_hz;
            let part = (first + time_s * self.sweep_rate_hz).fract();
            let way = (-self.curve * part).exp_m1() / (-self.curve).exp_m1();
            cycles += (self.from_hz + way * (self.to_hz - self.from_hz)) / self.rate_hz;
            // The keying's edges take 4 % of a cycle each.
            let inside = self.duty / 2.0 - (cycles.fract() - 0.5).abs();
            let key = (inside / 0.02).clamp(-1.0, 1.0);
            let phase = TAU * self.carrier_hz * time_s + self.pull_rad * key / 2.0;
            let noise = noise
                * Complex64::new(random.sample(StandardNormal), random.sample(StandardNormal));
            let sum = Complex64::from_polar(1.0 + self.depth * key, phase) + noise;
            Complex32::new(sum.re as f32, sum.im as f32)
        };
        (0..(self.duration_s * self.rate_hz) as usize)
            .map(sample)
            .collect()
    }

    fn found(&self, seed: u64) -> Homer {
        self.found_in(&self.samples(seed))
    }

    /// The one homer in `samples`, whose bounds must hold every true value.
    #[track_caller]
    fn found_in(&self, samples: &[Complex32]) -> Homer {
        let homers = find(samples, self.rate_hz, Some(121.5e6));
        let [homer] = &homers[..] else {
            let facts: Vec<_> = homers.iter().map(Homer::facts).collect();
            panic!("{facts:?} in {self:?}");
        };
        let is_down = self.from_hz > self.to_hz;
        assert_eq!(homer.direction == Direction::Down, is_down, "{self:?}");
        assert!((homer.offset_hz - self.carrier_hz).abs() < 2.0, "{homer:?}");
        for (key, truth) in [
            ("sweep_high_hz", self.from_hz.max(self.to_hz)),
            ("sweep_low_hz", self.from_hz.min(self.to_hz)),
            ("sweep_range_hz", (self.from_hz - self.to_hz).abs()),
            ("sweep_rate_hz", self.sweep_rate_hz),
            ("depth_percent", 100.0 * self.depth),
            ("duty_percent", 100.0 * self.duty),
        ] {
            let row = homer.measurement(key).unwrap();
            let bounds = row.low.unwrap()..=row.high.unwrap();
            assert!(bounds.contains(&truth), "{key}: {bounds:?} in {self:?}");
        }
        homer.clone()
    }
}

fn find(samples: &[Complex32], rate_hz: f64, frequency_hz: Option<f64>) -> Vec<Homer> {
    let mut options = Options::new(rate_hz);
    options.frequency_hz = frequency_hz;
    let mut finder = Finder::new(&options).unwrap();
    samples.chunks(10_007).for_each(|block| finder.push(block));
    finder.finish()
}

fn not_passing(homer: &Homer) -> Vec<(&'static str, Verdict)> {
    let rows = homer.measurements.iter().map(|row| (row.key, row.verdict));
    rows.filter(|row| row.1 != Verdict::Pass).collect()
}

fn changed(change: fn(&mut Signal)) -> Signal {
    let mut signal = EPIRB;
    change(&mut signal);
    signal
}

#[test]
fn a_sound_homer_passes_every_row_at_any_rate_and_offset() {
    for signal in [
        EPIRB,
        changed(|it| (it.from_hz, it.to_hz) = (400.0, 1_500.0)),
        changed(|it| (it.rate_hz, it.carrier_hz, it.duration_s) = (1.024e6, 0.0, 1.5)),
        changed(|it| (it.rate_hz, it.carrier_hz) = (22_050.0, 3_000.0)),
        changed(|it| it.cn0_dbhz = 50.0),
    ] {
        let homer = signal.found(1);
        assert_eq!(not_passing(&homer), [], "{signal:?}: {homer:?}");
    }
    let ppm = EPIRB
        .found(1)
        .measurement("carrier_offset_ppm")
        .unwrap()
        .value;
    assert!((ppm.unwrap() + 15.33).abs() < 0.02, "{ppm:?}");
}

#[test]
fn each_fault_fails_its_own_row_alone() {
    for (signal, key) in [
        (changed(|it| it.carrier_hz = 6_500.0), "carrier_offset_ppm"),
        (changed(|it| it.from_hz = 1_700.0), "sweep_high_hz"),
        (changed(|it| it.to_hz = 260.0), "sweep_low_hz"),
        (changed(|it| it.to_hz = 500.0), "sweep_range_hz"),
        (changed(|it| it.sweep_rate_hz = 1.9), "sweep_rate_hz"),
        (changed(|it| it.sweep_rate_hz = 4.2), "sweep_rate_hz"),
        (changed(|it| it.depth = 0.8), "depth_percent"),
        (changed(|it| it.duty = 0.3), "duty_percent"),
        (changed(|it| it.duty = 0.6), "duty_percent"),
    ] {
        let homer = signal.found(2);
        assert_eq!(not_passing(&homer), [(key, Verdict::Fail)], "{homer:?}");
        assert!(!homer.passes());
    }
}

#[test]
fn the_receivers_clipping_and_oscillator_are_not_blamed_on_the_homer() {
    // A receiver that is 60 ppm slow sees the carrier 7290 Hz higher.
    let mut samples = changed(|it| (it.carrier_hz, it.depth) = (7_290.0, 0.9)).samples(4);
    for sample in &mut samples {
        *sample = Complex32::new(sample.re.clamp(-0.6, 0.6), sample.im.clamp(-0.6, 0.6));
    }
    let mut options = Options::new(48e3);
    (options.frequency_hz, options.receiver_ppm) = (Some(121.5e6), Some(-60.0));
    let mut finder = Finder::new(&options).unwrap();
    finder.push(&samples);
    let homer = &finder.finish()[0];
    let unjudged = ["depth_percent", "duty_percent"].map(|key| (key, Verdict::Unmeasurable));
    assert_eq!(not_passing(homer), unjudged);
    assert!(
        (homer.frequency_hz.unwrap() - 121.5e6).abs() < 2.0,
        "{homer:?}"
    );
}

fn random_homers(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut between = |low: f64, high: f64| random.random_range(low..high);
        let mut tones_hz = [between(250.0, 600.0), between(900.0, 2_000.0)];
        tones_hz.rotate_left(seed as usize % 2);
        let signal = Signal {
            rate_hz: between(32e3, 110e3),
            duration_s: between(3.0, 5.0),
            carrier_hz: between(-5e3, 5e3),
            from_hz: tones_hz[0],
            to_hz: tones_hz[1],
            sweep_rate_hz: between(1.5, 5.0),
            curve: between(0.01, 1.5),
            depth: between(0.6, 1.0),
            duty: between(0.25, 0.7),
            pull_rad: between(0.0, 0.5),
            cn0_dbhz: between(45.0, 80.0),
        };
        signal.found(seed);
    }
}

#[test]
fn the_bounds_hold_the_truth() {
    random_homers(0..12);
}

#[test]
#[ignore = "slow: 300 random homers"]
fn the_bounds_hold_the_truth_in_300_more() {
    random_homers(12..312);
}

#[test]
fn a_homer_that_starts_late_and_pauses_is_one_homer_beside_the_receivers_dc_and_image() {
    for carrier_hz in [-1_863.0, 14e3] {
        let signal = Signal {
            duration_s: 17.0,
            carrier_hz,
            ..EPIRB
        };
        let mut samples = signal.samples(3);
        for (index, sample) in samples.iter_mut().enumerate() {
            if matches!(index / 4_800, ..7 | 93..113) {
                *sample = Complex32::ZERO;
            }
            *sample += 0.05 * sample.conj() + Complex32::new(2.0, -1.0);
        }
        let homer = signal.found_in(&samples);
        assert!(homer.start_s < 1.3 && homer.end_s > 15.0, "{homer:?}");
    }
}

#[test]
fn two_homers_are_told_apart_and_a_carrier_is_judged_only_near_a_distress_frequency() {
    let other = changed(|it| (it.carrier_hz, it.sweep_rate_hz) = (15e3, 2.5)).samples(5);
    let pairs = EPIRB.samples(6).into_iter().zip(other);
    let samples: Vec<_> = pairs.map(|(a, b)| a + 0.5 * b).collect();
    for centre_hz in [None, Some(121.65e6)] {
        let mut homers = find(&samples, 48e3, centre_hz);
        homers.sort_by(|a, b| a.offset_hz.total_cmp(&b.offset_hz));
        let offsets_hz: Vec<_> = homers.iter().map(|homer| homer.offset_hz.round()).collect();
        assert_eq!(offsets_hz, [-1_863.0, 15e3]);
        let unjudged = [("carrier_offset_ppm", Verdict::Unmeasurable)];
        assert_eq!(not_passing(&homers[0]), unjudged);
    }
}

#[test]
fn silence_a_carrier_a_steady_tone_and_wandering_tones_are_no_homer() {
    let long = changed(|it| (it.duration_s, it.cn0_dbhz) = (20.0, 50.0));
    let steady = Signal {
        to_hz: long.from_hz,
        ..long
    };
    // Like a voice: glides of 100 to 400 ms, each between two pitches of its own.
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let glides = (0..80).flat_map(|seed| {
        let duration_s = random.random_range(0.1..0.4);
        let [from_hz, to_hz] = random.random::<[f64; 2]>().map(|share| 200.0 + 1e3 * share);
        let signal = Signal {
            duration_s,
            from_hz,
            to_hz,
            sweep_rate_hz: 1.0,
            carrier_hz: 0.0,
            ..long
        };
        signal.samples(seed)
    });
    for samples in [
        vec![Complex32::ZERO; 100_000],
        vec![Complex32::ONE; 100_000],
        Signal {
            depth: 0.0,
            pull_rad: 0.0,
            ..long
        }
        .samples(8),
        steady.samples(9),
        glides.collect(),
    ] {
        let homers = find(&samples, 48e3, None);
        assert!(homers.is_empty(), "{homers:?}");
    }
}

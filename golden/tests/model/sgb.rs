//! C/S T.018 2.2 to 2.4.

use sar406_golden::sgb::{Rail, prn};
use sar406_golden::{Burst, Config, PEAK, Pulse};

use crate::ideal::{Fit, Ideal, fit};
use crate::{SGB, config, crossings, float, floats, frame, spectrum};

#[test]
fn the_four_codes_start_and_end_as_published() {
    // The first 64 chips are Table 2.2's; the last 64 were computed separately from Figure 2-2.
    for (rail, self_test, first, last) in [
        (
            Rail::I,
            false,
            0x8000_0108_4212_84A1_u64,
            0xF16C_A4C4_FEBC_6AA8_u64,
        ),
        (Rail::Q, false, 0x3F83_58BA_D030_F231, 0x8420_2008_0042_0000),
        (Rail::I, true, 0x0F93_4A4D_4CF3_028D, 0x2E5B_B5F3_2E1B_3FA1),
        (Rail::Q, true, 0x1497_3DC7_16CD_E124, 0x4785_7D64_2BA7_F7E8),
    ] {
        let word = |skip| {
            prn(rail.seed(self_test))
                .skip(skip)
                .take(64)
                .fold(0, |word, chip| word << 1 | u64::from(chip))
        };
        assert_eq!(
            (word(0), word(38_400 - 64)),
            (first, last),
            "{rail:?}, self-test {self_test}"
        );
    }
}

/// Fits `points` samples spread over the whole burst, and checks both rates and the delay.
fn error_percent(hex: &str, config: Config, points: u64) -> f64 {
    let rrc = config.pulse == Pulse::Rrc;
    let burst = Burst::new(&frame(hex), &config).unwrap();
    let last = burst.sample_count() - 1;
    // The golden ratio spreads them over every phase of a chip.
    let indices =
        (0..points).map(|n| ((n as f64 * 0.618_033_988_749_895).fract() * last as f64) as u64);
    let point = |index| {
        (
            index as f64 / f64::from(config.sample_rate_hz),
            float(burst.sample(index)),
        )
    };
    let samples: Vec<_> = indices.chain([last]).map(point).collect();
    let asked = Fit {
        chip_rate_hz: 38_400.0 * (1.0 + config.trim_ppm * 1e-6),
        offset_hz: config.offset_hz,
        delay_chips: if rrc { 3.5 } else { 0.0 },
        error_percent: f64::NAN,
    };
    let fitted = fit(&Ideal::new(hex, rrc), &samples, asked);
    println!("{config:?}: {fitted:.4?}");
    assert!(
        (fitted.chip_rate_hz - asked.chip_rate_hz).abs() < 0.01,
        "{fitted:?}"
    );
    assert!(
        (fitted.offset_hz - asked.offset_hz).abs() < 0.01,
        "{fitted:?}"
    );
    assert!(
        (fitted.delay_chips - asked.delay_chips).abs() < 0.003,
        "{fitted:?}"
    );
    fitted.error_percent
}

/// Rates with whole, odd and fractional numbers of samples a chip; an offset; a trim.
const CASES: [(u32, f64, f64); 10] = [
    (76_800, 0.0, 0.0),
    (76_801, 0.25, 20_000.0),
    (115_200, 0.0, 0.0),
    (192_000, -50_000.0, 0.0),
    (250_000, 1_200.0, -15.6),
    (2_000_000, 0.0, 0.0),
    (2_457_600, 0.0, 0.0),
    (2_457_600, -123_456.789, 3.3),
    (10_000_000, 4_000_000.01, -100.0),
    (61_440_000, 777.7, 0.0),
];

fn check_every_rate(pulse: Pulse, points: u64, limit_percent: f64) {
    let self_test = format!("8{}", &SGB[1..]);
    for (number, (rate_hz, offset_hz, trim_ppm)) in CASES.into_iter().enumerate() {
        let hex = if number % 2 == 0 { SGB } else { &self_test };
        let error = error_percent(
            hex,
            Config {
                offset_hz,
                trim_ppm,
                ..config(rate_hz, pulse)
            },
            points,
        );
        assert!(error <= limit_percent, "{error} % at {rate_hz} Hz");
    }
}

#[test]
fn half_sine_is_within_0_05_percent_of_the_ideal_at_every_rate() {
    check_every_rate(Pulse::HalfSine, 50_000, 0.05);
}

#[test]
fn rrc_is_within_1_percent_of_the_ideal_at_every_rate() {
    check_every_rate(Pulse::Rrc, 4_000, 1.0);
}

#[test]
fn the_burst_ends_with_the_last_pulse_on_q_at_any_rate() {
    for (pulse, chips) in [(Pulse::HalfSine, 38_400.5), (Pulse::Rrc, 38_407.5)] {
        for rate_hz in [76_800, 100_001, 1_000_000, 2_000_000, 2_048_000, 2_457_600] {
            let burst = Burst::new(&frame(SGB), &config(rate_hz, pulse)).unwrap();
            let expected = (chips * f64::from(rate_hz) / 38_400.0).ceil() as u64;
            assert_eq!(burst.sample_count(), expected, "{pulse:?} at {rate_hz} Hz");
        }
    }
}

#[test]
fn duration_mask_and_out_of_band_power_meet_t018() {
    const RATE_HZ: u32 = 512_000;
    for pulse in [Pulse::HalfSine, Pulse::Rrc] {
        let samples = floats(&frame(SGB), &config(RATE_HZ, pulse));
        let power: Vec<f64> = samples.iter().map(|sample| sample.norm_sqr()).collect();
        let mean = power.iter().sum::<f64>() / f64::from(RATE_HZ);
        let on = crossings(&power, 0.9 * mean);
        let duration_ms = (on[on.len() - 1] - on[0]) / f64::from(RATE_HZ) * 1e3;
        let bands = spectrum::bands(&samples, RATE_HZ);
        let mask = |hz: f64| {
            if hz < 40e3 {
                -20.0
            } else {
                (-35.0 - (hz - 40e3) / 2e3).max(-40.0)
            }
        };
        let margin_db = spectrum::margin_db(&bands, mask);
        // The bands overlap by half.
        let beyond_percent = 50.0
            * bands
                .iter()
                .filter(|band| band.0 >= 50e3)
                .map(|band| band.1)
                .sum::<f64>();
        println!(
            "{pulse:?}: {duration_ms:.3} ms, margin {margin_db:.2} dB, {beyond_percent:.4} % out of band"
        );
        assert!((duration_ms - 1000.0).abs() <= 1.0);
        assert!(margin_db > 0.0);
        assert!(beyond_percent < 1.0);

        let stated = Burst::new(&frame(SGB), &config(RATE_HZ, pulse))
            .unwrap()
            .mean_power();
        assert!(
            (stated / mean - 1.0).abs() < 1e-3,
            "mean power {stated} against {mean}"
        );
        let peak = power
            .iter()
            .fold(0.0_f64, |peak, power| peak.max(power.sqrt()));
        // RRC reaches the peak only with its worst chips at their worst phase.
        assert!(
            (0.99..1.0002).contains(&(peak / f64::from(PEAK))),
            "{pulse:?} peaks at {peak}"
        );
    }
}

#[test]
fn the_q_switch_negates_q_and_leaves_the_carrier_where_it_was_asked() {
    for offset_hz in [0.0, 5_000.0] {
        let inverted = Config {
            invert_q: true,
            offset_hz,
            ..config(100_000, Pulse::HalfSine)
        };
        let mirror = Config {
            invert_q: false,
            offset_hz: -offset_hz,
            ..inverted
        };
        let conjugate: Vec<_> = floats(&frame(SGB), &mirror)
            .iter()
            .map(|sample| sample.conj())
            .collect();
        assert!(floats(&frame(SGB), &inverted) == conjugate);
    }
}

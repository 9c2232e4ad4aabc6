//! C/S T.001 2.2 and 2.3, measured as a test laboratory does.

use std::f64::consts::TAU;

use num_complex::Complex;
use sar406_golden::{Burst, Config, Pulse};

use crate::{FGB_LONG, FGB_SHORT, config, crossings, floats, frame, spectrum};

const SELF_TEST: &str = "FFFED090FD15E0059FEFFC28BEB861F0FABE";

/// A burst with its carrier offset removed.
struct Measured {
    samples_per_ms: f64,
    power: Vec<f64>,
    phase: Vec<f64>,
    /// The two 90 % power points, in samples.
    on: Vec<f64>,
    /// Where the phase is half way from the carrier to the first half bit.
    data_start: f64,
}

fn measure(hex: &str, config: Config) -> Measured {
    let rate_hz = f64::from(config.sample_rate_hz);
    let samples = floats(&frame(hex), &config);
    let carrier = samples[samples.len() / 5].norm_sqr();
    let power: Vec<f64> = samples
        .iter()
        .map(|sample| sample.norm_sqr() / carrier)
        .collect();
    let on = crossings(&power, 0.9);
    assert_eq!(on.len(), 2, "the power must rise once and fall once");
    let phase_of = |(index, sample): (usize, &Complex<f64>)| {
        let centred = sample * Complex::cis(-TAU * config.offset_hz * index as f64 / rate_hz);
        if (index as f64) < on[0] {
            0.0
        } else {
            centred.arg()
        }
    };
    let phase: Vec<f64> = samples
        .iter()
        .enumerate()
        .map(phase_of)
        .take(on[1] as usize)
        .collect();
    let data_start = crossings(&phase, 0.55)[0];
    Measured {
        samples_per_ms: rate_hz / 1e3,
        power,
        phase,
        on,
        data_start,
    }
}

#[test]
fn every_half_bit_is_at_1_1_rad_with_the_right_sign_and_a_flat_envelope() {
    for (hex, rate_hz, offset_hz) in [
        (FGB_LONG, 40_000, 0.0),
        (FGB_SHORT, 44_100, -8_000.0),
        (SELF_TEST, 250_000, 25_000.0),
        (FGB_LONG, 2_000_000, -25_000.0),
    ] {
        let burst = measure(
            hex,
            Config {
                offset_hz,
                ..config(rate_hz, Pulse::HalfSine)
            },
        );
        let digits = hex.chars().map(|digit| digit.to_digit(16).unwrap());
        let bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|place| digit & place != 0));
        let halves: Vec<f64> = bits
            .flat_map(|one| if one { [1.1, -1.1] } else { [-1.1, 1.1] })
            .collect();
        let place = |half: f64| (burst.data_start + 1.25 * half * burst.samples_per_ms) as usize;
        let mut worst_rad = 0.0_f64;
        for (half, expected) in halves.iter().enumerate() {
            let settled = &burst.phase[place(half as f64 + 0.1)..place(half as f64 + 0.9)];
            worst_rad = settled.iter().fold(worst_rad, |worst, phase| {
                worst.max((phase - expected).abs())
            });
        }
        let carrier = &burst.phase[..place(-0.1)];
        worst_rad = carrier
            .iter()
            .fold(worst_rad, |worst, phase| worst.max(phase.abs()));

        let level = &burst.power
            [(burst.on[0] + 0.2 * burst.samples_per_ms) as usize..place(halves.len() as f64)];
        let ripple_percent = level.iter().fold(0.0_f64, |worst, power| {
            worst.max(100.0 * (power.sqrt() - 1.0).abs())
        });
        let carrier_ms = (burst.data_start - burst.on[0]) / burst.samples_per_ms;
        let burst_ms = (burst.on[1] - burst.on[0]) / burst.samples_per_ms;
        println!(
            "{rate_hz} Hz: {worst_rad:.5} rad off, ripple {ripple_percent:.4} %, carrier {carrier_ms:.3} ms, burst {burst_ms:.3} ms"
        );
        assert!(worst_rad <= 0.005);
        assert!(ripple_percent <= 0.1);
        assert!((carrier_ms - 160.0).abs() <= 0.5);
        assert!((burst_ms - if hex.len() == 36 { 520.0 } else { 440.0 }).abs() <= 1.0);
    }
}

/// The gateware's biphase-L encoder is held to these levels.
#[test]
fn a_one_is_an_advance_and_then_a_delay() {
    let waveform = sar406_golden::fgb::Waveform::new(&frame(FGB_SHORT));
    // Bits 15 to 20 of the sync are 100010.
    let levels = [1, -1, -1, 1, -1, 1, -1, 1, 1, -1, -1, 1];
    assert_eq!(waveform.levels()[28..40], levels);
    assert_eq!(waveform.levels().len(), 2 * 112);
}

#[test]
fn edges_and_power_rise_suit_every_beacon_class() {
    for rate_hz in [40_000, 2_000_000] {
        let burst = measure(FGB_LONG, config(rate_hz, Pulse::HalfSine));
        // Figure 2.6. The first passage through +0.99 rad comes from the carrier, so is no edge.
        let (upper, lower) = (
            crossings(&burst.phase, 0.99),
            crossings(&burst.phase, -0.99),
        );
        assert!(lower.len() > 144 && upper.len() == lower.len() + 1);
        let edges_us = upper[1..]
            .iter()
            .zip(&lower)
            .map(|(a, b)| (a - b).abs() / burst.samples_per_ms * 1e3);
        let (fastest, slowest) = edges_us.fold((f64::MAX, 0.0_f64), |(low, high), us| {
            (low.min(us), high.max(us))
        });
        let power_rise_ms = (burst.on[0] - crossings(&burst.power, 0.1)[0]) / burst.samples_per_ms;
        println!(
            "{rate_hz} Hz: edges {fastest:.1} to {slowest:.1} us, power rise {power_rise_ms:.3} ms"
        );
        assert!(fastest >= 50.0 && slowest <= 150.0);
        assert!(power_rise_ms < 2.0);
        assert!(
            burst.power[0] < 1e-6 && burst.power[burst.power.len() - 1] < 1e-4,
            "no step at either end"
        );
    }
}

#[test]
fn the_bit_rate_follows_the_trim_and_the_carrier_the_offset() {
    for trim_ppm in [0.0, 1_000.0, -10_000.0] {
        let config = Config {
            trim_ppm,
            offset_hz: 31_234.567,
            ..config(1_000_000, Pulse::HalfSine)
        };
        let burst = measure(FGB_SHORT, config);
        // From the middle of the first bit to the middle of the last.
        let (first, last) = (crossings(&burst.phase, -0.5), crossings(&burst.phase, 0.5));
        let last = (first[first.len() - 1] + last[last.len() - 1]) / 2.0;
        let first = (first[0] + crossings(&burst.phase, 0.5)[1]) / 2.0;
        let bit_rate_hz = 111.0 / (last - first) * 1e6;
        assert!(
            (bit_rate_hz - 400.0 * (1.0 + trim_ppm * 1e-6)).abs() < 0.002,
            "{bit_rate_hz}"
        );
        let mean = |from: usize| burst.phase[from..from + 10_000].iter().sum::<f64>() / 1e4;
        let offset_error_hz = (mean(140_000) - mean(10_000)) / TAU / 0.13;
        assert!(offset_error_hz.abs() < 0.01, "{offset_error_hz}");
    }
}

#[test]
fn the_spectrum_is_inside_the_mask() {
    let steps = [(24e3, -40.0), (12e3, -35.0), (7e3, -30.0), (3e3, -20.0)];
    let mask = |hz: f64| {
        steps
            .iter()
            .find(|(from, _)| hz >= *from)
            .map_or(f64::INFINITY, |step| step.1)
    };
    for hex in [FGB_LONG, FGB_SHORT, SELF_TEST] {
        let config = config(128_000, Pulse::HalfSine);
        let samples = floats(&frame(hex), &config);
        let margin_db = spectrum::margin_db(&spectrum::bands(&samples, 128_000), mask);
        println!("{hex}: margin {margin_db:.1} dB");
        assert!(margin_db > 0.0);
        let stated = Burst::new(&frame(hex), &config).unwrap().mean_power();
        assert!((stated / samples[10_000].norm_sqr() - 1.0).abs() < 1e-3);
    }
}

//! The signal on the pins, at the real rates and with the real watchdog.

use num_complex::Complex;
use rustfft::FftPlanner;
use sar406_bsp::link::Command;
use sar406_bsp::{Ending, Program, Slot};
use sar406_golden::{Burst, Config, Pulse};

use crate::bench::{Bench, FGB_TEST, MS, SGB_OPERATIONAL, last, step};
use crate::quick;

pub fn fgb_slot() -> Slot {
    let config = Config {
        offset_hz: -22_000.0,
        trim_ppm: 12.5,
        ..Config::default()
    };
    Slot::new(FGB_TEST.parse().unwrap(), &config).unwrap()
}

fn sgb_slot(config: Config) -> Slot {
    Slot::new(Program::default_slot().frame, &config).unwrap()
}

pub fn rrc_slot() -> Slot {
    let (offset_hz, trim_ppm) = (1234.5, -7.0);
    sgb_slot(Config {
        pulse: Pulse::Rrc,
        offset_hz,
        trim_ppm,
        invert_q: true,
        ..Config::default()
    })
}

fn assert_sends_whole(slot: Slot) {
    let mut bench = Bench::real();
    assert_eq!(bench.send(slot).unwrap(), Ending::Complete);
    bench.scope().assert_sent(&[slot]);
    // C/S T.018 2.4.1 allows 25 ms; the trail has been checked with the samples.
    let transmission = &bench.scope().transmissions[0];
    assert_eq!(transmission.began - transmission.rose, MS + 61);
}

#[test]
fn a_whole_sgb_burst_sent_through_the_uart_equals_the_model() {
    assert_sends_whole(rrc_slot());
}

#[test]
fn a_whole_fgb_burst_sent_through_the_uart_equals_the_model() {
    assert_sends_whole(fgb_slot());
}

#[test]
fn each_setting_reaches_the_core_by_itself() {
    let plain = quick::slot(SGB_OPERATIONAL, 0.0);
    let mut slots = [plain; 4];
    slots[1].frame = plain.frame.as_self_test();
    slots[2].settings.pulse = Pulse::Rrc;
    slots[3].settings.invert_q = true;
    let mut bench = Bench::quick();
    bench.board().arm();
    for slot in slots {
        bench.start(&[slot], &[last(step(0, 0))]);
        bench.until_transmitting(true);
        bench.run(2 * MS);
        bench.command(Command::Stop);
        bench
            .scope()
            .transmissions
            .pop()
            .unwrap()
            .assert_is_part_of(&slot);
    }
}

#[test]
fn the_chip_clock_pin_runs_at_the_rate_of_the_last_slot() {
    let mut bench = Bench::real();
    let frequency_hz = |bench: &mut Bench| {
        bench.scope().trace = Some(Vec::new());
        bench.run(20 * MS);
        let trace = bench.scope().trace.take().unwrap();
        let rises = |clock: &usize| trace[*clock].chip_clock && !trace[clock - 1].chip_clock;
        let edges: Vec<_> = (1..trace.len()).filter(rises).collect();
        50e6 * (edges.len() - 1) as f64 / (edges[edges.len() - 1] - edges[0]) as f64
    };
    // An edge falls on a sample, and one sample in 20 ms is 1 Hz.
    assert!((frequency_hz(&mut bench) - 38_400.0).abs() < 1.0);
    bench.start(
        &[sgb_slot(Config {
            trim_ppm: 1000.0,
            ..Config::default()
        })],
        &[last(step(0, 0))],
    );
    bench.until_transmitting(true);
    bench.command(Command::Stop);
    assert!((frequency_hz(&mut bench) - 38_438.4).abs() < 1.0);
}

#[test]
fn the_leds_show_the_state() {
    let mut bench = Bench::quick();
    assert_eq!(bench.scope().latest.leds, 0b0000_1110);
    bench.start(&[], &[last(step(0, 0))]);
    bench.board().arm();
    bench.run(MS);
    assert_eq!(bench.scope().latest.leds, 0b0010_0001);
    bench.start(&[quick::built_in_slot()], &[]);
    bench.until_transmitting(true);
    assert_eq!(bench.scope().latest.leds, 0b0011_0001);
    bench.until_transmitting(false);
    assert_eq!(bench.scope().latest.leds, 0b0000_0001);
}

/// The RMS difference between the one-bit pins and the model's own 16-bit samples, within 100 kHz
/// of zero, against the RMS of the signal. No gain or delay is fitted.
fn sigma_delta_error(slot: Slot) -> f64 {
    const LENGTH: usize = 1 << 19;
    // A sample reaches the data pins 12 clocks before the DAC takes it; the loop delays it by 3.
    const AHEAD_OF_THE_DAC: u64 = 9;
    let mut bench = Bench::real();
    bench.start(&[slot], &[last(step(0, 0))]);
    bench.until_transmitting(true);
    bench.run(2 * MS);
    let first_clock = bench.board().clocks() + 1;
    bench.scope().trace = Some(Vec::new());
    bench.run(LENGTH as u64);

    let burst = Burst::with_settings(&slot.frame, slot.settings);
    let into_burst = first_clock + AHEAD_OF_THE_DAC - bench.scope().transmissions[0].began;
    let mut signal_energy = 0.0;
    let trace = bench.scope().trace.take().unwrap();
    let mut error: Vec<_> = (0..LENGTH)
        .map(|clock| {
            let window = (std::f64::consts::PI * clock as f64 / LENGTH as f64)
                .sin()
                .powi(2);
            let [i, q] = trace[clock]
                .sigma_delta
                .map(|high| if high { 65_536.0 } else { -65_536.0 });
            let model = burst.sample((into_burst + clock as u64) / 25);
            let model = Complex::new(f64::from(model.re), f64::from(model.im));
            signal_energy += (model * window).norm_sqr();
            (Complex::new(i, q) - model) * window
        })
        .collect();
    FftPlanner::new()
        .plan_fft_forward(LENGTH)
        .process(&mut error);
    let edge = LENGTH * 100_000 / 50_000_000;
    let in_band = error[..=edge].iter().chain(&error[LENGTH - edge..]);
    (in_band.map(Complex::norm_sqr).sum::<f64>() / LENGTH as f64 / signal_energy).sqrt()
}

#[test]
fn the_sigma_delta_pair_is_within_a_thousandth_in_band() {
    // At the largest offset the signal is out of band, but a loop that overloaded would not be.
    let farthest = sgb_slot(Config {
        offset_hz: 961_600.0,
        ..Config::default()
    });
    let carrier = Slot::new(FGB_TEST.parse().unwrap(), &Config::default()).unwrap();
    for (name, slot) in [
        ("SGB, half-sine", Program::default_slot()),
        ("SGB, RRC", rrc_slot()),
        ("SGB, largest offset", farthest),
        ("FGB carrier, no offset", carrier),
        ("FGB carrier, channel C", fgb_slot()),
    ] {
        let error = sigma_delta_error(slot);
        println!("{name}: {:.4} %", 100.0 * error);
        assert!(error <= 0.001, "{name}: {error}");
    }
}

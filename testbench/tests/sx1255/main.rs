//! The model of the SX1255, driven as the open drivers drive the chip.

mod host;

use std::f64::consts::TAU;

use num_complex::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sar406_testbench::sx1255::{Fault, Rule};

use host::{FASTEST, Host, MS, NS, Pace, US, bits_of};

#[test]
fn registers_read_back_and_reset_restores_them() {
    let mut host = Host::ready(|_| ());
    assert_eq!([host.read(0x07), host.read(0x08)], [0x11, 0x2E]);
    assert_eq!(host.write(0x08, &[0x3F]), 0x2E);
    host.write(0x07, &[0x55]);
    assert_eq!([host.read(0x07), host.read(0x08)], [0x11, 0x3F]);
    assert_eq!(host.chip.gain_db(), 39);

    host.set(|pins| pins.reset = true);
    host.wait(100 * US);
    host.set(|pins| pins.reset = false);
    host.wait(5 * MS);
    assert_eq!(host.read(0x08), 0x2E);
    assert_eq!(host.broken(), []);
}

#[test]
fn a_frequency_counts_from_its_lowest_byte_and_locks_in_150_us() {
    let mut host = Host::locked(|_| ());
    assert!((host.chip.frequency_hz() - (406_050_000.0 - 12.2)).abs() < 0.01);
    // sxxcvr's word for 433.92 MHz.
    host.write(0x04, &[0xD8, 0xF5]);
    assert!(host.chip.frequency_hz() < 407e6 && host.read(0x11) == 0b101);
    host.write(0x06, &[0xC3]);
    assert!((host.chip.frequency_hz() - 433.92e6).abs() < 15.3);
    host.wait(145 * US);
    assert_eq!(host.read(0x11), 0b100);
    host.wait(5 * US);
    assert_eq!(host.read(0x11), 0b101);
}

#[test]
fn frames_arrive_whole_at_each_of_the_drivers_rates_on_the_chips_own_clock() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (format, rate_hz, ppm) in [
        ([0x22, 0x2C], 125e3, 0.0),
        ([0x21, 0x24], 250e3, 2000.0),
        ([0x20, 0x1C], 500e3, -2000.0),
    ] {
        let mut host = Host::ready(|setup| setup.clock_ppm = ppm);
        host.write(0x12, &format);
        assert_eq!(host.read(0x13), format[1]);
        let sent: Vec<_> = (0..1000)
            .map(|_| Complex::new(random.random(), random.random()))
            .collect();
        host.queue.extend(&sent);
        host.write(0x00, &[0x05]);
        host.wait(20 * MS);
        assert_eq!(host.chip.received[..1000], sent);
        let expected = 0.02 * rate_hz * (1.0 + ppm / 1e6);
        assert!((host.chip.received.len() as f64 - expected).abs() < 2.0);
        assert_eq!(host.broken(), []);
    }
}

#[test]
fn each_spi_time_is_held_to_the_nanosecond() {
    let changes: [(fn(&mut Pace), _); 7] = [
        (|pace| pace.nss_high = 19, Rule::NssHigh),
        (|pace| pace.nss_setup = 29, Rule::NssSetup),
        (|pace| pace.high = 49, Rule::SckHigh),
        (|pace| pace.low = 49, Rule::SckLow),
        (|pace| pace.hold = 59, Rule::MosiHold),
        (|pace| pace.hold = 71, Rule::MosiSetup),
        (|pace| pace.nss_hold = 49, Rule::NssHold),
    ];
    for (change, rule) in changes {
        let mut host = Host::ready(|_| ());
        host.pace.hold = 70;
        host.read(0x07);
        host.pace = FASTEST;
        host.read(0x07);
        assert_eq!(host.broken(), []);
        change(&mut host.pace);
        host.read(0x07);
        assert_eq!(host.broken(), [rule]);
    }
}

#[test]
fn spi_must_wait_for_power_up_and_for_reset() {
    for (reset_ps, wait_ps) in [(MS, 8900 * US), (8 * MS, 4900 * US)] {
        let mut host = Host::new(|_| ());
        host.wait(reset_ps);
        host.set(|pins| pins.reset = false);
        host.wait(wait_ps);
        assert_eq!(host.read(0x07), 0xFF);
        assert_eq!(host.broken(), [Rule::Ready]);
    }
}

#[test]
fn each_mistake_of_order_or_format_breaks_its_rule() {
    let mistakes: [(fn(&mut Host), _); 12] = [
        (|host| _ = host.write(0x14, &[0]), Rule::Documented),
        (|host| _ = host.write(0x08, &[0x40]), Rule::Documented),
        (|host| _ = host.write(0x13, &[0x2C]), Rule::RateWhileOff),
        (|host| _ = host.write(0x07, &[]), Rule::WholeBytes),
        (
            |host| _ = host.transfer(&bits_of(&[7, 0, 0])[..17]),
            Rule::WholeBytes,
        ),
        (
            |host| {
                host.set(|pins| pins.sck = true);
                host.wait(US);
                host.set(|pins| pins.nss = false);
            },
            Rule::SpiMode,
        ),
        (
            |host| {
                host.write(0x00, &[0x01]);
                host.write(0x00, &[0x0D]);
            },
            Rule::LockBeforeDriver,
        ),
        (
            |host| {
                host.write(0x04, &[0xD8]);
                host.write(0x00, &[0x0D]);
            },
            Rule::LockBeforeDriver,
        ),
        (
            |host| {
                host.write(0x10, &[0x06]);
                host.write(0x00, &[0x0D]);
            },
            Rule::FormatBeforeDriver,
        ),
        (
            |host| {
                host.write(0x00, &[0x0D]);
                host.queue.push_back(Complex::new(0, -0x5B00_0000));
            },
            Rule::Headroom,
        ),
        (
            |host| {
                host.shifts_on_rise = true;
                host.queue.push_back(Complex::new(1, 1));
            },
            Rule::DataHold,
        ),
        (
            |host| {
                for level in [true, false] {
                    while host.chip.outputs().bit_clock != level {
                        host.wait(NS);
                    }
                }
                host.wait(7 * NS);
                host.set(|pins| pins.data = true);
            },
            Rule::DataSetup,
        ),
    ];
    for (mistake, rule) in mistakes {
        let mut host = Host::locked(|_| ());
        assert_eq!(host.broken(), []);
        mistake(&mut host);
        host.wait(20 * US);
        assert_eq!(host.broken(), [rule]);
    }
}

#[test]
fn slots_of_another_width_raise_the_error_flag_and_stop_the_frames() {
    let mut host = Host::ready(|_| ());
    host.write(0x12, &[0x22, 0x24]);
    host.write(0x00, &[0x05]);
    host.wait(100 * US);
    assert!(host.read(0x13) == 0x26 && host.chip.received.is_empty());
}

#[test]
fn each_fault_shows_at_the_pins() {
    let with = |fault| Host::locked(|setup| setup.fault = Some(fault));
    let mut missing = with(Fault::Missing);
    assert!(missing.read(0x07) == 0xFF && missing.chip.received.is_empty());
    assert_eq!(with(Fault::Version(0x21)).read(0x07), 0x21);
    assert_eq!(with(Fault::NoLock).read(0x11), 0b100);

    // The last sample stays on the connector, as a plain carrier, until reset.
    let mut host = Host::transmitting(|_| ());
    host.queue.extend([Complex::new(1 << 30, 0); 100]);
    host.wait(100 * US);
    host.chip.set_fault(Some(Fault::ClockStopped));
    let (frames, outputs) = (host.chip.received.len(), host.chip.outputs());
    host.wait(MS);
    assert!(host.chip.received.len() == frames && host.chip.outputs() == outputs);
    assert!((host.chip.connector.last().unwrap().norm() - 0.5).abs() < 1e-6);
    host.set(|pins| pins.reset = true);
    host.wait(4 * US);
    assert_eq!(host.chip.connector.last(), Some(&Complex::ZERO));
}

#[test]
fn the_connector_is_silent_until_the_driver_is_on_and_has_no_gaps() {
    let mut host = Host::locked(|setup| setup.leak = Complex::new(0.0, 0.1));
    host.queue.extend([Complex::new(1 << 30, 0); 50]);
    host.wait(MS);
    assert!(host.chip.connector.iter().all(|s| *s == Complex::ZERO));
    host.write(0x00, &[0x0D]);
    host.wait(4 * US);
    assert!((host.chip.connector.last().unwrap().norm() - 0.1).abs() < 1e-6);
    assert!((host.chip.connector.len() as u64).abs_diff(host.now_ps / (4 * US)) <= 1);
}

#[test]
fn a_tone_comes_out_on_its_frequency_with_the_leak_and_the_image_that_were_set() {
    let mut host = Host::transmitting(|setup| {
        setup.leak = Complex::from_polar(0.05, 1.0);
        (setup.gain_imbalance_db, setup.phase_error_deg) = (0.5, 3.0);
        setup.centre_hz = 406_045_000.0;
    });
    host.queue.extend((0..2600).map(|n| {
        let tone = Complex::from_polar(f64::from(1 << 30), TAU * f64::from(n) / 25.0);
        Complex::new(tone.re as i32, tone.im as i32)
    }));
    host.wait(100 * US);
    host.chip.connector.clear();
    host.wait(10 * MS);
    let level_db = |offset_hz: f64| {
        let step = -TAU * (5000.0 - 12.207 + offset_hz) / 250e3;
        let sum: Complex<f64> = (host.chip.connector.iter().zip(0..))
            .map(|(s, n)| {
                Complex::<f64>::new(s.re.into(), s.im.into()) * Complex::cis(step * f64::from(n))
            })
            .sum();
        20.0 * (sum.norm() / 2500.0).log10()
    };
    // With g = 1.0593, the tone is |1 + g e^(j 3 deg)| / 4, and its image |1 - g e^(j 3 deg)| / 4.
    for (offset_hz, expected_db) in [(10e3, -5.77), (0.0, -26.02), (-10e3, -33.97)] {
        let found_db = level_db(offset_hz);
        assert!((found_db - expected_db).abs() < 0.02, "{found_db}");
    }
    assert_eq!(host.broken(), []);
}

//! The SX1255 front end, against a model of the chip that runs on a clock of its own.

use num_complex::Complex;
use sar406_golden::{Burst, Calibration, Config, Pulse, Trims};
use sar406_link::timing::Clocking;
use sar406_link::{Command, HostError, Output, Program, Slot, Withheld};
use sar406_testbench::board::RadioRtl;
use sar406_testbench::sx1255::{Fault, Setup, Sx1255};

use crate::bench::{Bench, FGB_OPERATIONAL, FGB_TEST, MS, last, step};
use crate::quick;

type Radio = Bench<RadioRtl>;

fn quick_radio(fault: Option<Fault>) -> Radio {
    let mut chip = Setup::default();
    chip.fault = fault;
    Bench::around(RadioRtl::new(quick::RADIO_MODULE, Clocking::CU, chip))
}

fn chip(bench: &mut Radio) -> &mut Sx1255 {
    &mut bench.board().fpga().chip
}

/// A slot that lasts 20,000 samples, or 80 ms: longer than the quick board's watchdog allows.
fn brief(hex: &str) -> Slot {
    let mut slot = quick::slot(hex, 1000.0);
    slot.settings.chip_step = u32::MAX;
    slot
}

fn begin(bench: &mut Radio, slot: Slot) {
    bench.host.write_slot(0, slot).unwrap();
    bench.start(&[], &[last(step(0, 0))]);
}

fn reason(bench: &mut Radio) -> Option<Withheld> {
    bench.host.health().unwrap().unwrap().last_withheld
}

/// Sends a whole burst through the default bitstream's front end, and compares every I2S frame.
fn assert_sends_whole(
    clocking: Clocking,
    clock_ppm: f64,
    output: Output,
    hex: &str,
    config: Config,
) {
    let mut setup = Setup::default();
    setup.clock_ppm = clock_ppm;
    let mut bench = Bench::around(RadioRtl::clocked(clocking, setup));
    let slot = bench
        .host
        .fit(output)
        .unwrap()
        .slot(hex.parse().unwrap(), &config)
        .unwrap();
    bench.send(slot).unwrap();

    let chip = chip(&mut bench);
    assert_eq!(chip.violations(), []);
    assert!(!chip.is_transmitting());
    // Each sample is halved, in a word of 32 bits.
    let word =
        |sample: Complex<i16>| Complex::new(i32::from(sample.re) << 15, i32::from(sample.im) << 15);
    let rest = word(output.calibration.rest());
    let burst = Burst::with_settings(&slot.frame, slot.settings);
    let model: Vec<_> = burst
        .samples()
        .map(|sample| word(output.calibration.apply(sample)))
        .collect();
    let moving = |frames: &[Complex<i32>]| {
        // The very first frame is sent before the gateware has been asked for one.
        let first = frames
            .iter()
            .position(|frame| *frame != rest && *frame != Complex::ZERO)
            .unwrap();
        frames[first..=frames.iter().rposition(|frame| *frame != rest).unwrap()].to_vec()
    };
    let (sent, model) = (moving(&chip.received), moving(&model));
    let differing = sent
        .iter()
        .zip(&model)
        .filter(|(sent, model)| sent != model)
        .count();
    assert_eq!((differing, sent.len()), (0, model.len()));
    // C/S T.001 2.3.2 and T.018 2.4.1: the driver is on for 1 ms before the burst, and 1 to 2 after.
    let on_samples = chip
        .connector
        .iter()
        .filter(|sample| **sample != Complex::ZERO)
        .count();
    assert!(
        on_samples as u64 <= burst.sample_count() + 3 * 250,
        "{on_samples}"
    );
}

const SLOWEST: Clocking = Clocking::new(12_000_000, 500_000);

fn trimmed() -> Output {
    let mut output = Output::default();
    let trims = Trims {
        dc_i: -0.2,
        dc_q: 0.1,
        gain_db: -0.5,
        phase_deg: 3.0,
    };
    output.calibration = Calibration::new(&trims).unwrap();
    output
}

fn sgb() -> String {
    Program::default_slot().frame.to_string()
}

#[test]
fn a_whole_trimmed_burst_reaches_the_i2s_pins_from_the_slowest_board() {
    let config = Config {
        offset_hz: 26_000.0,
        ..Config::default()
    };
    assert_sends_whole(
        SLOWEST,
        100.0,
        trimmed(),
        "FFFED056E6804002202009655250",
        config,
    );
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn whole_bursts_of_both_generations_reach_them_from_every_board_with_the_clocks_apart() {
    let rrc = Config {
        pulse: Pulse::Rrc,
        invert_q: true,
        ..Config::default()
    };
    assert_sends_whole(
        SLOWEST,
        -100.0,
        Output::default(),
        &sgb(),
        Config::default(),
    );
    assert_sends_whole(
        Clocking::new(27_000_000, 1_000_000),
        -100.0,
        trimmed(),
        FGB_TEST,
        Config::default(),
    );
    assert_sends_whole(Clocking::CU, 100.0, Output::default(), &sgb(), rrc);
}

#[test]
fn the_chip_is_tuned_as_the_host_asks_and_the_offset_makes_up_the_step() {
    let mut bench = quick_radio(None);
    let output = Output::default()
        .with_frequency_hz(433.65e6)
        .unwrap()
        .with_gain_db(33.0)
        .unwrap();
    let profile = bench.host.fit(output).unwrap();
    let slot = profile
        .slot(FGB_TEST.parse().unwrap(), &Config::default())
        .unwrap();
    begin(&mut bench, slot);
    bench.run(12 * MS);
    let offset_hz = f64::from(slot.settings.carrier_step.cast_signed()) / 2_f64.powi(32) * 250e3;
    let chip = chip(&mut bench);
    assert!(chip.is_transmitting() && chip.gain_db() == 33);
    assert!(offset_hz.abs() > 1.0 && (chip.frequency_hz() + offset_hz - 433.65e6).abs() < 0.001);
}

#[test]
fn with_no_host_the_trigger_sets_the_chip_up_at_406_05_mhz_and_the_lowest_gain() {
    let mut bench = quick_radio(None);
    bench.trigger();
    bench.run(8 * MS + MS / 2);
    assert!(!chip(&mut bench).is_transmitting());
    bench.run(MS);
    let chip = chip(&mut bench);
    assert!(chip.is_transmitting() && chip.gain_db() == 0 && chip.violations().is_empty());
    assert!((chip.frequency_hz() - 406_049_987.8).abs() < 0.1);
}

#[test]
fn a_faulty_chip_withholds_the_burst_with_its_reason() {
    for (fault, expected) in [
        (Fault::Missing, Withheld::NoChip),
        (Fault::Version(0x21), Withheld::WrongChip),
        (Fault::NoLock, Withheld::NoLock),
        (Fault::ClockStopped, Withheld::NoBitClock),
    ] {
        let mut bench = quick_radio(Some(fault));
        let result = bench.send(brief(FGB_TEST));
        assert!(
            matches!(result, Err(HostError::Withheld(given)) if given == expected),
            "{result:?}"
        );
        assert!(
            chip(&mut bench)
                .connector
                .iter()
                .all(|sample| *sample == Complex::ZERO)
        );
    }
}

#[test]
fn every_guard_and_every_fault_cuts_a_burst_under_way() {
    type Cut = fn(&mut Radio);
    let cuts: [(Cut, u64, Withheld); 7] = [
        (
            |bench| bench.board().inputs.arm_n = true,
            5,
            Withheld::Disarmed,
        ),
        (|bench| bench.press_reset(1), 6, Withheld::Stopped),
        (
            |bench| _ = bench.command(Command::Stop),
            0,
            Withheld::Stopped,
        ),
        (|_| (), 40 * MS, Withheld::Watchdog),
        (
            |bench| chip(bench).set_fault(Some(Fault::NoLock)),
            MS + MS / 50,
            Withheld::NoLock,
        ),
        (
            |bench| chip(bench).set_fault(Some(Fault::ClockStopped)),
            MS + MS / 50,
            Withheld::NoBitClock,
        ),
        (
            |bench| chip(bench).set_fault(Some(Fault::Missing)),
            MS + MS / 50,
            Withheld::NoChip,
        ),
    ];
    let mut bench = quick_radio(None);
    for (cut, clocks, expected) in cuts {
        bench.board().arm();
        begin(&mut bench, brief(FGB_OPERATIONAL));
        bench.until_transmitting(true);
        bench.run(10 * MS + MS / 2);
        assert!(chip(&mut bench).is_transmitting(), "before {expected:?}");
        cut(&mut bench);
        bench.run(clocks);
        assert!(
            !chip(&mut bench).is_transmitting() && !bench.scope().latest.tx_enable,
            "{expected:?}"
        );
        bench.run(2 * MS);
        assert_eq!(reason(&mut bench), Some(expected));
        chip(&mut bench).set_fault(None);
    }
}

#[test]
fn a_slot_that_was_worked_out_for_the_cus_dac_is_not_sent_at_another_rate() {
    let mut bench = quick_radio(None);
    bench.start(&[brief(FGB_TEST)], &[last(step(0, 0))]);
    bench.run(4 * MS);
    assert!(bench.scope().transmissions.is_empty());
    assert_eq!(reason(&mut bench), Some(Withheld::EmptySlot));
}

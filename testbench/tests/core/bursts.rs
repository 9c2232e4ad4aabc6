//! The whole core, on every sample and every clock.

use std::collections::VecDeque;

use num_complex::Complex;
use rand::Rng;
use sar406_beacon::Frame;
use sar406_golden::{Burst, Config, Pulse, Settings, min_sample_rate_hz};
use sar406_testbench::{Comparison, Core, Pins};

use crate::bench::{Checked, Design, check_core, traced, vcd_path};
use crate::stimulus::{
    FRAME_LENGTHS, WAVEFORMS, random_burst, random_frame, random_settings, seeded,
};

// The timing that the port table promises.
const START_CLOCKS: u64 = 3;
const SAMPLE_CLOCKS: u64 = 20;
const LATENCY_CLOCKS: u64 = 40;

/// Follows a burst that has just been started, for `clocks` at most, and holds every output to the
/// port table in every clock. `drive` may set any input, and returns `sample_enable`.
fn follow(
    core: &mut Core,
    burst: &Burst,
    clocks: u64,
    mut drive: impl FnMut(&mut Core) -> bool,
) -> Checked {
    let mut comparison = Comparison::new(burst);
    let (mut ready_at, mut due, mut asked, mut delivered) = (START_CLOCKS, VecDeque::new(), 0, 0);
    let (mut pins, mut held) = (core.pins(), Complex::ZERO);
    for clock in 1..=clocks {
        let arrives = due.pop_front_if(|due| *due == clock).is_some();
        let ends = arrives && delivered == burst.sample_count();
        if pins.sample_valid {
            comparison.push(pins.sample);
            (held, delivered) = (pins.sample, delivered + 1);
        }
        if !pins.busy {
            let Some(mismatch) = comparison.finish().first_mismatch else {
                let silent = ends && pins == Pins::default();
                return if silent {
                    Ok(())
                } else {
                    Err(format!("the burst ended badly: {pins:?}"))
                };
            };
            return Err(mismatch.to_string());
        }
        if let Some(mismatch) = comparison.tally().first_mismatch {
            return Err(mismatch.to_string());
        }
        let ready = clock >= ready_at && asked <= burst.sample_count();
        let expected = Pins {
            ready,
            busy: !ends,
            sample_valid: arrives,
            sample: held,
        };
        if pins != expected {
            return Err(format!(
                "near sample {delivered}: the RTL has {pins:?}; expected {expected:?}"
            ));
        }
        let enable = drive(core);
        if enable && ready {
            due.push_back(clock + LATENCY_CLOCKS);
            (ready_at, asked) = (clock + SAMPLE_CLOCKS, asked + 1);
        }
        pins = core.clock(enable);
    }
    Ok(())
}

fn send(
    core: &mut Core,
    frame: &Frame,
    settings: Settings,
    drive: impl FnMut(&mut Core) -> bool,
) -> Checked {
    core.write_message(frame);
    core.start(frame, settings);
    follow(
        core,
        &Burst::with_settings(frame, settings),
        u64::MAX,
        drive,
    )
}

fn check_whole_burst(bit_count: usize, self_test: bool, config: Config) {
    let frame = random_frame(&mut seeded(bit_count as u64), bit_count, self_test);
    let settings = Settings::new(&config, frame.generation()).unwrap();
    check_core(|core| send(core, &frame, settings, |_| true));
}

fn at(sample_rate_hz: u32, pulse: Pulse) -> Config {
    Config {
        sample_rate_hz,
        pulse,
        ..Config::default()
    }
}

#[test]
fn sgb_half_sine_at_the_board_rate() {
    check_whole_burst(250, false, Config::default());
}

#[test]
fn sgb_half_sine_self_test() {
    check_whole_burst(250, true, at(192_000, Pulse::HalfSine));
}

#[test]
fn sgb_rrc_in_both_modes() {
    check_whole_burst(250, false, at(250_000, Pulse::Rrc));
    check_whole_burst(250, true, at(153_600, Pulse::Rrc));
}

#[test]
fn fgb_long_and_short_in_both_modes() {
    for bit_count in [144, 112] {
        check_whole_burst(bit_count, false, at(250_000, Pulse::HalfSine));
        check_whole_burst(bit_count, true, at(48_000, Pulse::HalfSine));
    }
}

#[test]
#[ignore = "slow: run by scripts/test --full"]
fn every_waveform_at_ten_megasamples() {
    for (bit_count, pulse) in WAVEFORMS {
        let config = Config {
            offset_hz: -1_234_567.8,
            trim_ppm: 15.0,
            ..at(10_000_000, pulse)
        };
        check_whole_burst(bit_count, false, config);
    }
}

#[test]
fn the_lowest_rate_with_the_fastest_chips() {
    // A sample then steps over more than half a chip, so it can skip Q's chip boundary.
    for (bit_count, pulse) in WAVEFORMS {
        let generation = random_frame(&mut seeded(0), bit_count, false).generation();
        let config = Config {
            trim_ppm: 20_000.0,
            ..at(min_sample_rate_hz(generation), pulse)
        };
        check_whole_burst(bit_count, false, config);
    }
}

#[test]
fn random_bursts_with_random_enables() {
    check_core(|core| {
        let mut random = seeded(1);
        for chance in [0.03, 0.1, 0.2, 0.4, 0.6, 0.9] {
            for bit_count in FRAME_LENGTHS {
                let frame = random_frame(&mut random, bit_count, chance > 0.3);
                let settings = random_settings(&mut random, &frame, 1.5);
                send(core, &frame, settings, |_| random.random_bool(chance))?;
            }
        }
        Ok(())
    });
}

#[test]
fn the_other_forms_of_the_core_have_the_same_samples_and_timing() {
    for (module, waveforms) in [
        ("only_sgb", &WAVEFORMS[..2]),
        ("only_fgb", &WAVEFORMS[2..]),
        ("by_rust_hdl", &WAVEFORMS[..]),
    ] {
        let check = |core: &mut Core| {
            let mut random = seeded(8);
            for &(bit_count, pulse) in waveforms {
                let frame = random_frame(&mut random, bit_count, false);
                let settings = Settings {
                    pulse,
                    ..random_settings(&mut random, &frame, 1.1)
                };
                // A reset must leave no sample on its way.
                for clocks in 17..25 {
                    core.start(&frame, settings);
                    (0..clocks).for_each(|_| _ = core.clock(true));
                    core.reset();
                }
                send(core, &frame, settings, |_| random.random_bool(0.7))?;
            }
            Ok(())
        };
        traced(|| Core::of(module), check).expect(module);
    }
}

#[test]
fn random_starts_of_bursts_up_to_the_highest_rate() {
    check_core(|core| {
        let mut random = seeded(2);
        for _ in 0..40 {
            let (frame, settings) = random_burst(&mut random, 800.0);
            core.write_message(&frame);
            core.start(&frame, settings);
            follow(
                core,
                &Burst::with_settings(&frame, settings),
                100_000,
                |_| true,
            )?;
            core.reset();
        }
        Ok(())
    });
}

#[test]
fn bursts_back_to_back_with_no_idle_clock() {
    check_core(|core| {
        let mut random = seeded(3);
        let sgb = random_frame(&mut random, 250, false);
        let bits: Vec<bool> = sgb.bits().collect();
        let fgb = |count| {
            Frame::from_bits(sar406_beacon::Generation::Fgb, &bits[..count], false).unwrap()
        };
        core.write_message(&sgb);
        for frame in [sgb, fgb(144), sgb.as_self_test(), fgb(112)] {
            let settings = random_settings(&mut random, &frame, 1.1);
            core.start(&frame, settings);
            follow(
                core,
                &Burst::with_settings(&frame, settings),
                u64::MAX,
                |_| true,
            )?;
        }
        Ok(())
    });
}

#[test]
fn settings_message_and_start_are_ignored_in_mid_burst() {
    const SETTINGS: [&str; 7] = [
        "first_generation",
        "long_frame",
        "self_test",
        "rrc",
        "invert_q",
        "chip_step",
        "carrier_step",
    ];
    const INPUTS: [&str; 4] = ["message_write", "message_address", "message_bit", "start"];
    check_core(|core| {
        let mut random = seeded(4);
        let ports = INPUTS.map(|name| core.model().port(name));
        for (bit_count, pulse) in WAVEFORMS {
            let frame = random_frame(&mut random, bit_count, false);
            let settings = Settings {
                pulse,
                ..random_settings(&mut random, &frame, 1.1)
            };
            core.write_message(&frame);
            core.start(&frame, settings);
            // Steadily wrong, because some settings matter in only one clock of a burst.
            for name in SETTINGS {
                let latched = core.get(name);
                core.set(name, !latched);
            }
            follow(
                core,
                &Burst::with_settings(&frame, settings),
                u64::MAX,
                |core| {
                    ports
                        .iter()
                        .for_each(|port| core.model().set(*port, random.random::<u8>()));
                    true
                },
            )?;
            core.set("start", false);
        }
        Ok(())
    });
}

fn expect_silence(core: &mut Core, clocks: u64) -> Checked {
    let mut seen = std::iter::once(core.pins()).chain((0..clocks).map(|_| core.clock(true)));
    seen.find(|pins| *pins != Pins::default())
        .map_or(Ok(()), |pins| Err(format!("not silent: {pins:?}")))
}

#[test]
fn silent_from_power_up_and_while_reset_is_held() {
    check_core(|core| {
        expect_silence(core, 200)?;
        core.set("reset", true);
        core.set("start", true);
        expect_silence(core, 200)
    });
}

#[test]
fn reset_at_any_clock_silences_and_leaves_nothing_behind() {
    check_core(|core| {
        let mut random = seeded(5);
        // Every phase of the start and of the pipeline, then deep in the data.
        for clocks in (0..130).chain([400_003, 400_011, 400_018, 500_009]) {
            let (frame, settings) = random_burst(&mut random, 1.5);
            core.write_message(&frame);
            for pause in [0, 0, 60] {
                core.start(&frame, settings);
                follow(
                    core,
                    &Burst::with_settings(&frame, settings),
                    clocks,
                    |_| true,
                )?;
                core.reset();
                expect_silence(core, pause)?;
            }
        }
        let (frame, settings) = random_burst(&mut random, 1.5);
        send(core, &frame, settings, |_| true)
    });
}

#[test]
fn reset_while_the_pipeline_drains() {
    // The largest step makes the shortest burst.
    let frame = random_frame(&mut seeded(6), 112, false);
    let settings = Settings {
        pulse: Pulse::HalfSine,
        chip_step: u32::MAX,
        carrier_step: 0,
        invert_q: false,
    };
    let burst = Burst::with_settings(&frame, settings);
    check_core(|core| {
        core.write_message(&frame);
        for late in [2, 3, 22, 41] {
            core.start(&frame, settings);
            follow(
                core,
                &burst,
                burst.sample_count() * SAMPLE_CLOCKS + late,
                |_| true,
            )?;
            core.expect("busy", true)?;
            core.reset();
            expect_silence(core, 0)?;
        }
        send(core, &frame, settings, |_| true)
    });
}

#[test]
fn a_mismatch_names_the_first_sample_and_both_values_and_leaves_a_trace() {
    let frame = random_frame(&mut seeded(7), 250, false);
    let burst = Burst::new(&frame, &at(76_800, Pulse::HalfSine)).unwrap();
    let _ = std::fs::remove_file(vcd_path());
    let report = traced(Core::default, |core| {
        core.write_message(&frame.with_flipped_bit(1).unwrap());
        core.start(&frame, burst.settings());
        follow(core, &burst, u64::MAX, |_| true)
    })
    .unwrap_err();
    // Bit 1 starts after 6400 chips of two samples each.
    let Complex { re, im } = burst.sample(12_800);
    assert!(
        report.starts_with("sample 12800: the RTL has I = "),
        "{report}"
    );
    assert!(
        report.contains(&format!("the model has I = {re}, Q = {im}")),
        "{report}"
    );
    let trace = std::fs::read_to_string(vcd_path()).unwrap();
    assert!(trace.contains("$scope module rotator") && trace.contains("$timescale 1ns"));
    assert_eq!(
        trace.lines().filter(|line| line.starts_with('#')).count(),
        800
    );
}

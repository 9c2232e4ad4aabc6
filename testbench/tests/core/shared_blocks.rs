//! The blocks that both generations use.

use num_complex::Complex;
use rand::Rng;
use sar406_golden::rotator::rotate;
use sar406_golden::tables::FULL_AMPLITUDE;
use sar406_golden::timebase::{ChipTime, carrier_angle};
use sar406_golden::{Burst, Pulse, Settings};

use crate::bench::{Design, check_block};
use crate::stimulus::{WAVEFORMS, random_frame, seeded};

#[test]
fn accumulator_adds_subtracts_and_wraps() {
    check_block("accumulator", |block| {
        let (mut random, mut total) = (seeded(0), 0_u32);
        for _ in 0..5_000 {
            let (load, enable, subtract) =
                (random.random_bool(0.1), random.random(), random.random());
            let (initial, operand): (u32, u32) = random.random();
            for (name, value) in [("load", load), ("enable", enable), ("subtract", subtract)] {
                block.set(name, value);
            }
            block.set("initial_value", initial);
            block.set("operand", operand);
            block.run(1);
            total = match (load, enable, subtract) {
                (true, _, _) => initial,
                (_, true, true) => total.wrapping_sub(operand),
                (_, true, false) => total.wrapping_add(operand),
                _ => total,
            };
            block.expect("value", total % (1 << 19))?;
        }
        Ok(())
    });
}

#[test]
fn nco_follows_the_carrier_angle() {
    check_block("nco", |block| {
        let mut random = seeded(1);
        for step in [1, u32::MAX, 1 << 31, random.random(), random.random()] {
            block.set("step", step);
            block.set("enable", true);
            block.pulse("clear");
            let mut index = 0;
            for _ in 0..2_000 {
                let enable: bool = random.random();
                block.set("enable", enable);
                block.run(1);
                let before = index * u64::from(step);
                index += u64::from(enable);
                let after = index * u64::from(step);
                block.expect("phase", after as u32)?;
                block.expect("wrapped", after >> 32 != before >> 32)?;
                assert_eq!(
                    (block.get("phase") >> 16) as i16,
                    carrier_angle(index, step)
                );
            }
        }
        Ok(())
    });
}

#[test]
fn chip_clock_keeps_the_time_of_each_sample() {
    check_block("chip_clock", |block| {
        for step in [82_463_372, 4_123_168_604] {
            block.set("step", step);
            block.pulse("clear");
            for index in 1..41_000 {
                let time = ChipTime::of_sample(index, step);
                block.pulse("advance");
                block.expect("fraction", time.fraction(32) as u64)?;
                block.expect(
                    "tick",
                    time.chip() != ChipTime::of_sample(index - 1, step).chip(),
                )?;
                block.run(1);
                block.expect("chip", time.chip() as u64)?;
            }
        }
        Ok(())
    });
}

#[test]
fn message_ram_stores_bits_unless_locked() {
    check_block("message_ram", |block| {
        let (mut random, mut memory) = (seeded(2), [false; 256]);
        for _ in 0..5_000 {
            let (write, locked, bit, written, read): (bool, bool, bool, u8, u8) = random.random();
            for (name, value) in [("write", write), ("locked", locked), ("write_bit", bit)] {
                block.set(name, value);
            }
            block.set("write_address", written);
            block.set("read_address", read);
            block.run(1);
            block.expect("read_bit", memory[usize::from(read)])?;
            if write && !locked {
                memory[usize::from(written)] = bit;
            }
        }
        Ok(())
    });
}

/// A 19-bit word without its three guard bits, rounded half up.
fn rounded(guarded: u64) -> i16 {
    let signed = (guarded as i32) << 13 >> 13;
    (f64::from(signed) / 8.0 + 0.5).floor() as i16
}

#[test]
fn rotator_equals_the_model_at_every_angle() {
    check_block("rotator", |block| {
        let mut random = seeded(3);
        for angle in i16::MIN..=i16::MAX {
            let length =
                if angle % 2 == 0 { 1.0 } else { random.random() } * f64::from(FULL_AMPLITUDE);
            let exact = Complex::from_polar(length, random.random_range(-3.2..3.2));
            let sample = Complex::new(exact.re as i16, exact.im as i16);
            for (name, value) in [("i", sample.re), ("q", sample.im), ("angle", angle)] {
                block.set(name, value as u16);
            }
            block.pulse("load");
            block.run(17);
            block.expect("valid", false)?;
            block.run(1);
            block.expect("valid", true)?;
            block.run(random.random_range(0..3));
            let rtl = Complex::new(
                rounded(block.get("turned_i")),
                rounded(block.get("turned_q")),
            );
            let model = rotate(sample, angle);
            if rtl != model {
                return Err(format!(
                    "{sample} by {angle}: the RTL has {rtl}; the model has {model}"
                ));
            }
        }
        Ok(())
    });
}

#[test]
fn output_stage_rounds_negates_holds_and_silences() {
    check_block("output_stage", |block| {
        let (mut random, mut held) = (seeded(4), Complex::ZERO);
        for _ in 0..5_000 {
            let [i, q] = [(); 2].map(|()| random.random_range(-240_000..240_000_i64) as u64);
            let (silence, load, invert) =
                (random.random_bool(0.1), random.random(), random.random());
            for (name, value) in [("silence", silence), ("load", load), ("invert_q", invert)] {
                block.set(name, value);
            }
            block.set("turned_i", i);
            block.set("turned_q", q);
            block.run(1);
            if silence {
                held = Complex::ZERO;
            } else if load {
                held = Complex::new(rounded(i), if invert { -rounded(q) } else { rounded(q) });
            }
            block.expect("valid", load && !silence)?;
            block.expect("i", held.re as u16)?;
            block.expect("q", held.im as u16)?;
        }
        Ok(())
    });
}

#[test]
fn burst_control_stops_where_the_model_does() {
    check_block("burst_control", |block| {
        for (bit_count, pulse) in WAVEFORMS {
            // At two samples a chip, the sample count is the end in half chips.
            let settings = Settings {
                pulse,
                chip_step: 1 << 31,
                carrier_step: 0,
                invert_q: false,
            };
            let frame = random_frame(&mut seeded(5), bit_count, false);
            let end = Burst::with_settings(&frame, settings).sample_count();
            block.set("first_generation", bit_count != 250);
            block.set("long_frame", bit_count == 144);
            block.set("rrc", pulse == Pulse::Rrc);
            for (half_chip, over) in [(0, false), (end - 1, false), (end, true), (end + 1, true)] {
                block.set("chip", half_chip / 2);
                block.set("second_half", half_chip % 2);
                block.pulse("reset");
                block.pulse("start");
                block.expect("clear", true)?;
                block.run(1);
                block.expect("prime", true)?;
                block.run(1);
                block.set("sample_enable", true);
                block.model().settle();
                block.expect("sample", !over)?;
                block.pulse("sample_enable");
                for clock in 1..=40 {
                    block.expect("advance", !over && clock == 16)?;
                    block.expect("ready", !over && clock >= 20)?;
                    block.expect("silence", over && clock >= 39)?;
                    block.expect("busy", !over || clock < 40)?;
                    block.run(1);
                }
            }
        }
        Ok(())
    });
}

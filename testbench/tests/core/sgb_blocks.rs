//! The second-generation path.

use rand::Rng;
use sar406_golden::Pulse;
use sar406_golden::sgb::{BURST_CHIPS, Rail, Waveform, prn, spread};
use sar406_golden::timebase::ChipTime;

use crate::bench::{Design, check_block};
use crate::stimulus::{random_frame, run_with_message, seeded};

#[test]
fn lfsr_makes_all_four_codes() {
    for (module, rail) in [("lfsr_i", Rail::I), ("lfsr_q", Rail::Q)] {
        check_block(module, |block| {
            for self_test in [false, true] {
                block.set("self_test", self_test);
                block.set("advance", true);
                block.pulse("load");
                for (number, chip) in prn(rail.seed(self_test)).take(BURST_CHIPS).enumerate() {
                    block.expect("chip", chip)?;
                    block.pulse("advance");
                    block.run(number % 2);
                }
            }
            Ok(())
        });
    }
}

#[test]
fn spreader_offers_every_chip_of_both_rails_and_no_more() {
    check_block("spreader", |block| {
        let mut random = seeded(0);
        for self_test in [false, true] {
            let frame = random_frame(&mut random, 250, self_test);
            block.set("self_test", self_test);
            block.pulse("clear");
            for (i, q) in spread(&frame, Rail::I)
                .into_iter()
                .zip(spread(&frame, Rail::Q))
            {
                block.expect("chip_present", true)?;
                block.expect("chip_i", i)?;
                block.expect("chip_q", q)?;
                run_with_message(block, &frame, "advance", random.random_range(4..6));
            }
            for _ in 0..10 {
                block.expect("chip_present", false)?;
                block.pulse("advance");
            }
        }
        Ok(())
    });
}

#[test]
fn mapper_lists_the_pulses_that_sum_to_the_model() {
    let waveform = Waveform::new(&random_frame(&mut seeded(1), 250, false), Pulse::Rrc);
    check_block("oqpsk_mapper", |block| {
        let mut random = seeded(2);
        // The burst is far longer than the history, so this also shows that `clear` empties it.
        for chips in [20, BURST_CHIPS + 9] {
            block.pulse("clear");
            for chip in 0..chips {
                block.set("chip_present", chip < BURST_CHIPS);
                block.set(
                    "chip_i",
                    *waveform.chips(Rail::I).get(chip).unwrap_or(&true),
                );
                block.set(
                    "chip_q",
                    *waveform.chips(Rail::Q).get(chip).unwrap_or(&true),
                );
                block.pulse("shift");
                let fraction = random.random_range(0..4096_u64);
                block.set("fraction", fraction);
                block.pulse("sample");
                let mut sums = [0, 0];
                for entry in 0..16 {
                    block.run(1);
                    block.expect("pulse_first", entry == 0)?;
                    block.expect("pulse_last", entry == 15)?;
                    let sign = 1 - 2 * block.get("pulse_negative") as i16;
                    let height = sign * Pulse::Rrc.height(ChipTime(block.get("pulse_age") << 20));
                    sums[0] += height * block.get("pulse_on_i") as i16;
                    sums[1] += height * block.get("pulse_on_q") as i16;
                }
                let model = waveform.at(ChipTime(ChipTime::of_chip(chip).0 + (fraction << 20)));
                if sums != [model.re, model.im] {
                    return Err(format!(
                        "chip {chip}: the RTL has {sums:?}; the model has {model}"
                    ));
                }
            }
        }
        Ok(())
    });
}

#[test]
fn pulse_shaper_sums_every_entry_of_both_tables() {
    check_block("pulse_shaper", |block| {
        let mut random = seeded(3);
        for pulse in [Pulse::HalfSine, Pulse::Rrc] {
            block.set("rrc", pulse == Pulse::Rrc);
            for fraction in 0..4096_u64 {
                let mut sums = [0_i16; 2];
                for entry in 0..16 {
                    let (rail, tap, negative) = (entry / 8, entry % 8, random.random());
                    let present = rail == 0 || random.random();
                    let age = (tap as u64) << 12 | fraction;
                    block.set("pulse_first", entry == 0);
                    block.set("pulse_last", entry == 15);
                    block.set("pulse_on_i", rail == 0);
                    block.set("pulse_on_q", rail == 1 && present);
                    block.set("pulse_negative", negative);
                    block.set("pulse_age", age);
                    block.run(1);
                    if present && tap < pulse.span_chips() {
                        let height = pulse.height(ChipTime(age << 20));
                        sums[rail] += if negative { -height } else { height };
                    }
                }
                block.set("pulse_last", false);
                block.set("pulse_on_q", false);
                for clock in 1..=4 {
                    block.expect("valid", clock == 3)?;
                    if clock >= 3 {
                        block.expect("i", sums[0] as u16)?;
                        block.expect("q", sums[1] as u16)?;
                    }
                    block.run(1);
                }
            }
        }
        Ok(())
    });
}

//! The first-generation path.

use sar406_golden::fgb::{DATA_START_CHIP, HALF_BIT_CHIPS, Waveform};
use sar406_golden::timebase::ChipTime;

use crate::bench::{Design, check_block};
use crate::stimulus::{random_frame, run_with_message, seeded};

/// What the encoder should say during `chip`, by port. `None` during the carrier.
fn half_bit(waveform: &Waveform, chip: usize) -> Option<[(&'static str, u64); 4]> {
    let levels = waveform.levels();
    let data_chip = chip
        .checked_sub(DATA_START_CHIP)?
        .min(levels.len() * HALF_BIT_CHIPS - 1);
    let number = data_chip / HALF_BIT_CHIPS;
    Some([
        ("first", (number == 0).into()),
        ("positive", (levels[number] > 0).into()),
        ("age", (data_chip % HALF_BIT_CHIPS) as u64),
        (
            "was_positive",
            (levels[number.saturating_sub(1)] > 0).into(),
        ),
    ])
}

#[test]
fn biphase_encoder_sends_carrier_then_every_half_bit_then_holds() {
    check_block("biphase_encoder", |block| {
        let mut random = seeded(0);
        for bit_count in [144, 112] {
            let frame = random_frame(&mut random, bit_count, false);
            let waveform = Waveform::new(&frame);
            block.set("long_frame", bit_count == 144);
            run_with_message(block, &frame, "clear", 3);
            for chip in 0..waveform.end().chip() + 100 {
                let expected = half_bit(&waveform, chip);
                block.expect("modulating", expected.is_some())?;
                for (name, value) in expected.into_iter().flatten() {
                    // Nothing comes before the first half bit.
                    if name != "was_positive" || block.get("first") == 0 {
                        block.expect(name, value)?;
                    }
                }
                run_with_message(block, &frame, "tick", 3);
            }
        }
        Ok(())
    });
}

#[test]
fn phase_shaper_follows_the_model_through_every_kind_of_edge() {
    let frame = random_frame(&mut seeded(1), 112, true);
    check_block("phase_shaper", |block| {
        // The self-test sync has all four pairs of bits. Its first bit is tried both ways.
        for frame in [frame, frame.with_flipped_bit(1).unwrap()] {
            let waveform = Waveform::new(&frame);
            for chip in DATA_START_CHIP - 2..DATA_START_CHIP + 48 * HALF_BIT_CHIPS {
                let inputs = half_bit(&waveform, chip);
                block.set("modulating", inputs.is_some());
                inputs
                    .into_iter()
                    .flatten()
                    .for_each(|(name, value)| block.set(name, value));
                for fraction in 0..64_u64 {
                    block.set("fraction", fraction);
                    block.run(3);
                    let time = ChipTime(ChipTime::of_chip(chip).0 + (fraction << 26));
                    block.expect("phase", waveform.phase(time) as u16)?;
                }
            }
        }
        Ok(())
    });
}

#[test]
fn power_ramp_follows_the_model_through_whole_bursts() {
    check_block("power_ramp", |block| {
        for bit_count in [144, 112] {
            let waveform = Waveform::new(&random_frame(&mut seeded(2), bit_count, false));
            block.set("long_frame", bit_count == 144);
            for eighth in 0..waveform.end().ticks(3) as u64 {
                block.set("chip", eighth / 8);
                block.set("fraction", eighth % 8);
                block.pulse("sample");
                block.set("chip", 0_u8);
                block.run(1 + eighth as usize % 2);
                block.expect(
                    "amplitude",
                    waveform.amplitude(ChipTime(eighth << 29)) as u16,
                )?;
            }
        }
        Ok(())
    });
}

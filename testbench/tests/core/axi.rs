//! `sar406_axi` at its pins. Each power-up costs a check, so a test holds several cases.

use num_complex::Complex;
use rand::Rng;
use sar406_beacon::Frame;
use sar406_golden::{Burst, Calibration, Config, Pulse, Settings, Signature, Trims};
use sar406_hdl::axi::{self, Outcome};
use sar406_hdl::verilog::AXI_MODULE;
use sar406_link::Slot;

use crate::axi_bench::{Axi, OKAY, SLVERR};
use crate::bench::Design;
use crate::stimulus::seeded;

/// The example in C/S T.018 appendix B, which is operational.
const SGB_ALERT: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
const FGB_TEST: &str = "FFFE2F8E390000000AE018A81700EDA84498";
const ALL: usize = usize::MAX;

fn slot(frame: Frame, sample_rate_hz: u32) -> Slot {
    let config = Config {
        sample_rate_hz,
        pulse: Pulse::Rrc,
        offset_hz: -1234.5,
        invert_q: true,
        ..Config::default()
    };
    let settings = Settings::new(&config, frame.generation()).unwrap();
    Slot { frame, settings }
}

fn sgb_alert() -> Slot {
    slot(SGB_ALERT.parse().unwrap(), 80_000)
}

fn sgb_self_test() -> Slot {
    slot(sgb_alert().frame.as_self_test(), 80_000)
}

fn fgb_test() -> Slot {
    slot(FGB_TEST.parse().unwrap(), 40_000)
}

fn model(slot: &Slot, calibration: &Calibration) -> Vec<Complex<i16>> {
    let burst = Burst::with_settings(&slot.frame, slot.settings);
    burst
        .samples()
        .map(|sample| calibration.apply(sample))
        .collect()
}

fn untrimmed(slot: &Slot) -> Vec<Complex<i16>> {
    model(slot, &Calibration::default())
}

#[track_caller]
fn expect_whole(block: &mut Axi, expected: &[Complex<i16>], ready: impl FnMut() -> bool) {
    let (samples, ended) = block.receive(ALL, ready);
    let first_difference = samples
        .iter()
        .zip(expected)
        .position(|(rtl, model)| rtl != model);
    assert_eq!(
        (first_difference, samples.len(), ended),
        (None, expected.len(), true)
    );
    block.expect_outcome(Outcome::Sent);
    let signature = Signature {
        crc32: block.get_register(axi::SIGNATURE),
        sample_count: block.get_register(axi::SAMPLE_COUNT),
    };
    assert_eq!(signature, Signature::of(samples));
}

/// Offsets and masks are written out here, because drivers depend on them.
#[test]
fn every_address_answers_as_the_map_promises() {
    let mut block = Axi::power_up(AXI_MODULE);
    let held = |address| match address {
        0x14 => Some(0b11),
        0x20 => Some(0x3F),
        0x24 | 0x28 | 0x60..=0x7C => Some(0xFFFF_FFFF),
        0x30..=0x40 => Some(0xFFFF),
        _ => None,
    };
    let value = |address: u32| (address + 3).wrapping_mul(0x9E37_79B9) | 0b10;
    let addresses = (0..0x1000).step_by(4);
    for address in addresses.clone() {
        let takes_writes = held(address).is_some() || address == 0x08 || address == 0x10;
        let response = if takes_writes { OKAY } else { SLVERR };
        assert_eq!(
            block.write(address, value(address), 0xF),
            response,
            "{address:#x}"
        );
    }
    for address in addresses {
        let expected = match address {
            0x00 => [0x5334_3036, OKAY],
            0x04 => [0b11, OKAY],
            0x08 | 0x10 => [0, OKAY],
            0x0C => [0b10, OKAY],
            // The power-up check is using the signature.
            0x18 | 0x1C => [block.read(address)[0], OKAY],
            _ => held(address).map_or([0, SLVERR], |mask| [(value(address) & mask).into(), OKAY]),
        };
        assert_eq!(block.read(address), expected, "{address:#x}");
    }

    for strobes in 0..16 {
        block.set_register(axi::CHIP_STEP, 0x1122_3344);
        // A narrow write's address is that of its lowest byte.
        assert_eq!(
            block.write(0x24 + u32::from(strobes % 4), 0xAABB_CCDD, strobes),
            OKAY
        );
        let byte = |lane: usize| {
            [[0x44, 0x33, 0x22, 0x11], [0xDD, 0xCC, 0xBB, 0xAA]][usize::from(strobes) >> lane & 1]
                [lane]
        };
        assert_eq!(
            block.get_register(axi::CHIP_STEP),
            u32::from_le_bytes([0, 1, 2, 3].map(byte))
        );
    }
    block.reset();
    for address in (0..0x80)
        .step_by(4)
        .filter(|address| held(*address).is_some())
    {
        assert_eq!(block.read(address), [0, OKAY]);
    }
}

#[test]
fn any_back_pressure_gives_the_models_samples_with_the_blocks_own_parity() {
    let (mut block, mut random) = (Axi::checked(AXI_MODULE), seeded(30));
    let trims = Trims {
        dc_i: 0.02,
        dc_q: -0.11,
        gain_db: 0.7,
        phase_deg: -3.0,
    };
    let calibration = Calibration::new(&trims).unwrap();
    // The last word of each holds only parity.
    for (slot, parity) in [
        (sgb_self_test(), axi::MESSAGE[7]),
        (fgb_test(), axi::MESSAGE[4]),
    ] {
        block.load(&slot, &calibration);
        let kept = block.get_register(parity) & 0xF000_0000;
        block.set_register(parity, if parity == axi::MESSAGE[4] { kept } else { 0 });
        block.start();
        // What is written after START is for the next burst, and a second START is ignored.
        block.set_register(axi::TRIMS[4], 0);
        block.set_register(axi::MESSAGE[1], 0);
        block.start();
        let mut chance = 1.0;
        expect_whole(&mut block, &model(&slot, &calibration), || {
            if random.random_bool(0.002) {
                chance = [0.005, 0.05, 0.5, 1.0][random.random_range(0..4)];
            }
            random.random_bool(chance)
        });
    }

    // A converter that takes a sample every 20 clocks never finds one missing, whatever its phase.
    let expected = untrimmed(&fgb_test());
    for phase in 0..25 {
        block.load(&fgb_test(), &Calibration::default());
        block.start();
        block.wait_until("m_axis_tvalid");
        block.run(5 * phase + phase / 4);
        let count = if phase == 24 { expected.len() } else { 100 };
        for (index, sample) in expected[..count].iter().enumerate() {
            assert_eq!(
                block.take(true),
                Some((*sample, index == expected.len() - 1)),
                "{phase} {index}"
            );
            block.run(19);
        }
        block.reset();
    }

    let mut damaged = fgb_test();
    damaged.frame = damaged.frame.as_self_test().with_flipped_bit(100).unwrap();
    block.load(&damaged, &Calibration::default());
    assert_ne!(block.get_register(axi::MODE) & axi::HOST_PARITY.mask, 0);
    block.start();
    expect_whole(&mut block, &untrimmed(&damaged), || true);
}

#[test]
fn a_burst_that_may_not_leave_is_refused_or_cut_and_says_why() {
    let (mut block, none) = (Axi::power_up(AXI_MODULE), Calibration::default());
    block.load(&fgb_test(), &none);
    block.expect_refusal(Outcome::NotChecked);
    block.set("m_axis_tready", false);
    block.wait_for_check();
    assert_eq!(block.get("m_axis_tvalid"), 0);

    for chip_step in [0, (1 << 21) - 1] {
        block.set_register(axi::CHIP_STEP, chip_step);
        block.expect_refusal(Outcome::BadSettings);
    }
    block.load(&sgb_alert(), &none);
    block.expect_refusal(Outcome::NotHarmless);
    // Wrong parity could be corrected into an alert.
    block.load(&fgb_test(), &none);
    let mode = block.get_register(axi::MODE);
    block.set_register(axi::MODE, mode | axi::HOST_PARITY.mask);
    block.expect_refusal(Outcome::NotHarmless);

    let expected = untrimmed(&sgb_alert());
    block.load(&sgb_alert(), &none);
    for (clocks, outcome) in (0..130)
        .step_by(3)
        .zip([Outcome::Disarmed, Outcome::Stopped].into_iter().cycle())
    {
        block.set("arm", true);
        block.start();
        let (mut samples, _) = block.receive(50, || true);
        block.run(clocks);
        assert_eq!(block.get_register(axi::STATUS) & 0xF, 0b1101);
        match outcome {
            Outcome::Disarmed => block.set("arm", false),
            _ => block.set_register(axi::CONTROL, axi::STOP.mask | axi::START.mask),
        }
        let (rest, ended) = block.receive(ALL, || true);
        assert!(ended && (1..=5).contains(&rest.len()), "{}", rest.len());
        samples.extend(rest);
        assert_eq!(samples, expected[..samples.len()]);
        block.expect_outcome(outcome);
    }

    // A reset at any stage, loading included, leaves nothing behind.
    for clocks in (0..560).step_by(13) {
        block.load(&sgb_self_test(), &none);
        block.start();
        block.run(clocks);
        block.reset();
        assert_eq!(block.get("m_axis_tvalid"), 0);
        assert_eq!(
            block.get_register(axi::STATUS) & !axi::ARMED.mask,
            axi::CHECK_PASSED.mask
        );
        block.set("arm", true);
        block.load(&sgb_alert(), &none);
        block.start();
        assert_eq!(block.receive(30, || true).0, expected[..30]);
        block.reset();
    }
}

#[test]
fn the_interrupt_is_high_while_an_enabled_event_is_pending() {
    let mut block = Axi::power_up(AXI_MODULE);
    block.start();
    for (register, value, raised) in [
        (axi::IRQ_ENABLE, axi::SENT.mask, 0),
        (axi::IRQ_ENABLE, axi::WITHHELD.mask, 1),
        (axi::IRQ_STATUS, axi::SENT.mask, 1),
        (axi::IRQ_STATUS, axi::WITHHELD.mask, 0),
    ] {
        block.set_register(register, value);
        assert_eq!(block.get("irq"), raised);
    }
}

#[test]
fn a_block_for_one_generation_passes_its_check_and_refuses_the_other() {
    let (mut block, none) = (Axi::checked("axi_only_fgb"), Calibration::default());
    assert_eq!(block.get_register(axi::FEATURES), 0b01);
    block.load(&sgb_self_test(), &none);
    block.expect_refusal(Outcome::BadSettings);
    block.load(&fgb_test(), &none);
    block.start();
    expect_whole(&mut block, &untrimmed(&fgb_test()), || true);
}

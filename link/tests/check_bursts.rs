//! What the dry bursts cover, by arithmetic of this file's own on the model's tables.

use std::collections::BTreeSet;

use num_complex::Complex;
use sar406_beacon::Generation;
use sar406_golden::rotator::rotate;
use sar406_golden::sgb::{Rail, spread};
use sar406_golden::tables::{DEVIATION, EDGE, HALF_SINE, RAMP, RRC};
use sar406_golden::{Burst, Pulse};
use sar406_link::{CheckBurst, check_bursts};

const CHIP: u64 = 1 << 32;
const TABLES: [(&str, &[i16]); 4] = [
    ("half-sine", &HALF_SINE),
    ("RRC", &RRC),
    ("edge", &EDGE),
    ("ramp", &RAMP),
];

/// One look-up: its table and entry, and what the entry is multiplied by in I, Q and the angle.
type Read = ((usize, usize), [i16; 3]);

/// The look-ups behind the sample at `time`, and the part of its angle that comes from no table.
fn sgb_reads(chips: &[Vec<bool>; 2], pulse: Pulse, time: u64) -> (Vec<Read>, i16) {
    let (table, span, ticks) = if pulse == Pulse::Rrc {
        (1, 8, 256)
    } else {
        (0, 1, 4096)
    };
    let mut reads = Vec::new();
    for (rail, chips) in chips.iter().enumerate() {
        let Some(time) = time.checked_sub(rail as u64 * CHIP / 2) else {
            continue;
        };
        for chip in
            ((time / CHIP + 1).saturating_sub(span)..=time / CHIP).filter(|chip| *chip < 38_400)
        {
            let tick = (time - chip * CHIP) * ticks / CHIP;
            let mut weights = [0; 3];
            weights[rail] = if chips[chip as usize] { -1 } else { 1 };
            reads.push(((table, tick.min(span * ticks - 1 - tick) as usize), weights));
        }
    }
    (reads, 0)
}

fn fgb_reads(levels: &[i16], time: u64) -> (Vec<Read>, i16) {
    let (tick, fall) = (
        (time / (CHIP / 8)) as usize,
        8 * (6168 + 48 * levels.len() + 8),
    );
    let ramp = if tick < fall {
        tick.min(255)
    } else {
        255 - (tick - fall)
    };
    let mut reads = vec![((3, ramp), [1, 0, 0])];
    let Some(tick) = ((time / (CHIP / 64)) as usize).checked_sub(6168 * 64) else {
        return (reads, 0);
    };
    let half_bit = (tick / (48 * 64)).min(levels.len() - 1);
    let (age, level) = (tick - half_bit * 48 * 64, levels[half_bit]);
    // Once an edge is over, or where there is none, the gateware reads the table's last chip.
    let before = if half_bit == 0 { 0 } else { -level };
    let moving = age < 448 && (half_bit == 0 || levels[half_bit - 1] != level);
    reads.push((
        (2, if moving { age } else { 448 + age % 64 }),
        [0, 0, level - before],
    ));
    (reads, before * DEVIATION)
}

/// Strikes from `hidden` each bit of each entry whose flipping would change a sample of `check`.
fn reveal(check: &CheckBurst, hidden: &mut BTreeSet<((usize, usize), u32)>) {
    let (frame, settings) = (&check.slot.frame, check.slot.settings);
    let sgb = (frame.generation() == Generation::Sgb)
        .then(|| [Rail::I, Rail::Q].map(|rail| spread(frame, rail)));
    let levels: Vec<i16> = frame
        .bits()
        .flat_map(|one| if one { [1, -1] } else { [-1, 1] })
        .collect();
    for (index, model) in (0..).zip(Burst::with_settings(frame, settings).samples()) {
        let time = index * u64::from(settings.chip_step);
        let (reads, angle) = match &sgb {
            Some(chips) => sgb_reads(chips, settings.pulse, time),
            None => fgb_reads(&levels, time),
        };
        let carrier = ((index as u32).wrapping_mul(settings.carrier_step) >> 16) as i16;
        let sample = |faulty: (usize, usize), mask: i16| {
            let mut sums = [0, 0, angle.wrapping_add(carrier)];
            for (entry, weights) in &reads {
                let value = TABLES[entry.0].1[entry.1] ^ if *entry == faulty { mask } else { 0 };
                for (sum, weight) in sums.iter_mut().zip(weights) {
                    *sum = sum.wrapping_add(value.wrapping_mul(*weight));
                }
            }
            let turned = rotate(Complex::new(sums[0], sums[1]), sums[2]);
            if settings.invert_q {
                Complex::new(turned.re, turned.im.wrapping_neg())
            } else {
                turned
            }
        };
        for (entry, _) in &reads {
            let bits: Vec<_> = hidden
                .range((*entry, 0)..(*entry, 16))
                .map(|(_, bit)| *bit)
                .collect();
            for bit in bits {
                assert_eq!(sample(*entry, 0), model, "{}: sample {index}", check.name);
                if check.calibration.apply(sample(*entry, 1 << bit))
                    != check.calibration.apply(model)
                {
                    hidden.remove(&(*entry, bit));
                }
            }
        }
    }
}

#[test]
fn flipping_any_bit_of_any_table_changes_a_sample() {
    let entries =
        (0..4).flat_map(|table| (0..TABLES[table].1.len()).map(move |entry| (table, entry)));
    // A bit that is zero in every entry is not stored.
    let stored = TABLES.map(|(_, table)| table.iter().fold(0, |bits, entry| bits | entry));
    let bits = entries.flat_map(|entry| (0..16).map(move |bit| (entry, bit)));
    let mut hidden: BTreeSet<_> = bits
        .filter(|((table, _), bit)| stored[*table] >> bit & 1 == 1)
        .collect();
    assert_eq!(hidden.len(), 15 * 2048 + 16 * 1024 + 14 * 512 + 15 * 256);
    for check in check_bursts() {
        reveal(&check, &mut hidden);
    }
    let hidden: Vec<_> = hidden
        .into_iter()
        .map(|((table, entry), bit)| (TABLES[table].0, entry, bit))
        .collect();
    assert_eq!(hidden, []);
}

#[test]
fn they_are_harmless_and_use_both_generations_both_pulses_and_all_four_codes() {
    let kinds: Vec<_> = check_bursts()
        .iter()
        .map(|check| {
            let frame = check.slot.frame;
            assert!(
                frame.is_harmless()
                    && frame.has_valid_parity()
                    && check.slot.needs_arming().is_none()
            );
            (
                frame.bit_count(),
                frame.is_self_test(),
                check.slot.settings.pulse,
            )
        })
        .collect();
    assert_eq!(
        kinds,
        [
            (250, false, Pulse::HalfSine),
            (250, true, Pulse::Rrc),
            (144, true, Pulse::HalfSine),
            (112, false, Pulse::HalfSine)
        ]
    );
}

#[test]
fn every_message_address_holds_both_values() {
    let frames: Vec<_> = check_bursts()
        .iter()
        .map(|check| check.slot.frame)
        .collect();
    for number in 1..=250 {
        let holding = frames.iter().filter(|frame| number <= frame.bit_count());
        let values: BTreeSet<bool> = holding.map(|frame| frame.bit(number)).collect();
        assert_eq!(values.len(), 2, "bit {number}");
    }
}

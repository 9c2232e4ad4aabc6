//! At full power an FGB sample depends only on its angle, and between edges the phase stands still.

use std::sync::LazyLock;

use num_complex::Complex;

use super::rotator::rotate_by_carrier;
use crate::Settings;
use crate::fgb::{DATA_START_CHIP, EDGE_CHIPS, HALF_BIT_CHIPS, Waveform};
use crate::rotator::ANGLE_BITS;
use crate::tables::FULL_AMPLITUDE;
use crate::timebase::{ChipTime, NCO_BITS, carrier_angle};

const ANGLES: usize = 1 << ANGLE_BITS;

/// The rotator's output at full amplitude, for every angle.
static CIRCLE: LazyLock<Vec<Complex<i16>>> = LazyLock::new(|| {
    let mut circle = vec![FULL_AMPLITUDE.into(); ANGLES];
    rotate_by_carrier(&mut circle, 0, 1 << (NCO_BITS - ANGLE_BITS));
    circle
});

pub fn fill(waveform: &Waveform, settings: &Settings, first: u64, mut block: &mut [Complex<i16>]) {
    let Settings {
        chip_step,
        carrier_step,
        ..
    } = *settings;
    let circle = &CIRCLE[..ANGLES];
    let turned = |index: u64, phase: i16| {
        circle[usize::from(carrier_angle(index, carrier_step).wrapping_add(phase) as u16)]
    };
    let mut index = first;
    while !block.is_empty() {
        let time = ChipTime::of_sample(index, chip_step);
        let (moving, end_chip) = stretch(time.chip());
        let count = ChipTime::of_chip(end_chip).samples_before(chip_step) - index;
        let (run, rest) = block.split_at_mut(count.min(block.len() as u64) as usize);
        block = rest;
        let indices = index..index + run.len() as u64;
        index = indices.end;
        let phase = waveform.phase(time);
        if moving {
            for (sample, index) in run.iter_mut().zip(indices) {
                *sample = turned(index, waveform.phase(ChipTime::of_sample(index, chip_step)));
            }
        } else if carrier_step == 0 {
            run.fill(turned(0, phase));
        } else {
            for (sample, index) in run.iter_mut().zip(indices) {
                *sample = turned(index, phase);
            }
        }
    }
}

/// Whether the phase may be moving during `chip`, and the chip at which that changes.
fn stretch(chip: usize) -> (bool, usize) {
    let Some(data_chips) = chip.checked_sub(DATA_START_CHIP) else {
        return (false, DATA_START_CHIP);
    };
    let age = data_chips % HALF_BIT_CHIPS;
    let moving = age < EDGE_CHIPS;
    (
        moving,
        chip - age + if moving { EDGE_CHIPS } else { HALF_BIT_CHIPS },
    )
}

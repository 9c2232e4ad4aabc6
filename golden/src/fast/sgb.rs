//! An SGB rail depends only on its last few chips and the time within the chip, so it is looked up.

use std::sync::LazyLock;

use num_complex::Complex;

use super::rotator::rotate_by_carrier;
use crate::sgb::{Rail, Waveform};
use crate::tables::{HALF_SINE_PHASE_BITS, RRC_PHASE_BITS, RRC_SPAN_CHIPS};
use crate::timebase::{ChipTime, NCO_BITS};
use crate::{Pulse, Settings};

const HALF_SINE_PHASES: usize = 1 << HALF_SINE_PHASE_BITS;
const RRC_PHASES: usize = 1 << RRC_PHASE_BITS;
const RRC_PATTERNS: usize = 1 << RRC_SPAN_CHIPS;

/// Samples shaped and then rotated together, few enough to stay in the first-level cache.
const CHUNK: usize = 2048;

/// A half-sine sample before the rotator, by Q's chip, I's chip and the phase.
static HALF_SINE: LazyLock<Vec<Complex<i16>>> = LazyLock::new(|| {
    let height = |chip: usize, phase: usize| {
        let age =
            ChipTime(((phase % HALF_SINE_PHASES) as u64) << (NCO_BITS - HALF_SINE_PHASE_BITS));
        signed(Pulse::HalfSine.height(age), chip)
    };
    let entry = |address: usize| {
        let chips = address / HALF_SINE_PHASES;
        Complex::new(
            height(chips, address),
            height(chips >> 1, address + HALF_SINE_PHASES / 2),
        )
    };
    (0..4 * HALF_SINE_PHASES).map(entry).collect()
});

/// The same after the rotator, when there is no carrier offset.
static CENTRED_HALF_SINE: LazyLock<Vec<Complex<i16>>> = LazyLock::new(|| {
    let mut table = HALF_SINE.clone();
    rotate_by_carrier(&mut table, 0, 0);
    table
});

/// An RRC rail, by its last chips (the newest in bit 0) and the phase.
static RRC: LazyLock<Vec<i16>> = LazyLock::new(|| {
    let height =
        |tick: usize| Pulse::Rrc.height(ChipTime((tick as u64) << (NCO_BITS - RRC_PHASE_BITS)));
    let pulse: Vec<i16> = (0..RRC_SPAN_CHIPS * RRC_PHASES).map(height).collect();
    let mut table = vec![0; RRC_PATTERNS * RRC_PHASES];
    for (pattern, row) in table.chunks_exact_mut(RRC_PHASES).enumerate() {
        for (tap, heights) in pulse.chunks_exact(RRC_PHASES).enumerate() {
            for (sum, height) in row.iter_mut().zip(heights) {
                *sum += signed(*height, pattern >> tap);
            }
        }
    }
    table
});

/// `height` for the chip in bit 0 of `chips`.
fn signed(height: i16, chips: usize) -> i16 {
    if chips & 1 == 1 { -height } else { height }
}

pub fn fill(waveform: &Waveform, settings: &Settings, first: u64, block: &mut [Complex<i16>]) {
    let Settings {
        pulse,
        chip_step,
        carrier_step,
        ..
    } = *settings;
    for (number, chunk) in block.chunks_mut(CHUNK).enumerate() {
        let first = first + (number * CHUNK) as u64;
        let start = ChipTime::of_sample(first, chip_step);
        match pulse {
            Pulse::HalfSine if carrier_step == 0 => {
                shape_half_sine(&CENTRED_HALF_SINE, waveform, start, chip_step, chunk);
                continue;
            }
            Pulse::HalfSine => shape_half_sine(&HALF_SINE, waveform, start, chip_step, chunk),
            Pulse::Rrc => shape_rrc(waveform, start, chip_step, chunk),
        }
        rotate_by_carrier(chunk, first, carrier_step);
    }
}

fn shape_half_sine(
    table: &[Complex<i16>],
    waveform: &Waveform,
    start: ChipTime,
    chip_step: u32,
    chunk: &mut [Complex<i16>],
) {
    let table = &table[..4 * HALF_SINE_PHASES];
    shape(
        waveform,
        Pulse::HalfSine,
        start,
        chip_step,
        chunk,
        |[i, q], time| {
            let row = usize::from((q & 1) << 1 | i & 1);
            table[row * HALF_SINE_PHASES + time.fraction(HALF_SINE_PHASE_BITS)]
        },
    );
}

fn shape_rrc(waveform: &Waveform, start: ChipTime, chip_step: u32, chunk: &mut [Complex<i16>]) {
    let table = &RRC[..RRC_PATTERNS * RRC_PHASES];
    shape(
        waveform,
        Pulse::Rrc,
        start,
        chip_step,
        chunk,
        |[i, q], time| {
            let phase = time.fraction(RRC_PHASE_BITS);
            let rail = |chips: u8, phase: usize| table[usize::from(chips) * RRC_PHASES + phase];
            Complex::new(rail(i, phase), rail(q, phase ^ (RRC_PHASES / 2)))
        },
    );
}

/// Fills a chunk with `look_up` of the last chips on I and on Q (the newest in bit 0) and the time.
fn shape(
    waveform: &Waveform,
    pulse: Pulse,
    start: ChipTime,
    chip_step: u32,
    chunk: &mut [Complex<i16>],
    look_up: impl Fn([u8; 2], ChipTime) -> Complex<i16>,
) {
    // A sample steps by less than a chip, so a chunk touches no more half chips than this.
    const HALF_CHIPS: usize = 2 * CHUNK;
    let mut recent = [[0; 2]; HALF_CHIPS];
    let last = ChipTime(start.0 + ChipTime::of_sample(chunk.len() as u64 - 1, chip_step).0);
    let (i_chips, q_chips) = (waveform.chips(Rail::I), waveform.chips(Rail::Q));
    let (mut i, mut q) = (0_u8, 0_u8);
    for chip in start.chip() - pulse.span_chips()..=last.chip() {
        i = i << 1 | u8::from(i_chips[chip]);
        recent[2 * chip % HALF_CHIPS] = [i, q];
        q = q << 1 | u8::from(q_chips[chip]);
        recent[(2 * chip + 1) % HALF_CHIPS] = [i, q];
    }
    let mut time = start;
    for sample in chunk {
        *sample = look_up(recent[time.ticks(1) % HALF_CHIPS], time);
        time.0 += u64::from(chip_step);
    }
}

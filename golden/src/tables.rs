//! The contents of the gateware's ROMs.
//!
//! An entry holds its curve's value at the middle of the interval that it stands for. So cutting
//! the time to an address adds no delay, and a mirror image is read by inverting the address.

use std::f64::consts::{PI, TAU};

use crate::PEAK;
use crate::const_math::{cos_pi, sin_pi, sqrt, tabulate};
use crate::rotator::{ANGLE_BITS, GAIN};

/// The length of an FGB phase edge. It passes from 5 to 95 % in 130 us, which suits every class.
pub const EDGE_CHIPS: usize = 7;
/// [`EDGE_CHIPS`] rounded up to a power of two.
pub const EDGE_TABLE_CHIPS: usize = EDGE_CHIPS.next_power_of_two();
/// The length of each FGB power ramp.
pub const RAMP_CHIPS: usize = 32;

/// The amplitude that the rotator lengthens to [`PEAK`].
pub const FULL_AMPLITUDE: i16 = (PEAK as f64 / GAIN).round() as i16;

/// The FGB phase deviation of 1.1 rad (C/S T.001 2.3.6), as a rotator angle.
pub const DEVIATION: i16 = (1.1 / TAU * (1 << ANGLE_BITS) as f64).round() as i16;

/// Bits of a chip's fraction that address the half-sine.
pub const HALF_SINE_PHASE_BITS: usize = 12;
/// Bits of a chip's fraction that address the RRC pulse.
pub const RRC_PHASE_BITS: usize = 8;
/// Bits of a chip's fraction that address the FGB phase edge.
pub const EDGE_PHASE_BITS: usize = 6;
/// Bits of a chip's fraction that address the FGB power ramp.
pub const RAMP_PHASE_BITS: usize = 3;

/// The RRC pulse is cut off at this length.
pub const RRC_SPAN_CHIPS: usize = 8;
/// C/S T.018 2.3.3.
const RRC_ROLL_OFF: f64 = 0.8;

/// Entries in [`HALF_SINE`].
pub const HALF_SINE_LENGTH: usize = 1 << (HALF_SINE_PHASE_BITS - 1);
/// Entries in [`RRC`].
pub const RRC_LENGTH: usize = RRC_SPAN_CHIPS << (RRC_PHASE_BITS - 1);
/// Entries in [`EDGE`].
pub const EDGE_LENGTH: usize = EDGE_TABLE_CHIPS << EDGE_PHASE_BITS;
/// Entries in [`RAMP`].
pub const RAMP_LENGTH: usize = RAMP_CHIPS << RAMP_PHASE_BITS;

/// The rising half of the half-sine pulse.
pub static HALF_SINE: [i16; HALF_SINE_LENGTH] = tabulate!(HALF_SINE_LENGTH, |index| {
    scale(
        FULL_AMPLITUDE,
        sin_pi(chips_at(index, HALF_SINE_PHASE_BITS)),
    )
});

/// The first half of the root-raised-cosine pulse, scaled so that no chip pattern passes the peak.
pub static RRC: [i16; RRC_LENGTH] = tabulate!(RRC_LENGTH, |index| {
    scale(FULL_AMPLITUDE, UNIT_RRC[index] / UNIT_RRC_WORST_ENVELOPE)
});

/// An FGB phase edge from 0 to [`DEVIATION`]: a raised cosine, then level.
pub static EDGE: [i16; EDGE_LENGTH] = tabulate!(EDGE_LENGTH, |index| {
    scale(
        DEVIATION,
        raised_cosine(chips_at(index, EDGE_PHASE_BITS) / EDGE_CHIPS as f64),
    )
});

/// The FGB amplitude from 0 to [`FULL_AMPLITUDE`]: a raised cosine.
pub static RAMP: [i16; RAMP_LENGTH] = tabulate!(RAMP_LENGTH, |index| {
    scale(
        FULL_AMPLITUDE,
        raised_cosine(chips_at(index, RAMP_PHASE_BITS) / RAMP_CHIPS as f64),
    )
});

/// Entry `index` of a symmetrical pulse, given its first half.
pub(crate) const fn mirrored<T: Copy>(first_half: &[T], index: usize) -> T {
    if index < first_half.len() {
        first_half[index]
    } else {
        first_half[2 * first_half.len() - 1 - index]
    }
}

const fn chips_at(index: usize, phase_bits: usize) -> f64 {
    (index as f64 + 0.5) / (1 << phase_bits) as f64
}

const fn scale(full: i16, share: f64) -> i16 {
    (full as f64 * share).round() as i16
}

const fn raised_cosine(progress: f64) -> f64 {
    (1.0 - cos_pi(progress.min(1.0))) / 2.0
}

/// The formula's two singular points, 0 and 80/256 of a chip, fall between entries.
const UNIT_RRC: [f64; RRC_LENGTH] = tabulate!(RRC_LENGTH, |index| {
    let t = chips_at(index, RRC_PHASE_BITS) - (RRC_SPAN_CHIPS / 2) as f64;
    let u = 4.0 * RRC_ROLL_OFF * t;
    (sin_pi(t * (1.0 - RRC_ROLL_OFF)) + u * cos_pi(t * (1.0 + RRC_ROLL_OFF)))
        / (PI * t * (1.0 - u * u))
});

/// The envelope when every overlapping pulse on both rails pulls the same way.
const UNIT_RRC_WORST_ENVELOPE: f64 = {
    const PHASES: usize = 1 << RRC_PHASE_BITS;
    let worst_rail: [f64; PHASES] = tabulate!(PHASES, |phase| {
        let (mut sum, mut tap) = (0.0, 0);
        while tap < RRC_SPAN_CHIPS {
            sum += mirrored(&UNIT_RRC, tap * PHASES + phase).abs();
            tap += 1;
        }
        sum
    });
    let (mut worst, mut phase) = (0.0_f64, 0);
    while phase < PHASES / 2 {
        let (i, q) = (worst_rail[phase], worst_rail[phase + PHASES / 2]);
        worst = worst.max(i * i + q * q);
        phase += 1;
    }
    sqrt(worst)
};

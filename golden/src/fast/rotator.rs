//! The rotator with no branches, on many samples at once.
//!
//! Nothing here can overflow. The sums are written as wrapping so that debug builds vectorise too.

use multiversion::multiversion;
use num_complex::Complex;

use crate::rotator::{ANGLES, GUARD_BITS, SHIFTS};
use crate::timebase::carrier_angle;

/// Samples that take each step together: enough to keep the vector units busy.
const LANES: usize = 64;

/// Turns each sample by the carrier's angle, with the widest vectors that this processor has.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn rotate_by_carrier(block: &mut [Complex<i16>], first: u64, carrier_step: u32) {
    // Only the low 32 bits of the index matter.
    let mut first = first as u32;
    let (groups, rest) = block.as_chunks_mut();
    for group in groups {
        rotate_group(group, first, carrier_step);
        first = first.wrapping_add(LANES as u32);
    }
    if !rest.is_empty() {
        let mut group = [Complex::ZERO; LANES];
        group[..rest.len()].copy_from_slice(rest);
        rotate_group(&mut group, first, carrier_step);
        rest.copy_from_slice(&group[..rest.len()]);
    }
}

#[inline(always)]
fn rotate_group(group: &mut [Complex<i16>; LANES], first: u32, carrier_step: u32) {
    let (mut x, mut y, mut left) = ([0; LANES], [0; LANES], [0; LANES]);
    for lane in 0..LANES {
        let angle = carrier_angle(first.wrapping_add(lane as u32).into(), carrier_step);
        x[lane] = i32::from(group[lane].re) << (GUARD_BITS - 1);
        y[lane] = i32::from(group[lane].im) << (GUARD_BITS - 1);
        left[lane] = i32::from(angle) << GUARD_BITS;
    }
    for (shift, turn) in SHIFTS.into_iter().zip(ANGLES) {
        for lane in 0..LANES {
            let clockwise = left[lane] < 0;
            let signed = |value: i32| {
                if clockwise {
                    value.wrapping_neg()
                } else {
                    value
                }
            };
            let (dx, dy) = (y[lane].wrapping_shr(shift), x[lane].wrapping_shr(shift));
            x[lane] = x[lane].wrapping_sub(signed(dx));
            y[lane] = y[lane].wrapping_add(signed(dy));
            left[lane] = left[lane].wrapping_sub(signed(turn));
        }
    }
    let round = |value: i32| (value.wrapping_add(1 << (GUARD_BITS - 1)) >> GUARD_BITS) as i16;
    for lane in 0..LANES {
        group[lane] = Complex::new(round(x[lane]), round(y[lane]));
    }
}

//! Faster ways to the same bits, for the steady middle of a burst.
//!
//! Every table here is filled by the plain model, and tests hold the results equal to it.

pub mod fgb;
pub mod sgb;

use multiversion::multiversion;
use num_complex::Complex;

use crate::rotator::rotate;
use crate::timebase::carrier_angle;

/// Turns each sample by the carrier's angle, with the widest vectors that this processor has.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn rotate_by_carrier(block: &mut [Complex<i16>], first: u64, carrier_step: u32) {
    for (place, sample) in block.iter_mut().enumerate() {
        *sample = rotate(
            *sample,
            carrier_angle(first.wrapping_add(place as u64), carrier_step),
        );
    }
}

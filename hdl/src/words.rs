//! The golden model's word widths, constants and tables, as rust-hdl types.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;
use sar406_golden::rotator::{ANGLE_BITS, GUARD_BITS};
use sar406_golden::timebase::NCO_BITS;

/// Width of the rotator's three registers.
pub const GUARDED_BITS: usize = SAMPLE_BITS + GUARD_BITS;

/// I or Q, in two's complement.
pub type Sample = Bits<SAMPLE_BITS>;
/// I or Q with the rotator's guard bits.
pub type GuardedSample = Bits<GUARDED_BITS>;
/// A fraction of a turn.
pub type Angle = Bits<ANGLE_BITS>;
/// A phase accumulator, or its step.
pub type Phase = Bits<NCO_BITS>;
/// Whole chips since the start of a burst.
pub type ChipCount = Bits<16>;
/// The standard's bit number, less one.
pub type MessageAddress = Bits<8>;

/// A constant that `#[hdl_gen]` can use as an operand. Panics if `value` does not fit.
pub fn constant<const N: usize>(value: usize) -> Constant<Bits<N>> {
    Constant::new(bits(value as u64))
}

/// A block RAM that holds `table`, which must fill it.
pub fn rom<const ADDRESS_BITS: usize>(table: &[i16]) -> SyncROM<Sample, ADDRESS_BITS> {
    assert_eq!(
        table.len(),
        1 << ADDRESS_BITS,
        "the table must fill its ROM"
    );
    table
        .iter()
        .map(|entry| entry.cast_unsigned().to_bits())
        .into()
}

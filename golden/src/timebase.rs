//! The two phase accumulators, in closed form.
//!
//! Both generations are timed in SGB chips: an FGB half bit is exactly 48 of them.

/// C/S T.018 2.3.1.2.
pub const CHIP_RATE_HZ: u32 = 38_400;

/// Width of both accumulators. A whole turn is one chip, or one cycle of the carrier offset.
pub const NCO_BITS: usize = 32;

/// Time since the start of a burst, in chips with [`NCO_BITS`] fractional bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChipTime(pub u64);

impl ChipTime {
    /// The delay of Q (C/S T.018 2.3.3).
    pub const HALF_CHIP: Self = Self(1 << (NCO_BITS - 1));

    /// The instant at which chip number `chip` starts, counting from 0.
    pub const fn of_chip(chip: usize) -> Self {
        Self((chip as u64) << NCO_BITS)
    }

    /// The instant of sample `index`, which must lie within a burst.
    pub const fn of_sample(index: u64, chip_step: u32) -> Self {
        Self(index * chip_step as u64)
    }

    /// Whole chips gone by.
    pub const fn chip(self) -> usize {
        self.ticks(0)
    }

    /// Whole ticks gone by, at 2^`bits` ticks a chip: the address of a table that starts at 0.
    pub const fn ticks(self, bits: usize) -> usize {
        (self.0 >> (NCO_BITS - bits)) as usize
    }

    /// The top `bits` bits of the fraction of a chip.
    pub const fn fraction(self, bits: usize) -> usize {
        self.ticks(bits) % (1 << bits)
    }

    /// The time since `origin`, or `None` before it.
    pub fn since(self, origin: Self) -> Option<Self> {
        self.0.checked_sub(origin.0).map(Self)
    }

    /// How many samples come before this instant. With a step of 0, all of them do.
    pub const fn samples_before(self, chip_step: u32) -> u64 {
        match chip_step {
            0 => u64::MAX,
            step => self.0.div_ceil(step as u64),
        }
    }
}

/// The carrier offset's phase at sample `index`, cut to the rotator's angle: 2^16 is a turn.
pub const fn carrier_angle(index: u64, carrier_step: u32) -> i16 {
    // Whole turns fall off the top.
    let phase = (index as u32).wrapping_mul(carrier_step);
    (phase >> (NCO_BITS - crate::rotator::ANGLE_BITS)) as i16
}

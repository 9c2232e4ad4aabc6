//! The boards, one file each: its FPGA, its clock, and what goes on which of its pins.

mod constraints;
mod cu;
mod cu_v2;
mod description;
mod icebreaker;
mod tang_nano_9k;

pub(crate) use description::Part;
pub use description::{Platform, Wire};

impl Platform {
    /// The first Alchitry Cu.
    pub const CU: &'static Self = &cu::PLATFORM;
    /// The Alchitry Cu V2.
    pub const CU_V2: &'static Self = &cu_v2::PLATFORM;
    /// The 1BitSquared iCEBreaker.
    pub const ICEBREAKER: &'static Self = &icebreaker::PLATFORM;
    /// The Sipeed Tang Nano 9K.
    pub const TANG_NANO_9K: &'static Self = &tang_nano_9k::PLATFORM;

    /// Every board.
    pub const ALL: &'static [&'static Self] =
        &[Self::CU, Self::CU_V2, Self::ICEBREAKER, Self::TANG_NANO_9K];

    /// The board with this [`name`](Self::name), in any case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|platform| platform.name.eq_ignore_ascii_case(name))
    }
}

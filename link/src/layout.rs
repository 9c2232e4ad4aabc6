//! Where things lie in the records and in the board's memory, for the host and the gateware alike.

use sar406_golden::calibration::{WORD_BITS, WORD_COUNT};

/// How many messages the board holds.
pub const SLOT_COUNT: usize = 16;
/// How many steps the board holds.
pub const STEP_COUNT: usize = 256;

/// A slot's flags, chip step and carrier step.
pub const SETTINGS_BYTES: usize = 9;
/// A slot's settings, and then its message from bit 1.
pub const SLOT_BYTES: usize = SETTINGS_BYTES + 32;
/// A step's flags and slot, and then its wait.
pub const STEP_BYTES: usize = 4;
/// An output record: its flag and the gain register, the tuning word, and the calibration's words.
pub const OUTPUT_BYTES: usize = 4 + WORD_COUNT * WORD_BITS / 8;
/// In an output record's first byte: bursts are made and signed, and reach no pin.
pub const DRY: u8 = 1 << 7;
/// Where the signature to expect lies in a slot of the power-up check: the CRC, and then the count.
pub const EXPECTED_OFFSET: usize = SLOT_STRIDE - 8;

/// From one slot to the next in memory.
pub const SLOT_STRIDE: usize = 64;
/// The steps lie below this address, and the slots from it.
pub const SLOTS_BASE: usize = 0x400;
/// The output record follows slot 0.
pub const OUTPUT_ADDRESS: usize = SLOTS_BASE + SLOT_BYTES;
/// The host writes below this address. Above it, the same layout holds the built-in program.
pub const BUILT_IN_BASE: usize = 0x800;

/// An FGB frame's bit and normal frame synchronisation (C/S T.001 2.2.4.1 and 2.2.4.2).
pub const NORMAL_SYNC: u32 = 0xFF_FE2F;
/// The same for a self-test.
pub const SELF_TEST_SYNC: u32 = 0xFF_FED0;

/// The bits of a slot's first byte.
pub mod slot_flag {
    /// The message is FGB, not SGB.
    pub const FIRST_GENERATION: u8 = 1 << 0;
    /// FGB: it has 144 bits, not 112.
    pub const LONG_FRAME: u8 = 1 << 1;
    /// SGB: it is spread with the self-test codes.
    pub const SELF_TEST: u8 = 1 << 2;
    /// SGB: the pulse is RRC, not half-sine.
    pub const RRC: u8 = 1 << 3;
    /// Q is negated.
    pub const INVERT_Q: u8 = 1 << 4;
    /// The parity is sent as it stands, not overwritten with the gateware's own.
    pub const HOST_PARITY: u8 = 1 << 5;
    /// The steps are for the board's own sample rate, and the output record is the one that lies in
    /// the same half of the memory. Without it they are for 2 MS/s, with the built-in record.
    pub const FITTED: u8 = 1 << 6;
    /// A slot without it is empty.
    pub const FILLED: u8 = 1 << 7;
}

/// The bits of a step's first byte, above its slot's index.
#[allow(missing_docs, reason = "`Step` documents each")]
pub mod step_flag {
    pub const ON_TRIGGER: u8 = 1 << 4;
    pub const LOOP_POINT: u8 = 1 << 5;
    pub const LAST: u8 = 1 << 6;
    /// A step without it stops the list.
    pub const WRITTEN: u8 = 1 << 7;
}

/// The byte in which each flag whose condition holds is set.
pub(crate) fn flags<const N: usize>(conditions: [(u8, bool); N]) -> u8 {
    let raised = conditions.into_iter().filter(|(_, holds)| *holds);
    raised.fold(0, |byte, (flag, _)| byte | flag)
}

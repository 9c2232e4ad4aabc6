//! The register map.

use sar406_golden::Calibration;
use sar406_golden::calibration::{WORD_BITS, WORD_COUNT};
use sar406_link::Slot;
use sar406_link::layout::{OUTPUT_BYTES, SETTINGS_BYTES, SLOT_BYTES, SLOT_STRIDE, slot_flag};

/// The block decodes this many bits of a byte address.
pub const ADDRESS_BITS: usize = 12;
/// What [`ID`] reads as: "S406" in ASCII.
pub const IDENTITY: u32 = u32::from_be_bytes(*b"S406");
/// A smaller [`CHIP_STEP`] is refused. It would be for a rate of over 78 MS/s, and zero would make
/// a burst that never ends.
pub const MIN_CHIP_STEP: u32 = 1 << 21;

/// What reading and writing a register do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// A write gets SLVERR.
    ReadOnly,
    /// It holds what is written, and is zero after a reset.
    ReadWrite,
    /// A one does something, once. It reads as zero.
    Command,
    /// The block sets its bits, and writing a one clears that bit.
    WriteOneToClear,
}

/// Some bits of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// In capitals.
    pub name: &'static str,
    /// Its bits.
    pub mask: u32,
    /// What it means.
    pub about: &'static str,
}

/// One 32-bit register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// In capitals.
    pub name: &'static str,
    /// Its byte address.
    pub offset: u32,
    /// What reading and writing it do.
    pub access: Access,
    /// The bits that it has. The others read as zero.
    pub mask: u32,
    /// What it means.
    pub about: &'static str,
    /// Its parts, unless it is one number.
    pub fields: &'static [Field],
    /// Where its lowest byte lies among the bytes that the engine loads, if it is among them.
    pub(crate) last_byte: Option<usize>,
}

impl Register {
    const fn new(name: &'static str, offset: u32, access: Access, about: &'static str) -> Self {
        Self {
            name,
            offset,
            access,
            mask: u32::MAX,
            about,
            fields: &[],
            last_byte: None,
        }
    }

    const fn with_fields(mut self, fields: &'static [Field]) -> Self {
        (self.fields, self.mask) = (fields, 0);
        let mut rest = fields;
        while let [field, others @ ..] = rest {
            self.mask |= field.mask;
            rest = others;
        }
        self
    }

    /// A register whose value the engine loads as a burst starts.
    const fn setting(
        name: &'static str,
        offset: u32,
        last_byte: usize,
        about: &'static str,
    ) -> Self {
        Self {
            last_byte: Some(last_byte),
            ..Self::new(name, offset, Access::ReadWrite, about)
        }
    }

    const fn trim(name: &'static str, index: usize, about: &'static str) -> Self {
        let last_byte = TRIMS_BYTE + 2 * index + 1;
        Self {
            mask: (1 << WORD_BITS) - 1,
            ..Self::setting(name, 0x30 + 4 * index as u32, last_byte, about)
        }
    }

    const fn message(name: &'static str, index: usize, about: &'static str) -> Self {
        let last_byte = SETTINGS_BYTES + 4 * index + 3;
        Self::setting(name, 0x60 + 4 * index as u32, last_byte, about)
    }
}

/// The calibration's five words end the output record, which follows the slot.
const TRIMS_BYTE: usize = SLOT_BYTES + OUTPUT_BYTES - WORD_COUNT * WORD_BITS / 8;

/// Defines constants of type [`Field`], each documented by its own `about`.
macro_rules! fields {
    ($($name:ident = $mask:expr, $about:literal;)*) => {$(
        #[doc = $about]
        pub const $name: Field = Field { name: stringify!($name), mask: $mask as u32, about: $about };
    )*};
}

fields! {
    HAS_FGB = 1 << 0, "It can make first-generation bursts";
    HAS_SGB = 1 << 1, "It can make second-generation bursts";

    START = 1 << 0, "Send one burst. Ignored while BUSY";
    STOP = 1 << 1, "Cut the burst short. Wins over START";

    BUSY = 1 << 0, "From START until the burst's last sample has been taken";
    CHECKING = 1 << 1, "The power-up check is still running";
    CHECK_PASSED = 1 << 2, "The power-up check is over, and has passed";
    ARMED = 1 << 3, "The arm port is high";
    OUTCOME = 0b111 << 8, "What became of the last START, once BUSY is low";

    SENT = 1 << 0, "A whole burst has left";
    WITHHELD = 1 << 1, "A burst was refused or cut short: see OUTCOME";

    FIRST_GENERATION = slot_flag::FIRST_GENERATION, "1 for FGB, 0 for SGB";
    LONG_FRAME = slot_flag::LONG_FRAME, "FGB: 144 bits instead of 112";
    SELF_TEST = slot_flag::SELF_TEST, "SGB: the self-test spreading codes";
    RRC = slot_flag::RRC, "SGB: root-raised cosine instead of half-sine";
    INVERT_Q = slot_flag::INVERT_Q, "Negate Q. This mirrors the carrier offset too";
    HOST_PARITY = slot_flag::HOST_PARITY, "Send the parity bits as written, instead of working them out";
}

/// Identifies the block.
pub const ID: Register = Register::new(
    "ID",
    0x00,
    Access::ReadOnly,
    "0x53343036, which is \"S406\"",
);
/// What the block was built with.
pub const FEATURES: Register =
    Register::new("FEATURES", 0x04, Access::ReadOnly, "What it was built with")
        .with_fields(&[HAS_FGB, HAS_SGB]);
/// Starts and stops a burst.
pub const CONTROL: Register =
    Register::new("CONTROL", 0x08, Access::Command, "Commands").with_fields(&[START, STOP]);
/// What the block is doing.
pub const STATUS: Register = Register::new("STATUS", 0x0C, Access::ReadOnly, "What it is doing")
    .with_fields(&[BUSY, CHECKING, CHECK_PASSED, ARMED, OUTCOME]);
/// The events that have happened.
pub const IRQ_STATUS: Register = Register::new(
    "IRQ_STATUS",
    0x10,
    Access::WriteOneToClear,
    "Events that have happened",
)
.with_fields(&[SENT, WITHHELD]);
/// The events that raise `irq`.
pub const IRQ_ENABLE: Register = Register {
    mask: IRQ_STATUS.mask,
    ..Register::new(
        "IRQ_ENABLE",
        0x14,
        Access::ReadWrite,
        "The bits of IRQ_STATUS that raise irq",
    )
};
/// The CRC of the last burst.
pub const SIGNATURE: Register = Register::new(
    "SIGNATURE",
    0x18,
    Access::ReadOnly,
    "zlib's CRC-32 of the burst's words, low byte first, when OUTCOME is SENT",
);
/// The length of the last burst.
pub const SAMPLE_COUNT: Register = Register::new(
    "SAMPLE_COUNT",
    0x1C,
    Access::ReadOnly,
    "The number of those words",
);
/// The kind of burst.
pub const MODE: Register = Register::setting("MODE", 0x20, 0, "The kind of burst").with_fields(&[
    FIRST_GENERATION,
    LONG_FRAME,
    SELF_TEST,
    RRC,
    INVERT_Q,
    HOST_PARITY,
]);
/// As the core's port of that name.
pub const CHIP_STEP: Register =
    Register::setting("CHIP_STEP", 0x24, 4, "2^32 x 38400 / sample rate, rounded");
/// As the core's port of that name.
pub const CARRIER_STEP: Register = Register::setting(
    "CARRIER_STEP",
    0x28,
    8,
    "2^32 x offset / sample rate, rounded, in two's complement",
);
/// The words of a [`Calibration`], in two's complement. Zeros change nothing.
pub const TRIMS: [Register; WORD_COUNT] = [
    Register::trim(
        "GAIN_I",
        0,
        "I is scaled by 1 + this / 2^15. All five trims are signed",
    ),
    Register::trim("GAIN_Q", 1, "Q is scaled by 1 + this / 2^15"),
    Register::trim("CROSS", 2, "I x this / 2^15 is added to Q"),
    Register::trim("DC_I", 3, "Added to I"),
    Register::trim("DC_Q", 4, "Added to Q"),
];
/// The message, from its first bit.
pub const MESSAGE: [Register; 8] = [
    Register::message(
        "MESSAGE_0",
        0,
        "Bits 1 to 32, with bit 1 highest. FGB bits include the sync",
    ),
    Register::message("MESSAGE_1", 1, "Bits 33 to 64"),
    Register::message("MESSAGE_2", 2, "Bits 65 to 96"),
    Register::message("MESSAGE_3", 3, "Bits 97 to 128"),
    Register::message("MESSAGE_4", 4, "Bits 129 to 160"),
    Register::message("MESSAGE_5", 5, "Bits 161 to 192"),
    Register::message("MESSAGE_6", 6, "Bits 193 to 224"),
    Register::message(
        "MESSAGE_7",
        7,
        "Bits 225 to 250. The six lowest bits are not sent",
    ),
];

/// Every register, by address.
#[rustfmt::skip]
pub const REGISTERS: &[Register] = &[
    ID, FEATURES, CONTROL, STATUS, IRQ_STATUS, IRQ_ENABLE, SIGNATURE, SAMPLE_COUNT,
    MODE, CHIP_STEP, CARRIER_STEP, TRIMS[0], TRIMS[1], TRIMS[2], TRIMS[3], TRIMS[4],
    MESSAGE[0], MESSAGE[1], MESSAGE[2], MESSAGE[3], MESSAGE[4], MESSAGE[5], MESSAGE[6], MESSAGE[7],
];

/// A value of the field [`OUTCOME`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`OUTCOMES` describes each")]
pub enum Outcome {
    None,
    Sent,
    Stopped,
    NotHarmless,
    Disarmed,
    NotChecked,
    BadSettings,
}

/// Each outcome, with its name and its meaning.
#[rustfmt::skip]
pub const OUTCOMES: &[(Outcome, &str, &str)] = &[
    (Outcome::None, "NONE", "There has been no START since the reset"),
    (Outcome::Sent, "SENT", "The whole burst has left"),
    (Outcome::Stopped, "STOPPED", "STOP cut it short"),
    (Outcome::NotHarmless, "NOT_HARMLESS", "Refused: the message is not harmless, and arm is low"),
    (Outcome::Disarmed, "DISARMED", "Cut short: the message is not harmless, and arm fell"),
    (Outcome::NotChecked, "NOT_CHECKED", "Refused: the power-up check has failed, or is still running"),
    (Outcome::BadSettings, "BAD_SETTINGS", "Refused: CHIP_STEP is below 2^21, or the block lacks this generation"),
];

/// What to write, before [`START`], to send the message in `slot` with these trims.
pub fn writes(slot: &Slot, calibration: &Calibration) -> Vec<(Register, u32)> {
    let mut bytes = [0; SLOT_STRIDE];
    bytes[..SLOT_BYTES].copy_from_slice(&slot.to_bytes());
    let trims = calibration.words().map(i16::to_be_bytes);
    bytes[TRIMS_BYTE..SLOT_BYTES + OUTPUT_BYTES].copy_from_slice(trims.as_flattened());
    let write = |register: &Register| {
        let up_to_it = bytes[..=register.last_byte?].iter();
        let word = up_to_it.fold(0, |word, byte| word << 8 | u32::from(*byte));
        Some((*register, word & register.mask))
    };
    REGISTERS.iter().filter_map(write).collect()
}

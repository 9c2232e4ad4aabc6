//! What the board says of itself in every reply.

use std::fmt;

use serde::Serialize;

use crate::wire::{REPLY_BYTES, status_flag};

/// The board's state at one clock. Its counts run from power-up, and wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// The arm jumper is in.
    pub armed: bool,
    /// Steps are being played.
    pub running: bool,
    /// The steps are the bitstream's own: the host has started none since power-up or reset.
    pub built_in: bool,
    /// The step in hand waits only for the trigger pin.
    pub awaiting_trigger: bool,
    /// A burst is being loaded or sent.
    pub busy: bool,
    /// The transmitter enable pin is high.
    pub transmitting: bool,
    /// The watchdog would let a burst start.
    pub rested: bool,
    /// The watchdog has cut a transmission, and allows no other for now.
    pub locked_out: bool,
    /// The number of the last request obeyed, not counting those for the status.
    #[serde(skip)]
    pub last_request: u8,
    /// The index of the step to be played next.
    pub step: u8,
    /// Bursts sent whole.
    pub bursts_sent: u16,
    /// Bursts refused or cut off.
    pub bursts_withheld: u8,
    /// Why the latest of those was.
    pub last_withheld: Option<Withheld>,
    /// Frames that came damaged, cut off, or while the board was still answering.
    pub damaged_frames: u8,
}

/// Why a burst that fell due was not sent whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Withheld {
    /// Refused: nothing was ever written to its slot.
    EmptySlot = 1,
    /// Refused: the message is not harmless, and the board is not armed.
    NotHarmless = 2,
    /// Refused: the parity is the host's, this is no self-test, and the board is not armed.
    HostParity = 3,
    /// Cut off: it needed the arm jumper, which was pulled.
    Disarmed = 4,
    /// Cut off by the host, or by the reset button.
    Stopped = 5,
    /// Cut off by the watchdog.
    Watchdog = 6,
    /// Refused: the gateware failed its check at power-up. Only a [`Health`](crate::Health) gives
    /// this reason and those below.
    CheckFailed = 7,
    /// Refused: nothing answers on the SX1255's SPI pins.
    NoChip = 8,
    /// Refused: the chip's version register is not an SX1255's.
    WrongChip = 9,
    /// Refused or cut off: the SX1255's synthesizer is not locked.
    NoLock = 10,
    /// Refused or cut off: the SX1255's I2S frames have stopped, or come at another rate.
    NoBitClock = 11,
}

impl Status {
    /// `None` if `bytes` are not a status of this version.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let [
            flags,
            last_request,
            step,
            sent_high,
            sent_low,
            withheld,
            reason,
            damaged,
        ] = <[u8; REPLY_BYTES]>::try_from(bytes).ok()?;
        let flag = |mask: u8| flags & mask != 0;
        Some(Self {
            armed: flag(status_flag::ARMED),
            running: flag(status_flag::RUNNING),
            built_in: flag(status_flag::BUILT_IN),
            awaiting_trigger: flag(status_flag::AWAITING_TRIGGER),
            busy: flag(status_flag::BUSY),
            transmitting: flag(status_flag::TRANSMITTING),
            rested: flag(status_flag::RESTED),
            locked_out: flag(status_flag::LOCKED_OUT),
            last_request,
            step,
            bursts_sent: u16::from_be_bytes([sent_high, sent_low]),
            bursts_withheld: withheld,
            last_withheld: Withheld::from_code(reason)?,
            damaged_frames: damaged,
        })
    }
}

impl Withheld {
    const ALL: [Self; 11] = [
        Self::EmptySlot,
        Self::NotHarmless,
        Self::HostParity,
        Self::Disarmed,
        Self::Stopped,
        Self::Watchdog,
        Self::CheckFailed,
        Self::NoChip,
        Self::WrongChip,
        Self::NoLock,
        Self::NoBitClock,
    ];

    /// The reason with this code, if any has been given; `None` for a code that is not known.
    pub(crate) fn from_code(code: u8) -> Option<Option<Self>> {
        let known = Self::ALL.into_iter().find(|known| *known as u8 == code);
        (code == 0 || known.is_some()).then_some(known)
    }
}

impl fmt::Display for Withheld {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EmptySlot => "its slot is empty",
            Self::NotHarmless => {
                "the message is neither a self-test nor test-coded with its sync intact, and the \
                 arm jumper is out"
            }
            Self::HostParity => {
                "its parity is wrong, which is sent only in a self-test or with the arm jumper in"
            }
            Self::Disarmed => "the arm jumper was pulled during it",
            Self::Stopped => "the board was stopped or reset during it",
            Self::Watchdog => "the watchdog cut it off for lasting too long",
            Self::CheckFailed => "the board failed its power-up check",
            Self::NoChip => "no SX1255 answers: check its power, and its SPI and reset wires",
            Self::WrongChip => "the chip's version is not the 0x11 of an SX1255: check the part, and its SPI wires",
            Self::NoLock => "the SX1255's synthesizer did not lock, or lost lock: check its supply and its 32 MHz reference",
            Self::NoBitClock => "the SX1255 does not ask for 250 samples a millisecond: check its bit clock and word select wires, and that its reference is 32 MHz",
        })
    }
}

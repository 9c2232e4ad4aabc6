//! What a board tells beyond its status, when it is asked.

use sar406_golden::Signature;
use serde::Serialize;

use crate::status::Withheld;
use crate::wire::REPLY_BYTES;

/// How the gateware's check of itself, which it runs once from power-up, has come out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PowerUpCheck {
    /// Nothing is transmitted yet.
    Running = 0,
    /// Every signature was the model's.
    Passed = 1,
    /// Nothing will be transmitted.
    Failed = 2,
}

/// Whether a board can be trusted to transmit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Health {
    /// The outcome of its check at power-up.
    pub power_up_check: PowerUpCheck,
    /// As in the status, but with the reasons that the status can only call a stop.
    pub last_withheld: Option<Withheld>,
}

impl Health {
    /// `None` if `page` holds a code that this version does not know.
    pub(crate) fn from_page([check, reason, ..]: [u8; REPLY_BYTES]) -> Option<Self> {
        use PowerUpCheck::{Failed, Passed, Running};
        Some(Self {
            power_up_check: [Running, Passed, Failed]
                .into_iter()
                .find(|known| *known as u8 == check)?,
            last_withheld: Withheld::from_code(reason)?,
        })
    }
}

/// The last burst that the board made whole, dry or not.
pub(crate) struct Signed {
    pub signature: Signature,
    /// How many it has made since power-up. This wraps.
    pub bursts: u8,
}

impl Signed {
    pub fn from_page(page: [u8; REPLY_BYTES]) -> Self {
        let word = u64::from_be_bytes(page);
        Self {
            signature: Signature {
                crc32: (word >> 32) as u32,
                sample_count: word as u32 >> 8,
            },
            bursts: word as u8,
        }
    }
}

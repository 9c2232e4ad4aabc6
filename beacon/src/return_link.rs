//! What the ground sends a beacon through Galileo: OS SIS ICD issue 2.2, Tables 105 and 106.

use crate::identity::HexId;

const ACKNOWLEDGEMENT: u8 = 0b0001;
const TEST: u8 = 0b1111;

/// The first two parameter bits of an acknowledgement say that it is of type 1.
const TYPE_1: u16 = 0b10 << 14;

/// A return link message, as a GNSS receiver passes it on.
///
/// ```
/// use sar406_beacon::ReturnLinkMessage;
///
/// let message = ReturnLinkMessage::acknowledgement("9934039823D8000".parse()?);
/// assert_eq!((message.code, message.parameters), (1, Some(0x8001)));
/// # Ok::<(), sar406_beacon::HexError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReturnLinkMessage {
    /// The 15 hex ID of the beacon that it is for.
    pub beacon: HexId,
    /// Its service, in four bits: 1 is an acknowledgement, and 15 a test.
    pub code: u8,
    /// The last 16 bits of a short message. A long one, which no beacon yet acts on, has `None`.
    pub parameters: Option<u16>,
}

impl ReturnLinkMessage {
    /// A short message. Only the last four bits of `code` count.
    pub fn short(beacon: HexId, code: u8, parameters: u16) -> Self {
        Self {
            beacon: beacon.truncated(),
            code: code % 16,
            parameters: Some(parameters),
        }
    }

    /// The automatic acknowledgement of an alert. Its last bit makes the count of ones even.
    pub fn acknowledgement(beacon: HexId) -> Self {
        let ones =
            beacon.to_u64().count_ones() + ACKNOWLEDGEMENT.count_ones() + TYPE_1.count_ones();
        Self::short(beacon, ACKNOWLEDGEMENT, TYPE_1 + (ones % 2) as u16)
    }

    /// Whether a beacon must confirm that it has heard this (T.018 4.5.9.4, T.001 4.5.7.4).
    pub fn calls_for_feedback(&self) -> bool {
        matches!(self.code, ACKNOWLEDGEMENT | TEST) && self.parameters.is_some()
    }

    /// Bits 61-80, which an SGB beacon sends back (T.018 Table 3.5).
    pub(crate) fn feedback(&self) -> u64 {
        (u64::from(self.code) << 16) + u64::from(self.parameters.unwrap_or(0))
    }
}

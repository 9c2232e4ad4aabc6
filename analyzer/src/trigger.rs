//! What has set off an ELT(DT), as its message tells.

use sar406_beacon::{BeaconClass, Generation, Message, SecondField};

/// The rotating field of an emergency in flight (T.018 Table 3.4).
pub const IN_FLIGHT_FIELD: u8 = 1;

/// The most recent means of activation (T.001 4.5.6.1, T.018 4.5.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Crew,
    /// The beacon's own G-switch or deformation sensor.
    Crash,
    Avionics,
}

impl Trigger {
    pub fn of(message: &Message) -> Option<Self> {
        if message.class() != BeaconClass::EltDt || message.is_cancellation() {
            return None;
        }
        let frame = message.frame();
        let code = |numbers: std::ops::RangeInclusive<usize>| {
            numbers.fold(0, |code, number| code << 1 | u8::from(frame.bit(number)))
        };
        let (code, codes) = match frame.generation() {
            Generation::Fgb if message.second_field() == Some(SecondField::Usable) => {
                (code(107..=108), [0b00, 0b01, 0b10])
            }
            Generation::Sgb if message.rotating_field() == Some(IN_FLIGHT_FIELD) => {
                (code(186..=189), [0b0001, 0b0100, 0b1000])
            }
            _ => return None,
        };
        let place = codes.iter().position(|&known| known == code)?;
        Some([Self::Crew, Self::Crash, Self::Avionics][place])
    }
}

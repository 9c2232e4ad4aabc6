//! What the board plays: messages in slots, and a list of steps that says when.

use std::time::Duration;

use sar406_beacon::schedule::Cycle;
use sar406_beacon::{Frame, Generation};
use sar406_golden::{Config, ConfigError, Pulse, Settings};

use crate::link::Withheld;
use crate::timing::SAMPLE_RATE_HZ;

/// How many messages the board holds.
pub const SLOT_COUNT: usize = 16;

/// How many steps the board holds.
pub const STEP_COUNT: usize = 256;

/// The longest wait of one step, about 4.6 hours.
pub const MAX_WAIT: Duration = Duration::from_millis((1 << 24) - 1);

/// A self-test of the example message in C/S T.018 appendix B.
const BUILT_IN_MESSAGE: &str = "8039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

/// An FGB frame's bit and normal frame synchronisation (C/S T.001 2.2.4.1 and 2.2.4.2).
pub(crate) const NORMAL_SYNC: u32 = 0xFF_FE2F;

/// Where things lie in the records and in the board's memory.
pub(crate) mod layout {
    /// Flags, chip step and carrier step.
    pub const SETTINGS_BYTES: usize = 9;
    pub const SLOT_BYTES: usize = SETTINGS_BYTES + 32;
    pub const STEP_BYTES: usize = 4;
    pub const SLOT_STRIDE: usize = 64;
    pub const SLOTS_BASE: usize = 0x400;
    /// The host writes below this address. Above it, the same layout holds the built-in program.
    pub const BUILT_IN_BASE: usize = 0x800;
}

/// A slot or a step that the board cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// A setting is out of range.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// There is no such slot.
    #[error("there is no slot {0}: the board's slots are numbered 0 to {last}", last = SLOT_COUNT - 1)]
    NoSuchSlot(u8),
    /// A step waits too long.
    #[error("a step cannot wait {0:?}: the most is {MAX_WAIT:?}")]
    WaitTooLong(Duration),
    /// There are more messages than slots.
    #[error("the board holds no more than {SLOT_COUNT} different messages")]
    TooManyMessages,
    /// There are more bursts than steps.
    #[error("the board holds no more than {STEP_COUNT} steps")]
    TooManySteps,
}

/// One message and how to modulate it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The bits to send. If their parity is wrong it is sent as it stands, which the board does
    /// only for a self-test or when armed.
    pub frame: Frame,
    /// The core's settings, worked out for the board's sample rate.
    pub settings: Settings,
}

impl Slot {
    /// Works out the settings for the board. The sample rate in `config` is ignored.
    pub fn new(frame: Frame, config: &Config) -> Result<Self, ConfigError> {
        let config = Config {
            sample_rate_hz: SAMPLE_RATE_HZ,
            ..*config
        };
        Ok(Self {
            frame,
            settings: Settings::new(&config, frame.generation())?,
        })
    }

    /// Why an unarmed board would refuse this slot, if it would.
    pub fn needs_arming(&self) -> Option<Withheld> {
        let sync = self.frame.bits().take(24);
        let sync = sync.fold(0, |sync, bit| sync << 1 | u32::from(bit));
        let in_step = self.frame.generation() == Generation::Sgb || sync == NORMAL_SYNC;
        if self.frame.is_self_test() {
            None
        } else if !(in_step && self.frame.is_test_coded()) {
            Some(Withheld::NotHarmless)
        } else {
            (!self.frame.has_valid_parity()).then_some(Withheld::HostParity)
        }
    }

    /// The record as the board stores it, and as the host link carries it.
    pub fn to_bytes(&self) -> [u8; layout::SLOT_BYTES] {
        let Self { frame, settings } = self;
        let first_generation = frame.generation() == Generation::Fgb;
        let mut bytes = [0; layout::SLOT_BYTES];
        bytes[0] = pack([
            first_generation,
            frame.bit_count() == 144,
            !first_generation && frame.is_self_test(),
            settings.pulse == Pulse::Rrc,
            settings.invert_q,
            !frame.has_valid_parity(),
            false,
            true,
        ]);
        bytes[1..5].copy_from_slice(&settings.chip_step.to_be_bytes());
        bytes[5..9].copy_from_slice(&settings.carrier_step.to_be_bytes());
        for (index, set) in frame.bits().enumerate() {
            bytes[layout::SETTINGS_BYTES + index / 8] |= u8::from(set) << (7 - index % 8);
        }
        bytes
    }
}

/// One burst in the list: which slot, and when.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step {
    /// The slot to send.
    pub slot: u8,
    /// The time from the start of the step before, or of the program. It is stored in whole
    /// milliseconds, rounded down.
    pub wait: Duration,
    /// After the wait, go on waiting until the trigger pin rises.
    pub on_trigger: bool,
    /// The list goes on from this step once its last has been played.
    pub loop_point: bool,
    /// The list ends here: it returns to its loop point, or stops if it has passed none.
    pub last: bool,
}

impl Step {
    /// The record as the board stores it, and as the host link carries it.
    pub(crate) fn to_bytes(self) -> Result<[u8; layout::STEP_BYTES], ProgramError> {
        check_slot(self.slot)?;
        if self.wait > MAX_WAIT {
            return Err(ProgramError::WaitTooLong(self.wait));
        }
        let mut bytes = (self.wait.as_millis() as u32).to_be_bytes();
        bytes[0] = pack([self.on_trigger, self.loop_point, self.last, true]) << 4 | self.slot;
        Ok(bytes)
    }
}

pub(crate) fn check_slot(index: u8) -> Result<(), ProgramError> {
    if usize::from(index) < SLOT_COUNT {
        Ok(())
    } else {
        Err(ProgramError::NoSuchSlot(index))
    }
}

/// The first flag is bit 0.
fn pack<const N: usize>(flags: [bool; N]) -> u8 {
    flags
        .iter()
        .rev()
        .fold(0, |byte, &flag| byte << 1 | u8::from(flag))
}

/// The slots and steps in a bitstream, which the board plays from power-up and after each reset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    image: Vec<u8>,
}

impl Program {
    /// Checks that the board can hold `slots` and `steps`. It plays them from the first step.
    pub fn new(slots: &[Slot], steps: &[Step]) -> Result<Self, ProgramError> {
        if slots.len() > SLOT_COUNT {
            return Err(ProgramError::TooManyMessages);
        }
        if steps.len() > STEP_COUNT {
            return Err(ProgramError::TooManySteps);
        }
        let mut image = vec![0; layout::BUILT_IN_BASE];
        let (step_area, slot_area) = image.split_at_mut(layout::SLOTS_BASE);
        for (place, step) in step_area.chunks_mut(layout::STEP_BYTES).zip(steps) {
            place.copy_from_slice(&step.to_bytes()?);
        }
        for (place, slot) in slot_area.chunks_mut(layout::SLOT_STRIDE).zip(slots) {
            place[..layout::SLOT_BYTES].copy_from_slice(&slot.to_bytes());
        }
        Ok(Self { image })
    }

    /// Sends `slot` each time that the trigger pin rises.
    pub fn triggered(slot: Slot) -> Self {
        let step = Step {
            on_trigger: true,
            loop_point: true,
            last: true,
            ..Step::default()
        };
        Self::new(&[slot], &[step]).expect("one slot and one step fit")
    }

    /// Follows a beacon's schedule from power-up, as from activation.
    pub fn standalone(cycle: &Cycle, config: &Config) -> Result<Self, ProgramError> {
        let (slots, steps) = lay_out(cycle, config)?;
        Self::new(&slots, &steps)
    }

    /// The message and settings that the default program sends.
    pub fn default_slot() -> Slot {
        let frame = BUILT_IN_MESSAGE
            .parse()
            .expect("the built-in message is well formed");
        Slot::new(frame, &Config::default()).expect("the default settings are in range")
    }

    /// The board's memory at power-up: the host's half empty, then this program.
    pub(crate) fn memory_image(&self) -> impl Iterator<Item = u8> {
        std::iter::repeat_n(0, layout::BUILT_IN_BASE).chain(self.image.iter().copied())
    }
}

impl Default for Program {
    /// Sends an SGB self-test each time that the trigger pin rises.
    fn default() -> Self {
        Self::triggered(Self::default_slot())
    }
}

/// A cycle gives the interval after each burst, and a step the wait before it. The burst where the
/// loop begins is reached after two different intervals, so it takes a second step, at the end.
fn lay_out(cycle: &Cycle, config: &Config) -> Result<(Vec<Slot>, Vec<Step>), ConfigError> {
    let bursts = cycle
        .steps
        .iter()
        .chain(cycle.loop_start.and_then(|start| cycle.steps.get(start)));
    let (mut slots, mut steps) = (Vec::new(), Vec::new());
    let mut wait = cycle.first_burst;
    for (index, burst) in bursts.enumerate() {
        let slot = Slot::new(burst.frame, config)?;
        let known = slots.iter().position(|known| *known == slot);
        steps.push(Step {
            slot: known.unwrap_or(slots.len()) as u8,
            wait,
            loop_point: cycle.loop_start.is_some_and(|start| index == start + 1),
            ..Step::default()
        });
        slots.extend(known.is_none().then_some(slot));
        wait = burst.interval;
    }
    if let Some(step) = steps.last_mut() {
        step.last = true;
    }
    Ok((slots, steps))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_standalone_program_plays_its_cycle_round_and_round() {
        for (hex, loops) in [
            (BUILT_IN_MESSAGE, true),
            (
                "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49",
                true,
            ),
            ("FFFE2F56E6804002202009655250", true),
            ("FFFE2F8E390000000AE018A81700EDA84498", true),
            ("FFFE2F8E390000003F5FD2B4ED8F1E0F01EE", false),
        ] {
            let cycle = Cycle::new(&hex.parse::<Frame>().unwrap().into(), 7);
            assert!(Program::standalone(&cycle, &Config::default()).is_ok());
            let (slots, steps) = lay_out(&cycle, &Config::default()).unwrap();
            let (mut index, mut expected, mut wait) = (Some(0), Some(0), cycle.first_burst);
            for _ in 0..1000 {
                let (Some(at), Some(due)) = (index, expected) else {
                    break;
                };
                let (step, burst) = (steps[at], cycle.steps[due]);
                assert_eq!(
                    (slots[usize::from(step.slot)].frame, step.wait),
                    (burst.frame, wait)
                );
                wait = burst.interval;
                index = if step.last {
                    steps.iter().position(|step| step.loop_point)
                } else {
                    Some(at + 1)
                };
                expected = if due + 1 == cycle.steps.len() {
                    cycle.loop_start
                } else {
                    Some(due + 1)
                };
            }
            assert_eq!(
                (index.is_some(), expected.is_some()),
                (loops, loops),
                "{hex}"
            );
        }
    }

    #[test]
    fn the_default_message_is_a_sound_self_test() {
        let frame = Program::default_slot().frame;
        assert!(frame.is_self_test() && frame.has_valid_parity());
    }

    #[test]
    fn a_step_is_flags_and_slot_then_milliseconds() {
        let wait = Duration::from_millis(0x01_02_03);
        let step = Step {
            slot: 5,
            wait,
            last: true,
            ..Step::default()
        };
        assert_eq!(step.to_bytes(), Ok([0xC5, 1, 2, 3]));
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        let slot = Program::default_slot();
        let wait = MAX_WAIT + Duration::from_millis(1);
        let with_step = |step| Program::new(&[slot], &[step]).unwrap_err();
        assert_eq!(
            with_step(Step {
                slot: 16,
                ..Step::default()
            }),
            ProgramError::NoSuchSlot(16)
        );
        assert_eq!(
            with_step(Step {
                wait,
                ..Step::default()
            }),
            ProgramError::WaitTooLong(wait)
        );
        assert_eq!(
            Program::new(&[slot; 17], &[]),
            Err(ProgramError::TooManyMessages)
        );
        assert_eq!(
            Program::new(&[], &[Step::default(); 257]),
            Err(ProgramError::TooManySteps)
        );
        assert!(Program::new(&[slot; 16], &[Step::default(); 256]).is_ok());
    }
}

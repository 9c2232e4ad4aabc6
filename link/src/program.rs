//! The slots and steps that a bitstream holds.

use sar406_beacon::schedule::Cycle;
use sar406_golden::{Config, ConfigError};

use crate::layout::{self, SLOT_COUNT, STEP_COUNT, slot_flag};
use crate::output::Output;
use crate::profile::Profile;
use crate::record::{ProgramError, Slot, Step};
use crate::wire::{CRC, CRC_BYTES};

/// A self-test of the example message in C/S T.018 appendix B.
const BUILT_IN_MESSAGE: &str = "8039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";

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
            place[0] |= slot_flag::FITTED;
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
        Self::standalone_for(&Profile::default(), cycle, config)
    }

    /// As [`standalone`](Self::standalone), for a board other than the Cu with its DAC.
    pub fn standalone_for(
        profile: &Profile,
        cycle: &Cycle,
        config: &Config,
    ) -> Result<Self, ProgramError> {
        let (slots, steps) = lay_out(profile, cycle, config)?;
        Self::new(&slots, &steps)
    }

    /// The message and settings that the default program sends.
    pub fn default_slot() -> Slot {
        let frame = BUILT_IN_MESSAGE
            .parse()
            .expect("the built-in message is well formed");
        Slot::new(frame, &Config::default()).expect("the default settings are in range")
    }

    /// The default program, for a board other than the Cu with its DAC.
    pub fn default_for(profile: &Profile) -> Self {
        let slot = profile.slot(Self::default_slot().frame, &Config::default());
        Self::triggered(slot.expect("every front end has a rate for SGB"))
    }

    /// The board's memory at power-up: the host's half empty, then this program with `output`. It
    /// ends in its own CRC, which the gateware checks.
    pub fn memory_image(&self, output: &Output) -> Vec<u8> {
        let mut half = self.image.clone();
        half[layout::OUTPUT_ADDRESS..][..layout::OUTPUT_BYTES]
            .copy_from_slice(&output.to_bytes(false));
        half.truncate(layout::BUILT_IN_BASE - CRC_BYTES);
        let crc = CRC.checksum(&half).to_be_bytes();
        [&[0; layout::BUILT_IN_BASE], &half[..], &crc].concat()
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
fn lay_out(
    profile: &Profile,
    cycle: &Cycle,
    config: &Config,
) -> Result<(Vec<Slot>, Vec<Step>), ConfigError> {
    let bursts = cycle
        .steps
        .iter()
        .chain(cycle.loop_start.and_then(|start| cycle.steps.get(start)));
    let (mut slots, mut steps) = (Vec::new(), Vec::new());
    let mut wait = cycle.first_burst;
    for (index, burst) in bursts.enumerate() {
        let slot = profile.slot(burst.frame, config)?;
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
    use std::time::Duration;

    use sar406_beacon::Frame;

    use super::*;
    use crate::record::MAX_WAIT;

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
            let (slots, steps) = lay_out(&Profile::default(), &cycle, &Config::default()).unwrap();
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

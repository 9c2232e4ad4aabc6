//! What the board plays: messages in slots, and steps that say when.

use std::time::Duration;

use sar406_beacon::{Frame, Generation};
use sar406_golden::fgb::LONG_FRAME_BITS;
use sar406_golden::{Burst, Calibration, Config, ConfigError, Pulse, Settings, Signature};

use crate::layout::{self, NORMAL_SYNC, SLOT_COUNT, STEP_COUNT, flags, slot_flag, step_flag};
use crate::status::Withheld;
use crate::timing::SAMPLE_RATE_HZ;

/// The longest wait of one step, about 4.6 hours.
pub const MAX_WAIT: Duration = Duration::from_millis((1 << 24) - 1);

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
    /// Works out the settings for a board at 2 MS/s; [`Profile::slot`](crate::Profile::slot) does
    /// so for any. The sample rate in `config` is ignored.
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

    /// The model's signature for this burst.
    pub fn signature(&self, calibration: &Calibration) -> Signature {
        Signature::of_burst(
            &Burst::with_settings(&self.frame, self.settings),
            calibration,
        )
    }

    /// The record as the board stores it, and as the host link carries it.
    pub fn to_bytes(&self) -> [u8; layout::SLOT_BYTES] {
        let Self { frame, settings } = self;
        let first_generation = frame.generation() == Generation::Fgb;
        let mut bytes = [0; layout::SLOT_BYTES];
        bytes[0] = flags([
            (slot_flag::FIRST_GENERATION, first_generation),
            (slot_flag::LONG_FRAME, frame.bit_count() == LONG_FRAME_BITS),
            (
                slot_flag::SELF_TEST,
                !first_generation && frame.is_self_test(),
            ),
            (slot_flag::RRC, settings.pulse == Pulse::Rrc),
            (slot_flag::INVERT_Q, settings.invert_q),
            (slot_flag::HOST_PARITY, !frame.has_valid_parity()),
            (slot_flag::FILLED, true),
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
        bytes[0] = self.slot
            | flags([
                (step_flag::ON_TRIGGER, self.on_trigger),
                (step_flag::LOOP_POINT, self.loop_point),
                (step_flag::LAST, self.last),
                (step_flag::WRITTEN, true),
            ]);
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

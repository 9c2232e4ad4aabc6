//! The fields that say how a beacon was activated and deactivated, and whether its homer works.

use super::{Beacon, SGB_TAIL, Turn};
use crate::field::Field;
use crate::frame::Generation;
use crate::kind::BeaconType;
use crate::layout::{self, fgb_fields as fgb, sgb_fields as sgb};

/// A means of activation (T.018 4.5.6.1, T.001 4.5.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// The user's or the crew's switch.
    Manual,
    /// The beacon's own sensor: a G-switch, or water.
    Automatic,
    /// The avionics, or another system outside the beacon.
    External,
}

impl Trigger {
    pub(crate) const ALL: [Self; 3] = [Self::Manual, Self::Automatic, Self::External];
}

impl Beacon {
    /// The field that names the trigger, and its codes in the order of [`Trigger::ALL`].
    fn trigger_field(&self) -> Option<(Field, [u64; 3])> {
        match self.status.rotating_field() {
            Some(sgb::IN_FLIGHT) => Some((
                sgb::TRIGGER,
                [sgb::BY_CREW, sgb::BY_G_SWITCH, sgb::BY_AVIONICS],
            )),
            Some(_) => Some((sgb::ACTIVATION, [0, 1, 2])),
            None => self.is_fgb_elt_dt().then_some((fgb::ACTIVATION, [0, 1, 2])),
        }
    }

    /// What activated the beacon, as far as its messages or its file say.
    pub(crate) fn trigger(&self) -> Trigger {
        let named = self.trigger_field().and_then(|(field, codes)| {
            let code = field.get(&self.status.bits);
            codes.iter().position(|&known| known == code)
        });
        Trigger::ALL[named.unwrap_or(self.g_switch.into())]
    }

    pub(crate) fn set_trigger(&mut self, trigger: Trigger) {
        match self.trigger_field() {
            Some((field, codes)) => field.set(&mut self.status.bits, codes[trigger as usize]),
            None => self.g_switch = trigger == Trigger::Automatic && self.senses_crashes(),
        }
    }

    /// Whether it is an ELT, or has a test protocol, which may stand for one.
    pub(crate) fn senses_crashes(&self) -> bool {
        matches!(
            self.status.beacon_type(),
            Some(BeaconType::Elt | BeaconType::EltDt | BeaconType::Test)
        )
    }

    /// Has an SGB cancellation say what ended the alert.
    pub(crate) fn set_deactivation(&mut self, trigger: Trigger) {
        if self.generation() == Generation::Sgb {
            let mut bits = self.bits_of(Turn::Cancellation);
            let code = match trigger {
                Trigger::External => sgb::BY_EXTERNAL_MEANS,
                _ => sgb::BY_USER,
            };
            sgb::DEACTIVATION.set(&mut bits, code);
            self.cancellation = bits.get(SGB_TAIL);
        }
    }

    /// What the avionics triggered, only they may cancel (T.018 4.5.6.1).
    pub(crate) fn cancel_as_triggered(&mut self) {
        if self.status.rotating_field() == Some(sgb::IN_FLIGHT)
            && self.trigger() == Trigger::External
        {
            self.set_deactivation(Trigger::External);
        }
    }

    /// The beacon as it is when it is activated anew.
    pub(crate) fn reactivated(&self) -> Self {
        let mut beacon = *self;
        beacon.clear_hours();
        beacon.clear_feedback();
        if self.is_two_way() {
            beacon.set_slots(Default::default());
        }
        beacon.resume_alerts();
        beacon
    }

    /// Has a beacon that was made from a cancellation send alerts instead, and says if it was one.
    pub(crate) fn resume_alerts(&mut self) -> bool {
        let was_cancellation = self.shown == Turn::Cancellation;
        if was_cancellation {
            self.shown = Turn::Status;
        }
        was_cancellation
    }

    /// The count of hours starts again whenever the beacon is switched on (T.018 Table 3.3).
    pub(super) fn clear_hours(&mut self) {
        if self.status.rotating_field() == Some(sgb::OBJECTIVE) {
            sgb::ELAPSED.set(&mut self.status.bits, 0);
        }
    }

    /// Whether its messages say that it has a radio-locating device of any kind.
    pub(crate) fn has_homer(&self) -> bool {
        let mut has_homer = false;
        layout::each_field(&self.status, |field| {
            has_homer |= [sgb::HOMING.key, fgb::HOMING_DEVICE.key].contains(&field.key)
                && field.is_set(&self.status.bits);
        });
        has_homer
    }

    /// Only an SGB message reports the homer's health (T.018 Table 3.1).
    pub(crate) fn report_failed_homer(&mut self) {
        if self.generation() == Generation::Sgb {
            sgb::HOMING.set(&mut self.status.bits, 0);
        }
    }
}

//! Starting and stopping: T.018 4.5.6, 4.5.7, 4.5.15 and 4.5.16; T.001 4.5.6, 4.5.10 and 4.5.11.

use core::ops::Range;
use core::time::Duration;

use super::Controller;
use crate::beacon::{Beacon, BeaconError, Slots, Trigger, Turn};
use crate::kind::BeaconType;
use crate::schedule::alerts::Alerts;
use crate::schedule::dialogue::Dialogue;
use crate::schedule::listening::Windows;

/// An alert can still be cancelled this long after switching off (T.018 4.5.7.3).
const TIME_TO_CANCEL: Duration = Duration::from_secs(180);

/// An FGB ELT that is still waiting out its first period must send this soon after a crash (T.001
/// 4.5.6).
const G_SWITCH_DEADLINE: Duration = Duration::from_secs(15);

/// Gives each new schedule other intervals. It is large, since users count their seeds up by one.
const SEED_STEP: u64 = 0x9E37_79B9_7F4A_7C15;

impl Controller {
    pub(super) fn activate(&mut self) -> Result<(), BeaconError> {
        self.check_power()?;
        if self.transmitter.is_alerting() {
            return Err(BeaconError::AlreadyActive);
        }
        self.wake();
        self.triggers.push(self.beacon.trigger());
        self.begin_schedule();
        Ok(())
    }

    pub(super) fn raise(&mut self, trigger: Trigger) -> Result<(), BeaconError> {
        self.check_power()?;
        let is_g_switch = trigger == Trigger::Automatic && self.given.senses_crashes();
        let deadline = self.now.saturating_add(G_SWITCH_DEADLINE);
        let is_hurried = is_g_switch && self.transmitter.first_alert() > Some(deadline);
        let starts_alert = self.add_trigger(trigger);
        if is_hurried || starts_alert {
            self.begin_schedule();
        }
        Ok(())
    }

    pub(super) fn crash(&mut self) -> Result<(), BeaconError> {
        if !self.given.senses_crashes() {
            return Err(BeaconError::NoCrashSensor);
        }
        // A combined ELT becomes an ordinary one only once (T.018 4.5.16.3, T.001 4.5.11.3).
        let has_changed_over =
            self.setup.is_combined && self.has_crashed && self.transmitter.is_alerting();
        if !self.is_elt_dt() || has_changed_over {
            return self.raise(Trigger::Automatic);
        }
        self.check_power()?;
        self.add_trigger(Trigger::Automatic);
        self.has_crashed = true;
        self.homer.start(self.now);
        match (self.rests_receiver(), self.setup.is_combined) {
            (true, true) => self.receiver.activate(self.now),
            (true, false) => self.receiver.run_for_half_an_hour(self.now),
            (false, _) => {}
        }
        self.begin_schedule();
        Ok(())
    }

    pub(super) fn remove(&mut self, trigger: Trigger) -> Result<(), BeaconError> {
        if !self.triggers.contains(&trigger) {
            return Err(BeaconError::NotRaised);
        }
        self.triggers.retain(|&raised| raised != trigger);
        match self.triggers.last() {
            Some(&latest) => self.beacon.set_trigger(latest),
            None => self.deactivate(trigger),
        }
        Ok(())
    }

    /// A cancellation that has begun runs to its end.
    pub(super) fn switch_off(&mut self) -> Result<(), BeaconError> {
        if self.transmitter.is_alerting() {
            self.deactivate(Trigger::Manual);
        } else if !self.transmitter.is_cancelling() {
            return Err(BeaconError::NotActive);
        }
        Ok(())
    }

    pub(super) fn cancel(&mut self) -> Result<(), BeaconError> {
        if self.given.cancellation_frame().is_none() {
            return Err(BeaconError::NoCancellation);
        }
        self.check_power()?;
        if self.transmitter.is_alerting() {
            // A beacon file says how the alert that it describes is ended.
            match self.triggers[..] {
                [only] if only == self.given.trigger() => {}
                [only] => self.beacon.set_deactivation(only),
                _ => self.beacon.set_deactivation(Trigger::Manual),
            }
            self.begin_cancellation(self.beacon_now());
        } else if !self.transmitter.is_cancelling() {
            let recent = self
                .switched_off
                .filter(|(time, _)| self.now - *time <= TIME_TO_CANCEL);
            let (_, mut beacon) = recent.ok_or(BeaconError::NothingToCancel)?;
            beacon.set_deactivation(Trigger::Manual);
            self.begin_cancellation(beacon);
        }
        Ok(())
    }

    pub(super) fn cut_power(&mut self) {
        self.fall_silent();
        self.has_power = false;
    }

    /// The homer is tested from now until the burst (T.018 4.5.4.1).
    pub(in crate::schedule) fn self_test(&mut self, burst: Duration) -> Result<(), BeaconError> {
        if !self.transmitter.self_test(burst) {
            return Err(BeaconError::SelfTestWhileActive);
        }
        self.homer.test = self.now..burst;
        Ok(())
    }

    fn check_power(&self) -> Result<(), BeaconError> {
        self.has_power.then_some(()).ok_or(BeaconError::NotActive)
    }

    /// The message names the latest of the triggers that are raised. Says if this starts an alert.
    fn add_trigger(&mut self, trigger: Trigger) -> bool {
        let was_idle = !self.transmitter.is_alerting();
        if was_idle {
            self.wake();
        }
        self.triggers.retain(|&raised| raised != trigger);
        self.triggers.push(trigger);
        self.beacon.set_trigger(trigger);
        let was_cancellation = self.beacon.resume_alerts();
        was_idle || was_cancellation
    }

    /// Forgets the last activation, and starts all but the transmitter.
    fn wake(&mut self) {
        let now = self.now;
        if self.activation.is_some() {
            self.beacon = self.given.reactivated();
        }
        (self.has_crashed, self.switched_off, self.feedback_is_due) = (false, None, false);
        self.windows = (self.beacon.awaits_return_link()).then(|| Windows::new(&self.beacon, now));
        let slots = if self.beacon.is_two_way() {
            self.beacon.slots()
        } else {
            Slots::default()
        };
        self.dialogue = Dialogue::new(&self.setup.initial_questions, slots);
        self.homer.test = Range::default();
        if self.is_elt_dt() {
            // It keeps its position, which goes on ageing, and needs no homer in flight.
            self.activation.get_or_insert(now);
            return;
        }
        self.activation = Some(now);
        self.homer.start(now);
        if self.rests_receiver() {
            self.receiver.held = None;
            self.utc = self.utc.filter(|_| self.setup.utc.is_some());
            self.receiver.activate(now);
        }
    }

    fn begin_schedule(&mut self) {
        let alerts = if self.has_crashed {
            Alerts::after_crash(&self.beacon, self.setup.is_combined, self.seed)
        } else {
            Alerts::new(&self.beacon, self.seed)
        };
        self.seed = self.seed.wrapping_add(SEED_STEP);
        self.transmitter.alert(self.now, alerts);
        if self.is_rehearsal {
            self.transmitter.next = None;
        }
    }

    /// An ELT cancels its alert (T.018 4.5.7.1), and any other beacon just stops.
    fn deactivate(&mut self, means: Trigger) {
        self.beacon.set_deactivation(means);
        let beacon = self.beacon_now();
        let is_elt = matches!(
            beacon.status.beacon_type(),
            Some(BeaconType::Elt | BeaconType::EltDt)
        );
        if is_elt && beacon.cancellation_frame().is_some() {
            self.begin_cancellation(beacon);
        } else {
            self.fall_silent();
            self.switched_off = Some((self.now, beacon));
        }
    }

    fn begin_cancellation(&mut self, beacon: Beacon) {
        self.fall_silent();
        self.transmitter
            .cancel(self.now, beacon.message(Turn::Cancellation));
    }

    fn fall_silent(&mut self) {
        self.transmitter.stop(self.now);
        self.triggers.clear();
        (self.windows, self.switched_off) = (None, None);
        self.homer.stop();
        self.idle_receiver();
    }

    /// An armed ELT(DT) keeps its receiver on (T.018 4.5.5.3, T.001 4.5.5.6).
    pub(super) fn idle_receiver(&mut self) {
        if self.is_elt_dt() || !self.rests_receiver() {
            self.receiver.run();
        } else {
            self.receiver.stop();
        }
    }

    fn rests_receiver(&self) -> bool {
        self.setup.cold_start && !self.given.has_external_source()
    }
}

//! What a beacon hears, and how it answers: T.018 4.5.9 and 4.5.17, and T.001 4.5.7.

use super::Controller;
use crate::beacon::{Beacon, BeaconError};
use crate::frame::Generation;
use crate::return_link::ReturnLinkMessage;
use crate::schedule::dialogue::check_question;
use crate::schedule::input::Input;
use crate::schedule::output::{Output, Unheard};

impl Controller {
    /// A receiver passes on all that Galileo sends, so no message is an error.
    pub(super) fn hear_message(&mut self, message: ReturnLinkMessage) {
        let heard = self.beacon.having_heard(&message).ok();
        let heard = heard.filter(|_| message.calls_for_feedback());
        let reason = if message.beacon != self.given.hex_id().truncated() {
            Some(Unheard::OtherBeacon)
        } else if heard.is_none() {
            Some(Unheard::NotAccepted)
        } else {
            self.why_deaf()
        };
        if self.hears(Input::ReturnLink(message), reason)
            && let Some(beacon) = heard
        {
            self.give_feedback(beacon, true);
        }
    }

    pub(super) fn hear_acknowledgement(&mut self) -> Result<(), BeaconError> {
        let acknowledged = self.beacon.acknowledged()?;
        if self.activation.is_none() || !self.has_power {
            return Err(BeaconError::NotActive);
        }
        let keeps_to_windows = self.setup.utc.is_some() || self.setup.cold_start;
        let reason = self
            .why_deaf()
            .filter(|&reason| keeps_to_windows || reason == Unheard::NotActive);
        if self.hears(Input::Acknowledge, reason) {
            self.give_feedback(acknowledged, keeps_to_windows);
        }
        Ok(())
    }

    pub(super) fn hear_question(&mut self, question: u8) -> Result<(), BeaconError> {
        self.check_dialogue(question)?;
        if self.hears(Input::Question(question), self.why_deaf()) {
            self.beacon = self.beacon.acknowledged()?;
            self.dialogue.ask(question);
        }
        Ok(())
    }

    pub(super) fn answer(&mut self, question: u8, answer: u8) -> Result<(), BeaconError> {
        self.check_dialogue(question)?;
        if !self.transmitter.is_alerting() {
            return Err(BeaconError::NotActive);
        }
        self.dialogue.answer(question, answer)
    }

    pub(super) fn hear_answer_acknowledged(&mut self, question: u8) -> Result<(), BeaconError> {
        self.check_dialogue(question)?;
        if !self.dialogue.has_answered(question) {
            return Err(BeaconError::NoAnswer(question));
        }
        // That depends on the seed, so it cannot be an error.
        let is_early = !self.is_rehearsal && self.dialogue.has_unsent_answer(question);
        let reason = self
            .why_deaf()
            .or(is_early.then_some(Unheard::AnswerNotSent));
        if self.hears(Input::AcknowledgeAnswer(question), reason) {
            self.beacon = self.beacon.acknowledged()?;
            self.dialogue.acknowledge(question);
        }
        Ok(())
    }

    fn check_dialogue(&self, question: u8) -> Result<(), BeaconError> {
        if !self.given.is_two_way() {
            return Err(BeaconError::NotTwoWay);
        }
        if self.given.is_unchanging() {
            return Err(BeaconError::Unchanging);
        }
        check_question(question)
    }

    fn why_deaf(&self) -> Option<Unheard> {
        if !self.transmitter.is_alerting() {
            Some(Unheard::NotActive)
        } else if self.is_listening() {
            None
        } else if !self.beacon.awaits_return_link() {
            Some(Unheard::AlreadyAcknowledged)
        } else if self.windows.is_some() && self.utc.is_none() {
            Some(Unheard::NoUtc)
        } else {
            Some(Unheard::OutsideWindow)
        }
    }

    /// Reports an input that is not heard.
    fn hears(&mut self, input: Input, reason: Option<Unheard>) -> bool {
        self.outputs
            .extend(reason.map(|reason| (self.now, Output::Unheard(input, reason))));
        reason.is_none()
    }

    fn give_feedback(&mut self, beacon: Beacon, is_timed: bool) {
        self.feedback_is_due |=
            is_timed && beacon != self.beacon && beacon.generation() == Generation::Sgb;
        self.beacon = beacon;
        self.windows.take_if(|_| !beacon.awaits_return_link());
    }
}

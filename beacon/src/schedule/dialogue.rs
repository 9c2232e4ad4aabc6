//! The questions and answers of a two-way beacon: T.018 4.5.17.1 and 4.5.17.2.

use alloc::vec::Vec;

use crate::beacon::{BeaconError, Slots};

/// An acknowledged initial question is sent so many times more, with no answer.
const ECHOES: u8 = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Dialogue {
    /// Those still to be put to the user, in order.
    initial: Vec<u8>,
    /// What field 4 has to carry, oldest first.
    stack: Vec<Exchange>,
    /// One bit for each question that has been answered since activation.
    answered: u128,
    /// How many times field 4 has been sent.
    bursts: u64,
    /// Until something happens, field 4 stays just as it was given.
    has_begun: bool,
}

#[derive(Clone, Copy, Debug)]
struct Exchange {
    question: u8,
    is_follow_on: bool,
    stage: Stage,
    /// The burst that last carried it as it now is.
    last_sent: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Asked,
    Answered(u8),
    /// With the count of echoes still to be sent.
    Acknowledged(u8),
}

pub(super) fn check_question(question: u8) -> Result<(), BeaconError> {
    match question {
        1..=127 => Ok(()),
        _ => Err(BeaconError::DialogueNumber),
    }
}

impl Dialogue {
    /// `given` is what the beacon's message carries at activation.
    pub fn new(initial: &[u8], given: Slots) -> Self {
        let mut dialogue = Self::default();
        for (question, answer) in given.into_iter().filter(|(question, _)| *question != 0) {
            let stage = if answer == 0 {
                Stage::Asked
            } else {
                Stage::Answered(answer)
            };
            dialogue.push(question, answer == 0 || !initial.contains(&question), stage);
        }
        dialogue.initial = initial.to_vec();
        dialogue
            .initial
            .retain(|question| given.iter().all(|slot| slot.0 != *question));
        dialogue.has_begun = false;
        dialogue
    }

    fn push(&mut self, question: u8, is_follow_on: bool, stage: Stage) {
        self.stack.retain(|exchange| exchange.question != question);
        self.stack.push(Exchange {
            question,
            is_follow_on,
            stage,
            last_sent: None,
        });
        self.answered |= u128::from(stage != Stage::Asked) << question;
        self.has_begun = true;
    }

    fn waiting(&self) -> impl Iterator<Item = u8> {
        let asked = self
            .stack
            .iter()
            .filter(|exchange| exchange.stage == Stage::Asked);
        asked.map(|exchange| exchange.question)
    }

    /// The ground repeats a question until it sees that it has arrived, by when it may have been
    /// answered. That answer stays until it is acknowledged (T.018 4.5.17.2.2 f).
    pub fn ask(&mut self, question: u8) {
        let is_repeat = self.waiting().any(|waiting| waiting == question)
            || self.place_of_answer(question).is_some();
        if !is_repeat {
            self.initial.retain(|&initial| initial != question);
            self.push(question, true, Stage::Asked);
        }
    }

    /// Answering an initial question skips any before it.
    pub fn answer(&mut self, question: u8, answer: u8) -> Result<(), BeaconError> {
        if !(1..=15).contains(&answer) {
            return Err(BeaconError::DialogueNumber);
        }
        let place = self.initial.iter().position(|&initial| initial == question);
        if place.is_none() && self.waiting().all(|waiting| waiting != question) {
            return Err(BeaconError::NoQuestion(question));
        }
        if let Some(first) = self.waiting().next().filter(|&first| first != question) {
            return Err(BeaconError::QuestionFirst(first));
        }
        self.initial.drain(..place.map_or(0, |place| place + 1));
        self.push(question, place.is_none(), Stage::Answered(answer));
        Ok(())
    }

    pub fn has_answered(&self, question: u8) -> bool {
        self.answered >> question & 1 == 1
    }

    pub fn has_unsent_answer(&self, question: u8) -> bool {
        let place = self.place_of_answer(question);
        place.is_some_and(|place| self.stack[place].last_sent.is_none())
    }

    fn place_of_answer(&self, question: u8) -> Option<usize> {
        self.stack.iter().position(|exchange| {
            exchange.question == question && matches!(exchange.stage, Stage::Answered(_))
        })
    }

    /// The ground repeats this too, so a second one changes nothing.
    pub fn acknowledge(&mut self, question: u8) {
        match self.place_of_answer(question) {
            Some(place) if self.stack[place].is_follow_on => drop(self.stack.remove(place)),
            Some(place) => {
                self.stack[place].stage = Stage::Acknowledged(ECHOES);
                self.stack[place].last_sent = None;
            }
            None => return,
        }
        self.has_begun = true;
    }

    /// What the next field 4 carries, if not what was given.
    ///
    /// News goes first, and a follow-on question's before any other. Then come those that have
    /// waited longest, so that a stack too tall for one burst rotates.
    pub fn send(&mut self) -> Option<Slots> {
        let mut order: Vec<usize> = (0..self.stack.len()).collect();
        order.sort_by_key(|&place| {
            let Exchange {
                last_sent,
                is_follow_on,
                ..
            } = self.stack[place];
            (last_sent, !(is_follow_on && last_sent.is_none()))
        });
        let mut slots = Slots::default();
        order.truncate(slots.len());
        order.sort_unstable();
        for (slot, place) in slots.iter_mut().zip(order) {
            let exchange = &mut self.stack[place];
            exchange.last_sent = Some(self.bursts);
            slot.0 = exchange.question;
            match &mut exchange.stage {
                Stage::Asked => {}
                Stage::Answered(answer) => slot.1 = *answer,
                Stage::Acknowledged(echoes) => *echoes -= 1,
            }
        }
        self.stack
            .retain(|exchange| exchange.stage != Stage::Acknowledged(0));
        self.bursts += 1;
        self.has_begun.then_some(slots)
    }
}

//! Takes a burst from `START` to its outcome, and keeps in what may not leave.

use rust_hdl::prelude::*;

use super::map::{self, Outcome};
use super::registers::{Mask, Word};
use crate::constant::Const;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    /// A load that a reset left running must end first.
    Load,
    Loading,
    Judging,
    Sending,
    /// The samples that have been made leave the queue.
    Draining,
}

/// An outcome, where `STATUS` has it.
type Code<const OUTCOME: u64> = Const<32, OUTCOME>;

const fn code(outcome: Outcome) -> u64 {
    (outcome as u64) << map::OUTCOME.mask.trailing_zeros()
}

/// The state machine. `sending` is high only while the power-up check has passed, and the message
/// is harmless or the block armed.
#[derive(LogicBlock, Default)]
pub struct Control {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The registers' ports of these names.
    pub commands: Signal<In, Word>,
    pub status: Signal<Out, Word>,
    pub events: Signal<Out, Word>,
    /// The engine is reading the settings, so they must not be written.
    pub hold: Signal<Out, Bit>,
    pub armed: Signal<In, Bit>,
    /// What has been loaded is a burst that this block can make.
    pub feasible: Signal<In, Bit>,

    /// The engine's ports of these names.
    pub checking: Signal<In, Bit>,
    pub passed: Signal<In, Bit>,
    pub load: Signal<Out, Bit>,
    pub loading: Signal<In, Bit>,
    pub harmless: Signal<In, Bit>,
    pub start: Signal<Out, Bit>,
    pub halt: Signal<Out, Bit>,
    pub busy: Signal<In, Bit>,

    /// Samples may enter the queue.
    pub sending: Signal<Out, Bit>,
    pub queue_empty: Signal<In, Bit>,

    start_bit: Mask<{ map::START.mask as u64 }>,
    stop_bit: Mask<{ map::STOP.mask as u64 }>,
    busy_bit: Mask<{ map::BUSY.mask as u64 }>,
    checking_bit: Mask<{ map::CHECKING.mask as u64 }>,
    passed_bit: Mask<{ map::CHECK_PASSED.mask as u64 }>,
    armed_bit: Mask<{ map::ARMED.mask as u64 }>,
    sent_bit: Mask<{ map::SENT.mask as u64 }>,
    withheld_bit: Mask<{ map::WITHHELD.mask as u64 }>,
    sent: Code<{ code(Outcome::Sent) }>,
    stopped: Code<{ code(Outcome::Stopped) }>,
    not_harmless: Code<{ code(Outcome::NotHarmless) }>,
    disarmed: Code<{ code(Outcome::Disarmed) }>,
    not_checked: Code<{ code(Outcome::NotChecked) }>,
    bad_settings: Code<{ code(Outcome::BadSettings) }>,
    sound: Signal<Local, Bit>,
    permitted: Signal<Local, Bit>,
    stop: Signal<Local, Bit>,
    state: DFF<State>,
    outcome: DFF<Word>,
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, outcome);
        self.sound.next = self.passed.val() && !self.checking.val();
        self.permitted.next = self.harmless.val() || self.armed.val();
        self.stop.next = (self.commands.val() & self.stop_bit.val()).any();
        self.events.next = 0.into();
        self.start.next = false;

        match self.state.q.val() {
            State::Idle => {
                if (self.commands.val() & self.start_bit.val()).any() && !self.stop.val() {
                    self.state.d.next = State::Load;
                    if !self.sound.val() {
                        self.outcome.d.next = self.not_checked.val();
                        self.state.d.next = State::Draining;
                    }
                }
            }
            State::Load => {
                if !self.loading.val() {
                    self.state.d.next = State::Loading;
                }
            }
            State::Loading => {
                if !self.loading.val() {
                    self.state.d.next = State::Judging;
                }
            }
            State::Judging => {
                self.state.d.next = State::Draining;
                if !self.feasible.val() {
                    self.outcome.d.next = self.bad_settings.val();
                } else if !self.permitted.val() {
                    self.outcome.d.next = self.not_harmless.val();
                } else {
                    self.start.next = true;
                    self.state.d.next = State::Sending;
                }
            }
            State::Sending => {
                self.state.d.next = State::Draining;
                if !self.sound.val() {
                    self.outcome.d.next = self.not_checked.val();
                } else if !self.permitted.val() {
                    self.outcome.d.next = self.disarmed.val();
                } else if !self.busy.val() {
                    self.outcome.d.next = self.sent.val();
                } else if self.stop.val() {
                    self.outcome.d.next = self.stopped.val();
                } else {
                    self.state.d.next = State::Sending;
                }
            }
            State::Draining => {
                if self.queue_empty.val() {
                    self.state.d.next = State::Idle;
                    self.events.next = self.withheld_bit.val();
                    if self.outcome.q.val() == self.sent.val() {
                        self.events.next = self.sent_bit.val();
                    }
                }
            }
            _ => self.state.d.next = State::Idle,
        }
        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.outcome.d.next = 0.into();
        }

        self.load.next = self.state.q.val() == State::Load;
        self.hold.next = self.load.val()
            || self.state.q.val() == State::Loading
            || self.state.q.val() == State::Judging;
        self.halt.next =
            self.state.q.val() != State::Judging && self.state.q.val() != State::Sending;
        self.sending.next =
            self.state.q.val() == State::Sending && self.sound.val() && self.permitted.val();

        self.status.next = self.outcome.q.val();
        if self.state.q.val() != State::Idle {
            self.status.next = self.status.val() | self.busy_bit.val();
        }
        if self.checking.val() {
            self.status.next = self.status.val() | self.checking_bit.val();
        }
        if self.sound.val() {
            self.status.next = self.status.val() | self.passed_bit.val();
        }
        if self.armed.val() {
            self.status.next = self.status.val() | self.armed_bit.val();
        }
    }
}

//! The course of one burst.

use rust_hdl::prelude::*;
use sar406_link::Withheld;

use crate::constant::Const;

/// A [`Withheld`], or zero for none.
pub type Reason = Bits<4>;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Load,
    DryStart,
    Dry,
    Lead,
    Send,
    Drain,
    Trail,
}

/// Takes a burst from `go` to silence, and says how it ended.
///
/// The first millisecond is the loader's. Then, if the message may leave, `transmit` rises; the
/// samples begin after the front end's lead; and `transmit` falls one to two milliseconds after the
/// last. C/S T.018 2.4.1 allows 25 ms on each side. T.001 2.3.2 allows -10 dBm until about 0.6 ms
/// before the power rises, which only the front end's carrier leak could exceed.
///
/// A dry burst is judged alike, and then made as fast as the core can with `transmit` low. Any
/// objection ends a burst at the next edge.
#[derive(LogicBlock, Default)]
pub struct BurstControl {
    pub clock: Signal<In, Clock>,
    /// Must follow a millisecond tick or restart the timebase. Ignored while `busy`.
    pub go: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    /// The front end wants another sample.
    pub pace: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    /// The samples are asked for from here on, since the first takes over two samples to make.
    pub eve: Signal<In, Bit>,
    pub armed: Signal<In, Bit>,
    pub locked_out: Signal<In, Bit>,
    /// The power-up check.
    pub passed: Signal<In, Bit>,
    /// The front end's own objection.
    pub fault: Signal<In, Reason>,
    /// The loader's verdict.
    pub filled: Signal<In, Bit>,
    pub harmless: Signal<In, Bit>,
    pub test_coded: Signal<In, Bit>,
    pub dry: Signal<In, Bit>,

    /// The engine is halted between bursts.
    pub halt: Signal<Out, Bit>,
    pub start: Signal<Out, Bit>,
    pub sample_enable: Signal<Out, Bit>,
    pub engine_busy: Signal<In, Bit>,

    pub busy: Signal<Out, Bit>,
    /// The request to the watchdog.
    pub transmit: Signal<Out, Bit>,
    /// For the last clock of `busy`: see [`Reporter`](super::reporter::Reporter).
    pub sent: Signal<Out, Bit>,
    pub made: Signal<Out, Bit>,
    pub withheld: Signal<Out, Reason>,

    empty_slot: Const<4, { Withheld::EmptySlot as u64 }>,
    not_harmless: Const<4, { Withheld::NotHarmless as u64 }>,
    host_parity: Const<4, { Withheld::HostParity as u64 }>,
    disarmed: Const<4, { Withheld::Disarmed as u64 }>,
    stopped: Const<4, { Withheld::Stopped as u64 }>,
    watchdog: Const<4, { Withheld::Watchdog as u64 }>,
    check_failed: Const<4, { Withheld::CheckFailed as u64 }>,
    lead_ticks: Const<4, 0>,
    state: DFF<State>,
    ticks_left: DFF<Bits<4>>,
    starting: DFF<Bit>,
    enabling: DFF<Bit>,
    /// How the burst ended, in the clock after it did.
    ended_sent: DFF<Bit>,
    ended_made: DFF<Bit>,
    ended_withheld: DFF<Reason>,
    was_under_way: DFF<Bit>,
    under_way: Signal<Local, Bit>,
    permitted: Signal<Local, Bit>,
    /// Why the burst must end now, or zero.
    objection: Signal<Local, Reason>,
}

impl BurstControl {
    /// The samples begin `lead_ms` after `transmit` rises.
    pub fn new(lead_ms: u64) -> Self {
        Self {
            lead_ticks: Const::replaced_by(lead_ms - 1),
            ..Self::default()
        }
    }
}

impl Logic for BurstControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, ticks_left, starting, enabling);
        dff_setup!(
            self,
            clock,
            ended_sent,
            ended_made,
            ended_withheld,
            was_under_way
        );
        self.under_way.next = self.state.q.val() != State::Idle;
        self.busy.next = self.under_way.val() || self.was_under_way.q.val();
        self.transmit.next = self.state.q.val() == State::Lead
            || self.state.q.val() == State::Send
            || self.state.q.val() == State::Drain
            || self.state.q.val() == State::Trail;
        self.halt.next = !self.was_under_way.q.val();
        self.start.next = self.starting.q.val();
        self.sample_enable.next = self.enabling.q.val();
        self.sent.next = self.ended_sent.q.val();
        self.made.next = self.ended_made.q.val();
        self.withheld.next = self.ended_withheld.q.val();
        self.was_under_way.d.next = self.under_way.val();
        self.starting.d.next = false;
        self.enabling.d.next = false;
        self.ended_sent.d.next = false;
        self.ended_made.d.next = false;
        self.ended_withheld.d.next = 0.into();

        self.permitted.next = self.harmless.val() || self.armed.val();
        self.objection.next = 0.into();
        if self.stop.val() {
            self.objection.next = self.stopped.val();
        } else if self.transmit.val() {
            if self.locked_out.val() {
                self.objection.next = self.watchdog.val();
            } else if !self.permitted.val() {
                self.objection.next = self.disarmed.val();
            } else if self.dry.val() || !self.passed.val() {
                self.objection.next = self.check_failed.val();
            } else {
                self.objection.next = self.fault.val();
            }
        } else if self.state.q.val() == State::Load && self.millisecond.val() {
            if !self.dry.val() && !self.passed.val() {
                self.objection.next = self.check_failed.val();
            } else if !self.filled.val() {
                self.objection.next = self.empty_slot.val();
            } else if !self.permitted.val() && self.test_coded.val() {
                self.objection.next = self.host_parity.val();
            } else if !self.permitted.val() {
                self.objection.next = self.not_harmless.val();
            }
        }

        match self.state.q.val() {
            State::Idle => {
                if self.go.val() && !self.stop.val() {
                    self.state.d.next = State::Load;
                }
            }
            State::Load => {
                self.ticks_left.d.next = self.lead_ticks.val();
                self.starting.d.next = self.millisecond.val();
                if self.millisecond.val() && self.dry.val() {
                    self.state.d.next = State::DryStart;
                } else if self.millisecond.val() {
                    self.state.d.next = State::Lead;
                }
            }
            State::DryStart => self.state.d.next = State::Dry,
            State::Dry => {
                self.enabling.d.next = true;
                if !self.engine_busy.val() {
                    self.ended_made.d.next = true;
                    self.state.d.next = State::Idle;
                }
            }
            State::Lead => {
                if self.millisecond.val() {
                    self.ticks_left.d.next = self.ticks_left.q.val() - 1;
                }
                if self.eve.val() && self.ticks_left.q.val() == 0 {
                    self.state.d.next = State::Send;
                }
            }
            State::Send => {
                self.enabling.d.next = self.pace.val();
                if !self.engine_busy.val() {
                    self.state.d.next = State::Drain;
                }
            }
            State::Drain => {
                if self.millisecond.val() {
                    self.state.d.next = State::Trail;
                }
            }
            State::Trail => {
                if self.millisecond.val() {
                    self.ended_sent.d.next = true;
                    self.ended_made.d.next = true;
                    self.state.d.next = State::Idle;
                }
            }
        }

        if self.under_way.val() && self.objection.val().any() {
            self.state.d.next = State::Idle;
            self.ended_sent.d.next = false;
            self.ended_made.d.next = false;
            self.ended_withheld.d.next = self.objection.val();
        }
    }
}

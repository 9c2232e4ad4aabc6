//! The course of one burst.

use rust_hdl::prelude::*;
use sar406_link::Withheld;

use super::constant::Const;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Load,
    Lead,
    Send,
    Drain,
    Trail,
}

/// Takes a burst from `go` to silence, and counts how it ended.
///
/// The first millisecond is the loader's. Then, if the message may leave, `transmit` rises; the
/// samples begin a millisecond later; and `transmit` falls one to two milliseconds after the last.
/// C/S T.018 2.4.1 allows 25 ms on each side. T.001 2.3.2 allows -10 dBm until about 0.6 ms before
/// the power rises, which only the front end's carrier leak could exceed.
///
/// `stop`, `locked_out`, or the loss of `armed` where it is needed, ends the burst at the next edge.
#[derive(LogicBlock, Default)]
pub struct BurstControl {
    pub clock: Signal<In, Clock>,
    /// Must follow a millisecond tick or restart the timebase. Ignored while `busy`.
    pub go: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    pub sample: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    pub armed: Signal<In, Bit>,
    pub locked_out: Signal<In, Bit>,
    /// The loader's verdict.
    pub filled: Signal<In, Bit>,
    pub harmless: Signal<In, Bit>,
    pub test_coded: Signal<In, Bit>,

    /// The core is held in reset between bursts.
    pub core_reset: Signal<Out, Bit>,
    pub core_start: Signal<Out, Bit>,
    pub core_enable: Signal<Out, Bit>,
    pub core_busy: Signal<In, Bit>,

    pub busy: Signal<Out, Bit>,
    /// The request to the watchdog.
    pub transmit: Signal<Out, Bit>,
    pub bursts_sent: Signal<Out, Bits<16>>,
    pub bursts_withheld: Signal<Out, Bits<8>>,
    /// A [`Withheld`], or zero if there has been none.
    pub last_withheld: Signal<Out, Bits<3>>,
    /// The latest burst to end was withheld.
    pub warning: Signal<Out, Bit>,

    empty_slot: Const<3, { Withheld::EmptySlot as u64 }>,
    not_harmless: Const<3, { Withheld::NotHarmless as u64 }>,
    host_parity: Const<3, { Withheld::HostParity as u64 }>,
    disarmed: Const<3, { Withheld::Disarmed as u64 }>,
    stopped: Const<3, { Withheld::Stopped as u64 }>,
    watchdog: Const<3, { Withheld::Watchdog as u64 }>,
    state: DFF<State>,
    out_of_reset: DFF<Bit>,
    starting: DFF<Bit>,
    enabling: DFF<Bit>,
    sent: DFF<Bits<16>>,
    withheld: DFF<Bits<8>>,
    reason: DFF<Bits<3>>,
    warned: DFF<Bit>,
    permitted: Signal<Local, Bit>,
    /// Why the burst must end now, or zero.
    objection: Signal<Local, Bits<3>>,
}

impl Logic for BurstControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, out_of_reset, starting, enabling);
        dff_setup!(self, clock, sent, withheld, reason, warned);
        self.busy.next = self.state.q.val() != State::Idle;
        self.transmit.next = self.busy.val() && self.state.q.val() != State::Load;
        self.core_reset.next = !self.out_of_reset.q.val();
        self.core_start.next = self.starting.q.val();
        self.core_enable.next = self.enabling.q.val();
        self.bursts_sent.next = self.sent.q.val();
        self.bursts_withheld.next = self.withheld.q.val();
        self.last_withheld.next = self.reason.q.val();
        self.warning.next = self.warned.q.val();
        self.out_of_reset.d.next = self.busy.val();
        self.starting.d.next = false;
        self.enabling.d.next = false;

        self.permitted.next = self.harmless.val() || self.armed.val();
        self.objection.next = 0.into();
        if self.stop.val() {
            self.objection.next = self.stopped.val();
        } else if self.transmit.val() {
            if self.locked_out.val() {
                self.objection.next = self.watchdog.val();
            } else if !self.permitted.val() {
                self.objection.next = self.disarmed.val();
            }
        } else if self.millisecond.val() {
            if !self.filled.val() {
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
                if self.millisecond.val() {
                    self.starting.d.next = true;
                    self.state.d.next = State::Lead;
                }
            }
            State::Lead => {
                if self.millisecond.val() {
                    self.enabling.d.next = true;
                    self.state.d.next = State::Send;
                }
            }
            State::Send => {
                self.enabling.d.next = self.sample.val();
                if !self.core_busy.val() {
                    self.state.d.next = State::Drain;
                }
            }
            State::Drain => {
                if self.millisecond.val() {
                    self.state.d.next = State::Trail;
                }
            }
            _ => {
                if self.millisecond.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }

        if self.busy.val() && self.objection.val().any() {
            self.state.d.next = State::Idle;
            self.withheld.d.next = self.withheld.q.val() + 1;
            self.reason.d.next = self.objection.val();
            self.warned.d.next = true;
        } else if self.state.q.val() == State::Trail && self.millisecond.val() {
            self.sent.d.next = self.sent.q.val() + 1;
            self.warned.d.next = false;
        }
    }
}

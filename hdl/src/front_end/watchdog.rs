//! The last word on the transmitter.

use rust_hdl::prelude::*;
use sar406_link::timing::{Clocking, WatchdogLimits};

use crate::constant::Const;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Rested,
    On,
    Pause,
    Lockout,
}

/// Passes `request` to `enable` a clock later, within its [`WatchdogLimits`].
///
/// It shares nothing with the rest of the design but the clock, and has no reset, so nothing can
/// lengthen a transmission or shorten a pause. A request that sticks high gets one transmission.
#[derive(LogicBlock, Default)]
pub struct Watchdog {
    pub clock: Signal<In, Clock>,
    pub request: Signal<In, Bit>,
    /// Straight from a flip-flop; low at power-up.
    pub enable: Signal<Out, Bit>,
    /// A request would be granted.
    pub rested: Signal<Out, Bit>,
    /// From the cutting of a transmission until the lockout has passed and `request` has fallen.
    pub locked_out: Signal<Out, Bit>,
    on_time_end: Const<29, 0>,
    pause_end: Const<29, 0>,
    lockout_end: Const<29, 0>,
    state: DFF<State>,
    elapsed: DFF<Bits<29>>,
    enabled: DFF<Bit>,
}

impl Watchdog {
    pub fn new(clocking: Clocking, limits: WatchdogLimits) -> Self {
        let last_clock = |time| Const::replaced_by(clocking.clocks_in(time) - 1);
        Self {
            on_time_end: last_clock(limits.on_time),
            pause_end: last_clock(limits.pause),
            lockout_end: last_clock(limits.lockout),
            ..Self::default()
        }
    }
}

impl Logic for Watchdog {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, elapsed, enabled);
        self.enable.next = self.enabled.q.val();
        self.rested.next = self.state.q.val() == State::Rested;
        self.locked_out.next = self.state.q.val() == State::Lockout;
        self.elapsed.d.next = self.elapsed.q.val() + 1;
        self.enabled.d.next = false;

        match self.state.q.val() {
            State::Rested => {
                self.elapsed.d.next = 0.into();
                if self.request.val() {
                    self.enabled.d.next = true;
                    self.state.d.next = State::On;
                }
            }
            State::On => {
                if self.elapsed.q.val() == self.on_time_end.val() {
                    self.elapsed.d.next = 0.into();
                    self.state.d.next = State::Lockout;
                } else if !self.request.val() {
                    self.elapsed.d.next = 0.into();
                    self.state.d.next = State::Pause;
                } else {
                    self.enabled.d.next = true;
                }
            }
            State::Pause => {
                if self.elapsed.q.val() == self.pause_end.val() {
                    self.state.d.next = State::Rested;
                }
            }
            State::Lockout => {
                if self.elapsed.q.val() == self.lockout_end.val() {
                    self.elapsed.d.next = self.elapsed.q.val();
                    if !self.request.val() {
                        self.state.d.next = State::Rested;
                    }
                }
            }
        }
    }
}

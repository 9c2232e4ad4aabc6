//! Plays the list of steps.

use rust_hdl::prelude::*;
use sar406_link::layout::{BUILT_IN_BASE, STEP_BYTES, step_flag};

use crate::constant::{Byte, Const};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Stopped,
    Queued,
    Fetch,
    Decode,
    Wait,
}

/// Reads each step as the one before it starts, waits as it says, and starts its burst.
///
/// A timed step starts on a millisecond tick, so waits add up with no drift. If the transmitter is
/// not `ready` then, the step starts on the first tick when it is. A trigger that comes early, or
/// when the transmitter is not ready, is ignored: a triggered burst is never late.
///
/// `reset` starts the built-in program afresh, and wins over `finish`, which wins over `start`. A
/// step that was never written stops the list.
#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Plays the host's list from `first_step`, forgetting any loop point.
    pub start: Signal<In, Bit>,
    pub first_step: Signal<In, Bits<8>>,
    pub finish: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    pub triggered: Signal<In, Bit>,
    pub ready: Signal<In, Bit>,

    /// A read may begin. It lasts five clocks, during which `reading` is high.
    pub memory_free: Signal<In, Bit>,
    pub reading: Signal<Out, Bit>,
    pub read_address: Signal<Out, Bits<12>>,
    pub read_data: Signal<In, Bits<8>>,

    /// One clock to send `slot` of the `built_in` or the host's program.
    pub go: Signal<Out, Bit>,
    pub slot: Signal<Out, Bits<4>>,
    pub built_in: Signal<Out, Bit>,
    /// High with a `go` that a trigger caused.
    pub restart_timebase: Signal<Out, Bit>,
    /// Stays high through the last `go`.
    pub running: Signal<Out, Bit>,
    pub awaiting_trigger: Signal<Out, Bit>,
    pub step: Signal<Out, Bits<8>>,

    built_in_base: Const<12, { BUILT_IN_BASE as u64 }>,
    step_bytes: Const<3, { STEP_BYTES as u64 }>,
    on_trigger_flag: Byte<{ step_flag::ON_TRIGGER as u64 }>,
    loop_point_flag: Byte<{ step_flag::LOOP_POINT as u64 }>,
    last_flag: Byte<{ step_flag::LAST as u64 }>,
    written_flag: Byte<{ step_flag::WRITTEN as u64 }>,
    state: DFF<State>,
    playing_built_in: DFF<Bit>,
    index: DFF<Bits<8>>,
    loop_index: DFF<Bits<8>>,
    has_loop: DFF<Bit>,
    bytes_asked: DFF<Bits<3>>,
    flags: DFF<Bits<8>>,
    remaining_ms: DFF<Bits<24>>,
    in_last_ms: DFF<Bit>,
    launched: DFF<Bit>,
    on_trigger: Signal<Local, Bit>,
    is_loop_point: Signal<Local, Bit>,
    is_last: Signal<Local, Bit>,
    is_written: Signal<Local, Bit>,
    expired: Signal<Local, Bit>,
    due: Signal<Local, Bit>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            playing_built_in,
            index,
            loop_index,
            has_loop
        );
        dff_setup!(
            self,
            clock,
            bytes_asked,
            flags,
            remaining_ms,
            in_last_ms,
            launched
        );
        self.slot.next = self.flags.q.val().get_bits::<4>(0);
        self.on_trigger.next = (self.flags.q.val() & self.on_trigger_flag.val()).any();
        self.is_loop_point.next = (self.flags.q.val() & self.loop_point_flag.val()).any();
        self.is_last.next = (self.flags.q.val() & self.last_flag.val()).any();
        self.is_written.next = (self.flags.q.val() & self.written_flag.val()).any();

        self.in_last_ms.d.next = self.remaining_ms.q.val().get_bits::<23>(1) == 0;
        self.expired.next = self.in_last_ms.q.val() && !self.remaining_ms.q.val().get_bit(0);
        self.due.next = self.in_last_ms.q.val() && self.millisecond.val();
        if self.on_trigger.val() {
            self.due.next = self.expired.val() && self.triggered.val();
        }

        self.go.next = self.launched.q.val();
        self.restart_timebase.next = self.launched.q.val() && self.on_trigger.val();
        self.built_in.next = self.playing_built_in.q.val();
        self.running.next = self.state.q.val() != State::Stopped || self.launched.q.val();
        self.awaiting_trigger.next =
            self.state.q.val() == State::Wait && self.on_trigger.val() && self.expired.val();
        self.step.next = self.index.q.val();
        self.reading.next = self.state.q.val() == State::Fetch;
        self.read_address.next = (bit_cast::<12, 8>(self.index.q.val()) << 2)
            | bit_cast::<12, 2>(self.bytes_asked.q.val().get_bits::<2>(0));
        if self.playing_built_in.q.val() {
            self.read_address.next = self.read_address.val() | self.built_in_base.val();
        }

        self.launched.d.next = false;
        match self.state.q.val() {
            State::Queued => {
                self.bytes_asked.d.next = 0.into();
                // The loader has yet to claim the memory in the clock of `go`.
                if self.memory_free.val() && !self.launched.q.val() {
                    self.state.d.next = State::Fetch;
                }
            }
            State::Fetch => {
                // The data lags its address, so a stale byte goes first and falls off the top.
                self.flags.d.next = self.remaining_ms.q.val().get_bits::<8>(16);
                self.remaining_ms.d.next =
                    (self.remaining_ms.q.val() << 8) | bit_cast::<24, 8>(self.read_data.val());
                self.bytes_asked.d.next = self.bytes_asked.q.val() + 1;
                if self.bytes_asked.q.val() == self.step_bytes.val() {
                    self.state.d.next = State::Decode;
                }
            }
            State::Decode => {
                self.state.d.next = State::Stopped;
                if self.is_written.val() {
                    self.state.d.next = State::Wait;
                }
                if self.is_loop_point.val() {
                    self.loop_index.d.next = self.index.q.val();
                    self.has_loop.d.next = true;
                }
            }
            State::Wait => {
                if self.millisecond.val() && !self.expired.val() {
                    self.remaining_ms.d.next = self.remaining_ms.q.val() - 1;
                }
                if self.due.val() && self.ready.val() {
                    self.launched.d.next = true;
                    self.index.d.next = self.index.q.val() + 1;
                    self.state.d.next = State::Queued;
                    if self.is_last.val() && self.has_loop.q.val() {
                        self.index.d.next = self.loop_index.q.val();
                    } else if self.is_last.val() {
                        self.state.d.next = State::Stopped;
                    }
                }
            }
            _ => {
                self.state.d.next = State::Stopped;
            }
        }

        if self.reset.val() {
            self.playing_built_in.d.next = true;
            self.index.d.next = 0.into();
        } else if self.start.val() {
            self.playing_built_in.d.next = false;
            self.index.d.next = self.first_step.val();
        }
        if self.reset.val() || self.start.val() || self.finish.val() {
            self.launched.d.next = false;
            self.has_loop.d.next = false;
            self.state.d.next = State::Queued;
            if self.finish.val() && !self.reset.val() {
                self.state.d.next = State::Stopped;
            }
        }
    }
}

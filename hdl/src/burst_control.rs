//! Starts a burst, paces its samples, and ends it.

use rust_hdl::prelude::*;
use sar406_golden::Pulse;
use sar406_golden::fgb::{LONG_FRAME_BITS, RAMP_CHIPS, SHORT_FRAME_BITS, ramp_down_chip};

use crate::words::{ChipCount, constant};

/// `ready` first rises this many clocks after `start`.
pub const START_CLOCKS: usize = 3;
/// `ready` rises again this many clocks after each sample is asked for.
pub const SAMPLE_CLOCKS: usize = 20;
/// A sample appears this many clocks after it is asked for.
pub const LATENCY_CLOCKS: usize = 40;
/// The mapper reads the time for this many clocks after a sample is asked for.
const MAPPER_CLOCKS: usize = 16;

type HalfChips = Bits<17>;
type Clocks = Bits<6>;

#[derive(Copy, Clone, PartialEq, Debug, LogicState)]
enum State {
    Idle,
    /// The settings have been latched; the code generators load their seeds.
    Seeding,
    /// The first chips move into the mapper.
    Priming,
    Running,
    /// The last samples leave the pipeline.
    Draining,
}

/// The core's state machine. It is idle at power-up and one clock after `reset`.
#[derive(LogicBlock)]
pub struct BurstControl {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    pub start: Signal<In, bool>,
    pub sample_enable: Signal<In, bool>,
    pub first_generation: Signal<In, bool>,
    pub long_frame: Signal<In, bool>,
    pub rrc: Signal<In, bool>,
    /// The next sample's time, which must be good two clocks after `advance`.
    pub chip: Signal<In, ChipCount>,
    pub second_half: Signal<In, bool>,
    pub busy: Signal<Out, bool>,
    pub ready: Signal<Out, bool>,
    /// Hold every block at the start of a burst.
    pub clear: Signal<Out, bool>,
    /// Take the first chips.
    pub prime: Signal<Out, bool>,
    /// Work out a sample: `sample_enable`, when it is taken and the burst is not over.
    pub sample: Signal<Out, bool>,
    /// Move time on, 16 clocks after `sample`.
    pub advance: Signal<Out, bool>,
    /// Zero the outputs at the next edge.
    pub silence: Signal<Out, bool>,
    half_sine_end: Constant<HalfChips>,
    rrc_end: Constant<HalfChips>,
    short_end: Constant<HalfChips>,
    long_end: Constant<HalfChips>,
    before_advance: Constant<Clocks>,
    before_ready: Constant<Clocks>,
    before_output: Constant<Clocks>,
    burst_end: Signal<Local, HalfChips>,
    now: Signal<Local, HalfChips>,
    taken: Signal<Local, bool>,
    drained: Signal<Local, bool>,
    state: DFF<State>,
    /// Clocks since `sample_enable` was taken.
    elapsed: DFF<Clocks>,
    waiting: DFF<bool>,
    advancing: DFF<bool>,
    over: DFF<bool>,
}

impl Default for BurstControl {
    fn default() -> Self {
        let fgb_end = |bit_count| constant(2 * (ramp_down_chip(bit_count) + RAMP_CHIPS));
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            start: Signal::default(),
            sample_enable: Signal::default(),
            first_generation: Signal::default(),
            long_frame: Signal::default(),
            rrc: Signal::default(),
            chip: Signal::default(),
            second_half: Signal::default(),
            busy: Signal::default(),
            ready: Signal::default(),
            clear: Signal::default(),
            prime: Signal::default(),
            sample: Signal::default(),
            advance: Signal::default(),
            silence: Signal::default(),
            half_sine_end: constant(Pulse::HalfSine.burst_end().ticks(1)),
            rrc_end: constant(Pulse::Rrc.burst_end().ticks(1)),
            short_end: fgb_end(SHORT_FRAME_BITS),
            long_end: fgb_end(LONG_FRAME_BITS),
            before_advance: constant(MAPPER_CLOCKS - 1),
            before_ready: constant(SAMPLE_CLOCKS - 1),
            before_output: constant(LATENCY_CLOCKS - 1),
            burst_end: Signal::default(),
            now: Signal::default(),
            taken: Signal::default(),
            drained: Signal::default(),
            state: DFF::default(),
            elapsed: DFF::default(),
            waiting: DFF::default(),
            advancing: DFF::default(),
            over: DFF::default(),
        }
    }
}

impl Logic for BurstControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, elapsed, waiting, advancing, over);
        if self.first_generation.val() && self.long_frame.val() {
            self.burst_end.next = self.long_end.val();
        } else if self.first_generation.val() {
            self.burst_end.next = self.short_end.val();
        } else if self.rrc.val() {
            self.burst_end.next = self.rrc_end.val();
        } else {
            self.burst_end.next = self.half_sine_end.val();
        }
        self.now.next = (bit_cast::<17, 16>(self.chip.val()) << 1)
            | bit_cast::<17, 1>(self.second_half.val().into());
        self.over.d.next = self.now.val() >= self.burst_end.val();

        self.taken.next = self.waiting.q.val() && self.sample_enable.val();
        self.drained.next = self.elapsed.q.val() == self.before_output.val();
        self.elapsed.d.next = self.elapsed.q.val() + 1;
        self.advancing.d.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.elapsed.d.next = 1.into();
                if self.start.val() {
                    self.state.d.next = State::Seeding;
                }
            }
            State::Seeding => self.state.d.next = State::Priming,
            State::Priming => {
                self.state.d.next = State::Running;
                self.waiting.d.next = true;
            }
            State::Running => {
                if self.waiting.q.val() {
                    self.elapsed.d.next = 1.into();
                }
                self.advancing.d.next = self.elapsed.q.val() == self.before_advance.val();
                if self.elapsed.q.val() == self.before_ready.val() {
                    self.waiting.d.next = true;
                }
                if self.taken.val() {
                    self.waiting.d.next = false;
                    if self.over.q.val() {
                        self.state.d.next = State::Draining;
                    }
                }
            }
            // Ending where the next sample would appear gives the last one its full time.
            State::Draining => {
                if self.drained.val() {
                    self.state.d.next = State::Idle;
                }
            }
            _ => self.state.d.next = State::Idle,
        }
        if self.reset.val() {
            self.state.d.next = State::Idle;
            self.waiting.d.next = false;
        }

        self.busy.next = self.state.q.val() != State::Idle;
        self.ready.next = self.waiting.q.val();
        self.clear.next =
            (self.state.q.val() == State::Idle) || (self.state.q.val() == State::Seeding);
        self.prime.next = self.state.q.val() == State::Priming;
        self.sample.next = self.taken.val() && !self.over.q.val();
        self.advance.next = self.advancing.q.val();
        self.silence.next =
            self.reset.val() || self.drained.val() || (self.state.q.val() == State::Idle);
    }
}

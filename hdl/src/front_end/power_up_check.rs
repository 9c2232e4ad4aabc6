//! The dry bursts that the gateware plays to itself before it may transmit.

use rust_hdl::prelude::*;
use sar406_link::CheckBurst;
use sar406_link::layout::{EXPECTED_OFFSET, SLOT_STRIDE};

use crate::constant::Const;

const MOST_BURSTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    WarmUp,
    Load,
    Loading,
    Start,
    Sending,
    Fetch,
    Compare,
    Over,
}

/// Loads each burst from a ROM, plays it as fast as the core can, and compares its signature with
/// the one that the model left in the ROM.
///
/// It runs once and has no reset. If it is not over after 2^22 clocks, which is 84 ms at 50 MHz, it
/// has failed.
#[derive(LogicBlock)]
pub struct PowerUpCheck {
    pub clock: Signal<In, Clock>,
    /// While `running`, the loader and the core obey these and no one else.
    pub load: Signal<Out, Bit>,
    pub loading: Signal<In, Bit>,
    pub read_offset: Signal<In, Bits<6>>,
    pub read_data: Signal<Out, Bits<8>>,
    pub start: Signal<Out, Bit>,
    pub busy: Signal<In, Bit>,
    /// Every one of these bursts is harmless, so an interlock that says otherwise is faulty.
    pub harmless: Signal<In, Bit>,
    /// The CRC above the count.
    pub signature: Signal<In, Bits<64>>,
    pub running: Signal<Out, Bit>,
    /// Rises a clock before `running` falls, or never.
    pub passed: Signal<Out, Bit>,
    last_burst: Const<2, 0>,
    expected_offset: Const<6, { EXPECTED_OFFSET as u64 }>,
    bursts: SyncROM<Bits<8>, { clog2(MOST_BURSTS * SLOT_STRIDE) }>,
    state: DFF<State>,
    over: DFF<Bit>,
    sound: DFF<Bit>,
    clocks: DFF<Bits<23>>,
    burst: DFF<Bits<2>>,
    byte_index: DFF<Bits<3>>,
    made: DFF<Bits<8>>,
    offset: Signal<Local, Bits<6>>,
    bits_before: Signal<Local, Bits<6>>,
    rest: Signal<Local, Bits<64>>,
}

impl PowerUpCheck {
    pub fn new(bursts: &[CheckBurst]) -> Self {
        assert!(
            (1..=MOST_BURSTS).contains(&bursts.len()),
            "a check has 1 to {MOST_BURSTS} bursts"
        );
        let mut image: Vec<u8> = bursts.iter().flat_map(CheckBurst::to_bytes).collect();
        image.resize(MOST_BURSTS * SLOT_STRIDE, 0);
        Self {
            clock: Signal::default(),
            load: Signal::default(),
            loading: Signal::default(),
            read_offset: Signal::default(),
            read_data: Signal::default(),
            start: Signal::default(),
            busy: Signal::default(),
            harmless: Signal::default(),
            signature: Signal::default(),
            running: Signal::default(),
            passed: Signal::default(),
            last_burst: Const::replaced_by(bursts.len() as u64 - 1),
            expected_offset: Const::default(),
            bursts: image.into_iter().map(|byte| byte.to_bits()).into(),
            state: DFF::default(),
            over: DFF::default(),
            sound: DFF::default(),
            clocks: DFF::default(),
            burst: DFF::default(),
            byte_index: DFF::default(),
            made: DFF::default(),
            offset: Signal::default(),
            bits_before: Signal::default(),
            rest: Signal::default(),
        }
    }
}

impl Default for PowerUpCheck {
    fn default() -> Self {
        Self::new(&sar406_link::check_bursts())
    }
}

impl Logic for PowerUpCheck {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, over, sound, clocks, burst, byte_index, made
        );
        clock!(self, clock, bursts);
        self.running.next = !self.over.q.val();
        self.passed.next = self.sound.q.val();
        self.load.next = self.state.q.val() == State::Load;
        self.start.next = self.state.q.val() == State::Start;

        self.offset.next = self.read_offset.val();
        if self.state.q.val() == State::Fetch {
            self.offset.next =
                self.expected_offset.val() | bit_cast::<6, 3>(self.byte_index.q.val());
        }
        self.bursts.address.next =
            (bit_cast::<8, 2>(self.burst.q.val()) << 6) | bit_cast::<8, 6>(self.offset.val());
        self.read_data.next = self.bursts.data.val();
        self.bits_before.next = bit_cast::<6, 3>(self.byte_index.q.val()) << 3;
        self.rest.next = self.signature.val() << self.bits_before.val();
        self.made.d.next = self.rest.val().get_bits::<8>(56);

        match self.state.q.val() {
            State::WarmUp => {
                // An iCE40's block RAMs read as zero for some microseconds after configuration.
                if self.clocks.q.val().get_bit(12) {
                    self.state.d.next = State::Load;
                }
            }
            State::Load => self.state.d.next = State::Loading,
            State::Loading => {
                if !self.loading.val() {
                    self.state.d.next = State::Start;
                }
            }
            State::Start => self.state.d.next = State::Sending,
            State::Sending => {
                if !self.busy.val() {
                    self.state.d.next = State::Fetch;
                }
            }
            State::Fetch => self.state.d.next = State::Compare,
            State::Compare => {
                self.byte_index.d.next = self.byte_index.q.val() + 1;
                if self.made.q.val() != self.bursts.data.val() || !self.harmless.val() {
                    self.state.d.next = State::Over;
                } else if !self.byte_index.q.val().all() {
                    self.state.d.next = State::Fetch;
                } else if self.burst.q.val() != self.last_burst.val() {
                    self.burst.d.next = self.burst.q.val() + 1;
                    self.state.d.next = State::Load;
                } else {
                    self.sound.d.next = true;
                    self.state.d.next = State::Over;
                }
            }
            State::Over => self.over.d.next = true,
        }
        if !self.over.q.val() {
            self.clocks.d.next = self.clocks.q.val() + 1;
        }
        if self.clocks.q.val().get_bit(22) {
            self.state.d.next = State::Over;
        }
    }
}

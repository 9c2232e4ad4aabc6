//! The receiving half of the UART.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;

use crate::constant::Const;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    StartBit,
    DataBits,
    StopBit,
    Break,
}

/// Receives 8N1 characters, sampling each bit at its middle.
///
/// A low shorter than half a bit is no start bit. A character is delivered at the middle of its
/// stop bit, which leaves room for a sender that runs fast.
#[derive(LogicBlock, Default)]
pub struct UartReceiver {
    pub clock: Signal<In, Clock>,
    /// Asynchronous; high when idle.
    pub line: Signal<In, Bit>,
    /// Holds from `valid` until the next character's first data bit.
    pub data: Signal<Out, Bits<8>>,
    /// One clock for each character.
    pub valid: Signal<Out, Bit>,
    /// High from a missing stop bit until the line is idle again.
    pub broken: Signal<Out, Bit>,
    whole_bit: Const<6, 0>,
    half_bit: Const<6, 0>,
    line_low: BitSynchronizer,
    state: DFF<State>,
    countdown: DFF<Bits<6>>,
    bits_taken: DFF<Bits<3>>,
    character: DFF<Bits<8>>,
    delivered: DFF<Bit>,
    level: Signal<Local, Bit>,
    middle: Signal<Local, Bit>,
}

impl UartReceiver {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            whole_bit: Const::replaced_by(clocking.clocks_per_bit() - 1),
            half_bit: Const::replaced_by(clocking.clocks_per_bit() / 2 - 1),
            ..Self::default()
        }
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, countdown, bits_taken, character, delivered
        );
        clock!(self, clock, line_low);
        // Inverted, so that the synchroniser powers up holding an idle line.
        self.line_low.sig_in.next = !self.line.val();
        self.level.next = !self.line_low.sig_out.val();
        self.data.next = self.character.q.val();
        self.valid.next = self.delivered.q.val();
        self.broken.next = self.state.q.val() == State::Break;
        self.delivered.d.next = false;

        self.middle.next = self.countdown.q.val() == 0;
        self.countdown.d.next = self.countdown.q.val() - 1;
        if self.middle.val() {
            self.countdown.d.next = self.whole_bit.val();
        }

        match self.state.q.val() {
            State::Idle => {
                self.countdown.d.next = self.half_bit.val();
                if !self.level.val() {
                    self.state.d.next = State::StartBit;
                }
            }
            State::StartBit => {
                if self.level.val() {
                    self.state.d.next = State::Idle;
                } else if self.middle.val() {
                    self.state.d.next = State::DataBits;
                }
            }
            State::DataBits => {
                if self.middle.val() {
                    self.character.d.next = (self.character.q.val() >> 1)
                        | (bit_cast::<8, 1>(self.level.val().into()) << 7);
                    self.bits_taken.d.next = self.bits_taken.q.val() + 1;
                    if self.bits_taken.q.val() == 7 {
                        self.state.d.next = State::StopBit;
                    }
                }
            }
            State::StopBit => {
                if self.middle.val() {
                    self.delivered.d.next = self.level.val();
                    self.state.d.next = State::Break;
                    if self.level.val() {
                        self.state.d.next = State::Idle;
                    }
                }
            }
            _ => {
                if self.level.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
    }
}

//! From a reply to characters.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;
use sar406_link::wire::{BEGIN, CRC_BYTES, END, ESCAPE, ESCAPE_MASK, REPLY_BYTES};

use super::crc::Crc;
use super::uart_sender::UartSender;
use crate::constant::{Byte, Const};

/// Version, number and answer, then the status.
const BODY_BYTES: usize = 3 + REPLY_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Open,
    Pick,
    Send,
    Close,
}

/// Frames and sends one reply. `body` is copied whole at `send`, so all its fields are of one clock.
#[derive(LogicBlock, Default)]
pub struct FrameSender {
    pub clock: Signal<In, Clock>,
    /// The first byte is the highest.
    pub body: Signal<In, Bits<{ 8 * BODY_BYTES }>>,
    /// Ignored while `busy`.
    pub send: Signal<In, Bit>,
    /// From the clock after `send` until the closing mark begins.
    pub busy: Signal<Out, Bit>,
    pub line: Signal<Out, Bit>,
    begin_mark: Byte<{ BEGIN as u64 }>,
    end_mark: Byte<{ END as u64 }>,
    escape_mark: Byte<{ ESCAPE as u64 }>,
    escape_mask: Byte<{ ESCAPE_MASK as u64 }>,
    body_length: Const<4, { BODY_BYTES as u64 }>,
    frame_length: Const<4, { (BODY_BYTES + CRC_BYTES) as u64 }>,
    uart: UartSender,
    crc: Crc,
    state: DFF<State>,
    unsent: DFF<Bits<{ 8 * BODY_BYTES }>>,
    picked: DFF<Bits<4>>,
    current: DFF<Bits<8>>,
    upcoming: Signal<Local, Bits<8>>,
}

impl FrameSender {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            uart: UartSender::new(clocking),
            ..Self::default()
        }
    }
}

impl Logic for FrameSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, unsent, picked, current);
        clock!(self, clock, uart, crc);
        self.line.next = self.uart.line.val();
        self.busy.next = self.state.q.val() != State::Idle;
        self.uart.data.next = self.current.q.val();
        self.uart.valid.next = false;

        // Feeding the CRC its own top byte shifts the next one up.
        self.upcoming.next = self.crc.remainder.val().get_bits::<8>(24);
        if self.picked.q.val() < self.body_length.val() {
            self.upcoming.next = self.unsent.q.val().get_bits::<8>(80);
        }
        self.crc.data.next = self.upcoming.val();
        self.crc.valid.next = false;
        self.crc.clear.next = self.state.q.val() == State::Idle;

        match self.state.q.val() {
            State::Idle => {
                self.picked.d.next = 0.into();
                if self.send.val() {
                    self.unsent.d.next = self.body.val();
                    self.state.d.next = State::Open;
                }
            }
            State::Open => {
                self.uart.data.next = self.begin_mark.val();
                self.uart.valid.next = true;
                if self.uart.ready.val() {
                    self.state.d.next = State::Pick;
                }
            }
            State::Pick => {
                // Waiting out the character before also gives the CRC its nine clocks.
                if self.picked.q.val() == self.frame_length.val() {
                    self.state.d.next = State::Close;
                } else if self.uart.ready.val() {
                    self.current.d.next = self.upcoming.val();
                    self.crc.valid.next = true;
                    self.unsent.d.next = self.unsent.q.val() << 8;
                    self.picked.d.next = self.picked.q.val() + 1;
                    self.state.d.next = State::Send;
                }
            }
            State::Send => {
                self.uart.valid.next = true;
                if self.current.q.val() == self.begin_mark.val()
                    || self.current.q.val() == self.end_mark.val()
                    || self.current.q.val() == self.escape_mark.val()
                {
                    self.uart.data.next = self.escape_mark.val();
                    if self.uart.ready.val() {
                        self.current.d.next = self.current.q.val() ^ self.escape_mask.val();
                    }
                } else if self.uart.ready.val() {
                    self.state.d.next = State::Pick;
                }
            }
            _ => {
                self.uart.data.next = self.end_mark.val();
                self.uart.valid.next = true;
                if self.uart.ready.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
    }
}

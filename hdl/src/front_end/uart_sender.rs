//! The sending half of the UART.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;

use crate::constant::Const;

/// Sends 8N1 characters. `data` is taken at an edge where `valid` and `ready` are both high.
#[derive(LogicBlock, Default)]
pub struct UartSender {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    /// Low from the edge that takes a character until its stop bit has ended.
    pub ready: Signal<Out, Bit>,
    /// High from power-up.
    pub line: Signal<Out, Bit>,
    whole_bit: Const<6, 0>,
    countdown: DFF<Bits<6>>,
    bits_left: DFF<Bits<4>>,
    /// Inverted, so that the zeros which shift in are the stop bit and the idle line.
    lows: DFF<Bits<9>>,
    inverted: Signal<Local, Bits<8>>,
}

impl UartSender {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            whole_bit: Const::replaced_by(clocking.clocks_per_bit() - 1),
            ..Self::default()
        }
    }
}

impl Logic for UartSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, countdown, bits_left, lows);
        self.line.next = !self.lows.q.val().get_bit(0);
        self.ready.next = self.bits_left.q.val() == 0;
        self.inverted.next = !self.data.val();

        if self.ready.val() {
            self.countdown.d.next = self.whole_bit.val();
            if self.valid.val() {
                self.lows.d.next = (bit_cast::<9, 8>(self.inverted.val()) << 1) | 1;
                self.bits_left.d.next = 10.into();
            }
        } else if self.countdown.q.val() == 0 {
            self.countdown.d.next = self.whole_bit.val();
            self.lows.d.next = self.lows.q.val() >> 1;
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }
    }
}

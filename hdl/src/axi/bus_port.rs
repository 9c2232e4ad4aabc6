//! The handshakes of an AXI4-Lite subordinate (Arm IHI 0022).

use rust_hdl::prelude::*;

use super::registers::Word;
use crate::constant::Const;

/// The answer to a transfer.
pub type Response = Bits<2>;

/// Takes one write and one read at a time. Every output is a register, or a register's complement.
///
/// A write's address and data are taken together, once both are offered, so neither need be stored.
#[derive(LogicBlock, Default)]
pub struct BusPort {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Begin no write.
    pub hold: Signal<In, Bit>,

    pub address_valid: Signal<In, Bit>,
    pub data_valid: Signal<In, Bit>,
    /// Both are taken in this clock, and are to be written.
    pub write: Signal<Out, Bit>,
    pub writable: Signal<In, Bit>,
    pub response: Signal<Out, Response>,
    pub response_valid: Signal<Out, Bit>,
    pub response_ready: Signal<In, Bit>,

    pub read_valid: Signal<In, Bit>,
    pub read_ready: Signal<Out, Bit>,
    /// Of the address that is offered.
    pub readable: Signal<In, Bit>,
    pub value: Signal<In, Word>,
    pub reply: Signal<Out, Word>,
    pub reply_response: Signal<Out, Response>,
    pub reply_valid: Signal<Out, Bit>,
    pub reply_ready: Signal<In, Bit>,

    slverr: Const<2, 0b10>,
    writing: DFF<Bit>,
    responding: DFF<Bit>,
    write_result: DFF<Response>,
    replying: DFF<Bit>,
    read_result: DFF<Response>,
    read_value: DFF<Word>,
}

impl Logic for BusPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, writing, responding, write_result);
        dff_setup!(self, clock, replying, read_result, read_value);

        self.writing.d.next = self.address_valid.val()
            && self.data_valid.val()
            && !self.hold.val()
            && !self.writing.q.val()
            && !self.responding.q.val();
        if self.writing.q.val() {
            self.responding.d.next = true;
            self.write_result.d.next = self.slverr.val();
            if self.writable.val() {
                self.write_result.d.next = 0.into();
            }
        } else if self.response_ready.val() {
            self.responding.d.next = false;
        }

        if !self.replying.q.val() {
            self.replying.d.next = self.read_valid.val();
            self.read_value.d.next = self.value.val();
            self.read_result.d.next = self.slverr.val();
            if self.readable.val() {
                self.read_result.d.next = 0.into();
            }
        } else if self.reply_ready.val() {
            self.replying.d.next = false;
        }

        if self.reset.val() {
            self.writing.d.next = false;
            self.responding.d.next = false;
            self.replying.d.next = false;
        }

        self.write.next = self.writing.q.val();
        self.response.next = self.write_result.q.val();
        self.response_valid.next = self.responding.q.val();
        self.read_ready.next = !self.replying.q.val();
        self.reply.next = self.read_value.q.val();
        self.reply_response.next = self.read_result.q.val();
        self.reply_valid.next = self.replying.q.val();
    }
}

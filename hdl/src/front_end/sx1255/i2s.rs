//! Samples to the SX1255, which is the master of its I2S bus.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;

use crate::words::Sample;

/// A sample with its sign bit twice. That halves it: the chip's input is stable only to -3 dBFS.
const SLOT_BITS: usize = SAMPLE_BITS + 1;

/// Sends I while word select is low and Q while it is high, each at the top of its 32-bit slot.
///
/// Only one bit crosses between the clocks: word select, whose rise is `frame`. The sample is
/// replaced within four clocks of that, just after the shifter has taken its Q, and is then still for
/// the 1.6 us or more until the shifter takes the next I.
#[derive(LogicBlock, Default)]
pub struct I2sPort {
    pub clock: Signal<In, Clock>,
    /// While low, the sample is zero.
    pub enable: Signal<In, Bit>,
    /// Taken at `frame`.
    pub i: Signal<In, Sample>,
    pub q: Signal<In, Sample>,
    /// One clock for each I2S frame.
    pub frame: Signal<Out, Bit>,
    pub bit_clock: Signal<In, Clock>,
    pub word_select: Signal<In, Bit>,
    pub data: Signal<Out, Bit>,
    synchronizer: BitSynchronizer,
    was_on_q: DFF<Bit>,
    held_i: DFF<Sample>,
    held_q: DFF<Sample>,
    /// These three run on the bit clock.
    on_q: DFF<Bit>,
    shifter: DFF<Bits<SLOT_BITS>>,
    pin: FallingEdgeRegister,
    rail: Signal<Local, Sample>,
}

impl Logic for I2sPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_on_q, held_i, held_q);
        clock!(self, clock, synchronizer);
        self.synchronizer.sig_in.next = self.on_q.q.val();
        self.was_on_q.d.next = self.synchronizer.sig_out.val();
        self.frame.next = self.synchronizer.sig_out.val() && !self.was_on_q.q.val();
        if !self.enable.val() {
            self.held_i.d.next = 0.into();
            self.held_q.d.next = 0.into();
        } else if self.frame.val() {
            self.held_i.d.next = self.i.val();
            self.held_q.d.next = self.q.val();
        }

        // Word select changes one bit before its slot begins.
        self.on_q.clock.next = self.bit_clock.val();
        self.on_q.d.next = self.word_select.val();
        self.rail.next = self.held_i.q.val();
        if self.word_select.val() {
            self.rail.next = self.held_q.q.val();
        }
        self.shifter.clock.next = self.bit_clock.val();
        self.shifter.d.next = self.shifter.q.val() << 1;
        if self.word_select.val() != self.on_q.q.val() {
            self.shifter.d.next = (bit_cast::<SLOT_BITS, 1>(self.rail.val().get_bits::<1>(15))
                << 16)
                | bit_cast::<SLOT_BITS, SAMPLE_BITS>(self.rail.val());
        }
        self.pin.clock.next = self.bit_clock.val();
        self.pin.d.next = self.shifter.q.val().get_bit(16);
        self.data.next = self.pin.q.val();
    }
}

/// The chip takes data as its clock rises, so the pin changes as it falls.
///
/// rust-hdl has no such flip-flop, so this block's Verilog is written out.
#[derive(LogicBlock, Default)]
struct FallingEdgeRegister {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, Bit>,
    pub q: Signal<Out, Bit>,
}

impl Logic for FallingEdgeRegister {
    fn update(&mut self) {
        if self.clock.neg_edge() {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("initial q = 0;\nalways @(negedge clock) q <= d;".into())
    }
}

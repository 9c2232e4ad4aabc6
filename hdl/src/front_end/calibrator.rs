//! The trims of [`sar406_golden::calibration`], with no multiplier.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;
use sar406_golden::calibration::{FRACTION_BITS, WORD_BITS};

use crate::constant::Const;
use crate::words::Sample;

/// A sample comes out this many clocks after it goes in.
pub const CALIBRATOR_CLOCKS: usize = WORD_BITS + 3;

pub type Word = Bits<WORD_BITS>;

/// Two samples added together, and as much again carried from the steps before.
const SUM_BITS: usize = SAMPLE_BITS + 3;
type Sum = Bits<SUM_BITS>;

/// Multiplies by a bit of each word a clock, lowest first, halving the sums as it goes.
///
/// The inputs must hold for 17 clocks after `load`. A `load` while `busy` starts afresh.
#[derive(LogicBlock, Default)]
#[allow(missing_docs, reason = "ports that share a comment")]
pub struct Calibrator {
    pub clock: Signal<In, Clock>,
    /// Zero the outputs, and drop the sample in hand.
    pub clear: Signal<In, Bit>,
    pub gain_i: Signal<In, Word>,
    pub gain_q: Signal<In, Word>,
    pub cross_gain: Signal<In, Word>,
    pub dc_i: Signal<In, Word>,
    pub dc_q: Signal<In, Word>,
    pub load: Signal<In, Bit>,
    pub i: Signal<In, Sample>,
    pub q: Signal<In, Sample>,
    /// From the clock after `load` until the clock before `valid`.
    pub busy: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub trimmed_i: Signal<Out, Sample>,
    pub trimmed_q: Signal<Out, Sample>,
    top_bit: Const<WORD_BITS, { 1 << FRACTION_BITS }>,
    /// Halved by each step, this leaves the half that rounds.
    rounding: Const<SUM_BITS, { 1 << FRACTION_BITS }>,
    sum_sign: Const<SUM_BITS, { 1 << (SUM_BITS - 1) }>,
    extension: Const<SUM_BITS, { (1 << SUM_BITS) - (1 << SAMPLE_BITS) }>,
    /// The words' bit that is being fetched.
    place: DFF<Bits<4>>,
    /// The stages that are at work: fetching bits, gating samples, summing, and adding DC.
    fetching: DFF<Bit>,
    gating: DFF<Bit>,
    summing: DFF<Bit>,
    finishing: DFF<Bit>,
    fresh: DFF<Bit>,
    take_i: DFF<Bit>,
    take_q: DFF<Bit>,
    take_cross: DFF<Bit>,
    /// The bit of `cross_gain` in hand is its sign.
    subtract: DFF<Bit>,
    addend_i: DFF<Sample>,
    addend_q: DFF<Sum>,
    sum_i: DFF<Sum>,
    sum_q: DFF<Sum>,
    held_i: DFF<Sample>,
    held_q: DFF<Sample>,
    factor_i: Signal<Local, Word>,
    factor_q: Signal<Local, Word>,
    fetched: Signal<Local, Bits<4>>,
    straight_part: Signal<Local, Sum>,
    cross_part: Signal<Local, Sum>,
    /// The two parts and a carry, which enters below their lowest bits.
    both_parts: Signal<Local, Bits<{ SUM_BITS + 1 }>>,
    carry: Signal<Local, Bits<{ SUM_BITS + 1 }>>,
    wide_addend_i: Signal<Local, Sum>,
    half_i: Signal<Local, Sum>,
    half_q: Signal<Local, Sum>,
}

impl Logic for Calibrator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, place, fetching, gating, summing, finishing, fresh
        );
        dff_setup!(
            self, clock, take_i, take_q, take_cross, subtract, addend_i, addend_q
        );
        dff_setup!(self, clock, sum_i, sum_q, held_i, held_q);
        self.busy.next = self.gating.q.val() || self.summing.q.val() || self.finishing.q.val();
        self.valid.next = self.fresh.q.val();
        self.trimmed_i.next = self.held_i.q.val();
        self.trimmed_q.next = self.held_q.q.val();

        // A gain is one plus its word, which is the word with its top bit inverted.
        self.factor_i.next = self.gain_i.val() ^ self.top_bit.val();
        self.factor_q.next = self.gain_q.val() ^ self.top_bit.val();
        self.fetched.next = self.place.q.val();
        if self.load.val() {
            self.fetched.next = 0.into();
        }
        self.place.d.next = self.fetched.val() + 1;
        self.take_i.d.next = self.factor_i.val().get_bit(self.fetched.val().index());
        self.take_q.d.next = self.factor_q.val().get_bit(self.fetched.val().index());
        self.take_cross.d.next = self.cross_gain.val().get_bit(self.fetched.val().index());
        self.subtract.d.next = self.fetched.val().all();

        self.addend_i.d.next = 0.into();
        if self.take_i.q.val() {
            self.addend_i.d.next = self.i.val();
        }
        self.straight_part.next = 0.into();
        if self.take_q.q.val() {
            self.straight_part.next = bit_cast::<SUM_BITS, SAMPLE_BITS>(self.q.val());
            if self.q.val().get_bit(15) {
                self.straight_part.next = self.straight_part.val() | self.extension.val();
            }
        }
        self.cross_part.next = 0.into();
        if self.take_cross.q.val() {
            self.cross_part.next = bit_cast::<SUM_BITS, SAMPLE_BITS>(self.i.val());
            if self.i.val().get_bit(15) {
                self.cross_part.next = self.cross_part.val() | self.extension.val();
            }
        }
        self.carry.next = 0.into();
        if self.subtract.q.val() {
            self.cross_part.next = !self.cross_part.val();
            self.carry.next = 1.into();
        }
        self.both_parts.next = ((bit_cast::<20, SUM_BITS>(self.straight_part.val()) << 1) | 1)
            + ((bit_cast::<20, SUM_BITS>(self.cross_part.val()) << 1) | self.carry.val());
        self.addend_q.d.next = self.both_parts.val().get_bits::<SUM_BITS>(1);

        self.wide_addend_i.next = bit_cast::<SUM_BITS, SAMPLE_BITS>(self.addend_i.q.val());
        if self.addend_i.q.val().get_bit(15) {
            self.wide_addend_i.next = self.wide_addend_i.val() | self.extension.val();
        }
        self.half_i.next = (self.sum_i.q.val() >> 1) | (self.sum_i.q.val() & self.sum_sign.val());
        self.half_q.next = (self.sum_q.q.val() >> 1) | (self.sum_q.q.val() & self.sum_sign.val());
        self.sum_i.d.next = self.rounding.val();
        self.sum_q.d.next = self.rounding.val();
        if self.summing.q.val() {
            self.sum_i.d.next = self.half_i.val() + self.wide_addend_i.val();
            self.sum_q.d.next = self.half_q.val() + self.addend_q.q.val();
        }

        if self.finishing.q.val() {
            self.held_i.d.next = self.sum_i.q.val().get_bits::<SAMPLE_BITS>(0) + self.dc_i.val();
            self.held_q.d.next = self.sum_q.q.val().get_bits::<SAMPLE_BITS>(0) + self.dc_q.val();
        }

        self.fetching.d.next =
            self.load.val() || (self.fetching.q.val() && !self.place.q.val().all());
        self.gating.d.next = self.load.val() || self.fetching.q.val();
        self.summing.d.next = self.gating.q.val() && !self.load.val();
        self.finishing.d.next = self.summing.q.val() && !self.gating.q.val();
        self.fresh.d.next = self.finishing.q.val();
        if self.clear.val() {
            self.fetching.d.next = false;
            self.gating.d.next = false;
            self.summing.d.next = false;
            self.finishing.d.next = false;
            self.fresh.d.next = false;
            self.held_i.d.next = 0.into();
            self.held_q.d.next = 0.into();
        }
    }
}

//! The [`Signature`](sar406_golden::Signature) of a burst.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;
use sar406_golden::signature::POLYNOMIAL;

use crate::constant::Const;
use crate::words::Sample;

/// Takes the CRC two bits a clock. `crc` is good 17 clocks after `valid`, and the next sample must
/// not come sooner. `clear` wins over `valid`, and must come before the first burst.
#[derive(LogicBlock, Default)]
pub struct Signer {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub i: Signal<In, Sample>,
    pub q: Signal<In, Sample>,
    pub crc: Signal<Out, Bits<32>>,
    pub count: Signal<Out, Bits<32>>,
    polynomial: Const<32, { POLYNOMIAL as u64 }>,
    seed: Const<32, { u32::MAX as u64 }>,
    remainder: DFF<Bits<32>>,
    dividing: DFF<Bit>,
    pairs_done: DFF<Bits<4>>,
    samples: DFF<Bits<32>>,
    word: Signal<Local, Bits<32>>,
    once: Signal<Local, Bits<32>>,
    twice: Signal<Local, Bits<32>>,
}

impl Logic for Signer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder, dividing, pairs_done, samples);
        self.crc.next = !self.remainder.q.val();
        self.count.next = self.samples.q.val();

        self.word.next = (bit_cast::<32, SAMPLE_BITS>(self.q.val()) << 16)
            | bit_cast::<32, SAMPLE_BITS>(self.i.val());
        self.once.next = self.remainder.q.val() >> 1;
        if self.remainder.q.val().get_bit(0) {
            self.once.next = self.once.val() ^ self.polynomial.val();
        }
        self.twice.next = self.once.val() >> 1;
        if self.once.val().get_bit(0) {
            self.twice.next = self.twice.val() ^ self.polynomial.val();
        }

        // The word is as wide as the register, so it is added in whole and needs no copy.
        if self.dividing.q.val() {
            self.remainder.d.next = self.twice.val();
            self.pairs_done.d.next = self.pairs_done.q.val() + 1;
            self.dividing.d.next = !self.pairs_done.q.val().all();
        } else if self.valid.val() {
            self.remainder.d.next = self.remainder.q.val() ^ self.word.val();
            self.dividing.d.next = true;
        }
        if self.valid.val() {
            self.samples.d.next = self.samples.q.val() + 1;
        }
        if self.clear.val() {
            self.remainder.d.next = self.seed.val();
            self.dividing.d.next = false;
            self.pairs_done.d.next = 0.into();
            self.samples.d.next = 0.into();
        }
    }
}

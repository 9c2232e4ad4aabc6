//! The rotator's arithmetic shift, which is in its critical path.

use rust_hdl::prelude::*;
use sar406_golden::rotator::{EXTRA_STEPS, STEPS};

use crate::constant::Const;
use crate::words::{GUARDED_BITS, GuardedSample};

/// The shifts come in this many pairs: 0 and 1, 2 and 3, and so on.
pub const PAIRS: usize = (STEPS - EXTRA_STEPS) / 2;
/// Wide enough that the longest logical shift still brings in copies of the sign.
const EXTENDED_BITS: usize = GUARDED_BITS + 2 * PAIRS - 1;

type Extended = Bits<EXTENDED_BITS>;

/// Shifts right, rounding down, with no clock.
///
/// The pair is chosen by a bit of its own, so that each output is three 4-input tables deep. With a
/// binary count it would be four. The signals between the three are kept, because yosys does not
/// see the adder that follows, and would trade a level for area.
#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub value: Signal<In, GuardedSample>,
    /// Bit n shifts by 2n places. With no bit high, the result is zero.
    pub pair: Signal<In, Bits<PAIRS>>,
    /// Shift by one place more.
    pub odd: Signal<In, bool>,
    pub shifted: Signal<Out, GuardedSample>,
    sign_bit: Const<5, { GUARDED_BITS as u64 - 1 }>,
    sign_extension: Const<EXTENDED_BITS, { (1 << EXTENDED_BITS) - (1 << GUARDED_BITS) }>,
    extended: Signal<Local, Extended>,
    kept_halved: Signal<Local, Extended>,
    term: [Signal<Local, GuardedSample>; PAIRS],
    kept_terms: [Signal<Local, GuardedSample>; PAIRS / 2],
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        // rust-hdl has no arithmetic shift.
        self.extended.next = bit_cast::<EXTENDED_BITS, GUARDED_BITS>(self.value.val());
        if self.value.val().get_bit(self.sign_bit.val().index()) {
            self.extended.next = bit_cast::<EXTENDED_BITS, GUARDED_BITS>(self.value.val())
                | self.sign_extension.val();
        }
        self.kept_halved.next = self.extended.val();
        if self.odd.val() {
            self.kept_halved.next = self.extended.val() >> 1;
        }
        for n in 0..PAIRS {
            self.term[n].next = 0.into();
            if self.pair.val().get_bit(n) {
                self.term[n].next = self.kept_halved.val().get_bits::<GUARDED_BITS>(2 * n);
            }
        }
        self.kept_terms[0].next = self.term[0].val() | self.term[1].val();
        self.kept_terms[1].next = self.term[2].val() | self.term[3].val();
        self.kept_terms[2].next = self.term[4].val() | self.term[5].val();
        self.kept_terms[3].next = self.term[6].val() | self.term[7].val();
        self.shifted.next = self.kept_terms[0].val()
            | self.kept_terms[1].val()
            | self.kept_terms[2].val()
            | self.kept_terms[3].val();
    }
}

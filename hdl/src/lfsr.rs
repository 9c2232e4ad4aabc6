//! The spreading code generator of C/S T.018 2.2.3, Figure 2-2.

use rust_hdl::prelude::*;
use sar406_golden::sgb::{LFSR_BITS, LFSR_TAP, Rail};

use crate::words::constant;

/// One rail's PRN. `load` wins over `advance`.
#[derive(LogicBlock)]
pub struct Lfsr {
    pub clock: Signal<In, Clock>,
    /// Return to the code's first chip.
    pub load: Signal<In, bool>,
    /// With `load`: choose the self-test code.
    pub self_test: Signal<In, bool>,
    /// Move to the next chip.
    pub advance: Signal<In, bool>,
    /// The chip, one clock after `load` or `advance`.
    pub chip: Signal<Out, bool>,
    normal_seed: Constant<Bits<LFSR_BITS>>,
    self_test_seed: Constant<Bits<LFSR_BITS>>,
    taps: Constant<Bits<LFSR_BITS>>,
    last_register: Constant<Bits<LFSR_BITS>>,
    tapped: Signal<Local, Bits<LFSR_BITS>>,
    feedback: Signal<Local, Bits<LFSR_BITS>>,
    registers: DFF<Bits<LFSR_BITS>>,
}

impl Lfsr {
    pub fn new(rail: Rail) -> Self {
        Self {
            clock: Signal::default(),
            load: Signal::default(),
            self_test: Signal::default(),
            advance: Signal::default(),
            chip: Signal::default(),
            normal_seed: constant(rail.seed(false) as usize),
            self_test_seed: constant(rail.seed(true) as usize),
            taps: constant(1 << LFSR_TAP | 1),
            last_register: constant(1 << (LFSR_BITS - 1)),
            tapped: Signal::default(),
            feedback: Signal::default(),
            registers: DFF::default(),
        }
    }
}

impl Logic for Lfsr {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, registers);
        self.tapped.next = self.registers.q.val() & self.taps.val();
        self.feedback.next = 0.into();
        if self.tapped.val().xor() {
            self.feedback.next = self.last_register.val();
        }
        if self.load.val() {
            self.registers.d.next = self.normal_seed.val();
            if self.self_test.val() {
                self.registers.d.next = self.self_test_seed.val();
            }
        } else if self.advance.val() {
            self.registers.d.next = (self.registers.q.val() >> 1) | self.feedback.val();
        }
        self.chip.next = self.registers.q.val().get_bit(0);
    }
}

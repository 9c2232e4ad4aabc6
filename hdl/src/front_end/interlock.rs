//! Whether a message may leave an unarmed board.

use rust_hdl::prelude::*;
use sar406_link::layout::{NORMAL_SYNC, SELF_TEST_SYNC};

use crate::constant::Const;

/// Judges the very bits that enter the core, as `Frame::is_harmless` does.
///
/// A message is harmless if it is a self-test, or is test-coded both as it stands and after a
/// receiver's correction. With the gateware's own parity there is nothing to correct. With the
/// host's there might be, so then only a self-test will do. An FGB test needs the exact normal sync:
/// BCH-1 is cyclic, so an alert that has slipped by a few bits can pass for a test.
///
/// `harmless` is good from two clocks after bit 66 until the next load, and low at power-up.
#[derive(LogicBlock, Default)]
pub struct Interlock {
    pub clock: Signal<In, Clock>,
    pub first_generation: Signal<In, Bit>,
    /// The core will use the SGB self-test codes. It counts for nothing in an FGB burst.
    pub sgb_self_test: Signal<In, Bit>,
    pub host_parity: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub number: Signal<In, Bits<8>>,
    pub value: Signal<In, Bit>,
    pub harmless: Signal<Out, Bit>,
    pub test_coded: Signal<Out, Bit>,
    /// Bit and frame synchronisation together (C/S T.001 2.2.4.1 and 2.2.4.2).
    self_test_sync: Const<24, { SELF_TEST_SYNC as u64 }>,
    normal_sync: Const<24, { NORMAL_SYNC as u64 }>,
    earlier: DFF<Bits<23>>,
    has_self_test_sync: DFF<Bit>,
    has_normal_sync: DFF<Bit>,
    is_test_coded: DFF<Bit>,
    is_elt_dt: DFF<Bit>,
    verdict: DFF<Bit>,
    /// The last 24 bits, with bit `number` lowest.
    latest: Signal<Local, Bits<24>>,
    location_protocol: Signal<Local, Bit>,
    self_test: Signal<Local, Bit>,
}

impl Logic for Interlock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            earlier,
            has_self_test_sync,
            has_normal_sync,
            is_test_coded,
            is_elt_dt,
            verdict
        );
        self.latest.next = (bit_cast::<24, 23>(self.earlier.q.val()) << 1)
            | bit_cast::<24, 1>(self.value.val().into());
        // Bit 26, as seen from bit 42.
        self.location_protocol.next = !self.latest.val().get_bit(16);

        if self.valid.val() {
            self.earlier.d.next = self.latest.val().get_bits::<23>(0);
            if self.number.val() == 24 {
                self.has_self_test_sync.d.next = self.latest.val() == self.self_test_sync.val();
                self.has_normal_sync.d.next = self.latest.val() == self.normal_sync.val();
            }
            if !self.first_generation.val() {
                // The test protocol flag (C/S T.018 table 3.1).
                if self.number.val() == 43 {
                    self.is_test_coded.d.next = self.value.val();
                }
            } else if self.number.val() == 42 {
                // Bits 37-39 of a test protocol, or bits 37-42 of an RLS test (C/S T.001 annex A).
                self.is_test_coded.d.next = self.latest.val().get_bits::<3>(3) == 0b111
                    || (self.location_protocol.val()
                        && self.latest.val().get_bits::<6>(0) == 0b11_0111);
                self.is_elt_dt.d.next =
                    self.location_protocol.val() && self.latest.val().get_bits::<4>(2) == 0b1001;
            } else if self.number.val() == 66 && self.is_elt_dt.q.val() {
                // An ELT(DT) test has all zeros or all ones in bits 43-66.
                self.is_test_coded.d.next = self.latest.val() == 0 || self.latest.val().all();
            }
        }

        self.self_test.next = self.sgb_self_test.val();
        self.test_coded.next = self.is_test_coded.q.val();
        if self.first_generation.val() {
            self.self_test.next = self.has_self_test_sync.q.val();
            self.test_coded.next = self.is_test_coded.q.val() && self.has_normal_sync.q.val();
        }
        self.verdict.d.next =
            self.self_test.val() || (self.test_coded.val() && !self.host_parity.val());
        self.harmless.next = self.verdict.q.val();
    }
}

//! BCH parity for both generations: C/S T.018 Issue 1 Rev. 12 appendix B, and C/S T.001 Issue 4
//! Rev. 12 annex B.

use rust_hdl::prelude::*;
use sar406_beacon::bch::{Code, FGB_FIRST, FGB_SECOND, SGB};

use crate::constant::{Byte, Const};

/// The generator without its highest term, at the top of the 48-bit divider that all three share.
const fn taps(code: &Code) -> u64 {
    (code.generator << (48 - code.parity.width())) & ((1 << 48) - 1)
}

/// Replaces the parity in a stream of message bits, one clock later. The stream must run without
/// a gap from bit 1.
///
/// An FGB frame has a second code only if its format flag says long and its protocol is not
/// orbitography. Otherwise bits 107 to 144 pass as they are.
#[derive(LogicBlock, Default)]
pub struct BchEncoder {
    pub clock: Signal<In, Clock>,
    pub first_generation: Signal<In, Bit>,
    /// Let every bit pass as it is.
    pub bypass: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub number: Signal<In, Bits<8>>,
    pub value: Signal<In, Bit>,
    pub coded_valid: Signal<Out, Bit>,
    pub coded_number: Signal<Out, Bits<8>>,
    pub coded_value: Signal<Out, Bit>,
    sgb_taps: Const<48, { taps(&SGB) }>,
    first_taps: Const<48, { taps(&FGB_FIRST) }>,
    second_taps: Const<48, { taps(&FGB_SECOND) }>,
    sgb_data_end: Byte<{ SGB.data.last as u64 }>,
    sync_end: Byte<{ FGB_FIRST.data.first as u64 - 1 }>,
    first_data_end: Byte<{ FGB_FIRST.data.last as u64 }>,
    first_parity_end: Byte<{ FGB_FIRST.parity.last as u64 }>,
    second_data_end: Byte<{ FGB_SECOND.data.last as u64 }>,
    remainder: DFF<Bits<48>>,
    in_parity: DFF<Bit>,
    in_second_code: DFF<Bit>,
    long_format: DFF<Bit>,
    /// Bit 26 is 1, and those of bits 37 to 39 seen so far are 0.
    orbitography: DFF<Bit>,
    valid_out: DFF<Bit>,
    number_out: DFF<Bits<8>>,
    value_out: DFF<Bit>,
    taps: Signal<Local, Bits<48>>,
    shifted: Signal<Local, Bits<48>>,
}

impl Logic for BchEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            remainder,
            in_parity,
            in_second_code,
            long_format,
            orbitography
        );
        dff_setup!(self, clock, valid_out, number_out, value_out);
        self.coded_valid.next = self.valid_out.q.val();
        self.coded_number.next = self.number_out.q.val();
        self.coded_value.next = self.value_out.q.val();
        self.valid_out.d.next = self.valid.val();
        self.number_out.d.next = self.number.val();
        self.value_out.d.next = self.value.val();

        self.taps.next = self.sgb_taps.val();
        if self.in_second_code.q.val() {
            self.taps.next = self.second_taps.val();
        } else if self.first_generation.val() {
            self.taps.next = self.first_taps.val();
        }

        // Shifting the parity out leaves the divider empty for the next code.
        self.shifted.next = self.remainder.q.val() << 1;
        self.remainder.d.next = self.shifted.val();
        if self.in_parity.q.val() {
            if !self.bypass.val() {
                self.value_out.d.next = self.remainder.q.val().get_bit(47);
            }
        } else if self.remainder.q.val().get_bit(47) != self.value.val() {
            self.remainder.d.next = self.shifted.val() ^ self.taps.val();
        }

        if self.number.val() == 25 {
            self.long_format.d.next = self.value.val();
        }
        if self.number.val() == 26 {
            self.orbitography.d.next = self.value.val();
        }
        if self.number.val() == 37 || self.number.val() == 38 || self.number.val() == 39 {
            self.orbitography.d.next = self.orbitography.q.val() && !self.value.val();
        }

        if !self.valid.val() {
            self.remainder.d.next = 0.into();
            self.in_parity.d.next = false;
            self.in_second_code.d.next = false;
        } else if !self.first_generation.val() {
            if self.number.val() == self.sgb_data_end.val() {
                self.in_parity.d.next = true;
            }
        } else if self.number.val() == self.sync_end.val() {
            self.remainder.d.next = 0.into();
        } else if self.number.val() == self.first_data_end.val() {
            self.in_parity.d.next = true;
        } else if self.number.val() == self.first_parity_end.val() {
            self.in_parity.d.next = false;
            self.in_second_code.d.next = true;
        } else if self.number.val() == self.second_data_end.val() {
            self.in_parity.d.next = self.long_format.q.val() && !self.orbitography.q.val();
        }
    }
}

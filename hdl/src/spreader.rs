//! Direct-sequence spreading of an SGB message: C/S T.018 2.2.3 to 2.2.7.

use rust_hdl::prelude::*;
use sar406_golden::sgb::{BURST_CHIPS, CHIPS_PER_BIT, PREAMBLE_CHIPS, Rail};

use crate::lfsr::Lfsr;
use crate::words::{ChipCount, MessageAddress, constant};

/// Offers the burst's chips, a pair at a time: the preamble, then odd bits on I and even on Q.
///
/// The first pair is good one clock after `clear`, and each later one four clocks after `advance`.
#[derive(LogicBlock)]
pub struct Spreader {
    pub clock: Signal<In, Clock>,
    /// Return to the first chip. Wins over `advance`.
    pub clear: Signal<In, bool>,
    /// With `clear`: choose the self-test codes.
    pub self_test: Signal<In, bool>,
    /// The pair on offer has been taken.
    pub advance: Signal<In, bool>,
    /// The bit to read; it is expected on `message_bit` one clock later.
    pub message_address: Signal<Out, MessageAddress>,
    pub message_bit: Signal<In, bool>,
    pub chip_i: Signal<Out, bool>,
    pub chip_q: Signal<Out, bool>,
    /// Low once the burst's chips are used up.
    pub chip_present: Signal<Out, bool>,
    preamble_pairs: Constant<Bits<8>>,
    burst_pairs: Constant<Bits<8>>,
    burst_pair: Signal<Local, Bits<8>>,
    message_pair: Signal<Local, Bits<8>>,
    data: Signal<Local, bool>,
    code_i: Lfsr,
    code_q: Lfsr,
    chip: DFF<ChipCount>,
    /// The one read port serves I and Q in turn.
    asking_q: DFF<bool>,
    bit_i: DFF<bool>,
    bit_q: DFF<bool>,
}

impl Default for Spreader {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            self_test: Signal::default(),
            advance: Signal::default(),
            message_address: Signal::default(),
            message_bit: Signal::default(),
            chip_i: Signal::default(),
            chip_q: Signal::default(),
            chip_present: Signal::default(),
            preamble_pairs: constant(PREAMBLE_CHIPS / CHIPS_PER_BIT),
            burst_pairs: constant(BURST_CHIPS / CHIPS_PER_BIT),
            burst_pair: Signal::default(),
            message_pair: Signal::default(),
            data: Signal::default(),
            code_i: Lfsr::new(Rail::I),
            code_q: Lfsr::new(Rail::Q),
            chip: DFF::default(),
            asking_q: DFF::default(),
            bit_i: DFF::default(),
            bit_q: DFF::default(),
        }
    }
}

impl Logic for Spreader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, code_i, code_q);
        dff_setup!(self, clock, chip, asking_q, bit_i, bit_q);
        self.code_i.load.next = self.clear.val();
        self.code_q.load.next = self.clear.val();
        self.code_i.self_test.next = self.self_test.val();
        self.code_q.self_test.next = self.self_test.val();
        self.code_i.advance.next = self.advance.val();
        self.code_q.advance.next = self.advance.val();

        // A pair of bits lasts 256 chips.
        self.burst_pair.next = self.chip.q.val().get_bits::<8>(8);
        self.message_pair.next = self.burst_pair.val() - self.preamble_pairs.val();
        self.message_address.next =
            (self.message_pair.val() << 1) | bit_cast::<8, 1>(self.asking_q.q.val().into());
        self.asking_q.d.next = !self.asking_q.q.val();
        self.data.next =
            self.message_bit.val() && (self.burst_pair.val() >= self.preamble_pairs.val());
        if self.asking_q.q.val() {
            self.bit_i.d.next = self.data.val();
        } else {
            self.bit_q.d.next = self.data.val();
        }

        if self.clear.val() {
            self.chip.d.next = 0.into();
            self.bit_i.d.next = false;
            self.bit_q.d.next = false;
        } else if self.advance.val() {
            self.chip.d.next = self.chip.q.val() + 1;
        }
        self.chip_i.next = self.code_i.chip.val() ^ self.bit_i.q.val();
        self.chip_q.next = self.code_q.chip.val() ^ self.bit_q.q.val();
        self.chip_present.next = self.burst_pair.val() < self.burst_pairs.val();
    }
}

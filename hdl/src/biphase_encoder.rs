//! The FGB carrier preamble and biphase-L code: C/S T.001 2.2.3 and 2.3.5.

use rust_hdl::prelude::*;
use sar406_golden::fgb::{DATA_START_CHIP, HALF_BIT_CHIPS, LONG_FRAME_BITS, SHORT_FRAME_BITS};

use crate::words::{MessageAddress, constant};

/// Whole chips since a half bit began.
pub type HalfBitAge = Bits<6>;
/// Half bits since the data began, in two's complement: the carrier is the negative part.
const COUNT_BITS: usize = 10;

/// Turns the message into half bits. It stops at the last chip of the last one, and stays there.
///
/// The outputs are good three clocks after `clear` or `tick`, and ticks come no closer than that.
#[derive(LogicBlock)]
pub struct BiphaseEncoder {
    pub clock: Signal<In, Clock>,
    /// Return to the start of the carrier. Wins over `tick`.
    pub clear: Signal<In, bool>,
    /// Send 144 bits instead of 112.
    pub long_frame: Signal<In, bool>,
    /// A new chip has begun.
    pub tick: Signal<In, bool>,
    /// The bit to read; it is expected on `message_bit` one clock later.
    pub message_address: Signal<Out, MessageAddress>,
    pub message_bit: Signal<In, bool>,
    /// Low during the carrier, when the outputs below mean nothing.
    pub modulating: Signal<Out, bool>,
    /// This is the first half bit, whose edge starts from the carrier's phase.
    pub first: Signal<Out, bool>,
    /// This half bit advances the phase.
    pub positive: Signal<Out, bool>,
    /// The one before it did.
    pub was_positive: Signal<Out, bool>,
    pub age: Signal<Out, HalfBitAge>,
    first_count: Constant<Bits<COUNT_BITS>>,
    first_age: Constant<HalfBitAge>,
    last_age: Constant<HalfBitAge>,
    last_short_count: Constant<Bits<COUNT_BITS>>,
    last_long_count: Constant<Bits<COUNT_BITS>>,
    last_count: Signal<Local, Bits<COUNT_BITS>>,
    count: DFF<Bits<COUNT_BITS>>,
    chips: DFF<HalfBitAge>,
    level: DFF<bool>,
    level_before: DFF<bool>,
}

impl Default for BiphaseEncoder {
    fn default() -> Self {
        let carrier_half_bits = DATA_START_CHIP.div_ceil(HALF_BIT_CHIPS);
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            long_frame: Signal::default(),
            tick: Signal::default(),
            message_address: Signal::default(),
            message_bit: Signal::default(),
            modulating: Signal::default(),
            first: Signal::default(),
            positive: Signal::default(),
            was_positive: Signal::default(),
            age: Signal::default(),
            first_count: constant((1 << COUNT_BITS) - carrier_half_bits),
            first_age: constant(carrier_half_bits * HALF_BIT_CHIPS - DATA_START_CHIP),
            last_age: constant(HALF_BIT_CHIPS - 1),
            last_short_count: constant(2 * SHORT_FRAME_BITS - 1),
            last_long_count: constant(2 * LONG_FRAME_BITS - 1),
            last_count: Signal::default(),
            count: DFF::default(),
            chips: DFF::default(),
            level: DFF::default(),
            level_before: DFF::default(),
        }
    }
}

impl Logic for BiphaseEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, chips, level, level_before);
        self.last_count.next = self.last_short_count.val();
        if self.long_frame.val() {
            self.last_count.next = self.last_long_count.val();
        }
        if self.clear.val() {
            self.count.d.next = self.first_count.val();
            self.chips.d.next = self.first_age.val();
        } else if self.tick.val() {
            if self.chips.q.val() != self.last_age.val() {
                self.chips.d.next = self.chips.q.val() + 1;
            } else if self.count.q.val() != self.last_count.val() {
                self.chips.d.next = 0.into();
                self.count.d.next = self.count.q.val() + 1;
                self.level_before.d.next = self.level.q.val();
            }
        }

        // Figure 2.5: a 1 is positive in its first half and negative in its second.
        self.message_address.next = self.count.q.val().get_bits::<8>(1);
        self.level.d.next = self.message_bit.val() ^ self.count.q.val().get_bit(0);

        self.modulating.next = !self.count.q.val().get_bit(9);
        self.first.next = self.count.q.val() == 0;
        self.positive.next = self.level.q.val();
        self.was_positive.next = self.level_before.q.val();
        self.age.next = self.chips.q.val();
    }
}

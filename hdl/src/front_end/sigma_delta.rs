//! A one-pin DAC.

use rust_hdl::prelude::*;

use crate::constant::Const;

/// The level that a high pin stands for, in steps of the 14-bit code. At twice the code's own full
/// scale it keeps the loop far from overload.
const FEEDBACK: i64 = 1 << 14;
const MID_CODE: i64 = 1 << 13;

const fn twos_complement(value: i64, width: u32) -> u64 {
    value.rem_euclid(1 << width) as u64
}

/// A second-order sigma-delta modulator that runs on every clock: the signal is delayed by two
/// clocks, and the noise is shaped by (1 - 1/z)^2.
///
/// The pin is high for 1/4 of the time at code 0, 1/2 at 0x2000 and 3/4 at full scale. The
/// integrators hold 8 and 32 times the feedback, so that neither wraps.
#[derive(LogicBlock, Default)]
pub struct SigmaDelta {
    pub clock: Signal<In, Clock>,
    /// While low, the loop is emptied and `pin` alternates, which filters to zero with no idle tone.
    pub enable: Signal<In, Bit>,
    /// Offset binary.
    pub code: Signal<In, Bits<14>>,
    /// Straight from a flip-flop.
    pub pin: Signal<Out, Bit>,
    first_if_high: Const<18, { twos_complement(-MID_CODE - FEEDBACK, 18) }>,
    first_if_low: Const<18, { twos_complement(-MID_CODE + FEEDBACK, 18) }>,
    second_if_high: Const<20, { twos_complement(-2 * FEEDBACK, 20) }>,
    second_if_low: Const<20, { twos_complement(2 * FEEDBACK, 20) }>,
    first: DFF<Bits<18>>,
    second: DFF<Bits<20>>,
    level: DFF<Bit>,
    high: Signal<Local, Bit>,
    first_input: Signal<Local, Bits<18>>,
    first_extended: Signal<Local, Bits<20>>,
    second_input: Signal<Local, Bits<20>>,
}

impl Logic for SigmaDelta {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, first, second, level);
        self.pin.next = self.level.q.val();
        self.high.next = !self.second.q.val().get_bit(19);

        self.first_extended.next = bit_cast::<20, 18>(self.first.q.val());
        if self.first.q.val().get_bit(17) {
            self.first_extended.next = self.first_extended.val() | 0xC_0000;
        }
        if self.high.val() {
            self.first_input.next = bit_cast::<18, 14>(self.code.val()) + self.first_if_high.val();
            self.second_input.next = self.first_extended.val() + self.second_if_high.val();
        } else {
            self.first_input.next = bit_cast::<18, 14>(self.code.val()) + self.first_if_low.val();
            self.second_input.next = self.first_extended.val() + self.second_if_low.val();
        }

        if self.enable.val() {
            self.first.d.next = self.first.q.val() + self.first_input.val();
            self.second.d.next = self.second.q.val() + self.second_input.val();
            self.level.d.next = self.high.val();
        } else {
            self.first.d.next = 0.into();
            self.second.d.next = 0.into();
            self.level.d.next = !self.level.q.val();
        }
    }
}

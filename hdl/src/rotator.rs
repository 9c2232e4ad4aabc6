//! An iterative CORDIC, for the carrier offset and the FGB phase.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;
use sar406_golden::rotator::GUARD_BITS;

use crate::constant::Const;
use crate::shifter::Shifter;
use crate::steering::Steering;
use crate::words::{Angle, GUARDED_BITS, GuardedSample, Sample};

/// Turns a sample anticlockwise, one step a clock.
///
/// `valid` is high 19 clocks after `load`, and the result holds until after the next `load`, which
/// may come in that same clock.
///
/// The loop from `x` to `y` and back limits the clock, so it holds only a shifter and an adder.
/// Nothing in it chooses between adding and subtracting: for a clockwise step, `y` is held as its
/// complement, which a shift keeps. Nothing chooses between loading, stepping and holding either:
/// a new sample enters by the adders' other side, and between steps the shifters give zero.
#[derive(LogicBlock, Default)]
pub struct Rotator {
    pub clock: Signal<In, Clock>,
    /// Drop the sample in progress. Wins over `load`.
    pub clear: Signal<In, bool>,
    /// Take `i`, `q` and `angle`.
    pub load: Signal<In, bool>,
    pub i: Signal<In, Sample>,
    pub q: Signal<In, Sample>,
    pub angle: Signal<In, Angle>,
    pub valid: Signal<Out, bool>,
    pub turned_i: Signal<Out, GuardedSample>,
    pub turned_q: Signal<Out, GuardedSample>,
    /// The extra steps' gain of 2 makes the last guard bit.
    guard_bits_at_load: Const<2, { GUARD_BITS as u64 - 1 }>,
    sample_sign_bit: Const<4, { SAMPLE_BITS as u64 - 1 }>,
    guarded_sign: Const<GUARDED_BITS, { 1 << (GUARDED_BITS - 1) }>,
    guarded_i: Signal<Local, GuardedSample>,
    guarded_q: Signal<Local, GuardedSample>,
    x_now: Signal<Local, GuardedSample>,
    y_now: Signal<Local, GuardedSample>,
    x_addend: Signal<Local, GuardedSample>,
    x_carry: Signal<Local, GuardedSample>,
    y_sum: Signal<Local, GuardedSample>,
    steering: Steering,
    x_shifter: Shifter,
    y_shifter: Shifter,
    x: DFF<GuardedSample>,
    y: DFF<GuardedSample>,
}

impl Logic for Rotator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, steering);
        dff_setup!(self, clock, x, y);
        self.steering.clear.next = self.clear.val();
        self.steering.load.next = self.load.val();
        self.steering.angle.next = self.angle.val();

        self.guarded_i.next =
            bit_cast::<GUARDED_BITS, SAMPLE_BITS>(self.i.val()) << self.guard_bits_at_load.val();
        self.guarded_q.next =
            bit_cast::<GUARDED_BITS, SAMPLE_BITS>(self.q.val()) << self.guard_bits_at_load.val();
        self.x_now.next = self.x.q.val();
        self.y_now.next = self.y.q.val();
        if self.load.val() {
            self.x_now.next = self.guarded_i.val();
            if self.i.val().get_bit(self.sample_sign_bit.val().index()) {
                self.x_now.next = self.guarded_i.val() | self.guarded_sign.val();
            }
            self.y_now.next = self.guarded_q.val();
            if self.q.val().get_bit(self.sample_sign_bit.val().index()) {
                self.y_now.next = self.guarded_q.val() | self.guarded_sign.val();
            }
        }

        self.x_shifter.value.next = self.x.q.val();
        self.x_shifter.pair.next = self.steering.pair.val();
        self.x_shifter.odd.next = self.steering.odd.val();
        self.y_shifter.value.next = self.y.q.val();
        self.y_shifter.pair.next = self.steering.pair.val();
        self.y_shifter.odd.next = self.steering.odd.val();

        // This is x - (y >> shift), or x + (y >> shift) when the register holds !y.
        self.x_addend.next = !self.y_shifter.shifted.val();
        self.x_carry.next = 1.into();
        if self.steering.mirrored.val() {
            self.x_carry.next = 0.into();
        }
        self.x.d.next = self.x_now.val() + self.x_addend.val() + self.x_carry.val();
        // And this is y + (x >> shift), or the complement of y - (x >> shift).
        self.y_sum.next = self.y_now.val() + self.x_shifter.shifted.val();
        self.y.d.next = self.y_sum.val();
        if self.steering.flip.val() {
            self.y.d.next = !self.y_sum.val();
        }

        self.valid.next = self.steering.done.val();
        self.turned_i.next = self.x.q.val();
        self.turned_q.next = self.y.q.val();
    }
}

//! The rotator's angle, and the order of its steps.

use rust_hdl::prelude::*;
use sar406_golden::rotator::{ANGLE_BITS, ANGLES, EXTRA_STEPS, GUARD_BITS};

use crate::constant::Const;
use crate::shifter::PAIRS;
use crate::words::Angle;

const SHIFT_BITS: usize = clog2(2 * PAIRS);
const GUARDED_ANGLE_BITS: usize = ANGLE_BITS + GUARD_BITS;

type GuardedAngle = Bits<GUARDED_ANGLE_BITS>;

/// Decides each step a clock before the rotator takes it, so that no decision waits in its loop.
///
/// Every step is anticlockwise. When the angle that is left is negative, it and the sample are
/// mirrored first, and the sample is mirrored back at the end.
#[derive(LogicBlock)]
pub struct Steering {
    pub clock: Signal<In, Clock>,
    /// Drop the sample in progress. Wins over `load`.
    pub clear: Signal<In, bool>,
    /// Take `angle`. The 18 steps are in the next 18 clocks.
    pub load: Signal<In, bool>,
    pub angle: Signal<In, Angle>,
    /// This step's shift, as the shifter takes it. Between samples `pair` is zero.
    pub pair: Signal<Out, Bits<PAIRS>>,
    pub odd: Signal<Out, bool>,
    /// The sample is held as its mirror image. Low between samples.
    pub mirrored: Signal<Out, bool>,
    /// Mirror the result of this clock.
    pub flip: Signal<Out, bool>,
    /// High in the clock after the last step.
    pub done: Signal<Out, bool>,
    extra_steps: Const<2, { EXTRA_STEPS as u64 }>,
    guard_bits: Const<2, { GUARD_BITS as u64 }>,
    sign_bit: Const<5, { GUARDED_ANGLE_BITS as u64 - 1 }>,
    first_pair: Const<PAIRS, 1>,
    deciding: Signal<Local, bool>,
    left_now: Signal<Local, GuardedAngle>,
    negative: Signal<Local, bool>,
    size: Signal<Local, GuardedAngle>,
    step_angles: ROM<GuardedAngle, SHIFT_BITS>,
    left: DFF<GuardedAngle>,
    extra_taken: DFF<Bits<2>>,
    /// The shift of the step being decided: 0, 0, 0, 1, 2 ... 15.
    shift: DFF<Bits<SHIFT_BITS>>,
    under_way: DFF<bool>,
    next_pair: DFF<Bits<PAIRS>>,
    next_odd: DFF<bool>,
    is_mirrored: DFF<bool>,
    last_step: DFF<bool>,
    finished: DFF<bool>,
}

impl Default for Steering {
    fn default() -> Self {
        let angles = ANGLES[EXTRA_STEPS..].iter();
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            load: Signal::default(),
            angle: Signal::default(),
            pair: Signal::default(),
            odd: Signal::default(),
            mirrored: Signal::default(),
            flip: Signal::default(),
            done: Signal::default(),
            extra_steps: Const::default(),
            guard_bits: Const::default(),
            sign_bit: Const::default(),
            first_pair: Const::default(),
            deciding: Signal::default(),
            left_now: Signal::default(),
            negative: Signal::default(),
            size: Signal::default(),
            step_angles: angles.map(|angle| bits(*angle as u64)).into(),
            left: DFF::default(),
            extra_taken: DFF::default(),
            shift: DFF::default(),
            under_way: DFF::default(),
            next_pair: DFF::default(),
            next_odd: DFF::default(),
            is_mirrored: DFF::default(),
            last_step: DFF::default(),
            finished: DFF::default(),
        }
    }
}

impl Logic for Steering {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, extra_taken, shift, under_way, next_pair);
        dff_setup!(self, clock, next_odd, is_mirrored, last_step, finished);

        self.deciding.next = self.load.val() || self.under_way.q.val();
        self.left_now.next = self.left.q.val();
        if self.load.val() {
            self.left_now.next = bit_cast::<GUARDED_ANGLE_BITS, ANGLE_BITS>(self.angle.val())
                << self.guard_bits.val();
        }
        // !(left + step) = !left - step, so the complement is an exact mirror image.
        self.negative.next = self.left_now.val().get_bit(self.sign_bit.val().index());
        self.size.next = self.left_now.val();
        if self.negative.val() {
            self.size.next = !self.left_now.val();
        }
        self.step_angles.address.next = self.shift.q.val();
        self.left.d.next = self.size.val() - self.step_angles.data.val();

        self.flip.next = self.is_mirrored.q.val();
        self.is_mirrored.d.next = false;
        self.next_pair.d.next = 0.into();
        self.extra_taken.d.next = 0.into();
        if self.deciding.val() {
            self.flip.next = self.negative.val();
            self.is_mirrored.d.next = self.is_mirrored.q.val() ^ self.negative.val();
            self.next_pair.d.next = self.first_pair.val() << (self.shift.q.val() >> 1);
            if self.extra_taken.q.val() == self.extra_steps.val() {
                self.extra_taken.d.next = self.extra_steps.val();
                self.shift.d.next = self.shift.q.val() + 1;
            } else {
                self.extra_taken.d.next = self.extra_taken.q.val() + 1;
            }
        }
        self.next_odd.d.next = self.shift.q.val().get_bit(0);
        self.under_way.d.next = self.deciding.val() && !self.shift.q.val().all();
        self.last_step.d.next = self.shift.q.val().all();
        self.finished.d.next = self.last_step.q.val();
        if self.clear.val() {
            self.extra_taken.d.next = 0.into();
            self.shift.d.next = 0.into();
            self.under_way.d.next = false;
            self.next_pair.d.next = 0.into();
            self.is_mirrored.d.next = false;
            self.last_step.d.next = false;
            self.finished.d.next = false;
        }

        self.pair.next = self.next_pair.q.val();
        self.odd.next = self.next_odd.q.val();
        self.mirrored.next = self.is_mirrored.q.val();
        self.done.next = self.finished.q.val();
    }
}

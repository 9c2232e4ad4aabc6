//! An iterative CORDIC, for the carrier offset and the FGB phase.

use rust_hdl::prelude::*;
use sar406_golden::rotator::{ANGLES, EXTRA_STEPS};

use crate::accumulator::Accumulator;
use crate::words::{Angle, GUARDED_BITS, GuardedSample, Sample, constant};

const SHIFT_BITS: usize = 4;
/// Wide enough that the longest logical shift still brings in copies of the sign.
const EXTENDED_BITS: usize = GUARDED_BITS + (1 << SHIFT_BITS) - 1;

/// Turns a sample anticlockwise, one step a clock.
///
/// `valid` is high 19 clocks after `load`, and the result holds until after the next `load`, which
/// may come in that same clock.
#[derive(LogicBlock)]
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
    extra_steps: Constant<Bits<2>>,
    sign_extension: Constant<Bits<EXTENDED_BITS>>,
    extended_x: Signal<Local, Bits<EXTENDED_BITS>>,
    extended_y: Signal<Local, Bits<EXTENDED_BITS>>,
    shifted_x: Signal<Local, Bits<EXTENDED_BITS>>,
    shifted_y: Signal<Local, Bits<EXTENDED_BITS>>,
    clockwise: Signal<Local, bool>,
    step_angles: ROM<Bits<GUARDED_BITS>, SHIFT_BITS>,
    x: Accumulator<GUARDED_BITS>,
    y: Accumulator<GUARDED_BITS>,
    angle_left: Accumulator<GUARDED_BITS>,
    extra_left: DFF<Bits<2>>,
    shift: DFF<Bits<SHIFT_BITS>>,
    turning: DFF<bool>,
    done: DFF<bool>,
}

impl Default for Rotator {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            load: Signal::default(),
            i: Signal::default(),
            q: Signal::default(),
            angle: Signal::default(),
            valid: Signal::default(),
            turned_i: Signal::default(),
            turned_q: Signal::default(),
            extra_steps: constant(EXTRA_STEPS),
            sign_extension: Constant::new(bits((1 << EXTENDED_BITS) - (1 << GUARDED_BITS))),
            extended_x: Signal::default(),
            extended_y: Signal::default(),
            shifted_x: Signal::default(),
            shifted_y: Signal::default(),
            clockwise: Signal::default(),
            step_angles: ANGLES[EXTRA_STEPS..]
                .iter()
                .map(|angle| bits(*angle as u64))
                .into(),
            x: Accumulator::default(),
            y: Accumulator::default(),
            angle_left: Accumulator::default(),
            extra_left: DFF::default(),
            shift: DFF::default(),
            turning: DFF::default(),
            done: DFF::default(),
        }
    }
}

impl Logic for Rotator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, x, y, angle_left);
        dff_setup!(self, clock, extra_left, shift, turning, done);

        // The shift runs 0, 0, 0, 1, 2 ... 15.
        self.done.d.next = self.turning.q.val() && self.shift.q.val().all();
        if self.load.val() {
            self.extra_left.d.next = self.extra_steps.val();
            self.shift.d.next = 0.into();
            self.turning.d.next = true;
        } else if self.extra_left.q.val() != 0 {
            self.extra_left.d.next = self.extra_left.q.val() - 1;
        } else if self.shift.q.val().all() {
            self.turning.d.next = false;
        } else {
            self.shift.d.next = self.shift.q.val() + 1;
        }
        if self.clear.val() {
            self.turning.d.next = false;
            self.done.d.next = false;
        }

        // Two guard bits now; the extra steps' gain of 2 makes the third.
        self.x.initial_value.next = bit_cast::<19, 16>(self.i.val()) << 2;
        if self.i.val().get_bit(15) {
            self.x.initial_value.next = (bit_cast::<19, 16>(self.i.val()) << 2) | 0x4_0000;
        }
        self.y.initial_value.next = bit_cast::<19, 16>(self.q.val()) << 2;
        if self.q.val().get_bit(15) {
            self.y.initial_value.next = (bit_cast::<19, 16>(self.q.val()) << 2) | 0x4_0000;
        }
        self.angle_left.initial_value.next = bit_cast::<19, 16>(self.angle.val()) << 3;
        self.x.load.next = self.load.val();
        self.y.load.next = self.load.val();
        self.angle_left.load.next = self.load.val();

        // rust-hdl has no arithmetic shift.
        self.extended_x.next = bit_cast::<34, 19>(self.x.value.val());
        if self.x.value.val().get_bit(18) {
            self.extended_x.next =
                bit_cast::<34, 19>(self.x.value.val()) | self.sign_extension.val();
        }
        self.extended_y.next = bit_cast::<34, 19>(self.y.value.val());
        if self.y.value.val().get_bit(18) {
            self.extended_y.next =
                bit_cast::<34, 19>(self.y.value.val()) | self.sign_extension.val();
        }
        self.shifted_x.next = self.extended_x.val() >> self.shift.q.val();
        self.shifted_y.next = self.extended_y.val() >> self.shift.q.val();
        self.step_angles.address.next = self.shift.q.val();

        self.clockwise.next = self.angle_left.value.val().get_bit(18);
        self.x.enable.next = self.turning.q.val();
        self.x.subtract.next = !self.clockwise.val();
        self.x.operand.next = self.shifted_y.val().get_bits::<19>(0);
        self.y.enable.next = self.turning.q.val();
        self.y.subtract.next = self.clockwise.val();
        self.y.operand.next = self.shifted_x.val().get_bits::<19>(0);
        self.angle_left.enable.next = self.turning.q.val();
        self.angle_left.subtract.next = !self.clockwise.val();
        self.angle_left.operand.next = self.step_angles.data.val();

        self.valid.next = self.done.q.val();
        self.turned_i.next = self.x.value.val();
        self.turned_q.next = self.y.value.val();
    }
}

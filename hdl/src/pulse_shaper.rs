//! Half-sine or root-raised-cosine chip shaping (C/S T.018 2.3.3), with no multiplier.

use rust_hdl::prelude::*;
use sar406_golden::SAMPLE_BITS;
use sar406_golden::tables::{HALF_SINE, HALF_SINE_LENGTH, RRC, RRC_LENGTH};

use crate::accumulator::Accumulator;
use crate::oqpsk_mapper::PulseAge;
use crate::words::{Sample, rom};

const HALF_SINE_ADDRESS_BITS: usize = clog2(HALF_SINE_LENGTH);
const RRC_ADDRESS_BITS: usize = clog2(RRC_LENGTH);

/// Looks up each pulse in the mapper's list and sums them on their rails.
///
/// `valid` is high three clocks after `pulse_last`. The sums then hold through the next
/// `pulse_first`.
#[derive(LogicBlock)]
pub struct PulseShaper {
    pub clock: Signal<In, Clock>,
    /// Drop the sample in progress.
    pub clear: Signal<In, bool>,
    /// Use the RRC pulse instead of the half-sine.
    pub rrc: Signal<In, bool>,
    pub pulse_first: Signal<In, bool>,
    pub pulse_last: Signal<In, bool>,
    pub pulse_on_i: Signal<In, bool>,
    pub pulse_on_q: Signal<In, bool>,
    pub pulse_negative: Signal<In, bool>,
    pub pulse_age: Signal<In, PulseAge>,
    pub valid: Signal<Out, bool>,
    pub i: Signal<Out, Sample>,
    pub q: Signal<Out, Sample>,
    half_sine_address: Signal<Local, Bits<HALF_SINE_ADDRESS_BITS>>,
    rrc_address: Signal<Local, Bits<RRC_ADDRESS_BITS>>,
    in_span: Signal<Local, bool>,
    half_sine_table: SyncROM<Sample, HALF_SINE_ADDRESS_BITS>,
    rrc_table: SyncROM<Sample, RRC_ADDRESS_BITS>,
    height: DFF<Sample>,
    /// The flags wait here while the height is fetched.
    add_to_i: DFF<Bits<2>>,
    add_to_q: DFF<Bits<2>>,
    negative: DFF<Bits<2>>,
    last: DFF<Bits<3>>,
    sum_i: Accumulator<SAMPLE_BITS>,
    sum_q: Accumulator<SAMPLE_BITS>,
}

impl Default for PulseShaper {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            rrc: Signal::default(),
            pulse_first: Signal::default(),
            pulse_last: Signal::default(),
            pulse_on_i: Signal::default(),
            pulse_on_q: Signal::default(),
            pulse_negative: Signal::default(),
            pulse_age: Signal::default(),
            valid: Signal::default(),
            i: Signal::default(),
            q: Signal::default(),
            half_sine_address: Signal::default(),
            rrc_address: Signal::default(),
            in_span: Signal::default(),
            half_sine_table: rom(&HALF_SINE),
            rrc_table: rom(&RRC),
            height: DFF::default(),
            add_to_i: DFF::default(),
            add_to_q: DFF::default(),
            negative: DFF::default(),
            last: DFF::default(),
            sum_i: Accumulator::default(),
            sum_q: Accumulator::default(),
        }
    }
}

impl Logic for PulseShaper {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, half_sine_table, rrc_table, sum_i, sum_q);
        dff_setup!(self, clock, height, add_to_i, add_to_q, negative, last);

        // Each table holds half a pulse. The other half is read backwards.
        self.half_sine_address.next = self.pulse_age.val().get_bits::<11>(0);
        self.half_sine_table.address.next = self.half_sine_address.val();
        if self.pulse_age.val().get_bit(11) {
            self.half_sine_table.address.next = !self.half_sine_address.val();
        }
        self.rrc_address.next = self.pulse_age.val().get_bits::<10>(4);
        self.rrc_table.address.next = self.rrc_address.val();
        if self.pulse_age.val().get_bit(14) {
            self.rrc_table.address.next = !self.rrc_address.val();
        }
        self.height.d.next = self.half_sine_table.data.val();
        if self.rrc.val() {
            self.height.d.next = self.rrc_table.data.val();
        }

        // A half-sine is over after one chip.
        self.in_span.next = self.rrc.val() || (self.pulse_age.val().get_bits::<3>(12) == 0);
        self.add_to_i.d.next = self.add_to_i.q.val() << 1;
        self.add_to_q.d.next = self.add_to_q.q.val() << 1;
        if self.in_span.val() {
            self.add_to_i.d.next =
                (self.add_to_i.q.val() << 1) | bit_cast::<2, 1>(self.pulse_on_i.val().into());
            self.add_to_q.d.next =
                (self.add_to_q.q.val() << 1) | bit_cast::<2, 1>(self.pulse_on_q.val().into());
        }
        self.negative.d.next =
            (self.negative.q.val() << 1) | bit_cast::<2, 1>(self.pulse_negative.val().into());
        self.last.d.next =
            (self.last.q.val() << 1) | bit_cast::<3, 1>(self.pulse_last.val().into());
        if self.clear.val() {
            self.last.d.next = 0.into();
        }

        self.sum_i.load.next = self.pulse_first.val();
        self.sum_i.initial_value.next = 0.into();
        self.sum_i.enable.next = self.add_to_i.q.val().get_bit(1);
        self.sum_i.subtract.next = self.negative.q.val().get_bit(1);
        self.sum_i.operand.next = self.height.q.val();
        self.sum_q.load.next = self.pulse_first.val();
        self.sum_q.initial_value.next = 0.into();
        self.sum_q.enable.next = self.add_to_q.q.val().get_bit(1);
        self.sum_q.subtract.next = self.negative.q.val().get_bit(1);
        self.sum_q.operand.next = self.height.q.val();

        self.valid.next = self.last.q.val().get_bit(2);
        self.i.next = self.sum_i.value.val();
        self.q.next = self.sum_q.value.val();
    }
}

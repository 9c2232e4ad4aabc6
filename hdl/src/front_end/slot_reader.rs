//! From a slot in memory to settings and a stream of message bits.

use rust_hdl::prelude::*;
use sar406_beacon::bch;
use sar406_link::layout::{
    BUILT_IN_BASE, OUTPUT_BYTES, SETTINGS_BYTES, SLOT_BYTES, SLOTS_BASE, slot_flag,
};

use crate::constant::{Byte, Const};

/// An output record, its first byte highest.
pub type OutputRecord = Bits<{ 8 * OUTPUT_BYTES }>;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Queued,
    Settings,
    Message,
    Output,
}

/// Reads a slot at a bit a clock: first the settings, then message bits 1 to 250, whatever the
/// generation, and then the output record. Settings and record hold until the next `load`.
/// It has no reset, and always ends.
#[derive(LogicBlock, Default)]
pub struct SlotReader {
    pub clock: Signal<In, Clock>,
    /// Takes `slot` and `built_in`. Ignored while `busy`.
    pub load: Signal<In, Bit>,
    pub slot: Signal<In, Bits<4>>,
    pub built_in: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,

    /// A read may begin. It lasts 441 clocks, during which `reading` is high.
    pub memory_free: Signal<In, Bit>,
    pub reading: Signal<Out, Bit>,
    pub read_address: Signal<Out, Bits<12>>,
    pub read_data: Signal<In, Bits<8>>,

    pub flags: Signal<Out, Bits<8>>,
    pub chip_step: Signal<Out, Bits<32>>,
    pub carrier_step: Signal<Out, Bits<32>>,
    pub fitted: Signal<Out, Bit>,
    pub output_record: Signal<Out, OutputRecord>,
    /// `value` is the message bit that the standard calls `number`.
    pub valid: Signal<Out, Bit>,
    pub number: Signal<Out, Bits<8>>,
    pub value: Signal<Out, Bit>,

    slots_base: Const<12, { SLOTS_BASE as u64 }>,
    built_in_base: Const<12, { BUILT_IN_BASE as u64 }>,
    settings_bits: Const<9, { 8 * SETTINGS_BYTES as u64 }>,
    last_but_one: Const<8, { bch::SGB.parity.last as u64 - 1 }>,
    last_bit: Const<9, { 8 * (SLOT_BYTES + OUTPUT_BYTES) as u64 }>,
    fitted_flag: Byte<{ slot_flag::FITTED as u64 }>,
    state: DFF<State>,
    base: DFF<Bits<12>>,
    /// The bit whose byte is being asked for; its data comes a clock later, with `place`.
    position: DFF<Bits<9>>,
    place: DFF<Bits<3>>,
    flag_bits: DFF<Bits<8>>,
    chip_bits: DFF<Bits<32>>,
    carrier_bits: DFF<Bits<32>>,
    output_bits: DFF<OutputRecord>,
    message_valid: DFF<Bit>,
    message_number: DFF<Bits<8>>,
    message_value: DFF<Bit>,
    fetched: Signal<Local, Bit>,
}

impl Logic for SlotReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, base, position, place, flag_bits, chip_bits
        );
        dff_setup!(
            self,
            clock,
            carrier_bits,
            output_bits,
            message_valid,
            message_number,
            message_value
        );
        self.busy.next = self.state.q.val() != State::Idle;
        self.reading.next = self.busy.val() && self.state.q.val() != State::Queued;
        self.read_address.next =
            self.base.q.val() | bit_cast::<12, 6>(self.position.q.val().get_bits::<6>(3));
        self.flags.next = self.flag_bits.q.val();
        self.chip_step.next = self.chip_bits.q.val();
        self.carrier_step.next = self.carrier_bits.q.val();
        self.fitted.next = (self.flag_bits.q.val() & self.fitted_flag.val()).any();
        self.output_record.next = self.output_bits.q.val();
        self.valid.next = self.message_valid.q.val();
        self.number.next = self.message_number.q.val();
        self.value.next = self.message_value.q.val();

        // A byte's first bit is its highest.
        self.place.d.next = !self.position.q.val().get_bits::<3>(0);
        self.fetched.next = self.read_data.val().get_bit(self.place.q.val().index());
        self.message_value.d.next = self.fetched.val();
        self.message_valid.d.next = self.state.q.val() == State::Message;
        self.position.d.next = 0.into();
        if self.reading.val() {
            self.position.d.next = self.position.q.val() + 1;
        }

        match self.state.q.val() {
            State::Idle => {
                if self.load.val() {
                    self.base.d.next =
                        self.slots_base.val() | (bit_cast::<12, 4>(self.slot.val()) << 6);
                    if self.built_in.val() {
                        self.base.d.next = self.base.d.val() | self.built_in_base.val();
                    }
                    self.state.d.next = State::Queued;
                }
            }
            State::Queued => {
                self.message_number.d.next = 0.into();
                if self.memory_free.val() {
                    self.state.d.next = State::Settings;
                }
            }
            State::Settings => {
                self.flag_bits.d.next = (self.flag_bits.q.val() << 1)
                    | bit_cast::<8, 1>(self.chip_step.val().get_bits::<1>(31));
                self.chip_bits.d.next = (self.chip_bits.q.val() << 1)
                    | bit_cast::<32, 1>(self.carrier_bits.q.val().get_bits::<1>(31));
                self.carrier_bits.d.next =
                    (self.carrier_bits.q.val() << 1) | bit_cast::<32, 1>(self.fetched.val().into());
                if self.position.q.val() == self.settings_bits.val() {
                    self.state.d.next = State::Message;
                }
            }
            State::Message => {
                self.message_number.d.next = self.message_number.q.val() + 1;
                if self.message_number.q.val() == self.last_but_one.val() {
                    // The record follows slot 0: in this half of the memory, or else the built-in one.
                    self.base.d.next = self.slots_base.val() | self.built_in_base.val();
                    if self.fitted.val() {
                        self.base.d.next =
                            self.slots_base.val() | (self.base.q.val() & self.built_in_base.val());
                    }
                    self.state.d.next = State::Output;
                }
            }
            State::Output => {
                // The slot's last, unused bits go first, and fall off the top.
                self.output_bits.d.next =
                    (self.output_bits.q.val() << 1) | bit_cast::<112, 1>(self.fetched.val().into());
                if self.position.q.val() == self.last_bit.val() {
                    self.state.d.next = State::Idle;
                }
            }
            _ => self.state.d.next = State::Idle,
        }
    }
}

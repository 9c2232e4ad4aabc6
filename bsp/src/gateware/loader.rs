//! From a slot into the core.

use rust_hdl::prelude::*;

use super::bch_encoder::BchEncoder;
use super::interlock::Interlock;
use super::slot_reader::SlotReader;

/// Copies a slot into the core's own message memory, adding the parity and judging what results.
///
/// The burst is then sent from that copy, so a slot can be rewritten at any time. The settings and
/// the verdict hold from the fall of `busy` until the next `load`.
#[derive(LogicBlock, Default)]
pub struct Loader {
    pub clock: Signal<In, Clock>,
    /// Takes `slot` and `built_in`. Must be low while `busy`.
    pub load: Signal<In, Bit>,
    pub slot: Signal<In, Bits<4>>,
    pub built_in: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,

    /// The program memory's read port: see [`SlotReader`].
    pub memory_free: Signal<In, Bit>,
    pub reading: Signal<Out, Bit>,
    pub read_address: Signal<Out, Bits<12>>,
    pub read_data: Signal<In, Bits<8>>,

    /// To the core's ports of the same names.
    pub message_write: Signal<Out, Bit>,
    pub message_address: Signal<Out, Bits<8>>,
    pub message_bit: Signal<Out, Bit>,
    pub first_generation: Signal<Out, Bit>,
    pub long_frame: Signal<Out, Bit>,
    pub self_test: Signal<Out, Bit>,
    pub rrc: Signal<Out, Bit>,
    pub invert_q: Signal<Out, Bit>,
    pub chip_step: Signal<Out, Bits<32>>,
    pub carrier_step: Signal<Out, Bits<32>>,

    /// The slot has been written since power-up.
    pub filled: Signal<Out, Bit>,
    /// See [`Interlock`].
    pub harmless: Signal<Out, Bit>,
    pub test_coded: Signal<Out, Bit>,

    reader: SlotReader,
    encoder: BchEncoder,
    interlock: Interlock,
    host_parity: Signal<Local, Bit>,
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reader, encoder, interlock);
        self.reader.load.next = self.load.val();
        self.reader.slot.next = self.slot.val();
        self.reader.built_in.next = self.built_in.val();
        self.reader.memory_free.next = self.memory_free.val();
        self.reader.read_data.next = self.read_data.val();
        self.reading.next = self.reader.reading.val();
        self.read_address.next = self.reader.read_address.val();
        self.busy.next = self.reader.busy.val() || self.encoder.coded_valid.val();

        self.first_generation.next = self.reader.flags.val().get_bit(0);
        self.long_frame.next = self.reader.flags.val().get_bit(1);
        self.self_test.next = self.reader.flags.val().get_bit(2);
        self.rrc.next = self.reader.flags.val().get_bit(3);
        self.invert_q.next = self.reader.flags.val().get_bit(4);
        self.host_parity.next = self.reader.flags.val().get_bit(5);
        self.filled.next = self.reader.flags.val().get_bit(7);
        self.chip_step.next = self.reader.chip_step.val();
        self.carrier_step.next = self.reader.carrier_step.val();

        self.encoder.first_generation.next = self.first_generation.val();
        self.encoder.bypass.next = self.host_parity.val();
        self.encoder.valid.next = self.reader.valid.val();
        self.encoder.number.next = self.reader.number.val();
        self.encoder.value.next = self.reader.value.val();
        self.message_write.next = self.encoder.coded_valid.val();
        self.message_address.next = self.encoder.coded_number.val() - 1;
        self.message_bit.next = self.encoder.coded_value.val();

        self.interlock.first_generation.next = self.first_generation.val();
        self.interlock.sgb_self_test.next = self.self_test.val();
        self.interlock.host_parity.next = self.host_parity.val();
        self.interlock.valid.next = self.encoder.coded_valid.val();
        self.interlock.number.next = self.encoder.coded_number.val();
        self.interlock.value.next = self.encoder.coded_value.val();
        self.harmless.next = self.interlock.harmless.val();
        self.test_coded.next = self.interlock.test_coded.val();
    }
}

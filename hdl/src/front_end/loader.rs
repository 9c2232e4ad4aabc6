//! From a slot into the core.

use rust_hdl::prelude::*;
use sar406_link::layout::{DRY, slot_flag};

use super::bch_encoder::BchEncoder;
use super::calibrator::Word;
use super::interlock::Interlock;
use super::slot_reader::SlotReader;
use crate::constant::Byte;

/// Copies a slot into the core's own message memory, adding the parity and judging what results.
///
/// The burst is then sent from that copy, so a slot can be rewritten at any time. The settings and
/// the verdict hold from the fall of `busy` until the next `load`.
#[derive(LogicBlock, Default)]
#[allow(missing_docs, reason = "ports that share a comment")]
pub struct Loader {
    pub clock: Signal<In, Clock>,
    /// Takes `slot` and `built_in`. Ignored while `busy`.
    pub load: Signal<In, Bit>,
    pub slot: Signal<In, Bits<4>>,
    pub built_in: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,

    /// The program memory's read port: see `SlotReader`.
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
    /// The slot's flag of that name.
    pub fitted: Signal<Out, Bit>,
    /// The fields of the output record.
    pub dry: Signal<Out, Bit>,
    pub gain: Signal<Out, Bits<6>>,
    pub tuning: Signal<Out, Bits<24>>,
    pub gain_i: Signal<Out, Word>,
    pub gain_q: Signal<Out, Word>,
    pub cross_gain: Signal<Out, Word>,
    pub dc_i: Signal<Out, Word>,
    pub dc_q: Signal<Out, Word>,
    /// See `Interlock`.
    pub harmless: Signal<Out, Bit>,
    pub test_coded: Signal<Out, Bit>,

    first_generation_flag: Byte<{ slot_flag::FIRST_GENERATION as u64 }>,
    long_frame_flag: Byte<{ slot_flag::LONG_FRAME as u64 }>,
    self_test_flag: Byte<{ slot_flag::SELF_TEST as u64 }>,
    rrc_flag: Byte<{ slot_flag::RRC as u64 }>,
    invert_q_flag: Byte<{ slot_flag::INVERT_Q as u64 }>,
    host_parity_flag: Byte<{ slot_flag::HOST_PARITY as u64 }>,
    filled_flag: Byte<{ slot_flag::FILLED as u64 }>,
    dry_flag: Byte<{ DRY as u64 }>,
    reader: SlotReader,
    encoder: BchEncoder,
    interlock: Interlock,
    host_parity: Signal<Local, Bit>,
    first_byte: Signal<Local, Bits<8>>,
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
        self.busy.next = self.reader.busy.val();

        self.first_generation.next =
            (self.reader.flags.val() & self.first_generation_flag.val()).any();
        self.long_frame.next = (self.reader.flags.val() & self.long_frame_flag.val()).any();
        self.self_test.next = (self.reader.flags.val() & self.self_test_flag.val()).any();
        self.rrc.next = (self.reader.flags.val() & self.rrc_flag.val()).any();
        self.invert_q.next = (self.reader.flags.val() & self.invert_q_flag.val()).any();
        self.host_parity.next = (self.reader.flags.val() & self.host_parity_flag.val()).any();
        self.filled.next = (self.reader.flags.val() & self.filled_flag.val()).any();
        self.chip_step.next = self.reader.chip_step.val();
        self.carrier_step.next = self.reader.carrier_step.val();
        self.fitted.next = self.reader.fitted.val();
        self.first_byte.next = self.reader.output_record.val().get_bits::<8>(104);
        self.dry.next = (self.first_byte.val() & self.dry_flag.val()).any();
        self.gain.next = self.first_byte.val().get_bits::<6>(0);
        self.tuning.next = self.reader.output_record.val().get_bits::<24>(80);
        self.gain_i.next = self.reader.output_record.val().get_bits::<16>(64);
        self.gain_q.next = self.reader.output_record.val().get_bits::<16>(48);
        self.cross_gain.next = self.reader.output_record.val().get_bits::<16>(32);
        self.dc_i.next = self.reader.output_record.val().get_bits::<16>(16);
        self.dc_q.next = self.reader.output_record.val().get_bits::<16>(0);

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

//! From checked frames to commands.

use rust_hdl::prelude::*;
use sar406_link::layout::SLOT_COUNT;
use sar406_link::layout::{OUTPUT_BYTES, SLOT_BYTES, STEP_BYTES};
use sar406_link::wire::{CRC_BYTES, HEADER_BYTES, VERSION, answer, opcode, page};

use crate::constant::{Byte, Const};

const fn frame_length(record_bytes: usize) -> u64 {
    (HEADER_BYTES + record_bytes + CRC_BYTES) as u64
}

/// Keeps a request's header, and obeys it once its frame has proved sound.
///
/// Each command's output is high for the clock after `sound`. `reply` follows when the command has
/// taken effect. A start that bears the number of the last request obeyed is a retry: it is
/// answered and not obeyed. That number outlives reset, which might fall between the two.
#[derive(LogicBlock, Default)]
pub struct CommandDecoder {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub position: Signal<In, Bits<6>>,
    pub sound: Signal<In, Bit>,
    /// A record is being stored, so the reply must wait.
    pub storing: Signal<In, Bit>,
    pub write_slot: Signal<Out, Bit>,
    pub write_step: Signal<Out, Bit>,
    pub write_output: Signal<Out, Bit>,
    pub start: Signal<Out, Bit>,
    /// Also high with `stop`.
    pub finish: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    /// The request's index and number. They hold for at least two characters after `sound`.
    pub index: Signal<Out, Bits<8>>,
    pub number: Signal<Out, Bits<8>>,
    pub last_obeyed: Signal<Out, Bits<8>>,
    pub reply: Signal<Out, Bit>,
    pub answer: Signal<Out, Bits<2>>,
    /// The reply is to hold the page that `index` names, not the status.
    pub reporting: Signal<Out, Bit>,
    our_version: Byte<{ VERSION as u64 }>,
    status_code: Byte<{ opcode::STATUS as u64 }>,
    write_slot_code: Byte<{ opcode::WRITE_SLOT as u64 }>,
    write_step_code: Byte<{ opcode::WRITE_STEP as u64 }>,
    start_code: Byte<{ opcode::START as u64 }>,
    finish_code: Byte<{ opcode::FINISH as u64 }>,
    stop_code: Byte<{ opcode::STOP as u64 }>,
    report_code: Byte<{ opcode::REPORT as u64 }>,
    write_output_code: Byte<{ opcode::WRITE_OUTPUT as u64 }>,
    bare_length: Const<6, { frame_length(0) }>,
    slot_length: Const<6, { frame_length(SLOT_BYTES) }>,
    step_length: Const<6, { frame_length(STEP_BYTES) }>,
    output_length: Const<6, { frame_length(OUTPUT_BYTES) }>,
    page_count: Byte<{ page::COUNT as u64 }>,
    slot_count: Byte<{ SLOT_COUNT as u64 }>,
    done: Const<2, { answer::DONE as u64 }>,
    already_done: Const<2, { answer::ALREADY_DONE as u64 }>,
    wrong_version: Const<2, { answer::WRONG_VERSION as u64 }>,
    not_understood: Const<2, { answer::NOT_UNDERSTOOD as u64 }>,
    right_version: DFF<Bit>,
    is_echo: DFF<Bit>,
    request_number: DFF<Bits<8>>,
    opcode: DFF<Bits<8>>,
    request_index: DFF<Bits<8>>,
    obeyed_number: DFF<Bits<8>>,
    well_formed: DFF<Bit>,
    is_retry: DFF<Bit>,
    verdict: DFF<Bits<2>>,
    obey: DFF<Bit>,
    report: DFF<Bit>,
    /// A delay line, as long as a stop takes to reach the transmitter enable pin.
    judged: DFF<Bits<3>>,
    reply_owed: DFF<Bit>,
}

impl Logic for CommandDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            right_version,
            is_echo,
            request_number,
            opcode,
            request_index
        );
        dff_setup!(
            self,
            clock,
            obeyed_number,
            well_formed,
            is_retry,
            verdict,
            obey,
            judged
        );
        dff_setup!(self, clock, report, reply_owed);
        self.index.next = self.request_index.q.val();
        self.number.next = self.request_number.q.val();
        self.last_obeyed.next = self.obeyed_number.q.val();
        self.reporting.next = self.report.q.val();
        self.answer.next = self.verdict.q.val();

        if self.valid.val() {
            if self.position.val() == 0 {
                self.right_version.d.next = self.data.val() == self.our_version.val();
                self.is_echo.d.next = self.data.val().get_bit(7);
            } else if self.position.val() == 1 {
                self.request_number.d.next = self.data.val();
            } else if self.position.val() == 2 {
                self.opcode.d.next = self.data.val();
            } else if self.position.val() == 3 {
                self.request_index.d.next = self.data.val();
            }
        }

        // These two have a whole character, the closing mark, in which to settle.
        self.is_retry.d.next = self.opcode.q.val() == self.start_code.val()
            && self.request_number.q.val() == self.obeyed_number.q.val();
        if self.opcode.q.val() == self.write_slot_code.val() {
            self.well_formed.d.next = self.position.val() == self.slot_length.val()
                && self.request_index.q.val() < self.slot_count.val();
        } else if self.opcode.q.val() == self.write_step_code.val() {
            self.well_formed.d.next = self.position.val() == self.step_length.val();
        } else if self.opcode.q.val() == self.write_output_code.val() {
            self.well_formed.d.next = self.position.val() == self.output_length.val();
        } else if self.opcode.q.val() == self.report_code.val() {
            self.well_formed.d.next = self.position.val() == self.bare_length.val()
                && self.request_index.q.val() < self.page_count.val();
        } else {
            self.well_formed.d.next = self.position.val() == self.bare_length.val()
                && (self.opcode.q.val() == self.status_code.val()
                    || self.opcode.q.val() == self.start_code.val()
                    || self.opcode.q.val() == self.finish_code.val()
                    || self.opcode.q.val() == self.stop_code.val());
        }

        self.obey.d.next = false;
        self.judged.d.next = self.judged.q.val() << 1;
        if self.sound.val() && !self.is_echo.q.val() {
            self.judged.d.next = 1.into();
        }
        if self.sound.val() {
            self.report.d.next = false;
            if !self.right_version.q.val() {
                self.verdict.d.next = self.wrong_version.val();
            } else if !self.well_formed.q.val() {
                self.verdict.d.next = self.not_understood.val();
            } else if self.is_retry.q.val() {
                self.verdict.d.next = self.already_done.val();
            } else {
                self.verdict.d.next = self.done.val();
                self.report.d.next = self.opcode.q.val() == self.report_code.val();
                self.obey.d.next =
                    self.opcode.q.val() != self.status_code.val() && !self.report.d.val();
            }
        }

        self.write_slot.next = false;
        self.write_step.next = false;
        self.write_output.next = false;
        self.start.next = false;
        self.finish.next = false;
        self.stop.next = false;
        if self.obey.q.val() {
            self.obeyed_number.d.next = self.request_number.q.val();
            self.write_slot.next = self.opcode.q.val() == self.write_slot_code.val();
            self.write_step.next = self.opcode.q.val() == self.write_step_code.val();
            self.write_output.next = self.opcode.q.val() == self.write_output_code.val();
            self.start.next = self.opcode.q.val() == self.start_code.val();
            self.stop.next = self.opcode.q.val() == self.stop_code.val();
            self.finish.next = self.opcode.q.val() == self.finish_code.val() || self.stop.val();
        }

        self.reply.next = self.reply_owed.q.val() && !self.storing.val();
        self.reply_owed.d.next =
            self.judged.q.val().get_bit(2) || (self.reply_owed.q.val() && self.storing.val());
    }
}

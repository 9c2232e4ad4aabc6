//! From the frame's buffer into the program memory, all or nothing.

use rust_hdl::prelude::*;
use sar406_link::layout::{OUTPUT_ADDRESS, OUTPUT_BYTES, SLOT_BYTES, SLOTS_BASE, STEP_BYTES};
use sar406_link::wire::HEADER_BYTES;

use crate::constant::Const;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Queued,
    Copy,
}

/// Buffers every frame, and copies its record into the memory when told that it is sound.
///
/// The copy waits for a reader to finish, and readers wait for it. It has no reset, so it always
/// ends: no one sees part of a record. That takes under 500 clocks. Even at 12 MHz that is less than
/// the five characters before the next frame's record, so that cannot overtake it.
#[derive(LogicBlock, Default)]
pub struct RecordWriter {
    pub clock: Signal<In, Clock>,
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub position: Signal<In, Bits<6>>,
    pub write_slot: Signal<In, Bit>,
    pub write_step: Signal<In, Bit>,
    pub write_output: Signal<In, Bit>,
    pub index: Signal<In, Bits<8>>,
    pub memory_in_use: Signal<In, Bit>,
    /// From the clock after the command until the last byte is written. No read may begin.
    pub busy: Signal<Out, Bit>,
    /// Too narrow to reach the built-in program.
    pub write_address: Signal<Out, Bits<11>>,
    pub write_data: Signal<Out, Bits<8>>,
    pub write_enable: Signal<Out, Bit>,
    record_start: Const<6, { HEADER_BYTES as u64 }>,
    slot_end: Const<6, { (HEADER_BYTES + SLOT_BYTES) as u64 }>,
    step_end: Const<6, { (HEADER_BYTES + STEP_BYTES) as u64 }>,
    output_end: Const<6, { (HEADER_BYTES + OUTPUT_BYTES) as u64 }>,
    output_address: Const<11, { OUTPUT_ADDRESS as u64 }>,
    slots_base: Const<11, { SLOTS_BASE as u64 }>,
    buffer: RAM<Bits<8>, 6>,
    state: DFF<State>,
    source_end: DFF<Bits<6>>,
    /// One byte ahead of `target`, for the buffer's latency.
    source: DFF<Bits<6>>,
    target: DFF<Bits<11>>,
}

impl Logic for RecordWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, source_end, source, target);
        self.buffer.write_clock.next = self.clock.val();
        self.buffer.write_address.next = self.position.val();
        self.buffer.write_data.next = self.data.val();
        self.buffer.write_enable.next = self.valid.val();
        self.buffer.read_clock.next = self.clock.val();
        self.buffer.read_address.next = self.source.q.val();

        self.busy.next = self.state.q.val() != State::Idle;
        self.write_address.next = self.target.q.val();
        self.write_data.next = self.buffer.read_data.val();
        self.write_enable.next = self.state.q.val() == State::Copy;

        match self.state.q.val() {
            State::Idle => {
                self.source.d.next = self.record_start.val();
                if self.write_slot.val() {
                    self.source_end.d.next = self.slot_end.val();
                    self.target.d.next =
                        self.slots_base.val() | (bit_cast::<11, 8>(self.index.val()) << 6);
                    self.state.d.next = State::Queued;
                } else if self.write_output.val() {
                    self.source_end.d.next = self.output_end.val();
                    self.target.d.next = self.output_address.val();
                    self.state.d.next = State::Queued;
                } else if self.write_step.val() {
                    self.source_end.d.next = self.step_end.val();
                    self.target.d.next = bit_cast::<11, 8>(self.index.val()) << 2;
                    self.state.d.next = State::Queued;
                }
            }
            State::Queued => {
                if !self.memory_in_use.val() {
                    self.source.d.next = self.source.q.val() + 1;
                    self.state.d.next = State::Copy;
                }
            }
            _ => {
                self.source.d.next = self.source.q.val() + 1;
                self.target.d.next = self.target.q.val() + 1;
                if self.source.q.val() == self.source_end.q.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
    }
}

//! An AXI4-Stream transmitter (Arm IHI 0051) for a source that cannot be stalled once asked.

use rust_hdl::prelude::*;

use super::registers::Word;
use crate::SAMPLE_CLOCKS;
use crate::constant::Const;
use crate::front_end::ENGINE_LATENCY_CLOCKS;

/// The samples on their way through the engine, one held back, and one on offer.
const DEPTH: usize = ENGINE_LATENCY_CLOCKS.div_ceil(SAMPLE_CLOCKS) + 2;
/// All but the one on offer wait in a row.
const ROW: usize = DEPTH - 1;
const MOVES: usize = ROW - 1;

/// A queue that has room for every sample that has been asked for.
///
/// The engine does not say which sample is its last, so each is held back until the next is behind
/// it or the burst has ended. A burst that is cut short therefore ends with `last` too.
#[derive(LogicBlock, Default)]
pub struct StreamPort {
    pub clock: Signal<In, Clock>,
    /// Empty the queue.
    pub reset: Signal<In, Bit>,
    /// Samples may come. Low between bursts, until `empty`.
    pub open: Signal<In, Bit>,
    /// There is room for another sample to be asked for.
    pub room: Signal<Out, Bit>,
    pub asked: Signal<In, Bit>,
    pub sample_valid: Signal<In, Bit>,
    pub sample: Signal<In, Word>,
    pub empty: Signal<Out, Bit>,

    pub data: Signal<Out, Word>,
    pub last: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,

    depth: Const<3, { DEPTH as u64 }>,
    taken: Signal<Local, Bit>,
    others_waiting: Signal<Local, Bit>,
    /// Samples that have been asked for and not yet taken.
    owed: DFF<Bits<3>>,
    /// A sample enters at the far end, and moves a place toward 0 whenever that place is free.
    words: [DFF<Word>; ROW],
    full: [DFF<Bit>; ROW],
    offer: DFF<Word>,
    offer_is_last: DFF<Bit>,
    offering: DFF<Bit>,
}

impl Logic for StreamPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, owed, offer, offer_is_last, offering);
        for n in 0..ROW {
            self.words[n].clock.next = self.clock.val();
            self.words[n].d.next = self.words[n].q.val();
            self.full[n].clock.next = self.clock.val();
            self.full[n].d.next = self.full[n].q.val();
        }

        self.taken.next = self.offering.q.val() && self.ready.val();
        if !self.open.val() {
            self.owed.d.next = 0.into();
        } else if self.asked.val() && !self.taken.val() {
            self.owed.d.next = self.owed.q.val() + 1;
        } else if self.taken.val() && !self.asked.val() {
            self.owed.d.next = self.owed.q.val() - 1;
        }
        self.room.next = self.open.val() && self.owed.q.val() != self.depth.val();

        // A loop of one turn, because only a literal or a loop's counter can be an index.
        for far_end in MOVES..ROW {
            if self.open.val() && self.sample_valid.val() {
                self.words[far_end].d.next = self.sample.val();
                self.full[far_end].d.next = true;
            }
        }
        self.others_waiting.next = false;
        for n in 0..MOVES {
            self.others_waiting.next = self.others_waiting.val() || self.full[n + 1].q.val();
            if self.full[n + 1].q.val() && !self.full[n].q.val() {
                self.words[n].d.next = self.words[n + 1].q.val();
                self.full[n].d.next = true;
                self.full[n + 1].d.next = false;
            }
        }
        if self.taken.val() {
            self.offering.d.next = false;
        }
        if self.full[0].q.val()
            && !self.offering.q.val()
            && (self.others_waiting.val() || !self.open.val())
        {
            self.offer.d.next = self.words[0].q.val();
            self.offer_is_last.d.next = !self.others_waiting.val();
            self.offering.d.next = true;
            self.full[0].d.next = false;
        }

        if self.reset.val() {
            self.offering.d.next = false;
            for n in 0..ROW {
                self.full[n].d.next = false;
            }
        }
        self.empty.next =
            !self.offering.q.val() && !self.full[0].q.val() && !self.others_waiting.val();
        self.data.next = self.offer.q.val();
        self.last.next = self.offer_is_last.q.val();
        self.valid.next = self.offering.q.val();
    }
}

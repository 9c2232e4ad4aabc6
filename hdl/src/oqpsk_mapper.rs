//! Offset QPSK: which pulses are sounding now, with Q half a chip behind I (C/S T.018 2.3.3).

use rust_hdl::prelude::*;
use sar406_golden::tables::{HALF_SINE_PHASE_BITS, RRC_SPAN_CHIPS};

/// The time within a chip, to the finest step that a pulse table has.
pub type ChipFraction = Bits<HALF_SINE_PHASE_BITS>;
/// The time since a pulse started: whole chips above a [`ChipFraction`].
pub type PulseAge = Bits<{ clog2(RRC_SPAN_CHIPS) + HALF_SINE_PHASE_BITS }>;
/// The latest chips, the newest in bit 0. One more than a pulse spans, because Q lags.
type History = Bits<{ RRC_SPAN_CHIPS + 1 }>;

/// Remembers the latest chips and, for each sample, lists eight pulses on I and then eight on Q.
///
/// The list runs from 2 to 17 clocks after `sample`. `fraction` must hold, and `shift` stay low,
/// from 1 to 15 clocks after `sample`, and `fraction` for one clock more.
#[derive(LogicBlock, Default)]
pub struct OqpskMapper {
    pub clock: Signal<In, Clock>,
    /// Forget all chips and drop the list. Wins over everything.
    pub clear: Signal<In, bool>,
    /// A new chip has begun on I: take the pair.
    pub shift: Signal<In, bool>,
    pub chip_i: Signal<In, bool>,
    pub chip_q: Signal<In, bool>,
    pub chip_present: Signal<In, bool>,
    /// The time within I's chip.
    pub fraction: Signal<In, ChipFraction>,
    /// List the pulses.
    pub sample: Signal<In, bool>,
    /// High with the first entry of the list.
    pub pulse_first: Signal<Out, bool>,
    /// High with the last entry.
    pub pulse_last: Signal<Out, bool>,
    /// This entry is a pulse on I. Both this and `pulse_on_q` are low where there was no chip.
    pub pulse_on_i: Signal<Out, bool>,
    pub pulse_on_q: Signal<Out, bool>,
    /// The chip is logic 1, which is -1.0 (Table 2.3).
    pub pulse_negative: Signal<Out, bool>,
    pub pulse_age: Signal<Out, PulseAge>,
    on_q: Signal<Local, bool>,
    tap: Signal<Local, Bits<3>>,
    place: Signal<Local, Bits<4>>,
    rail_fraction: Signal<Local, ChipFraction>,
    rail_history: Signal<Local, History>,
    sounding: Signal<Local, bool>,
    history_i: DFF<History>,
    history_q: DFF<History>,
    history_present: DFF<History>,
    listing: DFF<bool>,
    entry: DFF<Bits<4>>,
    first: DFF<bool>,
    last: DFF<bool>,
    for_i: DFF<bool>,
    for_q: DFF<bool>,
    negative: DFF<bool>,
    age: DFF<PulseAge>,
}

impl Logic for OqpskMapper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            history_i,
            history_q,
            history_present,
            listing,
            entry
        );
        dff_setup!(self, clock, first, last, for_i, for_q, negative, age);
        if self.shift.val() {
            self.history_i.d.next =
                (self.history_i.q.val() << 1) | bit_cast::<9, 1>(self.chip_i.val().into());
            self.history_q.d.next =
                (self.history_q.q.val() << 1) | bit_cast::<9, 1>(self.chip_q.val().into());
            self.history_present.d.next = (self.history_present.q.val() << 1)
                | bit_cast::<9, 1>(self.chip_present.val().into());
        }

        self.on_q.next = self.entry.q.val().get_bit(3);
        self.tap.next = self.entry.q.val().get_bits::<3>(0);
        self.place.next = bit_cast::<4, 3>(self.tap.val());
        self.rail_fraction.next = self.fraction.val();
        self.rail_history.next = self.history_i.q.val();
        if self.on_q.val() {
            // Take half a chip off the time. In the first half of I's chip that borrows a chip.
            self.rail_history.next = self.history_q.q.val();
            self.rail_fraction.next = self.fraction.val() ^ 0x800;
            if !self.fraction.val().get_bit(11) {
                self.place.next = bit_cast::<4, 3>(self.tap.val()) + 1;
            }
        }
        self.sounding.next = self.listing.q.val()
            && self
                .history_present
                .q
                .val()
                .get_bit(self.place.val().index());
        self.first.d.next = self.listing.q.val() && (self.entry.q.val() == 0);
        self.last.d.next = self.entry.q.val().all();
        self.for_i.d.next = self.sounding.val() && !self.on_q.val();
        self.for_q.d.next = self.sounding.val() && self.on_q.val();
        self.negative.d.next = self.rail_history.val().get_bit(self.place.val().index());
        self.age.d.next = (bit_cast::<15, 3>(self.tap.val()) << 12)
            | bit_cast::<15, 12>(self.rail_fraction.val());

        if self.listing.q.val() {
            self.entry.d.next = self.entry.q.val() + 1;
            self.listing.d.next = !self.entry.q.val().all();
        } else {
            self.listing.d.next = self.sample.val();
        }
        if self.clear.val() {
            self.history_present.d.next = 0.into();
            self.listing.d.next = false;
            self.entry.d.next = 0.into();
            self.last.d.next = false;
        }

        self.pulse_first.next = self.first.q.val();
        self.pulse_last.next = self.last.q.val();
        self.pulse_on_i.next = self.for_i.q.val();
        self.pulse_on_q.next = self.for_q.q.val();
        self.pulse_negative.next = self.negative.q.val();
        self.pulse_age.next = self.age.q.val();
    }
}

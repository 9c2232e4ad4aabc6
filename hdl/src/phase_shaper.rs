//! The FGB phase: +-1.1 rad with raised-cosine edges (C/S T.001 2.3.6).

use rust_hdl::prelude::*;
use sar406_golden::tables::{DEVIATION, EDGE, EDGE_LENGTH, EDGE_PHASE_BITS};

use crate::biphase_encoder::HalfBitAge;
use crate::words::{Angle, constant, rom};

/// Turns the encoder's half bits into an angle, which follows the inputs within three clocks.
#[derive(LogicBlock)]
pub struct PhaseShaper {
    pub clock: Signal<In, Clock>,
    /// Low gives phase zero.
    pub modulating: Signal<In, bool>,
    pub first: Signal<In, bool>,
    pub positive: Signal<In, bool>,
    pub was_positive: Signal<In, bool>,
    pub age: Signal<In, HalfBitAge>,
    /// The time within the chip.
    pub fraction: Signal<In, Bits<EDGE_PHASE_BITS>>,
    pub phase: Signal<Out, Angle>,
    deviation: Constant<Angle>,
    moving: Signal<Local, bool>,
    edge_chip: Signal<Local, Bits<3>>,
    doubled: Signal<Local, Angle>,
    inverted: Signal<Local, Angle>,
    edge_table: SyncROM<Angle, { clog2(EDGE_LENGTH) }>,
    /// The phase, taking this half bit's side as positive.
    toward_level: DFF<Angle>,
    angle: DFF<Angle>,
}

impl Default for PhaseShaper {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            modulating: Signal::default(),
            first: Signal::default(),
            positive: Signal::default(),
            was_positive: Signal::default(),
            age: Signal::default(),
            fraction: Signal::default(),
            phase: Signal::default(),
            deviation: constant(DEVIATION as usize),
            moving: Signal::default(),
            edge_chip: Signal::default(),
            doubled: Signal::default(),
            inverted: Signal::default(),
            edge_table: rom(&EDGE),
            toward_level: DFF::default(),
            angle: DFF::default(),
        }
    }
}

impl Logic for PhaseShaper {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, edge_table);
        dff_setup!(self, clock, toward_level, angle);

        // The table's last chip is level at the full deviation, so it stands for all later time.
        self.moving.next = self.first.val() || (self.positive.val() != self.was_positive.val());
        self.edge_chip.next = 7.into();
        if self.moving.val() && (self.age.val().get_bits::<3>(3) == 0) {
            self.edge_chip.next = self.age.val().get_bits::<3>(0);
        }
        self.edge_table.address.next =
            (bit_cast::<9, 3>(self.edge_chip.val()) << 6) | bit_cast::<9, 6>(self.fraction.val());

        // The first edge starts from zero; the others start from the far side and go twice as far.
        self.doubled.next = self.edge_table.data.val() << 1;
        self.toward_level.d.next = self.doubled.val() - self.deviation.val();
        if self.first.val() {
            self.toward_level.d.next = self.edge_table.data.val();
        }

        self.inverted.next = !self.toward_level.q.val();
        if !self.modulating.val() {
            self.angle.d.next = 0.into();
        } else if self.positive.val() {
            self.angle.d.next = self.toward_level.q.val();
        } else {
            self.angle.d.next = self.inverted.val() + 1;
        }
        self.phase.next = self.angle.q.val();
    }
}

//! The FGB envelope: up, level, and down again (C/S T.001 2.3.2).

use rust_hdl::prelude::*;
use sar406_golden::fgb::{LONG_FRAME_BITS, RAMP_CHIPS, SHORT_FRAME_BITS, ramp_down_chip};
use sar406_golden::tables::{RAMP, RAMP_LENGTH, RAMP_PHASE_BITS};

use crate::words::{ChipCount, Sample, constant, rom};

const ADDRESS_BITS: usize = clog2(RAMP_LENGTH);

/// Time in whole ramp lengths.
type Stretch = Bits<11>;

/// Gives the amplitude at a time within the burst.
///
/// It takes the time on `sample`. `amplitude` is good two clocks later, and holds.
#[derive(LogicBlock)]
pub struct PowerRamp {
    pub clock: Signal<In, Clock>,
    /// The frame has 144 bits instead of 112.
    pub long_frame: Signal<In, bool>,
    pub sample: Signal<In, bool>,
    pub chip: Signal<In, ChipCount>,
    pub fraction: Signal<In, Bits<RAMP_PHASE_BITS>>,
    pub amplitude: Signal<Out, Sample>,
    short_fall: Constant<Stretch>,
    long_fall: Constant<Stretch>,
    fall: Signal<Local, Stretch>,
    stretch: Signal<Local, Stretch>,
    progress: Signal<Local, Bits<ADDRESS_BITS>>,
    address: DFF<Bits<ADDRESS_BITS>>,
    ramp_table: SyncROM<Sample, ADDRESS_BITS>,
}

impl Default for PowerRamp {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            long_frame: Signal::default(),
            sample: Signal::default(),
            chip: Signal::default(),
            fraction: Signal::default(),
            amplitude: Signal::default(),
            short_fall: constant(ramp_down_chip(SHORT_FRAME_BITS) / RAMP_CHIPS),
            long_fall: constant(ramp_down_chip(LONG_FRAME_BITS) / RAMP_CHIPS),
            fall: Signal::default(),
            stretch: Signal::default(),
            progress: Signal::default(),
            address: DFF::default(),
            ramp_table: rom(&RAMP),
        }
    }
}

impl Logic for PowerRamp {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ramp_table);
        dff_setup!(self, clock, address);
        self.fall.next = self.short_fall.val();
        if self.long_frame.val() {
            self.fall.next = self.long_fall.val();
        }
        self.stretch.next = self.chip.val().get_bits::<11>(5);
        self.progress.next = (bit_cast::<8, 5>(self.chip.val().get_bits::<5>(0)) << 3)
            | bit_cast::<8, 3>(self.fraction.val());
        if self.sample.val() {
            if self.stretch.val() == 0 {
                self.address.d.next = self.progress.val();
            } else if self.stretch.val() == self.fall.val() {
                self.address.d.next = !self.progress.val();
            } else {
                // The last entry is the full amplitude.
                self.address.d.next = 0xFF.into();
            }
        }
        self.ramp_table.address.next = self.address.q.val();
        self.amplitude.next = self.ramp_table.data.val();
    }
}

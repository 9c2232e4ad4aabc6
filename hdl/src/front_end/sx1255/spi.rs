//! One register of the SX1255, read or written.

use rust_hdl::prelude::*;
use sar406_link::timing::Clocking;

use crate::constant::Const;

/// SPI mode 0: sixteen bits out, of which the last eight are also taken in.
///
/// Everything lasts whole half periods of 100 ns or more, where the chip asks for 60 at most. Every
/// pin comes from one flip-flop.
#[derive(LogicBlock, Default)]
pub struct Spi {
    pub clock: Signal<In, Clock>,
    /// While low, the chip is not selected, and a transfer under way is dropped.
    pub enable: Signal<In, Bit>,
    /// Takes `word`. Ignored while `busy`.
    pub send: Signal<In, Bit>,
    pub word: Signal<In, Bits<16>>,
    /// From the clock after `send` until the chip may be selected again.
    pub busy: Signal<Out, Bit>,
    /// Holds from the fall of `busy` until the next `send`.
    pub received: Signal<Out, Bits<8>>,
    pub cs_n: Signal<Out, Bit>,
    pub sck: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    /// Asynchronous.
    pub miso: Signal<In, Bit>,
    half_period: Const<3, 0>,
    synchronizer: BitSynchronizer,
    countdown: DFF<Bits<3>>,
    /// 32 for the bits, one before the chip is let go, and one after.
    halves_left: DFF<Bits<6>>,
    shifter: DFF<Bits<16>>,
    selected: DFF<Bit>,
    clock_high: DFF<Bit>,
}

impl Spi {
    pub fn new(clocking: Clocking) -> Self {
        // Three clocks or more, so that MISO has passed its synchroniser before SCK falls.
        let clocks = clocking.clock_hz().div_ceil(10_000_000).max(3);
        Self {
            half_period: Const::replaced_by(u64::from(clocks) - 1),
            ..Self::default()
        }
    }
}

impl Logic for Spi {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            countdown,
            halves_left,
            shifter,
            selected,
            clock_high
        );
        clock!(self, clock, synchronizer);
        self.synchronizer.sig_in.next = self.miso.val();
        self.busy.next = self.halves_left.q.val().any();
        self.received.next = self.shifter.q.val().get_bits::<8>(0);
        self.cs_n.next = !self.selected.q.val();
        self.sck.next = self.clock_high.q.val();
        self.mosi.next = self.shifter.q.val().get_bit(15);

        self.countdown.d.next = self.half_period.val();
        if !self.busy.val() {
            if self.send.val() {
                self.shifter.d.next = self.word.val();
                self.selected.d.next = true;
                self.halves_left.d.next = 34.into();
            }
        } else if self.countdown.q.val().any() {
            self.countdown.d.next = self.countdown.q.val() - 1;
        } else {
            self.halves_left.d.next = self.halves_left.q.val() - 1;
            self.selected.d.next = self.halves_left.q.val() > 2;
            self.clock_high.d.next = self.halves_left.q.val() > 2 && !self.clock_high.q.val();
            if self.clock_high.q.val() {
                self.shifter.d.next = (self.shifter.q.val() << 1)
                    | bit_cast::<16, 1>(self.synchronizer.sig_out.val().into());
            }
        }
        if !self.enable.val() {
            self.halves_left.d.next = 0.into();
            self.selected.d.next = false;
            self.clock_high.d.next = false;
        }
    }
}

//! A contact that counts as closed only once it has settled.

use rust_hdl::prelude::*;

/// Synchronises a pin, and is slow to believe that it is high.
///
/// `settled` is low at power-up. It rises once `pin` has been high for 2^16 clocks (1.3 ms at 50 MHz), and
/// falls three clocks after `pin` does.
#[derive(LogicBlock, Default)]
pub struct Debouncer {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub pin: Signal<In, Bit>,
    pub settled: Signal<Out, Bit>,
    synchronizer: BitSynchronizer,
    high_for: DFF<Bits<17>>,
}

impl Logic for Debouncer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, high_for);
        clock!(self, clock, synchronizer);
        self.synchronizer.sig_in.next = self.pin.val();
        self.settled.next = self.high_for.q.val().get_bit(16);

        if !self.synchronizer.sig_out.val() {
            self.high_for.d.next = 0.into();
        } else if !self.settled.val() {
            self.high_for.d.next = self.high_for.q.val() + 1;
        }
    }
}

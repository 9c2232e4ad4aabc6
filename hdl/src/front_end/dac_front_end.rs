//! A front end for a parallel DAC, and for a pair of one-bit pins.

use rust_hdl::prelude::*;
use sar406_golden::timebase::{CHIP_RATE_HZ, NCO_BITS};
use sar406_link::FrontEnd;

use super::dac_port::DacPort;
use super::design::Design;
use super::sigma_delta::SigmaDelta;
use super::station::Station;
use crate::Nco;
use crate::constant::Const;

/// A board's gateware for a DAC. Its ports are the board's pins.
///
/// The watchdog's `enable` is both the transmitter's and the DACs', so nothing behind it can make
/// a signal without it.
#[derive(LogicBlock, Default)]
#[allow(missing_docs, reason = "the hardware guide documents the pins")]
pub struct DacFrontEnd {
    pub clock: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub arm_n: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    pub usb_rx: Signal<In, Bit>,
    pub usb_tx: Signal<Out, Bit>,
    pub dac_i: Signal<Out, Bits<14>>,
    pub dac_q: Signal<Out, Bits<14>>,
    pub dac_wrt: Signal<Out, Bit>,
    pub dac_clk: Signal<Out, Bit>,
    pub sigma_delta_i: Signal<Out, Bit>,
    pub sigma_delta_q: Signal<Out, Bit>,
    pub tx_enable: Signal<Out, Bit>,
    /// Runs all the time, at the chip rate of the last burst; at the nominal one if that was dry.
    pub chip_clock: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,

    nominal_chip_step: Const<NCO_BITS, 0>,
    station: Station,
    dac: DacPort,
    i_pin: SigmaDelta,
    q_pin: SigmaDelta,
    test_clock: Nco,
    /// A clock late, to keep paths short.
    settled: DFF<Bit>,
}

impl DacFrontEnd {
    /// The front end for `design`.
    pub fn new(design: &Design) -> Self {
        const LEAD_MS: u64 = 1;
        let rate_hz = u64::from(design.clocking.sample_rate_hz());
        Self {
            nominal_chip_step: Const::replaced_by((u64::from(CHIP_RATE_HZ) << NCO_BITS) / rate_hz),
            station: Station::new(design, FrontEnd::Dac, LEAD_MS),
            ..Self::default()
        }
    }
}

impl Logic for DacFrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, settled);
        clock!(self, clock, station, dac, i_pin, q_pin, test_clock);
        self.station.reset_n.next = self.reset_n.val();
        self.station.arm_n.next = self.arm_n.val();
        self.station.trigger.next = self.trigger.val();
        self.station.usb_rx.next = self.usb_rx.val();
        self.station.pace.next = self.station.sample.val();
        self.station.fault.next = 0.into();
        self.usb_tx.next = self.station.usb_tx.val();
        self.leds.next = self.station.leds.val();
        self.tx_enable.next = self.station.enable.val();

        self.dac.phase.next = self.station.phase.val();
        self.dac.enable.next = self.station.enable.val();
        self.dac.i.next = self.station.i.val();
        self.dac.q.next = self.station.q.val();
        self.dac_i.next = self.dac.i_code.val();
        self.dac_q.next = self.dac.q_code.val();
        self.dac_wrt.next = self.dac.write.val();
        self.dac_clk.next = self.dac.update.val();

        self.i_pin.enable.next = self.station.enable.val();
        self.i_pin.code.next = self.dac.i_code.val();
        self.sigma_delta_i.next = self.i_pin.pin.val();
        self.q_pin.enable.next = self.station.enable.val();
        self.q_pin.code.next = self.dac.q_code.val();
        self.sigma_delta_q.next = self.q_pin.pin.val();

        self.test_clock.clear.next = false;
        self.test_clock.enable.next = self.station.sample.val();
        self.settled.d.next = self.station.settled.val();
        self.test_clock.step.next = self.nominal_chip_step.val();
        if self.settled.q.val() {
            self.test_clock.step.next = self.station.chip_step.val();
        }
        self.chip_clock.next = self.test_clock.phase.val().get_bit(31);
    }
}

//! The station and the chip's two ports, joined.

use rust_hdl::prelude::*;
use sar406_link::FrontEnd;
use sar406_link::timing::SX1255_SAMPLE_RATE_HZ;

use super::i2s::I2sPort;
use super::setup::{LEAD_MS, Setup};
use crate::front_end::design::Design;
use crate::front_end::engine::ENGINE_LATENCY_CLOCKS;
use crate::front_end::station::Station;

/// A board's gateware for an SX1255. Its ports are the board's pins.
///
/// The chip is out of reset only while the watchdog's `enable` is high, and is set up afresh for each
/// burst. So every guard silences it through one pin, whatever its SPI and I2S are doing.
#[derive(LogicBlock, Default)]
#[allow(missing_docs, reason = "the hardware guide documents the pins")]
pub struct Sx1255FrontEnd {
    pub clock: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub arm_n: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    pub usb_rx: Signal<In, Bit>,
    pub usb_tx: Signal<Out, Bit>,
    pub tx_enable: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    /// High holds the chip in reset.
    pub radio_reset: Signal<Out, Bit>,
    pub spi_cs_n: Signal<Out, Bit>,
    pub spi_sck: Signal<Out, Bit>,
    pub spi_mosi: Signal<Out, Bit>,
    pub spi_miso: Signal<In, Bit>,
    /// The chip's bit clock: 16 MHz once it is set up, and 32 MHz before. Both its edges are used.
    pub i2s_clock: Signal<In, Clock>,
    pub i2s_word_select: Signal<In, Bit>,
    pub i2s_data: Signal<Out, Bit>,

    station: Station,
    setup: Setup,
    i2s: I2sPort,
}

impl Sx1255FrontEnd {
    /// The front end for `design`.
    ///
    /// # Panics
    ///
    /// If the clock is near 15 MHz. A sample would then be finished just as a frame took it, and
    /// jitter would choose between it and the last.
    pub fn new(design: &Design) -> Self {
        let frame_clocks = design.clocking.clock_hz() / SX1255_SAMPLE_RATE_HZ;
        assert!(
            frame_clocks.abs_diff(ENGINE_LATENCY_CLOCKS as u32 + 1) >= 4,
            "choose another clock"
        );
        Self {
            station: Station::new(design, FrontEnd::Sx1255, LEAD_MS),
            setup: Setup::new(design.clocking),
            ..Self::default()
        }
    }
}

impl Logic for Sx1255FrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, station, setup, i2s);
        self.station.reset_n.next = self.reset_n.val();
        self.station.arm_n.next = self.arm_n.val();
        self.station.trigger.next = self.trigger.val();
        self.station.usb_rx.next = self.usb_rx.val();
        self.station.pace.next = self.i2s.frame.val();
        self.station.fault.next = self.setup.fault.val();
        self.usb_tx.next = self.station.usb_tx.val();
        self.leds.next = self.station.leds.val();
        self.tx_enable.next = self.station.enable.val();
        self.radio_reset.next = !self.station.enable.val();

        self.setup.enable.next = self.station.enable.val();
        self.setup.millisecond.next = self.station.millisecond.val();
        self.setup.frame.next = self.i2s.frame.val();
        self.setup.tuning.next = self.station.tuning.val();
        self.setup.gain.next = self.station.gain.val();
        self.setup.miso.next = self.spi_miso.val();
        self.spi_cs_n.next = self.setup.cs_n.val();
        self.spi_sck.next = self.setup.sck.val();
        self.spi_mosi.next = self.setup.mosi.val();

        self.i2s.enable.next = self.station.enable.val();
        self.i2s.i.next = self.station.i.val();
        self.i2s.q.next = self.station.q.val();
        self.i2s.bit_clock.next = self.i2s_clock.val();
        self.i2s.word_select.next = self.i2s_word_select.val();
        self.i2s_data.next = self.i2s.data.val();
    }
}

//! Everything on the board but its clock divider.

use crate::{Modulator, Nco};
use rust_hdl::prelude::*;

use super::burst_control::BurstControl;
use super::dac_port::DacPort;
use super::design::Design;
use super::host_link::HostLink;
use super::inputs::Inputs;
use super::loader::Loader;
use super::sequencer::Sequencer;
use super::sigma_delta::SigmaDelta;
use super::timebase::Timebase;
use super::watchdog::Watchdog;

/// The beacon front end. Its ports are the board's pins.
///
/// The watchdog's `enable` is both the transmitter's and the DACs', so nothing behind it can make
/// a signal without it.
#[derive(LogicBlock, Default)]
#[allow(missing_docs)]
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
    /// Runs all the time, at the chip rate of the slot loaded last.
    pub chip_clock: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,

    inputs: Inputs,
    timebase: Timebase,
    link: HostLink,
    memory: RAM<Bits<8>, 12>,
    sequencer: Sequencer,
    loader: Loader,
    control: BurstControl,
    modulator: Modulator,
    watchdog: Watchdog,
    dac: DacPort,
    i_pin: SigmaDelta,
    q_pin: SigmaDelta,
    test_clock: Nco,
    heartbeat: DFF<Bits<10>>,
    /// These two are a clock late, to keep paths short.
    stopping: DFF<Bit>,
    ready: DFF<Bit>,
    busy: Signal<Local, Bit>,
}

impl DacFrontEnd {
    /// The front end for `design`.
    pub fn new(design: &Design) -> Self {
        let clocking = design.clocking;
        Self {
            timebase: Timebase::new(clocking),
            link: HostLink::new(clocking),
            memory: design
                .program
                .memory_image()
                .map(|byte| byte.to_bits())
                .into(),
            loader: Loader::new(clocking.sample_rate_hz()),
            watchdog: Watchdog::new(clocking, design.limits),
            ..Self::default()
        }
    }
}

impl Logic for DacFrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, heartbeat, stopping, ready);
        clock!(
            self, clock, inputs, timebase, link, sequencer, loader, control, modulator
        );
        clock!(self, clock, watchdog, dac, i_pin, q_pin, test_clock);

        self.inputs.reset_n.next = self.reset_n.val();
        self.inputs.arm_n.next = self.arm_n.val();
        self.inputs.trigger.next = self.trigger.val();
        self.timebase.restart.next = self.sequencer.restart_timebase.val();

        self.link.reset.next = self.inputs.reset.val();
        self.link.millisecond.next = self.timebase.millisecond.val();
        self.link.receive_line.next = self.usb_rx.val();
        self.usb_tx.next = self.link.send_line.val();

        // One client at a time: the link first, then the loader, then the sequencer.
        self.link.memory_in_use.next = self.loader.reading.val() || self.sequencer.reading.val();
        self.loader.memory_free.next = !self.link.storing.val();
        self.sequencer.memory_free.next = !self.link.storing.val() && !self.loader.busy.val();
        self.memory.write_clock.next = self.clock.val();
        self.memory.write_address.next = bit_cast::<12, 11>(self.link.write_address.val());
        self.memory.write_data.next = self.link.write_data.val();
        self.memory.write_enable.next = self.link.write_enable.val();
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_address.next = self.sequencer.read_address.val();
        if self.loader.reading.val() {
            self.memory.read_address.next = self.loader.read_address.val();
        }
        self.sequencer.read_data.next = self.memory.read_data.val();
        self.loader.read_data.next = self.memory.read_data.val();

        self.busy.next = self.control.busy.val() || self.loader.busy.val();
        self.ready.d.next =
            self.watchdog.rested.val() && !self.busy.val() && !self.sequencer.go.val();
        self.sequencer.reset.next = self.inputs.reset.val();
        self.sequencer.start.next = self.link.start.val();
        self.sequencer.first_step.next = self.link.first_step.val();
        self.sequencer.finish.next = self.link.finish.val();
        self.sequencer.millisecond.next = self.timebase.millisecond.val();
        self.sequencer.triggered.next = self.inputs.triggered.val();
        self.sequencer.ready.next = self.ready.q.val();

        self.loader.load.next = self.sequencer.go.val();
        self.loader.slot.next = self.sequencer.slot.val();
        self.loader.built_in.next = self.sequencer.built_in.val();

        self.stopping.d.next = self.link.stop.val() || self.inputs.reset.val();
        self.control.go.next = self.sequencer.go.val();
        self.control.stop.next = self.stopping.q.val();
        self.control.sample.next = self.timebase.sample.val();
        self.control.millisecond.next = self.timebase.millisecond.val();
        self.control.armed.next = self.inputs.armed.val();
        self.control.locked_out.next = self.watchdog.locked_out.val();
        self.control.filled.next = self.loader.filled.val();
        self.control.harmless.next = self.loader.harmless.val();
        self.control.test_coded.next = self.loader.test_coded.val();
        self.control.core_busy.next = self.modulator.busy.val();

        self.modulator.reset.next = self.control.core_reset.val();
        self.modulator.start.next = self.control.core_start.val();
        self.modulator.sample_enable.next = self.control.core_enable.val();
        self.modulator.message_write.next = self.loader.message_write.val();
        self.modulator.message_address.next = self.loader.message_address.val();
        self.modulator.message_bit.next = self.loader.message_bit.val();
        self.modulator.first_generation.next = self.loader.first_generation.val();
        self.modulator.long_frame.next = self.loader.long_frame.val();
        self.modulator.self_test.next = self.loader.self_test.val();
        self.modulator.rrc.next = self.loader.rrc.val();
        self.modulator.invert_q.next = self.loader.invert_q.val();
        self.modulator.chip_step.next = self.loader.chip_step.val();
        self.modulator.carrier_step.next = self.loader.carrier_step.val();

        self.watchdog.request.next = self.control.transmit.val();
        self.tx_enable.next = self.watchdog.enable.val();

        self.dac.phase.next = self.timebase.phase.val();
        self.dac.enable.next = self.watchdog.enable.val();
        self.dac.i.next = self.modulator.i.val();
        self.dac.q.next = self.modulator.q.val();
        self.dac_i.next = self.dac.i_code.val();
        self.dac_q.next = self.dac.q_code.val();
        self.dac_wrt.next = self.dac.write.val();
        self.dac_clk.next = self.dac.update.val();

        self.i_pin.enable.next = self.watchdog.enable.val();
        self.i_pin.code.next = self.dac.i_code.val();
        self.sigma_delta_i.next = self.i_pin.pin.val();
        self.q_pin.enable.next = self.watchdog.enable.val();
        self.q_pin.code.next = self.dac.q_code.val();
        self.sigma_delta_q.next = self.q_pin.pin.val();

        self.test_clock.clear.next = false;
        self.test_clock.enable.next = self.timebase.sample.val() && !self.loader.reading.val();
        self.test_clock.step.next = self.loader.chip_step.val();
        self.chip_clock.next = self.test_clock.phase.val().get_bit(31);

        self.link.step.next = self.sequencer.step.val();
        self.link.bursts_sent.next = self.control.bursts_sent.val();
        self.link.bursts_withheld.next = self.control.bursts_withheld.val();
        self.link.last_withheld.next = self.control.last_withheld.val();
        self.link.flags.next = bit_cast::<8, 1>(self.inputs.armed.val().into())
            | (bit_cast::<8, 1>(self.sequencer.running.val().into()) << 1)
            | (bit_cast::<8, 1>(self.sequencer.built_in.val().into()) << 2)
            | (bit_cast::<8, 1>(self.sequencer.awaiting_trigger.val().into()) << 3)
            | (bit_cast::<8, 1>(self.busy.val().into()) << 4)
            | (bit_cast::<8, 1>(self.watchdog.enable.val().into()) << 5)
            | (bit_cast::<8, 1>(self.watchdog.rested.val().into()) << 6)
            | (bit_cast::<8, 1>(self.watchdog.locked_out.val().into()) << 7);

        if self.timebase.millisecond.val() {
            self.heartbeat.d.next = self.heartbeat.q.val() + 1;
        }
        self.leds.next = bit_cast::<8, 4>(self.link.flags.val().get_bits::<4>(0))
            | (bit_cast::<8, 1>(self.watchdog.enable.val().into()) << 4)
            | (bit_cast::<8, 1>(self.control.warning.val().into()) << 5)
            | (bit_cast::<8, 1>(self.watchdog.locked_out.val().into()) << 6)
            | (bit_cast::<8, 1>(self.heartbeat.q.val().get_bits::<1>(9)) << 7);
    }
}

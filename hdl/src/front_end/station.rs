//! All of a front end but its output port.

use rust_hdl::prelude::*;
use sar406_link::timing::SAMPLE_RATE_HZ;
use sar406_link::{FrontEnd, Profile};

use super::burst_control::{BurstControl, Reason};
use super::design::Design;
use super::engine::Engine;
use super::host_link::HostLink;
use super::inputs::Inputs;
use super::program_check::ProgramCheck;
use super::reporter::Reporter;
use super::sequencer::Sequencer;
use super::timebase::Timebase;
use super::watchdog::Watchdog;
use crate::Modulator;
use crate::constant::Const;
use crate::words::{Phase, Sample};

/// Obeys the host, plays the program, and guards the transmitter.
///
/// `i` and `q` carry dry bursts too. The port must let nothing out while `enable` is low.
#[derive(LogicBlock, Default)]
pub struct Station {
    pub clock: Signal<In, Clock>,
    pub reset_n: Signal<In, Bit>,
    pub arm_n: Signal<In, Bit>,
    pub trigger: Signal<In, Bit>,
    pub usb_rx: Signal<In, Bit>,
    pub usb_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,

    /// See [`Timebase`].
    pub phase: Signal<Out, Bits<5>>,
    pub sample: Signal<Out, Bit>,
    pub millisecond: Signal<Out, Bit>,
    /// The watchdog's.
    pub enable: Signal<Out, Bit>,
    /// See [`BurstControl`].
    pub pace: Signal<In, Bit>,
    pub fault: Signal<In, Reason>,
    pub i: Signal<Out, Sample>,
    pub q: Signal<Out, Sample>,
    /// The settings below are those of a burst that was to be sent, not of a check or a load.
    pub settled: Signal<Out, Bit>,
    pub chip_step: Signal<Out, Phase>,
    pub gain: Signal<Out, Bits<6>>,
    pub tuning: Signal<Out, Bits<24>>,

    /// The board's rate is the one that a slot is for unless it says otherwise.
    takes_plain_slots: Const<1, 0>,
    inputs: Inputs,
    timebase: Timebase,
    link: HostLink,
    reporter: Reporter,
    memory: RAM<Bits<8>, 12>,
    program_check: ProgramCheck,
    sequencer: Sequencer,
    engine: Engine,
    control: BurstControl,
    watchdog: Watchdog,
    checked: DFF<Bit>,
    passed: DFF<Bit>,
    /// These two are a clock late, to keep paths short.
    stopping: DFF<Bit>,
    ready: DFF<Bit>,
    busy: Signal<Local, Bit>,
    rested: Signal<Local, Bit>,
}

impl Station {
    /// The station for a front end that needs `lead_ms` from `enable` to the first sample.
    pub fn new(design: &Design, front_end: FrontEnd, lead_ms: u64) -> Self {
        let clocking = design.clocking;
        let profile = Profile::new(front_end, clocking, design.output);
        let image = design.program.memory_image(&design.output);
        Self {
            takes_plain_slots: Const::replaced_by(
                (profile.sample_rate_hz == SAMPLE_RATE_HZ).into(),
            ),
            timebase: Timebase::new(clocking),
            link: HostLink::new(clocking),
            reporter: Reporter::new(&profile),
            memory: image.into_iter().map(|byte| byte.to_bits()).into(),
            engine: Engine::new(Modulator::default(), &design.check_bursts),
            control: BurstControl::new(lead_ms),
            watchdog: Watchdog::new(clocking, design.limits),
            ..Self::default()
        }
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stopping, ready, checked, passed);
        clock!(self, clock, inputs, timebase, link, reporter, program_check);
        clock!(self, clock, sequencer, engine, control, watchdog);

        self.inputs.reset_n.next = self.reset_n.val();
        self.inputs.arm_n.next = self.arm_n.val();
        self.inputs.trigger.next = self.trigger.val();
        self.timebase.restart.next = self.sequencer.restart_timebase.val();
        self.phase.next = self.timebase.phase.val();
        self.sample.next = self.timebase.sample.val();
        self.millisecond.next = self.timebase.millisecond.val();

        self.link.reset.next = self.inputs.reset.val();
        self.link.millisecond.next = self.timebase.millisecond.val();
        self.link.receive_line.next = self.usb_rx.val();
        self.usb_tx.next = self.link.send_line.val();

        // One client at a time: the link first, then the engine, the sequencer and the check.
        self.link.memory_in_use.next = self.engine.reading.val() || self.sequencer.reading.val();
        self.engine.memory_free.next = !self.link.storing.val();
        self.sequencer.memory_free.next = !self.link.storing.val() && !self.engine.loading.val();
        // Reset outlasts the start-up of the block RAMs.
        self.program_check.port_free.next =
            !self.link.memory_in_use.val() && !self.inputs.reset.val();
        self.memory.write_clock.next = self.clock.val();
        self.memory.write_address.next = bit_cast::<12, 11>(self.link.write_address.val());
        self.memory.write_data.next = self.link.write_data.val();
        self.memory.write_enable.next = self.link.write_enable.val();
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_address.next = self.program_check.read_address.val();
        if self.engine.reading.val() {
            self.memory.read_address.next = self.engine.read_address.val();
        } else if self.sequencer.reading.val() {
            self.memory.read_address.next = self.sequencer.read_address.val();
        }
        self.engine.read_data.next = self.memory.read_data.val();
        self.sequencer.read_data.next = self.memory.read_data.val();
        self.program_check.read_data.next = self.memory.read_data.val();

        // The verdict is taken once, and stands until the power goes.
        if !self.checked.q.val() && !self.engine.checking.val() && !self.program_check.running.val()
        {
            self.checked.d.next = true;
            self.passed.d.next = self.engine.passed.val() && self.program_check.passed.val();
        }
        self.rested.next = self.watchdog.rested.val() && self.checked.q.val();
        self.busy.next =
            self.control.busy.val() || (self.engine.loading.val() && self.checked.q.val());
        self.ready.d.next = self.rested.val() && !self.busy.val() && !self.sequencer.go.val();
        self.sequencer.reset.next = self.inputs.reset.val();
        self.sequencer.start.next = self.link.start.val();
        self.sequencer.first_step.next = self.link.first_step.val();
        self.sequencer.finish.next = self.link.finish.val();
        self.sequencer.millisecond.next = self.timebase.millisecond.val();
        self.sequencer.triggered.next = self.inputs.triggered.val();
        self.sequencer.ready.next = self.ready.q.val();

        self.engine.load.next = self.sequencer.go.val();
        self.engine.slot.next = self.sequencer.slot.val();
        self.engine.built_in.next = self.sequencer.built_in.val();
        self.engine.halt.next = self.control.halt.val();
        self.engine.start.next = self.control.start.val();
        self.engine.sample_enable.next = self.control.sample_enable.val();
        self.i.next = self.engine.i.val();
        self.q.next = self.engine.q.val();
        self.settled.next =
            self.checked.q.val() && !self.engine.loading.val() && !self.engine.dry.val();
        self.chip_step.next = self.engine.chip_step.val();
        self.gain.next = self.engine.gain.val();
        self.tuning.next = self.engine.tuning.val();

        self.stopping.d.next = self.link.stop.val() || self.inputs.reset.val();
        self.control.go.next = self.sequencer.go.val();
        self.control.stop.next = self.stopping.q.val();
        self.control.pace.next = self.pace.val();
        self.control.millisecond.next = self.timebase.millisecond.val();
        self.control.eve.next = self.timebase.eve.val();
        self.control.armed.next = self.inputs.armed.val();
        self.control.locked_out.next = self.watchdog.locked_out.val();
        self.control.passed.next = self.passed.q.val();
        self.control.fault.next = self.fault.val();
        self.control.filled.next = self.engine.filled.val()
            && (self.engine.fitted.val() || self.takes_plain_slots.val().any());
        self.control.harmless.next = self.engine.harmless.val();
        self.control.test_coded.next = self.engine.test_coded.val();
        self.control.dry.next = self.engine.dry.val();
        self.control.engine_busy.next = self.engine.busy.val();

        self.watchdog.request.next = self.control.transmit.val();
        self.enable.next = self.watchdog.enable.val();

        self.reporter.millisecond.next = self.timebase.millisecond.val();
        self.reporter.reporting.next = self.link.reporting.val();
        self.reporter.page.next = self.link.page.val();
        self.reporter.armed.next = self.inputs.armed.val();
        self.reporter.running.next = self.sequencer.running.val();
        self.reporter.built_in.next = self.sequencer.built_in.val();
        self.reporter.awaiting_trigger.next = self.sequencer.awaiting_trigger.val();
        self.reporter.busy.next = self.busy.val();
        self.reporter.transmitting.next = self.watchdog.enable.val();
        self.reporter.rested.next = self.rested.val();
        self.reporter.locked_out.next = self.watchdog.locked_out.val();
        self.reporter.last_obeyed.next = self.link.last_obeyed.val();
        self.reporter.step.next = self.sequencer.step.val();
        self.reporter.damaged_frames.next = self.link.damaged_frames.val();
        self.reporter.checking.next = !self.checked.q.val();
        self.reporter.passed.next = self.passed.q.val();
        self.reporter.sent.next = self.control.sent.val();
        self.reporter.made.next = self.control.made.val();
        self.reporter.withheld.next = self.control.withheld.val();
        self.reporter.crc.next = self.engine.crc.val();
        self.reporter.sample_count.next = self.engine.sample_count.val().get_bits::<24>(0);
        self.link.reply.next = self.reporter.reply.val();
        self.leds.next = self.reporter.leds.val();
    }
}

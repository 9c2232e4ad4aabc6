//! The core: both paths, joined at the rotator.

use rust_hdl::prelude::*;
use sar406_beacon::Generation;

use crate::Nco;
use crate::biphase_encoder::BiphaseEncoder;
use crate::burst_control::BurstControl;
use crate::chip_clock::ChipClock;
use crate::constant::Const;
use crate::message_ram::MessageRam;
use crate::oqpsk_mapper::OqpskMapper;
use crate::output_stage::OutputStage;
use crate::phase_shaper::PhaseShaper;
use crate::power_ramp::PowerRamp;
use crate::pulse_shaper::PulseShaper;
use crate::rotator::Rotator;
use crate::spreader::Spreader;
use crate::words::{Angle, MessageAddress, Phase, Sample};

/// The modulator for both generations and both pulses.
///
/// Write a message, raise `start`, then raise `sample_enable` once a sample until `busy` falls.
/// The core sends whatever it is given: keeping a message harmless is up to the design around it.
#[doc = concat!("\n```text\n", include_str!("ports.txt"), "```")]
#[derive(LogicBlock, Default)]
#[allow(
    missing_docs,
    reason = "the table above documents the ports here and in the Verilog"
)]
pub struct Modulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    pub message_write: Signal<In, bool>,
    pub message_address: Signal<In, MessageAddress>,
    pub message_bit: Signal<In, bool>,
    pub start: Signal<In, bool>,
    pub first_generation: Signal<In, bool>,
    pub long_frame: Signal<In, bool>,
    pub self_test: Signal<In, bool>,
    pub rrc: Signal<In, bool>,
    pub invert_q: Signal<In, bool>,
    pub chip_step: Signal<In, Phase>,
    pub carrier_step: Signal<In, Phase>,
    pub sample_enable: Signal<In, bool>,
    pub ready: Signal<Out, bool>,
    pub busy: Signal<Out, bool>,
    pub sample_valid: Signal<Out, bool>,
    pub i: Signal<Out, Sample>,
    pub q: Signal<Out, Sample>,

    makes_fgb: Const<1, 1>,
    makes_sgb: Const<1, 1>,
    held_first_generation: DFF<bool>,
    held_long_frame: DFF<bool>,
    held_self_test: DFF<bool>,
    held_rrc: DFF<bool>,
    held_invert_q: DFF<bool>,
    held_chip_step: DFF<Phase>,
    held_carrier_step: DFF<Phase>,
    is_fgb: Signal<Local, bool>,
    next_chip: Signal<Local, bool>,
    control: BurstControl,
    message: MessageRam,
    chip_clock: ChipClock,
    carrier: Nco,
    spreader: Spreader,
    mapper: OqpskMapper,
    pulse_shaper: PulseShaper,
    encoder: BiphaseEncoder,
    phase_shaper: PhaseShaper,
    power_ramp: PowerRamp,
    angle: DFF<Angle>,
    /// `advance`, delayed until the pulse shaper would have a sample, in a core that has none.
    advanced: DFF<Bits<4>>,
    rotator: Rotator,
    output_stage: OutputStage,
}

impl Modulator {
    /// A core for `only` one generation, if one is given. It then ignores `first_generation`.
    pub fn new(only: Option<Generation>) -> Self {
        Self {
            makes_fgb: Const::replaced_by((only != Some(Generation::Sgb)).into()),
            makes_sgb: Const::replaced_by((only != Some(Generation::Fgb)).into()),
            ..Self::default()
        }
    }
}

impl Logic for Modulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            control,
            message,
            chip_clock,
            carrier,
            rotator,
            output_stage
        );
        clock!(
            self,
            clock,
            spreader,
            mapper,
            pulse_shaper,
            encoder,
            phase_shaper,
            power_ramp
        );
        dff_setup!(
            self,
            clock,
            held_first_generation,
            held_long_frame,
            held_self_test,
            held_rrc
        );
        dff_setup!(
            self,
            clock,
            held_invert_q,
            held_chip_step,
            held_carrier_step,
            angle,
            advanced
        );

        // The last clock that is not busy is the one with `start`.
        if !self.control.busy.val() {
            self.held_first_generation.d.next = self.first_generation.val();
            self.held_long_frame.d.next = self.long_frame.val();
            self.held_self_test.d.next = self.self_test.val();
            self.held_rrc.d.next = self.rrc.val();
            self.held_invert_q.d.next = self.invert_q.val();
            self.held_chip_step.d.next = self.chip_step.val();
            self.held_carrier_step.d.next = self.carrier_step.val();
        }

        self.is_fgb.next = self.makes_fgb.val().any()
            && (!self.makes_sgb.val().any() || self.held_first_generation.q.val());

        self.control.reset.next = self.reset.val();
        self.control.start.next = self.start.val();
        self.control.sample_enable.next = self.sample_enable.val();
        self.control.first_generation.next = self.is_fgb.val();
        self.control.long_frame.next = self.held_long_frame.q.val();
        self.control.rrc.next = self.held_rrc.q.val();
        self.control.chip.next = self.chip_clock.chip.val();
        self.control.second_half.next = self.chip_clock.fraction.val().get_bit(31);

        self.message.locked.next = self.control.busy.val();
        self.message.write.next = self.message_write.val();
        self.message.write_address.next = self.message_address.val();
        self.message.write_bit.next = self.message_bit.val();
        self.message.read_address.next = self.spreader.message_address.val();
        if self.makes_fgb.val().any() && (!self.makes_sgb.val().any() || self.is_fgb.val()) {
            self.message.read_address.next = self.encoder.message_address.val();
        }

        self.chip_clock.clear.next = self.control.clear.val();
        self.chip_clock.advance.next = self.control.advance.val();
        self.chip_clock.step.next = self.held_chip_step.q.val();
        self.carrier.clear.next = self.control.clear.val();
        self.carrier.enable.next = self.control.advance.val();
        self.carrier.step.next = self.held_carrier_step.q.val();

        // Second generation. It runs for FGB bursts too, and its `valid` paces them.
        self.next_chip.next = self.control.prime.val() || self.chip_clock.tick.val();
        self.spreader.clear.next = self.control.clear.val();
        self.spreader.self_test.next = self.held_self_test.q.val();
        self.spreader.advance.next = self.next_chip.val();
        self.spreader.message_bit.next = self.message.read_bit.val();
        self.mapper.clear.next = self.control.clear.val();
        self.mapper.shift.next = self.next_chip.val();
        self.mapper.chip_i.next = self.spreader.chip_i.val();
        self.mapper.chip_q.next = self.spreader.chip_q.val();
        self.mapper.chip_present.next = self.spreader.chip_present.val();
        self.mapper.fraction.next = self.chip_clock.fraction.val().get_bits::<12>(20);
        self.mapper.sample.next = self.control.sample.val();
        self.pulse_shaper.clear.next = self.control.clear.val();
        self.pulse_shaper.rrc.next = self.held_rrc.q.val();
        self.pulse_shaper.pulse_first.next = self.mapper.pulse_first.val();
        self.pulse_shaper.pulse_last.next = self.mapper.pulse_last.val();
        self.pulse_shaper.pulse_on_i.next = self.mapper.pulse_on_i.val();
        self.pulse_shaper.pulse_on_q.next = self.mapper.pulse_on_q.val();
        self.pulse_shaper.pulse_negative.next = self.mapper.pulse_negative.val();
        self.pulse_shaper.pulse_age.next = self.mapper.pulse_age.val();

        // First generation. It settles while the mapper works, and is read as time moves on.
        self.encoder.clear.next = self.control.clear.val();
        self.encoder.long_frame.next = self.held_long_frame.q.val();
        self.encoder.tick.next = self.chip_clock.tick.val();
        self.encoder.message_bit.next = self.message.read_bit.val();
        self.phase_shaper.modulating.next = self.is_fgb.val() && self.encoder.modulating.val();
        self.phase_shaper.first.next = self.encoder.first.val();
        self.phase_shaper.positive.next = self.encoder.positive.val();
        self.phase_shaper.was_positive.next = self.encoder.was_positive.val();
        self.phase_shaper.age.next = self.encoder.age.val();
        self.phase_shaper.fraction.next = self.chip_clock.fraction.val().get_bits::<6>(26);
        self.power_ramp.long_frame.next = self.held_long_frame.q.val();
        self.power_ramp.sample.next = self.control.advance.val();
        self.power_ramp.chip.next = self.chip_clock.chip.val();
        self.power_ramp.fraction.next = self.chip_clock.fraction.val().get_bits::<3>(29);
        if self.control.advance.val() {
            self.angle.d.next = self.carrier.phase.val().get_bits::<16>(16);
            if self.makes_fgb.val().any() {
                self.angle.d.next =
                    self.carrier.phase.val().get_bits::<16>(16) + self.phase_shaper.phase.val();
            }
        }

        self.rotator.clear.next = self.control.clear.val();
        self.advanced.d.next =
            (self.advanced.q.val() << 1) | bit_cast::<4, 1>(self.control.advance.val().into());
        if self.control.clear.val() {
            self.advanced.d.next = 0.into();
        }
        self.rotator.load.next = self.advanced.q.val().get_bit(3);
        if self.makes_sgb.val().any() {
            self.rotator.load.next = self.pulse_shaper.valid.val();
        }
        self.rotator.angle.next = self.angle.q.val();
        self.rotator.i.next = self.pulse_shaper.i.val();
        self.rotator.q.next = self.pulse_shaper.q.val();
        if self.makes_fgb.val().any() && (!self.makes_sgb.val().any() || self.is_fgb.val()) {
            self.rotator.i.next = self.power_ramp.amplitude.val();
            self.rotator.q.next = 0.into();
        }

        self.output_stage.silence.next = self.control.silence.val();
        self.output_stage.invert_q.next = self.held_invert_q.q.val();
        self.output_stage.load.next = self.rotator.valid.val();
        self.output_stage.turned_i.next = self.rotator.turned_i.val();
        self.output_stage.turned_q.next = self.rotator.turned_q.val();

        self.ready.next = self.control.ready.val();
        self.busy.next = self.control.busy.val();
        self.sample_valid.next = self.output_stage.valid.val();
        self.i.next = self.output_stage.i.val();
        self.q.next = self.output_stage.q.val();
    }
}

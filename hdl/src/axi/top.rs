//! The whole block.

use rust_hdl::prelude::*;
use sar406_beacon::Generation;
use sar406_golden::SAMPLE_BITS;
use sar406_link::{CheckBurst, check_bursts};

use super::bus_port::{BusPort, Response};
use super::control::Control;
use super::map::{self, ADDRESS_BITS};
use super::registers::{INDEX_BITS, Mask, Registers, Word};
use super::stream_port::StreamPort;
use crate::Modulator;
use crate::constant::Const;
use crate::front_end::Engine;

#[doc = concat!("```text\n", include_str!("ports.txt"), "```")]
#[derive(LogicBlock, Default)]
pub struct AxiModulator {
    pub aclk: Signal<In, Clock>,
    pub aresetn: Signal<In, Bit>,
    pub s_axi_awaddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub s_axi_awprot: Signal<In, Bits<3>>,
    pub s_axi_awvalid: Signal<In, Bit>,
    pub s_axi_awready: Signal<Out, Bit>,
    pub s_axi_wdata: Signal<In, Word>,
    pub s_axi_wstrb: Signal<In, Bits<4>>,
    pub s_axi_wvalid: Signal<In, Bit>,
    pub s_axi_wready: Signal<Out, Bit>,
    pub s_axi_bresp: Signal<Out, Response>,
    pub s_axi_bvalid: Signal<Out, Bit>,
    pub s_axi_bready: Signal<In, Bit>,
    pub s_axi_araddr: Signal<In, Bits<ADDRESS_BITS>>,
    pub s_axi_arprot: Signal<In, Bits<3>>,
    pub s_axi_arvalid: Signal<In, Bit>,
    pub s_axi_arready: Signal<Out, Bit>,
    pub s_axi_rdata: Signal<Out, Word>,
    pub s_axi_rresp: Signal<Out, Response>,
    pub s_axi_rvalid: Signal<Out, Bit>,
    pub s_axi_rready: Signal<In, Bit>,
    pub m_axis_tdata: Signal<Out, Word>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub arm: Signal<In, Bit>,
    pub irq: Signal<Out, Bit>,

    features: Mask<{ map::FEATURES.mask as u64 }>,
    has_fgb: Mask<{ map::HAS_FGB.mask as u64 }>,
    has_sgb: Mask<{ map::HAS_SGB.mask as u64 }>,
    first_generation: Mask<{ map::FIRST_GENERATION.mask as u64 }>,
    /// The least step is a power of two, so any of these bits makes a step large enough.
    long_step_bits: Mask<{ map::MIN_CHIP_STEP.wrapping_neg() as u64 }>,
    reset: Signal<Local, Bit>,
    needed: Signal<Local, Word>,
    arm_synchronizer: BitSynchronizer,
    bus: BusPort,
    registers: Registers,
    control: Control,
    engine: Engine,
    stream: StreamPort,
}

/// The bursts of the power-up check that a block for `only` one generation can make.
pub fn check_bursts_for(only: Option<Generation>) -> Vec<CheckBurst> {
    let mut bursts = check_bursts();
    bursts.retain(|burst| only.is_none_or(|only| only == burst.slot.frame.generation()));
    bursts
}

impl AxiModulator {
    /// A block for `only` one generation, if one is given. It refuses the other's bursts.
    pub fn new(only: Option<Generation>) -> Self {
        let features = match only {
            Some(Generation::Fgb) => map::HAS_FGB.mask,
            Some(Generation::Sgb) => map::HAS_SGB.mask,
            None => map::FEATURES.mask,
        };
        Self {
            features: Const::replaced_by(features.into()),
            engine: Engine::new(Modulator::new(only), &check_bursts_for(only)),
            ..Self::default()
        }
    }
}

impl Logic for AxiModulator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            aclk,
            arm_synchronizer,
            bus,
            registers,
            control,
            engine,
            stream
        );
        self.reset.next = !self.aresetn.val();
        self.bus.reset.next = self.reset.val();
        self.registers.reset.next = self.reset.val();
        self.control.reset.next = self.reset.val();
        self.stream.reset.next = self.reset.val();

        self.bus.hold.next = self.control.hold.val();
        self.bus.address_valid.next = self.s_axi_awvalid.val();
        self.bus.data_valid.next = self.s_axi_wvalid.val();
        self.s_axi_awready.next = self.bus.write.val();
        self.s_axi_wready.next = self.bus.write.val();
        self.registers.write.next = self.bus.write.val();
        self.registers.write_index.next = self.s_axi_awaddr.val().get_bits::<INDEX_BITS>(2);
        self.registers.write_data.next = self.s_axi_wdata.val();
        self.registers.write_strobes.next = self.s_axi_wstrb.val();
        self.bus.writable.next = self.registers.writable.val();
        self.s_axi_bresp.next = self.bus.response.val();
        self.s_axi_bvalid.next = self.bus.response_valid.val();
        self.bus.response_ready.next = self.s_axi_bready.val();

        self.bus.read_valid.next = self.s_axi_arvalid.val();
        self.s_axi_arready.next = self.bus.read_ready.val();
        self.registers.read_index.next = self.s_axi_araddr.val().get_bits::<INDEX_BITS>(2);
        self.bus.readable.next = self.registers.readable.val();
        self.bus.value.next = self.registers.read_data.val();
        self.s_axi_rdata.next = self.bus.reply.val();
        self.s_axi_rresp.next = self.bus.reply_response.val();
        self.s_axi_rvalid.next = self.bus.reply_valid.val();
        self.bus.reply_ready.next = self.s_axi_rready.val();

        self.registers.features.next = self.features.val();
        self.registers.status.next = self.control.status.val();
        self.registers.signature.next = self.engine.crc.val();
        self.registers.sample_count.next = self.engine.sample_count.val();
        self.registers.events.next = self.control.events.val();
        self.irq.next = self.registers.interrupt.val();

        // A core that lacks a generation would send the other, which the interlock has not judged.
        self.needed.next = self.has_sgb.val();
        if (self.registers.mode.val() & self.first_generation.val()).any() {
            self.needed.next = self.has_fgb.val();
        }
        self.control.feasible.next = (self.features.val() & self.needed.val()).any()
            && (self.engine.chip_step.val() & self.long_step_bits.val()).any();
        self.arm_synchronizer.sig_in.next = self.arm.val();
        self.control.armed.next = self.arm_synchronizer.sig_out.val();
        self.control.commands.next = self.registers.commands.val();
        self.control.checking.next = self.engine.checking.val();
        self.control.passed.next = self.engine.passed.val();
        self.control.loading.next = self.engine.loading.val();
        self.control.harmless.next = self.engine.harmless.val();
        self.control.busy.next = self.engine.busy.val();
        self.control.queue_empty.next = self.stream.empty.val();

        self.engine.load.next = self.control.load.val();
        self.engine.slot.next = 0.into();
        self.engine.built_in.next = false;
        self.engine.memory_free.next = true;
        self.registers.byte_index.next = self.engine.read_address.val().get_bits::<6>(0);
        self.engine.read_data.next = self.registers.setting_byte.val();
        self.engine.start.next = self.control.start.val();
        self.engine.halt.next = self.control.halt.val();
        self.engine.sample_enable.next = self.stream.room.val();

        self.stream.open.next = self.control.sending.val();
        self.stream.asked.next = self.stream.room.val() && self.engine.ready.val();
        self.stream.sample_valid.next = self.engine.sample_valid.val();
        self.stream.sample.next = (bit_cast::<32, SAMPLE_BITS>(self.engine.q.val()) << 16)
            | bit_cast::<32, SAMPLE_BITS>(self.engine.i.val());
        self.m_axis_tdata.next = self.stream.data.val();
        self.m_axis_tlast.next = self.stream.last.val();
        self.m_axis_tvalid.next = self.stream.valid.val();
        self.stream.ready.next = self.m_axis_tready.val();
    }
}

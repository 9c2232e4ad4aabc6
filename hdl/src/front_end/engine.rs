//! From a slot to signed samples: the part that a board and a bus wrapper have in common.

use rust_hdl::prelude::*;
use sar406_link::CheckBurst;

use super::calibrator::{CALIBRATOR_CLOCKS, Calibrator};
use super::loader::Loader;
use super::power_up_check::PowerUpCheck;
use super::signer::Signer;
use crate::words::{Phase, Sample};
use crate::{LATENCY_CLOCKS, Modulator};

/// A sample leaves the [`Engine`] this many clocks after it is asked for.
pub const ENGINE_LATENCY_CLOCKS: usize = LATENCY_CLOCKS + CALIBRATOR_CLOCKS;

/// The loader, the core, the trims and the signature, which check themselves at power-up.
///
/// Raise `load`, wait for `loading` to fall, raise `start`, and then raise `sample_enable` once a
/// sample until `busy` falls. A load ends any burst under way, so the verdict is always that of the
/// message in the core. The engine only judges: the design around it must keep samples in unless
/// the check has `passed` and the message is `harmless` or armed for.
#[derive(LogicBlock, Default)]
#[allow(missing_docs, reason = "ports that share a comment")]
pub struct Engine {
    pub clock: Signal<In, Clock>,
    /// High from power-up until the check is over. Till then every input is ignored, and the other
    /// outputs mean nothing, but that `reading` and `sample_valid` are low.
    pub checking: Signal<Out, Bit>,
    pub passed: Signal<Out, Bit>,

    /// Takes `slot` and `built_in`. Ignored while `loading`.
    pub load: Signal<In, Bit>,
    pub slot: Signal<In, Bits<4>>,
    pub built_in: Signal<In, Bit>,
    pub loading: Signal<Out, Bit>,
    /// A read may begin. The address's low six bits count through a slot and then an output record,
    /// and each byte is expected a clock after its address.
    pub memory_free: Signal<In, Bit>,
    pub reading: Signal<Out, Bit>,
    pub read_address: Signal<Out, Bits<12>>,
    pub read_data: Signal<In, Bits<8>>,

    /// What was loaded. `harmless` is low while `loading`, and the rest then mean nothing.
    pub harmless: Signal<Out, Bit>,
    pub test_coded: Signal<Out, Bit>,
    pub filled: Signal<Out, Bit>,
    pub fitted: Signal<Out, Bit>,
    pub chip_step: Signal<Out, Phase>,
    pub dry: Signal<Out, Bit>,
    pub gain: Signal<Out, Bits<6>>,
    pub tuning: Signal<Out, Bits<24>>,

    /// Ends a burst: `busy` is low, and the samples zero, a clock later.
    pub halt: Signal<In, Bit>,
    /// Ignored while `loading` or `busy`.
    pub start: Signal<In, Bit>,
    /// As on the core. After the last sample, one more must be asked for.
    pub sample_enable: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    pub sample_valid: Signal<Out, Bit>,
    /// Before the first sample and after the last, these rest at the DC trims.
    pub i: Signal<Out, Sample>,
    pub q: Signal<Out, Sample>,
    /// The signature, from the fall of `busy` until the next `start`.
    pub crc: Signal<Out, Bits<32>>,
    pub sample_count: Signal<Out, Bits<32>>,

    check: PowerUpCheck,
    loader: Loader,
    modulator: Modulator,
    calibrator: Calibrator,
    signer: Signer,
    was_modulating: DFF<Bit>,
    /// What the calibrator has in hand is a sample, not a rest.
    is_sample: DFF<Bit>,
    halting: Signal<Local, Bit>,
    starting: Signal<Local, Bit>,
}

impl Engine {
    /// An engine around `core`, which checks itself with `bursts`.
    ///
    /// # Panics
    ///
    /// Unless there are one to four bursts.
    pub fn new(core: Modulator, bursts: &[CheckBurst]) -> Self {
        Self {
            check: PowerUpCheck::new(bursts),
            modulator: core,
            ..Self::default()
        }
    }
}

impl Logic for Engine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_modulating, is_sample);
        clock!(self, clock, check, loader, modulator, calibrator, signer);
        self.checking.next = self.check.running.val();
        self.passed.next = self.check.passed.val();
        self.loading.next = self.loader.busy.val();
        self.busy.next =
            self.modulator.busy.val() || self.was_modulating.q.val() || self.calibrator.busy.val();

        self.loader.load.next = self.load.val();
        self.loader.memory_free.next = self.memory_free.val();
        self.loader.read_data.next = self.read_data.val();
        self.reading.next = self.loader.reading.val();
        self.halting.next = self.halt.val();
        self.starting.next = self.start.val();
        self.modulator.sample_enable.next = self.sample_enable.val();
        self.signer.valid.next = self.calibrator.valid.val() && self.is_sample.q.val();
        self.sample_valid.next = self.signer.valid.val();
        if self.check.running.val() {
            self.loader.load.next = self.check.load.val();
            self.loader.memory_free.next = true;
            self.loader.read_data.next = self.check.read_data.val();
            self.reading.next = false;
            self.halting.next = false;
            self.starting.next = self.check.start.val();
            self.modulator.sample_enable.next = true;
            self.sample_valid.next = false;
        }
        self.halting.next = self.halting.val() || self.loader.busy.val();
        self.starting.next = self.starting.val() && !self.busy.val();

        self.loader.slot.next = self.slot.val();
        self.loader.built_in.next = self.built_in.val();
        self.read_address.next = self.loader.read_address.val();
        self.harmless.next = self.loader.harmless.val() && !self.loader.busy.val();
        self.test_coded.next = self.loader.test_coded.val();
        self.filled.next = self.loader.filled.val();
        self.fitted.next = self.loader.fitted.val();
        self.chip_step.next = self.loader.chip_step.val();
        self.dry.next = self.loader.dry.val();
        self.gain.next = self.loader.gain.val();
        self.tuning.next = self.loader.tuning.val();

        self.modulator.reset.next = self.halting.val();
        self.modulator.start.next = self.starting.val();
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
        self.ready.next = self.modulator.ready.val();

        // The core's samples are zero as it starts and as it ends. Trimming them gives the rest.
        self.was_modulating.d.next = self.modulator.busy.val() && !self.halting.val();
        self.calibrator.load.next = self.modulator.sample_valid.val()
            || self.modulator.busy.val() != self.was_modulating.q.val();
        if self.calibrator.load.val() {
            self.is_sample.d.next = self.modulator.sample_valid.val();
        }
        self.calibrator.clear.next = self.halting.val();
        self.calibrator.gain_i.next = self.loader.gain_i.val();
        self.calibrator.gain_q.next = self.loader.gain_q.val();
        self.calibrator.cross_gain.next = self.loader.cross_gain.val();
        self.calibrator.dc_i.next = self.loader.dc_i.val();
        self.calibrator.dc_q.next = self.loader.dc_q.val();
        self.calibrator.i.next = self.modulator.i.val();
        self.calibrator.q.next = self.modulator.q.val();
        self.i.next = self.calibrator.trimmed_i.val();
        self.q.next = self.calibrator.trimmed_q.val();

        self.signer.clear.next = self.modulator.busy.val() && !self.was_modulating.q.val();
        self.signer.i.next = self.calibrator.trimmed_i.val();
        self.signer.q.next = self.calibrator.trimmed_q.val();
        self.crc.next = self.signer.crc.val();
        self.sample_count.next = self.signer.count.val();

        self.check.loading.next = self.loader.busy.val();
        self.check.read_offset.next = self.loader.read_address.val().get_bits::<6>(0);
        self.check.busy.next = self.busy.val();
        self.check.harmless.next = self.loader.harmless.val();
        self.check.signature.next = (bit_cast::<64, 32>(self.signer.crc.val()) << 32)
            | bit_cast::<64, 32>(self.signer.count.val());
    }
}

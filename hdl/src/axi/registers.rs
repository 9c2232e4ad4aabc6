//! The decoder and the storage that the register map describes.

use rust_hdl::prelude::*;
use sar406_link::layout::SLOT_STRIDE;

use super::map::{self, ADDRESS_BITS, Access, REGISTERS, Register};
use crate::constant::Const;
use crate::words::constant;

const COUNT: usize = REGISTERS.len();
/// Registers lie on multiples of four.
pub const INDEX_BITS: usize = ADDRESS_BITS - 2;
const BYTE_INDEX_BITS: usize = clog2(SLOT_STRIDE);

/// The data of the bus.
pub type Word = Bits<32>;
/// A byte address without its two low bits.
pub type Index = Bits<INDEX_BITS>;
/// The bits of a field.
pub type Mask<const MASK: u64> = Const<32, MASK>;
/// The place of one register.
type At<const INDEX: u64> = Const<INDEX_BITS, INDEX>;

const fn index(register: Register) -> u64 {
    register.offset as u64 / 4
}

/// One constant of each kind for every register in the map.
fn column<const N: usize>(value: impl Fn(Register) -> usize) -> [Constant<Bits<N>>; COUNT] {
    std::array::from_fn(|row| constant(value(REGISTERS[row])))
}

/// Holds the registers that can be written, and finds any register's value with no clock.
#[derive(LogicBlock)]
pub struct Registers {
    pub clock: Signal<In, Clock>,
    /// Zero everything that is held.
    pub reset: Signal<In, Bit>,

    /// Write the bytes of `write_data` that `write_strobes` chooses.
    pub write: Signal<In, Bit>,
    pub write_index: Signal<In, Index>,
    pub write_data: Signal<In, Word>,
    pub write_strobes: Signal<In, Bits<4>>,
    /// There is a register at `write_index` that may be written.
    pub writable: Signal<Out, Bit>,
    pub read_index: Signal<In, Index>,
    pub read_data: Signal<Out, Word>,
    pub readable: Signal<Out, Bit>,

    /// The settings as the engine loads them: the byte that was asked for a clock ago.
    pub byte_index: Signal<In, Bits<BYTE_INDEX_BITS>>,
    pub setting_byte: Signal<Out, Bits<8>>,

    /// What the registers of these names read as.
    pub features: Signal<In, Word>,
    pub status: Signal<In, Word>,
    pub signature: Signal<In, Word>,
    pub sample_count: Signal<In, Word>,
    /// What `MODE` holds.
    pub mode: Signal<Out, Word>,
    /// The ones that are being written to `CONTROL`.
    pub commands: Signal<Out, Word>,
    /// Bits to set in `IRQ_STATUS`. Setting wins over clearing.
    pub events: Signal<In, Word>,
    /// An event has happened that is enabled.
    pub interrupt: Signal<Out, Bit>,

    indices: [Constant<Index>; COUNT],
    takes_writes: [Constant<Bits<1>>; COUNT],
    held_bits: [Constant<Word>; COUNT],
    is_setting: [Constant<Bits<1>>; COUNT],
    last_bytes: [Constant<Bits<BYTE_INDEX_BITS>>; COUNT],
    identity: Mask<{ map::IDENTITY as u64 }>,
    event_bits: Mask<{ map::IRQ_STATUS.mask as u64 }>,
    id_at: At<{ index(map::ID) }>,
    features_at: At<{ index(map::FEATURES) }>,
    control_at: At<{ index(map::CONTROL) }>,
    status_at: At<{ index(map::STATUS) }>,
    irq_status_at: At<{ index(map::IRQ_STATUS) }>,
    irq_enable_at: At<{ index(map::IRQ_ENABLE) }>,
    signature_at: At<{ index(map::SIGNATURE) }>,
    sample_count_at: At<{ index(map::SAMPLE_COUNT) }>,
    mode_at: At<{ index(map::MODE) }>,
    low_byte: Mask<0xFF>,
    chosen_bits: Signal<Local, Word>,
    written_ones: Signal<Local, Word>,
    enabled: Signal<Local, Word>,
    held: [DFF<Word>; COUNT],
    pending: DFF<Word>,
    fetched: DFF<Bits<8>>,
    raised: DFF<Bit>,
}

impl Default for Registers {
    fn default() -> Self {
        let is_held = |register: Register| register.access == Access::ReadWrite;
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            write: Signal::default(),
            write_index: Signal::default(),
            write_data: Signal::default(),
            write_strobes: Signal::default(),
            writable: Signal::default(),
            read_index: Signal::default(),
            read_data: Signal::default(),
            readable: Signal::default(),
            byte_index: Signal::default(),
            setting_byte: Signal::default(),
            features: Signal::default(),
            status: Signal::default(),
            signature: Signal::default(),
            sample_count: Signal::default(),
            mode: Signal::default(),
            commands: Signal::default(),
            events: Signal::default(),
            interrupt: Signal::default(),
            indices: column(|register| index(register) as usize),
            takes_writes: column(|register| (register.access != Access::ReadOnly).into()),
            held_bits: column(|register| register.mask as usize * usize::from(is_held(register))),
            is_setting: column(|register| register.last_byte.is_some().into()),
            last_bytes: column(|register| register.last_byte.unwrap_or(0)),
            identity: Const::default(),
            event_bits: Const::default(),
            id_at: Const::default(),
            features_at: Const::default(),
            control_at: Const::default(),
            status_at: Const::default(),
            irq_status_at: Const::default(),
            irq_enable_at: Const::default(),
            signature_at: Const::default(),
            sample_count_at: Const::default(),
            mode_at: Const::default(),
            low_byte: Const::default(),
            chosen_bits: Signal::default(),
            written_ones: Signal::default(),
            enabled: Signal::default(),
            held: Default::default(),
            pending: DFF::default(),
            fetched: DFF::default(),
            raised: DFF::default(),
        }
    }
}

impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pending, fetched, raised);
        self.chosen_bits.next = 0.into();
        for lane in 0..4 {
            if self.write_strobes.val().get_bit(lane) {
                self.chosen_bits.next =
                    self.chosen_bits.val() | (self.low_byte.val() << (8 * lane).to_bits::<5>());
            }
        }
        self.written_ones.next = self.write_data.val() & self.chosen_bits.val();

        self.writable.next = false;
        self.readable.next = false;
        self.read_data.next = 0.into();
        self.fetched.d.next = 0.into();
        self.enabled.next = 0.into();
        self.mode.next = 0.into();
        for n in 0..COUNT {
            self.held[n].clock.next = self.clock.val();
            self.held[n].d.next = self.held[n].q.val();
            if self.takes_writes[n].val().any() && self.write_index.val() == self.indices[n].val() {
                self.writable.next = true;
            }
            if self.read_index.val() == self.indices[n].val() {
                self.readable.next = true;
            }
            if self.held_bits[n].val().any() {
                if self.reset.val() {
                    self.held[n].d.next = 0.into();
                } else if self.write.val() && self.write_index.val() == self.indices[n].val() {
                    self.held[n].d.next = self.held_bits[n].val()
                        & (self.held[n].q.val() & !self.chosen_bits.val()
                            | self.written_ones.val());
                }
                if self.read_index.val() == self.indices[n].val() {
                    self.read_data.next = self.read_data.val() | self.held[n].q.val();
                }
            }
            // The bytes that a narrow register lacks are zero, so they may overlap another's.
            for lane in 0..4 {
                if self.is_setting[n].val().any()
                    && self.byte_index.val() == self.last_bytes[n].val() - lane.to_bits()
                {
                    self.fetched.d.next =
                        self.fetched.d.val() | self.held[n].q.val().get_bits::<8>(8 * lane);
                }
            }
            if self.indices[n].val() == self.irq_enable_at.val() {
                self.enabled.next = self.held[n].q.val();
            }
            if self.indices[n].val() == self.mode_at.val() {
                self.mode.next = self.held[n].q.val();
            }
        }
        if self.read_index.val() == self.id_at.val() {
            self.read_data.next = self.identity.val();
        } else if self.read_index.val() == self.features_at.val() {
            self.read_data.next = self.features.val();
        } else if self.read_index.val() == self.status_at.val() {
            self.read_data.next = self.status.val();
        } else if self.read_index.val() == self.irq_status_at.val() {
            self.read_data.next = self.pending.q.val();
        } else if self.read_index.val() == self.signature_at.val() {
            self.read_data.next = self.signature.val();
        } else if self.read_index.val() == self.sample_count_at.val() {
            self.read_data.next = self.sample_count.val();
        }

        self.setting_byte.next = self.fetched.q.val();

        self.commands.next = 0.into();
        if self.write.val() && self.write_index.val() == self.control_at.val() {
            self.commands.next = self.written_ones.val();
        }
        if self.write.val() && self.write_index.val() == self.irq_status_at.val() {
            self.pending.d.next = self.pending.q.val() & !self.written_ones.val();
        }
        self.pending.d.next = (self.pending.d.val() | self.events.val()) & self.event_bits.val();
        self.raised.d.next = (self.pending.q.val() & self.enabled.val()).any();
        if self.reset.val() {
            self.pending.d.next = 0.into();
            self.raised.d.next = false;
        }
        self.interrupt.next = self.raised.q.val();
    }
}

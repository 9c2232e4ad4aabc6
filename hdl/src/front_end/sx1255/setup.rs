//! From the SX1255's reset to its driver's being on, and the watch that is kept on it after.

use rust_hdl::prelude::*;
use sar406_link::Withheld;
use sar406_link::timing::{Clocking, SX1255_SAMPLE_RATE_HZ};

use super::spi::Spi;
use crate::constant::{Byte, Const};
use crate::front_end::burst_control::Reason;

/// From `enable` to the first sample. The driver is on for the last of these milliseconds.
pub const LEAD_MS: u64 = 9;
/// The chip needs 5 ms after its reset, and the fifth tick comes two clocks short of that.
const AWAKE_MS: u64 = 6;

const FRAMES_PER_MS: u64 = SX1255_SAMPLE_RATE_HZ as u64 / 1000;

const VERSION: u64 = 0x11;

const fn read(register: u64) -> u64 {
    register << 8
}

const fn write(register: u64, value: u64) -> u64 {
    0x8000 | read(register) | value
}

/// The transfer in hand. They follow one another until the first poll.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Transfer {
    Version,
    FrequencyHigh,
    FrequencyMiddle,
    FrequencyLow,
    Gain,
    DacFilter,
    Interpolation,
    BitClock,
    Synthesizer,
    Poll,
    Driver,
}

/// Sets the chip up after each rise of `enable`, and then checks its lock and its frame rate each
/// millisecond. The driver is turned on only once both have been found right.
#[derive(LogicBlock, Default)]
pub struct Setup {
    pub clock: Signal<In, Clock>,
    /// The chip is out of reset. It rises just after a `millisecond`.
    pub enable: Signal<In, Bit>,
    pub millisecond: Signal<In, Bit>,
    /// One clock for each I2S frame.
    pub frame: Signal<In, Bit>,
    pub tuning: Signal<In, Bits<24>>,
    pub gain: Signal<In, Bits<6>>,
    /// Holds until `enable` falls.
    pub fault: Signal<Out, Reason>,
    pub cs_n: Signal<Out, Bit>,
    pub sck: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    pub miso: Signal<In, Bit>,

    read_version: Const<16, { read(0x07) }>,
    write_frequency_high: Const<16, { write(0x04, 0) }>,
    write_frequency_middle: Const<16, { write(0x05, 0) }>,
    /// The frequency takes effect with its low byte.
    write_frequency_low: Const<16, { write(0x06, 0) }>,
    write_gain: Const<16, { write(0x08, 0) }>,
    write_dac_filter: Const<16, { write(0x0B, 0x05) }>,
    /// These two give 250 kS/s in I2S mode B2. Written with the transmitter on, they can swap I and Q.
    write_interpolation: Const<16, { write(0x13, 0x24) }>,
    write_bit_clock: Const<16, { write(0x12, 0x21) }>,
    start_synthesizer: Const<16, { write(0x00, 0b0101) }>,
    read_status: Const<16, { read(0x11) }>,
    start_driver: Const<16, { write(0x00, 0b1101) }>,
    version: Byte<VERSION>,
    before_awake: Const<4, { AWAKE_MS - 1 }>,
    before_watch: Const<4, { LEAD_MS - 2 }>,
    /// The two clocks are unrelated, so a sound chip's count may be one off.
    fewest_frames: Const<9, { FRAMES_PER_MS - 1 }>,
    most_frames: Const<9, { FRAMES_PER_MS + 1 }>,
    no_chip: Const<4, { Withheld::NoChip as u64 }>,
    wrong_chip: Const<4, { Withheld::WrongChip as u64 }>,
    no_lock: Const<4, { Withheld::NoLock as u64 }>,
    no_bit_clock: Const<4, { Withheld::NoBitClock as u64 }>,
    spi: Spi,
    /// Stops at `before_watch`.
    elapsed_ms: DFF<Bits<4>>,
    transfer: DFF<Transfer>,
    sending: DFF<Bit>,
    awaited: DFF<Bit>,
    driving: DFF<Bit>,
    /// In this millisecond so far. It stops at 256.
    frames: DFF<Bits<9>>,
    rate_right: DFF<Bit>,
    objection: DFF<Reason>,
    done: Signal<Local, Bit>,
}

impl Setup {
    pub fn new(clocking: Clocking) -> Self {
        Self {
            spi: Spi::new(clocking),
            ..Self::default()
        }
    }
}

impl Logic for Setup {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, elapsed_ms, transfer, sending, awaited, driving);
        dff_setup!(self, clock, frames, rate_right, objection);
        clock!(self, clock, spi);
        self.fault.next = self.objection.q.val();
        self.cs_n.next = self.spi.cs_n.val();
        self.sck.next = self.spi.sck.val();
        self.mosi.next = self.spi.mosi.val();
        self.spi.miso.next = self.miso.val();
        self.spi.enable.next = self.enable.val();
        self.spi.send.next = self.sending.q.val();
        self.done.next = self.awaited.q.val() && !self.spi.busy.val();
        self.awaited.d.next = self.sending.q.val() || (self.awaited.q.val() && self.spi.busy.val());
        self.sending.d.next = self.done.val();

        self.spi.word.next = self.read_status.val();
        match self.transfer.q.val() {
            Transfer::Version => {
                self.spi.word.next = self.read_version.val();
                self.transfer.d.next = Transfer::FrequencyHigh;
                if self.spi.received.val() != self.version.val() && self.done.val() {
                    self.sending.d.next = false;
                    self.objection.d.next = self.wrong_chip.val();
                    // With no one driving it, the line rests at one level.
                    if self.spi.received.val().all() || !self.spi.received.val().any() {
                        self.objection.d.next = self.no_chip.val();
                    }
                }
            }
            Transfer::FrequencyHigh => {
                self.spi.word.next = self.write_frequency_high.val()
                    | bit_cast::<16, 8>(self.tuning.val().get_bits::<8>(16));
                self.transfer.d.next = Transfer::FrequencyMiddle;
            }
            Transfer::FrequencyMiddle => {
                self.spi.word.next = self.write_frequency_middle.val()
                    | bit_cast::<16, 8>(self.tuning.val().get_bits::<8>(8));
                self.transfer.d.next = Transfer::FrequencyLow;
            }
            Transfer::FrequencyLow => {
                self.spi.word.next = self.write_frequency_low.val()
                    | bit_cast::<16, 8>(self.tuning.val().get_bits::<8>(0));
                self.transfer.d.next = Transfer::Gain;
            }
            Transfer::Gain => {
                self.spi.word.next = self.write_gain.val() | bit_cast::<16, 6>(self.gain.val());
                self.transfer.d.next = Transfer::DacFilter;
            }
            Transfer::DacFilter => {
                self.spi.word.next = self.write_dac_filter.val();
                self.transfer.d.next = Transfer::Interpolation;
            }
            Transfer::Interpolation => {
                self.spi.word.next = self.write_interpolation.val();
                self.transfer.d.next = Transfer::BitClock;
            }
            Transfer::BitClock => {
                self.spi.word.next = self.write_bit_clock.val();
                self.transfer.d.next = Transfer::Synthesizer;
            }
            Transfer::Synthesizer => {
                self.spi.word.next = self.start_synthesizer.val();
                self.transfer.d.next = Transfer::Poll;
                self.sending.d.next = false;
            }
            Transfer::Driver => {
                self.spi.word.next = self.start_driver.val();
                self.transfer.d.next = Transfer::Poll;
                self.sending.d.next = false;
            }
            _ => {
                self.sending.d.next = false;
                if self.done.val() {
                    // Bit 0 is the transmitter's lock. All ones is a wire that has come off.
                    if self.spi.received.val().all() {
                        self.objection.d.next = self.no_chip.val();
                    } else if !self.spi.received.val().get_bit(0) {
                        self.objection.d.next = self.no_lock.val();
                    } else if !self.rate_right.q.val() {
                        self.objection.d.next = self.no_bit_clock.val();
                    } else if !self.driving.q.val() {
                        self.driving.d.next = true;
                        self.sending.d.next = true;
                        self.transfer.d.next = Transfer::Driver;
                    }
                }
            }
        }
        if !self.done.val() {
            self.transfer.d.next = self.transfer.q.val();
        }

        if self.frame.val() && !self.frames.q.val().get_bit(8) {
            self.frames.d.next = self.frames.q.val() + 1;
        }
        if self.millisecond.val() {
            self.frames.d.next = bit_cast::<9, 1>(self.frame.val().into());
            self.rate_right.d.next = self.frames.q.val() >= self.fewest_frames.val()
                && self.frames.q.val() <= self.most_frames.val();
            self.sending.d.next = self.elapsed_ms.q.val() == self.before_awake.val()
                || self.elapsed_ms.q.val() == self.before_watch.val();
            if self.elapsed_ms.q.val() != self.before_watch.val() {
                self.elapsed_ms.d.next = self.elapsed_ms.q.val() + 1;
            }
        }

        if !self.enable.val() {
            self.elapsed_ms.d.next = 0.into();
            self.transfer.d.next = Transfer::Version;
            self.sending.d.next = false;
            self.awaited.d.next = false;
            self.driving.d.next = false;
            self.objection.d.next = 0.into();
        }
    }
}

//! The SPI port, after SX1257 4.1 and its table of digital timing.

use super::pins::Inputs;
use super::registers::Registers;
use super::rules::{NS, Referee, Rule};

const WRITE: u8 = 0x80;

/// A transfer is an address, with its top bit set to write, and then bytes for that register and
/// those after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Spi {
    transfer: Option<Transfer>,
    nss_changed_ps: u64,
    mosi_changed_ps: u64,
    sck_rose_ps: u64,
    sck_fell_ps: u64,
}

#[derive(Clone, Debug, Default)]
struct Transfer {
    bit_count: usize,
    command: u8,
    incoming: u8,
    outgoing: u8,
}

impl Spi {
    /// It floats between transfers. Unconfirmed: that it is low during the address.
    pub fn miso(&self) -> bool {
        (self.transfer.as_ref()).is_none_or(|transfer| transfer.outgoing >> 7 == 1)
    }

    /// Takes a change of the pins. Changes that come together count as being no time apart.
    pub fn change(
        &mut self,
        before: Inputs,
        pins: Inputs,
        registers: &mut Registers,
        referee: &mut Referee,
    ) {
        let now_ps = referee.now_ps;
        if before.nss && !pins.nss {
            referee.require_gap(Rule::NssHigh, self.nss_changed_ps, 20 * NS);
            referee.require(Rule::SpiMode, !before.sck);
            self.nss_changed_ps = now_ps;
            self.transfer = Some(Transfer::default());
        }
        let Some(transfer) = &mut self.transfer else {
            return;
        };
        if before.mosi != pins.mosi {
            referee.require_gap(Rule::MosiHold, self.sck_rose_ps, 60 * NS);
            self.mosi_changed_ps = now_ps;
        }
        if !before.sck && pins.sck {
            referee.require_gap(Rule::NssSetup, self.nss_changed_ps, 30 * NS);
            referee.require_gap(Rule::SckLow, self.sck_fell_ps, 50 * NS);
            referee.require_gap(Rule::MosiSetup, self.mosi_changed_ps, 30 * NS);
            self.sck_rose_ps = now_ps;
            transfer.rise(pins.mosi, registers, referee);
        }
        if before.sck && !pins.sck {
            referee.require_gap(Rule::SckHigh, self.sck_rose_ps, 50 * NS);
            self.sck_fell_ps = now_ps;
            transfer.fall(registers, now_ps);
        }
        if pins.nss {
            referee.require(Rule::SpiMode, !pins.sck);
            referee.require_gap(Rule::NssHold, self.sck_fell_ps, 50 * NS);
            let bits = transfer.bit_count;
            referee.require(Rule::WholeBytes, bits >= 16 && bits.is_multiple_of(8));
            self.nss_changed_ps = now_ps;
            self.transfer = None;
        }
    }
}

impl Transfer {
    /// The register of the transfer's byte number `byte`, where the address is byte 0.
    fn register(&self, byte: usize) -> usize {
        usize::from(self.command & !WRITE) + byte - 1
    }

    /// Unconfirmed, and the earliest that it could be: a write takes effect with its last bit.
    fn rise(&mut self, mosi: bool, registers: &mut Registers, referee: &mut Referee) {
        self.incoming = self.incoming << 1 | u8::from(mosi);
        self.bit_count += 1;
        if self.bit_count == 8 {
            self.command = self.incoming;
        } else if self.bit_count.is_multiple_of(8) && self.command & WRITE != 0 {
            let address = self.register(self.bit_count / 8 - 1);
            registers.write(address, self.incoming, referee);
        }
    }

    /// A write, too, sends back what the register held.
    fn fall(&mut self, registers: &Registers, now_ps: u64) {
        self.outgoing <<= 1;
        if self.bit_count > 0 && self.bit_count.is_multiple_of(8) {
            self.outgoing = registers.read(self.register(self.bit_count / 8), now_ps);
        }
    }
}

//! The message, one bit a word.

use rust_hdl::prelude::*;

use crate::words::MessageAddress;

/// Holds 256 bits, all zero at power-up. Reset does not touch them.
#[derive(LogicBlock)]
pub struct MessageRam {
    pub clock: Signal<In, Clock>,
    /// Ignore writes, so that a burst never carries parts of two messages.
    pub locked: Signal<In, bool>,
    pub write: Signal<In, bool>,
    pub write_address: Signal<In, MessageAddress>,
    pub write_bit: Signal<In, bool>,
    pub read_address: Signal<In, MessageAddress>,
    /// The bit that was addressed one clock ago.
    pub read_bit: Signal<Out, bool>,
    memory: RAM<Bits<1>, 8>,
}

impl Default for MessageRam {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            write: Signal::default(),
            write_address: Signal::default(),
            write_bit: Signal::default(),
            read_address: Signal::default(),
            read_bit: Signal::default(),
            memory: std::iter::repeat_n(bits(0), MessageAddress::count() as usize).into(),
        }
    }
}

impl Logic for MessageRam {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory.write_clock.next = self.clock.val();
        self.memory.write_enable.next = self.write.val() && !self.locked.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.write_bit.val().into();
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_address.next = self.read_address.val();
        self.read_bit.next = self.memory.read_data.val().any();
    }
}

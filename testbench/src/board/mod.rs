//! A simulated board, which the real host code drives through its UART pins.
//!
//! ```
//! use sar406_bsp::Host;
//! use sar406_bsp::link::Command;
//! use sar406_testbench::board::{Dac, Rtl, SimulatedBoard};
//!
//! let board = SimulatedBoard::power_up(Rtl::default(), Dac::default());
//! let status = Host::connect(board)?.command(Command::Status)?;
//! assert!(status.awaiting_trigger && !status.armed);
//! # Ok::<(), sar406_bsp::HostError>(())
//! ```

mod dac;
mod models;
mod pins;
mod radio;
mod rtl;
mod serial;

use std::io;
use std::time::Duration;

use sar406_link::Port;
use sar406_link::timing::Clocking;

pub use dac::Dac;
pub use pins::{Fpga, Inputs, Outputs, Probe};
pub use radio::RadioRtl;
pub use rtl::Rtl;

use serial::Receiver;

/// Longer than a Cu holds itself in reset, and than it takes to believe the arm jumper.
pub const SETTLING_TIME: Duration = Duration::from_millis(2);

/// The same in clocks, which holds for every board.
const SETTLING_CLOCKS: u64 = Clocking::CU.clocks_in(SETTLING_TIME);

/// Lit until the power-up check is over.
const CHECK_LED: u8 = 1 << 7;
/// Longer than the gateware allows its check.
const CHECK_CLOCKS: u64 = 5_000_000;

/// An FPGA with a USB bridge on its UART pins, and a probe on all of its outputs.
///
/// Time passes only when something runs it: as a [`Port`], or by [`run`](Self::run).
pub struct SimulatedBoard<F, P> {
    /// The levels on the input pins.
    pub inputs: Inputs,
    /// Sees every clock.
    pub probe: P,
    /// How much faster than nominal the bridge runs, both ways: 0.02 is 2 %.
    pub baud_error: f64,
    fpga: F,
    receiver: Receiver,
    clocks: u64,
    leds: u8,
}

impl<F: Fpga, P: Probe> SimulatedBoard<F, P> {
    /// Runs `fpga`, unarmed, until its power-up check is over.
    pub fn power_up(fpga: F, probe: P) -> Self {
        let mut board = Self::switch_on(fpga, probe);
        while board.leds & CHECK_LED != 0 && board.clocks < CHECK_CLOCKS {
            board.run(SETTLING_CLOCKS / 2);
        }
        board
    }

    /// Runs `fpga`, unarmed, only until it is out of reset and will answer a host.
    pub fn switch_on(fpga: F, probe: P) -> Self {
        let (inputs, receiver) = Default::default();
        let mut board = Self {
            inputs,
            probe,
            baud_error: 0.0,
            fpga,
            receiver,
            clocks: 0,
            leds: 0,
        };
        board.run(SETTLING_CLOCKS);
        board
    }

    /// Puts the arm jumper in, and waits for the gateware to believe it.
    pub fn arm(&mut self) {
        self.inputs.arm_n = false;
        self.run(SETTLING_CLOCKS);
    }

    /// Holds the inputs for `clocks`.
    pub fn run(&mut self, clocks: u64) {
        let clocks_per_bit = self.clocks_per_bit();
        self.fpga.run(self.inputs, clocks, |outputs| {
            self.receiver.clock(outputs.usb_tx, clocks_per_bit);
            self.leds = outputs.leds;
            self.probe.clock(outputs);
        });
        self.clocks += clocks;
    }

    /// Clocks since power-up.
    pub fn clocks(&self) -> u64 {
        self.clocks
    }

    /// The FPGA, and whatever is part of its model.
    pub fn fpga(&mut self) -> &mut F {
        &mut self.fpga
    }

    fn clocks_per_bit(&self) -> f64 {
        self.fpga.clocking().clocks_per_bit() as f64 / (1.0 + self.baud_error)
    }
}

impl<F: Fpga, P: Probe> Port for SimulatedBoard<F, P> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let start = self.clocks;
        for (count, level) in (1..).zip(bytes.iter().copied().flat_map(serial::levels)) {
            self.inputs.usb_rx = level;
            let end = start + (f64::from(count) * self.clocks_per_bit()).round() as u64;
            self.run(end - self.clocks);
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let deadline = self.clocks + self.fpga.clocking().clocks_in(timeout).max(1);
        while self.receiver.bytes.is_empty() && self.clocks < deadline {
            let character = 10 * self.fpga.clocking().clocks_per_bit();
            self.run(character.min(deadline - self.clocks));
        }
        Ok(self.receiver.bytes.pop_front())
    }

    fn now(&self) -> Duration {
        Duration::from_secs(self.clocks) / self.fpga.clocking().clock_hz()
    }

    /// There is no USB to wait for, and a reply takes a third of a millisecond at most.
    fn reply_timeout(&self) -> Duration {
        Duration::from_millis(1)
    }
}

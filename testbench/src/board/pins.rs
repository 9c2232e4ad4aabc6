//! The board as seen from outside.

use sar406_link::timing::Clocking;

/// The levels on the FPGA's input pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {
    /// Low while the reset button is pressed.
    pub reset_n: bool,
    /// Low while the arm jumper is in.
    pub arm_n: bool,
    /// Its rising edge can start a burst.
    pub trigger: bool,
    /// The UART line from the host.
    pub usb_rx: bool,
}

impl Inputs {
    pub(super) const PORTS: [&str; 4] = ["reset_n", "arm_n", "trigger", "usb_rx"];

    pub(super) fn levels(self) -> [bool; 4] {
        [self.reset_n, self.arm_n, self.trigger, self.usb_rx]
    }
}

impl Default for Inputs {
    /// Nothing connected, so that the pull-ups hold every pin high.
    fn default() -> Self {
        Self {
            reset_n: true,
            arm_n: true,
            trigger: true,
            usb_rx: true,
        }
    }
}

/// The levels on the FPGA's output pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    /// The UART line to the host.
    pub usb_tx: bool,
    /// The DAC's data for I and Q, in offset binary.
    pub dac: [u16; 2],
    /// The DAC's WRT.
    pub dac_wrt: bool,
    /// The DAC's CLK.
    pub dac_clk: bool,
    /// The one-bit outputs for I and Q.
    pub sigma_delta: [bool; 2],
    /// Transmitter enable.
    pub tx_enable: bool,
    /// The test pin.
    pub chip_clock: bool,
    /// LED 0 is bit 0.
    pub leds: u8,
}

/// The gateware in some form: its Verilog, or its bitstream.
pub trait Fpga {
    /// Holds `inputs` for so many periods of its clock, and shows the outputs after each.
    fn run(&mut self, inputs: Inputs, clocks: u64, observe: impl FnMut(Outputs));

    /// Its clock.
    fn clocking(&self) -> Clocking {
        Clocking::CU
    }
}

/// Something wired to the output pins.
pub trait Probe {
    /// Takes the outputs of one clock.
    fn clock(&mut self, outputs: Outputs);
}

/// Nothing is wired to them.
impl Probe for () {
    fn clock(&mut self, _: Outputs) {}
}

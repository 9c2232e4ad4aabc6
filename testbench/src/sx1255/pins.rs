//! The chip's digital pins.

/// The levels on the chip's inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inputs {
    /// RESET: high holds the chip in reset.
    pub reset: bool,
    /// NSS: low selects the chip.
    pub nss: bool,
    /// SCK.
    pub sck: bool,
    /// MOSI.
    pub mosi: bool,
    /// I_IN, which carries both I and Q in mode B2.
    pub data: bool,
}

impl Default for Inputs {
    /// All high, as an FPGA that is not configured leaves them.
    fn default() -> Self {
        Self {
            reset: true,
            nss: true,
            sck: true,
            mosi: true,
            data: true,
        }
    }
}

/// The levels on the chip's outputs. One that floats reads high, as through a pull-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outputs {
    /// MISO.
    pub miso: bool,
    /// CLK_OUT.
    pub bit_clock: bool,
    /// DIO2: low for I, high for Q.
    pub word_select: bool,
}

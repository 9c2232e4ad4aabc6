//! An AD9767 on the parallel port.

use num_complex::Complex;

use super::pins::{Outputs, Probe};

/// The two latches of a dual 14-bit DAC: WRT rising loads the first, and CLK rising the second.
#[derive(Clone, Debug, Default)]
pub struct Dac {
    /// One for each rise of CLK, scaled to 16 bits. Drain them as they come.
    pub samples: Vec<Complex<i16>>,
    latch: Complex<i16>,
    before: Outputs,
}

impl Probe for Dac {
    fn clock(&mut self, outputs: Outputs) {
        if outputs.dac_clk && !self.before.dac_clk {
            self.samples.push(self.latch);
        }
        if outputs.dac_wrt && !self.before.dac_wrt {
            let [i, q] = outputs.dac.map(|code| (code as i16 - 0x2000) * 4);
            self.latch = Complex::new(i, q);
        }
        self.before = outputs;
    }
}

//! The board's Verilog under Verilator.

use sar406_link::FrontEnd;
use sar406_link::timing::Clocking;

use super::models;
use super::pins::{Fpga, Inputs, Outputs};
use crate::model::{Model, Port};

/// A Verilated [`front_end`](sar406_bsp::gateware::front_end).
pub struct Rtl {
    model: Model,
    clocking: Clocking,
    inputs: [Port; 4],
    outputs: [Port; 10],
}

impl Rtl {
    /// Powers up the front end that the build script called `module`.
    #[doc(hidden)]
    pub fn new(module: &str) -> Self {
        let mut model = Model::new(module);
        let inputs = Inputs::PORTS.map(|name| model.port(name));
        let outputs = [
            "usb_tx",
            "dac_i",
            "dac_q",
            "dac_wrt",
            "dac_clk",
            "sigma_delta_i",
            "sigma_delta_q",
            "tx_enable",
            "chip_clock",
            "leds",
        ];
        Self {
            inputs,
            outputs: outputs.map(|name| model.port(name)),
            model,
            clocking: Clocking::CU,
        }
    }

    /// Powers up the default bitstream's front end on a board with this clock.
    ///
    /// # Panics
    ///
    /// If no board has it.
    pub fn clocked(clocking: Clocking) -> Self {
        Self {
            clocking,
            ..Self::new(&models::module(FrontEnd::Dac, clocking))
        }
    }

    /// The model, for a test that reaches past the pins.
    #[doc(hidden)]
    pub fn model(&mut self) -> &mut Model {
        &mut self.model
    }

    fn tick(&mut self) -> Outputs {
        self.model.tick();
        let [
            usb_tx,
            dac_i,
            dac_q,
            wrt,
            clk,
            one_bit_i,
            one_bit_q,
            tx_enable,
            chip_clock,
            leds,
        ] = self.outputs.map(|port| self.model.get(port));
        Outputs {
            usb_tx: usb_tx == 1,
            dac: [dac_i as u16, dac_q as u16],
            dac_wrt: wrt == 1,
            dac_clk: clk == 1,
            sigma_delta: [one_bit_i == 1, one_bit_q == 1],
            tx_enable: tx_enable == 1,
            chip_clock: chip_clock == 1,
            leds: leds as u8,
        }
    }
}

impl Default for Rtl {
    /// The front end of the default bitstream.
    fn default() -> Self {
        Self::new("board")
    }
}

impl Fpga for Rtl {
    fn run(&mut self, inputs: Inputs, clocks: u64, mut observe: impl FnMut(Outputs)) {
        for (port, level) in self.inputs.into_iter().zip(inputs.levels()) {
            self.model.set(port, level);
        }
        for _ in 0..clocks {
            observe(self.tick());
        }
    }

    fn clocking(&self) -> Clocking {
        self.clocking
    }
}

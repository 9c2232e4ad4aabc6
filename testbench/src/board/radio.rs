//! The SX1255 front end's Verilog, wired to a model of the chip.

use sar406_link::FrontEnd;
use sar406_link::timing::Clocking;

use super::models;
use super::pins::{Fpga, Inputs, Outputs};
use crate::model::{Model, Port};
use crate::sx1255::{self, Setup, Sx1255};

/// A Verilated [`Sx1255FrontEnd`](sar406_hdl::front_end::Sx1255FrontEnd) and its chip, each on its own
/// clock. It has no DAC, so those of its [`Outputs`] stay at zero.
pub struct RadioRtl {
    /// The chip, with what it has received and sent.
    pub chip: Sx1255,
    model: Model,
    clocking: Clocking,
    clocks: u64,
    inputs: [Port; 4],
    outputs: [Port; 3],
    from_chip: [Port; 3],
    to_chip: [Port; 5],
}

impl RadioRtl {
    /// Powers up the default bitstream's front end on a board with this clock.
    ///
    /// # Panics
    ///
    /// If no board has it.
    pub fn clocked(clocking: Clocking, chip: Setup) -> Self {
        Self::new(&models::module(FrontEnd::Sx1255, clocking), clocking, chip)
    }

    /// Powers up the front end that the build script called `module`.
    #[doc(hidden)]
    pub fn new(module: &str, clocking: Clocking, chip: Setup) -> Self {
        let mut model = Model::new(module);
        Self {
            chip: Sx1255::new(chip),
            clocking,
            clocks: 0,
            inputs: Inputs::PORTS.map(|name| model.port(name)),
            outputs: ["usb_tx", "tx_enable", "leds"].map(|name| model.port(name)),
            from_chip: ["i2s_clock", "i2s_word_select", "spi_miso"].map(|name| model.port(name)),
            to_chip: ["radio_reset", "spi_cs_n", "spi_sck", "spi_mosi", "i2s_data"]
                .map(|name| model.port(name)),
            model,
        }
    }

    fn tick(&mut self) -> Outputs {
        let Self {
            chip,
            model,
            from_chip,
            to_chip,
            ..
        } = self;
        self.clocks += 1;
        let time_ps =
            u128::from(self.clocks) * 1_000_000_000_000 / u128::from(self.clocking.clock_hz());
        chip.run_until(time_ps as u64, |pins| {
            show(model, *from_chip, pins);
            model.settle();
            read(model, *to_chip)
        });
        show(model, *from_chip, chip.outputs());
        model.tick();
        chip.drive(read(model, *to_chip));
        let [usb_tx, tx_enable, leds] = self.outputs.map(|port| self.model.get(port));
        Outputs {
            usb_tx: usb_tx == 1,
            tx_enable: tx_enable == 1,
            leds: leds as u8,
            dac: [0x2000; 2],
            ..Outputs::default()
        }
    }
}

fn show(model: &mut Model, ports: [Port; 3], pins: sx1255::Outputs) {
    for (port, level) in ports
        .into_iter()
        .zip([pins.bit_clock, pins.word_select, pins.miso])
    {
        model.set(port, level);
    }
}

fn read(model: &Model, ports: [Port; 5]) -> sx1255::Inputs {
    let [reset, nss, sck, mosi, data] = ports.map(|port| model.get(port) == 1);
    sx1255::Inputs {
        reset,
        nss,
        sck,
        mosi,
        data,
    }
}

impl Fpga for RadioRtl {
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

//! A bitstream turned back into gates, on its board, with an SX1255 if it is built for one.

pub mod gates;
mod pins;
pub mod tools;

use sar406_bsp::Platform;
use sar406_link::FrontEnd;
use sar406_link::timing::Clocking;
use sar406_testbench::board::{Fpga, Inputs, Outputs};
use sar406_testbench::sx1255::{self, Setup, Sx1255};

use pins::{Pins, Port};

pub struct Chip {
    /// Its clock is 100 ppm from the board's.
    pub radio: Option<Sx1255>,
    platform: &'static Platform,
    pins: Pins,
    oscillator: Port,
    inputs: [Port; 5],
    outputs: [Port; 11],
    from_radio: [Port; 3],
    to_radio: [Port; 5],
    clocks: u64,
    /// The host takes the two receive pins by turns, so that every frame needs both to work.
    on_header: bool,
}

impl Chip {
    /// `design` is the bitstream of an iCE40, or the netlist of a Gowin part.
    pub fn configured_by(design: &[u8], platform: &'static Platform, front_end: FrontEnd) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, wires) = (scratch.path(), platform.wires(front_end));
        match platform.name() {
            "tang-nano-9k" => gates::flatten_gowin(folder, design, platform.top_module()),
            "icebreaker" => gates::unpack_ice40(folder, design, "sg48", &wires),
            _ => gates::unpack_ice40(folder, design, "cb132", &wires),
        }
        let mut setup = Setup::default();
        setup.clock_ppm = 100.0;
        let port = |name| Port::named(name, &wires);
        Self {
            radio: (front_end == FrontEnd::Sx1255).then(|| Sx1255::new(setup)),
            platform,
            pins: Pins::load(&gates::compile(folder, &wires)),
            oscillator: port("oscillator"),
            inputs: ["header_rx", "usb_rx", "trigger", "arm_n", "reset_n"].map(port),
            outputs: [
                "usb_tx",
                "header_tx",
                "dac_i",
                "dac_q",
                "dac_wrt",
                "dac_clk",
                "sigma_delta_i",
                "sigma_delta_q",
                "tx_enable",
                "chip_clock",
                "leds",
            ]
            .map(port),
            from_radio: ["i2s_clock", "i2s_word_select", "spi_miso"].map(port),
            to_radio: ["radio_reset", "spi_cs_n", "spi_sck", "spi_mosi", "i2s_data"].map(port),
            clocks: 0,
            on_header: false,
        }
    }

    pub fn has_parallel_dac(&self) -> bool {
        self.outputs[2].exists()
    }

    fn tick(&mut self) {
        let clock_hz = self.platform.clocking().clock_hz();
        let (pins, from_radio, to_radio) = (&mut self.pins, self.from_radio, self.to_radio);
        let show = |pins: &mut Pins, outputs: sx1255::Outputs| {
            let levels = [outputs.bit_clock, outputs.word_select, outputs.miso];
            for (port, level) in from_radio.into_iter().zip(levels) {
                pins.set(port, level);
            }
        };
        let read = |pins: &Pins| {
            let [reset, nss, sck, mosi, data] = to_radio.map(|port| pins.get(port) == 1);
            sx1255::Inputs {
                reset,
                nss,
                sck,
                mosi,
                data,
            }
        };
        self.clocks += 1;
        if let Some(radio) = &mut self.radio {
            let time_ps = u128::from(self.clocks) * 1_000_000_000_000 / u128::from(clock_hz);
            radio.run_until(time_ps as u64, |outputs| {
                show(pins, outputs);
                pins.settle();
                read(pins)
            });
            show(pins, radio.outputs());
        }
        for edge in 0..2 * self.platform.oscillator_hz() / clock_hz {
            pins.set(self.oscillator, edge % 2 == 1);
            pins.settle();
        }
        if let Some(radio) = &mut self.radio {
            radio.drive(read(pins));
        }
    }

    /// LEDs that the board lacks are dark, and a DAC that it lacks is at zero.
    fn outputs(&self) -> Outputs {
        let [
            usb_tx,
            header_tx,
            i,
            q,
            wrt,
            clk,
            one_bit_i,
            one_bit_q,
            tx_enable,
            chip_clock,
            leds,
        ] = self.outputs.map(|port| self.pins.get(port));
        assert_eq!(usb_tx, header_tx, "the two send pins differ");
        assert!(
            wrt % 3 == 0 && clk % 3 == 0,
            "the two channels' strobes differ"
        );
        let lit = if self.platform.lights_leds_when_low() {
            !leds
        } else {
            leds
        };
        let shown = self.platform.leds().iter().zip(0..);
        Outputs {
            usb_tx: usb_tx == 1,
            dac: [i, q].map(|code| {
                if self.has_parallel_dac() {
                    code as u16
                } else {
                    0x2000
                }
            }),
            dac_wrt: wrt != 0,
            dac_clk: clk != 0,
            sigma_delta: [one_bit_i == 1, one_bit_q == 1],
            tx_enable: tx_enable == 1,
            chip_clock: chip_clock == 1,
            leds: shown.map(|(led, pin)| (lit as u8 >> pin & 1) << led).sum(),
        }
    }
}

impl Fpga for Chip {
    fn run(&mut self, inputs: Inputs, clocks: u64, mut observe: impl FnMut(Outputs)) {
        self.on_header = !self.on_header;
        let [header_rx, usb_rx] = [true, false].map(|pin| inputs.usb_rx || pin != self.on_header);
        let levels = [
            header_rx,
            usb_rx,
            inputs.trigger,
            inputs.arm_n,
            inputs.reset_n,
        ];
        for (port, level) in self.inputs.into_iter().zip(levels) {
            self.pins.set(port, level);
        }
        for _ in 0..clocks {
            self.tick();
            observe(self.outputs());
        }
    }

    fn clocking(&self) -> Clocking {
        self.platform.clocking()
    }
}

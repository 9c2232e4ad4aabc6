//! What there is to know about a board.

use std::fmt;

use sar406_link::FrontEnd;
use sar406_link::timing::Clocking;

/// A board that a bitstream can be built for.
#[derive(Debug)]
pub struct Platform {
    pub(crate) name: &'static str,
    pub(super) maker: &'static str,
    /// Boards that share it must differ only in their pins.
    pub(crate) top_module: &'static str,
    pub(crate) part: Part,
    /// The gateware's clock, or twice that.
    pub(crate) oscillator_hz: u32,
    pub(crate) clocking: Clocking,
    pub(crate) leds_shown: &'static [u8],
    pub(crate) leds_lit_when_low: bool,
    /// The ports that end on the board itself, by the FPGA's own pin names.
    pub(super) on_board: &'static [Port],
    /// The ports that every front end has, by the names on the board's headers.
    pub(super) control: &'static [Port],
    pub(super) dac: &'static [Port],
    pub(super) sx1255: &'static [Port],
    /// The FPGA's pin behind a header pin.
    pub(super) ball: fn(&'static str) -> &'static str,
}

/// A port of the top level, and its pins from bit 0 up.
pub(super) type Port = (&'static str, &'static [&'static str]);

/// An FPGA, by the names that its tools know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Hx8kCb132,
    Up5kSg48,
    /// With the name that openFPGALoader has for the board, and the pins that are at 1.8 V.
    Gw1nr9 {
        loader_board: &'static str,
        low_voltage_pins: &'static [&'static str],
    },
}

/// One pin in use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wire {
    /// The top level's port.
    pub port: &'static str,
    /// Which bit of the port, if it has several.
    pub bit: Option<usize>,
    /// The name on the board's header, unless the wire ends on the board.
    pub header: Option<&'static str>,
    /// The FPGA's pin.
    pub ball: &'static str,
}

/// Every port that a top level can have, in the order in which it has them.
#[rustfmt::skip]
const PORTS: [&str; 25] = [
    "oscillator", "reset_n", "arm_n", "trigger", "usb_rx", "usb_tx", "header_rx", "header_tx",
    "dac_i", "dac_q", "dac_wrt", "dac_clk", "sigma_delta_i", "sigma_delta_q",
    "radio_reset", "spi_cs_n", "spi_sck", "spi_mosi", "spi_miso",
    "i2s_clock", "i2s_word_select", "i2s_data", "tx_enable", "chip_clock", "leds",
];

/// The inputs but for the oscillator. Each is pulled up, so that with nothing connected it means
/// "do nothing".
const INPUTS: [&str; 8] = [
    "reset_n",
    "arm_n",
    "trigger",
    "usb_rx",
    "header_rx",
    "spi_miso",
    "i2s_clock",
    "i2s_word_select",
];

impl Wire {
    /// Whether the FPGA reads this pin.
    pub fn is_input(&self) -> bool {
        self.port == "oscillator" || self.is_pulled_up()
    }

    pub(super) fn is_pulled_up(&self) -> bool {
        INPUTS.contains(&self.port)
    }
}

/// Its port and bit, as Verilog writes them.
impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.port)?;
        self.bit.map_or(Ok(()), |bit| write!(f, "[{bit}]"))
    }
}

impl Platform {
    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The gateware's clock on it, and the rate of its DAC front end.
    pub fn clocking(&self) -> Clocking {
        self.clocking
    }

    /// The frequency on the port `oscillator`.
    pub fn oscillator_hz(&self) -> u32 {
        self.oscillator_hz
    }

    /// Which of the gateware's eight LEDs each pin of the port `leds` shows.
    pub fn leds(&self) -> &'static [u8] {
        self.leds_shown
    }

    /// Whether a low pin lights an LED.
    pub fn lights_leds_when_low(&self) -> bool {
        self.leds_lit_when_low
    }

    /// The name of the module in [`top_for`](crate::gateware::top_for).
    pub fn top_module(&self) -> &'static str {
        self.top_module
    }

    /// Every pin that `front_end` uses.
    pub fn wires(&self, front_end: FrontEnd) -> Vec<Wire> {
        let own = match front_end {
            FrontEnd::Sx1255 => self.sx1255,
            _ => self.dac,
        };
        let mut wires = Vec::new();
        for (ports, on_header) in [(self.on_board, false), (self.control, true), (own, true)] {
            for &(port, pins) in ports {
                wires.extend(pins.iter().enumerate().map(|(bit, &pin)| Wire {
                    port,
                    bit: (pins.len() > 1).then_some(bit),
                    header: on_header.then_some(pin),
                    ball: if on_header { (self.ball)(pin) } else { pin },
                }));
            }
        }
        wires.sort_by_key(|wire| PORTS.iter().position(|port| *port == wire.port));
        wires
    }
}

/// Looks a header pin up in a board's table.
pub(super) fn ball_in(table: &[(&str, &'static str)], header: &str) -> &'static str {
    let found = table.iter().find(|(pin, _)| *pin == header);
    found.expect("every wired pin has a ball").1
}

impl PartialEq for Platform {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Platform {}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

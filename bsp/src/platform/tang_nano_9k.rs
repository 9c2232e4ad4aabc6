//! The Tang Nano 9K, with the pins that litex-boards gives it. Its headers go by the FPGA's own pin
//! numbers. Those of the SD card and of HDMI are left alone.

use super::description::{Part, Platform};
use crate::timing::Clocking;

#[rustfmt::skip]
pub(super) const PLATFORM: Platform = Platform {
    name: "tang-nano-9k",
    maker: "Sipeed",
    top_module: "sar406_tang_nano_9k",
    part: Part::Gw1nr9 {
        loader_board: "tangnano9k",
        low_voltage_pins: &["3", "10", "11", "13", "14", "15", "16"],
    },
    oscillator_hz: 27_000_000,
    clocking: Clocking::new(27_000_000, 1_000_000),
    leds_shown: &[0, 3, 4, 5, 6, 7],
    leds_lit_when_low: true,
    on_board: &[
        ("oscillator", &["52"]), ("reset_n", &["3"]), ("usb_rx", &["18"]), ("usb_tx", &["17"]),
        ("leds", &["10", "11", "13", "14", "15", "16"]),
    ],
    control: &[
        ("tx_enable", &["40"]), ("trigger", &["41"]), ("arm_n", &["42"]),
        ("header_rx", &["51"]), ("header_tx", &["53"]),
    ],
    // There are too few pins for the parallel DAC. These three are shared with inputs of the SX1255
    // other than its reset and select, so that the wrong bitstream cannot wake a chip or fight it.
    dac: &[("sigma_delta_i", &["27"]), ("sigma_delta_q", &["28"]), ("chip_clock", &["33"])],
    // Pin 35 is one of the FPGA's clock inputs.
    sx1255: &[
        ("radio_reset", &["25"]), ("spi_cs_n", &["26"]), ("spi_sck", &["27"]),
        ("spi_mosi", &["28"]), ("spi_miso", &["29"]), ("i2s_clock", &["35"]),
        ("i2s_word_select", &["30"]), ("i2s_data", &["33"]),
    ],
    ball: |header| header,
};

//! The first Alchitry Cu. Header pins go by Alchitry's names.

use rust_hdl_bsp_alchitry_cu::pins::map_alchitry_pin_to_cu_pad;

use super::description::{Part, Platform, ball_in};
use crate::timing::{Clocking, OSCILLATOR_HZ};

#[rustfmt::skip]
pub(super) const PLATFORM: Platform = Platform {
    name: "cu",
    maker: "Alchitry",
    top_module: "sar406_cu",
    part: Part::Hx8kCb132,
    oscillator_hz: OSCILLATOR_HZ,
    clocking: Clocking::CU,
    leds_shown: &[0, 1, 2, 3, 4, 5, 6, 7],
    leds_lit_when_low: false,
    on_board: &[
        ("oscillator", &["P7"]), ("reset_n", &["P8"]), ("usb_rx", &["P14"]), ("usb_tx", &["M9"]),
        ("leds", &["J11", "K11", "K12", "K14", "L12", "L14", "M12", "N14"]),
    ],
    control: &[
        ("tx_enable", &["B5"]), ("trigger", &["B8"]), ("arm_n", &["B9"]),
        ("header_rx", &["B11"]), ("header_tx", &["B12"]),
    ],
    // The parallel DAC takes bank A in the order of the AN9767 module's own header.
    dac: &[
        ("sigma_delta_i", &["B2"]), ("sigma_delta_q", &["B3"]), ("chip_clock", &["B6"]),
        ("dac_i", &[
            "A21", "A20", "A18", "A17", "A15", "A14", "A12", "A11", "A9", "A8", "A6", "A5", "A3",
            "A2",
        ]),
        ("dac_wrt", &["A23", "A28"]), ("dac_clk", &["A24", "A27"]),
        ("dac_q", &[
            "A49", "A48", "A46", "A45", "A43", "A42", "A40", "A39", "A37", "A36", "A34", "A33",
            "A31", "A30",
        ]),
    ],
    sx1255: &[
        ("radio_reset", &["B14"]), ("spi_cs_n", &["B15"]), ("spi_sck", &["B17"]),
        ("spi_mosi", &["B18"]), ("spi_miso", &["B20"]), ("i2s_clock", &["B21"]),
        ("i2s_word_select", &["B23"]), ("i2s_data", &["B24"]),
    ],
    ball,
};

/// The header pins in use that rust-hdl's package does not know, and their balls.
#[rustfmt::skip]
const BANK_B: &[(&str, &str)] = &[
    ("B2", "A6"), ("B3", "A7"), ("B5", "A10"), ("B6", "A11"), ("B8", "C9"), ("B9", "C10"),
    ("B11", "A12"), ("B12", "B14"), ("B14", "C14"), ("B15", "D14"), ("B17", "E14"), ("B18", "E12"),
    ("B20", "F14"), ("B21", "G14"), ("B23", "H12"), ("B24", "J12"),
];

fn ball(header: &'static str) -> &'static str {
    if header.starts_with('A') {
        map_alchitry_pin_to_cu_pad(header)
    } else {
        ball_in(BANK_B, header)
    }
}

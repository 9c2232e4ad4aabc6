//! The Alchitry Cu V2: the first Cu with its headers and LEDs on other balls.

use super::cu;
use super::description::{Platform, ball_in};

#[rustfmt::skip]
pub(super) const PLATFORM: Platform = Platform {
    name: "cu-v2",
    on_board: &[
        ("oscillator", &["P7"]), ("reset_n", &["P8"]), ("usb_rx", &["P14"]), ("usb_tx", &["M9"]),
        ("leds", &["J11", "K11", "G12", "H12", "K14", "J12", "L14", "K12"]),
    ],
    control: &[
        ("tx_enable", &["A53"]), ("trigger", &["A57"]), ("arm_n", &["A58"]),
        ("header_rx", &["A59"]), ("header_tx", &["A60"]),
    ],
    dac: &[
        ("sigma_delta_i", &["A51"]), ("sigma_delta_q", &["A52"]), ("chip_clock", &["A54"]),
        ("dac_i", &[
            "A22", "A21", "A18", "A17", "A16", "A15", "A12", "A11", "A10", "A9", "A6", "A5", "A4",
            "A3",
        ]),
        ("dac_wrt", &["A23", "A28"]), ("dac_clk", &["A24", "A27"]),
        ("dac_q", &[
            "A48", "A47", "A46", "A45", "A42", "A41", "A40", "A39", "A36", "A35", "A34", "A33",
            "A30", "A29",
        ]),
    ],
    sx1255: &[
        ("radio_reset", &["A63"]), ("spi_cs_n", &["A64"]), ("spi_sck", &["A65"]),
        ("spi_mosi", &["A66"]), ("spi_miso", &["A69"]), ("i2s_clock", &["A70"]),
        ("i2s_word_select", &["A71"]), ("i2s_data", &["A72"]),
    ],
    ball: |header| ball_in(BANK_A, header),
    ..cu::PLATFORM
};

#[rustfmt::skip]
const BANK_A: &[(&str, &str)] = &[
    ("A3", "C1"), ("A4", "H3"), ("A5", "D3"), ("A6", "J1"), ("A9", "B1"), ("A10", "G3"),
    ("A11", "A1"), ("A12", "F3"), ("A15", "D4"), ("A16", "F4"), ("A17", "A2"), ("A18", "E1"),
    ("A21", "C3"), ("A22", "E4"), ("A23", "A3"), ("A24", "D1"), ("A27", "C4"), ("A28", "H4"),
    ("A29", "A4"), ("A30", "G4"), ("A33", "C5"), ("A34", "D5"), ("A35", "A5"), ("A36", "D6"),
    ("A39", "C6"), ("A40", "D7"), ("A41", "A6"), ("A42", "H1"), ("A45", "C7"), ("A46", "D9"),
    ("A47", "A7"), ("A48", "G1"), ("A51", "A10"), ("A52", "D10"), ("A53", "C9"), ("A54", "D11"),
    ("A57", "A11"), ("A58", "E11"), ("A59", "C10"), ("A60", "F11"), ("A63", "A12"), ("A64", "G11"),
    ("A65", "C11"), ("A66", "H11"), ("A69", "C12"), ("A70", "E12"), ("A71", "B14"), ("A72", "D14"),
];

//! The iCEBreaker, with the pins that litex-boards gives it. "1A.7" is pin 7 of PMOD 1A.

use super::description::{Part, Platform, ball_in};
use crate::timing::Clocking;

#[rustfmt::skip]
pub(super) const PLATFORM: Platform = Platform {
    name: "icebreaker",
    maker: "1BitSquared",
    top_module: "sar406_icebreaker",
    part: Part::Up5kSg48,
    // Straight from the oscillator, with no PLL to lock or to add jitter.
    oscillator_hz: 12_000_000,
    clocking: Clocking::new(12_000_000, 500_000),
    // Red while it transmits, and green for the power-up check.
    leds_shown: &[4, 7],
    leds_lit_when_low: true,
    on_board: &[
        ("oscillator", &["35"]), ("reset_n", &["10"]), ("usb_rx", &["6"]), ("usb_tx", &["9"]),
        ("leds", &["11", "37"]),
    ],
    control: &[
        ("tx_enable", &["1B.3"]), ("trigger", &["1B.7"]), ("arm_n", &["1B.8"]),
        ("header_rx", &["1B.9"]), ("header_tx", &["1B.10"]),
    ],
    // There are too few pins for the parallel DAC.
    dac: &[("sigma_delta_i", &["1B.1"]), ("sigma_delta_q", &["1B.2"]), ("chip_clock", &["1B.4"])],
    sx1255: &[
        ("radio_reset", &["1A.7"]), ("spi_cs_n", &["1A.1"]), ("spi_sck", &["1A.4"]),
        ("spi_mosi", &["1A.2"]), ("spi_miso", &["1A.3"]), ("i2s_clock", &["1A.10"]),
        ("i2s_word_select", &["1A.8"]), ("i2s_data", &["1A.9"]),
    ],
    ball: |header| ball_in(PMODS, header),
};

/// A PMOD's pins 5 and 11 are ground, and 6 and 12 are 3.3 V.
#[rustfmt::skip]
const PMODS: &[(&str, &str)] = &[
    ("1A.1", "4"), ("1A.2", "2"), ("1A.3", "47"), ("1A.4", "45"),
    ("1A.7", "3"), ("1A.8", "48"), ("1A.9", "46"), ("1A.10", "44"),
    ("1B.1", "43"), ("1B.2", "38"), ("1B.3", "34"), ("1B.4", "31"),
    ("1B.7", "42"), ("1B.8", "36"), ("1B.9", "32"), ("1B.10", "28"),
];

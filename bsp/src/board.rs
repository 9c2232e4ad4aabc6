//! The two versions of the Alchitry Cu, and what goes on which of their header pins.

use std::fmt;

use rust_hdl::fpga::toolchains::icestorm::generate_pcf;
use rust_hdl_bsp_alchitry_cu::pins::map_alchitry_pin_to_cu_pad;

use crate::gateware::Top;
use crate::timing::OSCILLATOR_HZ;
use sar406_link::Program;

/// A board that a bitstream can be built for. Both carry an iCE40HX8K-CB132.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// The first Alchitry Cu.
    #[default]
    Cu,
    /// The Alchitry Cu V2, whose headers and LEDs are on other balls.
    CuV2,
}

/// Header pins by Alchitry's names, bit 0 first.
pub(crate) struct Wiring {
    pub dac_i: [&'static str; 14],
    pub dac_wrt: [&'static str; 2],
    pub dac_clk: [&'static str; 2],
    pub dac_q: [&'static str; 14],
    pub sigma_delta_i: &'static str,
    pub sigma_delta_q: &'static str,
    pub tx_enable: &'static str,
    pub chip_clock: &'static str,
    pub trigger: &'static str,
    pub arm_n: &'static str,
    pub header_rx: &'static str,
    pub header_tx: &'static str,
}

// On both boards the DAC takes bank A in the order of the AN9767 module's own header.
const CU: Wiring = Wiring {
    dac_i: [
        "A21", "A20", "A18", "A17", "A15", "A14", "A12", "A11", "A9", "A8", "A6", "A5", "A3", "A2",
    ],
    dac_wrt: ["A23", "A28"],
    dac_clk: ["A24", "A27"],
    dac_q: [
        "A49", "A48", "A46", "A45", "A43", "A42", "A40", "A39", "A37", "A36", "A34", "A33", "A31",
        "A30",
    ],
    sigma_delta_i: "B2",
    sigma_delta_q: "B3",
    tx_enable: "B5",
    chip_clock: "B6",
    trigger: "B8",
    arm_n: "B9",
    header_rx: "B11",
    header_tx: "B12",
};

const CU_V2: Wiring = Wiring {
    dac_i: [
        "A22", "A21", "A18", "A17", "A16", "A15", "A12", "A11", "A10", "A9", "A6", "A5", "A4", "A3",
    ],
    dac_wrt: ["A23", "A28"],
    dac_clk: ["A24", "A27"],
    dac_q: [
        "A48", "A47", "A46", "A45", "A42", "A41", "A40", "A39", "A36", "A35", "A34", "A33", "A30",
        "A29",
    ],
    sigma_delta_i: "A51",
    sigma_delta_q: "A52",
    tx_enable: "A53",
    chip_clock: "A54",
    trigger: "A57",
    arm_n: "A58",
    header_rx: "A59",
    header_tx: "A60",
};

/// The header pins in use that rust-hdl's package does not know, and their balls.
#[rustfmt::skip]
const CU_BALLS: &[(&str, &str)] = &[
    ("B2", "A6"), ("B3", "A7"), ("B5", "A10"), ("B6", "A11"), ("B8", "C9"), ("B9", "C10"),
    ("B11", "A12"), ("B12", "B14"),
];

#[rustfmt::skip]
const CU_V2_BALLS: &[(&str, &str)] = &[
    ("A3", "C1"), ("A4", "H3"), ("A5", "D3"), ("A6", "J1"), ("A9", "B1"), ("A10", "G3"),
    ("A11", "A1"), ("A12", "F3"), ("A15", "D4"), ("A16", "F4"), ("A17", "A2"), ("A18", "E1"),
    ("A21", "C3"), ("A22", "E4"), ("A23", "A3"), ("A24", "D1"), ("A27", "C4"), ("A28", "H4"),
    ("A29", "A4"), ("A30", "G4"), ("A33", "C5"), ("A34", "D5"), ("A35", "A5"), ("A36", "D6"),
    ("A39", "C6"), ("A40", "D7"), ("A41", "A6"), ("A42", "H1"), ("A45", "C7"), ("A46", "D9"),
    ("A47", "A7"), ("A48", "G1"), ("A51", "A10"), ("A52", "D10"), ("A53", "C9"), ("A54", "D11"),
    ("A57", "A11"), ("A58", "E11"), ("A59", "C10"), ("A60", "F11"),
];

impl Board {
    /// Every board.
    pub const ALL: [Self; 2] = [Self::Cu, Self::CuV2];

    /// Its name on the command line, and of its file of constraints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cu => "cu",
            Self::CuV2 => "cu-v2",
        }
    }

    /// The pin constraints for [`gateware::top`](crate::gateware::top), as a PCF file.
    pub fn constraints(self) -> String {
        format!(
            "# sar406 on the Alchitry board `{self}`. Generated from the sar406-bsp crate.\n\
             {}set_frequency oscillator {}\n",
            generate_pcf(&Top::new(self, &Program::default())),
            OSCILLATOR_HZ / 1_000_000
        )
    }

    pub(crate) fn wiring(self) -> &'static Wiring {
        match self {
            Self::Cu => &CU,
            Self::CuV2 => &CU_V2,
        }
    }

    /// The FPGA's ball behind a header pin of this board's [`Wiring`].
    pub(crate) fn ball(self, header: &'static str) -> &'static str {
        let balls = match self {
            Self::Cu if header.starts_with('A') => return map_alchitry_pin_to_cu_pad(header),
            Self::Cu => CU_BALLS,
            Self::CuV2 => CU_V2_BALLS,
        };
        let found = balls.iter().find(|(pin, _)| *pin == header);
        found.expect("every wired pin has a ball").1
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

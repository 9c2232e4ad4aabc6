//! Writes a bitstream to the board's flash.

use super::tool::{Scratch, Tool, ToolError};

/// The synchronisation word, which follows an optional comment.
const PREAMBLE: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];

/// The HX8K's configuration memory alone is this long, so anything shorter is cut off or is for a
/// smaller part.
const SHORTEST_BYTES: usize = 4 * 872 * 272 / 8;

/// Whether `bytes` look like a bitstream for the iCE40HX8K.
pub fn is_bitstream(bytes: &[u8]) -> bool {
    bytes.len() >= SHORTEST_BYTES && bytes.windows(4).take(4096).any(|word| word == PREAMBLE)
}

/// A program that reaches the flash through the board's FTDI bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Programmer {
    /// From Project IceStorm.
    Iceprog,
    /// openFPGALoader.
    OpenFpgaLoader,
}

impl Programmer {
    /// The first programmer that is on the PATH.
    pub fn find() -> Result<Self, ToolError> {
        let installed = |programmer: &Self| programmer.tool().locate().is_ok();
        [Self::Iceprog, Self::OpenFpgaLoader]
            .into_iter()
            .find(installed)
            .ok_or(ToolError::Missing {
                tool: "a programmer (iceprog or openFPGALoader)",
                package: Self::Iceprog.tool().package,
            })
    }

    /// The program's name.
    pub fn name(self) -> &'static str {
        self.tool().name
    }

    /// Writes and verifies `bitstream` on the first FTDI bridge that the programmer finds.
    pub fn flash(self, bitstream: &[u8]) -> Result<(), ToolError> {
        let arguments: &[&str] = match self {
            Self::Iceprog => &["sar406.bin"],
            Self::OpenFpgaLoader => &["--board", "ice40_generic", "--verify", "sar406.bin"],
        };
        let scratch = Scratch::new()?;
        scratch.write("sar406.bin", bitstream)?;
        scratch.run(self.tool(), arguments)
    }

    fn tool(self) -> Tool {
        match self {
            Self::Iceprog => Tool {
                name: "iceprog",
                package: "fpga-icestorm",
            },
            Self::OpenFpgaLoader => Tool {
                name: "openFPGALoader",
                package: "openfpgaloader",
            },
        }
    }
}

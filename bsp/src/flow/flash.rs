//! Writes a bitstream to a board's flash.

use super::bitstream::family_of;
use super::ice40::PREAMBLE;
use super::tool::{Scratch, Source, Tool, ToolError, Toolchain};
use crate::platform::{Part, Platform};

/// The HX8K's configuration memory alone is this long, so anything shorter is cut off or is for a
/// smaller part.
const SHORTEST_BYTES: usize = 4 * 872 * 272 / 8;
/// Several times its bitstream.
const LONGEST_BYTES: usize = 1 << 20;

/// What a programmer says when the board does not hold the file. openFPGALoader exits 0 after
/// "Verification failed", "CRC check : FAIL" and "aborting".
const COMPLAINTS: [&str; 3] = ["fail", "found difference", "aborting"];

/// Whether `bytes` look like a bitstream for the iCE40HX8K.
pub fn is_bitstream(bytes: &[u8]) -> bool {
    bytes.len() >= SHORTEST_BYTES && bytes.windows(4).take(4096).any(|word| word == PREAMBLE)
}

/// Whether `bytes` look like a whole bitstream for the FPGA on `platform`.
pub fn is_bitstream_for(platform: &Platform, bytes: &[u8]) -> bool {
    match platform.part {
        Part::Hx8kCb132 => is_bitstream(bytes) && bytes.len() <= LONGEST_BYTES,
        _ => family_of(platform).unpack(bytes).is_some(),
    }
}

/// A program that reaches the flash through the board's USB bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Programmer {
    /// From Project IceStorm.
    Iceprog,
    /// openFPGALoader.
    OpenFpgaLoader,
}

impl Programmer {
    /// The first programmer for an iCE40 that is on the PATH.
    pub fn find() -> Result<Self, ToolError> {
        let installed = |programmer: &Self| Toolchain::on_path().find(programmer.tool()).is_ok();
        [Self::Iceprog, Self::OpenFpgaLoader]
            .into_iter()
            .find(installed)
            .ok_or(ToolError::Missing {
                tool: "a programmer (iceprog or openFPGALoader)",
                package: "fpga-icestorm",
            })
    }

    /// The first programmer for `platform` that is on the PATH.
    pub fn find_for(platform: &Platform) -> Result<Self, ToolError> {
        if let Part::Gw1nr9 { .. } = platform.part {
            Toolchain::on_path().find(Self::OpenFpgaLoader.tool())?;
            return Ok(Self::OpenFpgaLoader);
        }
        Self::find()
    }

    /// The program's name.
    pub fn name(self) -> &'static str {
        self.tool().names[0]
    }

    /// As [`flash_to`](Self::flash_to) an Alchitry Cu.
    pub fn flash(self, bitstream: &[u8]) -> Result<(), ToolError> {
        self.flash_to(Platform::CU, bitstream)
    }

    /// Writes and verifies `bitstream`, on the first FTDI bridge that the programmer finds. It fails
    /// if the programmer says that anything did, whatever its exit status.
    pub fn flash_to(self, platform: &Platform, bitstream: &[u8]) -> Result<(), ToolError> {
        let programmer = Toolchain::on_path().find(self.tool())?;
        let arguments = match (self, platform.part) {
            (Self::Iceprog, Part::Gw1nr9 { .. }) => {
                return Err(programmer.failure("it is only for an iCE40: use openFPGALoader"));
            }
            (Self::Iceprog, _) => vec!["sar406.bin"],
            // The part's own flash cannot be read back. The programmer compares a checksum instead.
            (_, Part::Gw1nr9 { loader_board, .. }) => {
                vec!["--board", loader_board, "--write-flash", "sar406.fs"]
            }
            _ => vec!["--board", "ice40_generic", "--verify", "sar406.bin"],
        };
        let scratch = Scratch::new()?;
        scratch.write(arguments[arguments.len() - 1], bitstream)?;
        let log = scratch.run(&programmer, &arguments)?;
        let complains = |line: &&str| COMPLAINTS.iter().any(|w| line.to_lowercase().contains(w));
        let complaints: Vec<_> = log.lines().filter(complains).map(str::trim).collect();
        if complaints.is_empty() {
            Ok(())
        } else {
            Err(programmer.failure(complaints.join("\n")))
        }
    }

    fn tool(self) -> Tool {
        match self {
            Self::Iceprog => Tool::new(&["iceprog"], Source::Apt("fpga-icestorm")),
            Self::OpenFpgaLoader => Tool::new(&["openFPGALoader"], Source::Apt("openfpgaloader")),
        }
    }
}

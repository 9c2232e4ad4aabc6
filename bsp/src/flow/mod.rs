//! From the gateware to a board: yosys, nextpnr, a packer and a programmer, none of them trusted.

mod bitstream;
mod family;
mod flash;
mod gowin;
mod ice40;
mod netlist;
mod readback;
mod report;
mod tables;
mod tool;

pub use bitstream::{Bitstream, core_size};
pub use flash::{Programmer, is_bitstream, is_bitstream_for};
pub use report::Size;
pub use tool::{ToolError, ToolVersion, Toolchain};

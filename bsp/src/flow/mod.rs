//! From the gateware to a board, through yosys, nextpnr-ice40, icepack and a programmer.

mod bitstream;
mod flash;
mod tool;

pub use bitstream::{Bitstream, Size, core_size};
pub use flash::{Programmer, is_bitstream};
pub use tool::ToolError;

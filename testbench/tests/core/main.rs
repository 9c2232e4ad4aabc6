//! The core and each of its blocks, as generated Verilog, against the golden model.

mod bench;
mod bursts;
mod comparison;
mod fgb_blocks;
mod lint;
mod sgb_blocks;
mod shared_blocks;
mod stimulus;

//! The core and each of its blocks, as generated Verilog, against the golden model.

mod axi;
mod axi_bench;
mod axi_proofs;
mod bench;
mod bursts;
mod comparison;
mod fgb_blocks;
mod lint;
#[path = "../board/prover.rs"]
mod prover;
mod sgb_blocks;
mod shared_blocks;
mod stimulus;
mod writer;

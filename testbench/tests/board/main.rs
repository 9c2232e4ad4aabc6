//! The board at its pins: as Verilog, as a bitstream, and in proofs.

mod bench;
mod bitstream;
mod chip;
mod link;
mod loader;
mod outputs;
mod playback;
mod proofs;
mod quick;
mod safety;
mod scope;
mod sequencer;

//! The board at its pins: as Verilog, as a bitstream, and in proofs.

mod bench;
mod bitstream;
mod calibrator;
mod chip;
mod faulty;
mod link;
mod loader;
mod outputs;
mod playback;
mod power_up;
mod proofs;
mod prover;
mod quick;
mod radio;
mod safety;
mod scope;
mod sequencer;
mod signatures;

//! What the flow needs to know of a family of FPGAs.

use super::netlist::{Cell, Gate};
use super::tool::Tool;

/// The block RAMs in a packed bitstream: given a tile's column and row, the contents of its RAM.
pub(super) type PackedRams = Box<dyn Fn((usize, usize)) -> Option<Vec<bool>>>;

/// The steps pass each other files with fixed names: yosys writes `design.json`; nextpnr reads that
/// and `design.pins`, and writes `routed.json`; and the packer writes `design.bin`.
pub(super) trait Family {
    /// yosys, nextpnr and the packer.
    fn tools(&self) -> [Tool; 3];

    /// The yosys commands that synthesise the module `top`.
    fn synthesis(&self, top: &str) -> String;

    /// What nextpnr needs to know of the part and its pins.
    fn placer_arguments(&self) -> Vec<&'static str>;

    fn packer_arguments(&self) -> Vec<&'static str>;

    /// What a cell does while nothing is written to it, if it is of a kind that is known.
    fn gates(&self, cell: &Cell) -> Option<Vec<Gate>>;

    /// A block RAM's contents, in the order of [`PackedRams`]. Other cells have none.
    fn ram_contents(&self, cell: &Cell) -> Option<Vec<bool>>;

    /// Reads a bitstream, if it is a whole one for this part.
    fn unpack(&self, bitstream: &[u8]) -> Option<PackedRams>;
}

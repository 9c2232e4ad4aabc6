//! The boards' top levels, as Verilog.

mod clock_divider;
mod top;

use sar406_hdl::front_end::{DacFrontEnd, Design, Loader};
use sar406_hdl::verilog::module;

pub(crate) use top::Top;

use crate::board::Board;
use crate::timing::{Clocking, WatchdogLimits};
use sar406_link::Program;

/// The name of the module in [`top`].
pub const TOP_MODULE: &str = "sar406_cu";

/// The design in a bitstream. It is the same for both boards, which differ only in their
/// [constraints](Board::constraints).
pub fn top(program: &Program) -> String {
    module(Top::new(Board::Cu, program), TOP_MODULE)
}

/// All of [`top`] below its clock divider, as a module called `name`. Its ports are the same, but
/// for a 50 MHz `clock`, one pair of DAC strobes and one pair of UART pins.
///
/// # Panics
///
/// If one of the `limits` is out of range.
pub fn front_end(program: &Program, limits: WatchdogLimits, name: &str) -> String {
    let mut design = Design::new(Clocking::CU, program.clone());
    design.limits = limits;
    module(DacFrontEnd::new(&design), name)
}

/// The part of [`front_end`] that adds parity and judges messages, alone, as a module called `name`.
pub fn loader(name: &str) -> String {
    module(Loader::default(), name)
}

//! The boards' top levels, as Verilog.

mod top;

use sar406_hdl::front_end::{self, DacFrontEnd, Design, Loader};
use sar406_hdl::verilog::module;
use sar406_link::{FrontEnd, Program};

use crate::platform::Platform;
use crate::timing::{Clocking, WatchdogLimits};

/// The name of the module in [`top`].
pub const TOP_MODULE: &str = Platform::CU.top_module;

/// The design in an Alchitry Cu's bitstream, with the DAC front end. It is the same for both
/// versions, which differ only in their [constraints](crate::Board::constraints).
pub fn top(program: &Program) -> String {
    let design = Design::new(Clocking::CU, program.clone());
    top_for(Platform::CU, FrontEnd::Dac, &design)
}

/// The design in any board's bitstream. Its ports are the board's [wires](Platform::wires).
///
/// # Panics
///
/// If the design's clocking is not the board's.
pub fn top_for(platform: &Platform, front_end: FrontEnd, design: &Design) -> String {
    assert_eq!(design.clocking, platform.clocking, "the design's clocking");
    let name = format!("{}$front_end", platform.top_module);
    top::top_level(platform, front_end) + &front_end::verilog(front_end, design, &name)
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

/// The part of [`front_end()`] that adds parity and judges messages, alone, as a module called `name`.
pub fn loader(name: &str) -> String {
    module(Loader::default(), name)
}

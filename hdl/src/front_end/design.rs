//! What is decided when a front end is built.

use sar406_link::Program;
use sar406_link::timing::{Clocking, WatchdogLimits};

/// The parameters of a front end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The board's clock.
    pub clocking: Clocking,
    /// What it plays with no host.
    pub program: Program,
    /// What its watchdog allows.
    pub limits: WatchdogLimits,
}

impl Design {
    /// The design that is shipped: with the real watchdog.
    pub fn new(clocking: Clocking, program: Program) -> Self {
        Self {
            clocking,
            program,
            limits: WatchdogLimits::BOARD,
        }
    }
}

//! What is decided when a front end is built.

use sar406_link::timing::{Clocking, WatchdogLimits};
use sar406_link::{CheckBurst, Output, Program, check_bursts};

/// The parameters of a front end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The board's clock.
    pub clocking: Clocking,
    /// What it plays with no host.
    pub program: Program,
    /// Its trims, frequency and gain, unless a host gives others.
    pub output: Output,
    /// What it checks itself with at power-up.
    pub check_bursts: Vec<CheckBurst>,
    /// What its watchdog allows.
    pub limits: WatchdogLimits,
}

impl Design {
    /// The design that is shipped: with the default output, the whole check and the real watchdog.
    pub fn new(clocking: Clocking, program: Program) -> Self {
        Self {
            clocking,
            program,
            output: Output::default(),
            check_bursts: check_bursts(),
            limits: WatchdogLimits::BOARD,
        }
    }
}

//! The names of the boards' models. The build script reads this file too.

use sar406_link::FrontEnd;
use sar406_link::timing::Clocking;

/// The model of this front end on a board with this clock.
pub fn module(front_end: FrontEnd, clocking: Clocking) -> String {
    if (front_end, clocking) == (FrontEnd::Dac, Clocking::CU) {
        return "board".to_owned();
    }
    format!("{front_end}_{}", clocking.clock_hz())
}

//! The board's models.

#[path = "../tests/board/quick.rs"]
mod quick;

use sar406_bsp::timing::WatchdogLimits;
use sar406_bsp::{Program, gateware};

use crate::verilate::Library;

pub fn libraries() -> Vec<Library> {
    let front_end =
        |module, program, limits| (module, gateware::front_end(&program, limits, module));
    vec![
        Library {
            name: "board",
            models: vec![front_end(
                "board",
                Program::default(),
                WatchdogLimits::BOARD,
            )],
        },
        Library {
            name: "board_tests",
            models: vec![
                front_end(
                    quick::MODULE,
                    Program::triggered(quick::built_in_slot()),
                    quick::LIMITS,
                ),
                ("loader", gateware::loader("loader")),
            ],
        },
    ]
}

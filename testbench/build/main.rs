//! Turns the gateware into C++ with Verilator and links it in, for `Model` to find by name.

mod board;
mod cache;
mod verilate;

use sar406_hdl::front_end::Calibrator;
use sar406_hdl::verilog;
use verilate::{Effort, Library};

fn main() {
    println!("cargo::rerun-if-changed=src/model/shim.h");
    println!("cargo::rerun-if-changed=src/model/shim.cpp");
    let core = Library {
        name: "core",
        models: vec![
            (verilog::CORE_MODULE, verilog::core()),
            (
                "calibrator",
                verilog::module(Calibrator::default(), "calibrator"),
            ),
        ],
    };
    let mut libraries = vec![(core, Effort::FastToRun)];
    if cfg!(feature = "board-models") {
        let boards = board::libraries().into_iter();
        libraries.extend(boards.map(|library| (library, Effort::FastToRun)));
    }
    if cfg!(feature = "test-models") {
        let blocks = Library {
            name: "block_tests",
            models: verilog::blocks(),
        };
        let variants = Library {
            name: "variant_tests",
            models: verilog::variants(),
        };
        libraries.extend([(blocks, Effort::FastToBuild), (variants, Effort::FastToRun)]);
    }
    verilate::link(&libraries);
}

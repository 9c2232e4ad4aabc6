//! Turns the gateware into C++ with Verilator and links it in, for `Model` to find by name.

mod board;
mod cache;
mod verilate;

use sar406_hdl::verilog;
use verilate::{Effort, Library};

fn main() {
    println!("cargo::rerun-if-changed=src/model/shim.h");
    println!("cargo::rerun-if-changed=src/model/shim.cpp");
    let core = Library {
        name: "core",
        models: vec![(verilog::CORE_MODULE, verilog::core())],
    };
    let mut libraries = vec![(core, Effort::FastToRun)];
    libraries.extend(
        board::libraries()
            .into_iter()
            .map(|library| (library, Effort::FastToRun)),
    );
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
    } else {
        libraries.retain(|(library, _)| !library.name.ends_with("_tests"));
    }
    verilate::link(&libraries);
}

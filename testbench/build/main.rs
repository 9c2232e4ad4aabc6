//! Turns the gateware into C++ with Verilator and links it in, for `Model` to find by name.

mod board;
mod verilate;

use std::thread;

use sar406_hdl::verilog;
use verilate::Library;

fn main() {
    println!("cargo::rerun-if-changed=src/model/shim.h");
    println!("cargo::rerun-if-changed=src/model/shim.cpp");
    let mut libraries = vec![
        Library {
            name: "core",
            models: vec![(verilog::CORE_MODULE, verilog::core())],
        },
        Library {
            name: "blocks",
            models: verilog::blocks(),
        },
    ];
    libraries.extend(board::libraries());
    thread::scope(|scope| {
        for library in &libraries {
            scope.spawn(|| library.build());
        }
        verilate::build_registry(&libraries);
    });
}

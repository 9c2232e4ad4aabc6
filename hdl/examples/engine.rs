//! Prints the Verilog of the self-checking engine, which `scripts/faults --power-up` simulates.

use sar406_hdl::front_end::Engine;
use sar406_hdl::verilog;

fn main() {
    print!("{}", verilog::module(Engine::default(), "engine"));
}
